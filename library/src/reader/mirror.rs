//! The whole relations of a source that changes, which are kept up to date a vertex at a time.

use std::hash::Hash;

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{EdgeId, NIL, TerminalId, VertexId};
use cfpq_core::output::Watch;
use cfpq_core::rsm::terminal::{self, Terminal};
use cfpq_core::solve::Run;
use cfpq_core::source::matching::Edge;
use cfpq_core::source::relation::Relation;
use cfpq_graph::store::Names;
use rustc_hash::FxHashMap;

use super::lazy::DIRECTIONS;
use super::matchers::Matchers;
use crate::error::Outcome;
use crate::program::Compiled;
use crate::source::{Numbering, Sealed};
use crate::{Direction, Source};

/// Once one vertex in so many is touched, reading all edges from their tails is the cheaper.
const MANY: usize = 3;

pub(crate) struct Mirror<V, E> {
    compiled: Compiled<V, E>,
    pub vertices: Vec<V>,
    ids: FxHashMap<V, VertexId>,
    /// In place of `ids`, for a source that numbers its vertices: the ids by those numbers.
    numbered: Option<(Numbering<V>, Vec<u32>)>,
    /// By vertex.
    is_present: Vec<bool>,
    /// With repeats. Unless `is_current`, everything is read instead.
    touched: Vec<VertexId>,
    is_current: bool,
    types: Names,
    /// By type: the tail of one of its edges when everything was last read, and the types that its name stands for.
    witnesses: Vec<Option<VertexId>>,
    aliases: FxHashMap<u32, Vec<u32>>,
    /// Sorted: the types whose edges decide what a name such as `x_r` means.
    decisive: Vec<u32>,
    matchers: Matchers,
    pub relations: Vec<Relation>,
    /// Those of one vertex and direction, with their types.
    edges: Vec<(Edge, u32, E)>,
    account: Account,
}

impl<V: Clone + Eq + Hash + 'static, E: Clone + 'static> Mirror<V, E> {
    pub fn new(compiled: Compiled<V, E>, numbering: Option<Numbering<V>>, budget: &Budget) -> Self {
        let (vertices, ids, is_present, touched, witnesses, aliases, decisive, relations, edges) = Default::default();
        let (types, matchers, account) = (Names::new(0, budget), Matchers::new(budget), budget.account());
        Self {
            compiled,
            vertices,
            ids,
            numbered: numbering.map(|number| (number, Vec::new())),
            is_present,
            touched,
            is_current: false,
            types,
            witnesses,
            aliases,
            decisive,
            matchers,
            relations,
            edges,
            account,
        }
    }

    /// A vertex that is new counts as touched.
    #[inline]
    pub fn id(&mut self, vertex: V) -> cfpq_core::Result<VertexId> {
        let known = match &self.numbered {
            Some((number, ids)) => ids.get(number(&vertex)).filter(|&&id| id != NIL).copied().map(VertexId),
            None => self.ids.get(&vertex).copied(),
        };
        known.map_or_else(|| self.add(vertex), Ok)
    }

    fn add(&mut self, vertex: V) -> cfpq_core::Result<VertexId> {
        let id = VertexId::checked(self.vertices.len(), "vertices")?;
        self.account.reserve(&mut self.is_present, 1)?;
        self.account.reserve(&mut self.vertices, 1)?;
        if let Some((number, ids)) = &mut self.numbered {
            self.account.lengthen(ids, number(&vertex) + 1, NIL)?;
            ids[number(&vertex)] = id.0;
        } else {
            self.account.reserve_entry(&mut self.ids)?;
            self.ids.insert(vertex.clone(), id);
        }
        self.vertices.push(vertex);
        self.is_present.push(true);
        self.note(id);
        Ok(id)
    }

    pub fn touch(&mut self, vertex: V, is_present: bool) -> cfpq_core::Result<VertexId> {
        let id = self.id(vertex)?;
        self.is_present[id.index()] = is_present;
        self.note(id);
        Ok(id)
    }

    fn note(&mut self, id: VertexId) {
        self.is_current = self.is_current && self.account.push(&mut self.touched, id).is_ok();
    }

    /// Reads what has been touched, and tells `watch` which rows that has changed.
    pub fn catch_up<S: Source<Vertex = V, Edge = E> + ?Sized>(&mut self, source: &S, watch: &mut Watch) -> Outcome<()> {
        self.touched.sort_unstable();
        self.touched.dedup();
        self.is_current &= self.touched.len() <= 64 + self.vertices.len() / MANY;
        while self.is_current
            && let Some(id) = self.touched.pop()
        {
            self.read_vertex(source, id, watch).inspect_err(|_| self.is_current = false)?;
        }
        if !self.is_current {
            watch.touch_all();
            self.read_all(source, watch.terminals())?;
        }
        Ok(())
    }

    fn read_vertex<S>(&mut self, source: &S, id: VertexId, watch: &mut Watch) -> Outcome<()>
    where
        S: Source<Vertex = V, Edge = E> + ?Sized,
    {
        self.edges.clear();
        let mut outgoing = 0;
        if self.is_present[id.index()] {
            self.read_edges(source, id, Direction::Outgoing)?;
            outgoing = self.edges.len();
            self.read_edges(source, id, Direction::Incoming)?;
        }
        if self.types.len() > self.matchers.types.names().len() {
            self.prepare(watch.terminals())?;
        }
        for &decisive in &self.decisive {
            let has_edge = self.edges[..outgoing].iter().any(|edge| edge.1 == decisive);
            self.is_current &= self.witnesses[decisive as usize].map_or(!has_edge, |witness| witness != id || has_edge);
        }
        let shown = (source, &self.compiled.tests[..]);
        for (at, relation) in self.relations.iter_mut().enumerate() {
            self.matchers.each[at].steps.clear();
            if self.is_present[id.index()] {
                self.matchers.offer_vertex(at, shown, id, &self.vertices[id.index()])?;
            }
            let (sides, goes) = ([&self.edges[..outgoing], &self.edges[outgoing..]], self.matchers.each[at].goes);
            for (edges, (_, wanted)) in sides.into_iter().zip(DIRECTIONS).filter(|side| goes[side.1.0 as usize]) {
                edges
                    .iter()
                    .try_for_each(|edge| self.matchers.offer_edge(at, shown, wanted, (edge.0, edge.1, &edge.2)))?;
            }
            let steps = &self.matchers.each[at].steps;
            let new = steps.steps(0..steps.sources().len());
            if relation.row(id).is_none_or(|old| (old.targets, old.values) != (new.targets, new.values)) {
                watch.touch(TerminalId::new(at), id);
                relation.replace_row(id, new)?;
            }
        }
        Ok(())
    }

    fn read_all<S: Source<Vertex = V, Edge = E> + ?Sized>(
        &mut self,
        source: &S,
        terminals: &[Terminal],
    ) -> Outcome<()> {
        self.relations.clear();
        self.account.free(std::mem::take(&mut self.touched));
        let mut outcome = Ok(());
        source.vertices(&mut |vertex| outcome = outcome.clone().and_then(|()| self.id(vertex).map(drop)))?;
        outcome?;
        self.aliases.clear();
        for (alias, label) in source.aliases(Sealed) {
            let (alias, label) = (self.types.intern(alias)?, self.types.intern(label)?);
            self.aliases.entry(alias).or_insert_with(|| vec![alias]).push(label);
        }
        // What a terminal matches depends on the types that there are. After a first read they are seldom more.
        let may_know_types = !self.matchers.each.is_empty() && self.decisive.is_empty();
        if !(may_know_types && self.match_all(source, terminals)?) {
            self.read_types(source)?;
            self.match_all(source, terminals)?;
        }
        for matcher in self.matchers.each.drain(..) {
            self.relations.push(matcher.steps.to_relation(self.account.budget())?);
        }
        self.prepare(terminals)?;
        self.is_current = true;
        Ok(())
    }

    fn read_types<S: Source<Vertex = V, Edge = E> + ?Sized>(&mut self, source: &S) -> Outcome<()> {
        self.witnesses.clear();
        if self.compiled.label.is_some() {
            self.for_each_vertex(source, |mirror, id| {
                mirror.account.lengthen(&mut mirror.witnesses, mirror.types.len(), None)?;
                mirror.edges.iter().for_each(|edge| mirror.witnesses[edge.1 as usize] = Some(id));
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Returns whether that is sound: it knew every type, and none decides what a name means.
    fn match_all<S>(&mut self, source: &S, terminals: &[Terminal]) -> Outcome<bool>
    where
        S: Source<Vertex = V, Edge = E> + ?Sized,
    {
        self.prepare(terminals)?;
        let known = self.types.len();
        self.for_each_vertex(source, |Self { compiled, vertices, matchers, edges, .. }, id| {
            (0..terminals.len()).try_for_each(|at| {
                let (shown, both) = ((source, &compiled.tests[..]), terminal::Direction::Both);
                matchers.offer_vertex(at, shown, id, &vertices[id.index()])?;
                edges.iter().try_for_each(|edge| matchers.offer_edge(at, shown, both, (edge.0, edge.1, &edge.2)))
            })
        })?;
        Ok(self.types.len() == known && self.decisive.is_empty())
    }

    /// Visits those that are present, each with the edges that leave it at hand.
    fn for_each_vertex<S: Source<Vertex = V, Edge = E> + ?Sized>(
        &mut self,
        source: &S,
        mut visit: impl FnMut(&mut Self, VertexId) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut next = 0;
        while let Some(&is_present) = self.is_present.get(next) {
            if is_present {
                self.edges.clear();
                self.read_edges(source, VertexId::new(next), Direction::Outgoing)?;
                visit(self, VertexId::new(next))?;
            }
            next += 1;
        }
        Ok(())
    }

    fn read_edges<S>(&mut self, source: &S, id: VertexId, direction: Direction) -> Outcome<()>
    where
        S: Source<Vertex = V, Edge = E> + ?Sized,
    {
        let (vertex, mut outcome) = (self.vertices[id.index()].clone(), Ok(()));
        let mut add = |edge: E, other: V| {
            let (label, last) = (self.compiled.label.map(|label| label(&edge)), self.edges.last().map(|last| last.1));
            let type_id = match (label, last) {
                (Some(label), Some(last)) if self.types.name(last) == label => last,
                _ => label.map_or(Ok(0), |label| self.types.intern(label))?,
            };
            let (tail, head) =
                if direction == Direction::Outgoing { (id, self.id(other)?) } else { (self.id(other)?, id) };
            self.account.push(&mut self.edges, (Edge { id: EdgeId(0), tail, head }, type_id, edge))
        };
        source.edges(&vertex, direction, &mut |edge, other| {
            if outcome.is_ok() {
                outcome = add(edge, other);
            }
        })?;
        Ok(outcome?)
    }

    fn prepare(&mut self, terminals: &[Terminal]) -> Outcome<()> {
        self.matchers.index_types(&self.types)?;
        self.account.lengthen(&mut self.witnesses, self.types.len(), None)?;
        let labels = |id: u32| self.aliases.get(&id).cloned().unwrap_or_else(|| vec![id]);
        let has_edges = |id: u32| labels(id).iter().any(|&label| self.witnesses[label as usize].is_some());
        self.matchers.prepare(terminals, false, labels, has_edges)?;
        let tests = terminals.iter().filter_map(|each| if let Terminal::Edge(test) = each { Some(test) } else { None });
        let names = tests.flat_map(|test| &test.types).filter(|name| name.inverse.is_some());
        self.decisive =
            names.flat_map(|name| self.matchers.types.matching(&name.name)).flat_map(|it| labels(it.0)).collect();
        self.decisive.sort_unstable();
        self.decisive.dedup();
        Ok(())
    }
}
