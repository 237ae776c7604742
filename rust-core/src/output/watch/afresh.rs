//! A watch that solves everything at each refresh, for a search through a lens: that has no summaries to keep.

use super::history::History;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::output::Reach;
use crate::sets::kernels::Kernels;
use crate::sets::{Store, Sweep};
use crate::solve::{Ends, Options, Query, Run, Turn};
use crate::source::View;

pub struct Afresh {
    pub reach: Reach,
    pub store: Store,
    pub history: History,
    /// What the next search is made of, while `is_due`.
    query: Query,
    ends: Ends,
    options: Options,
    is_due: bool,
    /// By start, its ends so far. The starts before `recorded` are in the history.
    found: Vec<Vec<VertexId>>,
    recorded: usize,
    is_done: bool,
    account: Account,
}

impl Afresh {
    pub fn new(query: &Query, ends: Ends, options: Options, versions: usize, budget: &Budget) -> Result<Self> {
        let query = query.clone();
        Ok(Self {
            reach: Reach::new(&query, ends.clone(), &options, budget)?,
            store: Store::new(u32::MAX, Kernels::best(), budget)?,
            history: History::new(versions, false, budget),
            query,
            ends,
            options,
            is_due: false,
            found: Vec::new(),
            recorded: 0,
            is_done: true,
            account: budget.account(),
        })
    }

    pub fn refresh(&mut self) {
        (self.is_due, self.is_done) = (true, false);
    }

    pub fn turn(&mut self, view: View<'_>) -> Result<Turn> {
        if self.is_done {
            return Ok(Turn::Done);
        }
        if self.is_due {
            self.begin()?;
        }
        match self.reach.turn(view)? {
            Turn::Rows => self.take_pairs().map(|()| Turn::Paused),
            Turn::Done => self.record(view.vertex_count),
            turn => Ok(turn),
        }
    }

    fn begin(&mut self) -> Result<()> {
        self.forget_search()?;
        self.history.abandon();
        self.store.begin_collection();
        self.history.keep_sets(&mut self.store);
        let mut sweep = Sweep::default();
        self.store.make_room_to_sweep()?;
        while !self.store.sweep(&mut sweep)? {}
        self.is_due = false;
        Ok(())
    }

    fn forget_search(&mut self) -> Result<()> {
        (self.found, self.recorded, self.account) = (Vec::new(), 0, self.account.budget().account());
        self.reach = Reach::new(&self.query, self.ends.clone(), &self.options, self.account.budget())?;
        Ok(())
    }

    fn take_pairs(&mut self) -> Result<()> {
        self.reach.pairs().iter().try_for_each(|&(first, second)| {
            self.account.lengthen(&mut self.found, first.index() + 1, Vec::new())?;
            self.account.push(&mut self.found[first.index()], second)
        })
    }

    fn record(&mut self, vertex_count: usize) -> Result<Turn> {
        self.store.fit(vertex_count)?;
        let mut work = 0;
        while self.recorded < self.found.len().max(self.history.seed_count()) {
            if work >= 1 << 18 {
                return Ok(Turn::Paused);
            }
            let ends = self.found.get(self.recorded).map_or(&[][..], Vec::as_slice);
            let set = self.store.set_of(ends.iter().copied())?;
            self.history.record(VertexId::new(self.recorded), set, &mut self.store, None)?;
            (self.recorded, work) = (self.recorded + 1, work + 4 + 4 * ends.len());
        }
        self.forget_search()?;
        self.history.commit()?;
        self.is_done = true;
        Ok(Turn::Done)
    }
}
