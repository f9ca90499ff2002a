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
        self.odds.clear();
        self.odds.resize(size * size, 1.0);
        for Wire { a, b, works } in wires {
            self.odds[a.max(b) as usize * size + a.min(b) as usize] /= works.no;
        }
        self.any.clear();
        self.any.resize(1 << size, 1.0);
        self.connected.clear();
        self.connected.resize(1 << (size - 1), 1.0);
        solve(size, |a, b| self.odds[a * size + b], &mut self.any, &mut self.connected)
    }

    /// The most vertices that [`tiny`](Self::tiny) takes.
    pub(crate) const TINY: usize = 6;

    /// The same number to the last bit, with loops of fixed length. `odds(a, b)`, for `a > b`, is 1 / (1 - p).
    #[inline]
    pub(crate) fn tiny(size: usize, odds: impl Fn(usize, usize) -> f64) -> Option<Chance> {
        match size {
            1 => Some(Chance::CERTAIN),
            2 => solve(2, odds, &mut [1.0; 4], &mut [1.0; 2]),
            3 => solve(3, odds, &mut [1.0; 8], &mut [1.0; 4]),
            4 => solve(4, odds, &mut [1.0; 16], &mut [1.0; 8]),
            5 => solve(5, odds, &mut [1.0; 32], &mut [1.0; 16]),
            6 => solve(6, odds, &mut [1.0; 64], &mut [1.0; 32]),
            _ => None,
        }
    }
}

/// Both buffers start as ones.
#[inline(always)]
fn solve(size: usize, odds: impl Fn(usize, usize) -> f64, any: &mut [f64], connected: &mut [f64]) -> Option<Chance> {
    // Weigh a world by the product of p / (1 - p) over its edges. Then `any[S]` is the weight of all worlds on S.
    for top in 1..size {
        let (lower, upper) = any.split_at_mut(1 << top);
        for rest in 1..1usize << top {
            upper[rest] = upper[rest & (rest - 1)] * odds(top, rest.trailing_zeros() as usize);
        }
        lower.iter().zip(upper).for_each(|(without, with)| *with *= without);
    }
    let all = any[(1 << size) - 1];
    if !all.is_finite() {
        return None;
    }
    // `connected[S]` weighs the connected worlds on S plus the last vertex. In any other world on those vertices,
    // the component of the last vertex is a proper part, and the rest is free.
    let apart = if size <= Subsets::TINY { connect(any, connected) } else { connect_in_blocks(any, connected) };
    Some(Chance { yes: connected[connected.len() - 1] / all, no: apart / all })
}

/// Fills `connected`, and returns the weight of the worlds on all vertices that are not connected.
#[inline(always)]
fn connect(any: &[f64], connected: &mut [f64]) -> f64 {
    let mut apart = 0.0;
    // Spelled out for each set, so that every index is a constant. A loop is three times as slow.
    macro_rules! fill {
        ($($set:literal)*) => {$(
            if $set < connected.len() {
                apart = 0.0;
                for part in (0..$set).rev() {
                    if part & !$set == 0usize {
                        apart += connected[part] * any[$set ^ part];
                    }
                }
                connected[$set] = any[connected.len() + $set] - apart;
            }
        )*};
    }
    fill!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
    apart
}

/// The same for more vertices. Sets go in blocks that differ only in their first vertices, so that the innermost loops
/// have a fixed length.
fn connect_in_blocks(any: &[f64], connected: &mut [f64]) -> f64 {
    const BLOCK: usize = 8;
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
