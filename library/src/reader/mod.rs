//! A source as the engine sees it: numbered vertices and edges, and a relation for each terminal.

mod adjacency;
mod lazy;
mod matchers;
mod mirror;

use std::any::Any;
use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::error::WeightError;
use cfpq_core::ids::{EdgeId, VertexId};
use cfpq_core::output::explain::{Schema, check_strict};
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::rsm::{Rsm, Symbol};
use cfpq_core::solve::Query;
use cfpq_core::source::relation::Relation;
use cfpq_core::source::{Needs, Supplier, View};
use cfpq_core::text::spelling::cite;

use self::lazy::Lazy;
pub(crate) use self::mirror::Mirror;
use crate::error::{Fault, Outcome};
use crate::program::Compiled;
use crate::source::Sealed;
use crate::{Error, ErrorKind, LoadedGraph, LoadedVertex, Source};

pub(crate) struct Reader<'s, S: Source + ?Sized> {
    pub compiled: Compiled<S::Vertex, S::Edge>,
    pub budget: Budget,
    access: Access<'s, S>,
    relations: Vec<Relation>,
}

enum Access<'s, S: Source + ?Sized> {
    /// Its own numbers serve, and each relation is indexed whole before the first turn.
    Whole(&'s LoadedGraph),
    Lazy(Box<Lazy<'s, S>>),
}

impl<'s, S: Source + ?Sized> Reader<'s, S> {
    pub fn new(source: &'s S, compiled: Compiled<S::Vertex, S::Edge>, budget: &Budget) -> Outcome<Self> {
        // The closures of combinators see only what a search reaches, on every source.
        let access = match source.as_loaded(Sealed).filter(|_| compiled.label.is_some()) {
            Some(graph) => Access::Whole(graph),
            None => Access::Lazy(Box::new(Lazy::new(source, compiled.label, budget))),
        };
        let mut reader = Self { compiled, budget: budget.clone(), access, relations: Vec::new() };
        if let Some(grammar) = reader.compiled.grammar.take_if(|grammar| grammar.depends_on_types()) {
            let grammar = match &mut reader.access {
                Access::Whole(graph) => grammar.for_types(&graph.store.types)?,
                Access::Lazy(lazy) => lazy.with_schema(&[], |schema| grammar.for_types(schema.types))??,
            };
            (reader.compiled.query, reader.compiled.grammar) = (grammar.query.clone(), Some(grammar));
        }
        Ok(reader)
    }

    /// The query to run, without the moves on types that the graph is known to lack. In CNF, where each box also reads
    /// an edge of its own name, those are many.
    pub fn query(&self) -> Arc<Query> {
        let rsm = self.compiled.query.rsm();
        let Access::Whole(graph) = &self.access else { return self.compiled.query.clone() };
        let is_void = graph.store.with_schema(|schema| {
            let is_void =
                |each: &_| matches!(each, Terminal::Edge(test) if schema.types.resolve(test, |_| true).is_empty());
            Vec::from_iter(rsm.terminals.iter().map(is_void))
        });
        if !is_void.contains(&true) {
            return self.compiled.query.clone();
        }
        let mut rsm = Rsm::clone(rsm);
        for state in &mut rsm.states {
            state
                .transitions
                .retain(|each| !matches!(each.symbol, Symbol::Terminal { terminal, .. } if is_void[terminal.index()]));
        }
        Arc::new(Query::new(rsm))
    }

    pub fn id(&mut self, vertex: S::Vertex) -> Outcome<VertexId> {
        Ok(match &mut self.access {
            Access::Whole(graph) => graph.id(same(vertex))?,
            Access::Lazy(lazy) => lazy.adjacency.id(vertex)?,
        })
    }

    pub fn number_every_vertex(&mut self) -> Outcome<()> {
        if let Access::Lazy(lazy) = &mut self.access { lazy.adjacency.read_vertices() } else { Ok(()) }
    }

    #[inline]
    pub fn vertex(&self, id: VertexId) -> S::Vertex {
        match &self.access {
            Access::Whole(_) => same(LoadedVertex(id.0)),
            Access::Lazy(lazy) => lazy.adjacency.vertex(id).clone(),
        }
    }

    /// [`Self::vertex`] on each, with the choice outside the loop: for a loaded graph this is a plain copy.
    pub fn pairs(&self, pairs: &[(VertexId, VertexId)]) -> Vec<(S::Vertex, S::Vertex)> {
        let loaded = |id: VertexId| same(LoadedVertex(id.0));
        match &self.access {
            Access::Whole(_) => pairs.iter().map(|&(first, second)| (loaded(first), loaded(second))).collect(),
            Access::Lazy(_) => pairs.iter().map(|&(first, second)| (self.vertex(first), self.vertex(second))).collect(),
        }
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> S::Edge {
        match &self.access {
            Access::Whole(graph) => same(graph.edge(id)),
            Access::Lazy(lazy) => lazy.adjacency.edge(id).clone(),
        }
    }

    /// Makes the relations of `terminals`, in place of any others.
    pub fn prepare(&mut self, terminals: &[Terminal], traced: bool, threads: usize) -> Outcome<()> {
        self.drop_relations();
        self.relations = match &mut self.access {
            Access::Whole(graph) => graph.store.relations(terminals, traced, threads, &self.budget)?,
            Access::Lazy(lazy) => lazy.prepare(terminals, traced)?,
        };
        Ok(())
    }

    pub fn drop_relations(&mut self) {
        self.relations.clear();
    }

    /// The steps, or the vertices, that `terminal` matches in the whole source.
    pub fn count(&mut self, terminal: &Terminal) -> Outcome<u64> {
        if let Access::Lazy(lazy) = &mut self.access {
            return lazy.count(terminal);
        }
        self.prepare(std::slice::from_ref(terminal), false, 1)?;
        Ok(self.relations.drain(..).map(|relation| relation.edge_count() as u64).sum())
    }

    /// Fails for a name in grammar text that the source lacks.
    pub fn check_names(&mut self) -> Outcome<()> {
        let (written, has_names) = (self.compiled.query.rsm().clone(), self.compiled.label.is_some());
        if has_names { Ok(self.with_schema(|schema| check_strict(&written, schema))??) } else { Ok(()) }
    }

    pub fn into_compiled(self) -> Compiled<S::Vertex, S::Edge> {
        self.compiled
    }

    /// Applies a check to the names in the whole source.
    pub fn with_schema<T>(&mut self, check: impl FnOnce(&Schema<'_>) -> T) -> Outcome<T> {
        match &mut self.access {
            Access::Whole(graph) => Ok(graph.store.with_schema(check)),
            Access::Lazy(lazy) => lazy.with_schema(&self.compiled.query.rsm().terminals, check),
        }
    }

    /// Only a loaded graph has names for its vertices.
    fn describe(&self, fault: &WeightError) -> String {
        let edge = self.edge(fault.edge);
        let label = cite(self.compiled.label.map_or("", |label| label(&edge)));
        let Access::Whole(graph) = &self.access else { return format!("an edge labelled {label}") };
        let [tail, head] = fault.ends.map(|end| cite(graph.name(LoadedVertex(end.0))));
        format!("the edge {label} from {tail} to {head}")
    }

    /// Warnings of names that mean several things in this source, and of conditions that do not fit its values.
    pub fn ambiguous_names(&self) -> Vec<String> {
        let terminals = &self.compiled.query.rsm().terminals;
        if let Access::Whole(graph) = &self.access { graph.store.doubts(terminals) } else { Vec::new() }
    }
}

impl<S: Source + ?Sized> Supplier for Reader<'_, S> {
    type Error = Fault;

    fn lend<T>(&mut self, turn: impl FnOnce(View<'_>) -> cfpq_core::Result<T>) -> Outcome<T> {
        let vertex_count = match &self.access {
            Access::Whole(graph) => graph.vertex_count(),
            Access::Lazy(lazy) => lazy.adjacency.vertex_count(),
        };
        turn(View { vertex_count, relations: &Vec::from_iter(&self.relations) }).map_err(|error| match error {
            cfpq_core::Error::Weight(fault) => {
                Error::of(ErrorKind::Input, fault.message(&self.describe(&fault))).into()
            }
            error => error.into(),
        })
    }

    fn supply(&mut self, _: &[Terminal], needs: &Needs) -> Outcome<bool> {
        let Access::Lazy(lazy) = &mut self.access else { unreachable!("a whole relation lacks no row") };
        for &(id, vertex) in needs.rows() {
            let row = lazy.row(id.index(), vertex, &self.compiled.tests)?;
            self.relations[id.index()].insert_row(vertex, row)?;
        }
        Ok(true)
    }
}

/// Only `LoadedGraph` can say that it is one, so where it has, the source's types are its types. This compiles to a move.
#[inline(always)]
fn same<A: 'static, B: 'static>(value: A) -> B {
    let value: &mut dyn Any = &mut Some(value);
    value.downcast_mut::<Option<B>>().and_then(Option::take).expect("the source is a loaded graph")
}
