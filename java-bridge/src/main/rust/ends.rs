//! The lists of nodes that a search or a watch is given.

use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::ids::VertexId;
use cfpq_core::solve::{Ends, Vertices};
use cfpq_core::source::lens::Fence;

use crate::error::Result;
use crate::words::Reader;

/// The starts, the targets, the denied nodes and the allowed ones, each if they are listed.
pub type Lists<T> = [Option<T>; 4];

pub fn read_lists<'a>(words: &mut Reader<'a>) -> Result<Lists<&'a [i64]>> {
    let mut list = || words.optional(Reader::slice);
    Ok([list()?, list()?, list()?, list()?])
}

pub fn ends_of([starts, targets, denied, allowed]: Lists<Vec<VertexId>>, budget: &Budget) -> Result<Ends> {
    let denied = denied.unwrap_or_default();
    let fence = (!denied.is_empty() || allowed.is_some()).then(|| Fence::new(&denied, allowed.as_deref(), budget));
    // This spares reading every node.
    let starts = starts.or(allowed.filter(|_| targets.is_none()));
    let [starts, targets] = [starts, targets].map(|listed| listed.map_or(Vertices::All, Vertices::Listed));
    Ok(Ends { starts, targets, fence: fence.transpose()?.map(Arc::new) })
}
