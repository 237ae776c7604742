//! What a query runs on.

use std::hash::Hash;

use crate::Result;

/// A directed graph that a query reads a vertex at a time. A search asks for each vertex's edges at most once a direction.
pub trait Source {
    /// Tells a vertex from the others, and is what vertex tests see.
    type Vertex: Clone + Eq + Hash + 'static;
    /// What edge tests see. Two edges may be alike.
    type Edge: Clone + 'static;

    /// Calls `visit` on every vertex. A search that is given starts or targets seldom needs this.
    fn vertices(&self, visit: &mut dyn FnMut(Self::Vertex)) -> Result<()>;

    /// Calls `visit` on each edge that leaves or enters `vertex`, with its other end.
    fn edges(
        &self,
        vertex: &Self::Vertex,
        direction: Direction,
        visit: &mut dyn FnMut(Self::Edge, Self::Vertex),
    ) -> Result<()>;
}

/// Which edges of a vertex are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Those that leave it.
    Outgoing,
    /// Those that enter it.
    Incoming,
}

/// A sequence of tokens is a chain: token `i` is the edge from position `i` to position `i + 1`.
impl<T: Clone + 'static> Source for [T] {
    type Vertex = usize;
    type Edge = T;

    fn vertices(&self, visit: &mut dyn FnMut(usize)) -> Result<()> {
        (0..=self.len()).for_each(visit);
        Ok(())
    }

    fn edges(&self, &position: &usize, direction: Direction, visit: &mut dyn FnMut(T, usize)) -> Result<()> {
        let at = if direction == Direction::Outgoing { Some(position) } else { position.checked_sub(1) };
        if let Some((at, token)) = at.and_then(|at| Some((at, self.get(at)?))) {
            visit(token.clone(), at + usize::from(direction == Direction::Outgoing));
        }
        Ok(())
    }
}
