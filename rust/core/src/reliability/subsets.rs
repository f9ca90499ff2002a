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
        let (any, connected) = (&self.any[..], &mut self.connected[..]);
        let mut apart = 0.0;
        for set in 1..half {
            let mut part = set;
            apart = 0.0;
            while part != 0 {
                part = (part - 1) & set;
                apart += connected[part] * any[set ^ part];
            }
            connected[set] = any[half | set] - apart;
        }
        Some(Chance { yes: connected[half - 1] / all, no: apart / all })
    }
}
