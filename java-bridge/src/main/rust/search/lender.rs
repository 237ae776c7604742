//! A snapshot as the engine's driver reads it. Only Java can read rows, so requests are put off until its next call.

use std::sync::Arc;

use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::source::relation::Relation;
use cfpq_core::source::{Needs, Supplier, View};
use smallvec::SmallVec;

use super::Context;
use super::wanted::Wanted;
use crate::error::{Fault, Result};
use crate::snapshot::Slot;

/// Once all relations are whole, they and the vertex count: turns then take no lock.
pub struct Settled {
    relations: Vec<Arc<Relation>>,
    vertex_count: usize,
}

pub struct Lender<'a> {
    pub context: &'a Context,
    pub slots: &'a [Slot],
    pub settled: &'a mut Option<Settled>,
    pub needs: &'a mut Wanted,
}

impl Supplier for Lender<'_> {
    type Error = Fault;

    fn lend<T>(&mut self, turn: impl FnOnce(View<'_>) -> cfpq_core::Result<T>) -> Result<T> {
        self.context.grammar.panics.at_turn();
        let Settled { relations, vertex_count } = match self.settled {
            Some(settled) => settled,
            None => {
                let state = self.context.snapshot.read()?;
                let (relations, vertex_count) =
                    (self.slots.iter().map(|slot| state.relations.get(slot)), state.vertices.len());
                if !state.relations.are_whole(self.slots) {
                    return Ok(turn(View { vertex_count, relations: &borrowed(relations) })?);
                }
                self.settled.insert(Settled { relations: relations.cloned().collect(), vertex_count })
            }
        };
        Ok(turn(View { vertex_count: *vertex_count, relations: &borrowed(relations.iter()) })?)
    }

    fn supply(&mut self, _: &[Terminal], needs: &Needs) -> Result<bool> {
        needs.rows().iter().try_for_each(|&(terminal, vertex)| self.needs.add(terminal, vertex)).map(|()| false)
    }
}

fn borrowed<'a>(relations: impl Iterator<Item = &'a Arc<Relation>>) -> SmallVec<[&'a Relation; 8]> {
    relations.map(|relation| &**relation).collect()
}
