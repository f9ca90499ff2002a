//! Closed patterns that are commoner in one class of graphs than in the rest, as for virtual screening.
//!
//! Both searches here are measures for gSpan. [`Screen::best`] finds the patterns with the
//! smallest p-values, by branch and bound. [`Screen::tarone`] counts the hypotheses that a family-wise error rate must
//! be shared among, which gives the p-value at which to cut that list.

mod enrichment;
mod fisher;
mod rings;
mod tarone;

use std::sync::Arc;

pub use rings::Rings;
pub use tarone::Correction;

use self::enrichment::Enrichment;
use self::fisher::Fisher;
use self::tarone::Census;
use crate::gspan::{GSpan, Measure};
use crate::labelled::{Encoded, PatternSizes};
use crate::run::{Control, Limits, Search, TopK, mine};

/// The patterns that are visited best first, to raise the bar before the depth-first walk.
const SCOUTED: usize = 2000;

/// A database in two classes, and the family of patterns to test in it.
pub struct Screen {
    encoded: Arc<Encoded>,
    is_positive: Vec<bool>,
    min_support: usize,
    sizes: PatternSizes,
}

impl Screen {
    /// `is_positive` has an entry for each graph, and `min_support` is at least 1. With `Encoded::with_whole_rings`,
    /// only patterns whose rings are whole are tested.
    pub fn new(encoded: Arc<Encoded>, is_positive: Vec<bool>, min_support: usize, sizes: PatternSizes) -> Self {
        assert_eq!(is_positive.len(), encoded.database.len(), "each graph needs a class");
        Self { encoded, is_positive, min_support, sizes }
    }

    /// The search for the `wanted` closed patterns with the smallest p-values, among those up to `10^max_log10_p`.
    ///
    /// The scores of a row are its support, its support in the positive class, and log10 of its p-value. Ties go to the
    /// pattern with fewer edges.
    pub fn best(&self, wanted: usize, max_log10_p: f64, control: &Control) -> Box<dyn Search> {
        let measure = Enrichment::new(self.fisher(), self.is_positive.clone(), self.min_support, wanted, -max_log10_p);
        Box::new(TopK::new(self.search(measure, control), SCOUTED, control))
    }

    /// Tarone's correction for a family-wise error rate. If the run is stopped, it is a stricter one that still holds.
    pub fn tarone(&self, error_rate: f64, control: &Control) -> Correction {
        let search = self.search(Census::new(&self.fisher(), self.min_support, error_rate), control);
        let outcome = mine(&search, Limits::default(), control);
        search.measure().correction(&self.encoded.database, outcome.stop.is_none())
    }

    fn fisher(&self) -> Fisher {
        let positives = self.is_positive.iter().filter(|&&is_positive| is_positive).count();
        Fisher::new(positives, self.is_positive.len() - positives)
    }

    fn search<M: Measure>(&self, measure: M, control: &Control) -> GSpan<M> {
        GSpan::counting(Arc::clone(&self.encoded), measure, self.sizes, control)
    }
}
