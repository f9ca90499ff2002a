//! Stopping a run from outside: time, memory and interrupts.
//!
//! A search only ever reads a flag, in [`Control::stopped`]. The thread that supervises it reads the clock and the
//! resident size, and raises that flag. So a limit holds as tightly as every loop polls.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};

/// A search can fill about 10 MB in this time.
const CHECK_INTERVAL: Duration = Duration::from_millis(4);
const CHECKS_PER_POLL: u32 = 5;

/// The work on the rows may end this long after the time limit.
const LATE_SECONDS: f64 = 0.4;

/// Smaller allocations are left to the regular check of the resident size.
const SMALL_BYTES: usize = 1 << 20;

/// Deep recursion rarely has to move to a new segment of a stack this large. Untouched pages cost nothing.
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
    recalled: AtomicBool,
    deadline: Option<Instant>,
    /// The resident size of the process at which the run stops.
    memory_ceiling: Option<usize>,
    seconds_per_byte: f64,
    progress: Progress,
}

/// Written often, and so kept off the cache line that every poll reads.
#[derive(Debug, Default)]
#[repr(align(128))]
struct Progress {
    rows: AtomicU64,
    bytes: AtomicU64,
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

    /// Tells how long the caller will work on each byte of rows. The search stops early enough to leave that time.
    pub fn with_wrap_up(self, seconds_per_byte: f64) -> Self {
        Self { seconds_per_byte, ..self }
    }

    /// How much more the process may grow.
    pub(crate) fn memory_left(&self) -> usize {
        self.memory_ceiling.and_then(|ceiling| Some(ceiling.saturating_sub(resident_bytes()?))).unwrap_or(usize::MAX)
    }

    /// The first reason given is the one that is kept.
    pub fn stop(&self, reason: Stop) {
        self.stop.get_or_init(|| reason);
    }

    /// The poll: whether the search must return now.
    #[inline]
    pub fn stopped(&self) -> bool {
        crate::meter::poll();
        self.stop.get().is_some()
    }

    /// Asks a piece to hand back its unfinished part now, to be shared with an idle worker. Nothing is cut short.
    pub fn recall(&self) {
        self.recalled.store(true, Relaxed);
    }

    pub(super) fn is_recalled(&self) -> bool {
        self.recalled.load(Relaxed)
    }

    /// Whether one allocation of this size fits the memory limit. If not, the run stops.
    pub fn allows(&self, bytes: usize) -> bool {
        if bytes >= SMALL_BYTES && bytes > self.memory_left() {
            self.stop(Stop::Memory);
        }
        !self.stopped()
    }

    pub fn reason(&self) -> Option<Stop> {
        self.stop.get().copied()
    }

    /// The number of rows collected so far.
    pub fn found(&self) -> u64 {
        self.progress.rows.load(Relaxed)
    }

    pub(crate) fn set_found(&self, rows: usize) {
        self.progress.rows.store(rows as u64, Relaxed);
    }

    pub(crate) fn set_held_bytes(&self, bytes: usize) {
        self.progress.bytes.store(bytes as u64, Relaxed);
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
        let mut result = None;
        self.watch(threads, Box::new(|| result = Some(work())), &mut poll)?;
        Ok(result.expect("the scope passes on a panic of the work"))
    }

    /// It is not generic, so that it is compiled once.
    fn watch(
        &self,
        threads: usize,
        work: Box<dyn FnOnce() + Send + '_>,
        poll: &mut dyn FnMut(),
    ) -> Result<(), rayon::ThreadPoolBuildError> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build()?;
        let (running, work_runs) = mpsc::channel::<()>();
        self.enforce_limits();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let _running = running;
                work();
            });
            for check in (1..=CHECKS_PER_POLL).cycle() {
                if work_runs.recv_timeout(CHECK_INTERVAL) != Err(mpsc::RecvTimeoutError::Timeout) {
                    break;
                }
                self.enforce_limits();
                if check == CHECKS_PER_POLL {
                    poll();
                }
            }
        });
        Ok(())
    }

    /// Stops the run if it is out of time or memory.
    pub fn enforce_limits(&self) {
        let wrap_up = (self.progress.bytes.load(Relaxed) as f64 * self.seconds_per_byte - LATE_SECONDS).max(0.0);
        let seconds_left = |deadline: Instant| deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        if self.deadline.is_some_and(|deadline| seconds_left(deadline) <= wrap_up) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_left_for_the_rows() {
        let control = Control::new(Some(Duration::from_secs(3600)), None).with_wrap_up(1.0);
        for (bytes, stop) in [(1000, None), (4000, Some(Stop::TimeLimit))] {
            control.set_held_bytes(bytes);
            control.enforce_limits();
            assert_eq!(control.reason(), stop);
        }
    }

    #[test]
    fn a_large_allocation_is_refused_beforehand() {
        let control = Control::new(None, Some(1 << 33));
        assert!(control.allows(1 << 21));
        assert!(!control.allows(1 << 40));
        assert_eq!(control.reason(), Some(Stop::Memory));
    }
}
