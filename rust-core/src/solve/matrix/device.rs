//! What the matrix algorithm asks of a device that multiplies for it. The device knows nothing of grammars.

use std::fmt::Debug;
use std::sync::Arc;

use crate::Result;
use crate::budget::Budget;
use crate::ids::{VertexId, dense_id};

dense_id!(
    /// One of a query's matrices.
    pub MatrixId
);

/// Shared by any number of queries.
pub trait Device: Debug + Send + Sync {
    /// Empty Boolean matrices of `size` rows and columns. What they take of the host's memory is charged to `budget`.
    fn matrices(self: Arc<Self>, size: usize, budget: &Budget) -> Result<Box<dyn Matrices>>;
}

/// The matrices of one query. Each has what it holds, its *gain* in the last round, and its *sum* in this one.
///
/// No method works for long, and none is called after an error.
pub trait Matrices: Send {
    /// Before the first round: adds to a row of a sum. Rows come in order, matrix by matrix. Returns the words copied.
    fn insert(&mut self, matrix: MatrixId, row: VertexId, columns: &[VertexId]) -> Result<usize>;

    fn begin_round(&mut self);

    /// Goes on adding `terms` to their sums. Returns whether any are left.
    fn multiply(&mut self, terms: &[Term]) -> Result<bool>;

    /// Goes on emptying the sums: what a matrix lacks of its sum is added to it, and is its next gain. Returns whether
    /// any are left.
    fn absorb(&mut self) -> Result<bool>;

    /// Once all is absorbed: whether any matrix has a gain.
    fn has_changed(&self) -> bool;

    /// After the last round: overwrites `bits` with a row. Rows are asked for in order. Returns the words copied.
    fn read(&mut self, matrix: MatrixId, row: VertexId, bits: &mut [u64]) -> Result<usize>;
}

/// What each round adds to the sum of the matrix `sum`.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub sum: MatrixId,
    pub left: Factor,
    pub operation: Operation,
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Times(Factor),
    /// The left factor as it is.
    Copy,
    /// Row v, column v, for each column v in which the left factor has a bit.
    Diagonal,
}

#[derive(Clone, Copy, Debug)]
pub enum Factor {
    All(MatrixId),
    Gain(MatrixId),
    /// All but the gain, of which any part may be left in.
    Earlier(MatrixId),
}
