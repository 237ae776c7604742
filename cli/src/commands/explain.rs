//! `cfpq explain`, and the warnings that every query gets.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use cfpq_core::grammar::Compiled;
use cfpq_core::output::explain::{Explanation, Schema, rule_warnings, unknown_names};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::source::relation::Relation;
use cfpq_core::text::spelling::cite;

use super::{Out, Session};
use crate::args::{GrammarSource, MachineFormat};
use crate::graph::Graph;

pub(super) fn print(
    session: &Session<'_>,
    graph: Option<&Path>,
    source: &GrammarSource,
    format: MachineFormat,
    out: &mut Out,
) -> Result<()> {
    let compiled = session.grammar(source)?;
    let explanation = match graph.map(|path| session.graph(path)).transpose()? {
        None => Explanation::new(&compiled, None, None, &session.budget)?,
        Some(graph) => {
            let count = |terminal| {
                let relations = graph.relations(std::slice::from_ref(terminal), false, 1, &session.budget)?;
                Ok(relations.iter().map(Relation::edge_count).sum::<usize>() as u64)
            };
            let counts: Vec<u64> = compiled.rsm.terminals.iter().map(count).collect::<Result<_>>()?;
            let mut explanation = with_schema(&graph, |schema| {
                Explanation::new(&compiled, Some(schema), Some(&counts), &session.budget)
            })?;
            explanation.warnings.extend(shared_names(&compiled, &graph));
            explanation
        }
    };
    explanation.warnings.iter().for_each(|warning| session.progress.warn(warning));
    session.progress.clear();
    match format {
        MachineFormat::Json => writeln!(out, "{:#}", explanation.json())?,
        MachineFormat::Dot => writeln!(out, "{}", explanation.dot().trim_end())?,
        MachineFormat::Rsm => {
            writeln!(out, "{}", explanation.rsm_text())?;
            // As comments, so that the output is still a grammar.
            for (terminal, edges) in
                explanation.terminals.iter().filter_map(|report| Some((&report.terminal, report.edges?)))
            {
                writeln!(
                    out,
                    "# {}: {edges}",
                    terminal.replace(|each: char| each.is_whitespace() && each != ' ', "\u{fffd}")
                )?;
            }
        }
    }
    Ok(())
}

pub(super) fn warnings(compiled: &Compiled, graph: &Graph) -> Vec<String> {
    let unknown = with_schema(graph, |schema| unknown_names(&compiled.rsm, schema));
    [rule_warnings(compiled), unknown, shared_names(compiled, graph)].concat()
}

fn with_schema<T>(graph: &Graph, apply: impl FnOnce(&Schema<'_>) -> T) -> T {
    let labels: Vec<String> = graph.node_labels.keys().cloned().collect();
    let keys: Vec<String> =
        graph.edge_properties.0.iter().chain(&graph.node_properties.0).map(|column| column.0.clone()).collect();
    apply(&Schema { types: &graph.types, has_edges: &|_| true, labels: &labels, keys: &keys })
}

/// The local names in the grammar that stand for more than one predicate.
fn shared_names(compiled: &Compiled, graph: &Graph) -> Vec<String> {
    let mut shared = Vec::new();
    for terminal in &compiled.rsm.terminals {
        if let Terminal::Edge(test) = terminal
            && !test.types.is_empty()
        {
            let types = graph.types.resolve(test, |_| true).into_iter().map(|found| found.id);
            shared.extend(types.filter(|&id| graph.labels_of(id).len() > 1));
        }
    }
    shared.sort_unstable();
    shared.dedup();
    let warning = |id: u32| {
        let (name, iris) = (cite(&graph.types.names()[id as usize]), Vec::from_iter(graph.labels_of(id)).join(", "));
        format!(
            "{name} is the local name of several predicates, and matches them all: {iris}; an IRI in backticks picks one"
        )
    };
    shared.into_iter().map(warning).collect()
}
