//! The short words of a machine, found by brute force. Variables range over 1 and 2.

use std::collections::{BTreeMap, BTreeSet};

use cfpq_core::grammar::{CompileOptions, compile, printer};
use cfpq_core::ids::VarId;
use cfpq_core::rsm::{Rsm, RsmBox, Symbol};

pub type Word = Vec<String>;
type Env = BTreeMap<VarId, u8>;
/// A box's words, each with the value that it exports.
type Derived = BTreeSet<(Word, Option<u8>)>;

#[track_caller]
pub fn machine(grammar: &str) -> Rsm {
    compile(grammar, &CompileOptions::default()).unwrap_or_else(|error| panic!("{grammar}\n{error}"))
}

/// `expected` lists every word of at most `length` symbols, with commas between them. Words with a fact of CNF are
/// left out.
#[track_caller]
pub fn check(grammar: &str, length: usize, expected: &str) {
    let rsm = machine(grammar);
    let listed = expected.split(',').map(str::trim).filter(|word| !word.is_empty());
    let expected: BTreeSet<_> = listed.map(|word| word.replace('ε', "")).collect();
    let is_fact = |symbol: &String| {
        let name = symbol.replace("{1}", "i").replace("{2}", "i");
        rsm.has_facts && rsm.boxes.iter().any(|each| each.name == name)
    };
    let found = words(&rsm, length).into_iter().filter(|word| !word.iter().any(is_fact));
    assert_eq!(found.map(|word| word.join(" ")).collect::<BTreeSet<_>>(), expected, "{grammar}");
    check_reads_back(&rsm, length);
}

#[track_caller]
pub fn check_reads_back(rsm: &Rsm, length: usize) {
    let written = printer::machine(rsm);
    let again = machine(&written);
    assert_eq!(words(&again, length), words(rsm, length), "{written}");
    assert_eq!(again.states.len(), rsm.states.len(), "{written}");
    assert!(again.terminals.iter().all(|terminal| rsm.terminals.contains(terminal)), "{written}");
}

pub fn words(rsm: &Rsm, length: usize) -> BTreeSet<Word> {
    let mut derived = vec![Derived::new(); rsm.boxes.len()];
    loop {
        let next: Vec<_> = rsm.boxes.iter().map(|each| derive(rsm, each, &derived, length)).collect();
        if next == derived {
            return derived.swap_remove(rsm.start.index()).into_iter().map(|(word, _)| word).collect();
        }
        derived = next;
    }
}

fn derive(rsm: &Rsm, owner: &RsmBox, derived: &[Derived], length: usize) -> Derived {
    let (mut found, mut seen) = (Derived::new(), BTreeSet::new());
    let mut pending = vec![(owner.start, Word::new(), Env::new())];
    while let Some((id, word, env)) = pending.pop() {
        if word.len() > length || !seen.insert((id, word.clone(), env.clone())) {
            continue;
        }
        let state = &rsm.states[id.index()];
        if state.is_final {
            assert!(env.keys().all(|&var| Some(var) == owner.export), "a variable outlives its box");
            found.insert((word.clone(), env.values().next().copied()));
        }
        for transition in &state.transitions {
            for (more, env) in steps(rsm, owner, &transition.symbol, &env, derived) {
                pending.push((transition.target, [word.clone(), more].concat(), env));
            }
        }
    }
    found
}

fn steps(rsm: &Rsm, owner: &RsmBox, symbol: &Symbol, env: &Env, derived: &[Derived]) -> Vec<(Word, Env)> {
    let bind = |env: &Env, var: VarId, value: u8| {
        let mut env = env.clone();
        (*env.entry(var).or_insert(value) == value).then_some(env)
    };
    match symbol {
        Symbol::Terminal { vars, .. } => {
            let envs = vars.iter().fold(vec![env.clone()], |envs, &var| {
                envs.iter().flat_map(|env| [1, 2].map(|value| bind(env, var, value))).flatten().collect()
            });
            // The symbol is shown with values in place of its variables' names.
            let shown = |env: &Env| {
                let values = (0..owner.variables.len()).map(|var| env.get(&VarId::new(var)).unwrap_or(&0).to_string());
                printer::symbol(rsm, &RsmBox { variables: values.collect(), ..owner.clone() }, symbol)
            };
            envs.into_iter().map(|env| (vec![shown(&env)], env)).collect()
        }
        Symbol::Call { callee, var } => (derived[callee.index()].iter())
            .filter_map(|(word, export)| match var.zip(*export) {
                Some((var, value)) => Some((word.clone(), bind(env, var, value)?)),
                None => Some((word.clone(), env.clone())),
            })
            .collect(),
        Symbol::Checkpoint(_) => vec![(vec![printer::symbol(rsm, owner, symbol)], env.clone())],
        Symbol::Release(var) => vec![(Word::new(), env.clone().into_iter().filter(|bound| bound.0 != *var).collect())],
    }
}
