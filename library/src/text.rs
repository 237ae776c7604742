//! Queries written as text.

use std::str::FromStr;
use std::sync::Arc;

use cfpq_core::grammar::{compile, printer};
use cfpq_core::rsm::terminal::{Filter, Terminal};
use cfpq_core::solve;

use crate::program::Program;
use crate::{Error, Result, Search, Source};

/// A grammar over the labels of edges, in any notation of the plugin and the program.
///
/// ```
/// use cfpq::{Grammar, Graph};
///
/// let graph = Graph::from_iter([(0, "call_7", 1), (1, "return_7", 2), (1, "return_8", 3)]);
/// let matched: Grammar = "S -> (call_{i} S return_{i})+ | assign*".parse()?;
///
/// assert_eq!(matched.on(&graph).from([0]).to([2, 3]).pairs()?.collect::<Result<Vec<_>, _>>()?, [(0, 2)]);
/// # Ok::<(), cfpq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grammar(Arc<solve::Query>);

impl Grammar {
    /// Prepares a search of `source`, whose edges are their labels. The value of a match is `()`.
    pub fn on<'s, S: Source<Edge: AsRef<str>> + ?Sized>(&self, source: &'s S) -> Search<'s, S, ()> {
        Search::new(source, Program::Text(self.0.clone(), AsRef::as_ref))
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let machine = compile(text, &Default::default()).map_err(Error::new)?;
        let is_label =
            |terminal: &Terminal| matches!(terminal, Terminal::Edge(test) if test.filter == Filter::default());
        if let Some(pattern) = machine.terminals.iter().find(|terminal| !is_label(terminal)).map(printer::terminal) {
            return Err(Error::new(format!(
                "a source has no node labels or properties for `{pattern}` to test; use combinators"
            )));
        }
        Ok(Self(Arc::new(solve::Query::new(machine))))
    }
}
