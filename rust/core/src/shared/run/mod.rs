//! Run control, shared by every miner.
//!
//! A miner describes its search as a [`Tree`]. The result is defined as the rows of a depth-first walk, cut at the
//! [`Limits`]. Threads and remote workers walk disjoint stretches of that order and a [`Ledger`] puts them back in
//! sequence, so the result never depends on how the work was shared.

mod best;
mod control;
mod ledger;
mod piece;
mod rows;
mod search;
mod walk;
mod work;

#[doc(hidden)]
pub use best::{Bar, Rank, Ranked, TopK};
pub use control::{Control, Stop};
#[doc(hidden)]
pub use ledger::Ledger;
pub use ledger::{Limits, Outcome};
#[doc(hidden)]
pub use piece::{Piece, Report, Walker};
pub use rows::Rows;
pub use search::{Facts, Search, mine};
#[doc(hidden)]
pub use search::{Tree, Visit};
pub(crate) use walk::walk_while;
pub use work::Work;

/// Which of the patterns that reach the threshold are wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    All,
    /// Those with no super-pattern of the same support.
    Closed,
    /// Those with no super-pattern that reaches the threshold.
    Maximal,
}

/// Inclusive bounds on the size of a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub min: usize,
    pub max: usize,
}

impl Sizes {
    pub fn new(min: usize, max: Option<usize>) -> Self {
        Self { min, max: max.unwrap_or(usize::MAX) }
    }

    pub fn contains(&self, size: usize) -> bool {
        (self.min..=self.max).contains(&size)
    }
}

pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().expect("no thread panics while it holds the lock")
}
