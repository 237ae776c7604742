//! Why a pair matches: paths, derivations, the matched subgraph and the parse forest.
//!
//! Each is a [`crate::run::Run`] over traced relations. They are apart from [`crate::reach`], which pays nothing
//! for them.
//!
//! | module | job |
//! |---|---|
//! | `machine`, `question` | the state machine and the ends, prepared for a search from the smaller side |
//! | `chart` | the path index: descriptors, shortest first, with the ways in which they arose |
//! | `ranking` | the second and later paths of a pair |
//! | `speller` | a derivation as steps, checkpoints and a tree |
//! | `search`, `subgraph`, `forest` | the three runs |
//! | `export` | a forest as text |

mod batches;
mod chart;
mod export;
mod fingerprint;
mod forest;
mod limits;
mod machine;
mod path;
mod question;
mod ranking;
mod rows;
mod search;
mod seed_order;
mod speller;
mod subgraph;

pub use export::{Export, Format, Names};
pub use forest::{Forest, ForestNode, ForestSearch, NodeId, NodeKind};
pub use limits::PathLimits;
pub use path::{Event, Mark, Path, Step};
pub use search::{PathOptions, Paths, PerPair};
pub use subgraph::{Subgraph, SubgraphEdge};
