//! Grammar text, in any of its three notations, to a recursive state machine.
//!
//! Rules become a syntax tree (`rules`, `pattern`) and then a [`Grammar`] (`resolve`, `scope`). RSM text and
//! solver CNF are flat, and become a [`Grammar`] as they are read. `boxes` turns a grammar into minimal automata.

mod arena;
mod boxes;
mod characters;
mod clauses;
mod cnf;
mod compared;
mod condition;
mod cursor;
mod diagnostic;
mod draft;
mod group;
mod labels;
mod length;
mod literal;
mod parameters;
mod pattern;
pub mod printer;
mod readings;
mod resolve;
mod rsm_text;
mod rules;
mod scope;
mod symbols;
mod syntax;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use arena::{ExprId, Grammar, NonterminalId};
pub use cnf::could_be_cnf;
pub use condition::parse_value;
pub use symbols::written_name;

use self::draft::Draft;
use self::parameters::Parameters;
use self::pattern::Patterns;
use self::readings::{Readings, Types};
use crate::budget::Budget;
use crate::limits::{Limits, Meter};
use crate::rsm::Rsm;
use crate::rsm::value::Params;
use crate::text::spelling::{cite, hint};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default)]
pub struct CompileOptions<'a> {
    /// The start nonterminal, in place of the one that the text implies.
    pub start: Option<&'a str>,
    /// The values of `$name`.
    pub params: Option<&'a Params>,
    /// Those of [`Compiled::doubted_types`] that the graph has edges of, once that is known.
    pub types: Option<&'a [String]>,
    /// Another thread sets this to end the compilation with [`Error::Stopped`].
    pub stop: Option<&'a AtomicBool>,
    /// Charged while the compilation lasts.
    pub budget: Option<&'a Budget>,
}

/// A machine, with what only its text can tell.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub rsm: Arc<Rsm>,
    /// Whether the machine holds values of parameters, so that its text alone does not identify it.
    pub uses_params: bool,
    /// The nonterminals that the start does not reach. They have no box.
    pub unreachable: Vec<String>,
    /// Variables over a property that their rule uses only once: most often a string that lacks its quotes.
    pub lone_variables: Vec<String>,
    /// Warnings of what does not mean here what it would in Cypher.
    pub unlike_cypher: Vec<String>,
    /// Words that are Cypher's syntax unless the graph has such a type: the `a` of `(a)-->()`. Before a search, a front
    /// end looks them up. If it finds any, or if there is a `refusal`, it compiles the text again with what it found.
    pub doubted_types: Vec<String>,
    /// What is wrong with the text if the graph has none of those types. The machine is then for one that has them all.
    pub refusal: Option<Error>,
}

impl From<Rsm> for Compiled {
    fn from(rsm: Rsm) -> Self {
        let (unreachable, lone_variables, unlike_cypher, doubted_types) = Default::default();
        Self {
            rsm: Arc::new(rsm),
            uses_params: false,
            unreachable,
            lone_variables,
            unlike_cypher,
            doubted_types,
            refusal: None,
        }
    }
}

/// A way to write a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Rules,
    Rsm,
    Cnf,
}

/// Unless the options list some, the graph is taken to have no type that is also a word of Cypher's.
pub fn compile(text: &str, options: &CompileOptions<'_>) -> Result<Rsm> {
    compile_with_notes(text, &CompileOptions { types: options.types.or(Some(&[])), ..*options })
        .map(|compiled| Arc::unwrap_or_clone(compiled.rsm))
}

pub fn compile_with_notes(text: &str, options: &CompileOptions<'_>) -> Result<Compiled> {
    compile_as(text, None, options)
}

/// With no `notation`, the text tells it.
pub fn compile_as(text: &str, notation: Option<Notation>, options: &CompileOptions<'_>) -> Result<Compiled> {
    Limits::GRAMMAR_BYTES.check(text.len())?;
    let notation = notation.unwrap_or_else(|| Notation::of(text));
    let mut doubted = BTreeSet::new();
    let mut attempt = |types| {
        let mut patterns = Patterns::new(Parameters { values: options.params, are_used: false }, Readings::new(types));
        let compiled = compile_with(text, notation, options, &mut patterns);
        doubted.append(&mut patterns.readings.doubted);
        (compiled, !doubted.is_empty())
    };
    let compiled = match (attempt(Types::Listed(options.types.unwrap_or_default())), options.types) {
        ((Err(refusal @ Error::Grammar(_)), true), None) => match attempt(Types::Every).0 {
            Err(Error::Grammar(_)) => Err(refusal),
            // The refusal may be for lack of a parameter.
            other => other.map(|compiled| Compiled { refusal: Some(refusal), uses_params: true, ..compiled }),
        },
        // A text that makes no sense with those words as types is Cypher's.
        ((Err(Error::Grammar(_)), true), Some([_, ..])) => attempt(Types::Listed(&[])).0,
        ((outcome, _), _) => outcome,
    }?;
    Ok(Compiled { doubted_types: doubted.into_iter().collect(), ..compiled })
}

fn compile_with(
    text: &str,
    notation: Notation,
    options: &CompileOptions<'_>,
    patterns: &mut Patterns<'_>,
) -> Result<Compiled> {
    let mut meter = options.meter();
    let mut draft = match notation {
        Notation::Rsm => rsm_text::read(text, options.start.is_some(), patterns, &mut meter)?,
        Notation::Cnf => cnf::read(text, &mut meter)?,
        Notation::Rules => resolve::resolve(text, &rules::parse(text, patterns, &mut meter)?, &mut meter)?,
    };
    let start = start_of(&draft, options.start)?;
    let built = boxes::build(&draft.grammar, start, &mut meter).map_err(|(culprit, error)| {
        diagnostic::locate(error, text, draft.grammar.nonterminals[culprit.index()].origin.clone())
    })?;
    let mut names: Vec<_> =
        draft.grammar.nonterminals.iter().map(|each| (!each.is_part).then_some(&each.name)).collect();
    built.sources.iter().for_each(|(reached, _)| names[reached.index()] = None);
    let unreachable = names.into_iter().flatten().cloned().collect();
    Ok(Compiled {
        rsm: Arc::new(Rsm { has_facts: notation == Notation::Cnf, ..built.rsm }),
        uses_params: patterns.params.are_used,
        unreachable,
        lone_variables: std::mem::take(&mut draft.lone_variables),
        unlike_cypher: std::mem::take(&mut patterns.readings.warnings),
        doubted_types: Vec::new(),
        refusal: None,
    })
}

impl Notation {
    fn of(text: &str) -> Self {
        if rsm_text::is_rsm_text(text) {
            Self::Rsm
        } else if cnf::is_cnf(text) {
            Self::Cnf
        } else {
            Self::Rules
        }
    }
}

impl Grammar {
    /// The machine of the nonterminals that `start` reaches.
    pub fn to_rsm(&self, start: NonterminalId) -> Result<Rsm> {
        boxes::build(self, start, &mut Meter::default()).map(|built| built.rsm).map_err(|(_, error)| error)
    }
}

impl<'a> CompileOptions<'a> {
    fn meter(&self) -> Meter<'a> {
        Meter::new(Limits::COMPILE_STEPS.max, self.stop, &self.budget.cloned().unwrap_or_else(Budget::unlimited))
    }
}

fn start_of(draft: &Draft, wanted: Option<&str>) -> Result<NonterminalId> {
    let Some(name) = wanted else { return Ok(draft.start.unwrap_or_default()) };
    draft.find(name).ok_or_else(|| {
        let names = draft.grammar.nonterminals.iter().map(|each| each.name.as_str());
        let mut advice = hint(name, names.clone());
        if advice.is_empty() {
            let listed: Vec<_> = names.clone().take(5).map(cite).collect();
            advice = format!("; the grammar has {}{}", listed.join(", "), if names.len() > 5 { ", …" } else { "" });
        }
        Error::Name(format!("the start nonterminal {} has no rule{advice}", cite(name)))
    })
}
