//! Ring edges: those on a cycle of three to [`MAX_RING`] vertices, whatever the directions of its edges.

use rayon::prelude::*;

use super::{Database, Edge};
use crate::Ragged;
use crate::graph::Topology;
use crate::marks::Marks;

/// The most vertices of a ring.
pub const MAX_RING: usize = 8;

/// So many arcs cost next to nothing.
const GLANCE: usize = 8;

/// The database with each edge label `l` changed to `2l + 1` on a ring edge, and to `2l` on any other. A label of
/// `u32::MAX`, which stands for an unknown one, stays.
pub fn mark_rings(database: &Database) -> Database {
    let mark = |search: &mut RingSearch, graph: usize| {
        let edges = &database.edges[graph];
        let ends: Vec<[u32; 2]> = edges.iter().map(|edge| [edge.source, edge.target]).collect();
        let is_ring = search.ring_edges(&Topology::new(database.labels[graph].len(), &ends), &ends);
        let marked =
            |(edge, is_ring): (&Edge, bool)| Edge { label: edge.label.saturating_mul(2) | u32::from(is_ring), ..*edge };
        edges.iter().zip(is_ring).map(marked).collect::<Vec<_>>()
    };
    let edges: Vec<Vec<Edge>> = (0..database.len()).into_par_iter().map_init(RingSearch::default, mark).collect();
    Database {
        directed: database.directed,
        labels: database.labels.clone(),
        edges: edges.into_iter().collect::<Ragged<Edge>>(),
        vertex_probabilities: database.vertex_probabilities.clone(),
        edge_probabilities: database.edge_probabilities.clone(),
    }
}

/// Grows a ball around each end of an edge, always the one that is cheaper to grow, until they touch.
#[derive(Default)]
struct RingSearch {
    /// The end whose ball holds a vertex.
    side: Marks<bool>,
    rims: [Vec<u32>; 2],
    next_rim: Vec<u32>,
}

impl RingSearch {
    fn ring_edges(&mut self, topology: &Topology, ends: &[[u32; 2]]) -> Vec<bool> {
        ends.iter().map(|&ends| self.has_detour(topology, ends)).collect()
    }

    fn has_detour(&mut self, topology: &Topology, ends: [u32; 2]) -> bool {
        self.side.reset(topology.vertices());
        for (side, end) in ends.into_iter().enumerate() {
            self.side.set(end, side == 1);
            self.rims[side].clear();
            self.rims[side].push(end);
        }
        let mut costs = ends.map(|end| topology.neighbours(end).len());
        for length in 1..MAX_RING {
            let side = usize::from(costs[1] < costs[0]);
            self.next_rim.clear();
            for &vertex in &self.rims[side] {
                for neighbour in topology.neighbours(vertex).iter().map(|neighbour| neighbour.vertex) {
                    match self.side.get(neighbour) {
                        None => {
                            self.side.set(neighbour, side == 1);
                            self.next_rim.push(neighbour);
                            // Between two hubs, a look one step further spares going through all of their arcs.
                            let further = topology.neighbours(neighbour).iter().take(GLANCE);
                            if costs[side] > GLANCE
                                && length + 1 < MAX_RING
                                && further.into_iter().any(|far| self.side.get(far.vertex) == Some(side == 0))
                            {
                                return true;
                            }
                        }
                        Some(other) if other == (side == 1) || ends.contains(&vertex) && ends.contains(&neighbour) => {}
                        Some(_) => return true,
                    }
                }
            }
            if self.next_rim.is_empty() {
                return false;
            }
            costs[side] = self.next_rim.iter().map(|&vertex| topology.neighbours(vertex).len()).sum();
            std::mem::swap(&mut self.rims[side], &mut self.next_rim);
        }
        false
    }
}
