//! The case files of `tests/cases`.

use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::solve::Query;
use cfpq_judge::cases::{self, Case, Expected};
use cfpq_judge::engine;
use cfpq_judge::engine::Store;

#[test]
fn every_case_has_its_answer_on_every_route() {
    let cases = cases::all();
    assert!(!cases.is_empty());
    let faults = cases.iter().filter_map(|case| run(case).err().map(|fault| format!("{}: {fault}", case.name)));
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

fn run(case: &Case) -> Result<(), String> {
    let params = case.params.iter().map(|(name, value)| (name.clone(), engine::value(value))).collect();
    let types = Vec::from_iter(case.graph.edges.iter().map(|edge| edge.label.clone()));
    let options = CompileOptions {
        start: case.start.as_deref(),
        params: Some(&params),
        types: Some(&types),
        ..Default::default()
    };
    match (compile(&case.grammar, &options).map(Query::new), &case.expected) {
        (Ok(query), Expected::Pairs(pairs)) => crate::routes()
            .iter()
            .try_for_each(|route| crate::check(&query, &mut Store::new(&case.graph), &case.ends, route, pairs)),
        (Err(error), Expected::Error(part)) if error.to_string().contains(part) => Ok(()),
        (Err(error), _) => Err(error.to_string()),
        (Ok(_), expected) => Err(format!("it compiles, but the case has {expected:?}")),
    }
}
