//! The layers, and the windows of weight within them, that hold a set of edges.

use smallvec::SmallVec;

use crate::Ragged;
use crate::bits;
use crate::statistics::TOLERANCE;

/// The cover of a set of edges is the meet of the covers of its edges.
pub trait Cover: Clone + Send + Sync + 'static {
    fn meet(&self, other: &Self) -> Self;

    fn is_within(&self, other: &Self) -> bool;

    /// The number of layers.
    fn support(&self) -> usize;

    fn layers(&self) -> impl Iterator<Item = u32>;
}

/// Up to 64 layers, without weights.
impl Cover for u64 {
    #[inline(always)]
    fn meet(&self, other: &Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn is_within(&self, other: &Self) -> bool {
        self & !other == 0
    }

    #[inline(always)]
    fn support(&self) -> usize {
        self.count_ones() as usize
    }

    fn layers(&self) -> impl Iterator<Item = u32> {
        bits::ones(*self).map(|layer| layer as u32)
    }
}

/// The windows `first..=last` of one layer.
#[derive(Clone, Copy)]
pub struct Span {
    layer: u32,
    first: u32,
    last: u32,
}

/// Any number of layers, ascending.
#[derive(Clone)]
pub struct Windows(SmallVec<[Span; 4]>);

impl Windows {
    /// Pairs each span with the other's span of the same layer.
    #[inline(always)]
    fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Span, Option<&'a Span>)> {
        let mut theirs = other.0.iter().peekable();
        self.0.iter().map(move |ours| {
            while theirs.next_if(|span| span.layer < ours.layer).is_some() {}
            (ours, theirs.next_if(|span| span.layer == ours.layer))
        })
    }

    /// The cover of each edge. The windows of a layer are its maximal ranges of weights that span at most `max_spread`,
    /// in ascending order, so the windows that hold one weight are consecutive.
    pub fn of_edges(weights: &Ragged<(u32, f64)>, layers: usize, max_spread: f64) -> Vec<Self> {
        let by_layer =
            Ragged::grouped(layers, weights.values().iter().map(|&(layer, weight)| (layer as usize, weight)));
        let windows: Vec<Vec<(f64, f64)>> =
            by_layer.iter().map(|weights| maximal_windows(weights.to_vec(), max_spread)).collect();
        let span = |&(layer, weight): &(u32, f64)| {
            let windows = &windows[layer as usize];
            let (first, end) = (
                windows.partition_point(|window| window.1 < weight),
                windows.partition_point(|window| window.0 <= weight),
            );
            Span { layer, first: first as u32, last: end as u32 - 1 }
        };
        weights.iter().map(|weights| Self(weights.iter().map(span).collect())).collect()
    }
}

fn maximal_windows(mut weights: Vec<f64>, max_spread: f64) -> Vec<(f64, f64)> {
    weights.sort_unstable_by(f64::total_cmp);
    weights.dedup();
    // A decimal weight is off by up to half a unit in its last place, which for large weights passes the tolerance.
    let rounding = if max_spread > 0.0 { f64::EPSILON } else { 0.0 };
    let fits = |low: f64, high: f64| high - low <= max_spread + TOLERANCE + rounding * low.abs().max(high.abs());
    let (mut windows, mut end) = (Vec::new(), 0);
    for &low in &weights {
        let gained = weights[end..].iter().take_while(|&&high| fits(low, high)).count();
        end += gained;
        windows.extend((gained > 0).then(|| (low, weights[end - 1])));
    }
    windows
}

impl Cover for Windows {
    #[inline]
    fn meet(&self, other: &Self) -> Self {
        let common = self.pairs(other).filter_map(|(ours, theirs)| {
            theirs.map(|theirs| Span {
                layer: ours.layer,
                first: ours.first.max(theirs.first),
                last: ours.last.min(theirs.last),
            })
        });
        Self(common.filter(|span| span.first <= span.last).collect())
    }

    #[inline]
    fn is_within(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len()
            && self.pairs(other).all(|(ours, theirs)| {
                theirs.is_some_and(|theirs| theirs.first <= ours.first && ours.last <= theirs.last)
            })
    }

    #[inline]
    fn support(&self) -> usize {
        self.0.len()
    }

    fn layers(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|span| span.layer)
    }
}
