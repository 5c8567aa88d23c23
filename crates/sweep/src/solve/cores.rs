//! Lending idle cores to one solve.
//!
//! Solves run side by side on rayon's own threads. When they are fewer than the threads, a solve
//! spreads its longer steps over a second pool. Each step returns its results in order, so the cores
//! change how long a solve takes and nothing else.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// CBC recurses deeply on some models.
pub const THREAD_STACK_BYTES: usize = 32 << 20;

#[derive(Default)]
pub struct Cores {
    /// `None` for as many as rayon has.
    count: Option<usize>,
    open_solves: AtomicUsize,
    /// Started on first use; `None` if the system gives no more threads.
    helpers: OnceLock<Option<ThreadPool>>,
}

/// Counts a solve as open while it lives.
pub struct OpenSolve<'a>(&'a Cores);

impl Drop for OpenSolve<'_> {
    fn drop(&mut self) {
        self.0.open_solves.fetch_sub(1, Ordering::Relaxed);
    }
}

impl Cores {
    /// For work that must stay on the calling thread.
    pub fn one() -> &'static Self {
        static ONE: Cores = Cores::of(1);
        &ONE
    }

    pub const fn of(count: usize) -> Self {
        Self {
            count: Some(count),
            open_solves: AtomicUsize::new(0),
            helpers: OnceLock::new(),
        }
    }

    pub fn open_solve(&self) -> OpenSolve<'_> {
        self.open_solves.fetch_add(1, Ordering::Relaxed);
        OpenSolve(self)
    }

    /// The result of `work` for each position below `count`, in order. It should take a millisecond or
    /// more in all.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let Some(helpers) = (count > 1).then(|| self.idle_helpers()).flatten() else {
            return (0..count).map(work).collect();
        };
        // A rayon thread that waits takes up other work, which could be a whole cell, while its own
        // solve's time ran on. So a plain thread does the waiting.
        let spread = || helpers.install(|| (0..count).into_par_iter().map(&work).collect());
        let joined = std::thread::scope(|scope| scope.spawn(spread).join());
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn idle_helpers(&self) -> Option<&ThreadPool> {
        let count = self.count.unwrap_or_else(rayon::current_num_threads);
        if self.open_solves.load(Ordering::Relaxed).max(1) >= count {
            return None;
        }
        let builder = ThreadPoolBuilder::new()
            .num_threads(count)
            .stack_size(THREAD_STACK_BYTES);
        self.helpers.get_or_init(|| builder.build().ok()).as_ref()
    }
}
