//! The rows of the levelwise search, and how a cap on them bounds it.
//!
//! A cap keeps the first rows in the order of DFS codes, as in gSpan, while levels find them by size. Once more rows
//! are known than the cap allows, the last one that is kept is a *cutoff*, and no pattern beyond it needs a test:
//!
//! - A pattern is generated from a prefix of its code, which comes before it.
//! - An extension of a pattern either has its code as a prefix, or comes before it. So all that can absorb a closed or
//!   maximal pattern is still generated.

use rayon::prelude::*;

use crate::labelled::{Pattern, Step, Triples};
use crate::run::{Control, Rows};

/// About what an edge takes, here and again as part of a row.
const BYTES_PER_EDGE: usize = 32;

pub struct Found {
    max_patterns: usize,
    /// Codes and supports. There is at most one more than the cap, which shows that it was passed; it comes last.
    rows: Vec<(Vec<Step>, usize)>,
}

impl Found {
    pub fn new(max_patterns: usize) -> Self {
        Self { max_patterns, rows: Vec::new() }
    }

    pub fn add(&mut self, level: impl Iterator<Item = (Vec<Step>, usize)>, control: &Control) {
        self.rows.extend(level);
        if self.rows.len() > self.max_patterns {
            self.rows.select_nth_unstable_by(self.max_patterns, |a, b| Step::compare_codes(&a.0, &b.0));
            self.rows.truncate(self.max_patterns + 1);
        }
        control.set_found(self.rows.len());
        control.set_held_bytes(self.rows.iter().map(|(code, _)| BYTES_PER_EDGE * code.len()).sum());
    }

    pub fn is_beyond_cutoff(&self, code: &[Step]) -> bool {
        self.rows.get(self.max_patterns).is_some_and(|(cutoff, _)| Step::compare_codes(code, cutoff).is_gt())
    }

    pub fn write(mut self, triples: &Triples, rows: &mut Rows) {
        self.rows.par_sort_unstable_by(|a, b| Step::compare_codes(&a.0, &b.0));
        for (code, support) in self.rows {
            Pattern::of_code(&code, triples).push_row(triples, &[support as f64], rows);
        }
    }
}
