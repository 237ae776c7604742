//! Rows that are to be read, and the requests for them.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{TerminalId, VertexId};

use crate::error::Result;
use crate::protocol::REQUEST_ITEMS;
use crate::snapshot::{Slot, State};
use crate::words::Write;

/// Java first learns how many rows of each terminal are wanted, so that it can scan instead. It is then asked for
/// them a share at a time, grouped by vertex, so that it visits each node once.
pub struct Wanted {
    rows: Vec<(VertexId, TerminalId)>,
    phase: Phase,
    /// The last so many rows are in the request that is out.
    asked: usize,
    account: Account,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Gathering,
    Announced,
    Sorted,
}

impl Wanted {
    pub fn new(budget: &Budget) -> Self {
        Self { rows: Vec::new(), phase: Phase::Gathering, asked: 0, account: budget.account() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Rows are added terminal by terminal, each once, and only while no request is out.
    pub fn add(&mut self, terminal: TerminalId, vertex: VertexId) -> Result<()> {
        self.phase = Phase::Gathering;
        Ok(self.account.push(&mut self.rows, (vertex, terminal))?)
    }

    /// Writes the next request, if any row is still unknown.
    pub fn request(&mut self, state: &State, slots: &[Slot], request: &mut Vec<i64>) -> bool {
        if self.phase == Phase::Announced {
            self.rows.retain(|(_, terminal)| !state.relation(slots[terminal.index()]).is_whole());
        }
        if self.rows.is_empty() {
            return false;
        }
        let announcing = self.phase == Phase::Gathering;
        let totals = self.rows[..if announcing { self.rows.len() } else { 0 }].chunk_by(|a, b| a.1 == b.1);
        request.put_size(totals.clone().count());
        for rows in totals {
            request.put(rows[0].1.0);
            request.put_size(rows.len());
        }
        if announcing && self.rows.len() > REQUEST_ITEMS {
            self.phase = Phase::Announced;
            return true;
        }
        if self.phase != Phase::Sorted {
            self.rows.sort_unstable();
            self.phase = Phase::Sorted;
        }
        self.asked = self.rows.len().min(REQUEST_ITEMS);
        for at_vertex in self.asked().chunk_by(|a, b| a.0 == b.0) {
            request.put(state.vertices.node(at_vertex[0].0));
            request.put_size(at_vertex.len());
            at_vertex.iter().for_each(|(_, terminal)| request.put(terminal.0));
        }
        true
    }

    /// The rows of the request that is out, in its order.
    pub fn asked(&self) -> &[(VertexId, TerminalId)] {
        &self.rows[self.rows.len() - self.asked..]
    }

    pub fn answered(&mut self) {
        self.rows.truncate(self.rows.len() - self.asked);
        self.asked = 0;
    }
}
