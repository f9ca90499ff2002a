//! What the search asks of a measure, and what it shows it.

use smallvec::SmallVec;

use super::bundles::Bundles;
use super::legs::Leg;
use super::listing::Listing;
use super::questions::Rival;
use crate::labelled::{Encoded, Pattern, PatternSizes};
use crate::run::{Control, Rows, Work};

/// Decides which patterns pass. It must be anti-monotone: a pattern that fails has no super-pattern that passes.
pub trait Measure: Send + Sync {
    /// What is known of a pattern that passes.
    type Verdict: Send + Sync;
    type Scratch: Send + Default;

    /// No pattern passes that fewer graphs hold. At least 1. It may rise during a run.
    fn min_graphs(&self) -> usize;

    /// If not, the search may keep one of several occurrences that cover the same vertices and extend alike.
    fn needs_every_occurrence(&self) -> bool;

    /// Opts into the pruning of closed and maximal searches. True promises that a pattern is never reported if, within
    /// the size bounds, each graph that holds it also holds one same extension by an edge of this triple.
    fn is_absorbed_by(&self, _triple: u32) -> bool {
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
    pub(super) rival: Option<&'a Rival>,
}

/// The occurrences of a candidate, made on demand from those of its parent.
#[derive(Clone, Copy)]
pub struct Occurrences<'a> {
    pub(super) bundles: &'a Bundles,
    pub(super) listing: &'a Listing,
    pub(super) leg: Option<Leg>,
    pub(super) can_list: bool,
}

impl Occurrences<'_> {
    /// Announces that the occurrences with this handle will soon be listed.
    pub fn prefetch(&self, handle: usize) {
        self.listing.prefetch(handle);
    }

    #[deprecated(since = "0.2.0", note = "use `prefetch`")]
    pub fn expect(&self, handle: usize) {
        self.prefetch(handle);
    }

    /// Each graph that holds the candidate, with its handle for [`list`](Self::list). They ascend, unless the search
    /// is a [counting](super::GSpan::counting) one.
    pub fn graphs(&self) -> impl Iterator<Item = (u32, usize)> {
        self.listing.batches.iter().enumerate().flat_map(|(index, batch)| {
            let members = self.leg.map_or(batch.members, |leg| self.listing.in_batch(index, leg.lane));
            self.bundles.graphs_of(batch.bundle, members).map(move |graph| (graph, index))
        })
    }

    /// Calls `found` with the images of each occurrence in one graph. Returns false, at once, if they are not all
    /// listed, as is always so in a [counting](super::GSpan::counting) search.
    pub fn list(&self, handle: usize, mut found: impl FnMut(&[u32])) -> bool {
        self.try_list(handle, |images| {
            found(images);
            true
        })
    }

    /// The same, but it also returns false as soon as `found` does.
    #[inline]
    pub fn try_list(&self, handle: usize, mut found: impl FnMut(&[u32]) -> bool) -> bool {
        let (listing, batch) = (self.listing, self.listing.batches[handle]);
        if batch.partial || !self.can_list {
            return false;
        }
        let (stars, mut images) = (self.bundles.get(batch.bundle).stars, SmallVec::<[u32; 32]>::new());
        let rows = batch.rows().filter(|&row| self.leg.is_none_or(|leg| listing.in_row(row, leg.lane) != 0));
        rows.map(|row| listing.row(row, stars)).all(|row| match self.leg {
            Some(Leg { step, .. }) if step.is_forward() => row.arcs_for(step).all(|arc| {
                images.clear();
                images.extend_from_slice(row.images);
                images.push(arc.to);
                found(&images)
            }),
            _ => found(row.images),
        })
    }
}
