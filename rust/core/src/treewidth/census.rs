//! Counts of edges, which show at a glance that most iso-quadruples are no characteristics.

use super::MAX_WIDTH;

/// What some parts need, or what lies below a node: all edges, and the arcs from each terminal or vertex of the bag.
///
/// Several triples share a counter. One that is full stays full, and then has room for any count.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    edges: [u8; 16],
    arcs: [[u8; 8]; MAX_WIDTH + 1],
}

impl Census {
    pub fn count_edge(&mut self, triple: u32) {
        let counter = &mut self.edges[triple as usize / 2 % 16];
        *counter = counter.saturating_add(1);
    }

    pub fn count_arc(&mut self, position: usize, triple: u32) {
        let counter = &mut self.arcs[position][triple as usize % 8];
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

    /// Takes the vertex at `position`, which is the last, out of the bag.
    pub fn forget(&mut self, position: usize) {
        self.arcs[position] = [0; 8];
    }

    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        let within = |ours: &[u8], theirs: &[u8]| ours.iter().zip(theirs).fold(true, |all, (a, b)| all & (a <= b));
        within(&self.edges, &other.edges) & within(self.arcs.as_flattened(), other.arcs.as_flattened())
    }
}
