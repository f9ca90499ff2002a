//! Estimates for the blocks that are too wide to solve.
//!
//! Counting worlds, in [`plain`], needs about 1/u of them to see a failure of probability u. So rare failures are not
//! waited for but built, from the likeliest cuts down, in [`cuts`]. That costs no more as they get rarer.
//!
//! | module | job |
//! |---|---|
//! | [`circuit`] | one form for all networks: a directed graph whose arcs fail |
//! | [`lanes`] | 256 worlds of a circuit at a time |
//! | [`flow`] | the likeliest cut |
//! | [`cuts`] | all failures as a tree of cuts |
//! | [`walk`] | one sample of that tree |
//! | [`pass`] | the arcs that would mend a failing world |
//! | [`replicates`] | intervals from independent estimates |
//! | [`failure`], [`criticality`] | the estimates of failure and of importance, and the choice of their method |

mod circuit;
mod criticality;
mod cuts;
mod failure;
mod flow;
mod lanes;
mod pass;
mod plain;
mod replicates;
mod walk;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use criticality::importance;
pub use failure::assess;
pub use plain::WorldSample;

/// A limit on work, in looks at an arc by a search. Work is counted and not timed, so that a seed gives one answer.
struct Effort {
    spent: AtomicU64,
    limit: f64,
}

impl Effort {
    /// The work that is not worth avoiding: some tenths of a second.
    const SLIGHT: f64 = 1e8;

    /// What a [`Request::patience`](super::Request::patience) of 1 allows a network with so many wires.
    fn usual(wires: usize) -> f64 {
        (2e4 * wires as f64).max(2.5e9)
    }

    fn new(limit: f64) -> Self {
        Self { spent: AtomicU64::new(0), limit }
    }

    fn spend(&self, work: u64) {
        self.spent.fetch_add(work, Relaxed);
    }

    /// To be asked only between parallel stretches, where the count does not depend on the threads.
    fn left(&self) -> f64 {
        self.limit - self.spent.load(Relaxed) as f64
    }
}
