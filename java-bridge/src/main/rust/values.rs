//! The values of type indexes. Properties and parameters follow with the engine's evaluator.

use cfpq_core::budget::Budget;
use cfpq_core::ids::ValueId;
use cfpq_core::terminal::Terminal;
use rustc_hash::FxHashMap;

use crate::error::{Fault, Result};
use crate::words::Reader;

pub struct Interner(FxHashMap<String, ValueId>);

impl Interner {
    pub fn new(_: &Budget) -> Self {
        Self(FxHashMap::default())
    }
}

#[derive(Default)]
pub struct Judge(Vec<ValueId>);

impl Judge {
    pub fn admit(
        &mut self,
        terminal: &Terminal,
        words: &mut Reader<'_>,
        values: &mut Interner,
    ) -> Result<Option<&[ValueId]>> {
        self.0.clear();
        if !keys(terminal).is_empty() {
            return Err(Fault::Internal("properties are not read yet"));
        } else if terminal.arity() > 0 {
            let next = ValueId::new(values.0.len());
            self.0.push(*values.0.entry(words.string()?).or_insert(next));
        }
        Ok(Some(&self.0))
    }
}

pub fn keys(terminal: &Terminal) -> &[String] {
    match terminal {
        Terminal::Edge(test) => &test.filter.captures,
        Terminal::Node(test) => &test.filter.captures,
        Terminal::Custom { .. } => &[],
    }
}
