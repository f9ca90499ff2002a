//! All-terminal reliability of a small graph, by a recurrence over its vertex subsets.

use super::{Chance, Wire};

/// Buffers for a computation of 3^(n-1) steps, whatever the number of edges.
#[derive(Default)]
pub struct Subsets {
    odds: Vec<f64>,
    any: Vec<f64>,
    connected: Vec<f64>,
}

impl Subsets {
    /// A small reliability is accurate only to about 1e-15 in absolute terms; a small failure keeps its digits.
    /// Returns `None` if edges are certain, or so nearly that the weights
    /// below overflow.
    pub fn reliability(&mut self, size: usize, wires: impl Iterator<Item = Wire>) -> Option<Chance> {
        // Weigh a world by the product of p / (1 - p) over its edges. Then `any[S]` is the weight of all worlds on S.
        self.odds.clear();
        self.odds.resize(size * size, 1.0);
        for Wire { a, b, works } in wires {
            self.odds[a.max(b) as usize * size + a.min(b) as usize] /= works.no;
        }
        self.any.clear();
        self.any.resize(1 << size, 1.0);
        for top in 1..size {
            let (lower, upper) = self.any.split_at_mut(1 << top);
            for rest in 1..1usize << top {
                upper[rest] = upper[rest & (rest - 1)] * self.odds[top * size + rest.trailing_zeros() as usize];
            }
            lower.iter().zip(upper).for_each(|(without, with)| *with *= without);
        }
        let all = self.any[(1 << size) - 1];
        if !all.is_finite() {
            return None;
        }
        // `connected[S]` weighs the connected worlds on S plus the last vertex. In any other world on those vertices,
        // the component of the last vertex is a proper part, and the rest is free.
        let half = 1usize << (size - 1);
        self.connected.clear();
        self.connected.resize(half, 1.0);
        let apart = match size {
            ..=6 => connect::<1>(&self.any, &mut self.connected),
            _ => connect::<8>(&self.any, &mut self.connected),
        };
        let connected = &self.connected;
        Some(Chance { yes: connected[half - 1] / all, no: apart / all })
    }
}

/// Fills `connected`, and returns the weight of the worlds on all vertices that are not connected.
///
/// Sets go in blocks that differ only in their first vertices, so that the innermost loops have a fixed length.
fn connect<const BLOCK: usize>(any: &[f64], connected: &mut [f64]) -> f64 {
    let (without_last, with_last) = any.as_chunks::<BLOCK>().0.split_at(connected.len() / BLOCK);
    let (connected, mut apart) = (connected.as_chunks_mut::<BLOCK>().0, [0.0; BLOCK]);
    let split = |low: usize| (0..=low).filter(move |part| part & !low == 0).map(move |part| (part, low ^ part));
    for set in 0..connected.len() {
        let (mut sums, mut part) = ([[0.0; BLOCK]; BLOCK], set);
        while part != 0 {
            part = (part - 1) & set;
            let (inner, outer) = (&connected[part], &without_last[set ^ part]);
            for first in 0..BLOCK {
                for second in (0..BLOCK).filter(|second| first & second == 0) {
                    sums[first][second] += inner[first] * outer[second];
                }
            }
        }
        for low in 0..BLOCK {
            let within = split(low)
                .filter(|&(part, _)| part != low)
                .map(|(part, rest)| connected[set][part] * without_last[0][rest]);
            apart[low] = split(low).map(|(part, rest)| sums[part][rest]).chain(within).sum();
            connected[set][low] = with_last[set][low] - apart[low];
        }
    }
    apart[BLOCK - 1]
}
