//! The combinators.

use std::marker::PhantomData;
use std::rc::Rc;

use crate::Direction;
use crate::node::{Kind, Node, TYPED, action, node, pop};

/// Matches paths in a graph of vertices `V` and edges `E`, and makes a `T` of each. Clones share their parts.
pub struct Query<V, E, T> {
    pub(crate) node: Rc<Node<V, E>>,
    value: PhantomData<fn() -> T>,
}

/// One edge that passes `test`, from its tail to its head. Its value is the edge.
pub fn outgoing<V, E>(test: impl Fn(&E) -> bool + 'static) -> Query<V, E, E> {
    Query::new(Kind::Edge(Direction::Outgoing, Box::new(test)), Vec::new())
}

/// One edge that passes `test`, from its head to its tail. Its value is the edge.
pub fn incoming<V, E>(test: impl Fn(&E) -> bool + 'static) -> Query<V, E, E> {
    Query::new(Kind::Edge(Direction::Incoming, Box::new(test)), Vec::new())
}

/// No step, at a vertex that passes `test`. Its value is the vertex.
pub fn vertex<V, E>(test: impl Fn(&V) -> bool + 'static) -> Query<V, E, V> {
    Query::new(Kind::Vertex(Box::new(test)), Vec::new())
}

/// No step, anywhere.
pub fn empty<V, E>() -> Query<V, E, ()> {
    Query::new(Kind::Sequence, vec![action(|stack| stack.push(Box::new(())))])
}

/// Any one of `alternatives`. With none, it matches nothing.
pub fn choice<V, E, T>(alternatives: impl IntoIterator<Item = Query<V, E, T>>) -> Query<V, E, T> {
    Query::new(Kind::Choice, alternatives.into_iter().map(|query| query.node).collect())
}

/// A query that uses itself, in any position, also the first. Nest calls for queries that use each other.
///
/// ```
/// use cfpq::{outgoing, recursive};
///
/// let digit = outgoing(char::is_ascii_digit).map(|digit| u32::from(digit) - u32::from('0'));
/// let number = recursive(|number| number.then(&digit).map(|(tens, ones)| 10 * tens + ones).or(&digit));
///
/// assert_eq!(number.on(&['4', '2'][..]).from([0]).to([2]).values()?.next().transpose()?, Some(42));
/// # Ok::<(), cfpq::Error>(())
/// ```
pub fn recursive<V, E, T>(body: impl FnOnce(Query<V, E, T>) -> Query<V, E, T>) -> Query<V, E, T> {
    let call = Query::new(Kind::Call, Vec::new());
    Query::new(Kind::Rule, vec![call.node.clone(), body(call).node])
}

impl<V, E, T: 'static> Query<V, E, T> {
    /// This, and then `next` from where this ends.
    pub fn then<U: 'static>(&self, next: &Query<V, E, U>) -> Query<V, E, (T, U)> {
        let pair = action(|stack| {
            let (second, first) = (pop::<U>(stack), pop::<T>(stack));
            stack.push(Box::new((first, second)));
        });
        Query::new(Kind::Sequence, vec![self.node.clone(), next.node.clone(), pair])
    }

    /// `before`, this and `after`, with only this one's value.
    pub fn between<A: 'static, B: 'static>(&self, before: &Query<V, E, A>, after: &Query<V, E, B>) -> Self {
        before.then(self).then(after).map(|((_, value), _)| value)
    }

    /// This or `other`.
    pub fn or(&self, other: &Self) -> Self {
        choice([self.clone(), other.clone()])
    }

    /// The pairs that this joins and `other` does too, perhaps by another path. A search for it has no paths or values.
    pub fn and<U>(&self, other: &Query<V, E, U>) -> Query<V, E, ()> {
        Query::new(Kind::Conjunction(false), vec![self.node.clone(), other.node.clone()])
    }

    /// The pairs that this joins and `other` does not. In a [`recursive`] query, `other` must not lead back here.
    pub fn and_not<U>(&self, other: &Query<V, E, U>) -> Query<V, E, ()> {
        Query::new(Kind::Conjunction(true), vec![self.node.clone(), other.node.clone()])
    }

    /// This, or no step.
    pub fn optional(&self) -> Query<V, E, Option<T>> {
        self.map(Some).or(&empty().map(|()| None))
    }

    /// This any number of times, also none.
    pub fn many(&self) -> Query<V, E, Vec<T>> {
        self.appended_to(&empty().map(|()| Vec::new()))
    }

    /// This once or more.
    pub fn at_least_once(&self) -> Query<V, E, Vec<T>> {
        self.appended_to(&self.map(|first| vec![first]))
    }

    /// The same paths, with `convert` applied to each one's value. It runs only for the paths that are handed over.
    pub fn map<U: 'static>(&self, convert: impl Fn(T) -> U + 'static) -> Query<V, E, U> {
        let convert = action(move |stack| {
            let value = convert(pop(stack));
            stack.push(Box::new(value));
        });
        Query::new(Kind::Sequence, vec![self.node.clone(), convert])
    }

    fn appended_to(&self, list: &Query<V, E, Vec<T>>) -> Query<V, E, Vec<T>> {
        let append = action(|stack| {
            let item = pop::<T>(stack);
            stack.last_mut().and_then(|list| list.downcast_mut::<Vec<T>>()).expect(TYPED).push(item);
        });
        let again = node(Kind::Repeat, vec![node(Kind::Sequence, vec![self.node.clone(), append])]);
        Query::new(Kind::Sequence, vec![list.node.clone(), again])
    }
}

impl<V, E, T> Query<V, E, T> {
    fn new(kind: Kind<V, E>, parts: Vec<Rc<Node<V, E>>>) -> Self {
        Self { node: node(kind, parts), value: PhantomData }
    }
}

impl<V, E, T> Clone for Query<V, E, T> {
    fn clone(&self) -> Self {
        Self { node: self.node.clone(), value: PhantomData }
    }
}
