//! The stated limits, and the meter that holds a compilation to them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::budget::{Account, Budget};
use crate::{Error, Result};

/// Every stated limit of the engine. The manual lists them.
#[derive(Debug)]
pub struct Limits;

impl Limits {
    pub const GRAMMAR_BYTES: Limit =
        Limit { what: "bytes of grammar text", max: 64 << 20, remedy: "shorten the grammar" };
    pub const GRAMMAR_PARTS: Limit =
        Limit { what: "names and operators in the grammar", max: 4_000_000, remedy: "shorten the grammar" };
    pub const NESTING: Limit =
        Limit { what: "nested brackets", max: 10_000, remedy: "give an inner part a rule of its own" };
    pub const PATTERN_NAMES: Limit =
        Limit { what: "labels, types or properties in one pattern", max: 100_000, remedy: "split the pattern" };
    pub const LIST_DEPTH: Limit = Limit { what: "nested lists", max: 32, remedy: "a property holds no nested list" };
    pub const ARITHMETIC: Limit =
        Limit { what: "arithmetic operators in one condition", max: 1000, remedy: "pass results as parameters" };
    pub const REPETITIONS: Limit =
        Limit { what: "repetitions", max: 100_000, remedy: "use `*` or `+`, or repeat a rule that itself repeats" };
    /// The planner keeps a set of variables in one word.
    pub const VARIABLES: Limit =
        Limit { what: "variables in the rules of one nonterminal", max: 64, remedy: "split its rules" };
    pub const BOX_PARTS: Limit = Limit {
        what: "parts in one nonterminal once its repetitions are written out",
        max: 2_000_000,
        remedy: "give the repeated part a rule of its own",
    };
    pub const BOX_STATES: Limit = Limit {
        what: "automaton states for one nonterminal",
        max: 250_000,
        remedy: "give a part of its rules a rule of its own",
    };
    pub const EXPLAINED_BYTES: Limit =
        Limit { what: "bytes of RSM text to explain", max: 128 << 20, remedy: "explain a part, by choosing its start" };
    /// On top of an allowance for each part of the grammar, so that size alone never reaches it.
    pub const COMPILE_STEPS: Limit = Limit {
        what: "steps in building the grammar's automata",
        max: 25_000_000,
        remedy: "give the parts that repeat or overlap rules of their own",
    };
}

/// The most there may be of something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub what: &'static str,
    pub max: usize,
    pub remedy: &'static str,
}

impl Limit {
    #[inline]
    pub fn check(&self, count: usize) -> Result<()> {
        if count <= self.max { Ok(()) } else { Err(self.error()) }
    }

    #[cold]
    pub fn error(&self) -> Error {
        Error::Limit { what: self.what, limit: self.max as u64, remedy: self.remedy }
    }
}

/// Bounds work that cannot be done in turns: it counts steps and bytes, and watches a stop flag.
#[derive(Debug)]
pub struct Meter<'a> {
    steps_left: usize,
    stop: Option<&'a AtomicBool>,
    pub account: Account,
}

impl Default for Meter<'_> {
    fn default() -> Self {
        Self::new(Limits::COMPILE_STEPS.max, None, &Budget::unlimited())
    }
}

impl<'a> Meter<'a> {
    /// A step takes about ten nanoseconds.
    pub fn new(steps: usize, stop: Option<&'a AtomicBool>, budget: &Budget) -> Self {
        Self { steps_left: steps, stop, account: budget.account() }
    }

    pub fn allow(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_add(steps);
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| Limits::COMPILE_STEPS.error())?;
        self.check_stop()
    }

    #[inline]
    pub fn check_stop(&self) -> Result<()> {
        if self.stop.is_some_and(|stop| stop.load(Relaxed)) { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Runs `work`, and refunds what it charged: it must have freed that memory by its end.
    pub fn scratch<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = self.account.bytes();
        let result = work(self);
        self.account.refund(self.account.bytes().saturating_sub(before));
        result
    }
}
