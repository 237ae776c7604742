//! Where a search's paths may start, go and end.

use cfpq_core::budget::Budget;
use cfpq_core::ids::VertexId;
use cfpq_core::solve::{Ends, Vertices};
use cfpq_core::source::lens::Fence;

use crate::error::Outcome;

/// `None` is every vertex.
pub(crate) struct Places<V> {
    pub starts: Option<Vec<V>>,
    pub targets: Option<Vec<V>>,
    pub denied: Vec<V>,
    pub allowed: Option<Vec<V>>,
}

impl<V> Places<V> {
    pub fn numbered(self, budget: &Budget, mut id: impl FnMut(V) -> Outcome<VertexId>) -> Outcome<Ends> {
        let mut ids = |listed: Vec<V>| listed.into_iter().map(&mut id).collect::<Outcome<Vec<_>>>();
        let [starts, targets, allowed] =
            [self.starts, self.targets, self.allowed].map(|it| it.map(&mut ids).transpose());
        let (denied, allowed) = (ids(self.denied)?, allowed?);
        let has_fence = allowed.is_some() || !denied.is_empty();
        let fence = has_fence.then(|| Fence::new(&denied, allowed.as_deref(), budget)).transpose()?.map(Into::into);
        let [starts, targets] = [starts?, targets?].map(|listed| listed.map_or(Vertices::All, Vertices::Listed));
        Ok(Ends { starts, targets, fence })
    }
}
