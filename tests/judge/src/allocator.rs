//! An allocator that counts, for tests of what is booked. It sees the whole process, so such a test has a binary to itself.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cfpq_core::budget::Budget;

#[derive(Debug)]
pub struct Counting {
    now: AtomicUsize,
    peak: AtomicUsize,
}

/// A budget, and what has been allocated since it was made.
#[derive(Debug)]
pub struct Audit {
    pub budget: Budget,
    allocator: &'static Counting,
    before: usize,
}

impl Counting {
    #[allow(clippy::new_without_default, reason = "it is made only as a static")]
    pub const fn new() -> Self {
        Self { now: AtomicUsize::new(0), peak: AtomicUsize::new(0) }
    }

    pub fn audit(&'static self) -> Audit {
        let (budget, before) = (Budget::unlimited(), self.now.load(Relaxed));
        self.peak.store(before, Relaxed);
        Audit { budget, allocator: self, before }
    }

    fn resize(&self, old: usize, new: usize) {
        let change = new.wrapping_sub(old);
        self.peak.fetch_max(self.now.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
    }
}

impl Audit {
    /// Where the two differ by more than a quarter of the smaller plus `allowance` bytes: at their peaks, or now.
    pub fn miss(&self, allowance: usize) -> Option<String> {
        let Counting { now, peak } = self.allocator;
        let measures = [("peak", self.budget.peak(), peak), ("end", self.budget.used(), now)];
        measures.into_iter().find_map(|(moment, booked, counter)| {
            let allocated = counter.load(Relaxed).saturating_sub(self.before);
            (booked.abs_diff(allocated) > booked.min(allocated) / 4 + allowance)
                .then(|| format!("at the {moment}, {booked} bytes are booked and {allocated} allocated"))
        })
    }
}

// SAFETY: each call is passed on unchanged to the system's allocator.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.resize(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.resize(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }

    /// The system moves a large block by its pages, so it never holds both sizes.
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.resize(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }
}
