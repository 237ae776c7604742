//! What a query can give: pairs, paths, the matched subgraph, the parse forest and a standing answer, each as a
//! [`crate::solve::Run`]; one round on one partition of a graph; and the explanation of a grammar.

pub mod explain;
mod forest;
mod limits;
mod pairs;
pub mod partition;
mod paths;
mod refinement;
mod subgraph;
mod watch;

pub use self::forest::{Export, Forest, ForestNode, ForestSearch, Format, Names, NodeId, NodeKind};
pub use self::limits::PathLimits;
pub use self::pairs::Reach;
pub use self::paths::{Event, Mark, Path, PathMode, PathOptions, Paths, PerPair, Step};
pub use self::refinement::Refinement;
pub use self::subgraph::Subgraph;
pub use self::watch::{Changes, Standing, Watch};
