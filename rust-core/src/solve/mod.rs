//! The solvers, and what they all run under: a question, a plan, and turns of bounded work.
//!
//! | solver | finds | for |
//! |---|---|---|
//! | `gll` | each call's ends, forwards from its vertex | pairs from few starts; the subgraph |
//! | `summary` | the same ends, sharing what lies beyond a state and a vertex | pairs from many starts |
//! | `matrix` | the same ends, by Boolean products | pairs in dense graphs |
//! | `chart` | each descriptor with how it arose, shortest first | paths and forests |
//!
//! `docs/algorithm.md` explains them, and `strategy` chooses among the first three.

pub(crate) mod answers;
pub(crate) mod chart;
mod context;
pub(crate) mod gll;
mod image;
mod matrix;
mod options;
mod query;
mod run;
pub(crate) mod strategy;
mod summary;

pub use self::context::{Context, Fuel, Progress};
pub use self::options::{Algorithm, Goal, Options, Solver};
pub(crate) use self::query::Question;
pub use self::query::{Ends, Query, Vertices};
pub use self::run::{Output, Ready, Run, Search, Turn, drive};
pub use self::summary::SummaryCache;
