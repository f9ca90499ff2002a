//! Bridges: the edges that lie on no cycle.
//!
//! Each edge outside a spanning forest closes a cycle, and the vertices of a cycle are in one *part*. So the bridges are
//! the edges between different parts. The forest is rooted by plucking its leaves, which needs no lists of neighbours.

use super::UnionFind;

/// A vertex of the forest.
#[derive(Clone, Copy, Default)]
struct Joint {
    degree: u32,
    /// The exclusive or of its neighbours. That of a leaf is the vertex above it.
    neighbours: u32,
    /// Below that of every vertex that hangs from it.
    rank: u32,
}

/// Buffers that are reused from graph to graph.
#[derive(Default)]
pub struct BridgelessParts {
    joints: Vec<Joint>,
    closing: Vec<[u32; 2]>,
    /// These two go by rank, so that a set is named by the member nearest to the root.
    above: Vec<u32>,
    sets: UnionFind,
    parts: Vec<u32>,
}

impl BridgelessParts {
    /// For each vertex, the name of its part, which is below `vertices`. Two edges with the same ends are a cycle.
    pub fn find(&mut self, vertices: usize, edges: impl Iterator<Item = [u32; 2]>) -> &[u32] {
        self.span(vertices, edges);
        self.parts.clear();
        if self.closing.is_empty() {
            self.parts.extend(0..vertices as u32);
            return &self.parts;
        }
        self.rank();
        let Self { joints, closing, above, sets, parts } = self;
        sets.reset(vertices);
        for ends in closing {
            let [mut one, mut other] = ends.map(|end| sets.find(joints[end as usize].rank));
            while one != other {
                let lower = one.max(other);
                sets.union(lower, joints[above[lower as usize] as usize].rank);
                (one, other) = (sets.find(lower), one.min(other));
            }
        }
        parts.extend(joints.iter().map(|joint| sets.find(joint.rank)));
        parts
    }

    fn span(&mut self, vertices: usize, edges: impl Iterator<Item = [u32; 2]>) {
        self.joints.clear();
        self.joints.resize(vertices, Joint::default());
        self.closing.clear();
        self.sets.reset(vertices);
        edges.for_each(|[a, b]| match self.sets.union(a, b) {
            true => [[a, b], [b, a]].into_iter().for_each(|[end, other]| {
                let joint = &mut self.joints[end as usize];
                (joint.degree, joint.neighbours) = (joint.degree + 1, joint.neighbours ^ other);
            }),
            false => self.closing.push([a, b]),
        });
    }

    /// Plucked vertices take the ranks from the last down, and roots those that are left.
    fn rank(&mut self) {
        let joints = &mut self.joints[..];
        let mut left = joints.len() as u32;
        self.above.resize(joints.len(), 0);
        for mut leaf in (0..left).rev() {
            while let Joint { degree: 1, neighbours: above, .. } = joints[leaf as usize] {
                left -= 1;
                (joints[leaf as usize], self.above[left as usize]) = (Joint { rank: left, ..Joint::default() }, above);
                joints[above as usize].degree -= 1;
                joints[above as usize].neighbours ^= std::mem::replace(&mut leaf, above);
            }
        }
        joints.iter_mut().filter(|joint| joint.rank == 0).zip(0..).for_each(|(root, rank)| root.rank = rank);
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
            let parts = BridgelessParts::default().find(9, edges.iter().copied()).to_vec();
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
