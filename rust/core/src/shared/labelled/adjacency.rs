//! The arcs of many vertices, list after list.

use std::ops::Range;

/// So many arcs can be read at once, from any arc on.
pub const CHUNK: usize = 8;

/// An edge seen from one end. Lists of arcs are sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct OutArc {
    pub triple: u32,
    pub to: u32,
}

#[derive(Clone)]
pub struct Adjacency {
    /// Per vertex, and one more. It ascends to the number of arcs.
    first_arc: Vec<u32>,
    /// The arcs, and a chunk of padding.
    arcs: Vec<OutArc>,
}

impl Adjacency {
    pub fn with_capacity(vertices: usize, arcs: usize) -> Self {
        let mut lists = Self { first_arc: Vec::with_capacity(vertices + 1), arcs: Vec::with_capacity(arcs + CHUNK) };
        lists.first_arc.push(0);
        lists.arcs.resize(CHUNK, OutArc::default());
        lists
    }

    /// Adds vertices, given all their arcs and where among those the arcs of each end.
    pub fn extend(&mut self, arcs: impl Iterator<Item = OutArc>, ends: &[usize]) {
        let before = self.arcs.len() - CHUNK;
        self.arcs.truncate(before);
        self.arcs.extend(arcs);
        assert!(ends.is_sorted() && before + ends.last().unwrap_or(&0) == self.arcs.len(), "the ends cut the arcs");
        self.first_arc.extend(ends.iter().map(|end| u32::try_from(before + end).expect("there are under 2^32 arcs")));
        self.arcs.extend([OutArc::default(); CHUNK]);
    }

    pub fn shrink_to_fit(&mut self) {
        self.arcs.shrink_to_fit();
    }

    pub fn vertices(&self) -> usize {
        self.first_arc.len() - 1
    }

    #[inline(always)]
    pub fn first_arcs(&self) -> &[u32] {
        &self.first_arc
    }

    /// All arcs, and a chunk of padding.
    #[inline(always)]
    pub fn padded_arcs(&self) -> &[OutArc] {
        &self.arcs
    }

    /// The numbers of the arcs of some vertices.
    #[inline(always)]
    pub fn arcs_of(&self, vertices: &Range<u32>) -> Range<u32> {
        self.first_arc[vertices.start as usize]..self.first_arc[vertices.end as usize]
    }
}
