//! Rows that are to be read, and the requests for them.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{TerminalId, VertexId};

use crate::error::Result;
use crate::protocol::REQUEST_ITEMS;
use crate::vertex_map::VertexMap;
use crate::words::Write;

/// Java first learns how many rows of each terminal are wanted, so that it can scan instead. It is then asked for
/// them a share at a time, grouped by vertex, so that it visits each node once.
pub struct Wanted {
    rows: Vec<(VertexId, TerminalId)>,
    phase: Phase,
    /// Of the first `sifted` rows, only the first `kept` are still wanted.
    sifted: usize,
    kept: usize,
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
        Self { rows: Vec::new(), phase: Phase::Gathering, sifted: 0, kept: 0, asked: 0, account: budget.account() }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Rows are added terminal by terminal, each once, and only when all earlier ones have been read.
    pub fn add(&mut self, terminal: TerminalId, vertex: VertexId) -> Result<()> {
        (self.phase, self.sifted, self.kept) = (Phase::Gathering, 0, 0);
        Ok(self.account.push(&mut self.rows, (vertex, terminal))?)
    }

    /// The terminal whose rows [`Self::sift`] would see next, and how many they are.
    pub fn unsifted(&self) -> Option<(TerminalId, usize)> {
        let rest = self.rows.get(self.sifted..).filter(|_| self.phase == Phase::Gathering)?;
        let terminal = rest.first()?.1;
        Some((terminal, rest.partition_point(|row| row.1 == terminal)))
    }

    /// Drops the rows of one terminal for which `is_found` is true. It stops at the first `None`.
    pub fn sift(&mut self, mut is_found: impl FnMut(VertexId) -> Result<Option<bool>>) -> Result<()> {
        for _ in 0..self.unsifted().map_or(0, |(_, count)| count) {
            let row = self.rows[self.sifted];
            let Some(is_found) = is_found(row.0)? else { return Ok(()) };
            self.rows[self.kept] = row;
            (self.kept, self.sifted) = (self.kept + usize::from(!is_found), self.sifted + 1);
        }
        if self.sifted == self.rows.len() {
            self.rows.truncate(self.kept);
        }
        Ok(())
    }

    /// Drops the rows of terminals that have been scanned meanwhile.
    pub fn leave_out(&mut self, is_whole: impl Fn(TerminalId) -> bool) {
        if self.phase == Phase::Announced {
            self.rows.retain(|row| !is_whole(row.1));
        }
    }

    /// Writes the next request.
    pub fn request(&mut self, vertices: &VertexMap, request: &mut Vec<i64>) {
        let announcing = self.phase == Phase::Gathering;
        let totals = self.rows[..if announcing { self.rows.len() } else { 0 }].chunk_by(|a, b| a.1 == b.1);
        request.put_size(totals.clone().count());
        for rows in totals {
            request.put(rows[0].1.0);
            request.put_size(rows.len());
        }
        if announcing && self.rows.len() > REQUEST_ITEMS {
            self.phase = Phase::Announced;
            return;
        }
        if self.phase != Phase::Sorted {
            self.rows.sort_unstable();
            self.phase = Phase::Sorted;
        }
        self.asked = self.rows.len().min(REQUEST_ITEMS);
        for at_vertex in self.asked().chunk_by(|a, b| a.0 == b.0) {
            request.put(vertices.node(at_vertex[0].0));
            request.put_size(at_vertex.len());
            at_vertex.iter().for_each(|(_, terminal)| request.put(terminal.0));
        }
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
