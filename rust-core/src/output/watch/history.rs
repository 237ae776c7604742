//! A watch's answer, as a stored set of ends for each seed, and the sets that its last versions replaced.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::sets::kernels::{WORD_BITS, test_bit, words_for};
use crate::sets::{GrowingSet, SetId, Store};
use crate::solve::answers::MAX_ROWS;

/// Smaller sets are quicker to compare again than to look up.
const LARGE: usize = 64;

/// A watch after a refresh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    /// 1 after the first refresh, and one more after each that changed the answer.
    pub version: u64,
    /// The pairs that there are, and those that the last refresh added and removed.
    pub count: u64,
    pub added: u64,
    pub removed: u64,
}

/// The difference between two versions, which is listed in parts.
pub struct Changes {
    /// The oldest version whose sets it names.
    oldest: u64,
    /// The seeds that are still to be listed, last first, with their ends in the two versions.
    seeds: Vec<(VertexId, [SetId; 2])>,
    rows: Vec<(VertexId, VertexId, bool)>,
    account: Account,
}

type Delta = Vec<(VertexId, SetId)>;

#[derive(Default)]
pub struct History {
    standing: Standing,
    /// By seed.
    ends: Vec<SetId>,
    /// What each of the last versions has replaced, oldest first.
    replaced: VecDeque<Delta>,
    most_versions: usize,
    /// Of the refresh in progress: the new ends, and the pairs that they add and remove.
    coming: Delta,
    counts: [u64; 2],
    /// Also of that refresh: how many vertices a new set has that an old one lacks, and what a set has of the goals.
    gains: FxHashMap<[SetId; 2], usize>,
    within_goals: FxHashMap<SetId, SetId>,
    absent: Vec<u64>,
    is_backward: bool,
    account: Account,
}

impl Changes {
    /// First, second, and whether the pair was added. There are none once all have been listed.
    pub fn rows(&self) -> &[(VertexId, VertexId, bool)] {
        &self.rows
    }
}

impl History {
    pub fn new(most_versions: usize, is_backward: bool, budget: &Budget) -> Self {
        Self { most_versions, is_backward, account: budget.account(), ..Self::default() }
    }

    pub fn standing(&self) -> Standing {
        self.standing
    }

    /// Above every seed that has had ends.
    pub fn seed_count(&self) -> usize {
        self.ends.len()
    }

    /// Returns whether that is news.
    pub fn set_present(&mut self, vertex: VertexId, is_present: bool) -> Result<bool> {
        let is_news = test_bit(&self.absent, vertex.index()) == is_present;
        if is_news {
            self.account.lengthen(&mut self.absent, words_for(vertex.index() + 1), 0)?;
            self.absent[vertex.index() / WORD_BITS] ^= 1 << (vertex.index() % WORD_BITS);
        }
        Ok(is_news)
    }

    /// Notes the ends of `seed` for the coming version. Each seed comes at most once.
    #[inline]
    pub fn record(&mut self, seed: VertexId, ends: SetId, store: &mut Store, goals: Option<&GrowingSet>) -> Result<()> {
        let new = match goals {
            _ if test_bit(&self.absent, seed.index()) => SetId::EMPTY,
            None => ends,
            Some(goals) => {
                self.account.reserve_entry(&mut self.within_goals)?;
                let known = self.within_goals.get(&ends).copied();
                let within = known.map_or_else(|| store.filter(ends, |end| goals.contains(end)), Ok)?;
                *self.within_goals.entry(ends).or_insert(within)
            }
        };
        let old = self.ends_of(seed);
        if old == new {
            return Ok(());
        }
        let added = if store.len(old).min(store.len(new)) < LARGE {
            store.count_lacking(new, old)
        } else {
            self.account.reserve_entry(&mut self.gains)?;
            *self.gains.entry([old, new]).or_insert_with(|| store.count_lacking(new, old))
        };
        let removed = store.len(old) + added - store.len(new);
        self.counts = [self.counts[0] + added as u64, self.counts[1] + removed as u64];
        if added + removed > 0 { self.account.push(&mut self.coming, (seed, new)) } else { Ok(()) }
    }

    /// Makes a version of what has been recorded, or on an error changes nothing.
    pub fn commit(&mut self) -> Result<()> {
        let last = self.coming.iter().map(|each| each.0.index() + 1).max();
        self.account.lengthen(&mut self.ends, last.unwrap_or(0), SetId::EMPTY)?;
        let (Standing { version, count, .. }, [added, removed]) = (self.standing, self.counts);
        let mut delta = std::mem::take(&mut self.coming);
        delta.iter_mut().for_each(|(seed, ends)| std::mem::swap(ends, &mut self.ends[seed.index()]));
        let is_new = version == 0 || !delta.is_empty();
        self.standing =
            Standing { version: version + u64::from(is_new), count: count + added - removed, added, removed };
        if version > 0 && is_new {
            self.replaced.push_back(delta);
        } else {
            self.account.free(delta);
        }
        if self.replaced.len() > self.most_versions {
            self.account.free(self.replaced.pop_front().unwrap_or_default());
        }
        self.abandon();
        Ok(())
    }

    /// Forgets what has been recorded since the last version.
    pub fn abandon(&mut self) {
        self.account.free(std::mem::take(&mut self.coming));
        self.counts = [0; 2];
        self.gains.clear();
        self.within_goals.clear();
    }

    pub fn keep_sets(&self, store: &mut Store) {
        let replaced = self.replaced.iter().flatten().chain(&self.coming).map(|each| &each.1);
        let remembered = self.gains.keys().flatten().chain(self.within_goals.iter().flat_map(|each| [each.0, each.1]));
        self.ends.iter().chain(replaced).chain(remembered).for_each(|&set| store.keep(set));
    }

    pub fn changes(&self, since: u64) -> Result<Option<Changes>> {
        let (version, mut account, mut seeds) = (self.standing.version, self.account.budget().account(), Vec::new());
        if since == 0 {
            let mut known = (0..).map(VertexId).zip(&self.ends).filter(|each| *each.1 != SetId::EMPTY);
            known.try_for_each(|(seed, &ends)| account.push(&mut seeds, (seed, [SetId::EMPTY, ends])))?;
        } else if (self.oldest()..=version).contains(&since) {
            for &(seed, old) in self.replaced.iter().skip((since - self.oldest()) as usize).flatten() {
                account.push(&mut seeds, (seed, [old, self.ends_of(seed)]))?;
            }
            // The first to replace a seed's ends has those that it had then.
            seeds.sort_by_key(|each| each.0);
            seeds.dedup_by_key(|each| each.0);
        } else {
            return Ok(None);
        }
        seeds.reverse();
        Ok(Some(Changes { oldest: if since == 0 { version } else { since }, seeds, rows: Vec::new(), account }))
    }

    pub fn list(&self, changes: &mut Changes, store: &mut Store) -> Result<bool> {
        let Changes { oldest, seeds, rows, account } = changes;
        rows.clear();
        if *oldest < self.oldest() && !seeds.is_empty() {
            return Ok(false);
        }
        while rows.len() < MAX_ROWS
            && let Some(&(seed, [old, new])) = seeds.last()
        {
            account.reserve(rows, store.len(old) + store.len(new))?;
            for (set, other, is_added) in [(old, new, false), (new, old, true)] {
                let row = |end| if self.is_backward { (end, seed, is_added) } else { (seed, end, is_added) };
                store.for_each_lacking(set, other, |end| rows.push(row(end)));
            }
            seeds.pop();
        }
        Ok(true)
    }

    fn oldest(&self) -> u64 {
        self.standing.version - self.replaced.len() as u64
    }

    fn ends_of(&self, seed: VertexId) -> SetId {
        self.ends.get(seed.index()).copied().unwrap_or(SetId::EMPTY)
    }
}
