//! One sample on its way down a [tree of cuts](super::cuts), level by level.
//!
//! A node's *weight* is the inverse of the chance that it has been kept, and its *size* is its weight times its guess.
//! Any chances above 0 give an unbiased sum. Chances in proportion to size would be best if each subtree were worth
//! about as much as its top. But the n² equal cuts around a long ring all lie below one node that looks negligible, and
//! if no sample keeps that node, their spread does not show the loss. So a walk hedges in two ways:
//!
//! - It stays wide until a level is far smaller than the sum so far, by a factor that is called its *wariness*. That
//!   halves whenever a level is the smallest yet, since a tree that shrinks steadily hides little and is costly to
//!   follow.
//! - A part of each level goes by the square root of size, so that small nodes outlive large ones beside them.

use std::ops::Range;

use rand::RngExt;

use super::cuts::{Node, Pick};
use crate::statistics::Random;

/// The part of a level that is chosen by the square root of size.
const HEDGE: f64 = 0.25;

/// A level that is kept only out of wariness has at most this many nodes, or a quarter of the width.
const WARY_WIDTH: usize = 32;

pub struct Walk {
    random: Random,
    /// The candidates for the next level: siblings, with the weight of their parent.
    families: Vec<(Range<u32>, f64)>,
    /// The nodes that were kept, with their weights.
    pub level: Vec<(u32, f64)>,
    pub picks: Vec<Pick>,
    total: f64,
    /// The least sum of sizes that a level has had.
    lowest: f64,
    wariness: f64,
}

impl Walk {
    pub fn new(random: Random, roots: Range<u32>, wariness: f64) -> Self {
        let (families, level, picks) = (vec![(roots, 1.0)], Vec::new(), Vec::new());
        Self { random, families, level, picks, total: 0.0, lowest: f64::INFINITY, wariness }
    }

    pub fn is_over(&self) -> bool {
        self.families.is_empty()
    }

    /// Thins the candidates to the next level, and returns the work. One random number serves for all, so that the kept
    /// ones are spread evenly.
    pub fn choose(&mut self, nodes: &[Node], width: usize) -> u64 {
        let sized = |node: u32, weight: f64| (node, weight, weight * nodes[node as usize].guess);
        let candidates = (self.families.iter())
            .flat_map(|(family, weight)| family.clone().map(move |node| sized(node, *weight)))
            .filter(|&(.., size)| size > 0.0);
        let (sum, roots) = candidates.clone().fold((0.0, 0.0), |(sum, roots), (.., s)| (sum + s, roots + s.sqrt()));
        if sum < 0.9 * self.lowest {
            (self.lowest, self.wariness) = (sum, (self.wariness / 2.0).max(1.0));
        }
        let wary_width = width.min(WARY_WIDTH).max(width / 4) as f64;
        let kept = (width as f64 * sum / (sum + self.total)).max(wary_width * sum / (sum + self.total / self.wariness));
        let (mut owed, mut work) = (self.random.random::<f64>(), 0);
        for (node, weight, size) in candidates {
            let chance = (kept * ((1.0 - HEDGE) * size / sum + HEDGE * size.sqrt() / roots)).min(1.0);
            owed += chance;
            if owed >= 1.0 {
                owed -= 1.0;
                self.level.push((node, weight / chance));
            }
            work += 3;
        }
        self.families.clear();
        work
    }

    /// Takes the shares of the level, whose nodes have been opened, and makes their children the candidates.
    pub fn descend(&mut self, nodes: &[Node]) {
        for (node, weight) in self.level.drain(..).filter(|&(node, _)| nodes[node as usize].share > 0.0) {
            let Node { share, children, .. } = &nodes[node as usize];
            self.picks.push(Pick { node, share: weight * share });
            self.total += weight * share;
            self.families.extend(children.clone().map(|children| (children, weight)));
        }
    }
}
