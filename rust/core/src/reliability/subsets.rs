//! All-terminal reliability of a small graph, by a recurrence over its vertex subsets.

use crate::graph::Link;

/// Buffers for a computation of 3^(n-1) steps, whatever the number of edges.
#[derive(Default)]
pub struct Subsets {
    odds: Vec<f64>,
    any: Vec<f64>,
    connected: Vec<f64>,
}

impl Subsets {
    /// Accurate to about 1e-15 in absolute terms. Returns `None` if edges are certain, or so nearly that the weights
    /// below overflow.
    pub fn reliability(&mut self, size: usize, links: &[Link], probabilities: &[f64]) -> Option<f64> {
        // Weigh a world by the product of p / (1 - p) over its edges. Then `any[S]` is the weight of all worlds on S.
        self.odds.clear();
        self.odds.resize(size * size, 1.0);
        for link in links {
            self.odds[link.b as usize * size + link.a as usize] = 1.0 / (1.0 - probabilities[link.edge as usize]);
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
        let (any, connected) = (&self.any[..], &mut self.connected[..]);
        for set in 1..half {
            let (mut apart, mut part) = (0.0, set);
            while part != 0 {
                part = (part - 1) & set;
                apart += connected[part] * any[set ^ part];
            }
            connected[set] = any[half | set] - apart;
        }
        Some(connected[half - 1] / all)
    }
}
