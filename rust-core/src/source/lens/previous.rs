//! Conditions on the edge before: `r.t > previous.t`.
//!
//! Forwards, a path remembers the properties of its last edge that any condition reads. Backwards, it remembers the
//! condition of its last edge with that edge's own properties, for the next edge to pass.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{self, NIL, TerminalId, ValueId};
use crate::rsm::predicate::Predicate;
use crate::rsm::terminal::Terminal;
use crate::rsm::value::{Comparison, Value};

type Ids = SmallVec<[ValueId; 4]>;

#[derive(Debug, Default)]
pub struct Previous {
    /// All that are read of an edge before.
    keys: Vec<String>,
    /// By terminal, if it takes a step.
    slots: Vec<Option<Slots>>,
    is_backward: bool,
    memories: Vec<(TerminalId, Ids)>,
    numbers: FxHashMap<(TerminalId, Ids), u32>,
    account: Account,
}

/// Where an edge's values have its `keys`, and if it has a condition on the edge before, its own keys.
#[derive(Debug)]
struct Slots {
    keys: Vec<usize>,
    own: Vec<usize>,
    /// With the position in `keys` of each that it reads of the edge before.
    condition: Option<(std::sync::Arc<Predicate>, Vec<usize>)>,
    /// The condition's [`Predicate::lone_order`].
    order: Option<(usize, Comparison)>,
}

impl Previous {
    pub fn new(terminals: &[Terminal], is_backward: bool, budget: &Budget) -> Self {
        let conditions = terminals.iter().filter_map(|terminal| terminal.filter()?.predicate.as_ref());
        let mut keys = Vec::from_iter(conditions.flat_map(|condition| condition.previous_keys()).cloned());
        keys.sort_unstable();
        keys.dedup();
        Self { keys, is_backward, account: budget.account(), ..Self::default() }
    }

    /// Has the edges of `terminal` carry what is read of them.
    pub fn add(&mut self, id: TerminalId, terminal: &mut Terminal) -> Result<()> {
        if self.keys.is_empty() || !terminal.takes_step() {
            return Ok(());
        }
        let condition = terminal.filter().and_then(|it| it.predicate.clone()).filter(|_| terminal.reads_previous());
        let own = if condition.is_some() { terminal.keys().to_vec() } else { Vec::new() };
        self.account.charge(64 * (own.len() + self.keys.len()))?;
        let [own, keys] =
            [&own, &self.keys].map(|keys| keys.iter().map(|key| terminal.carry(key)).collect::<Result<_>>());
        let position = |key: &String| self.keys.binary_search(key).unwrap_or_default();
        let order = condition.as_ref().and_then(|it| it.lone_order());
        let condition = condition.map(|it| (it.clone(), it.previous_keys().iter().map(position).collect()));
        self.slots.resize_with(id.index(), || None);
        self.slots.push(Some(Slots { keys: keys?, own: own?, condition, order }));
        Ok(())
    }

    /// What is remembered after an edge of `terminal` with `values`, unless it cannot follow what `last` remembers.
    pub fn cross(
        &mut self,
        terminal: TerminalId,
        last: u32,
        values: &[ValueId],
        table: &[Value],
    ) -> Result<Option<u32>> {
        let Some(Some(slots)) = self.slots.get(terminal.index()) else { return Ok(Some(NIL)) };
        let pick = |slots: &[usize]| Ids::from_iter(slots.iter().map(|&slot| values[slot]));
        if self.remembers_one_value() {
            let passes = last == NIL || slots.holds(&pick(&slots.own), &[ValueId(last)], table);
            return Ok(passes.then_some(values[slots.keys[0]].0));
        }
        let (own, keys) = (pick(&slots.own), pick(&slots.keys));
        let passes = self.memories.get(last as usize).is_none_or(|(later, remembered)| match self.is_backward {
            true => self.slots_of(*later).holds(remembered, &keys, table),
            false => slots.holds(&own, remembered, table),
        });
        let memory = match self.is_backward {
            _ if !passes => return Ok(None),
            true if slots.condition.is_none() => return Ok(Some(NIL)),
            true => (terminal, own),
            false => (TerminalId(0), keys),
        };
        if let Some(&known) = self.numbers.get(&memory) {
            return Ok(Some(known));
        }
        let number = ids::check(self.memories.len(), "distinct values that conditions compare")?;
        self.account.charge(if memory.1.spilled() { 2 * size_of_val(&*memory.1) } else { 0 })?;
        self.account.reserve_entry(&mut self.numbers)?;
        self.account.push(&mut self.memories, memory.clone())?;
        self.numbers.insert(memory, number);
        Ok(Some(number))
    }

    /// For a terminal whose condition has a [`Predicate::lone_order`]: where its edges have the value that is compared, how,
    /// and with which value of what `last` remembers.
    pub fn order(&self, terminal: TerminalId, last: u32) -> (usize, Comparison, Option<ValueId>) {
        let Slots { own, condition, order, .. } = self.slots_of(terminal);
        let ((_, positions), (key, comparison)) =
            condition.as_ref().zip(*order).expect("the plan has chosen it for that");
        let remembered =
            || if self.remembers_one_value() { ValueId(last) } else { self.memories[last as usize].1[positions[0]] };
        (own[key], comparison, (last != NIL).then(remembered))
    }

    /// The value's id is then the number of what is remembered.
    #[inline]
    fn remembers_one_value(&self) -> bool {
        !self.is_backward && self.keys.len() == 1
    }

    fn slots_of(&self, terminal: TerminalId) -> &Slots {
        self.slots[terminal.index()].as_ref().expect("it takes a step")
    }
}

impl Slots {
    fn holds(&self, own: &[ValueId], before: &[ValueId], table: &[Value]) -> bool {
        self.condition.as_ref().is_none_or(|(condition, positions)| {
            let previous =
                SmallVec::<[Value; 2]>::from_iter(positions.iter().map(|&at| table[before[at].index()].clone()));
            condition.holds_for(|key| &table[own[key].index()], Some(&previous))
        })
    }
}
