//! The paths of an item after its shortest: distinct, in order of length, and made only when wanted.
//!
//! Each item has a *stream* of derivations with distinct paths. A *candidate* for the next one is a pointer of the item,
//! over one derivation from the stream of each part. Taking it makes its successors, in which one part is replaced by
//! the next of its stream; if that does not exist yet, the successor waits and the part's stream is *wanted*. This
//! is Huang and Chiang's lazy enumeration, except that one queue over all wanted streams replaces their recursion.
//! A waiting candidate has no lower priority than what it waits for, so the lowest in the queue is always safe to
//! take, also where items derive each other without a step.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::fingerprint::{Digest, Fingerprint, Points};
use super::{BackPointer, Chart, Item, ItemId, Size};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, NIL};
use crate::plan::{Action, Plan};
use crate::sets::sharded_map::ShardedSet;
use crate::solve::{Context, Work};

#[derive(Debug, Default)]
pub struct Ranking {
    /// By derivation, as far as the chart has been read.
    entries: Vec<Entry>,
    streams: Vec<Stream>,
    candidates: Vec<Candidate>,
    /// The best candidates of wanted streams, by priority. Some are stale.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    chores: Vec<Chore>,
    /// The paths of each stream after its first.
    seen: ShardedSet<(u32, Digest)>,
    read_items: usize,
    read_alternatives: usize,
    points: Points,
    account: Account,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    fingerprint: Fingerprint,
    stream: u32,
    next: ItemId,
}

#[derive(Clone, Copy, Debug)]
struct Stream {
    first: ItemId,
    last: ItemId,
    /// The pointer that was taken last, if its successors are still to be made.
    taken: Option<BackPointer>,
    /// The alternatives that are still to become candidates.
    unread: u32,
    /// The root of its skew heap of candidates.
    best: u32,
    /// Candidates of other streams that wait for its next derivation.
    waiting: u32,
    is_wanted: bool,
    /// For an answer: how many more paths to hand over.
    quota: u64,
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    pointer: BackPointer,
    stream: u32,
    size: Size,
    cost: f64,
    /// Its children in the heap. While it waits, the first links the waiting list.
    links: [u32; 2],
    awaits: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Left,
    Callee,
}

#[derive(Clone, Copy, Debug)]
enum Chore {
    Follow {
        answer: ItemId,
        quota: u64,
    },
    /// Complete the heap of a wanted stream, and queue its best.
    Prepare {
        stream: u32,
    },
    Wake {
        waiting: u32,
        with: ItemId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ranked {
    /// The next path of a followed answer, and whether it is the last that is wanted.
    Path {
        derivation: ItemId,
        is_last: bool,
    },
    Going,
    /// There is no further path up to the given priority.
    Idle,
}

impl Ranking {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        self.account.bytes()
    }

    /// Asks for `quota` more paths of an answer that the chart has just settled.
    pub fn follow(&mut self, answer: ItemId, quota: u64) -> Result<()> {
        self.account.push(&mut self.chores, Chore::Follow { answer, quota })
    }

    /// Looks for a path of priority at most `level`, below which the chart must know every pointer.
    pub fn advance(&mut self, chart: &mut Chart, level: u64, work: &mut Work<'_>) -> Result<Ranked> {
        // Until some item has two pointers, each has one path: an unambiguous parse never pays for ranking.
        if chart.alternatives().is_empty() {
            return Ok(Ranked::Idle);
        }
        while work.is_left() {
            work.look_up(2);
            if self.read_chart(chart, work)? {
                continue;
            }
            if let Some(chore) = self.chores.pop() {
                self.perform(chore, chart, work)?;
                continue;
            }
            let Some(&Reverse((_, best))) = self.queue.peek().filter(|top| top.0.0 <= level) else {
                return Ok(Ranked::Idle);
            };
            self.queue.pop();
            if let Some(path) = self.take(best, chart, work)? {
                return Ok(path);
            }
        }
        Ok(Ranked::Going)
    }

    /// Takes in one thing that the chart has found, if there is any.
    fn read_chart(&mut self, chart: &Chart, context: &Context<'_>) -> Result<bool> {
        if self.entries.len() < chart.item_count() {
            let more = (chart.item_count() - self.entries.len()).min(8);
            let blank = Entry { fingerprint: Fingerprint::EMPTY, stream: NIL, next: ItemId::NONE };
            self.account.extend(&mut self.entries, &[blank; 8][..more])?;
        } else if let Some(&item) = chart.settled.get(self.read_items) {
            self.entries[item.index()].fingerprint = self.fingerprint(chart.item(item).pointer, context.plan);
            self.read_items += 1;
        } else if let Some(alternative) = chart.alternatives().get(self.read_alternatives) {
            let stream = self.entries[alternative.item.index()].stream;
            if stream != NIL {
                let candidate = self.candidate(stream, alternative.pointer)?;
                self.admit(candidate, chart, context)?;
            }
            self.read_alternatives += 1;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn perform(&mut self, chore: Chore, chart: &Chart, context: &Context<'_>) -> Result<()> {
        match chore {
            Chore::Follow { answer, quota } => {
                let stream = self.stream_of(answer, chart)?;
                self.streams[stream as usize].quota = quota;
                self.want(stream)
            }
            Chore::Prepare { stream } => {
                let state = &mut self.streams[stream as usize];
                if let Some(alternative) = chart.alternatives().get(state.unread as usize) {
                    state.unread = alternative.next;
                    let candidate = self.candidate(stream, alternative.pointer)?;
                    self.admit(candidate, chart, context)?;
                    return self.account.push(&mut self.chores, chore);
                }
                if let Some(pointer) = state.taken.take() {
                    self.make_successors(stream, pointer, chart, context)?;
                }
                self.enqueue_best(stream, chart)
            }
            Chore::Wake { waiting, with } => {
                let Some(candidate) = self.candidates.get_mut(waiting as usize) else { return Ok(()) };
                let next = std::mem::replace(&mut candidate.links[0], NIL);
                candidate.pointer = candidate.awaits.replaced(candidate.pointer, with);
                self.admit(waiting, chart, context)?;
                self.account.push(&mut self.chores, Chore::Wake { waiting: next, with })
            }
        }
    }

    /// The left part advances only beside the callee's first derivation, so each pair of parts is made once.
    fn make_successors(
        &mut self,
        stream: u32,
        pointer: BackPointer,
        chart: &Chart,
        context: &Context<'_>,
    ) -> Result<()> {
        if pointer.is_begin() {
            return Ok(());
        }
        if let Action::Call(_) = context.plan.moves[pointer.via().index()].action {
            let callee = self.make_successor(stream, pointer, Part::Callee, chart, context)?;
            if self.streams[callee as usize].first != pointer.end() {
                return Ok(());
            }
        }
        self.make_successor(stream, pointer, Part::Left, chart, context).map(drop)
    }

    /// Returns the stream of the part.
    fn make_successor(
        &mut self,
        stream: u32,
        pointer: BackPointer,
        part: Part,
        chart: &Chart,
        context: &Context<'_>,
    ) -> Result<u32> {
        let current = if part == Part::Left { pointer.left } else { pointer.end() };
        let (source, next) = (self.stream_of(current, chart)?, self.entries[current.index()].next);
        if next == ItemId::NONE {
            let candidate = self.candidate(stream, pointer)?;
            let others = std::mem::replace(&mut self.streams[source as usize].waiting, candidate);
            let candidate = &mut self.candidates[candidate as usize];
            (candidate.links[0], candidate.awaits) = (others, part);
            self.want(source)?;
        } else {
            let candidate = self.candidate(stream, part.replaced(pointer, next))?;
            self.admit(candidate, chart, context)?;
        }
        Ok(source)
    }

    /// Adds a stream's best candidate to it, unless the stream has that path already.
    fn take(&mut self, best: u32, chart: &mut Chart, context: &Context<'_>) -> Result<Option<Ranked>> {
        let Candidate { pointer, stream, size, cost, links, .. } = self.candidates[best as usize];
        let Stream { first, last, is_wanted, best: root, .. } = self.streams[stream as usize];
        if !is_wanted || root != best {
            return Ok(None);
        }
        self.streams[stream as usize].best = self.merge(links[0], links[1]);
        self.streams[stream as usize].taken = Some(pointer);
        let fingerprint = self.fingerprint(pointer, context.plan);
        if fingerprint.digest == self.entries[first.index()].fingerprint.digest
            || !self.seen.insert((stream, fingerprint.digest), &mut self.account)?
        {
            self.account.push(&mut self.chores, Chore::Prepare { stream })?;
            return Ok(None);
        }
        let derivation = chart.store(Item { key: chart.item(first).key, size, pointer }, cost)?;
        self.account.push(&mut self.entries, Entry { fingerprint, stream, next: ItemId::NONE })?;
        self.entries[last.index()].next = derivation;
        let state = &mut self.streams[stream as usize];
        (state.last, state.is_wanted) = (derivation, false);
        let waiting = std::mem::replace(&mut state.waiting, NIL);
        self.account.push(&mut self.chores, Chore::Wake { waiting, with: derivation })?;
        let Some(quota) = state.quota.checked_sub(1) else { return Ok(None) };
        state.quota = quota;
        if quota > 0 {
            self.want(stream)?;
        }
        Ok(Some(Ranked::Path { derivation, is_last: quota == 0 }))
    }

    fn stream_of(&mut self, derivation: ItemId, chart: &Chart) -> Result<u32> {
        let entry = &mut self.entries[derivation.index()];
        if entry.stream == NIL {
            entry.stream = self.streams.len() as u32;
            let stream = Stream {
                first: derivation,
                last: derivation,
                taken: Some(chart.item(derivation).pointer),
                unread: chart.last_alternative(derivation),
                best: NIL,
                waiting: NIL,
                is_wanted: false,
                quota: 0,
            };
            self.account.push(&mut self.streams, stream)?;
        }
        Ok(entry.stream)
    }

    fn want(&mut self, stream: u32) -> Result<()> {
        if std::mem::replace(&mut self.streams[stream as usize].is_wanted, true) {
            return Ok(());
        }
        self.account.push(&mut self.chores, Chore::Prepare { stream })
    }

    fn candidate(&mut self, stream: u32, pointer: BackPointer) -> Result<u32> {
        let id = ids::check(self.candidates.len(), "candidate paths")?;
        let candidate = Candidate { pointer, stream, size: Size::ZERO, cost: 0.0, links: [NIL; 2], awaits: Part::Left };
        self.account.push(&mut self.candidates, candidate)?;
        Ok(id)
    }

    /// Puts a candidate whose parts exist into its stream's heap.
    fn admit(&mut self, candidate: u32, chart: &Chart, context: &Context<'_>) -> Result<()> {
        let Candidate { pointer, stream, .. } = self.candidates[candidate as usize];
        let action = context.plan.moves[pointer.via().index()].action;
        let callee = if let Action::Call(_) = action { chart.item(pointer.end()).size } else { Size::ZERO };
        self.candidates[candidate as usize].size =
            chart.item(pointer.left).size.plus(callee).plus(chart.mode.size_of(action));
        if let Some(lens) = context.lens.filter(|_| chart.mode.weighted) {
            self.candidates[candidate as usize].cost = chart.cost(pointer.left)
                + match action {
                    Action::Step(_) => lens.known_weight(pointer.trace().edge),
                    Action::Call(_) => chart.cost(pointer.end()),
                    Action::Test(_) | Action::Checkpoint(_) | Action::Skip => 0.0,
                };
        }
        let best = self.merge(self.streams[stream as usize].best, candidate);
        self.streams[stream as usize].best = best;
        if best == candidate { self.enqueue_best(stream, chart) } else { Ok(()) }
    }

    fn enqueue_best(&mut self, stream: u32, chart: &Chart) -> Result<()> {
        let Stream { first, best, is_wanted, .. } = self.streams[stream as usize];
        let Some(candidate) = self.candidates.get(best as usize).filter(|_| is_wanted) else { return Ok(()) };
        let priority = chart.priority(chart.item(first).key.call, candidate.size, candidate.cost);
        self.account.push_heap(&mut self.queue, Reverse((priority, best)))
    }

    /// Merges two skew heaps. Of equally long candidates the older comes first, which spreads the demand over the pointers.
    fn merge(&mut self, mut one: u32, mut other: u32) -> u32 {
        let (mut root, mut parent) = (NIL, NIL);
        loop {
            let length = |it: &Candidate| (it.cost.to_bits(), it.size.steps);
            let rank = |at: u32| (self.candidates.get(at as usize).map_or((u64::MAX, 0), length), at);
            if rank(other) < rank(one) {
                std::mem::swap(&mut one, &mut other);
            }
            *self.candidates.get_mut(parent as usize).map_or(&mut root, |parent| &mut parent.links[0]) = one;
            if other == NIL {
                return root;
            }
            let links = &mut self.candidates[one as usize].links;
            links.swap(0, 1);
            (parent, one) = (one, links[0]);
        }
    }

    fn fingerprint(&self, pointer: BackPointer, plan: &Plan) -> Fingerprint {
        if pointer.is_begin() {
            return Fingerprint::EMPTY;
        }
        let left = &self.entries[pointer.left.index()].fingerprint;
        match plan.moves[pointer.via().index()].action {
            Action::Step(_) => left.then(&self.points.edge(pointer.trace().edge)),
            Action::Call(_) => left.then(&self.entries[pointer.end().index()].fingerprint),
            Action::Test(_) | Action::Checkpoint(_) | Action::Skip => *left,
        }
    }
}

impl Part {
    fn replaced(self, pointer: BackPointer, with: ItemId) -> BackPointer {
        match self {
            Self::Left => pointer.after(with),
            Self::Callee => BackPointer::by_end(pointer.left, pointer.via(), with),
        }
    }
}
