//! A hub's edges, walked over several turns.

use std::sync::Arc;

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{ValueId, VertexId};
use crate::rsm::value::CarriedValues;
use crate::solve::Work;
use crate::source::relation::{Row, Trace};

/// The most rounds of a loop between two looks at the fuel.
pub const PIECE: usize = 1024;

/// A copy, because between turns a front end may replace a relation by one that has them in another order.
#[derive(Debug)]
pub struct LongRow {
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
    carried: Option<Arc<CarriedValues>>,
    walked: usize,
    _account: Account,
}

impl LongRow {
    pub fn copy(row: Row<'_>, budget: &Budget, work: &mut Work<'_>) -> Result<Box<Self>> {
        let account = budget.booked(size_of_val(row.targets) + size_of_val(row.values) + size_of_val(row.traces))?;
        work.burn(row.targets.len());
        let (targets, values, traces) = (row.targets.to_vec(), row.values.to_vec(), row.traces.to_vec());
        Ok(Box::new(Self { targets, values, traces, carried: row.carried.cloned(), walked: 0, _account: account }))
    }

    pub fn next_piece(&mut self) -> Row<'_> {
        let (from, to) = (self.walked, (self.walked + PIECE).min(self.targets.len()));
        let arity = self.values.len() / self.targets.len();
        self.walked = to;
        let Self { targets, values, traces, carried, .. } = self;
        Row { targets, values, traces, carried: carried.as_ref() }.part(from..to, arity)
    }

    pub fn is_finished(&self) -> bool {
        self.walked == self.targets.len()
    }
}
