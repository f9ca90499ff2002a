//! Exact tree-width of a small kernel, by a search over the sets of eliminated vertices.

use rustc_hash::FxHashSet;

use super::remainder::Remainder;
use crate::bits;
use crate::run::Control;

/// The sets looked at for one width. It is enough for every kernel of up to 18 vertices, and for many of 30.
const MOST_SETS: usize = 1 << 18;

/// The kernel has more than 64 vertices, the search passed its budget, or the run was stopped.
pub struct GaveUp;

/// An order of the remaining vertices with at most `width`, or `None` if there is none.
pub fn order_within(kernel: &Remainder, width: usize, control: &Control) -> Result<Option<Vec<u32>>, GaveUp> {
    let vertices: Vec<u32> = kernel.vertices().collect();
    if vertices.len() > 64 {
        return Err(GaveUp);
    }
    let mask = |vertex: &u32| {
        kernel.adjacent[*vertex as usize].iter().map(|other| 1u64 << vertices.partition_point(|v| v < other)).sum()
    };
    let mut adjacent = [0; 64];
    adjacent.iter_mut().zip(&vertices).for_each(|(adjacent, vertex)| *adjacent = mask(vertex));
    let mut search = Search { width: width as u32, failed: FxHashSet::default(), order: Vec::new(), control };
    let found = search.extend(&adjacent, u64::MAX >> (64 - vertices.len()))?;
    Ok(found.then(|| search.order.iter().rev().map(|&local| vertices[local]).collect()))
}

struct Search<'a> {
    width: u32,
    /// The graph that remains depends only on which vertices are left.
    failed: FxHashSet<u64>,
    /// Last first.
    order: Vec<usize>,
    control: &'a Control,
}

impl Search<'_> {
    fn extend(&mut self, adjacent: &[u64; 64], left: u64) -> Result<bool, GaveUp> {
        if left.count_ones() <= self.width + 1 {
            self.order.extend(bits::ones(left));
            return Ok(true);
        }
        if !self.failed.insert(left) {
            return Ok(false);
        }
        if self.failed.len() > MOST_SETS || self.control.stopped() {
            return Err(GaveUp);
        }
        let width = self.width;
        let narrow = bits::ones(left).filter(|&vertex| adjacent[vertex].count_ones() <= width);
        let is_clique = |set: u64| bits::ones(set).all(|vertex| set & !adjacent[vertex] == 1 << vertex);
        // If all neighbours but one form a clique, the elimination leaves a minor, so no other choice can do better.
        let is_safe = |&vertex: &usize| bits::ones(adjacent[vertex]).any(|odd| is_clique(adjacent[vertex] ^ 1 << odd));
        let safe = narrow.clone().find(is_safe);
        for vertex in narrow.filter(|&vertex| safe.is_none_or(|safe| safe == vertex)) {
            let mut next = *adjacent;
            bits::ones(adjacent[vertex])
                .for_each(|other| next[other] = (next[other] | adjacent[vertex]) & !(1 << other | 1 << vertex));
            if self.extend(&next, left ^ 1 << vertex)? {
                self.order.push(vertex);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
