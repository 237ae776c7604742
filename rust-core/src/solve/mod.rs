//! The solvers, and what they all run under: a question, a plan, and turns of bounded work.
//!
//! `docs/algorithm.md` explains the four: `gll`, `summary`, `matrix` and `chart`. `strategy` chooses among the first three.

pub(crate) mod answers;
pub(crate) mod chart;
mod context;
pub(crate) mod gll;
pub(crate) mod image;
pub(crate) mod matrix;
mod options;
mod pace;
mod query;
pub(crate) mod race;
mod run;
pub(crate) mod stage;
pub(crate) mod strategy;
pub(crate) mod summary;
mod trial;

pub use self::context::{Context, Progress, Work};
pub use self::matrix::device;
pub use self::options::{Algorithm, Goal, Options, Solver};
pub(crate) use self::query::Question;
pub use self::query::{Ends, Query, Vertices};
pub use self::run::{Output, Run, Search, Turn, drive};
pub use self::summary::SummaryCache;
