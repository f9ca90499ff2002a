//! The plain measure, the number of graphs that hold a pattern, with the tests for closed and maximal patterns.

use super::{Candidate, ExtensionTest, Found, Measure};
use crate::labelled::PatternSizes;
use crate::run::{Control, Kind, Rows, Work};

/// What a search for frequent subgraphs looks for. The one score of a row is its support.
#[derive(Clone, Copy, Debug)]
pub struct FrequentParams {
    /// At least 1.
    pub min_support: usize,
    /// Only patterns with this support are returned. It is `min_support`, or more when just the best are wanted.
    pub reported_support: usize,
    pub kind: Kind,
    pub sizes: PatternSizes,
}

impl FrequentParams {
    /// The support of an extension that keeps a pattern from being reported.
    pub fn absorbing_support(&self, support: usize) -> usize {
        match self.kind {
            Kind::All => usize::MAX,
            Kind::Closed => support,
            Kind::Maximal => self.min_support,
        }
    }
}

pub struct Support(pub FrequentParams);

impl Measure for Support {
    type Verdict = usize;
    type Scratch = ExtensionTest;

    fn min_graphs(&self) -> usize {
        self.0.reported_support
    }

    fn needs_every_occurrence(&self) -> bool {
        self.0.kind != Kind::All
    }

    fn is_absorbed_by(&self, _: u32) -> bool {
        self.0.kind != Kind::All
    }

    fn judge(&self, candidate: &Candidate<usize>, _: &mut ExtensionTest, _: &mut Work, _: &Control) -> Option<usize> {
        Some(candidate.graphs)
    }

    fn report(&self, found: Found<usize>, scratch: &mut ExtensionTest, rows: &mut Rows, control: &Control) {
        let need = self.0.absorbing_support(*found.verdict);
        if need > *found.verdict || !found.has_extension(need, scratch, control) {
            found.pattern.push_row(&found.encoded.triples, &[*found.verdict as f64], rows);
        }
    }
}
