//! The matrices of the terminals, by columns, for products whose left side is dense.

use crate::Result;
use crate::budget::Account;
use crate::ids::{TerminalId, VertexId};
use crate::reach::Context;
use crate::relation::{Relation, Row, Shape};

/// So many calls repay a transpose.
const MANY_LINES: usize = 64;

#[derive(Default)]
pub struct Terminals(Vec<Option<Relation>>);

impl Terminals {
    /// Transposes one more whole relation, if there is one and `lines` calls will use it. Returns the work done.
    pub fn prepare(&mut self, context: Context<'_>, lines: usize, account: &mut Account) -> Result<usize> {
        let next = context.view.relations.get(self.0.len()).filter(|_| context.is_whole && lines >= MANY_LINES);
        let Some(relation) = next else { return Ok(0) };
        // With few edges a vertex, following them is as quick as looking for them.
        let is_worth_it = relation.edge_count() >= context.view.vertex_count && relation.shape().arity == 0;
        let transpose = is_worth_it.then(|| transpose(relation, account)).transpose()?;
        account.push(&mut self.0, transpose)?;
        Ok(relation.edge_count())
    }

    pub fn transpose(&self, terminal: TerminalId) -> Option<&Relation> {
        self.0.get(terminal.index())?.as_ref()
    }
}

fn transpose(relation: &Relation, account: &mut Account) -> Result<Relation> {
    let (mut tails, mut heads): (Vec<VertexId>, Vec<VertexId>) = Default::default();
    account.reserve(&mut tails, relation.edge_count())?;
    account.reserve(&mut heads, relation.edge_count())?;
    relation.for_each_row(|tail, row| {
        heads.extend_from_slice(row.targets);
        tails.resize(heads.len(), tail);
    });
    let transpose = Relation::whole(Shape::default(), &heads, Row { targets: &tails, ..Row::default() }, account.budget());
    account.free(tails);
    account.free(heads);
    transpose
}
