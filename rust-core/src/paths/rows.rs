//! Reading the edges that a move can take.

use super::machine::Move;
use super::question::Fuel;
use crate::Result;
use crate::bindings::Envs;
use crate::budget::{Account, Budget};
use crate::ids::{EnvId, ValueId, VertexId};
use crate::relation::{Relation, Row, Trace};

/// The most rounds of a loop between two looks at the fuel.
pub const PIECE: usize = 1024;

/// The known edges of `vertex`, without those whose first value is not the one that `env` holds.
#[inline(always)]
pub fn matching_row<'a>(relation: &'a Relation, vertex: VertexId, step: &Move, envs: &Envs, env: EnvId) -> Row<'a> {
    let row = relation.row(vertex).unwrap_or_default();
    match step.vars.first().and_then(|&var| envs.get(env, var)) {
        Some(value) => row.with_first_value(value, step.vars.len()),
        None => row,
    }
}

/// A hub's edges, to be walked over several turns. It is a copy, because between turns a front end may replace a
/// relation by one that has them in another order.
#[derive(Debug)]
pub struct LongRow {
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
    walked: usize,
    _account: Account,
}

impl LongRow {
    pub fn copy(row: Row<'_>, budget: &Budget, fuel: &mut Fuel) -> Result<Box<Self>> {
        let mut account = budget.account();
        account.charge(size_of_val(row.targets) + size_of_val(row.values) + size_of_val(row.traces))?;
        fuel.burn(row.targets.len() / 8);
        let (targets, values, traces) = (row.targets.to_vec(), row.values.to_vec(), row.traces.to_vec());
        Ok(Box::new(Self { targets, values, traces, walked: 0, _account: account }))
    }

    pub fn next_piece(&mut self) -> Row<'_> {
        let (from, to) = (self.walked, (self.walked + PIECE).min(self.targets.len()));
        let arity = self.values.len() / self.targets.len();
        self.walked = to;
        Row {
            targets: &self.targets[from..to],
            values: &self.values[from * arity..to * arity],
            traces: self.traces.get(from..to).unwrap_or_default(),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.walked == self.targets.len()
    }
}
