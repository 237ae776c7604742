//! What a grammar was compiled to, and what in it looks like a mistake.

use std::marker::PhantomData;

use cfpq_core::output::explain::{self, rule_warnings, unknown_names};
use cfpq_core::source::type_names::TypeNames;

use crate::error::Outcome;
use crate::program::Compiled;
use crate::reader::Reader;
use crate::{Error, Grammar, Result, Source};

/// A grammar's state machine, its terminals and its warnings.
#[derive(Debug)]
pub struct Explanation<'g>(explain::Explanation, PhantomData<&'g Grammar>);

/// What one terminal matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TerminalReport<'e> {
    /// As rules write it.
    pub terminal: &'e str,
    /// The first hundred of the source's types that it walks.
    pub types: &'e [String],
    /// The steps that it can take, or the vertices that pass it. `None` with no source.
    pub matches: Option<u64>,
}

impl Grammar {
    /// Explains the grammar by itself.
    pub fn explain(&self) -> Result<Explanation<'_>> {
        let read = self.for_types(&TypeNames::default())?;
        let explanation =
            explain::Explanation::new(&read.compiled, None, None, &self.memory.0).map_err(Error::engine)?;
        Ok(Explanation(explanation, PhantomData))
    }

    /// Also tells what each terminal matches in `source`, which it reads whole.
    pub fn explain_on<S: Source<Edge: AsRef<str>> + ?Sized>(&self, source: &S) -> Result<Explanation<'_>> {
        let (read, mut reader) = self.reader(source)?;
        let counts = read.compiled.rsm.terminals.iter().map(|each| reader.count(each)).collect::<Outcome<Vec<_>>>()?;
        let explanation = reader.with_schema(|schema| {
            explain::Explanation::new(&read.compiled, Some(schema), Some(&counts), &self.memory.0)
        })?;
        let mut explanation = explanation.map_err(Error::engine)?;
        explanation.warnings.extend(reader.ambiguous_names());
        Ok(Explanation(explanation, PhantomData))
    }

    /// Rules that have no effect, and names that `source` lacks or has twice.
    ///
    /// A [`LoadedGraph`](crate::LoadedGraph) knows its names. Any other source is read whole.
    pub fn warnings_on<S: Source<Edge: AsRef<str>> + ?Sized>(&self, source: &S) -> Result<Vec<String>> {
        let (read, mut reader) = self.reader(source)?;
        let unknown = reader.with_schema(|schema| unknown_names(&read.compiled.rsm, schema))?;
        Ok([rule_warnings(&read.compiled), unknown, reader.ambiguous_names()].concat())
    }

    /// With the grammar as it is read on that source.
    fn reader<'s, S: Source<Edge: AsRef<str>> + ?Sized>(&self, source: &'s S) -> Outcome<(Self, Reader<'s, S>)> {
        let reader = Reader::new(source, Compiled::text(self, AsRef::as_ref), &self.memory.0)?;
        Ok((reader.compiled.grammar.as_ref().unwrap_or(self).clone(), reader))
    }
}

impl Explanation<'_> {
    /// The machine, as text that is itself a grammar.
    pub fn rsm(&self) -> String {
        self.0.rsm_text()
    }

    /// The machine, for Graphviz.
    pub fn dot(&self) -> String {
        self.0.dot()
    }

    /// All of it, as the JSON that the manual describes.
    pub fn json(&self) -> String {
        format!("{:#}", self.0.json())
    }

    /// One report for each distinct terminal.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalReport<'_>> {
        let reports = self.0.terminals.iter();
        reports.map(|each| TerminalReport { terminal: &each.terminal, types: &each.types, matches: each.edges })
    }

    /// Rules that have no effect, and with a source, terminals that match nothing in it.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}
