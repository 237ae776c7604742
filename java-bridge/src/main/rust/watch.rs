//! A standing query: the engine's watch, and a snapshot of its own that follows the graph's changes.
//!
//! A search does its work. One that refreshes it borrows the engine's part, and gives that back however it ends.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{TerminalId, VertexId};
use cfpq_core::output::{self, Standing};
use cfpq_core::solve::{Run, Vertices};

use crate::changes::Changes;
use crate::ends::{ends_of, read_lists};
use crate::error::{Fault, Result};
use crate::grammar::Grammar;
use crate::process::Process;
use crate::protocol::Reply;
use crate::snapshot::{Slot, Snapshot, State};
use crate::values::Interner;
use crate::vertex_map::VertexMap;
use crate::words::{Reader, Write};

pub struct Watch {
    pub grammar: Arc<Grammar>,
    pub snapshot: Arc<Snapshot>,
    pub slots: Vec<Slot>,
    /// The ids in its lists, whether or not they are nodes at present.
    listed: Vec<i64>,
    /// Whether neither starts nor targets are listed.
    pub is_of_all: bool,
    /// `None` during a refresh.
    engine: Mutex<Option<Box<output::Watch>>>,
    /// As of the last refresh that has given the engine back.
    standing: Mutex<Standing>,
    account: Account,
}

/// A refresh in progress.
pub struct Refresh {
    pub watch: Arc<Watch>,
    engine: Option<Box<output::Watch>>,
    /// Whether it is not known what has changed, so that all is read again.
    is_total: bool,
    is_finished: bool,
}

/// The difference between two versions, on its way out.
pub struct Listing {
    watch: Arc<Watch>,
    since: u64,
    changes: Option<output::Changes>,
}

impl Watch {
    /// It has no version until it is refreshed.
    pub fn new(grammar: Arc<Grammar>, request: &mut Reader<'_>) -> Result<Self> {
        let budget: Budget = Process::get()?.watches.child();
        let (lists, versions) = (read_lists(request)?, request.number()?);
        let (snapshot, mut account, mut listed) = (Snapshot::private(budget.clone()), budget.account(), Vec::new());
        let mut vertices: [Option<Vec<VertexId>>; 4] = Default::default();
        for (nodes, vertices) in lists.into_iter().zip(&mut vertices) {
            let Some(nodes) = nodes else { continue };
            account.extend(&mut listed, nodes)?;
            let mut state = snapshot.write()?;
            let interned = nodes.iter().filter(|&&node| node >= 0).map(|&node| state.vertices.intern(node));
            *vertices = Some(interned.collect::<Result<_, _>>()?);
        }
        let ends = ends_of(vertices, &budget)?;
        let is_of_all = ends.starts == Vertices::All && ends.targets == Vertices::All;
        let engine = Box::new(output::Watch::new(grammar.query(), ends, versions, &[], &budget)?);
        let slots = snapshot.slots(grammar.query().rsm(), engine.terminals(), engine.traced())?;
        let (snapshot, engine) = (Arc::new(snapshot), Mutex::new(Some(engine)));
        Ok(Self { grammar, snapshot, slots, listed, is_of_all, engine, standing: Mutex::default(), account })
    }

    pub fn write_status(&self, reply: &mut Vec<i64>) {
        let Standing { version, count, .. } = *lock(&self.standing);
        reply.extend([version, count].map(u64::cast_signed));
        reply.put_size(self.account.budget().used());
    }

    /// Begins a refresh by forgetting what `changes` outdate, or everything. After a failure the next must do that.
    pub fn refresh(self: Arc<Self>, changes: Option<Changes<'_>>) -> Result<Refresh> {
        let engine = lock(&self.engine).take().ok_or(Fault::Internal("a watch was refreshed twice at once"))?;
        let mut refresh =
            Refresh { watch: self.clone(), engine: Some(engine), is_total: changes.is_none(), is_finished: false };
        let mut state = self.snapshot.write()?;
        match changes {
            Some(changes) => self.follow(changes, refresh.engine_mut(), &mut state)?,
            None => {
                self.forget_all(refresh.engine_mut(), &mut state);
                state.has_all_nodes = false;
                (0..state.vertices.len()).try_for_each(|at| state.vertices.set_present(VertexId::new(at), false))?;
            }
        }
        Ok(refresh)
    }

    /// Only vertices need keep their ids through this.
    fn forget_all(&self, engine: &mut output::Watch, state: &mut State) {
        engine.touch_all();
        self.slots.iter().for_each(|slot| state.relations.clear(slot));
        state.values = Interner::new(self.account.budget());
    }

    fn follow(&self, mut changes: Changes<'_>, engine: &mut output::Watch, state: &mut State) -> Result<()> {
        changes.narrow_to(&state.vertices);
        for (terminal, slot) in (0..).map(TerminalId).zip(&self.slots) {
            let Some(effect) = changes.effect(&engine.terminals()[terminal.index()]) else { continue };
            if effect.is_total {
                engine.touch_all();
                state.relations.clear(slot);
            }
            for vertex in effect.outdated_rows(state.relations.get(slot), &mut state.vertices)? {
                engine.touch(terminal, vertex);
                state.relations.forget_row(slot, vertex)?;
            }
        }
        // Only the empty path needs a node to exist: the rows of one that does not are empty.
        for (nodes, is_present) in [(changes.deleted, false), (changes.created, true)] {
            for &node in nodes {
                let is_start = is_present && state.has_all_nodes;
                let vertex = if is_start { Some(state.vertices.intern(node)?) } else { state.vertices.get(node) };
                if let Some(vertex) = vertex.filter(|_| self.grammar.matches_empty_path()) {
                    engine.set_present(vertex, is_present)?;
                }
            }
        }
        Ok(())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Refresh {
    /// The ids of which Java must tell whether they are nodes.
    pub fn doubtful_nodes(&self) -> &[i64] {
        if self.is_total && self.watch.grammar.matches_empty_path() { &self.watch.listed } else { &[] }
    }

    /// The snapshot now has every node where a path may start.
    pub fn begin(&mut self, vertices: &VertexMap) -> Result<()> {
        if self.is_total && self.watch.grammar.matches_empty_path() {
            for vertex in (0..vertices.len()).map(VertexId::new) {
                self.engine_mut().set_present(vertex, vertices.is_present(vertex))?;
            }
        }
        self.engine_mut().refresh();
        Ok(())
    }

    /// Writes its one row.
    pub fn finish(&mut self, row: &mut Vec<i64>) {
        self.is_finished = true;
        let Standing { version, count, added, removed } = self.engine().standing();
        row.extend([version, count, added, removed].map(u64::cast_signed));
    }

    pub fn engine(&self) -> &output::Watch {
        self.engine.as_ref().expect("it is given back only at the end")
    }

    pub fn engine_mut(&mut self) -> &mut output::Watch {
        self.engine.as_mut().expect("it is given back only at the end")
    }
}

impl Drop for Refresh {
    fn drop(&mut self) {
        // The next refresh reads everything again, and this one may have used up the memory.
        if let (false, Some(engine)) = (self.is_finished, &mut self.engine)
            && let Ok(mut state) = self.watch.snapshot.write()
        {
            self.watch.forget_all(engine, &mut state);
        }
        *lock(&self.watch.standing) = self.engine().standing();
        *lock(&self.watch.engine) = self.engine.take();
    }
}

impl Listing {
    pub fn new(watch: Arc<Watch>, since: u64) -> Self {
        Self { watch, since, changes: None }
    }

    /// It has to wait while the watch is being refreshed.
    pub fn advance(&mut self, rows: &mut Vec<i64>) -> Result<Reply> {
        let mut engine = lock(&self.watch.engine);
        let Some(engine) = engine.as_mut() else { return Ok(Reply::Busy) };
        if self.changes.is_none() {
            self.changes = engine.changes(self.since)?;
        }
        let changes = self.changes.as_mut().ok_or(Fault::VersionLetGo)?;
        if !engine.list(changes)? {
            return Err(Fault::VersionLetGo);
        }
        let state = self.watch.snapshot.read()?;
        for &(first, second, is_added) in changes.rows() {
            rows.extend([first, second].map(|vertex| state.vertices.node(vertex)));
            rows.put(is_added);
        }
        Ok(if changes.rows().is_empty() { Reply::LastRows } else { Reply::Rows })
    }
}
