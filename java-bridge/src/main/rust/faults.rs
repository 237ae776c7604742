//! Faults on request, for the tests of a test build. In any other build these do nothing.

/// Where a grammar may ask for a panic, with a comment such as `# panic in turn`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Panics {
    in_turn: bool,
}

const INJECTING: bool = cfg!(feature = "fault-injection");

impl Panics {
    pub fn at_compile(text: &str) -> Self {
        assert!(!(INJECTING && text.contains("# panic in compile")), "injected panic in compile");
        Self { in_turn: INJECTING && text.contains("# panic in turn") }
    }

    #[inline]
    pub fn at_turn(self) {
        assert!(!(INJECTING && self.in_turn), "injected panic in turn");
    }
}

pub fn version() -> Option<String> {
    INJECTING.then(|| std::env::var("CFPQ_FAULT_VERSION").ok()).flatten()
}

/// The bytes that the library really holds, if the environment asks for them in place of the cache's.
pub fn allocated() -> Option<usize> {
    #[cfg(feature = "fault-injection")]
    if std::env::var_os("CFPQ_FAULT_ALLOCATED").is_some() {
        return Some(counting::ALLOCATED.load(std::sync::atomic::Ordering::Relaxed));
    }
    None
}

#[cfg(feature = "fault-injection")]
#[allow(unsafe_code)]
mod counting {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    pub static ALLOCATED: AtomicUsize = AtomicUsize::new(0);

    #[global_allocator]
    static ALLOCATOR: Counting = Counting;

    struct Counting;

    // SAFETY: the system's allocator does all the work.
    unsafe impl GlobalAlloc for Counting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            ALLOCATED.fetch_add(layout.size(), Relaxed);
            // SAFETY: the caller's contract is passed on unchanged.
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
            ALLOCATED.fetch_sub(layout.size(), Relaxed);
            // SAFETY: likewise.
            unsafe { System.dealloc(pointer, layout) }
        }
    }
}
