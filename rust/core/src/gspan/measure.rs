//! What the search asks of a measure, and what it shows it.

use smallvec::SmallVec;

use super::listing::Listing;
use crate::labelled::{Encoded, Pattern, PatternSizes, Step};
use crate::run::{Control, Rows, Work};

/// Decides which patterns pass. It must be anti-monotone: a pattern that fails has no super-pattern that passes.
pub trait Measure: Send + Sync {
    /// What is known of a pattern that passes.
    type Verdict: Send + Sync;
    type Scratch: Send + Default;

    /// No pattern passes that fewer graphs hold. At least 1.
    fn min_graphs(&self) -> usize;

    /// If not, the search may keep one of several occurrences that cover the same vertices and extend alike.
    fn needs_every_occurrence(&self) -> bool;

    /// Opts into the pruning of closed and maximal searches. True promises that a pattern is never reported if, within
    /// the size bounds, each graph that holds it also holds one same extension by an edge of this kind.
    fn is_absorbed_by(&self, _kind: u32) -> bool {
        false
    }

    fn judge(
        &self,
        candidate: &Candidate<Self::Verdict>,
        scratch: &mut Self::Scratch,
        work: &mut Work,
        control: &Control,
    ) -> Option<Self::Verdict>;

    /// Adds the row of a pattern that has passed, if it is wanted.
    fn report(&self, found: Found<Self::Verdict>, scratch: &mut Self::Scratch, rows: &mut Rows, control: &Control);
}

pub struct Candidate<'a, V> {
    pub pattern: Pattern<'a>,
    /// The number of graphs that hold it.
    pub graphs: usize,
    pub occurrences: Occurrences<'a>,
    /// The verdicts on up to two patterns with one edge fewer.
    pub above: [Option<&'a V>; 2],
}

pub struct Found<'a, V> {
    pub pattern: Pattern<'a>,
    pub encoded: &'a Encoded,
    pub verdict: &'a V,
    /// The graphs that hold the pattern, and its occurrences in them.
    pub occurrences: Occurrences<'a>,
    pub(super) sizes: PatternSizes,
    /// Empty for a pattern with the most edges allowed.
    pub(super) listing: &'a Listing,
    /// So many graphs are known to hold one and the same extension, within the size bounds.
    pub(super) best_extension: usize,
}

/// The occurrences of a candidate, made on demand from those of its parent.
#[derive(Clone, Copy)]
pub struct Occurrences<'a> {
    pub(super) encoded: &'a Encoded,
    pub(super) listing: &'a Listing,
    pub(super) leg: Option<(Step, usize)>,
}

impl Occurrences<'_> {
    /// Announces that the occurrences with this handle will soon be listed.
    pub fn expect(&self, handle: usize) {
        self.listing.expect(handle);
    }

    /// Each graph that holds the candidate, ascending, with its handle for [`list`](Self::list).
    pub fn graphs(&self) -> impl Iterator<Item = (u32, usize)> {
        let runs = self.listing.runs.iter().enumerate();
        runs.filter(|&(index, _)| self.leg.is_none_or(|(_, bit)| self.listing.run_has(index, bit)))
            .map(|(index, run)| (run.graph, index))
    }

    /// Calls `found` with the images of each occurrence in one graph. Returns false, at once, if they are not all
    /// listed.
    pub fn list(&self, handle: usize, mut found: impl FnMut(&[u32])) -> bool {
        self.try_list(handle, |images| {
            found(images);
            true
        })
    }

    /// The same, for as long as `found` returns true. Returns whether the list was whole and came to its end.
    #[inline(always)]
    pub(crate) fn try_list(&self, handle: usize, mut found: impl FnMut(&[u32]) -> bool) -> bool {
        let (listing, run) = (self.listing, self.listing.runs[handle]);
        let (graph, mut images) = (self.encoded.graph(run.graph), SmallVec::<[u32; 32]>::new());
        let rows = run.rows().filter(|&row| self.leg.is_none_or(|(_, bit)| listing.row_has(row, bit)));
        !run.partial
            && rows.map(|index| listing.row(index)).all(|row| match self.leg {
                Some((step, _)) if step.is_forward() => row.targets(step, graph).all(|target| {
                    images.clear();
                    images.extend_from_slice(row.images);
                    images.push(target);
                    found(&images)
                }),
                _ => found(row.images),
            })
    }
}
