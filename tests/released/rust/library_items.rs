//! Each public item of the crate `cfpq`, with its signature.
//!
//! The generic functions here have the released bounds and no more, so the compiler refuses one that is added.

use std::cell::Cell;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::marker::PhantomPinned;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;
use std::str::FromStr;

use cfpq::{Direction, Error, Grammar, Graph, Query, Result, Search, Source};
use cfpq::{choice, empty, incoming, outgoing, recursive, vertex};
use petgraph::graph::{DiGraph, IndexType, NodeIndex};

use crate::program::sorted;

/// Compiles only if the type has the traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {{
        fn check<Checked: $($traits)+>() {}
        check::<$type>()
    }};
}
pub(crate) use implements;

#[expect(dead_code, reason = "checked by the compiler")]
#[allow(clippy::type_complexity, reason = "the signatures are spelled out")]
mod signatures {
    use super::*;

    fn errors<T, E, Cause: Into<Box<dyn std::error::Error + Send + Sync>>>() {
        let _: fn(Result<T>) -> std::result::Result<T, Error> = |same| same;
        let _: fn(Result<T, E>) -> std::result::Result<T, E> = |same| same;
        let _: fn(Cause) -> Error = Error::new;
        implements!(Error: std::error::Error + Debug + Display + Send + Sync + Unpin + 'static);
    }

    fn directions(direction: Direction) {
        implements!(Direction: Copy + Debug + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
        match direction {
            Direction::Outgoing | Direction::Incoming => {}
        }
        const { assert!(Direction::Outgoing as usize == 0 && Direction::Incoming as usize == 1) }
    }

    fn sources<S: Source + ?Sized>() {
        let _: fn(&S, &mut dyn FnMut(S::Vertex)) -> Result<()> = S::vertices;
        let _: fn(&S, &S::Vertex, Direction, &mut dyn FnMut(S::Edge, S::Vertex)) -> Result<()> = S::edges;
        implements!(S::Vertex: Clone + Eq + Hash + 'static);
        implements!(S::Edge: Clone + 'static);
    }

    fn provided_sources<V: Clone + Eq + Hash + 'static, E: Clone + 'static, N, Ix: IndexType>() {
        fn is_source<S: Source<Vertex = V, Edge = E> + ?Sized, V, E>() {}
        is_source::<Graph<V, E>, V, E>();
        is_source::<[E], usize, E>();
        is_source::<DiGraph<N, E, Ix>, NodeIndex<Ix>, E>();
        is_source::<dyn Source<Vertex = V, Edge = E>, V, E>();
    }

    fn graphs<V: Clone + Eq + Hash, E: Clone, Edges: IntoIterator<Item = (V, E, V)>>() {
        let _: fn(&mut Graph<V, E>, V) = Graph::add_vertex;
        let _: fn(&mut Graph<V, E>, V, E, V) = Graph::add_edge;
        let _: fn(Edges) -> Graph<V, E> = Graph::from_iter;
    }

    fn graphs_have_the_traits_of_their_parts<Any, C: Clone, D: Debug, S: Send, Y: Sync, U: Unpin, W, R>()
    where
        W: UnwindSafe,
        R: RefUnwindSafe,
    {
        implements!(Graph<Any, Any>: Default);
        implements!(Graph<C, C>: Clone);
        implements!(Graph<D, D>: Debug);
        implements!(Graph<S, S>: Send);
        implements!(Graph<Y, Y>: Sync);
        implements!(Graph<U, U>: Unpin);
        implements!(Graph<W, W>: UnwindSafe);
        implements!(Graph<R, R>: RefUnwindSafe);
    }

    fn queries<V, E, T, OfEdge, OfVertex, List, Body>()
    where
        OfEdge: Fn(&E) -> bool + 'static,
        OfVertex: Fn(&V) -> bool + 'static,
        List: IntoIterator<Item = Query<V, E, T>>,
        Body: FnOnce(Query<V, E, T>) -> Query<V, E, T>,
    {
        let _: fn(OfEdge) -> Query<V, E, E> = outgoing::<V, E>;
        let _: fn(OfEdge) -> Query<V, E, E> = incoming::<V, E>;
        let _: fn(OfVertex) -> Query<V, E, V> = vertex::<V, E>;
        let _: fn() -> Query<V, E, ()> = empty::<V, E>;
        let _: fn(List) -> Query<V, E, T> = choice::<V, E, T>;
        let _: fn(Body) -> Query<V, E, T> = recursive::<V, E, T>;
        implements!(Query<V, E, T>: Clone + Unpin);
    }

    fn combinators<V, E, T: 'static, A: 'static, B: 'static, Convert: Fn(T) -> A + 'static>() {
        let _: fn(&Query<V, E, T>, &Query<V, E, A>) -> Query<V, E, (T, A)> = Query::then::<A>;
        let _: fn(&Query<V, E, T>, &Query<V, E, A>, &Query<V, E, B>) -> Query<V, E, T> = Query::between::<A, B>;
        let _: fn(&Query<V, E, T>, &Query<V, E, T>) -> Query<V, E, T> = Query::or;
        let _: fn(&Query<V, E, T>) -> Query<V, E, Option<T>> = Query::optional;
        let _: fn(&Query<V, E, T>) -> Query<V, E, Vec<T>> = Query::many;
        let _: fn(&Query<V, E, T>) -> Query<V, E, Vec<T>> = Query::at_least_once;
        let _: fn(&Query<V, E, T>, Convert) -> Query<V, E, A> = Query::map::<A>;
    }

    fn grammars<'s, S: Source<Edge: AsRef<str>> + ?Sized + 's>() {
        let _: fn(&Grammar, &'s S) -> Search<'s, S, ()> = Grammar::on::<S>;
        implements!(Grammar: FromStr<Err = Error> + Clone + Debug + Send + Sync + Unpin + 'static);
        implements!(Grammar: UnwindSafe + RefUnwindSafe);
    }

    fn searches<'s, S: Source + ?Sized + 's, T: 'static, Ends: IntoIterator<Item = S::Vertex>>() {
        let _: fn(&Query<S::Vertex, S::Edge, T>, &'s S) -> Search<'s, S, T> = Query::on::<S>;
        let _: fn(Search<'s, S, T>, Ends) -> Search<'s, S, T> = Search::from;
        let _: fn(Search<'s, S, T>, Ends) -> Search<'s, S, T> = Search::to;
        let _: fn(Search<'s, S, T>, usize) -> Search<'s, S, T> = Search::max_memory;
        implements!(Search<'s, [PhantomPinned], PhantomPinned>: Unpin);
    }

    /// The rows borrow the source alone.
    fn pairs<'s, S: Source + ?Sized, T: 'static>(
        search: Search<'s, S, T>,
    ) -> Result<impl Iterator<Item = Result<(S::Vertex, S::Vertex)>> + use<'s, S, T>> {
        search.pairs()
    }

    fn values<'s, S: Source + ?Sized, T: 'static>(
        search: Search<'s, S, T>,
    ) -> Result<impl Iterator<Item = Result<T>> + use<'s, S, T>> {
        search.values()
    }

    fn a_search_may_borrow_for_less<'short, 'long: 'short, S: Source + ?Sized, T>(
        search: Search<'long, S, T>,
    ) -> Search<'short, S, T> {
        search
    }
}

/// A user's source, with the released items and no others: the numbers, each with an edge to the next. It borrows, is
/// neither `Send` nor `Sync`, and has no end.
struct Numbers<'a> {
    reads: &'a Cell<u32>,
}

/// Only what `Source` asks of a vertex.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Number(Rc<u32>);

/// Only what `Source` and a text grammar ask of an edge.
#[derive(Clone)]
struct Next(Rc<str>);

impl AsRef<str> for Next {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Source for Numbers<'_> {
    type Vertex = Number;
    type Edge = Next;

    fn vertices(&self, _: &mut dyn FnMut(Number)) -> Result<()> {
        Err(Error::new("the numbers never end"))
    }

    fn edges(&self, at: &Number, direction: Direction, visit: &mut dyn FnMut(Next, Number)) -> Result<()> {
        self.reads.set(self.reads.get() + 1);
        let other = match direction {
            Direction::Outgoing => at.0.checked_add(1),
            Direction::Incoming => at.0.checked_sub(1),
        };
        other.into_iter().for_each(|other| visit(Next("next".into()), Number(other.into())));
        Ok(())
    }
}

#[test]
fn a_users_source_is_read_only_as_far_as_a_search_reaches() -> Result<()> {
    let reads = Cell::new(0);
    let numbers = Numbers { reads: &reads };
    let source: &dyn Source<Vertex = Number, Edge = Next> = &numbers;
    let five = || [Number(5.into())];

    let pairs = "next next ^next | ^next".parse::<Grammar>()?.on(source).from(five()).pairs()?;
    assert_eq!(sorted(pairs.map(|pair| *pair.unwrap().1.0)), [4, 6]);
    assert!(reads.get() <= 8, "each of 4 to 7 is read at most once a direction, but there were {reads:?} reads");

    let steps = outgoing(|_: &Next| true).many().map(|steps| steps.len());
    assert_eq!(steps.on(&numbers).from(five()).values()?.take(3).collect::<Result<Vec<_>>>()?, [0, 1, 2]);

    let everywhere = steps.on(&numbers).pairs().and_then(|mut pairs| pairs.try_for_each(|pair| pair.map(drop)));
    assert!(everywhere.unwrap_err().to_string().contains("the numbers never end"));
    let bounded = steps.on(&numbers).from(five()).max_memory(1 << 16).pairs();
    assert!(bounded.and_then(|mut pairs| pairs.try_for_each(|pair| pair.map(drop))).is_err());
    Ok(())
}

#[test]
fn a_petgraph_and_a_slice_are_sources() -> Result<()> {
    let nested: Grammar = "S -> a S? b".parse()?;
    let graph = DiGraph::<(), &str>::from_edges([(0, 1, "a"), (1, 2, "a"), (2, 3, "b"), (3, 4, "b")]);
    let pairs = nested.on(&graph).pairs()?.collect::<Result<Vec<_>>>()?;
    assert_eq!(sorted(pairs.iter().map(|(first, second)| (first.index(), second.index()))), [(0, 4), (1, 3)]);
    let tokens = ["a", "a", "b", "b"];
    assert_eq!(nested.on(&tokens[..]).to([3]).pairs()?.collect::<Result<Vec<_>>>()?, [(1, 3)]);
    assert_eq!(nested.on(&tokens[..]).values()?.collect::<Result<Vec<()>>>()?.len(), 2);
    Ok(())
}
