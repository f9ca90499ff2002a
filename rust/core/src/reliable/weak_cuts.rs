//! Removing every weak cut: the maximal subgraphs in which each cut has a given strength.
//!
//! Vertices that no weak cut separates are merged, by the maximum-adjacency rule of Nagamochi and Ibaraki and a rule of
//! Padberg and Rinaldi. A merged vertex of too little strength lies behind a weak cut, and is split off.

use std::cell::RefCell;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use crate::Ragged;
use crate::graph::{Inducer, Link, Neighbour, Topology, UnionFind};
use crate::marks::Marks;
use crate::run::Control;

/// A network without its weak cuts. Every wanted set lies inside one component.
pub struct Backbone {
    pub topology: Topology,
    /// One per edge of `topology`.
    pub strengths: Vec<f64>,
    /// The least strength of any cut of a wanted set.
    pub need: f64,
    /// Smallest first, each ascending.
    pub components: Ragged<u32>,
}

impl Backbone {
    /// Also returns, for each edge of the backbone, its number in `edges`. A stopped run leaves weak cuts in.
    pub fn new(
        vertices: usize,
        edges: &[[u32; 2]],
        strengths: &[f64],
        need: f64,
        control: &Control,
    ) -> (Self, Vec<usize>) {
        let whole = Topology::new(vertices, edges);
        let components = components(&whole, strengths, need, (0..vertices as u32).collect(), control);
        let components: Ragged<u32> = components.into_iter().collect();
        let mut component_of = vec![0; vertices];
        components.entries().for_each(|(component, vertex)| component_of[vertex as usize] = component);
        let inside = |&edge: &usize| component_of[edges[edge][0] as usize] == component_of[edges[edge][1] as usize];
        let kept: Vec<usize> = (0..edges.len()).filter(inside).filter(|&edge| strengths[edge] > 0.0).collect();
        let topology = Topology::new(vertices, &kept.iter().map(|&edge| edges[edge]).collect::<Vec<_>>());
        (Self { topology, strengths: kept.iter().map(|&edge| strengths[edge]).collect(), need, components }, kept)
    }

    /// 0 if no edge joins the two.
    #[inline]
    pub fn strength_between(&self, a: u32, b: u32) -> f64 {
        edge_between(&self.topology, a, b).map_or(0.0, |edge| self.strengths[edge as usize])
    }

    /// The ties of every vertex, strongest first.
    pub fn ties(&self) -> Ragged<Tie> {
        let tie = |n: &Neighbour| Tie { vertex: n.vertex, edge: n.edge, strength: self.strengths[n.edge as usize] };
        let vertices = 0..self.topology.vertices();
        let mut ties: Ragged<Tie> =
            vertices.clone().map(|v| self.topology.neighbours(v as u32).iter().map(tie)).collect();
        vertices.for_each(|vertex| ties.list_mut(vertex).sort_by(|a, b| b.strength.total_cmp(&a.strength)));
        ties
    }
}

#[inline]
pub fn edge_between(topology: &Topology, a: u32, b: u32) -> Option<u32> {
    let neighbours = topology.neighbours(a);
    neighbours.binary_search_by_key(&b, |n| n.vertex).ok().map(|found| neighbours[found].edge)
}

/// An edge as one of its ends sees it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tie {
    /// The other end.
    pub vertex: u32,
    pub edge: u32,
    pub strength: f64,
}

/// The maximal subsets of an ascending set that have no weak cut: smallest first, each ascending.
pub fn components(
    topology: &Topology,
    strengths: &[f64],
    need: f64,
    members: Vec<u32>,
    control: &Control,
) -> Vec<Vec<u32>> {
    let (mut components, mut waiting) = (Vec::new(), vec![members]);
    // An inducer is as large as the network, so a new one for each round of each small set would be quadratic.
    thread_local!(static INDUCER: RefCell<Inducer> = RefCell::default());
    while !waiting.is_empty() {
        let split = |part: &Vec<u32>| {
            let pieces = INDUCER
                .with_borrow_mut(|inducer| pieces(part, inducer.links(topology, part), strengths, need, control));
            pieces.into_iter().map(|piece| (piece.len() == 1 || piece.len() == part.len(), piece)).collect::<Vec<_>>()
        };
        let pieces: Vec<_> = waiting.par_iter().flat_map_iter(split).collect();
        waiting.clear();
        for (settled, piece) in pieces {
            if settled { &mut components } else { &mut waiting }.push(piece);
        }
    }
    components.sort_unstable_by_key(|component| (component.len(), component[0]));
    components
}

/// Splits a set along weak cuts. It stays whole only if it has none, but its pieces may have more.
pub fn pieces(members: &[u32], links: &[Link], strengths: &[f64], need: f64, control: &Control) -> Vec<Vec<u32>> {
    let edges = links.iter().map(|link| (link.a, link.b, strengths[link.edge as usize])).collect();
    let pieces = split(members.len(), edges, need, control).sets();
    pieces.iter().map(|piece| piece.iter().map(|&local| members[local as usize]).collect()).collect()
}

/// The strength of the edges at each vertex of a set.
pub fn vertex_strengths(size: usize, links: &[Link], strengths: &[f64]) -> Vec<f64> {
    let mut totals = vec![0.0; size];
    for link in links {
        totals[link.a as usize] += strengths[link.edge as usize];
        totals[link.b as usize] += strengths[link.edge as usize];
    }
    totals
}

fn split(size: usize, mut edges: Vec<(u32, u32, f64)>, need: f64, control: &Control) -> UnionFind {
    let mut pieces = UnionFind::new(size);
    // One original vertex for each vertex of the shrinking graph.
    let mut originals: Vec<u32> = (0..size as u32).collect();
    while !edges.is_empty() {
        if control.stopped() {
            for vertex in 1..size as u32 {
                pieces.union(0, vertex);
            }
            break;
        }
        let arcs =
            edges.iter().flat_map(|&(a, b, strength)| [(a as usize, (b, strength)), (b as usize, (a, strength))]);
        let adjacent = Ragged::grouped(originals.len(), arcs);
        let (alive, degrees) = shed_weak(&adjacent, need);
        let merged = merge_inseparable(&adjacent, &alive, &degrees, need, control).sets();
        let groups = merged.iter().filter(|group| alive[group[0] as usize]);
        let mut number = vec![u32::MAX; originals.len()];
        for (group, new) in groups.clone().zip(0..) {
            for &vertex in group {
                number[vertex as usize] = new;
                pieces.union(originals[group[0] as usize], originals[vertex as usize]);
            }
        }
        originals = groups.clone().map(|group| originals[group[0] as usize]).collect();
        edges.clear();
        let mut place = Marks::<usize>::new(originals.len());
        for (group, a) in groups.zip(0..) {
            place.clear();
            for &(other, strength) in group.iter().flat_map(|&vertex| &adjacent[vertex as usize]) {
                let b = number[other as usize];
                if b < a {
                    let index = place.get(b).unwrap_or(edges.len());
                    if index == edges.len() {
                        place.set(b, index);
                        edges.push((a, b, 0.0));
                    }
                    edges[index].2 += strength;
                }
            }
        }
    }
    pieces
}

/// Removes vertices of too little strength until none is left. Returns who remains, and with what strength.
fn shed_weak(adjacent: &Ragged<(u32, f64)>, need: f64) -> (Vec<bool>, Vec<f64>) {
    let mut alive = vec![true; adjacent.len()];
    let total =
        |alive: &[bool], arcs: &[(u32, f64)]| arcs.iter().filter(|arc| alive[arc.0 as usize]).map(|arc| arc.1).sum();
    let mut degrees: Vec<f64> = adjacent.iter().map(|arcs| total(&alive, arcs)).collect();
    let mut waiting: Vec<usize> = (0..adjacent.len()).filter(|&vertex| degrees[vertex] < need).collect();
    while let Some(vertex) = waiting.pop() {
        if !alive[vertex] {
            continue;
        }
        // Subtraction leaves rounding errors as large as those of a hub's first total, so add up afresh.
        degrees[vertex] = total(&alive, &adjacent[vertex]);
        if degrees[vertex] < need {
            alive[vertex] = false;
            for &(other, strength) in &adjacent[vertex] {
                degrees[other as usize] -= strength;
                waiting.extend((degrees[other as usize] < need).then_some(other as usize));
            }
        }
    }
    (alive, degrees)
}

/// Merges vertices so that, if the graph had a weak cut, it still has one. At least one pair is merged per component.
fn merge_inseparable(
    adjacent: &Ragged<(u32, f64)>,
    alive: &[bool],
    degrees: &[f64],
    need: f64,
    control: &Control,
) -> UnionFind {
    let mut merged = UnionFind::new(adjacent.len());
    let mut done: Vec<bool> = alive.iter().map(|alive| !alive).collect();
    let (mut attachment, mut heap) = (vec![0.0f64; adjacent.len()], BinaryHeap::new());
    for start in 0..adjacent.len() as u32 {
        heap.push((0, start));
        let mut order = Vec::new();
        while let Some((_, vertex)) = heap.pop() {
            if std::mem::replace(&mut done[vertex as usize], true) {
                continue;
            }
            if control.stopped() {
                return merged;
            }
            order.push(vertex);
            for &(other, strength) in adjacent[vertex as usize].iter().filter(|arc| !done[arc.0 as usize]) {
                let before = attachment[other as usize];
                attachment[other as usize] += strength;
                if attachment[other as usize] >= need {
                    merged.union(vertex, other);
                }
                if before < need {
                    // The order needs no finer rank than "enough". Non-negative floats sort as their bits do.
                    heap.push((attachment[other as usize].min(need).to_bits(), other));
                }
            }
        }
        // The last vertex has all its strength attached, though rounding may say otherwise.
        if let [.., before, last] = order[..]
            && attachment[last as usize] < need
        {
            merged.union(before, last);
        }
    }
    // A vertex with half its strength in one edge can join that edge's other end without strengthening any cut. This
    // keeps long cycles from shrinking by one vertex a round.
    let mut used = vec![false; adjacent.len()];
    for vertex in (0..adjacent.len()).filter(|&vertex| alive[vertex]) {
        let mut free = adjacent[vertex].iter().filter(|arc| alive[arc.0 as usize] && !used[arc.0 as usize]);
        if let Some(&(other, _)) = free.find(|arc| 2.0 * arc.1 >= degrees[vertex]).filter(|_| !used[vertex]) {
            merged.union(vertex as u32, other);
            (used[vertex], used[other as usize]) = (true, true);
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn components_are_the_maximal_strong_sets(weights in prop::collection::vec(0..9u8, 28), need in 1..7u8) {
            let edges: Vec<[u32; 2]> = (0..8).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
            let strengths: Vec<f64> = weights.iter().map(|&weight| weight.saturating_sub(5).into()).collect();
            let cut = |side: u32, rest: u32| -> f64 {
                let crosses = |[a, b]: [u32; 2]| (side >> a & rest >> b | side >> b & rest >> a) & 1 == 1;
                edges.iter().zip(&strengths).filter(|(ends, _)| crosses(**ends)).map(|(_, strength)| strength).sum()
            };
            let is_strong = |&set: &u32| (1..set).all(|side| side & !set != 0 || cut(side, set ^ side) >= need.into());
            let strong: Vec<u32> = (1..256).filter(is_strong).collect();
            let is_maximal = |&set: &u32| strong.iter().all(|&other| other == set || set & !other != 0);
            let maximal: Vec<u32> = strong.iter().copied().filter(is_maximal).collect();
            let (backbone, _) = Backbone::new(8, &edges, &strengths, need.into(), &Control::default());
            let mut found: Vec<u32> = backbone.components.iter().map(|set| set.iter().map(|v| 1 << v).sum()).collect();
            found.sort_unstable();
            prop_assert_eq!(found, maximal);
        }
    }
}
