//! Why a pair matches: paths, derivations, the matched subgraph and the parse forest.

mod export;
mod forest;
mod limits;
mod path;
mod pending;

pub use export::{Export, Format, Names};
pub use forest::{Forest, ForestNode, NodeId, NodeKind};
pub use limits::PathLimits;
pub use path::{Event, Mark, Path, Step};
pub use pending::{ForestSearch, PathOptions, Paths, PerPair, Subgraph, SubgraphEdge};
