//! The case files and random grammars, through each result that tells the pairs.

use cfpq::{Algorithm, Compiler, Grammar, Result, Search};
use cfpq_judge::cases::{self, Case, Expected};
use cfpq_judge::{Ends, Pairs, naive, random};

use crate::sources::{Lazy, Numbered, loaded, value};

#[test]
fn every_case_file_on_a_lazy_source() {
    cases::all().iter().for_each(|case| check_case(case, &Lazy(case.graph.clone())));
}

#[test]
fn every_case_file_on_a_loaded_graph() {
    let cases = cases::all();
    let checked = cases
        .iter()
        .filter_map(|case| Some((case, loaded(&case.graph)?)))
        .map(|(case, graph)| check_case(case, &graph))
        .count();
    assert!(10 * checked > 9 * cases.len(), "only {checked} cases fit a table");
}

#[test]
fn random_grammars_agree_with_the_naive_solver() {
    for seed in random::seeds(200) {
        let rng = &mut random::Rng::with_seed(seed);
        let (rules, graph) = (random::grammar(rng), random::tiny_graph(rng));
        let (ends, name) = (random::ends(rng, &graph), format!("seed {seed}"));
        let (grammar, expected) = (rules.to_string().parse().unwrap(), ends.select(&naive::pairs(&rules, &graph)));
        loaded(&graph).inspect(|graph| check(&grammar, graph, &ends, &expected, &name).unwrap());
        check(&grammar, &Lazy(graph), &ends, &expected, &name).unwrap();
    }
}

fn check_case(case: &Case, source: &impl Numbered) {
    let compiler = case.params.iter().fold(Compiler::new(), |compiler, (name, each)| compiler.param(name, value(each)));
    let compiled = case.start.iter().fold(compiler, Compiler::start).compile(&case.grammar);
    // Some refusals depend on the source's types.
    match (compiled.and_then(|grammar| grammar.warnings_on(source).map(|_| grammar)), &case.expected) {
        (Ok(grammar), Expected::Pairs(pairs)) => check(&grammar, source, &case.ends, pairs, &case.name).unwrap(),
        (Err(error), Expected::Error(message)) if error.to_string().contains(message) => {}
        (outcome, _) => panic!("{} gave {outcome:?}", case.name),
    }
}

fn check<S: Numbered>(grammar: &Grammar, source: &S, ends: &Ends, expected: &Pairs, name: &str) -> Result<()> {
    let vertices = |numbers: &Vec<u32>| Vec::from_iter(numbers.iter().map(|&number| source.vertex_numbered(number)));
    let search = || {
        let search = ends.from.iter().map(vertices).fold(grammar.on(source), Search::from);
        ends.to.iter().map(vertices).fold(search, Search::to)
    };
    let agrees = |result: &str, pairs: Vec<(S::Vertex, S::Vertex)>| {
        let mut pairs = Vec::from_iter(pairs.iter().map(|pair| (source.number(&pair.0), source.number(&pair.1))));
        pairs.sort_unstable();
        assert_eq!(pairs, Vec::from_iter(expected.iter().copied()), "{result} of {name}");
    };
    agrees("pairs", search().pairs()?.collect::<Result<_>>()?);
    agrees("batches", search().algorithm(Algorithm::Matrix).pair_batches()?.collect::<Result<Vec<_>>>()?.concat());
    let paths = search().paths()?.collect::<Result<Vec<_>>>()?;
    agrees("paths", paths.iter().map(|path| (path.first().clone(), path.last().clone())).collect());
    let forest = search().forest()?;
    agrees("the forest", forest.roots().flat_map(|root| forest.node(root)).map(|root| (root.from, root.to)).collect());
    assert_eq!(search().threads(1).count()?, expected.len() as u64, "the count of {name}");
    Ok(())
}
