//! Turns the listed nodes into vertices. An id that the snapshot lacks may be no node, so Java is asked.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::solve::Ends;

use crate::ends::{Lists, ends_of, read_lists};
use crate::error::Result;
use crate::protocol::REQUEST_ITEMS;
use crate::snapshot::Snapshot;
use crate::words::{Reader, Write};

pub struct Admission {
    /// Those of all lists.
    nodes: Vec<i64>,
    /// How many each list has.
    listed: Lists<usize>,
    /// The nodes before this one are in the snapshot, or do not exist.
    checked: usize,
    account: Account,
}

impl Admission {
    pub fn read(opening: &mut Reader<'_>, budget: &Budget) -> Result<Self> {
        Self::new(read_lists(opening)?, budget)
    }

    pub fn new(lists: Lists<&[i64]>, budget: &Budget) -> Result<Self> {
        let mut account = budget.account();
        let parts = lists.map(Option::unwrap_or_default);
        account.charge(parts.iter().map(|part| size_of_val(*part)).sum())?;
        Ok(Self { nodes: parts.concat(), listed: lists.map(|list| list.map(<[i64]>::len)), checked: 0, account })
    }

    /// The ends, or `None` after writing the ids to ask about.
    pub fn advance(&mut self, snapshot: &Snapshot, request: &mut Vec<i64>) -> Result<Option<Ends>> {
        let state = snapshot.read()?;
        let vertex = |&id: &i64| state.vertices.get(id).filter(|&vertex| state.vertices.is_present(vertex));
        let mut asked = 0;
        while let Some(&node) = self.nodes.get(self.checked).filter(|_| asked < REQUEST_ITEMS) {
            self.checked += 1;
            if vertex(&node).is_none() {
                request.put(node);
                asked += 1;
            }
        }
        if asked > 0 {
            return Ok(None);
        }
        let mut nodes = self.nodes.iter();
        let lists = self.listed.map(|listed| Some(nodes.by_ref().take(listed?).filter_map(vertex).collect()));
        ends_of(lists, self.account.budget()).map(Some)
    }
}
