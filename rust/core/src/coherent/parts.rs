//! The k largest of all patterns, from the k largest maximal ones.
//!
//! A pattern that is not maximal is a pattern of one more edge, less that edge, and the larger one ranks before it. So
//! the answer is read off a queue: each pattern that leaves it lists the edges that it can spare, best first, and keeps
//! one of those parts waiting in the queue.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::frequent_edges::{FrequentEdges, rank, rank_of};
use crate::graph::BridgelessParts;
use crate::run::{Control, Rank, Rows, Stop};

/// The parts of a row that are still to come, worst first: the support of each, and the edge that it lacks.
struct Parts {
    row: usize,
    waiting: Vec<(u32, u32)>,
}

pub fn largest<C: Cover>(
    edges: &FrequentEdges<C>,
    maximal: &Rows,
    top_k: usize,
    control: &Control,
) -> (Rows, Option<Stop>) {
    let numbers: FxHashMap<u32, u32> = edges.originals.iter().copied().zip(0..).collect();
    let mut queue: BTreeMap<Rank, Vec<Parts>> =
        (0..maximal.len()).map(|row| (rank(maximal, row), Vec::new())).collect();
    let (mut rows, was_cut) = (Rows { work: maximal.work, ..Rows::default() }, control.stopped());
    while let Some((Rank { tie, .. }, mut sources)) = queue.pop_first().filter(|_| rows.len() < top_k) {
        // A run that is cut keeps its maximal rows, which are true and cost nothing more.
        if control.stopped() {
            return (if was_cut || rows.is_empty() { maximal.clone() } else { rows }, control.reason());
        }
        let originals = &tie[1..];
        let members: Vec<u32> = originals.iter().map(|original| numbers[original]).collect();
        let (vertices, is_spare) = spare_edges(members.iter().map(|&edge| edges.ends[edge as usize]));
        let cover = edges.cover(&members);
        rows.push(originals.iter().copied(), cover.layers(), &[cover.support() as f64, vertices as f64]);
        if members.len() > edges.params.min_edges.max(1) {
            let parts = supports_without_each(edges, &members).into_iter().zip(originals.iter().copied());
            let mut waiting: Vec<_> = parts.zip(is_spare).filter_map(|(part, spare)| spare.then_some(part)).collect();
            // Of two parts with equal support, the one that lacks the later edge comes first.
            waiting.sort_unstable_by_key(|&part| Reverse(part));
            waiting.truncate(top_k - rows.len());
            waiting.reverse();
            waiting.shrink_to_fit();
            sources.push(Parts { row: rows.len() - 1, waiting });
        }
        for mut parts in sources {
            if let Some((support, lacking)) = parts.waiting.pop() {
                let rest = rows.members[parts.row].iter().copied().filter(|&edge| edge != lacking);
                queue.entry(rank_of(support as usize, rest)).or_default().push(parts);
            }
        }
    }
    (rows, None)
}

/// `members` are two or more.
fn supports_without_each<C: Cover>(edges: &FrequentEdges<C>, members: &[u32]) -> Vec<u32> {
    // Each half is without one edge, given the cover of all that is outside it.
    fn fill<C: Cover>(edges: &FrequentEdges<C>, members: &[u32], outside: Option<&C>, supports: &mut Vec<u32>) {
        if members.len() == 1 {
            return supports.extend(outside.map(|cover| cover.support() as u32));
        }
        let (low, high) = members.split_at(members.len() / 2);
        for (half, other) in [(low, high), (high, low)] {
            let cover = edges.cover(other);
            fill(edges, half, Some(&outside.map_or_else(|| cover.clone(), |outside| outside.meet(&cover))), supports);
        }
    }
    let mut supports = Vec::with_capacity(members.len());
    fill(edges, members, None, &mut supports);
    supports
}

/// The number of vertices of a connected set of edges, and for each edge whether the others are connected without it.
fn spare_edges(ends: impl Iterator<Item = [u32; 2]>) -> (usize, Vec<bool>) {
    let mut numbers = FxHashMap::default();
    let mut number = |vertex| {
        let next = numbers.len() as u32;
        *numbers.entry(vertex).or_insert(next)
    };
    let ends: Vec<[u32; 2]> = ends.map(|ends| ends.map(&mut number)).collect();
    let (mut degrees, mut parts) = (vec![0u32; numbers.len()], BridgelessParts::default());
    ends.iter().flatten().for_each(|&end| degrees[end as usize] += 1);
    let parts = parts.find(numbers.len(), ends.iter().copied());
    let is_leaf = |end: u32| degrees[end as usize] == 1;
    let is_spare = |&[a, b]: &[u32; 2]| parts[a as usize] == parts[b as usize] || is_leaf(a) || is_leaf(b);
    (numbers.len(), ends.iter().map(is_spare).collect())
}
