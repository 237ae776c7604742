//! A `WHERE` that several patterns share. Each part of its top-level `AND` goes to the one element that it reads.
//! The parts that read several become a [`GroupCondition`].

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::condition::{Conditions, Conjunct, Subject};
use super::cursor::Cursor;
use super::labels::{demanded_labels, narrow_types};
use super::parameters::Parameters;
use super::syntax::Pattern;
use crate::Result;
use crate::limits::Meter;
use crate::rsm::group::{GroupCondition, Member};
use crate::rsm::terminal::{Filter, Terminal, tested_label};
use crate::text::spelling::cite;

const MIXED_TYPE_TEST: &str = "a relationship's type can be tested only by itself, between `AND`s; write a choice of \
     patterns: (-[:A]-> | -[r WHERE r.ok]->)";

/// A condition, parted by the elements that it reads.
#[derive(Default)]
pub(super) struct Parted<'t> {
    /// By the name of an element. The parts that name none are under the empty name.
    pub own: BTreeMap<Cow<'t, str>, Vec<Conjunct<'t>>>,
    pub shared: Vec<Conjunct<'t>>,
}

/// A [`GroupCondition`], with the keys that it reads of each element.
pub(super) struct Shared<'t> {
    pub condition: Arc<GroupCondition>,
    keys: Vec<Vec<String>>,
    place: Cursor<'t>,
}

impl<'t> Parted<'t> {
    /// What follows `WHERE`. `names_previous` tells that an element has the name `previous`.
    pub fn read(
        cursor: &mut Cursor<'t>,
        names_previous: bool,
        params: &mut Parameters<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut parted = Self::default();
        for conjunct in Conditions::new(Subject::Group { names_previous }, params, meter).conjuncts(cursor)? {
            match &conjunct.names[..] {
                [] => parted.own.entry("".into()).or_default().push(conjunct),
                [(name, _)] => parted.own.entry(name.clone()).or_default().push(conjunct),
                _ => parted.shared.push(conjunct),
            }
        }
        Ok(parted)
    }

    /// Each name, with a place where it is used.
    pub fn names(&self) -> impl Iterator<Item = &(Cow<'t, str>, Cursor<'t>)> {
        self.own.values().flatten().chain(&self.shared).flat_map(|conjunct| &conjunct.names)
    }
}

impl<'t> Shared<'t> {
    /// `conjuncts` are not none.
    pub fn of(conjuncts: &[Conjunct<'t>], params: &mut Parameters<'_>, meter: &mut Meter<'_>) -> Result<Self> {
        let mut conditions = Conditions::new(Subject::Group { names_previous: true }, params, meter);
        for conjunct in conjuncts {
            if conjunct.reads_previous {
                return Err(conjunct.text.error_here("a part that names `previous` can name only one relationship"));
            }
            conditions.conjunct(conjunct)?;
        }
        let (names, read, predicate) = conditions.finish_group();
        let (mut keys, mut reads) = (vec![Vec::new(); names.len()], Vec::new());
        for (element, key) in read {
            reads.push((element, Some(keys[element].len())));
            keys[element].push(key);
        }
        reads.iter_mut().filter(|read| keys[read.0].len() == 1).for_each(|read| read.1 = None);
        Ok(Self { condition: Arc::new(GroupCondition { names, reads, predicate }), keys, place: conjuncts[0].text })
    }
}

impl<'t> Pattern<'t> {
    /// Adds `conjuncts`, which know it as `name`, to its own condition.
    pub fn require(
        &mut self,
        name: &str,
        conjuncts: &[Conjunct<'t>],
        params: &mut Parameters<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let subject = Subject::Element { name: Some(name), is_node: !self.terminal.takes_step() };
        let mut is_possible = true;
        if let Terminal::Edge(test) = &mut self.terminal {
            for conjunct in conjuncts.iter().filter(|conjunct| conjunct.tests_labels) {
                if conjunct.reads_properties || conjunct.reads_previous || test.is_indexed() {
                    return Err(conjunct.text.error_here(MIXED_TYPE_TEST));
                }
                let mut conditions = Conditions::new(subject, params, meter);
                conditions.conjunct(conjunct)?;
                let types = conditions.finish();
                is_possible &= narrow_types(test, &types, meter)?;
            }
        }
        let is_node = !self.terminal.takes_step();
        let mut conditions = Conditions::resume(std::mem::take(self.filter()), subject, params, meter)?;
        for conjunct in conjuncts.iter().filter(|conjunct| is_node || !conjunct.tests_labels) {
            conditions.conjunct(conjunct)?;
        }
        *self.filter() = conditions.finish();
        self.note_demanded_labels();
        if is_possible { Ok(()) } else { self.forbid(params, meter) }
    }

    /// For a relationship that no type fits, as in `-[:A&B]->`.
    pub fn forbid(&mut self, params: &mut Parameters<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let subject = Subject::Element { name: None, is_node: false };
        let mut conditions = Conditions::resume(std::mem::take(self.filter()), subject, params, meter)?;
        conditions.never()?;
        *self.filter() = conditions.finish();
        Ok(())
    }

    /// Makes it the `element` of a condition whose members share `variable`.
    pub fn join(
        &mut self,
        shared: &Shared<'t>,
        element: usize,
        variable: Cow<'t, str>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (is_node, wanted) = (!self.terminal.takes_step(), &shared.keys[element]);
        let filter = self.filter();
        if filter.member.is_some() {
            let name = cite(&shared.condition.names[element]);
            return Err(shared.place.error_here(format!(
                "an inner `WHERE` compares {name} with another element already; make one condition of the two"
            )));
        }
        if !is_node && wanted.iter().any(|key| tested_label(key).is_some()) {
            return Err(shared.place.error_here(MIXED_TYPE_TEST));
        }
        let mut keys = Vec::new();
        for key in wanted {
            meter.spend(1 + filter.keys.len())?;
            let position = filter.keys.iter().position(|known| known == key).unwrap_or(filter.keys.len());
            filter.keys.extend((position == filter.keys.len()).then(|| key.clone()));
            keys.push(position);
        }
        filter.member = Some(Arc::new(Member { condition: shared.condition.clone(), element, keys }));
        self.variables.push(variable);
        Ok(())
    }

    pub fn note_demanded_labels(&mut self) {
        if let Terminal::Node(test) = &mut self.terminal
            && test.labels.is_empty()
        {
            test.labels = demanded_labels(&test.filter).into_iter().map(str::to_owned).collect();
        }
    }

    pub fn filter(&mut self) -> &mut Filter {
        match &mut self.terminal {
            Terminal::Edge(test) => &mut test.filter,
            Terminal::Node(test) => &mut test.filter,
            Terminal::Custom { .. } => unreachable!("text has no custom terminals"),
        }
    }
}
