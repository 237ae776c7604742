//! Any text is refused with a short message, or compiles to a machine whose RSM text reads back.
#![no_main]

use cfpq_core::Error;
use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile, compile_with_notes};
use cfpq_core::output::explain::{Explanation, Schema};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::rsm::value::{Params, Value};
use cfpq_core::source::type_names::TypeNames;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A small budget ends exploding automata early, which leaves the time to the parsers.
    let budget = Budget::new(128 << 10, "the fuzzer's budget");
    let params = Params::from([("p".to_owned(), Value::Integer(1))]);
    let options = CompileOptions { params: Some(&params), ..Default::default() };
    let compiled = match compile_with_notes(text, &CompileOptions { budget: Some(&budget), ..options }) {
        Ok(compiled) => compiled,
        Err(Error::Memory { .. }) => return,
        Err(Error::Grammar(error)) => return assert!(error.to_string().len() < 4000, "{error}"),
        Err(error) => panic!("an error with no place: {error}"),
    };
    let types = TypeNames::new(["a", "a_r", "load_1", "é"]);
    let schema = Schema { types: &types, has_edges: &|id| id != 1, labels: &[], keys: &[] };
    let explanation = Explanation::new(&compiled, Some(&schema), None, &Budget::unlimited()).expect("a small machine");
    explanation.dot();

    let written = explanation.rsm_text();
    let again = compile(&written, &options).unwrap_or_else(|error| panic!("{error}\n{written}"));
    assert!(again.terminals.iter().all(|terminal| compiled.rsm.terminals.contains(terminal)), "{written}");
    // A box that only a dead state called is not reached the second time.
    assert!(again.boxes.len() < compiled.rsm.boxes.len() || again.states.len() == compiled.rsm.states.len());

    for filter in again.terminals.iter().filter_map(Terminal::filter) {
        filter.predicate.iter().for_each(|predicate| _ = predicate.holds(&vec![Value::Integer(1); filter.keys.len()]));
    }
});
