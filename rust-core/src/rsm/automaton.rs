//! From a nondeterministic automaton, over any letters, to the minimal deterministic one.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::minimize::{self, Edge, Groups};
use crate::limits::{Limit, Limits, Meter};
use crate::{Result, pool};

/// A nondeterministic automaton with empty moves. States are numbered from zero.
#[derive(Clone, Debug)]
pub struct Nfa<L> {
    finals: Vec<bool>,
    edges: Vec<Edge>,
    letters: FxHashMap<L, u32>,
}

/// A minimal automaton. It starts in state 0, and every other state lies on a path from there to a final one.
///
/// States are numbered breadth first, so automata of one language are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dfa<L> {
    pub states: Vec<DfaState<L>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DfaState<L> {
    pub is_final: bool,
    /// Sorted by letter.
    pub transitions: Vec<(L, u32)>,
}

const EPSILON: u32 = u32::MAX;
const NONE: u32 = u32::MAX;

impl<L> Default for Nfa<L> {
    fn default() -> Self {
        Self { finals: Vec::new(), edges: Vec::new(), letters: FxHashMap::default() }
    }
}

impl<L: Clone + Ord + Hash> Nfa<L> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn add_state(&mut self) -> u32 {
        self.finals.push(false);
        (self.finals.len() - 1) as u32
    }

    pub fn set_final(&mut self, state: u32) {
        self.finals[state as usize] = true;
    }

    pub fn add_edge(&mut self, from: u32, letter: L, to: u32) {
        let next = self.letters.len() as u32;
        self.edges.push(Edge { from, letter: *self.letters.entry(letter).or_insert(next), to });
    }

    pub fn add_epsilon(&mut self, from: u32, to: u32) {
        self.edges.push(Edge { from, letter: EPSILON, to });
    }

    /// Gives [`crate::Error::Limit`] if the subset construction passes `max_states` or the meter's steps.
    pub fn minimal_dfa(&self, start: u32, max_states: usize, meter: &mut Meter<'_>) -> Result<Dfa<L>> {
        meter.scratch(|meter| {
            meter.spend(self.finals.len() + self.edges.len() + 4 * self.letters.len())?;
            let mut letters: Vec<_> = self.letters.iter().collect();
            letters.sort_unstable();
            let mut ranks = meter.account.filled(0, letters.len())?;
            (0..).zip(&letters).for_each(|(rank, &(_, &letter))| ranks[letter as usize] = rank);

            let limit = Limit { max: max_states, ..Limits::BOX_STATES };
            let (finals, edges) = Subsets::new(&self.finals, &self.edges, limit, meter)?.run(start, &ranks, meter)?;
            let classes = minimize::equivalent_states(&finals, &edges, letters.len(), meter)?;
            quotient(&finals, &edges, &classes, |rank| letters[rank as usize].0.clone(), meter)
        })
    }
}

/// The subset construction.
struct Subsets<'a> {
    finals: &'a [bool],
    /// Only the edges that lead towards a final state, so that no subset is a dead end.
    edges: Vec<Edge>,
    leaving: Groups,
    limit: Limit,
    /// Each holds only states that are final or have a lettered edge: the others make no difference.
    subsets: Vec<Arc<[u32]>>,
    ids: FxHashMap<Arc<[u32]>, u32>,
    /// The subset that is the closure of one state, once known.
    closure_of: Vec<u32>,
    seen_in: Vec<usize>,
    closures: usize,
    members: Vec<u32>,
}

impl Drop for Subsets<'_> {
    fn drop(&mut self) {
        let parts = self.subsets.len();
        pool::discard((std::mem::take(&mut self.subsets), std::mem::take(&mut self.ids)), parts);
    }
}

impl<'a> Subsets<'a> {
    fn new(finals: &'a [bool], edges: &[Edge], limit: Limit, meter: &mut Meter<'_>) -> Result<Self> {
        let states = finals.len();
        meter.account.charge(size_of_val(edges) + 16 * states)?;
        let entering = Groups::new(states, edges.iter().map(|edge| edge.to), meter)?;
        let mut live = finals.to_vec();
        let mut pending: Vec<u32> = (0..).zip(finals).filter_map(|(state, &is)| is.then_some(state)).collect();
        while let Some(state) = pending.pop() {
            meter.check_stop()?;
            for &edge in entering.of(state) {
                let from = edges[edge as usize].from;
                if !std::mem::replace(&mut live[from as usize], true) {
                    pending.push(from);
                }
            }
        }
        let edges: Vec<_> = edges.iter().copied().filter(|edge| live[edge.to as usize]).collect();
        Ok(Self {
            finals,
            leaving: Groups::new(states, edges.iter().map(|edge| edge.from), meter)?,
            edges,
            limit,
            subsets: Vec::new(),
            ids: FxHashMap::default(),
            closure_of: vec![NONE; states],
            seen_in: vec![0; states],
            closures: 0,
            members: Vec::new(),
        })
    }

    /// Which subsets are final, and their edges, sorted by source and then by the letter's rank.
    fn run(mut self, start: u32, ranks: &[u32], meter: &mut Meter<'_>) -> Result<(Vec<bool>, Vec<Edge>)> {
        let (mut finals, mut edges, mut moves, mut targets) = (Vec::new(), Vec::new(), Vec::new(), vec![start]);
        self.closure(&mut targets, meter)?;
        while let Some(subset) = self.subsets.get(finals.len()) {
            let from = finals.len() as u32;
            finals.push(subset.iter().any(|&state| self.finals[state as usize]));
            moves.clear();
            for &state in subset.iter() {
                meter.spend(2 * self.leaving.of(state).len())?;
                let leaving = self.leaving.of(state).iter().map(|&edge| self.edges[edge as usize]);
                let lettered = leaving.filter(|edge| edge.letter != EPSILON);
                moves.extend(lettered.map(|edge| (ranks[edge.letter as usize], edge.to)));
            }
            moves.sort_unstable();
            moves.dedup();
            for same_letter in moves.chunk_by(|left, right| left.0 == right.0) {
                targets.clear();
                targets.extend(same_letter.iter().map(|&(_, to)| to));
                let to = self.closure(&mut targets, meter)?;
                meter.spend(8)?;
                meter.account.push(&mut edges, Edge { from, letter: same_letter[0].0, to })?;
            }
        }
        Ok((finals, edges))
    }

    /// The id of the subset that empty moves reach from the distinct states in `pending`.
    fn closure(&mut self, pending: &mut Vec<u32>, meter: &mut Meter<'_>) -> Result<u32> {
        let only = (pending.len() == 1).then(|| pending[0] as usize);
        if let Some(known) = only.map(|state| self.closure_of[state]).filter(|&id| id != NONE) {
            return Ok(known);
        }
        self.closures += 1;
        self.members.clear();
        pending.iter().for_each(|&state| self.seen_in[state as usize] = self.closures);
        while let Some(state) = pending.pop() {
            meter.spend(1 + self.leaving.of(state).len())?;
            let mut matters = self.finals[state as usize];
            for &edge in self.leaving.of(state) {
                let Edge { letter, to, .. } = self.edges[edge as usize];
                if letter != EPSILON {
                    matters = true;
                } else if std::mem::replace(&mut self.seen_in[to as usize], self.closures) != self.closures {
                    pending.push(to);
                }
            }
            if matters {
                self.members.push(state);
            }
        }
        let id = self.intern(meter)?;
        if let Some(state) = only {
            self.closure_of[state] = id;
        }
        Ok(id)
    }

    fn intern(&mut self, meter: &mut Meter<'_>) -> Result<u32> {
        self.members.sort_unstable();
        if let Some(&id) = self.ids.get(self.members.as_slice()) {
            return Ok(id);
        }
        self.limit.check(self.subsets.len() + 1)?;
        meter.spend(20)?;
        meter.account.charge(size_of_val(self.members.as_slice()) + 2 * size_of::<usize>())?;
        meter.account.reserve_entry(&mut self.ids)?;
        let (id, subset) = (self.subsets.len() as u32, Arc::<[u32]>::from(self.members.as_slice()));
        meter.account.push(&mut self.subsets, subset.clone())?;
        self.ids.insert(subset, id);
        Ok(id)
    }
}

/// One state for each class.
fn quotient<L>(
    finals: &[bool],
    edges: &[Edge],
    classes: &[u32],
    letter: impl Fn(u32) -> L,
    meter: &mut Meter<'_>,
) -> Result<Dfa<L>> {
    let leaving = Groups::new(finals.len(), edges.iter().map(|edge| edge.from), meter)?;
    let mut numbers = meter.account.filled(NONE, finals.len())?;
    numbers[classes[0] as usize] = 0;
    let (mut representatives, mut states) = (vec![0], Vec::new());
    while let Some(&state) = representatives.get(states.len()) {
        meter.check_stop()?;
        meter.account.charge(leaving.of(state).len() * size_of::<(L, u32)>())?;
        let transitions = leaving.of(state).iter().map(|&edge| {
            let edge = edges[edge as usize];
            let number = &mut numbers[classes[edge.to as usize] as usize];
            if *number == NONE {
                *number = representatives.len() as u32;
                representatives.push(edge.to);
            }
            (letter(edge.letter), *number)
        });
        let state = DfaState { is_final: finals[state as usize], transitions: transitions.collect() };
        meter.account.push(&mut states, state)?;
    }
    Ok(Dfa { states })
}
