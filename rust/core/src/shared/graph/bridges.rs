//! Bridges: the edges that lie on no cycle.
//!
//! Each edge outside a breadth-first tree closes a cycle, and the vertices of a cycle are in one *part*. So the bridges
//! are the edges between different parts.

use super::{Traversal, UnionFind};

const NONE: u32 = u32::MAX;

/// Buffers that are reused from graph to graph.
#[derive(Default)]
pub struct BridgelessParts {
    traversal: Traversal,
    /// These two go by rank in the traversal, so that a set is named by the member nearest to the root.
    above: Vec<u32>,
    sets: UnionFind,
    parts: Vec<u32>,
}

impl BridgelessParts {
    /// For each vertex, the name of its part. Two edges between the same vertices are a cycle. To give up, `neighbours`
    /// may return nothing from some call on.
    pub fn find<Neighbours: Iterator<Item = u32>>(
        &mut self,
        vertices: usize,
        neighbours: impl Fn(u32) -> Neighbours,
    ) -> &[u32] {
        let Self { traversal, above, sets, parts } = self;
        parts.clear();
        parts.resize(vertices, NONE);
        for root in 0..vertices as u32 {
            if parts[root as usize] != NONE {
                continue;
            }
            parts[root as usize] = root;
            if neighbours(root).next().is_none() {
                continue;
            }
            sets.reset(traversal.search(vertices, [root], &neighbours).len());
            above.clear();
            for (&vertex, rank) in traversal.order().iter().zip(0..) {
                let mut earlier =
                    neighbours(vertex).filter_map(|next| traversal.rank(next)).filter(|&other| other < rank);
                // Any earlier neighbour will do as the one above.
                above.push(earlier.next().unwrap_or(rank));
                for other in earlier {
                    while sets.find(rank) != sets.find(other) {
                        let lower = sets.find(rank).max(sets.find(other));
                        sets.union(lower, above[lower as usize]);
                    }
                }
            }
            for (&vertex, rank) in traversal.order().iter().zip(0..) {
                parts[vertex as usize] = traversal.order()[sets.find(rank) as usize];
            }
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_bridge_is_an_edge_whose_ends_fall_apart_without_it(
            edges in prop::collection::vec((0..9u32, 1..9u32).prop_map(|(a, step)| [a, (a + step) % 9]), 0..14),
        ) {
            let neighbours = |vertex| edges.iter().filter(move |ends| ends.contains(&vertex)).map(move |[a, b]| a ^ b ^ vertex);
            let parts = BridgelessParts::default().find(9, neighbours).to_vec();
            for (index, &[a, b]) in edges.iter().enumerate() {
                let mut sets = UnionFind::new(9);
                for (_, &[c, d]) in edges.iter().enumerate().filter(|&(other, _)| other != index) {
                    sets.union(c, d);
                }
                prop_assert_eq!(parts[a as usize] == parts[b as usize], sets.find(a) == sets.find(b));
            }
        }
    }
}
