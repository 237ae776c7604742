//! A view of a search from outside.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use cfpq_core::solve::Solver;

/// Shows how the latest search that it was given to is going, and can stop it. Clones share it, also between threads.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    found: AtomicU64,
    solvers: Mutex<Vec<Solver>>,
    is_stopped: AtomicBool,
}

impl Monitor {
    /// The pairs, paths or elements of a subgraph that have been found so far.
    pub fn found(&self) -> u64 {
        self.0.found.load(Relaxed)
    }

    /// The solvers that have run so far, in order: `gll`, `summary`, `matrix`, `gpu` or `chart`.
    pub fn solvers(&self) -> Vec<&'static str> {
        Solver::names(&self.0.solvers.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Ends the search, and any later one with this monitor, with an error of the kind [`Stopped`](crate::ErrorKind::Stopped).
    pub fn stop(&self) {
        self.0.is_stopped.store(true, Relaxed);
    }

    /// Returns whether the search may go on.
    pub(crate) fn report(&self, found: u64, solvers: &[Solver]) -> bool {
        self.0.found.store(found, Relaxed);
        solvers.clone_into(&mut self.0.solvers.lock().unwrap_or_else(PoisonError::into_inner));
        !self.0.is_stopped.load(Relaxed)
    }
}
