//! Rows that change. A forgotten row is unknown until it is inserted again, also in a relation that was whole.
//!
//! The new row goes to the end of the columns. The old one stays as garbage, until there is enough to pay for a copy.

use super::known_rows::UNKNOWN;
use super::{Columns, Index, Relation, Row};
use crate::Result;
use crate::budget::Account;
use crate::ids::VertexId;
use crate::sets::kernels::{WORD_BITS, set_bit, words_for};

/// Less garbage than this is never collected.
const LITTLE: usize = 256;

/// The rows that a relation lacks to be whole again.
#[derive(Clone, Debug, Default)]
pub(super) struct Gaps {
    pub count: usize,
    /// With repeats, and with some that have been filled.
    pub listed: Vec<VertexId>,
}

impl Relation {
    /// Makes the row of `source` unknown. After an error the relation is as it was.
    ///
    /// A run that has read the relation must not go on with it.
    pub fn forget_row(&mut self, source: VertexId) -> Result<()> {
        let Some(len) = self.targets(source).map(<[_]>::len) else { return Ok(()) };
        self.prepare_to_forget()?;
        match &mut self.index {
            Index::Partial(rows) => rows.forget(source),
            Index::Hashed(rows) => {
                self.account.reserve_entry(rows)?;
                rows.insert(source, UNKNOWN);
            }
            Index::Ranges(rows) => {
                lengthen(&mut self.sources, words_for(source.index() + 1), 0, &mut self.account)?;
                lengthen(rows, source.index() + 1, (0, 0), &mut self.account)?;
                rows[source.index()] = UNKNOWN;
                set_bit(&mut self.sources, source.index());
            }
            Index::Offsets(_) | Index::Direct { .. } => unreachable!("it has been given ranges"),
        }
        self.garbage += len;
        if self.was_whole() {
            self.gaps.count += 1;
            self.gaps.listed.push(source);
        }
        Ok(())
    }

    /// [`Self::forget_row`], and then [`Self::insert_row`]. After an error the row may be unknown.
    pub fn replace_row(&mut self, source: VertexId, row: Row<'_>) -> Result<()> {
        self.forget_row(source)?;
        self.insert_row(source, row)
    }

    /// Whether it is whole, or will be once its [`Self::gaps`] are filled.
    pub fn was_whole(&self) -> bool {
        !matches!(self.index, Index::Partial(_))
    }

    /// The unknown rows of a relation that was whole, in order.
    pub fn gaps(&self) -> Vec<VertexId> {
        let mut gaps = Vec::from_iter(self.gaps.listed.iter().copied().filter(|&at| self.targets(at).is_none()));
        gaps.sort_unstable();
        gaps.dedup();
        gaps
    }

    /// Enters the place of a row that is unknown.
    pub(super) fn fill(&mut self, source: VertexId, range: (u32, u32)) -> Result<()> {
        match &mut self.index {
            Index::Partial(rows) => return rows.insert(source, range, &mut self.account),
            Index::Hashed(rows) => *rows.get_mut(&source).expect("a gap has an entry") = range,
            Index::Ranges(rows) => {
                rows[source.index()] = range;
                if range.0 == range.1 {
                    self.sources[source.index() / WORD_BITS] &= !(1 << (source.index() % WORD_BITS));
                }
            }
            Index::Offsets(_) | Index::Direct { .. } => unreachable!("it has no gaps"),
        }
        self.gaps.count -= 1;
        if self.gaps.count == 0 {
            self.gaps.listed.clear();
        }
        Ok(())
    }

    /// None of this changes what the relation holds.
    fn prepare_to_forget(&mut self) -> Result<()> {
        let span = match &self.index {
            Index::Offsets(offsets) => Some(offsets.len() - 1),
            Index::Direct { .. } => Some(self.columns.targets.len()),
            Index::Ranges(_) | Index::Hashed(_) | Index::Partial(_) => None,
        };
        if let Some(span) = span {
            let (mut rows, edges) = (self.account.filled((0, 0), span)?, self.edge_count());
            self.index.for_each_range(&self.sources, |at, row| rows[at.index()] = (row.start as u32, row.end as u32));
            if let Index::Offsets(offsets) = std::mem::replace(&mut self.index, Index::Ranges(rows)) {
                self.account.free(offsets);
            }
            self.garbage = self.columns.targets.len() - edges;
        }
        if self.garbage > LITTLE.max(self.edge_count()).max(self.index.bytes() / 32) {
            self.collect_garbage()?;
        }
        if self.gaps.listed.len() > 2 * self.gaps.count + LITTLE {
            let gaps = self.gaps();
            self.gaps.listed.clear();
            self.gaps.listed.extend(gaps);
        }
        let listed = usize::from(self.was_whole());
        self.account.reserve(&mut self.gaps.listed, listed)
    }

    fn collect_garbage(&mut self) -> Result<()> {
        let mut kept = Columns { shape: self.shape(), ..Columns::default() };
        if let Err(error) = kept.reserve(self.edge_count(), true, &mut self.account) {
            kept.free(&mut self.account);
            return Err(error);
        }
        let mut keep = |range: &mut (u32, u32)| {
            if *range != UNKNOWN {
                let from = kept.targets.len() as u32;
                kept.append(self.columns.row(range.0 as usize..range.1 as usize));
                *range = (from, kept.targets.len() as u32);
            }
        };
        match &mut self.index {
            Index::Ranges(rows) => rows.iter_mut().for_each(&mut keep),
            Index::Hashed(rows) => rows.values_mut().for_each(&mut keep),
            Index::Partial(rows) => rows.ranges_mut().for_each(&mut keep),
            Index::Offsets(_) | Index::Direct { .. } => unreachable!("it has no garbage"),
        }
        std::mem::replace(&mut self.columns, kept).free(&mut self.account);
        self.garbage = 0;
        Ok(())
    }
}

/// [`Account::reserve`], or for a vector that is large and gains little, less than doubling.
#[inline]
pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize, sparingly: bool, account: &mut Account) -> Result<()> {
    if sparingly && items.capacity() - items.len() < more {
        let more = more.max(items.len() / 8);
        account.charge((items.len() + more - items.capacity()) * size_of::<T>())?;
        items.reserve_exact(more);
    }
    account.reserve(items, more)
}

fn lengthen<T: Clone>(items: &mut Vec<T>, len: usize, value: T, account: &mut Account) -> Result<()> {
    if len > items.len() {
        reserve(items, len - items.len(), true, account)?;
        items.resize(len, value);
    }
    Ok(())
}
