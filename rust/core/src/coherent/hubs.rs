//! The edges at a vertex that may extend a pattern, without a look at all the edges of a hub.
//!
//! If t layers support a pattern and s are needed, an edge that extends it fits in at least one of any t − s + 1 of
//! them. With a hub's edges sorted by layer and weight, those that fit in one layer are a stretch, and the shortest
//! stretches are read.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cover::{Cover, Span};
use super::frequent_edges::FrequentEdges;
use crate::graph::{Neighbour, Topology};
use crate::marks::Marks;

const HUB_DEGREE: usize = if cfg!(test) { 4 } else { 1024 };

type Cells = [(Span, Neighbour)];

/// A hub is sorted when it is first asked about.
pub struct Hubs(FxHashMap<u32, OnceLock<Box<Cells>>>);

impl Hubs {
    pub fn new(topology: &Topology) -> Self {
        let hubs = (0..topology.vertices() as u32).filter(|&vertex| topology.neighbours(vertex).len() >= HUB_DEGREE);
        Self(hubs.map(|hub| (hub, OnceLock::new())).collect())
    }
}

impl<C: Cover> FrequentEdges<C> {
    /// Whether `test` passes the edges at a vertex, each once. Edges that `cover` rules out may be skipped.
    #[inline(always)]
    pub fn all_at(&self, vertex: u32, cover: &C, seen: &mut Marks, mut test: impl FnMut(Neighbour) -> bool) -> bool {
        let neighbours = self.topology.neighbours(vertex);
        if neighbours.len() >= HUB_DEGREE
            && let Some(stretches) = self.stretches(vertex, cover)
        {
            seen.reset(self.len());
            return stretches.into_iter().flatten().all(|cell| !seen.insert(cell.1.edge) || test(cell.1));
        }
        for &neighbour in neighbours {
            if !test(neighbour) {
                return false;
            }
        }
        true
    }

    /// `None` if they are longer than the hub's plain list.
    fn stretches(&self, hub: u32, cover: &C) -> Option<SmallVec<[&Cells; 8]>> {
        let neighbours = self.topology.neighbours(hub);
        let cells = self.hubs.0[&hub].get_or_init(|| {
            let spans = |&other: &Neighbour| self.covers[other.edge as usize].spans().map(move |span| (span, other));
            let mut cells: Box<Cells> = neighbours.iter().flat_map(spans).collect();
            cells.sort_unstable_by_key(|(span, other)| (span.layer, span.first, span.last, other.edge));
            cells
        });
        let stretch = |ours: Span| {
            let start = cells.partition_point(|(theirs, _)| (theirs.layer, theirs.last) < (ours.layer, ours.first));
            &cells[start..cells.partition_point(|(theirs, _)| (theirs.layer, theirs.first) <= (ours.layer, ours.last))]
        };
        let mut stretches: SmallVec<[&Cells; 8]> = cover.spans().map(stretch).collect();
        stretches.sort_by_key(|stretch| stretch.len());
        stretches.truncate(cover.support() + 1 - self.params.min_support);
        (stretches.iter().map(|stretch| stretch.len()).sum::<usize>() <= neighbours.len()).then_some(stretches)
    }
}
