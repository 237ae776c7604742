//! The tree that combinators build.
//!
//! A match leaves one value on a stack. A test pushes its edge or vertex, and an *action* rearranges the top of
//! the stack; the types of the combinators see to it that each action finds what it expects.

use std::any::Any;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Direction;

pub type Stack = Vec<Box<dyn Any>>;
pub type Action = Rc<dyn Fn(&mut Stack)>;

pub struct Node<V, E> {
    /// Above those of its parts.
    pub id: u64,
    pub kind: Kind<V, E>,
    pub parts: Vec<Rc<Node<V, E>>>,
}

pub enum Kind<V, E> {
    Edge(Direction, Box<dyn Fn(&E) -> bool>),
    Vertex(Box<dyn Fn(&V) -> bool>),
    Action(Action),
    Sequence,
    Choice,
    Repeat,
    /// Of its two parts, with whether the second is negated.
    Conjunction(bool),
    /// A use of a rule. It does not hold the rule's body, so that a recursive query is freed like any other.
    Call,
    /// Its first part is a `Call`, and its second what that stands for.
    Rule,
}

/// A query folded from a long list is deep, so its parts are freed in a loop.
impl<V, E> Drop for Node<V, E> {
    fn drop(&mut self) {
        while let Some(part) = self.parts.pop() {
            if let Some(mut part) = Rc::into_inner(part) {
                self.parts.append(&mut part.parts);
            }
        }
    }
}

pub fn node<V, E>(kind: Kind<V, E>, parts: Vec<Rc<Node<V, E>>>) -> Rc<Node<V, E>> {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    Rc::new(Node { id: NEXT_ID.fetch_add(1, Relaxed), kind, parts })
}

pub fn action<V, E>(action: impl Fn(&mut Stack) + 'static) -> Rc<Node<V, E>> {
    node(Kind::Action(Rc::new(action)), Vec::new())
}

pub const TYPED: &str = "the combinators' types match the stack";

pub fn pop<T: 'static>(stack: &mut Stack) -> T {
    *stack.pop().and_then(|value| value.downcast().ok()).expect(TYPED)
}
