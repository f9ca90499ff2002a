//! Counts of edges, which show at a glance that most iso-quadruples are no characteristics.

use super::MAX_WIDTH;
use super::nice::{NiceNode, Role};
use crate::labelled::{GraphView, Kinds};

/// What some parts need, or what lies below a node: all edges, and the arcs from each terminal or vertex of the bag.
///
/// Several kinds share a counter. One that is full stays full, and then has room for any count.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    edges: [u8; 16],
    arcs: [[u8; 8]; MAX_WIDTH + 1],
}

impl Census {
    pub fn count_edge(&mut self, kind: u32) {
        let counter = &mut self.edges[kind as usize / 2 % 16];
        *counter = counter.saturating_add(1);
    }

    pub fn count_arc(&mut self, position: usize, kind: u32) {
        let counter = &mut self.arcs[position][kind as usize % 8];
        *counter = counter.saturating_add(1);
    }

    /// Adds `copies` of another census, whose positions go to the set bits of `positions` in turn.
    #[inline]
    pub fn add(&mut self, other: &Self, positions: u8, copies: u32) {
        for _ in 0..copies.min(u8::MAX.into()) {
            self.edges = std::array::from_fn(|at| self.edges[at].saturating_add(other.edges[at]));
            for (position, theirs) in crate::bits::ones(positions.into()).zip(&other.arcs) {
                self.arcs[position] = std::array::from_fn(|at| self.arcs[position][at].saturating_add(theirs[at]));
            }
        }
    }

    /// The census for a bag without its vertex at `position`, which is the last.
    fn without(mut self, position: usize) -> Self {
        self.arcs[position] = [0; 8];
        self
    }

    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        let within = |ours: &[u8], theirs: &[u8]| ours.iter().zip(theirs).fold(true, |all, (a, b)| all & (a <= b));
        within(&self.edges, &other.edges) & within(self.arcs.as_flattened(), other.arcs.as_flattened())
    }
}

/// The census of what lies below each node of a decomposition of `graph`.
pub fn below(nodes: &[NiceNode], graph: GraphView, kinds: &Kinds) -> Vec<Census> {
    let mut found: Vec<Census> = Vec::with_capacity(nodes.len());
    for node in nodes {
        found.push(match node.role {
            Role::Leaf => Census::default(),
            Role::Join { left, right, shared } => {
                let mut census = found[left as usize];
                census.add(&found[right as usize], shared, 1);
                census
            }
            Role::Separator { child } => {
                let (mut census, hidden) =
                    (found[child as usize].without(node.bag.len()), nodes[child as usize].bag[node.bag.len()]);
                for arc in graph.arcs(hidden) {
                    if let Some(position) = node.bag.iter().position(|&vertex| vertex == arc.to) {
                        census.count_edge(arc.kind);
                        census.count_arc(position, kinds.reverse(arc.kind));
                    }
                }
                census
            }
        });
    }
    found
}
