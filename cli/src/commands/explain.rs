//! `cfpq explain`.

use std::io::Write;
use std::path::Path;

use anyhow::Result;

use super::Out;
use super::session::Session;
use crate::args::{GrammarSource, MachineFormat};

pub(super) fn print(
    session: &Session<'_>,
    graph: Option<&Path>,
    source: &GrammarSource,
    format: MachineFormat,
    out: &mut Out,
) -> Result<()> {
    let grammar = session.grammar(source)?;
    let explanation = match graph {
        Some(path) => grammar.explain_on(&session.graph(path)?)?,
        None => grammar.explain()?,
    };
    explanation.warnings().iter().for_each(|warning| session.progress.warn(warning));
    session.progress.clear();
    match format {
        MachineFormat::Json => writeln!(out, "{}", explanation.json())?,
        MachineFormat::Dot => writeln!(out, "{}", explanation.dot().trim_end())?,
        MachineFormat::Rsm => {
            writeln!(out, "{}", explanation.rsm())?;
            // As comments, so that the output is still a grammar.
            for (terminal, edges) in
                explanation.terminals().filter_map(|report| Some((report.terminal, report.matches?)))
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
