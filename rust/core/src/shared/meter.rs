//! Counts work in unit tests, so that they can check growth and polling without a clock. It is nothing in a build.
//!
//! Every look-up in a [`Ragged`](crate::Ragged) counts by itself, which covers all walks over graphs. A loop over
//! anything else calls [`count`]. Every call of [`Control::stopped`](crate::run::Control::stopped) is a poll.

/// Declares work that reads no list of a `Ragged`.
#[inline(always)]
pub fn count(_steps: usize) {
    #[cfg(test)]
    reading::update(|reading| reading.total += _steps as u64);
}

#[inline(always)]
pub fn poll() {
    #[cfg(test)]
    reading::update(reading::Reading::close_gap);
}

#[cfg(test)]
pub use reading::{Reading, measure};

#[cfg(test)]
mod reading {
    use std::cell::Cell;

    #[derive(Clone, Copy, Debug, Default)]
    pub struct Reading {
        pub total: u64,
        /// The most work between two polls, or before the first, or after the last.
        pub longest_gap: u64,
        total_at_poll: u64,
    }

    impl Reading {
        pub(super) fn close_gap(&mut self) {
            self.longest_gap = self.longest_gap.max(self.total - self.total_at_poll);
            self.total_at_poll = self.total;
        }
    }

    thread_local!(static READING: Cell<Reading> = Cell::default());

    pub(super) fn update(change: impl FnOnce(&mut Reading)) {
        let mut reading = READING.get();
        change(&mut reading);
        READING.set(reading);
    }

    /// Runs `work` in a pool of one thread, and counts what it does.
    pub fn measure<R: Send>(work: impl FnOnce() -> R + Send) -> (R, Reading) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread can be started");
        pool.install(|| {
            let result = work();
            super::poll();
            (result, READING.take())
        })
    }
}
