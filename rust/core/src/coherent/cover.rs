//! The layers, and the windows of weight within them, that hold a set of edges.

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::Ragged;
use crate::bits;
use crate::run::Control;
use crate::statistics::TOLERANCE;

/// The cover of a set of edges is the meet of the covers of its edges.
pub trait Cover: Clone + Send + Sync + 'static {
    /// The cover of each edge, from its layers and its weights in them. They mean nothing if the run was stopped.
    fn of_edges(weights: &Ragged<(u32, f64)>, layers: usize, max_spread: f64, control: &Control) -> Vec<Self>;

    fn meet(&self, other: &Self) -> Self;

    fn is_within(&self, other: &Self) -> bool;

    /// The number of layers.
    fn support(&self) -> usize;

    /// By ascending layer.
    fn spans(&self) -> impl Iterator<Item = Span> + Clone;

    fn layers(&self) -> impl Iterator<Item = u32> {
        self.spans().map(|span| span.layer)
    }
}

/// Up to 64 layers, without weights.
impl Cover for u64 {
    fn of_edges(weights: &Ragged<(u32, f64)>, _: usize, _: f64, _: &Control) -> Vec<Self> {
        weights.iter().map(|weights| weights.iter().map(|&(layer, _)| 1 << layer).sum()).collect()
    }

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

    fn spans(&self) -> impl Iterator<Item = Span> + Clone {
        bits::ones(*self).map(|layer| Span { layer: layer as u32, first: 0, last: 0 })
    }
}

/// The windows `first..=last` of one layer.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Span {
    pub layer: u32,
    pub first: u32,
    pub last: u32,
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
    /// The windows of a layer are its maximal ranges of weights that span at most `max_spread`,
    /// in ascending order, so the windows that hold one weight are consecutive.
    fn of_edges(weights: &Ragged<(u32, f64)>, layers: usize, max_spread: f64, control: &Control) -> Vec<Self> {
        let by_layer =
            Ragged::grouped(layers, weights.values().iter().map(|&(layer, weight)| (layer as usize, weight)));
        let windows: Vec<Vec<(f64, f64)>> = (0..layers)
            .into_par_iter()
            .map(|layer| {
                maximal_windows(if control.stopped() { Vec::new() } else { by_layer[layer].to_vec() }, max_spread)
            })
            .collect();
        let span = |&(layer, weight): &(u32, f64)| {
            let windows = &windows[layer as usize];
            let (first, end) = (
                windows.partition_point(|window| window.1 < weight),
                windows.partition_point(|window| window.0 <= weight),
            );
            Span { layer, first: first as u32, last: end as u32 - 1 }
        };
        let cover =
            |edge| Self(if control.stopped() { SmallVec::new() } else { weights[edge].iter().map(span).collect() });
        (0..weights.len()).into_par_iter().map(cover).collect()
    }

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

    fn spans(&self) -> impl Iterator<Item = Span> + Clone {
        self.0.iter().copied()
    }
}
