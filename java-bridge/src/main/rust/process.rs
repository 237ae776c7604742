//! What all searches of the process share: the memory limit and the cache.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use cfpq_core::budget::Budget;
use once_cell::sync::OnceCell;

use crate::cache::Cache;
use crate::error::{Fault, Result};
use crate::words::Write;

static PROCESS: OnceCell<Process> = OnceCell::new();

pub struct Process {
    /// The parent of each search's budget, and of each compilation's.
    pub queries: Budget,
    pub watches: Budget,
    pub cache: Cache,
    open_searches: AtomicUsize,
    /// The few names that hosts have given to limits of their own.
    settings: Mutex<Vec<&'static str>>,
}

/// Counts a search as open for as long as it lives.
pub struct OpenSearch(pub &'static Process);

impl Process {
    /// The first call decides.
    pub fn configure(memory_limit: usize, cache_limit: usize) {
        PROCESS.get_or_init(|| {
            let memory = Budget::new(memory_limit, "-Dcfpq.memory.max");
            Self {
                queries: memory.child(),
                watches: memory.child(),
                cache: Cache::new(cache_limit, &memory),
                open_searches: 0.into(),
                settings: Mutex::default(),
            }
        });
    }

    pub fn get() -> Result<&'static Self> {
        PROCESS.get().ok_or(Fault::Internal("the library is not configured"))
    }

    /// For a search whose host divides the memory itself.
    pub fn budget_apart(&self, limit: usize, setting: &str) -> Budget {
        let mut settings = self.settings.lock().unwrap_or_else(PoisonError::into_inner);
        let at = settings.iter().position(|&known| known == setting).unwrap_or_else(|| {
            settings.push(setting.to_owned().leak());
            settings.len() - 1
        });
        Budget::new(limit, settings[at])
    }

    pub fn open_search(&'static self) -> OpenSearch {
        self.open_searches.fetch_add(1, Relaxed);
        OpenSearch(self)
    }

    /// A snapshot that has left the cache lives on for its searches, so its bytes count as theirs.
    pub fn status(&self, reply: &mut Vec<i64>) {
        let (kept, retired) = self.cache.bytes();
        reply.put_size(self.open_searches.load(Relaxed));
        reply.put_size(self.queries.used() + retired);
        reply.put_size(crate::faults::allocated().unwrap_or(kept));
    }
}

impl Drop for OpenSearch {
    fn drop(&mut self) {
        self.0.open_searches.fetch_sub(1, Relaxed);
    }
}
