//! Where two charts meet that search for one pair from its two ends. Each has one call.

use super::{BackPointer, Chart, Item, ItemId, Key};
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

impl Chart {
    /// Once no path can be shorter than one through an item that both charts have, that path becomes the only answer.
    pub fn meet(&mut self, other: &Chart, mirror: Mirror, work: &mut Work<'_>) -> Result<bool> {
        let Some(other_plan) = work.opposite.map(|it| it.plan) else { return Ok(false) };
        work.burn(self.items.len() - self.meeting.checked);
        for (id, item) in (0..).map(ItemId).zip(&self.items).skip(self.meeting.checked) {
            if let Some(twin) = other.find(Key { place: Place::at(mirror.of(item.key.place.state)), ..item.key }) {
                self.account.push(&mut self.meeting.twins, (id, twin))?;
            }
        }
        self.meeting.checked = self.items.len();
        let twins = self.meeting.twins.iter().copied().chain(other.meeting.twins.iter().map(|&(twin, id)| (id, twin)));
        let length = |(id, twin)| u64::from(self.item(id).size.steps) + u64::from(other.item(twin).size.steps);
        // Each has all items below its level, so they have met on every path with fewer steps than this.
        let unseen = (self.level() + other.level()).saturating_sub(1).min(self.mode.max_length);
        let Some((own, twin)) = twins.min_by_key(|&pair| length(pair)).filter(|&pair| length(pair) <= unseen) else {
            return Ok(false);
        };
        let answer = self.extend(own, (other, other_plan), twin, mirror, work.plan)?;
        self.answers.clear();
        self.account.push(&mut self.answers, answer).map(|()| true)
    }

    fn find(&self, key: Key) -> Option<ItemId> {
        let table = self.calls.get(CallId(0).index())?.table;
        self.index.find(table, key.hash(), |item| self.item(item).key == key)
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
                last = self.store(Item { key: Key { place: Place::at(to), ..before.key }, size, pointer })?;
            }
            item = before;
        }
        Ok(last)
    }
}
