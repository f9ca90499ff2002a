//! Large patterns in a few passes, with no proof that they are the largest. They set the bar for the exact search.
//!
//! A guess starts as the edges of one window. In turn, each layer takes the window that holds most of the guess, and
//! the guess becomes the largest component of the edges that nearly all of the best `min_support` windows hold. The
//! number of windows that may miss an edge falls from round to round, so all windows move together. At 0 the guess is
//! a frequent pattern.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::cover::Cover;
use super::frequent_edges::{FrequentEdges, RowTools};
use super::windows::{self, Layer, Peak};
use crate::bits;
use crate::graph::UnionFind;
use crate::run::{Control, Rows};

const STARTS: usize = 32;

/// After the time limit, all starts together pass over this many (edge, layer) pairs in each round.
const HASTY_CELLS: usize = 200_000;

/// An edge is near a guess if at most one in this many of its windows miss it.
const NEARBY_SHARE: usize = 8;

#[derive(Default)]
pub struct Guesses {
    /// Patterns of the wanted kind and size. Some may be equal.
    pub rows: Rows,
    /// A bit set of the edges that few of the best guess's windows miss.
    pub nearby: Vec<u64>,
}

pub fn guess<C: Cover>(edges: &FrequentEdges<C>, layers: &[Layer], control: &Control) -> Guesses {
    from_starts(STARTS, edges, layers, control)
}

/// Fewer guesses, or none, so that they need no poll.
pub fn in_haste<C: Cover>(edges: &FrequentEdges<C>) -> Rows {
    let starts = (HASTY_CELLS / (edges.cells() + edges.topology.vertices()).max(1)).min(STARTS);
    let layers = (starts > 0 && edges.len() > 0).then(|| windows::layers(edges)).flatten();
    layers.map_or_else(Rows::default, |layers| from_starts(starts, edges, &layers, &Control::default()).rows)
}

/// The starts are spread evenly over the layers, and over the weights in another order.
fn from_starts<C: Cover>(count: usize, edges: &FrequentEdges<C>, layers: &[Layer], control: &Control) -> Guesses {
    let windows = |layer: usize| layers[layer].whole(layer).last as usize + 1;
    let mut starts: Vec<_> = (0..count).map(|start| (start * layers.len() / count, start * 13 % STARTS)).collect();
    starts.iter_mut().for_each(|(layer, window)| *window = *window * windows(*layer) / STARTS);
    starts.dedup();
    let from = |(layer, window): (usize, usize)| anneal(edges, layers, layers[layer].edges_of(window as u32), control);
    let found: Vec<Guesses> = starts.into_par_iter().filter_map(from).collect();
    let nearby = found.iter().min_by_key(|guess| Reverse(guess.rows.members[0].len())).map(|best| best.nearby.clone());
    let is_wanted = |rows: &Rows| rows.members[0].len() >= edges.params.min_edges;
    let rows = Rows::concat(found.into_iter().map(|guess| guess.rows).filter(is_wanted).collect());
    Guesses { rows, nearby: nearby.unwrap_or_default() }
}

fn anneal<C: Cover>(edges: &FrequentEdges<C>, layers: &[Layer], start: &[u32], control: &Control) -> Option<Guesses> {
    let support = edges.params.min_support;
    let (mut guess, mut sets) = (edges.bit_set(start.iter().copied()), UnionFind::default());
    let held_by = |holders: &[u32], least: usize| {
        edges.bit_set((0..edges.len() as u32).filter(|&edge| holders[edge as usize] as usize >= least))
    };
    let mut holders = Vec::new();
    for tolerance in std::iter::successors(Some(support / 2), |&last| (last > 0).then_some(last * 3 / 4)) {
        for _ in 0..2 {
            holders = holders_among_best(&guess, layers, edges.len(), support, control)?;
            guess = held_by(&holders, support - tolerance);
            if let Some(components) = edges.components(&guess, 1, &mut sets) {
                guess = edges.bit_set(components[0].iter().copied());
            }
        }
    }
    let (mut rows, members) = (Rows::default(), Vec::from_iter(bits::members(&guess).map(|edge| edge as u32)));
    members.first()?;
    edges.push_completed(members, &mut RowTools::default(), &mut rows);
    Some(Guesses { rows, nearby: held_by(&holders, support - support.div_ceil(NEARBY_SHARE)) })
}

/// For each edge, how many hold it of the `support` windows, one to a layer, that hold most of the guess.
fn holders_among_best(
    guess: &[u64],
    layers: &[Layer],
    edges: usize,
    support: usize,
    control: &Control,
) -> Option<Vec<u32>> {
    let (mut buffer, mut best) = (vec![0; guess.len()], Vec::new());
    for (number, layer) in layers.iter().enumerate() {
        if control.stopped() {
            return None;
        }
        let mut top = Peak { window: 0, kept: 0 };
        layer.peaks_among(layer.whole(number), guess, &mut buffer, |peak| {
            top = if peak.kept > top.kept { peak } else { top }
        });
        best.push((top.kept, layer.edges_of(top.window)));
    }
    best.sort_by_key(|&(kept, window)| Reverse((kept, window.len())));
    let mut holders = vec![0; edges];
    best.iter().take(support).flat_map(|best| best.1).for_each(|&edge| holders[edge as usize] += 1);
    Some(holders)
}
