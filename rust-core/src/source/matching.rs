//! Which edges and vertices a terminal matches. This is the rule for every front end:
//!
//! 1. An edge's type decides its [`Walk`]s: one for each index that the type's name gives the terminal's variable.
//! 2. A walk takes the edge forwards, backwards or both. A loop that may be walked either way is one step, forwards.
//! 3. A vertex must have every label that the terminal demands. To its condition, a label is a boolean property.
//! 4. The condition must be true, and each property that goes to a variable must equal itself: not null, not NaN.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::relation::{Relation, Row, Shape, Trace};
use super::type_names::{TypeNames, Walk};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::{EdgeId, ValueId, VertexId};
use crate::rsm::terminal::{Direction, EdgeTest, NamePattern, Terminal, tested_label};
use crate::rsm::value::{CarriedValues, Interner, Value};

/// An edge of the graph, in its own direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub id: EdgeId,
    pub tail: VertexId,
    pub head: VertexId,
}

/// The steps that have matched one terminal, in the order in which they were offered.
#[derive(Debug, Default)]
pub struct Matches {
    shape: Shape,
    sources: Vec<VertexId>,
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
    carried: Option<Arc<CarriedValues>>,
    /// Of the entity that was judged last: its properties, and what it gives to variables.
    properties: Vec<Value>,
    admitted: Vec<ValueId>,
    account: Account,
}

/// [`TypeNames::resolve`], with each index as the value that it gives.
pub fn walks(
    test: &EdgeTest,
    types: &TypeNames,
    has_edges: impl FnMut(u32) -> bool,
    values: &mut Interner,
) -> Result<Vec<Walk<ValueId>>> {
    let valued = |Walk { id, direction, index }: Walk<&str>| {
        Ok(Walk { id, direction, index: index.map_or(Ok(None), |index| values.id(&Value::of_index(index)))? })
    };
    types.resolve(test, has_edges).into_iter().map(valued).collect()
}

/// [`walks`] where a type's name stands for `labels`, as an IRI's local name does. Each walk has the id of a label.
pub fn walks_of_labels<L: IntoIterator<Item = u32>>(
    test: &EdgeTest,
    (types, labels): (&TypeNames, impl Fn(u32) -> L),
    has_edges: impl FnMut(u32) -> bool,
    values: &mut Interner,
) -> Result<Vec<Walk<ValueId>>> {
    // A label is left out under any of its names.
    let mut excluded = FxHashSet::default();
    for name in test.excluded_types().unwrap_or_default() {
        excluded.extend(types.matching(&NamePattern::Exact(name.clone())).flat_map(|found| labels(found.0)));
    }
    let mut all = Vec::new();
    for walk in walks(test, types, has_edges, values)? {
        all.extend(labels(walk.id).into_iter().filter(|id| !excluded.contains(id)).map(|id| Walk { id, ..walk }));
    }
    Walk::merge(&mut all);
    Ok(all)
}

impl Matches {
    pub fn new(shape: Shape, budget: &Budget) -> Self {
        Self { shape, account: budget.account(), ..Self::default() }
    }

    /// Adds the steps that `walk` takes along `edge`, as far as they go in the `wanted` direction.
    ///
    /// `property` gives the value of the key at a position of [`Terminal::keys`].
    #[inline]
    pub fn offer_edge(
        &mut self,
        terminal: &Terminal,
        (walk, wanted): (Walk<ValueId>, Direction),
        Edge { id, tail, head }: Edge,
        mut property: impl FnMut(usize) -> Value,
        values: &mut Interner,
    ) -> Result<()> {
        let goes = |backward| walk.direction.goes(backward) && wanted.goes(backward);
        let (forward, backward) = (goes(false), goes(true) && !(tail == head && walk.direction.goes(false)));
        if !(forward || backward)
            || !self.admit(terminal, walk.index, |key| Ok::<_, crate::Error>(property(key)), values)?
        {
            return Ok(());
        }
        if forward {
            self.push(tail, head, Trace { edge: id, backward: false })?;
        }
        if backward { self.push(head, tail, Trace { edge: id, backward: true }) } else { Ok(()) }
    }

    /// Adds a loop at `vertex` if that passes the terminal.
    ///
    /// `has_label` may be asked for [`ANY_LABEL`](crate::rsm::terminal::ANY_LABEL).
    #[inline]
    pub fn offer_vertex(
        &mut self,
        terminal: &Terminal,
        vertex: VertexId,
        mut has_label: impl FnMut(&str) -> bool,
        mut property: impl FnMut(usize) -> Value,
        values: &mut Interner,
    ) -> Result<()> {
        if !terminal.labels().iter().all(|label| has_label(label)) {
            return Ok(());
        }
        let read = |key: usize| {
            let label = tested_label(&terminal.keys()[key]);
            Ok::<_, crate::Error>(label.map_or_else(|| property(key), |label| Value::Boolean(has_label(label))))
        };
        let passes = self.admit(terminal, None, read, values)?;
        if passes { self.push(vertex, vertex, Trace::default()) } else { Ok(()) }
    }

    /// Rule 4 alone, for a store that has picked the steps by their walks and labels. [`Self::push`] may follow.
    ///
    /// It asks for every property, once and in order.
    #[inline]
    pub fn admit<E: From<crate::Error>>(
        &mut self,
        terminal: &Terminal,
        index: Option<ValueId>,
        mut property: impl FnMut(usize) -> Result<Value, E>,
        values: &mut Interner,
    ) -> Result<bool, E> {
        self.admitted.clear();
        self.admitted.extend(index);
        let Some(filter) = terminal.filter() else { return Ok(true) };
        self.properties.clear();
        for key in 0..filter.keys.len() {
            self.properties.push(property(key)?);
        }
        if filter.predicate.as_ref().is_some_and(|predicate| !predicate.holds(&self.properties)) {
            return Ok(false);
        }
        for &key in &filter.captures {
            let Some(value) = values.id(&self.properties[key])? else { return Ok(false) };
            self.admitted.push(value);
        }
        if let Some(member) = &filter.member {
            let carried = self.carried.get_or_insert_with(|| values.carried().clone());
            self.admitted.push(carried.id(member.carried(&self.properties))?);
        }
        for &key in &filter.carried {
            let carried = self.carried.get_or_insert_with(|| values.carried().clone());
            self.admitted.push(carried.id(self.properties[key].clone())?);
        }
        Ok(true)
    }

    /// Adds a step with the values that were admitted last.
    #[inline]
    pub fn push(&mut self, source: VertexId, target: VertexId, trace: Trace) -> Result<()> {
        self.account.push(&mut self.sources, source)?;
        self.account.push(&mut self.targets, target)?;
        if self.shape.arity > 0 {
            self.account.extend(&mut self.values, &self.admitted)?;
        }
        if self.shape.traced { self.account.push(&mut self.traces, trace) } else { Ok(()) }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Where each step begins.
    pub fn sources(&self) -> &[VertexId] {
        &self.sources
    }

    pub fn steps(&self, range: Range<usize>) -> Row<'_> {
        let Self { shape, targets, values, traces, carried, .. } = self;
        Row { targets, values, traces, carried: carried.as_ref() }.part(range, shape.arity)
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Puts the rows that `known` has in place of those here.
    pub fn prefer(&mut self, known: &Relation) -> Result<()> {
        let (Shape { arity, traced }, mut kept) = (self.shape, 0);
        for at in 0..self.sources.len() {
            if known.targets(self.sources[at]).is_none() {
                (self.sources[kept], self.targets[kept]) = (self.sources[at], self.targets[at]);
                (0..arity).for_each(|slot| self.values[kept * arity + slot] = self.values[at * arity + slot]);
                if traced {
                    self.traces[kept] = self.traces[at];
                }
                kept += 1;
            }
        }
        self.truncate(kept);
        let count = known.edge_count();
        self.account.reserve(&mut self.sources, count)?;
        self.account.reserve(&mut self.targets, count)?;
        self.account.reserve(&mut self.values, count * arity)?;
        self.account.reserve(&mut self.traces, if traced { count } else { 0 })?;
        known.for_each_row(|source, row| {
            self.targets.extend_from_slice(row.targets);
            self.sources.resize(self.targets.len(), source);
            self.values.extend_from_slice(row.values);
            self.traces.extend_from_slice(row.traces);
            self.carried = self.carried.take().or_else(|| row.carried.cloned());
        });
        Ok(())
    }

    /// The whole relation of these steps.
    pub fn to_relation(&self, budget: &Budget) -> Result<Relation> {
        Relation::whole(self.shape, &self.sources, self.steps(0..self.sources.len()), budget)
    }

    fn truncate(&mut self, len: usize) {
        self.sources.truncate(len);
        self.targets.truncate(len);
        self.values.truncate(len * self.shape.arity);
        self.traces.truncate(len);
    }
}
