//! Several runs as parts of one, on one reading of the graph.

use rustc_hash::FxHashMap;

use super::{Run, Turn};
use crate::Result;
use crate::budget::Budget;
use crate::ids::TerminalId;
use crate::rsm::terminal::Terminal;
use crate::source::{Needs, View};

/// The terminals of all the parts, and the rows that the last of them has asked for.
pub struct Stages {
    pub terminals: Vec<Terminal>,
    places: FxHashMap<Terminal, TerminalId>,
    pub needs: Needs,
}

/// A run, and the place of each of its terminals among all.
pub struct Stage<R> {
    pub run: R,
    places: Vec<TerminalId>,
}

impl Stages {
    pub fn new(budget: &Budget) -> Self {
        Self { terminals: Vec::new(), places: FxHashMap::default(), needs: Needs::new(budget) }
    }

    /// After the first turn, a run must bring no new terminal.
    pub fn add<R: Run>(&mut self, run: R) -> Stage<R> {
        let places = Vec::from_iter(run.terminals().iter().map(|terminal| {
            *self.places.entry(terminal.clone()).or_insert_with(|| {
                self.terminals.push(terminal.clone());
                TerminalId::new(self.terminals.len() - 1)
            })
        }));
        Stage { run, places }
    }

    pub fn turn<R: Run>(&mut self, stage: &mut Stage<R>, view: View<'_>) -> Result<Turn> {
        let relations = Vec::from_iter(stage.places.iter().map(|&place| view.relation(place)));
        let turn = stage.run.turn(View { relations: &relations, ..view })?;
        if turn == Turn::Need {
            self.needs.truncate(0);
            for &(terminal, vertex) in stage.run.needs().rows() {
                self.needs.ask(stage.places[terminal.index()], vertex)?;
            }
            self.needs.close(view);
        }
        Ok(turn)
    }
}
