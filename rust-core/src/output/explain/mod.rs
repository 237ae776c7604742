//! What a grammar was compiled to, and what in it looks like a mistake.

mod names;
mod rules;

use std::sync::Arc;

use serde_json::{Value, json};

pub use self::names::{Schema, check_strict, unknown_names};
pub use self::rules::{misreadings, rule_warnings};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::grammar::{Compiled, printer};
use crate::ids::StateId;
use crate::limits::Limits;
use crate::rsm::terminal::Terminal;
use crate::rsm::{Rsm, Symbol};
use crate::text::dot::quoted;
use crate::text::spelling::cite;

/// The most warnings of one kind. One more says how many are left out.
const MAX_WARNINGS: usize = 20;
/// The RSM text and the picture, each in pieces and joined.
const COPIES: usize = 4;
const MAX_LISTED_TYPES: usize = 100;

#[derive(Debug)]
pub struct Explanation {
    rsm: Arc<Rsm>,
    /// One for each of the machine's terminals.
    pub terminals: Vec<TerminalReport>,
    pub warnings: Vec<String>,
    _account: Account,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TerminalReport {
    /// As rules write it.
    pub terminal: String,
    /// `relationship` or `node`.
    pub kind: &'static str,
    /// The first hundred of the graph's types that it walks.
    pub types: Vec<String>,
    pub type_count: usize,
    /// The edges that it walks, or the nodes that pass it, if they were counted.
    pub edges: Option<u64>,
}

impl Explanation {
    /// `counts` has an entry for each of the machine's terminals. `budget` is charged for the texts in advance.
    pub fn new(
        compiled: &Compiled,
        schema: Option<&Schema<'_>>,
        counts: Option<&[u64]>,
        budget: &Budget,
    ) -> Result<Self> {
        let rsm = &compiled.rsm;
        let mut account = budget.account();
        account.charge(COPIES * text_bytes(rsm)?)?;
        let count = |at: usize| counts.and_then(|counts| counts.get(at).copied());
        let reports = rsm.terminals.iter().zip(written_terminals(rsm)).enumerate();
        let terminals: Vec<_> =
            reports.map(|(at, (terminal, written))| report(terminal, written, schema, count(at))).collect();

        let mut warnings = rule_warnings(compiled);
        warnings.extend(schema.iter().flat_map(|schema| unknown_names(rsm, schema)));
        let unexplained = rsm.terminals.iter().zip(&terminals).filter(|(terminal, report)| {
            report.edges == Some(0) && schema.is_none_or(|schema| names::has_all_names(terminal, schema))
        });
        warnings.extend(capped(unexplained, "terminals match nothing", |(_, report)| {
            format!("{} matches no {}", cite(&report.terminal), report.kind)
        }));
        Ok(Self { rsm: rsm.clone(), terminals, warnings, _account: account })
    }

    /// RSM text that compiles to the same language.
    pub fn rsm_text(&self) -> String {
        printer::machine(&self.rsm)
    }

    /// A cluster for each box. An arrow points at its start state, and calls are bold.
    pub fn dot(&self) -> String {
        let rsm = &self.rsm;
        let mut lines = ["digraph rsm {", "  rankdir=LR;", "  node [shape=circle];"].map(String::from).to_vec();
        for (at, (each, states)) in rsm.boxes.iter().zip(states_by_box(rsm)).enumerate() {
            let style = if at == rsm.start.index() { "rounded,bold" } else { "rounded" };
            lines.push(format!("  subgraph cluster_{at} {{\n    label={}; style=\"{style}\";", quoted(&each.name)));
            lines.push(format!("    entry_{at} [shape=point];\n    entry_{at} -> {};", each.start.0));
            for id in states {
                let state = &rsm.states[id.index()];
                lines.push(format!("    {}{};", id.0, if state.is_final { " [shape=doublecircle]" } else { "" }));
                lines.extend(state.transitions.iter().map(|transition| {
                    let style = match transition.symbol {
                        Symbol::Terminal { .. } => "solid",
                        Symbol::Call { .. } => "bold",
                        Symbol::Checkpoint(_) | Symbol::Release(_) => "dashed",
                    };
                    let label = quoted(&printer::transition(rsm, each, transition));
                    format!("    {} -> {} [label={label}, style={style}];", id.0, transition.target.0)
                }));
            }
            lines.push("  }".into());
        }
        lines.push("}".into());
        lines.join("\n")
    }

    pub fn json(&self) -> Value {
        let rsm = &self.rsm;
        let boxes = rsm.boxes.iter().zip(states_by_box(rsm)).map(|(each, states)| {
            let finals: Vec<_> = states.iter().filter(|id| rsm.states[id.index()].is_final).map(|id| id.0).collect();
            let transitions = states.iter().flat_map(|id| {
                rsm.states[id.index()].transitions.iter().map(|transition| {
                    let kind = match transition.symbol {
                        Symbol::Terminal { .. } => "terminal",
                        Symbol::Call { .. } if rsm.is_negated(transition) => "negation",
                        Symbol::Call { .. } if each.is_conjunction => "conjunct",
                        Symbol::Call { .. } => "nonterminal",
                        Symbol::Checkpoint(_) => "checkpoint",
                        Symbol::Release(_) => "release",
                    };
                    let symbol = printer::transition(rsm, each, transition);
                    json!({ "from": id.0, "to": transition.target.0, "kind": kind, "symbol": symbol })
                })
            });
            json!({
                "name": each.name,
                "states": states.iter().map(|id| id.0).collect::<Vec<_>>(),
                "start": each.start.0,
                "finals": finals,
                "transitions": transitions.collect::<Vec<_>>(),
            })
        });
        let terminals = self.terminals.iter().map(|TerminalReport { terminal, kind, types, type_count, edges }| {
            json!({ "terminal": terminal, "kind": kind, "types": types, "typeCount": type_count, "edges": edges })
        });
        json!({
            "version": 1,
            "start": rsm.boxes[rsm.start.index()].name,
            "boxes": boxes.collect::<Vec<_>>(),
            "terminals": terminals.collect::<Vec<_>>(),
            "warnings": self.warnings,
        })
    }
}

/// About how long the RSM text is. A short grammar can repeat a long name in very many records.
fn text_bytes(rsm: &Rsm) -> Result<usize> {
    const RECORD: usize = 64;
    let mut bytes = 0;
    for state in &rsm.states {
        let owner = &rsm.boxes[state.owner.index()];
        let symbols = state.transitions.iter().map(|transition| printer::symbol(rsm, owner, &transition.symbol).len());
        for name in symbols.chain([owner.name.len()]) {
            bytes += RECORD + name;
            Limits::EXPLAINED_BYTES.check(bytes)?;
        }
    }
    Ok(bytes)
}

fn report(terminal: &Terminal, written: String, schema: Option<&Schema<'_>>, edges: Option<u64>) -> TerminalReport {
    let kind = if terminal.takes_step() { "relationship" } else { "node" };
    let mut report = TerminalReport { terminal: written, kind, types: Vec::new(), type_count: 0, edges };
    if let (Terminal::Edge(test), Some(schema)) = (terminal, schema) {
        let mut ids: Vec<_> = schema.types.resolve(test, schema.has_edges).iter().map(|found| found.id).collect();
        ids.dedup();
        report.type_count = ids.len();
        let listed = ids.iter().take(MAX_LISTED_TYPES);
        report.types = listed.map(|&id| schema.types.names()[id as usize].clone()).collect();
    }
    report
}

/// Each terminal, with the variables of its first use.
fn written_terminals(rsm: &Rsm) -> impl Iterator<Item = String> {
    let mut written = vec![None; rsm.terminals.len()];
    for state in &rsm.states {
        for transition in &state.transitions {
            if let Symbol::Terminal { terminal, .. } = transition.symbol {
                let owner = &rsm.boxes[state.owner.index()];
                written[terminal.index()].get_or_insert_with(|| printer::symbol(rsm, owner, &transition.symbol));
            }
        }
    }
    written.into_iter().zip(&rsm.terminals).map(|(used, terminal)| used.unwrap_or_else(|| printer::terminal(terminal)))
}

fn states_by_box(rsm: &Rsm) -> Vec<Vec<StateId>> {
    let mut states = vec![Vec::new(); rsm.boxes.len()];
    rsm.states.iter().enumerate().for_each(|(id, state)| states[state.owner.index()].push(StateId::new(id)));
    states
}

/// A warning for each of the first few `faults`, and one that counts the rest: "7 more `what`".
fn capped<T>(mut faults: impl Iterator<Item = T>, what: &str, warning: impl FnMut(T) -> String) -> Vec<String> {
    let mut warnings: Vec<_> = faults.by_ref().take(MAX_WARNINGS).map(warning).collect();
    let left_out = faults.count();
    warnings.extend((left_out > 0).then(|| format!("{left_out} more {what}")));
    warnings
}
