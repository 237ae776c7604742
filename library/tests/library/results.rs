//! Each result and option of a search, worked out by hand on small graphs.

use cfpq::{
    Algorithm, Compiler, Element, ErrorKind, ForestFormat, ForestNodeKind, Grammar, Graph, LoadedGraph, Memory,
};
use cfpq::{Monitor, PerPair, Result, TreeEvent, Value, outgoing};

use crate::sources::{Lazy, Numbered, graph, loaded};

/// The worked example of Grigorev and Ragozina.
const CYCLES: &str = "0-a-1 1-a-2 2-a-0 0-b-3 3-b-0";
const ANBN: &str = "S -> a (S | @middle) b";

macro_rules! on_both {
    ($check:ident, $edges:expr) => {
        $check(&loaded(&graph($edges)).unwrap()).and_then(|()| $check(&Lazy(graph($edges))))
    };
}

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap()
}

/// The subgraph's edges, as `graph` reads them.
fn subgraph<S: Numbered>(text: &str, source: &S) -> Result<String> {
    let (mut vertices, mut edges) = (Vec::new(), Vec::new());
    for element in grammar(text).on(source).subgraph()? {
        match element? {
            Element::Vertex(vertex) => vertices.push(vertex),
            Element::Edge(tail, edge, head) => {
                assert!(vertices.contains(&tail) && vertices.contains(&head));
                edges.push(format!("{}-{}-{}", source.number(&tail), edge.as_ref(), source.number(&head)));
            }
            _ => unreachable!(),
        }
    }
    edges.sort();
    Ok(edges.join(" "))
}

#[test]
fn paths_obey_their_options() -> Result<()> {
    fn check<S: Numbered>(source: &S) -> Result<()> {
        let vertex = |number| source.vertex_numbered(number);
        let search = || grammar(ANBN).on(source).from([vertex(0)]).to([vertex(3)]);
        let lengths = |search: cfpq::Search<'_, S, ()>| {
            search.paths()?.map(|path| Ok(path?.steps().len())).collect::<Result<Vec<_>>>()
        };
        assert_eq!(lengths(search())?, [6]);
        assert_eq!(lengths(search().paths_per_pair(PerPair::Shortest(2)))?, [6, 18]);
        assert_eq!(lengths(search().paths_per_pair(PerPair::All).max_length(41))?, [6, 18, 30]);
        assert_eq!(search().max_length(18).values()?.count(), 2);
        assert!(search().is_reachable(vertex(2), vertex(0))? && !search().is_reachable(vertex(3), vertex(0))?);
        Ok(())
    }
    on_both!(check, CYCLES)
}

#[test]
fn a_path_has_its_checkpoints_and_its_tree() -> Result<()> {
    fn check<S: Numbered>(source: &S) -> Result<()> {
        let path = grammar("S -> a @turn T; T -> ^b").on(source).trees(true).paths()?.next().unwrap()?;
        assert_eq!(Vec::from_iter(path.checkpoints().map(|mark| (mark.0, source.number(mark.1)))), [("turn", 1)]);
        let events = path.tree().map(|event| match event {
            TreeEvent::Enter(name, at) => format!("{name}({}", source.number(at)),
            TreeEvent::Leave(name, at) => format!("{}){name}", source.number(at)),
            TreeEvent::Checkpoint(name, _) => format!("@{name}"),
            TreeEvent::Step(step) => format!("{}{}", if step.is_backward { "^" } else { "" }, step.edge.as_ref()),
            _ => unreachable!(),
        });
        assert_eq!(Vec::from_iter(events).join(" "), "S(0 a @turn T(1 ^b 2)T 2)S");
        Ok(())
    }
    on_both!(check, "0-a-1 2-b-1")
}

#[test]
fn a_forest_is_walked_and_written() -> Result<()> {
    fn check<S: Numbered>(source: &S) -> Result<()> {
        let forest = grammar("a b").on(source).forest()?;
        let only_child = |number| forest.node(forest.node(number).unwrap().children[0]).unwrap();
        let both = only_child(forest.roots().next().unwrap());
        assert!(matches!(&both.kind, ForestNodeKind::Intermediate(middle) if source.number(middle) == 0));
        let second = forest.node(both.children[1]).unwrap().kind;
        assert!(matches!(second, ForestNodeKind::Terminal { edge, is_backward: false, .. } if edge.as_ref() == "b"));
        assert!(forest.node(forest.node_count()).is_none());

        let mut rules = Vec::new();
        forest.write(ForestFormat::Grammar, |vertex| source.number(vertex).to_string(), &mut rules).unwrap();
        let again = grammar(&String::from_utf8(rules).unwrap());
        assert_eq!(again.on(&["b", "a", "b"][..]).pairs()?.collect::<Result<Vec<_>>>()?, [(1, 3)]);
        Ok(())
    }
    on_both!(check, CYCLES)
}

#[test]
fn a_type_gives_a_variable_each_of_its_indexes() -> Result<()> {
    // `x_y_1` is `x_{i}` with `y_1`, and `x_y_{i}` with 1.
    fn check<S: Numbered>(source: &S) -> Result<()> {
        assert_eq!(subgraph("-[:x_{i}|x_y_{i}]-> z_{i}", source)?, "0-x_y_1-1 1-z_1-2 1-z_y_1-3");
        Ok(())
    }
    on_both!(check, "0-x_y_1-1 1-z_1-2 1-z_y_1-3 1-z_2-4")
}

#[test]
fn a_loop_is_one_step_either_way() -> Result<()> {
    fn check<S: Numbered>(source: &S) -> Result<()> {
        assert_eq!(grammar("-[:a]-").on(source).values()?.count(), 1);
        assert_eq!(subgraph("a ^a", source)?, "0-a-0");
        Ok(())
    }
    on_both!(check, "0-a-0")
}

#[test]
fn an_edge_that_is_read_from_both_ends_is_one_edge() -> Result<()> {
    let edges = "0-a-1 0-b-1 0-a-1 1-a-0";
    fn check<S: Numbered>(source: &S) -> Result<()> {
        assert_eq!(subgraph("a ^a", source)?, "0-a-1 0-a-1 1-a-0");
        assert_eq!(subgraph("^a (a | b)", source)?, "0-a-1 0-a-1 0-b-1 1-a-0");
        Ok(())
    }
    on_both!(check, edges)?;
    let source = Lazy(graph(edges));
    let paths = grammar("a ^a").on(&source).from([0]).paths_per_pair(PerPair::All).paths()?;
    let mut walked = Vec::from_iter(paths.map(|path| Vec::from_iter(path.unwrap().steps().map(|step| step.edge.0))));
    walked.sort();
    assert_eq!(walked, [[0, 0], [0, 2], [2, 0], [2, 2]]);
    Ok(())
}

#[test]
fn names_that_match_nothing_are_explained() -> Result<()> {
    fn check<S: Numbered>(source: &S) -> Result<()> {
        let slip = grammar("-[:a]- | B | (:City) | -[{weight: 1}]->");
        let explanation = slip.explain_on(source)?;
        let mut matches = Vec::from_iter(explanation.terminals().map(|report| report.matches.unwrap()));
        matches.sort_unstable();
        assert_eq!(matches, [0, 0, 0, 6]);
        let warnings = slip.warnings_on(source)?;
        assert_eq!((explanation.warnings(), warnings.len()), (&warnings[..], 3));
        for part in ["type `B`; did you mean `b`?", "label `City`", "key `weight`"] {
            assert!(warnings.concat().contains(part), "{warnings:?}");
        }
        assert_eq!(slip.on(source).strict(true).count().unwrap_err().kind(), ErrorKind::Name);
        assert_eq!(grammar(&slip.explain()?.rsm()).on(source).count()?, 6);
        assert_eq!(grammar("a b").on(source).strict(true).count()?, 1);
        Ok(())
    }
    on_both!(check, CYCLES)
}

#[test]
fn a_strict_search_finds_the_labels_and_keys_of_a_lazy_source() -> Result<()> {
    let mut graph = graph("0-a-1 1-a-2");
    graph.nodes.get_mut(&1).unwrap().labels.push("City".to_owned());
    graph.edges[1].properties.insert("weight".to_owned(), cfpq_judge::graph::Literal::Integer(1));
    assert_eq!(grammar("(:City) -[{weight: 1}]->").on(&Lazy(graph)).strict(true).count()?, 1);
    Ok(())
}

#[test]
fn errors_have_a_kind_and_a_place() {
    let slip = "S -> a\nT -> (b".parse::<Grammar>().unwrap_err();
    assert_eq!((slip.kind(), slip.line(), slip.column().is_some()), (ErrorKind::Grammar, Some(2), true));
    assert_eq!(Compiler::new().start("T").compile("S -> a").unwrap_err().kind(), ErrorKind::Name);
    assert_eq!(cfpq::Error::new("gone").kind(), ErrorKind::Source);
    let nested = (0..40).try_fold(Value::NULL, |inner, _| Value::list([inner]));
    assert_eq!(nested.unwrap_err().kind(), ErrorKind::Limit);

    let plain = Graph::from_iter([(0, "a", 1)]);
    assert_eq!(grammar("a").on(&plain).max_memory(8).count().unwrap_err().kind(), ErrorKind::Memory);
    for (text, named) in [("a (:City)", "`City`"), ("a ({size: 1})", "`size`"), ("-[:a {cost: 1}]->", "`cost`")] {
        let error = grammar(text).on(&plain).count().unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(named), "{error}");
    }
}

#[test]
fn a_monitor_tells_the_solvers_and_stops_a_search() -> Result<()> {
    let (source, monitor) = (Lazy(graph(CYCLES)), Monitor::default());
    let search = || grammar(ANBN).on(&source).monitor(&monitor);
    search().algorithm(Algorithm::Matrix).count()?;
    assert_eq!((monitor.found(), monitor.solvers()), (6, vec!["matrix"]));

    let mut endless = search().paths_per_pair(PerPair::All).paths()?;
    endless.next().unwrap()?;
    monitor.stop();
    assert_eq!(endless.last().unwrap().unwrap_err().kind(), ErrorKind::Stopped);
    assert_eq!(monitor.solvers(), ["chart"]);
    Ok(())
}

#[test]
fn a_limit_is_shared_and_given_back() -> Result<()> {
    let (source, memory) = (Lazy(graph(CYCLES)), Memory::named(1 << 20, "the quota"));
    let count = || grammar(ANBN).on(&source).memory(&memory).count();
    let taken = Vec::from_iter(std::iter::from_fn(|| memory.reserve(100).ok()));
    assert!(count().unwrap_err().to_string().contains("raise the quota"));
    drop(taken);
    assert_eq!(count()?, 6);
    Ok(())
}

#[test]
fn threads_share_a_grammar_and_a_loaded_graph() {
    const LENGTH: u32 = 200;
    let chain = Vec::from_iter((0..LENGTH).map(|at| format!("{at}-a-{}", at + 1))).join(" ");
    let (graph, grammar): (LoadedGraph, _) = (loaded(&graph(&chain)).unwrap(), grammar("S -> a S?"));
    let (all_begun, pairs) = (std::sync::Barrier::new(4), LENGTH * (LENGTH + 1) / 2);
    let work = || {
        all_begun.wait();
        assert_eq!(grammar.on(&graph).count().unwrap(), u64::from(pairs));
        assert_eq!(outgoing(|_| true).at_least_once().on(&graph).count().unwrap(), u64::from(pairs));
        grammar.on(&graph).to([graph.vertex_numbered(LENGTH)]).paths().unwrap().collect::<Result<Vec<_>>>().unwrap()
    };
    std::thread::scope(|scope| {
        for thread in [(); 4].map(|()| scope.spawn(work)) {
            assert_eq!(thread.join().unwrap().len(), LENGTH as usize);
        }
    });
}
