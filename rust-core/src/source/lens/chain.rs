//! Keeps a search linear under a lone comparison such as `r.t > previous.t`.
//!
//! Each edge into a hub may be followed by most edges out of it, and rows for all of those would be quadratic. So the edges
//! out are sorted, and each gets a vertex of its own, a *link*. A hidden test *slides* from an edge in to the first link that
//! passes, and from each link to the next. The terminal itself then takes one edge from each link.
//!
//! Where the edges out are few, a chain costs more than it saves: an edge in slides to one link that has all that pass.

use rustc_hash::FxHashMap;

use super::product::Spot;
use super::{Lens, Reading};
use crate::Result;
use crate::ids::{TerminalId, ValueId, VertexId};
use crate::rsm::value::{Comparison, Value};
use crate::sets::Flat;
use crate::source::relation::{Row, Trace};

const FEW_EDGES: usize = 16;

#[derive(Debug, Default)]
pub struct Chains {
    by_vertex: FxHashMap<(TerminalId, VertexId), Chain>,
    /// What each link's edge compares.
    values: Vec<ValueId>,
}

/// The links of a chain have consecutive ids. Those whose values have no order with the rest come first, and stand alone.
#[derive(Clone, Copy, Debug)]
struct Chain {
    first: VertexId,
    values: usize,
    loose: usize,
    len: usize,
}

impl Lens {
    /// Drafts the row of `slide` at `spot`, whose vertex has the edges `row` of the terminal `along`. Returns the work done.
    pub(super) fn add_slide(
        &mut self,
        [slide, along]: [TerminalId; 2],
        reading: Reading,
        spot: Spot,
        row: Row<'_>,
        table: &[Value],
    ) -> Result<usize> {
        let (slot, comparison, before) = self.previous.order(along, spot.last);
        let passes = |value: &ValueId| {
            before.is_none_or(|before| table[value.index()].compare(comparison, &table[before.index()]) == Some(true))
        };
        if row.targets.len() <= FEW_EDGES {
            // With no branch on a value, the processor waits for all of them at once.
            let passes_at = |at| passes(&row.values[at * reading.arity + slot]);
            let passing = (0..row.targets.len()).fold(0, |bits, at| bits | u64::from(passes_at(at)) << at);
            if passing != 0 {
                let link = self.product.as_mut().expect("it remembers").add(Spot::plain(spot.vertex))?;
                self.fill_link([slide, along], reading, (link, None), (row, 0, passing), table)?;
                self.draft.push(link, &[], Trace::default(), &mut self.account)?;
            }
            return Ok(row.targets.len());
        }
        let known = self.chains.by_vertex.get(&(along, spot.vertex)).copied();
        let chain = known.map_or_else(|| self.add_chain([slide, along], reading, spot.vertex, row, table), Ok)?;
        let (loose, sorted) = self.chains.values[chain.values..][..chain.len].split_at(chain.loose);
        let first = Some(chain.loose + sorted.partition_point(|value| !passes(value))).filter(|&at| at < chain.len);
        for at in (0..loose.len()).filter(|&at| passes(&loose[at])).chain(first) {
            self.draft.push(VertexId::new(chain.first.index() + at), &[], Trace::default(), &mut self.account)?;
        }
        Ok(chain.loose + if known.is_none() { 4 * chain.len } else { 0 })
    }

    fn add_chain(
        &mut self,
        [slide, along]: [TerminalId; 2],
        reading: Reading,
        vertex: VertexId,
        row: Row<'_>,
        table: &[Value],
    ) -> Result<Chain> {
        let (slot, comparison, _) = self.previous.order(along, crate::ids::NIL);
        let id = |at: usize| row.values[at * reading.arity + slot];
        let _sorting = self.account.budget().booked(2 * size_of::<usize>() * row.targets.len())?;
        let kind = (0..row.targets.len()).find_map(|at| table[id(at).index()].ordered_kind());
        let (mut order, mut sorted): (Vec<_>, Vec<_>) =
            (0..row.targets.len()).partition(|&at| kind.is_none() || table[id(at).index()].ordered_kind() != kind);
        sorted.sort_unstable_by(|&one, &other| table[id(one).index()].sorting(&table[id(other).index()]));
        if matches!(comparison, Comparison::Less | Comparison::AtMost) {
            sorted.reverse();
        }
        let (values, loose, product) =
            (self.chains.values.len(), order.len(), self.product.as_mut().expect("it remembers"));
        let chain = Chain { first: VertexId::new(product.len()), values, loose, len: row.targets.len() };
        order.append(&mut sorted);
        order.iter().try_for_each(|_| product.add(Spot::plain(vertex)).map(drop))?;
        for (at, &edge) in order.iter().enumerate() {
            let link = VertexId::new(chain.first.index() + at);
            self.account.push(&mut self.chains.values, id(edge))?;
            let next = (loose + 1..chain.len).contains(&(at + 1)).then_some(VertexId(link.0 + 1));
            self.fill_link([slide, along], reading, (link, next), (row, edge, 1), table)?;
        }
        self.account.reserve_entry(&mut self.chains.by_vertex)?;
        self.chains.by_vertex.insert((along, vertex), chain);
        Ok(chain)
    }

    /// Makes both rows of `link`: the `edges` of `row`, as bits from `first` on, and the slide to the `next` link.
    /// The draft is empty before and after.
    fn fill_link(
        &mut self,
        [slide, along]: [TerminalId; 2],
        reading: Reading,
        (link, next): (VertexId, Option<VertexId>),
        (row, first, edges): (Row<'_>, usize, u64),
        table: &[Value],
    ) -> Result<()> {
        let from = (link, self.spot(link));
        Flat::Bitmap(&[edges]).try_for_each(|bit| {
            let edge = first + bit.index();
            self.add_edges(along, reading, from, (row, edge..edge + 1), table)
        })?;
        self.insert_draft(along, link, row)?;
        self.draft.clear();
        next.map_or(Ok(()), |next| self.draft.push(next, &[], Trace::default(), &mut self.account))?;
        self.insert_draft(slide, link, Row::default())?;
        self.draft.clear();
        Ok(())
    }
}
