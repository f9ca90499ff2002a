//! Tests that look only at the surroundings of a set, so that their cost does not follow the size of the network.
//!
//! A ball is the part of the backbone nearest to some *terminals*. Everything beyond it is merged into one vertex, the
//! *outside*, which can only make the terminals look better linked than they are. So if they are too seldom linked in
//! the ball, no wanted set holds them. And if they are too seldom linked to the outside, every wanted set that holds
//! them lies in the ball.

use super::weak_cuts::Backbone;
use crate::graph::{Link, Topology, Traversal};
use crate::marks::Marks;
use crate::worlds::{Reach, Worlds};

#[derive(Default)]
pub struct Ball {
    traversal: Traversal,
    /// The vertices of the ball, nearest first. The outside has the next position.
    inside: Vec<u32>,
    positions: Marks<u32>,
    links: Vec<Link>,
    terminals: Vec<u32>,
    reach: Reach,
}

impl Ball {
    /// Takes the open vertices nearest to the terminals, while their degrees add up to at most `budget`.
    pub fn around(
        &mut self,
        backbone: &Backbone,
        terminals: impl Iterator<Item = u32> + Clone,
        is_open: impl Fn(u32) -> bool,
        mut budget: usize,
    ) -> &mut Self {
        let topology = &backbone.topology;
        let Self { traversal, inside, positions, links, terminals: placed, .. } = self;
        inside.clear();
        positions.reset(topology.vertices());
        traversal.search(topology.vertices(), terminals.clone(), |vertex| {
            let neighbours = Some(topology.neighbours(vertex)).filter(|neighbours| neighbours.len() <= budget);
            if let Some(neighbours) = neighbours {
                budget -= neighbours.len();
                positions.set(vertex, inside.len() as u32);
                inside.push(vertex);
            }
            neighbours.into_iter().flatten().map(|n| n.vertex).filter(|&other| is_open(other))
        });
        let position = |vertex| positions.get(vertex).unwrap_or(inside.len() as u32);
        links.clear();
        for (&vertex, a) in inside.iter().zip(0..) {
            let reached = topology.neighbours(vertex).iter().filter(|n| traversal.rank(n.vertex).is_some());
            links.extend(reached.map(|n| Link { a, b: position(n.vertex), edge: n.edge }).filter(|link| link.b > a));
        }
        placed.clear();
        placed.extend(terminals.map(position));
        self
    }

    /// False if the terminals are linked in fewer than `min_support` worlds.
    pub fn may_link(&mut self, worlds: &Worlds, min_support: usize) -> bool {
        self.reach.are_linked(worlds, self.inside.len() + 1, &self.links, &self.terminals, min_support)
    }

    /// The vertices that are linked to the terminals in `min_support` worlds, ascending. `None` if the outside is.
    pub fn enclosed(&mut self, worlds: &Worlds, min_support: usize) -> Option<Vec<u32>> {
        let linked = self.reach.linked_support(worlds, self.inside.len() + 1, &self.links, &self.terminals);
        let kept = self.inside.iter().zip(&linked).filter(|(_, support)| **support >= min_support);
        let mut kept: Vec<u32> = kept.map(|(&vertex, _)| vertex).collect();
        kept.sort_unstable();
        (linked[self.inside.len()] < min_support).then_some(kept)
    }
}

/// For each vertex, the number of edges between it and `start`, or `u32::MAX` if no path joins them.
pub fn hops_from(topology: &Topology, start: u32) -> Vec<u32> {
    let neighbours = |vertex| topology.neighbours(vertex).iter().map(|n| n.vertex);
    let mut hops = vec![u32::MAX; topology.vertices()];
    for &vertex in Traversal::default().search(topology.vertices(), [start], neighbours) {
        let nearest = neighbours(vertex).map(|other| hops[other as usize]).min();
        hops[vertex as usize] = nearest.filter(|_| vertex != start).map_or(0, |hops| hops + 1);
    }
    hops
}
