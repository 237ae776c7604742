//! Turns the ends that a solver finds into the caller's pairs.

use rustc_hash::FxHashMap;

use super::{Context, Goal};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::sets::kernels::{WORD_BITS, set_bit, words_for};
use crate::sets::{Flat, GrowingSet, SetId, Store};

/// The most pairs that go out at once.
pub const MAX_ROWS: usize = 4096;

#[derive(Debug, Default)]
pub struct Answers {
    goal: Goal,
    /// The seeds before this one have all their pairs.
    pub answered: usize,
    /// The goals again, once there are stored sets to count within them.
    goal_bits: Vec<u64>,
    /// The ends that an abandoned search has handed over for seeds that it did not finish.
    given: FxHashMap<VertexId, GrowingSet>,
    pairs: Vec<(VertexId, VertexId)>,
    /// The pairs before this one are out.
    handed: usize,
    translated: usize,
    count: u64,
    account: Account,
}

impl Answers {
    pub fn new(goal: Goal, budget: &Budget) -> Self {
        Self { goal, account: budget.account(), ..Self::default() }
    }

    /// Those that go out next.
    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        &self.pairs[self.handed..self.pairs.len().min(self.handed + MAX_ROWS)]
    }

    pub fn forget_pairs(&mut self) {
        self.handed += self.pairs().len();
        if !self.is_full() {
            self.translated = self.translated.saturating_sub(self.handed);
            self.pairs.drain(..std::mem::take(&mut self.handed));
        }
    }

    /// Gives the pairs that are new since the last call the front end's vertices.
    pub fn translate(&mut self, context: Context<'_>) {
        if context.remembers() {
            self.pairs[self.translated..].iter_mut().for_each(|it| *it = (context.origin(it.0), context.origin(it.1)));
            self.translated = self.pairs.len();
        }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// The pairs so far, unless they are only counted.
    pub fn listed(&self) -> u64 {
        if self.goal == Goal::Pairs { self.count } else { 0 }
    }

    /// Whether every seed has reached every goal, so that searching on could find nothing.
    pub fn is_complete(&self, context: Context<'_>) -> bool {
        context.goals.is_some_and(|goals| goals.len() as u64 * context.seeds.len as u64 == self.count)
    }

    /// Whether the solver should stop until pairs are taken.
    pub fn is_full(&self) -> bool {
        self.pairs.len() - self.handed >= MAX_ROWS
    }

    /// Takes `len` new ends of `seed`, in disjoint `parts`: all of them, or on an error none. Returns the work done.
    pub fn offer(&mut self, seed: VertexId, parts: &[Flat<'_>], len: usize, context: Context<'_>) -> Result<usize> {
        let given = if self.given.is_empty() { None } else { self.given.get(&seed) };
        if self.goal == Goal::Count && given.is_none() {
            let Some(goals) = context.goals else {
                self.count += len as u64;
                return Ok(0);
            };
            if let [Flat::List(ends)] = parts {
                self.count += ends.iter().filter(|&&end| goals.contains(end)).count() as u64;
                return Ok(len);
            }
            let goals = self.goal_bits(goals)?;
            self.count += parts.iter().map(|part| part.count_within(goals) as u64).sum::<u64>();
            return Ok(len / 16);
        }
        let before = self.pairs.len();
        self.account.reserve(&mut self.pairs, len)?;
        let pair = |end| if context.plan.backward { (end, seed) } else { (seed, end) };
        let is_wanted = |end| context.is_goal(end) && given.is_none_or(|given| !given.contains(end));
        for part in parts {
            match (part, given, context.goals) {
                (Flat::List(ends), None, None) => self.pairs.extend(ends.iter().map(|&end| pair(end))),
                (Flat::Bitmap(words), None, None) => {
                    for (first, mut rest) in (0..).step_by(WORD_BITS).zip(words.iter().copied()).filter(|it| it.1 != 0)
                    {
                        // With the length known, no pair asks whether there is room.
                        self.pairs.extend((0..rest.count_ones()).map(|_| {
                            let end = VertexId(first + rest.trailing_zeros());
                            rest &= rest - 1;
                            pair(end)
                        }));
                    }
                }
                _ => part.for_each(|end| self.pairs.extend(is_wanted(end).then(|| pair(end)))),
            }
        }
        self.count += (self.pairs.len() - before) as u64;
        if self.goal == Goal::Count {
            self.pairs.clear();
        }
        Ok(len)
    }

    /// Takes one new end of `seed`.
    #[inline(always)]
    pub fn offer_one(&mut self, seed: VertexId, end: VertexId, context: Context<'_>) -> Result<usize> {
        if context.goals.is_some() || !self.given.is_empty() && self.given.contains_key(&seed) {
            return self.offer(seed, &[Flat::List(&[end])], 1, context);
        }
        if self.goal == Goal::Pairs {
            self.account.push(&mut self.pairs, if context.plan.backward { (end, seed) } else { (seed, end) })?;
        }
        self.count += 1;
        Ok(1)
    }

    #[inline(always)]
    pub fn offer_set(&mut self, seed: VertexId, ends: SetId, store: &Store, context: Context<'_>) -> Result<usize> {
        match ends.single() {
            Some(end) => self.offer_one(seed, end, context),
            None if ends == SetId::EMPTY => Ok(0),
            // Its members may be far from the cache.
            None if self.goal == Goal::Count && context.goals.is_none() && self.given.is_empty() => {
                self.count += store.len(ends) as u64;
                Ok(0)
            }
            None => self.offer(seed, &store.parts(ends), store.len(ends), context),
        }
    }

    /// Notes that `ends` were offered for `seed`, which will be solved again from the beginning.
    pub fn remember(&mut self, seed: VertexId, ends: Flat<'_>, universe: usize) -> Result<()> {
        self.account.reserve_entry(&mut self.given)?;
        let given = self.given.entry(seed).or_default();
        given.absorb(ends, universe, &mut self.account)?;
        given.take(given.pending().len(), &mut self.account);
        Ok(())
    }

    fn goal_bits(&mut self, goals: &GrowingSet) -> Result<&[u64]> {
        if self.goal_bits.is_empty() {
            goals.flat().try_for_each(|goal| {
                self.account.lengthen(&mut self.goal_bits, words_for(goal.index() + 1), 0)?;
                set_bit(&mut self.goal_bits, goal.index());
                Ok::<_, crate::Error>(())
            })?;
        }
        Ok(&self.goal_bits)
    }
}
