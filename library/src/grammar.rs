//! Queries written as text.

use std::str::FromStr;
use std::sync::Arc;

use cfpq_core::grammar::{CompileOptions, Compiled, Notation, compile_as};
use cfpq_core::rsm::terminal::NamePattern;
use cfpq_core::rsm::value::Params;
use cfpq_core::solve;
use cfpq_core::source::type_names::TypeNames;

use crate::{Error, Memory, Result, Value};

/// Compiled grammar text, in any notation of the plugin and the program. Clones share it, also between threads.
///
/// `parse` makes one, and a [`Compiler`] one with parameters or another start.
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
pub struct Grammar {
    pub(crate) query: Arc<solve::Query>,
    pub(crate) compiled: Arc<Compiled>,
    /// Its compiler's, which explanations are charged to.
    pub(crate) memory: Memory,
    /// What it was made of, if it must be read again for a source that has certain types.
    origin: Option<Arc<(Compiler, String)>>,
}

/// Compiles grammar text with options.
#[derive(Clone, Debug, Default)]
#[must_use = "a compiler does nothing until it is given text"]
pub struct Compiler {
    pub(crate) notation: Option<Notation>,
    start: Option<String>,
    params: Params,
    memory: Memory,
}

/// The notation of grammar text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GrammarFormat {
    /// Rules such as `S -> a S? b`, or a query with no rule.
    Rules,
    /// The records of a recursive state machine.
    Rsm,
    /// Solver CNF: a head and up to two symbols on each line.
    Cnf,
}

impl Grammar {
    /// The name of each `@checkpoint` that the start can reach.
    pub fn checkpoints(&self) -> impl Iterator<Item = &str> {
        self.compiled.rsm.checkpoints.iter().map(String::as_str)
    }

    /// Whether it has words that are Cypher's syntax only if they are no types, such as the `a` of `(a)-->()`.
    pub(crate) fn depends_on_types(&self) -> bool {
        self.origin.is_some()
    }

    /// As it is read on a source with these types.
    pub(crate) fn for_types(&self, types: &TypeNames) -> Result<Self> {
        let is_type = |word: &&String| types.matching(&NamePattern::Exact(word.to_string())).next().is_some();
        let found = Vec::from_iter(self.compiled.doubted_types.iter().filter(is_type).cloned());
        match self.origin.as_deref().filter(|_| !found.is_empty() || self.compiled.refusal.is_some()) {
            Some((compiler, text)) => compiler.compile_for(text, Some(&found)),
            None => Ok(self.clone()),
        }
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Compiler::new().compile(text)
    }
}

impl Compiler {
    /// One with no parameters and no memory limit, which takes the start that the text implies.
    pub fn new() -> Self {
        Self::default()
    }

    /// The notation, in place of the one that the text looks like.
    pub fn format(self, format: GrammarFormat) -> Self {
        let notation = match format {
            GrammarFormat::Rules => Notation::Rules,
            GrammarFormat::Rsm => Notation::Rsm,
            GrammarFormat::Cnf => Notation::Cnf,
        };
        Self { notation: Some(notation), ..self }
    }

    /// The start nonterminal.
    pub fn start(self, nonterminal: impl Into<String>) -> Self {
        Self { start: Some(nonterminal.into()), ..self }
    }

    /// The value of `$name`.
    pub fn param(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.params.insert(name.into(), value.into().0);
        self
    }

    /// The limit for compiling, and later for the grammar's explanations and warnings.
    pub fn memory(self, memory: &Memory) -> Self {
        Self { memory: memory.clone(), ..self }
    }

    /// The grammar of `text`.
    ///
    /// What would be valid if `WHERE` or `SHORTEST` were a type is refused only on a source that has no such type.
    pub fn compile(&self, text: &str) -> Result<Grammar> {
        self.compile_for(text, None)
    }

    fn compile_for(&self, text: &str, types: Option<&[String]>) -> Result<Grammar> {
        let (start, params, budget) = (self.start.as_deref(), Some(&self.params), Some(&self.memory.0));
        let compiled = compile_as(text, self.notation, &CompileOptions { start, params, types, budget, stop: None })
            .map_err(Error::engine)?;
        let query = Arc::new(solve::Query::new(compiled.rsm.clone()));
        let origin = (!compiled.doubted_types.is_empty()).then(|| Arc::new((self.clone(), text.to_owned())));
        Ok(Grammar { query, compiled: Arc::new(compiled), memory: self.memory.clone(), origin })
    }
}
