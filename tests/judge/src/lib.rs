//! What the tests judge the engine by.
//!
//! [`naive`] works on this crate's own [`syntax`] and [`graph`] and uses nothing of the engine, so a fault in
//! the engine's parser, automata or solvers cannot hide in both.

pub mod allocator;
pub mod cases;
pub mod data;
pub mod engine;
pub mod graph;
pub mod naive;
pub mod partitions;
pub mod random;
pub mod syntax;
pub mod textbook;

/// Pairs of vertices, by the numbers that a case or a generator gave them.
pub type Pairs = std::collections::BTreeSet<(u32, u32)>;

/// The starts and the targets of a query. `None` is every vertex.
#[derive(Clone, Debug, Default)]
pub struct Ends {
    pub from: Option<Vec<u32>>,
    pub to: Option<Vec<u32>>,
}

impl Ends {
    /// Those of `pairs` that are asked for.
    pub fn select(&self, pairs: &Pairs) -> Pairs {
        let admits = |listed: &Option<Vec<u32>>, vertex| listed.as_ref().is_none_or(|listed| listed.contains(&vertex));
        pairs.iter().copied().filter(|&(from, to)| admits(&self.from, from) && admits(&self.to, to)).collect()
    }
}
