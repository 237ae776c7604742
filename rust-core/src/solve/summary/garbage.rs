//! When the store's unwanted sets are freed, and which are wanted. Nothing is solved meanwhile.

use super::Summaries;
use crate::Result;
use crate::sets::{Store, Sweep};

/// Fewer bytes than these are not worth collecting.
const LEAST_GARBAGE: usize = 1 << 20;
/// The same for summaries that follow changes, which live long and may be many.
const LEAST_LASTING_GARBAGE: usize = 1 << 15;

pub enum Collection {
    /// Until the store has so many bytes, and a fixpoint has gone past this round. Only fixpoints leave many sets behind,
    /// and changes of the graph, after which there is no round to wait for.
    Waiting {
        bytes: usize,
        round: Option<usize>,
    },
    /// With the number of the next piece.
    Table(usize),
    Sccs(usize),
    Sweeping(Sweep),
}

impl Default for Collection {
    fn default() -> Self {
        Self::Waiting { bytes: LEAST_GARBAGE, round: Some(0) }
    }
}

impl Summaries {
    /// The graph has changed, which leaves sets behind although no fixpoint runs.
    pub(super) fn expect_garbage(&mut self) {
        let was_lasting = std::mem::replace(&mut self.is_lasting, true);
        match &mut self.collection {
            Collection::Waiting { bytes, round } => {
                *round = None;
                if !was_lasting && *bytes == LEAST_GARBAGE {
                    *bytes = LEAST_LASTING_GARBAGE;
                }
            }
            Collection::Table(_) | Collection::Sccs(_) => {
                self.collection = Collection::Waiting { bytes: 0, round: None }
            }
            Collection::Sweeping(_) => {}
        }
    }

    pub(super) fn is_collecting(&self) -> bool {
        !matches!(self.collection, Collection::Waiting { .. })
    }

    /// Goes on with a collection, or begins one that is due, until it ends or the turn's work reaches `quota`.
    pub(super) fn collect(&mut self, quota: usize, keep_sets: impl Fn(&mut Store)) -> Result<()> {
        let Self { store, table, sccs, collection, .. } = self;
        while self.work < quota {
            match collection {
                Collection::Waiting { bytes, round } if Some(sccs.rounds) > *round && store.occupied() > *bytes => {
                    store.begin_collection();
                    keep_sets(store);
                    self.tasks.iter().for_each(|task| store.keep(task.suffix.from));
                    self.inputs.iter().for_each(|&input| store.keep(input));
                    *collection = Collection::Table(0);
                }
                Collection::Waiting { .. } => break,
                Collection::Table(piece) => {
                    let has_more = table.for_each_set(*piece, |set| store.keep(set));
                    *collection = if has_more { Collection::Table(*piece + 1) } else { Collection::Sccs(0) };
                }
                Collection::Sccs(piece) => {
                    let has_more = sccs.for_each_set(*piece, |set| store.keep(set));
                    *collection =
                        if has_more { Collection::Sccs(*piece + 1) } else { Collection::Sweeping(Sweep::default()) };
                }
                Collection::Sweeping(sweep) => {
                    if store.sweep(sweep)? {
                        let least = if self.is_lasting { LEAST_LASTING_GARBAGE } else { LEAST_GARBAGE };
                        let bytes = least + 3 * store.occupied() + table.account.bytes() + sccs.account.bytes();
                        *collection = Collection::Waiting { bytes, round: Some(sccs.rounds) };
                    }
                }
            }
            self.work += store.take_work();
        }
        Ok(())
    }
}
