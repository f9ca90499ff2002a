//! The windows of every layer as bit sets of edges.
//!
//! With a layer's edges in order of weight, a window is a stretch of them, and so is a run of windows. Its bit set is
//! the difference of two prefixes. Only every `stride`-th prefix is stored, which keeps the memory linear.

use std::ops::Range;

use rayon::prelude::*;

use super::cover::{Cover, Span};
use super::frequent_edges::FrequentEdges;
use crate::{Ragged, bits};

/// The prefixes take about this many words for each (edge, layer) pair, or `FREE_WORDS` in all if that is more.
const WORDS_PER_CELL: usize = 2;
const FREE_WORDS: usize = if cfg!(test) { 16 } else { 1 << 20 };

pub struct Layer {
    /// By weight.
    edges: Vec<u32>,
    windows: Vec<Range<u32>>,
    stride: usize,
    words: usize,
    prefixes: Vec<u64>,
}

/// A window, and the weight of the edges that it keeps.
#[derive(Clone, Copy)]
pub struct Peak {
    pub window: u32,
    pub kept: u64,
}

/// `None` if a bit for each edge in each layer would take far more memory than the input.
pub fn layers<C: Cover>(edges: &FrequentEdges<C>) -> Option<Vec<Layer>> {
    let (cells, words) = (edges.cells(), edges.len().div_ceil(64));
    let room = FREE_WORDS.max(WORDS_PER_CELL * cells);
    if edges.layers * words > room {
        return None;
    }
    let spans = edges.covers.iter().zip(0..).flat_map(|(cover, edge)| cover.spans().map(move |span| (span, edge)));
    let by_layer = Ragged::grouped(edges.layers, spans.map(|cell| (cell.0.layer as usize, cell)));
    let stride = (cells * words).div_ceil(room);
    Some((0..edges.layers).into_par_iter().map(|layer| Layer::new(by_layer[layer].to_vec(), words, stride)).collect())
}

impl Layer {
    fn new(mut cells: Vec<(Span, u32)>, words: usize, stride: usize) -> Self {
        cells.sort_unstable_by_key(|(span, edge)| (span.first, span.last, *edge));
        let stretch = |window| {
            let start = cells.partition_point(|cell| cell.0.last < window);
            start as u32..cells.partition_point(|cell| cell.0.first <= window) as u32
        };
        let windows: Vec<_> = (0..=cells.last().map_or(0, |cell| cell.0.last)).map(stretch).collect();
        let edges: Vec<u32> = cells.iter().map(|cell| cell.1).collect();
        let stride = if windows.len() == 1 { edges.len() } else { stride }.max(1);
        let (mut prefix, mut prefixes) = (vec![0; words], vec![0; words]);
        for chunk in edges.chunks(stride) {
            chunk.iter().for_each(|&edge| bits::insert(&mut prefix, edge as usize));
            prefixes.extend_from_slice(&prefix);
        }
        Self { edges, windows, stride, words, prefixes }
    }

    /// The span of all its windows.
    pub fn whole(&self, layer: usize) -> Span {
        Span { layer: layer as u32, first: 0, last: self.windows.len() as u32 - 1 }
    }

    /// Writes the edges of `alive` that lie in any window of the span.
    #[inline(always)]
    pub fn reach(&self, span: Span, alive: &[u64], reach: &mut [u64]) {
        let ends = [self.windows[span.first as usize].start, self.windows[span.last as usize].end];
        let stored = ends.map(|end| if self.stride == 1 { end } else { end.div_ceil(self.stride as u32) } as usize);
        let [low, high] = stored.map(|stored| &self.prefixes[stored * self.words..][..self.words]);
        crate::meter::count(self.words);
        for (((reach, alive), low), high) in reach.iter_mut().zip(alive).zip(low).zip(high) {
            *reach = (low ^ high) & alive;
        }
        for (end, stored) in ends.into_iter().zip(stored) {
            for &edge in &self.edges[end as usize..self.edges.len().min(stored * self.stride)] {
                reach[edge as usize / 64] ^= alive[edge as usize / 64] & 1 << (edge % 64);
            }
        }
    }

    pub fn edges_of(&self, window: u32) -> &[u32] {
        let Range { start, end } = self.windows[window as usize];
        &self.edges[start as usize..end as usize]
    }

    /// Slides over the span, and hands `take` each window whose edges of positive weight do not all lie in another.
    /// `kept` is the weight of the first window.
    #[inline(always)]
    pub fn peaks(&self, span: Span, mut kept: u64, weight: impl Fn(u32) -> u64, mut take: impl FnMut(Peak)) {
        let among = |from: u32, to: u32| {
            crate::meter::count((to - from) as usize);
            self.edges[from as usize..to as usize].iter().map(|&edge| weight(edge)).sum::<u64>()
        };
        let windows = &self.windows[span.first as usize..=span.last as usize];
        let mut peak = Some(Peak { window: span.first, kept });
        for (pair, window) in windows.windows(2).zip(span.first + 1..) {
            let (left, entered) = (among(pair[0].start, pair[1].start), among(pair[0].end, pair[1].end));
            if let Some(peak) = peak.take_if(|_| left > 0) {
                take(peak);
            }
            kept = kept + entered - left;
            if entered > 0 {
                peak = Some(Peak { window, kept });
            }
        }
        peak.into_iter().for_each(take);
    }

    /// The same where each edge of `alive` weighs 1. Leaves the first window's share of them in `buffer`.
    #[inline(always)]
    pub fn peaks_among(&self, span: Span, alive: &[u64], buffer: &mut [u64], take: impl FnMut(Peak)) {
        self.reach(Span { last: span.first, ..span }, alive, buffer);
        self.peaks(span, bits::count(buffer).into(), |edge| bits::contains(alive, edge as usize).into(), take);
    }
}
