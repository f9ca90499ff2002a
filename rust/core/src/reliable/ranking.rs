//! The order of cohesive sets for `top_k`: by falling size, then falling support, then members.

use crate::run::{Bar, Rank};

/// The bar of the k largest sets. A score is the size and the support, written as the two digits of one number.
pub struct Ranking {
    pub bar: Bar,
    layers: usize,
}

impl Ranking {
    pub fn new(wanted: usize, layers: usize) -> Self {
        Self { bar: Bar::new(wanted), layers }
    }

    pub fn score(&self, size: usize, support: usize) -> f64 {
        size as f64 * (self.layers + 1) as f64 + support as f64
    }

    pub fn rank(&self, members: &[u32], support: usize) -> Rank {
        Rank { score: self.score(members.len(), support), tie: members.to_vec() }
    }

    /// Whether a set of at most this size and support, whose members sort after `start`, may be among the best.
    pub fn admits(&self, size: usize, support: usize, start: &[u32]) -> bool {
        self.bar.admits(self.score(size, support), start)
    }

    /// The size and support of the k-th set so far; both 0 until there is one.
    pub fn least(&self) -> (usize, usize) {
        let height = self.bar.height().max(0.0) as usize;
        (height / (self.layers + 1), height % (self.layers + 1))
    }
}
