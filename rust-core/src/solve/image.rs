//! The image of a set of vertices under a terminal, taken from the cheaper side.

use super::Context;
use crate::Result;
use crate::budget::Account;
use crate::ids::{TerminalId, VertexId};
use crate::sets::kernels::test_bit;
use crate::sets::{Flat, Scratch};
use crate::source::relation::{Relation, Row, Shape};

/// A transpose is made once images of dense sets have cost this many passes over the edges.
const PASSES: usize = 8;

/// The transposes of those terminals that dense sets cross often.
#[derive(Default)]
pub struct Transposes(Vec<Option<Relation>>);

/// The work that images of dense sets have taken without a transpose, by terminal.
#[derive(Default)]
pub struct Demand(Vec<usize>);

impl Transposes {
    /// Adds to `sum` the far ends of the edges that leave `from`, which has `len` vertices. Returns the work done.
    #[inline]
    pub fn add_image(
        &self,
        (from, len): (Flat<'_>, usize),
        terminal: TerminalId,
        context: Context<'_>,
        sum: &mut Scratch,
        demand: &mut Demand,
    ) -> usize {
        let (relation, vertices) = (context.view.relation(terminal), context.view.vertex_count);
        let mut is_wanted = false;
        if let Flat::Bitmap(bits) = from {
            // From the far side, each vertex that the sum lacks can stop at its first edge from the set.
            let degree = relation.edge_count() / vertices;
            let looking = (vertices - sum.count()) * (2 + degree.min(vertices / len));
            is_wanted = looking < len * (1 + degree);
            if let Some(Some(transpose)) = self.0.get(terminal.index()).filter(|_| is_wanted) {
                let tails = |head| transpose.targets(head).unwrap_or_default().iter();
                sum.add_where(vertices, |head| tails(head).any(|tail| test_bit(bits, tail.index())));
                return looking;
            }
        }
        let mut work = len;
        from.for_each(
            #[inline(always)]
            |vertex| {
                let targets = relation.targets(vertex).unwrap_or_default();
                sum.add(targets);
                work += targets.len();
            },
        );
        if is_wanted {
            demand.0.resize(context.view.relations.len(), 0);
            demand.0[terminal.index()] += work;
        }
        work
    }

    /// Makes the transposes that `demand` shows would have paid.
    pub fn provide(&mut self, demand: &Demand, context: Context<'_>, account: &mut Account) -> Result<()> {
        self.0.resize_with(self.0.len().max(demand.0.len()), || None);
        for ((transpose, &work), relation) in self.0.iter_mut().zip(&demand.0).zip(context.view.relations) {
            if transpose.is_none() && relation.is_whole() && work > PASSES * relation.edge_count() {
                *transpose = Some(transposed(relation, account)?);
            }
        }
        Ok(())
    }
}

fn transposed(relation: &Relation, account: &mut Account) -> Result<Relation> {
    let (mut tails, mut heads): (Vec<VertexId>, Vec<VertexId>) = Default::default();
    account.reserve(&mut tails, relation.edge_count())?;
    account.reserve(&mut heads, relation.edge_count())?;
    relation.for_each_row(|tail, row| {
        heads.extend_from_slice(row.targets);
        tails.resize(heads.len(), tail);
    });
    let edges = Row { targets: &tails, ..Row::default() };
    let transpose = Relation::whole(Shape::default(), &heads, edges, account.budget());
    account.free(tails);
    account.free(heads);
    transpose
}
