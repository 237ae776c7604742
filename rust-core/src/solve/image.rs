//! The image of a set of vertices under a terminal, taken from the cheaper side.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Result;
use crate::budget::Budget;
use crate::ids::TerminalId;
use crate::sets::kernels::test_bit;
use crate::sets::{Flat, Scratch};
use crate::source::View;
use crate::source::relation::Relation;

/// A transpose is made once going without it has cost this many passes over the edges.
const PASSES: usize = 8;

/// By terminal: its transpose, and until that is made the work that it would have shortened.
#[derive(Default)]
pub struct Transposes(Vec<(Option<Relation>, AtomicUsize)>);

impl Transposes {
    /// Adds to `sum` the far ends of the edges that leave `from`, which has `len` vertices. Returns the work done.
    #[inline]
    pub fn add_image(&self, from: Flat<'_>, len: usize, over: TerminalId, view: View<'_>, sum: &mut Scratch) -> usize {
        let (relation, vertices) = (view.relation(over), view.vertex_count);
        let mut is_wanted = false;
        if let Flat::Bitmap(bits) = from {
            // From the far side, each vertex that the sum lacks can stop at its first edge from the set.
            let degree = relation.edge_count() / vertices;
            let looking = (vertices - sum.count()) * (2 + degree.min(vertices / len));
            is_wanted = looking < len * (1 + degree);
            if let Some(transpose) = self.get(over).filter(|_| is_wanted) {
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
            self.miss(over, work);
        }
        work
    }

    pub fn get(&self, terminal: TerminalId) -> Option<&Relation> {
        self.0[terminal.index()].0.as_ref()
    }

    /// Notes `work` that the transpose would have shortened.
    pub fn miss(&self, terminal: TerminalId, work: usize) {
        self.0[terminal.index()].1.fetch_add(work, Relaxed);
    }

    /// At the start of a turn: makes the transposes that would have paid, of the relations that `have_all_rows`.
    pub fn provide(&mut self, view: View<'_>, have_all_rows: fn(&Relation) -> bool, budget: &Budget) -> Result<()> {
        self.0.resize_with(view.relations.len(), Default::default);
        for ((transpose, missed), relation) in self.0.iter_mut().zip(view.relations) {
            if transpose.is_none() && have_all_rows(relation) && *missed.get_mut() > PASSES * relation.edge_count() {
                *transpose = Some(relation.transposed(budget)?);
            }
        }
        Ok(())
    }
}
