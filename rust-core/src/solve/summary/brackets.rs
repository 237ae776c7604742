//! The edges of a terminal by value, so that a closing bracket is joined from the smaller side.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::budget::Account;
use crate::ids::{TerminalId, ValueId, VertexId};
use crate::source::relation::Relation;

pub struct Brackets {
    /// Sorted by value.
    edges: Vec<(VertexId, VertexId)>,
    ranges: FxHashMap<ValueId, (u32, u32)>,
}

impl Brackets {
    /// The edges of `relation` that carry `value`, if it is whole. Its index is made at the first call.
    pub fn edges<'a>(
        indexes: &'a mut FxHashMap<TerminalId, Brackets>,
        terminal: TerminalId,
        relation: &Relation,
        value: ValueId,
        account: &mut Account,
    ) -> Result<Option<&'a [(VertexId, VertexId)]>> {
        if !relation.is_whole() {
            return Ok(None);
        }
        if !indexes.contains_key(&terminal) {
            account.reserve_entry(indexes)?;
            indexes.insert(terminal, Self::new(relation, account)?);
        }
        let index = &indexes[&terminal];
        let (from, to) = index.ranges.get(&value).copied().unwrap_or_default();
        Ok(Some(&index.edges[from as usize..to as usize]))
    }

    fn new(relation: &Relation, account: &mut Account) -> Result<Self> {
        let mut ranges = FxHashMap::<ValueId, (u32, u32)>::default();
        for &value in relation.values() {
            account.reserve_entry(&mut ranges)?;
            ranges.entry(value).or_default().1 += 1;
        }
        let mut next = 0;
        for range in ranges.values_mut() {
            (*range, next) = ((next, next), next + range.1);
        }
        let mut edges = account.filled(Default::default(), relation.edge_count())?;
        relation.for_each_row(|source, row| {
            for (&target, value) in row.targets.iter().zip(row.values) {
                let range = ranges.get_mut(value).expect("every value was counted");
                edges[range.1 as usize] = (source, target);
                range.1 += 1;
            }
        });
        Ok(Self { edges, ranges })
    }
}
