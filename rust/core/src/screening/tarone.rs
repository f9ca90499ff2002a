//! Tarone's correction (Biometrics 1990), by one search with a rising support (Minato and others, ECML PKDD 2014).
//!
//! A rare pattern has no small p-value under any classes, so it can be no false discovery and need not be paid for.
//! Call a closed pattern *testable* at `k` if its support lets it attain p ≤ α / k. The correction factor is the least
//! `k` at which no more than `k` patterns are testable, and those with p ≤ α / k are significant.
//!
//! The search starts at `k = 1`, and steps `k` up whenever more than `k` patterns seen so far are testable. It never
//! passes the true factor, and prunes only what is not testable. So it ends at that factor, in any order of visits.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::fisher::{Fisher, ROUNDING};
use crate::gspan::{Candidate, ExtensionTest, Found, Measure};
use crate::labelled::Database;
use crate::run::{Control, Rows, Work, lock};

/// The threshold that keeps a family-wise error rate.
#[derive(Clone, Copy, Debug)]
pub struct Correction {
    /// A pattern is significant if log10 of its p-value is at most this.
    pub max_log10_p: f64,
    /// The number that the error rate is divided by. `None` if the count was cut short, and a bound stands in for it.
    pub factor: Option<usize>,
}

pub(super) struct Census {
    error_rate: f64,
    /// By support, the largest `k` at which it is testable.
    reach: Vec<f64>,
    /// The least support that is still testable, to read without the lock.
    min_graphs: AtomicUsize,
    tally: Mutex<Tally>,
}

struct Tally {
    factor: usize,
    /// The patterns seen that are testable at `factor`. There are at most `factor`.
    testable: usize,
    by_support: Vec<usize>,
    /// The supports that are still testable, by falling reach.
    open: Vec<usize>,
}

impl Census {
    pub fn new(fisher: &Fisher, min_support: usize, error_rate: f64) -> Self {
        let supports = 0..=fisher.positives + fisher.negatives;
        let reach = |support| 10f64.powf(fisher.attainable(support) + ROUNDING + error_rate.log10());
        let reach: Vec<f64> = supports.clone().map(reach).collect();
        let mut open: Vec<usize> = supports.collect();
        open.sort_by(|&a, &b| reach[b].total_cmp(&reach[a]));
        let tally = Tally { factor: 1, testable: 0, by_support: vec![0; reach.len()], open };
        let census = Self { error_rate, reach, min_graphs: AtomicUsize::new(min_support), tally: Mutex::new(tally) };
        census.close_supports(&mut lock(&census.tally));
        census
    }

    fn count(&self, support: usize) {
        let mut tally = lock(&self.tally);
        if self.reach[support] >= tally.factor as f64 {
            tally.by_support[support] += 1;
            tally.testable += 1;
            if tally.testable > tally.factor {
                tally.factor += 1;
                self.close_supports(&mut tally);
            }
        }
    }

    /// Drops the supports that are not testable at the present factor.
    fn close_supports(&self, tally: &mut Tally) {
        let factor = tally.factor as f64;
        while let Some(support) = tally.open.pop_if(|&mut support| self.reach[support] < factor) {
            tally.testable -= tally.by_support[support];
        }
        let testable = (self.min_graphs()..self.reach.len()).find(|&support| self.reach[support] >= factor);
        self.min_graphs.store(testable.unwrap_or(self.reach.len()), Relaxed);
    }

    pub fn correction(&self, database: &Database, is_complete: bool) -> Correction {
        let factor = lock(&self.tally).factor;
        let unseen = if is_complete { 0.0 } else { log10_most_patterns(database, self.min_graphs()) };
        Correction {
            max_log10_p: self.error_rate.log10() - (factor as f64).log10().max(unseen),
            factor: is_complete.then_some(factor),
        }
    }
}

/// A bound on the number of patterns with this support. Each is a vertex or a set of edges of some graph that is not
/// among the `support - 1` largest.
fn log10_most_patterns(database: &Database, support: usize) -> f64 {
    let bits = |(labels, edges): (&[u32], &[_])| (edges.len() as f64).max((labels.len() as f64).log2()) + 1.0;
    let mut bits: Vec<f64> = database.labels.iter().zip(database.edges.iter()).map(bits).collect();
    bits.sort_by(|a, b| b.total_cmp(a));
    let Some(rest @ [most, ..]) = bits.get(support - 1..) else { return 0.0 };
    most * 2f64.log10() + rest.iter().map(|bits| (bits - most).exp2()).sum::<f64>().log10()
}

impl Measure for Census {
    type Verdict = usize;
    type Scratch = ExtensionTest;

    fn min_graphs(&self) -> usize {
        self.min_graphs.load(Relaxed)
    }

    fn needs_every_occurrence(&self) -> bool {
        true
    }

    fn is_absorbed_by(&self, _: u32) -> bool {
        true
    }

    fn judge(&self, candidate: &Candidate<usize>, _: &mut ExtensionTest, _: &mut Work, _: &Control) -> Option<usize> {
        Some(candidate.graphs)
    }

    fn report(&self, found: Found<usize>, scratch: &mut ExtensionTest, _: &mut Rows, control: &Control) {
        let support = *found.verdict;
        if support >= self.min_graphs() && !found.has_extension(support, scratch, control) {
            self.count(support);
        }
    }
}
