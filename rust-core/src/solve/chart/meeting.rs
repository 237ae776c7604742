//! Where two charts meet that search for one pair from its two ends. Each has one call.

use super::{BackPointer, Chart, Item, ItemId, Key, ROUNDING};
use crate::Result;
use crate::ids::CallId;
use crate::plan::{Action, Mirror, Place, Plan};
use crate::solve::Work;

#[derive(Debug, Default)]
pub struct Meeting {
    /// The items before this one have been looked for in the other chart.
    checked: usize,
    /// Each of its items that is there too, with that twin. Either may still become shorter.
    twins: Vec<(ItemId, ItemId)>,
}

/// The chart from the other end, which tells how far an item is from there at the least, and how long a shortest path is.
#[derive(Debug)]
pub struct Confines {
    other: Chart,
    mirror: Mirror,
    length: f64,
}

impl Chart {
    /// Once no path can be shorter than one through an item that both charts have, that path becomes the only answer.
    pub fn meet(&mut self, other: &Chart, mirror: Mirror, work: &mut Work<'_>) -> Result<bool> {
        let (Some((own, twin)), Some(opposite)) = (self.shortest_twins(other, mirror, work)?, work.opposite) else {
            return Ok(false);
        };
        let answer = self.extend(own, (other, opposite.plan), twin, mirror, work.plan)?;
        self.answers.clear();
        self.account.push(&mut self.answers, answer).map(|()| true)
    }

    /// The same for all shortest paths. It takes the other chart, and goes on only where that shows such a path could lie.
    pub fn confine(&mut self, other: &mut Chart, mirror: Mirror, work: &mut Work<'_>) -> Result<bool> {
        let Some((own, twin)) = self.shortest_twins(other, mirror, work)? else { return Ok(false) };
        let length = (self.length(own) + other.length(twin)) * ROUNDING;
        self.confines = Some(Box::new(Confines { other: std::mem::take(other), mirror, length }));
        Ok(true)
    }

    pub fn is_confined(&self) -> bool {
        self.confines.is_some()
    }

    #[inline(always)]
    pub(super) fn is_beyond_confines(&self, item: ItemId) -> bool {
        self.confines.as_ref().is_some_and(|confines| confines.exclude(self.item(item).key, self.length(item)))
    }

    fn shortest_twins(
        &mut self,
        other: &Chart,
        mirror: Mirror,
        work: &mut Work<'_>,
    ) -> Result<Option<(ItemId, ItemId)>> {
        work.burn(self.items.len() - self.meeting.checked + self.meeting.twins.len() + other.meeting.twins.len());
        for (id, item) in (0..).map(ItemId).zip(&self.items).skip(self.meeting.checked) {
            if let Some(twin) = other.twin(item.key, mirror) {
                self.account.push(&mut self.meeting.twins, (id, twin))?;
            }
        }
        self.meeting.checked = self.items.len();
        let twins = self.meeting.twins.iter().copied().chain(other.meeting.twins.iter().map(|&(twin, id)| (id, twin)));
        let length = |(id, twin)| self.length(id) + other.length(twin);
        // Each has all items below its level, so they have met on every path that is shorter than this.
        let unseen = self.reach() + other.reach() - if self.mode.weighted { 0.0 } else { 1.0 };
        let longest = unseen.max(0.0).min(if self.mode.weighted { unseen } else { self.mode.max_length as f64 });
        Ok(twins.min_by_key(|&pair| length(pair).to_bits()).filter(|&pair| length(pair) <= longest))
    }

    fn twin(&self, key: Key, mirror: Mirror) -> Option<ItemId> {
        self.find(Key { place: Place::at(mirror.of(key.place.state)), ..key })
    }

    fn find(&self, key: Key) -> Option<ItemId> {
        let (table, matches) = (self.calls.get(CallId(0).index())?.table, |item| self.item(item).key == key);
        // The first item is in the index only if a move leads back to its state.
        self.index.find(table, key.hash(), matches).or_else(|| Some(ItemId(0)).filter(|&first| matches(first)))
    }

    /// Goes on from `last` by the moves that brought the other chart to `twin`, in reverse.
    fn extend(
        &mut self,
        mut last: ItemId,
        (other, other_plan): (&Chart, &Plan),
        twin: ItemId,
        mirror: Mirror,
        plan: &Plan,
    ) -> Result<ItemId> {
        let mut item = other.item(twin);
        while !item.pointer.is_begin() {
            let (before, action) = (other.item(item.pointer.left), other_plan.moves[item.pointer.via().index()].action);
            let [from, to] = [item, before].map(|item| mirror.of(item.key.place.state));
            // Only steps and checkpoints show in a path, and of a step only its edge.
            let is_alike = |own| matches!((own, action), (Action::Step(_), Action::Step(_))) || own == action;
            if matches!(action, Action::Step(_) | Action::Checkpoint(_)) {
                let via = plan.numbered_moves(plan.state(from).moves()).find(|each| is_alike(each.1.action));
                let pointer =
                    BackPointer::by_edge(last, via.expect("the plans mirror each other").0, item.pointer.trace());
                let size = self.item(last).size.plus(self.mode.size_of(action));
                last = self.store(Item { key: Key { place: Place::at(to), ..before.key }, size, pointer }, 0.0)?;
            }
            item = before;
        }
        Ok(last)
    }
}

impl Confines {
    fn exclude(&self, key: Key, length: f64) -> bool {
        let rest = self.other.twin(key, self.mirror).map_or(f64::INFINITY, |twin| self.other.length(twin));
        length + rest.min(self.other.reach()) > self.length
    }
}
