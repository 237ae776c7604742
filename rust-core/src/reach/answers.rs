//! The two ends of a query: the starts still to be answered, and the pairs on their way out.

use rustc_hash::FxHashMap;

use super::{Goal, Reach};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::run::Vertices;
use crate::sets::kernels::{set_bit, words_for};
use crate::sets::{Flat, GrowingSet, SetId, Store};

/// The distinct starts, in the order in which they are answered.
#[derive(Debug)]
pub struct Starts {
    listed: Option<Vec<VertexId>>,
    len: usize,
    /// The starts before this one have all their pairs.
    pub answered: usize,
}

impl Starts {
    pub fn new(starts: Vertices) -> Self {
        match starts {
            Vertices::All => Self { listed: None, len: usize::MAX, answered: 0 },
            Vertices::Listed(listed) => Self { len: listed.len(), listed: Some(listed), answered: 0 },
        }
    }

    /// `All` means the vertices of the first turn.
    pub fn fit(&mut self, vertex_count: usize) {
        self.len = self.len.min(vertex_count);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, at: usize) -> VertexId {
        self.listed.as_ref().map_or(VertexId::new(at), |listed| listed[at])
    }

    /// The next `count` starts that are not answered.
    #[inline]
    pub fn ahead(&self, count: usize) -> impl Iterator<Item = VertexId> {
        (self.answered..self.len.min(self.answered + count)).map(|at| self.get(at))
    }
}

/// Turns the ends that a solver finds into the caller's pairs.
#[derive(Debug)]
pub struct Answers {
    goal: Goal,
    /// The search runs from the caller's targets, so each pair is turned round.
    backward: bool,
    targets: Option<GrowingSet>,
    /// `targets` again, once there are stored sets to count within it.
    target_bits: Vec<u64>,
    /// The ends that an abandoned search has handed over for starts that it did not finish.
    given: FxHashMap<VertexId, GrowingSet>,
    pairs: Vec<(VertexId, VertexId)>,
    /// Ends of one start that `pairs` has had no room for.
    backlog: (VertexId, Vec<VertexId>),
    count: u64,
    account: Account,
}

impl Answers {
    pub fn new(goal: Goal, backward: bool, targets: &Vertices, budget: &Budget) -> Result<Self> {
        let mut account = budget.account();
        let targets = match targets {
            Vertices::All => None,
            Vertices::Listed(listed) => {
                let mut targets = GrowingSet::default();
                let span = listed.iter().max().map_or(0, |last| last.index() + 1);
                targets.extend(listed, span, &mut account)?;
                Some(targets)
            }
        };
        let (target_bits, given, pairs, backlog) = Default::default();
        Ok(Self { goal, backward, targets, target_bits, given, pairs, backlog, count: 0, account })
    }

    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        &self.pairs
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether `starts` starts have reached every target, so that searching on could find nothing.
    pub fn is_complete(&self, starts: usize) -> bool {
        let most = self.targets.as_ref().map(|targets| targets.len() as u64 * starts as u64);
        most == Some(self.count)
    }

    /// False if an error broke off an offer.
    pub fn is_intact(&self) -> bool {
        self.is_full() || self.backlog.1.is_empty()
    }

    /// Whether the solver should stop until the pairs are taken.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.pairs.len() == Reach::MAX_ROWS
    }

    /// Forgets the pairs that the caller has read, and moves up the backlog.
    pub fn refill(&mut self) -> Result<()> {
        self.pairs.clear();
        self.move_backlog()
    }

    /// Takes new ends of `start`. Until [`Self::is_full`] turns false again, it takes no more.
    #[inline]
    pub fn offer(&mut self, start: VertexId, ends: &[VertexId]) -> Result<()> {
        self.backlog.0 = start;
        self.account.extend(&mut self.backlog.1, ends)?;
        self.admit()
    }

    /// [`Self::offer`] for `len` ends in disjoint `parts`. Returns the work that it did.
    #[inline]
    pub fn offer_parts(&mut self, start: VertexId, parts: &[Flat<'_>], len: usize) -> Result<usize> {
        if self.goal == Goal::Count && !self.given.contains_key(&start) {
            if self.targets.is_none() {
                self.count += len as u64;
                return Ok(0);
            }
            let targets = self.target_bits()?;
            self.count += parts.iter().map(|part| part.count_within(targets) as u64).sum::<u64>();
            return Ok(len / 16);
        }
        self.backlog.0 = start;
        self.account.reserve(&mut self.backlog.1, len)?;
        parts.iter().for_each(|part| part.for_each(|end| self.backlog.1.push(end)));
        self.admit().map(|()| len)
    }

    #[inline]
    pub fn offer_set(&mut self, start: VertexId, ends: SetId, store: &Store) -> Result<usize> {
        match ends.single() {
            Some(end) => self.offer_parts(start, &[Flat::List(&[end])], 1),
            None if ends == SetId::EMPTY => Ok(0),
            None => self.offer_parts(start, &store.parts(ends), store.len(ends)),
        }
    }

    /// Notes that `ends` were offered for `start`, which will be solved again from the beginning.
    pub fn remember(&mut self, start: VertexId, ends: &[VertexId], universe: usize) -> Result<()> {
        self.account.reserve_entry(&mut self.given)?;
        self.given.entry(start).or_default().extend(ends, universe, &mut self.account)
    }

    fn admit(&mut self) -> Result<()> {
        let (start, ends) = &mut self.backlog;
        if let Some(targets) = &self.targets {
            ends.retain(|&end| targets.contains(end));
        }
        if let Some(given) = self.given.get(start) {
            ends.retain(|&end| !given.contains(end));
        }
        self.count += ends.len() as u64;
        if self.goal == Goal::Count {
            ends.clear();
        }
        self.move_backlog()
    }

    fn move_backlog(&mut self) -> Result<()> {
        let (start, ends) = (self.backlog.0, &mut self.backlog.1);
        let moved = ends.len().min(Reach::MAX_ROWS - self.pairs.len());
        self.account.reserve(&mut self.pairs, moved)?;
        let moved = ends.drain(ends.len() - moved..);
        if self.backward {
            self.pairs.extend(moved.map(|end| (end, start)));
        } else {
            self.pairs.extend(moved.map(|end| (start, end)));
        }
        Ok(())
    }

    fn target_bits(&mut self) -> Result<&[u64]> {
        if let Some(targets) = self.targets.as_ref().filter(|_| self.target_bits.is_empty()) {
            let span = targets.members().iter().max().map_or(0, |last| last.index() + 1);
            self.target_bits = self.account.filled(0, words_for(span))?;
            targets.members().iter().for_each(|target| _ = set_bit(&mut self.target_bits, target.index()));
        }
        Ok(&self.target_bits)
    }
}
