//! Symmetries of one graph, by which occurrences can be left out.
//!
//! Occurrences that an automorphism of the graph maps onto each other have the same extensions, so one stands for all.
//! Two cases are cheap to use:
//!
//! - A code need start at only one vertex of each orbit.
//! - Two arcs of a vertex u are *alike* if an automorphism swaps their ends, and moves only vertices that no other arc
//!   of u leads to. While both ends are free, an occurrence through u holds none of those vertices. It then needs only
//!   the first of the arcs. The hydrogens of a methyl group are alike, and so are the two ways round a phenyl ring.
//!
//! Automorphisms are guessed from colours, without backtracking, and checked arc by arc. One that is missed costs time.

use rustc_hash::FxHashMap;

use super::overlay::{Colours, RADII};
use crate::labelled::{GraphView, OutArc};

const UNMAPPED: u32 = u32::MAX;

#[derive(Default)]
pub struct Symmetry {
    /// Per vertex: a bit for each of its arcs that is alike to another. Those of one triple are all alike.
    pub alike_arcs: Vec<u32>,
    /// Per vertex: whether its orbit has a smaller one.
    pub is_repeat: Vec<bool>,
    image: Vec<u32>,
    is_image: Vec<bool>,
    mapped: Vec<u32>,
    last_of_colour: FxHashMap<u32, u32>,
}

impl Symmetry {
    /// No vertex has more than 32 arcs.
    pub fn find(&mut self, graph: GraphView, colours: &[Colours]) {
        let (count, colour) = (graph.labels.len(), |vertex: u32| colours[vertex as usize][RADII - 1]);
        self.alike_arcs.clear();
        self.alike_arcs.resize(count, 0);
        self.is_repeat.clear();
        self.is_repeat.resize(count, false);
        self.image.resize(count, UNMAPPED);
        self.is_image.resize(count, false);
        for pivot in graph.vertices() {
            let (arcs, mut settled) = (graph.arcs(pivot), None);
            for (first, one) in arcs.iter().enumerate() {
                if settled == Some(one.triple) {
                    continue;
                }
                for (other, second) in
                    arcs[first + 1..].iter().zip(first + 1..).take_while(|(arc, _)| arc.triple == one.triple)
                {
                    if colour(one.to) == colour(other.to) && self.swaps(graph, colours, pivot, [one.to, other.to]) {
                        self.alike_arcs[pivot as usize] |= 1 << first | 1 << second;
                        settled = Some(one.triple);
                    }
                }
            }
        }
        self.last_of_colour.clear();
        for vertex in graph.vertices().filter(|&vertex| !graph.arcs(vertex).is_empty()) {
            if !self.is_repeat[vertex as usize]
                && let Some(earlier) = self.last_of_colour.insert(colour(vertex), vertex)
            {
                self.map(vertex, earlier);
                self.complete(graph, colours, 0, |_, _| true);
            }
        }
    }

    fn swaps(&mut self, graph: GraphView, colours: &[Colours], pivot: u32, ends: [u32; 2]) -> bool {
        self.map(pivot, pivot);
        self.map(ends[0], ends[1]);
        self.map(ends[1], ends[0]);
        self.complete(graph, colours, 1, |vertex, arc| arc.to != pivot || ends.contains(&vertex))
    }

    fn map(&mut self, vertex: u32, image: u32) {
        (self.image[vertex as usize], self.is_image[image as usize]) = (image, true);
        self.mapped.push(vertex);
    }

    /// Extends the map breadth first from `mapped[next..]`, over arcs that must all be `allowed`. If every arc has an
    /// image, the repeats are noted. The map is then emptied.
    fn complete(
        &mut self,
        graph: GraphView,
        colours: &[Colours],
        mut next: usize,
        allowed: impl Fn(u32, &OutArc) -> bool,
    ) -> bool {
        let mut holds = true;
        while let Some(&vertex) = self.mapped.get(next).filter(|_| holds) {
            let (ours, theirs) = (graph.arcs(vertex), graph.arcs(self.image[vertex as usize]));
            holds = ours.len() == theirs.len()
                && ours.iter().all(|arc| allowed(vertex, arc) && self.map_arc(arc, theirs, colours));
            next += 1;
        }
        for vertex in self.mapped.drain(..).map(|vertex| vertex as usize) {
            let image = std::mem::replace(&mut self.image[vertex], UNMAPPED) as usize;
            self.is_image[image] = false;
            self.is_repeat[vertex.max(image)] |= holds && vertex != image;
        }
        holds
    }

    fn map_arc(&mut self, arc: &OutArc, theirs: &[OutArc], colours: &[Colours]) -> bool {
        if self.image[arc.to as usize] != UNMAPPED {
            return theirs.contains(&OutArc { to: self.image[arc.to as usize], ..*arc });
        }
        let colour = colours[arc.to as usize][RADII - 1];
        let suits = |other: &&OutArc| {
            other.triple == arc.triple
                && !self.is_image[other.to as usize]
                && colours[other.to as usize][RADII - 1] == colour
        };
        theirs.iter().find(suits).inspect(|other| self.map(arc.to, other.to)).is_some()
    }
}
