//! Equivalent states of a deterministic automaton that may lack transitions, in O(m log n).
//!
//! This is Hopcroft's method as Valmari and Lehtinen adapted it: states and edges are both partitioned, each
//! partition refines the other, and of a split class only the smaller half needs to split others again.

use crate::Result;
use crate::limits::Meter;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: u32,
    pub letter: u32,
    pub to: u32,
}

/// The class of each state. A final state must be reachable from every state.
pub(super) fn equivalent_states(
    finals: &[bool],
    edges: &[Edge],
    letters: usize,
    meter: &mut Meter<'_>,
) -> Result<Vec<u32>> {
    let entering = Groups::new(finals.len(), edges.iter().map(|edge| edge.to), meter)?;
    let mut states = Partition::new(Groups::new(2, finals.iter().map(|&is| u32::from(is)), meter)?, meter)?;
    let mut arrows = Partition::new(Groups::new(letters, edges.iter().map(|edge| edge.letter), meter)?, meter)?;
    // What enters no other class of states enters class 0, so that one splits nothing.
    let (mut next_states, mut next_arrows) = (1, 0);
    while next_arrows < arrows.classes.len() {
        meter.check_stop()?;
        arrows.members(next_arrows).iter().for_each(|&edge| states.mark(edges[edge as usize].from));
        states.split();
        next_arrows += 1;
        while next_states < states.classes.len() {
            for &state in states.members(next_states) {
                meter.check_stop()?;
                entering.of(state).iter().for_each(|&edge| arrows.mark(edge));
            }
            arrows.split();
            next_states += 1;
        }
    }
    Ok(states.class_of)
}

/// The positions in a list, grouped by the key at each, in their own order within a group.
pub(super) struct Groups {
    offsets: Vec<u32>,
    positions: Vec<u32>,
}

impl Groups {
    pub fn new(count: usize, keys: impl ExactSizeIterator<Item = u32> + Clone, meter: &mut Meter<'_>) -> Result<Self> {
        meter.check_stop()?;
        let mut positions = meter.account.filled(0, keys.len())?;
        // Two places up, so that filling a group moves its start from the second to the first.
        let mut offsets = meter.account.filled(0u32, count + 2)?;
        keys.clone().for_each(|key| offsets[key as usize + 2] += 1);
        (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
        for (position, key) in (0..).zip(keys) {
            let next = &mut offsets[key as usize + 1];
            positions[*next as usize] = position;
            *next += 1;
        }
        offsets.pop();
        Ok(Self { offsets, positions })
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        &self.positions[self.offsets[key as usize] as usize..self.offsets[key as usize + 1] as usize]
    }
}

struct Partition {
    /// Each class is a range of this, with its marked items first.
    items: Vec<u32>,
    place_of: Vec<u32>,
    class_of: Vec<u32>,
    classes: Vec<Class>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Class {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Class {
    fn new(start: u32, end: u32) -> Self {
        Self { start, unmarked: start, end }
    }
}

impl Partition {
    fn new(Groups { offsets, positions: items }: Groups, meter: &mut Meter<'_>) -> Result<Self> {
        let mut place_of = meter.account.filled(0, items.len())?;
        let mut class_of = meter.account.filled(0, items.len())?;
        let mut classes = Vec::new();
        meter.account.reserve(&mut classes, items.len())?;
        for range in offsets.windows(2).filter(|range| range[0] < range[1]) {
            meter.check_stop()?;
            for place in range[0]..range[1] {
                let item = items[place as usize] as usize;
                (place_of[item], class_of[item]) = (place, classes.len() as u32);
            }
            classes.push(Class::new(range[0], range[1]));
        }
        Ok(Self { items, place_of, class_of, classes, touched: Vec::new() })
    }

    fn members(&self, class: usize) -> &[u32] {
        &self.items[self.classes[class].start as usize..self.classes[class].end as usize]
    }

    /// No item is marked twice between splits: a state has one edge a letter, and an edge one target.
    fn mark(&mut self, item: u32) {
        let id = self.class_of[item as usize];
        let class = &mut self.classes[id as usize];
        if class.unmarked == class.start {
            self.touched.push(id);
        }
        let (place, displaced) = (self.place_of[item as usize], self.items[class.unmarked as usize]);
        self.items.swap(place as usize, class.unmarked as usize);
        self.place_of.swap(item as usize, displaced as usize);
        class.unmarked += 1;
    }

    /// Parts the marked items of each class from the rest. The smaller half becomes a new class.
    fn split(&mut self) {
        while let Some(id) = self.touched.pop() {
            let Class { start, unmarked, end } = self.classes[id as usize];
            let (mut smaller, mut larger) = (Class::new(start, unmarked), Class::new(unmarked, end));
            if unmarked - start > end - unmarked {
                std::mem::swap(&mut smaller, &mut larger);
            }
            self.classes[id as usize] = larger;
            if smaller.start < smaller.end {
                for &item in &self.items[smaller.start as usize..smaller.end as usize] {
                    self.class_of[item as usize] = self.classes.len() as u32;
                }
                self.classes.push(smaller);
            }
        }
    }
}
