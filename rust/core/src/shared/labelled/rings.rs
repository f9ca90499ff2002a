//! Ring edges: those on a cycle of three to [`MAX_RING`] vertices, whatever the directions of its edges.

use rayon::prelude::*;

use super::{Database, Edge};
use crate::graph::{BridgelessParts, Topology};
use crate::marks::Marks;

/// The most vertices of a ring.
pub const MAX_RING: usize = 8;

/// So many arcs cost next to nothing.
const GLANCE: usize = 8;

/// The database with each edge label `l` changed to `2l + 1` on a ring edge, and to `2l` on any other. A label of
/// `u32::MAX`, which stands for an unknown one, stays.
pub fn mark_rings(mut database: Database) -> Database {
    database.edges.par_lists_mut().enumerate().for_each_init(RingSearch::default, |search, (graph, edges)| {
        search.mark(edges, database.labels[graph].len(), database.directed);
    });
    database
}

/// Grows a ball around each end of an edge, always the one that is cheaper to grow, until they touch.
#[derive(Default)]
struct RingSearch {
    /// The end whose ball holds a vertex.
    side: Marks<bool>,
    rims: [Vec<u32>; 2],
    next_rim: Vec<u32>,
    parts: BridgelessParts,
    part_sizes: Vec<usize>,
}

impl RingSearch {
    /// A bridge is on no ring, and in a small part every other edge is. Only the rest need the search.
    fn mark(&mut self, edges: &mut [Edge], vertices: usize, directed: bool) {
        let (mut finder, ends) = (std::mem::take(&mut self.parts), |edge: &Edge| [edge.source, edge.target]);
        let parts = finder.find(vertices, edges.iter().map(ends));
        self.part_sizes.clear();
        self.part_sizes.resize(vertices, 0);
        parts.iter().for_each(|&part| self.part_sizes[part as usize] += 1);
        let mut doubtful = Vec::new();
        for (index, edge) in edges.iter_mut().enumerate() {
            let [part, other] = ends(edge).map(|end| parts[end as usize]);
            // Opposite edges are a cycle, but no ring.
            let is_small = !directed && self.part_sizes[part as usize] <= MAX_RING;
            edge.label = edge.label.saturating_mul(2) | u32::from(part == other && is_small);
            doubtful.extend((part == other && !is_small).then_some(index));
        }
        if !doubtful.is_empty() {
            let topology = Topology::new(vertices, &Vec::from_iter(doubtful.iter().map(|&index| ends(&edges[index]))));
            for index in doubtful {
                edges[index].label |= u32::from(self.has_detour(&topology, ends(&edges[index])));
            }
        }
        self.parts = finder;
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
