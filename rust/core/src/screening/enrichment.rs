//! The measure that ranks closed patterns by their p-value.
//!
//! A p-value is not anti-monotone, but its bound is (Morishita and Sese, PODS 2000). An extension of a pattern in `a`
//! positive graphs can at best keep those and lose every negative one. The surprise of that table is the pattern's
//! *promise*. A pattern passes while its promise reaches the bar, so the bar acts as a support that rises.

use super::fisher::{Fisher, ROUNDING};
use crate::gspan::{Candidate, ExtensionTest, Found, GSpan, Measure, Node};
use crate::run::{Bar, Control, Rank, Ranked, Rows, Work};

pub(super) struct Enrichment {
    fisher: Fisher,
    is_positive: Vec<bool>,
    min_support: usize,
    /// By the number of positive graphs; ascending.
    promises: Vec<f64>,
    /// No row with less surprise is wanted, however few there are.
    floor: f64,
    bar: Bar,
}

/// The graphs of each class that hold a pattern.
#[derive(Clone, Copy)]
pub(super) struct Holders {
    positive: usize,
    negative: usize,
}

impl Enrichment {
    pub fn new(fisher: Fisher, is_positive: Vec<bool>, min_support: usize, wanted: usize, floor: f64) -> Self {
        // An extension keeps as many negative graphs as `min_support` forces on it.
        let promise = |a: usize| fisher.surprise(a, min_support.saturating_sub(a).min(fisher.negatives)) + ROUNDING;
        let mut highest = 0.0;
        let ascending = |promise: f64| {
            highest = promise.max(highest);
            highest
        };
        let promises = (0..=fisher.positives).map(promise).map(ascending).collect();
        Self { fisher, is_positive, min_support, promises, floor: floor - ROUNDING, bar: Bar::new(wanted) }
    }

    fn least_surprise(&self) -> f64 {
        self.bar.height().max(self.floor)
    }

    fn surprise(&self, holders: &Holders) -> f64 {
        self.fisher.surprise(holders.positive, holders.negative)
    }
}

impl Measure for Enrichment {
    type Verdict = Holders;
    type Scratch = ExtensionTest;

    fn min_graphs(&self) -> usize {
        let least = self.least_surprise();
        self.promises.partition_point(|&promise| promise < least).max(self.min_support)
    }

    fn needs_every_occurrence(&self) -> bool {
        true
    }

    fn is_absorbed_by(&self, _: u32) -> bool {
        true
    }

    fn judge(
        &self,
        candidate: &Candidate<Holders>,
        _: &mut ExtensionTest,
        _: &mut Work,
        _: &Control,
    ) -> Option<Holders> {
        let positive = candidate.occurrences.graphs().filter(|&(graph, _)| self.is_positive[graph as usize]).count();
        let holders = Holders { positive, negative: candidate.graphs - positive };
        (self.promises[positive] >= self.least_surprise()).then_some(holders)
    }

    fn report(&self, found: Found<Holders>, scratch: &mut ExtensionTest, rows: &mut Rows, control: &Control) {
        let Holders { positive, negative } = *found.verdict;
        let surprise = self.surprise(found.verdict);
        if surprise >= self.least_surprise() && !found.has_extension(positive + negative, scratch, control) {
            let scores = [(positive + negative) as f64, positive as f64, 0.0 - surprise];
            found.pattern.push_row(&found.encoded.triples, &scores, rows);
        }
    }
}

impl Ranked for GSpan<Enrichment> {
    fn bar(&self) -> &Bar {
        &self.measure().bar
    }

    fn promise(&self, node: &Node<Holders>) -> f64 {
        node.verdict().map_or(f64::INFINITY, |holders| self.measure().promises[holders.positive])
    }

    /// Good patterns lie below good patterns far more often than below merely frequent ones.
    fn outlook(&self, node: &Node<Holders>) -> f64 {
        node.verdict().map_or(f64::INFINITY, |holders| self.measure().surprise(holders))
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        let (edges, labels) = (&rows.members[row], &rows.details[row]);
        Rank { score: 0.0 - rows.scores_of(row)[2], tie: [&[edges.len() as u32], edges, labels].concat() }
    }
}
