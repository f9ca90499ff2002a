//! Stopping a run from outside: time, memory and interrupts.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Smaller allocations are left to the regular check of the resident size.
const SMALL_BYTES: usize = 1 << 20;

/// Matching and canonical forms recurse once per pattern edge. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 128 << 20;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    TimeLimit,
    MaxPatterns,
    Memory,
    Interrupted,
}

/// The flag that every search watches, and the counts that a progress display reads.
#[derive(Debug, Default)]
pub struct Control {
    stop: OnceLock<Stop>,
    deadline: Option<Instant>,
    /// The resident size of the process at which the run stops.
    memory_ceiling: Option<usize>,
    found: AtomicU64,
}

impl Control {
    /// Limits are counted from now, and enforced while [`supervise`](Self::supervise) runs.
    pub fn new(time_limit: Option<Duration>, memory_growth: Option<usize>) -> Self {
        Self {
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            memory_ceiling: memory_growth.and_then(|growth| resident_bytes()?.checked_add(growth)),
            ..Self::default()
        }
    }

    /// The first reason given is the one that is kept.
    pub fn stop(&self, reason: Stop) {
        self.stop.get_or_init(|| reason);
    }

    #[inline]
    pub fn stopped(&self) -> bool {
        crate::meter::poll();
        self.stop.get().is_some()
    }

    /// Whether one allocation of this size fits the memory limit. If not, the run stops.
    pub fn allows(&self, bytes: usize) -> bool {
        let needed = || resident_bytes().map(|resident| resident.saturating_add(bytes));
        if bytes >= SMALL_BYTES && self.memory_ceiling.is_some_and(|ceiling| needed() > Some(ceiling)) {
            self.stop(Stop::Memory);
        }
        !self.stopped()
    }

    pub fn reason(&self) -> Option<Stop> {
        self.stop.get().copied()
    }

    /// The number of rows collected so far.
    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    pub(crate) fn set_found(&self, rows: usize) {
        self.found.store(rows as u64, Relaxed);
    }

    /// Runs `work` in a pool of its own, while the calling thread enforces the limits and calls `poll`.
    ///
    /// Signals reach only the calling thread, and rayon's global pool hangs in a forked child: hence this shape.
    /// `threads = 0` takes all cores.
    pub fn supervise<R: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> R + Send,
        mut poll: impl FnMut(),
    ) -> Result<R, rayon::ThreadPoolBuildError> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build()?;
        let (sender, receiver) = mpsc::channel();
        self.enforce_limits();
        let result = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Err(mpsc::RecvTimeoutError::Timeout) => self.enforce_limits(),
                    done => return done.ok(),
                }
                poll();
            }
        });
        Ok(result.expect("the scope passes on a panic of the work"))
    }

    /// Stops the run if it is out of time or memory.
    pub fn enforce_limits(&self) {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(Stop::TimeLimit);
        }
        if self.memory_ceiling.is_some_and(|ceiling| resident_bytes().is_some_and(|bytes| bytes > ceiling)) {
            self.stop(Stop::Memory);
        }
    }
}

fn resident_bytes() -> Option<usize> {
    memory_stats::memory_stats().map(|stats| stats.physical_mem)
}
