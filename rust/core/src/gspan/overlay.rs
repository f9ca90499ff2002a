//! Lays graphs on top of each other, so that they share as many edges as a quick greedy walk can find.
//!
//! A vertex has a *colour* for each radius: a hash of all that lies within that distance. A graph is pinned where its
//! colours agree furthest with those of the bundle, and then unrolled along edges of like triples. What is left is
//! pinned again, or gets new vertices. Only speed depends on how well this goes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bundles::Bundles;
use super::star::{CHUNK, Members, SEEN_VERTICES, SharedArc};
use super::symmetry::Symmetry;
use crate::labelled::{Encoded, GraphView, OutArc};

pub const RADII: usize = 4;

/// For the radii from 1 up.
pub type Colours = [u32; RADII];

const UNPLACED: u32 = u32::MAX;

/// The pins that are tried for each part of a graph.
const TRIES: usize = 2;

/// A part with fewer vertices would only add arcs to vertices that others use.
const LEAST_PART: usize = 3;

pub fn colours(graph: GraphView) -> Vec<Colours> {
    let mix = |value: u32| (value ^ value >> 15).wrapping_mul(0x9e37_79b1).rotate_left(13);
    let mut colours = vec![[0; RADII]; graph.labels.len()];
    for radius in 0..RADII {
        for vertex in graph.vertices() {
            let inner = |vertex: u32| if radius == 0 { 1 } else { colours[vertex as usize][radius - 1] };
            let around = graph.arcs(vertex).iter().map(|arc| mix(inner(arc.to) ^ mix(arc.triple + 1)));
            colours[vertex as usize][radius] = mix(around.fold(inner(vertex), u32::wrapping_add));
        }
    }
    colours
}

/// One bundle in the making.
#[derive(Default)]
pub struct Overlay {
    graphs: Vec<u32>,
    labels: Vec<u32>,
    /// Per vertex: the members in which codes start at it.
    starts: Vec<Members>,
    arcs: Vec<SmallVec<[SharedArc; CHUNK]>>,
    /// Per vertex: its colours in the last member that lay there.
    colours: Vec<Colours>,
    /// A vertex at which some member had a colour.
    spots: FxHashMap<u32, u32>,
    /// The vertex of the bundle under each vertex of the graph at hand.
    place: Vec<u32>,
    is_taken: Vec<bool>,
    queue: Vec<u32>,
    symmetry: Symmetry,
}

impl Overlay {
    /// Adds a graph as the next member, unless the bundle would get too many vertices.
    pub fn add(&mut self, encoded: &Encoded, number: u32, colours: &[Colours]) -> bool {
        let graph = encoded.graph(number);
        let vertices = graph.vertices().filter(|&vertex| !graph.arcs(vertex).is_empty());
        self.place.clear();
        self.place.resize(graph.labels.len(), UNPLACED);
        self.is_taken.clear();
        self.is_taken.resize(self.labels.len(), false);
        let mut pins = Vec::new();
        for radius in (0..RADII).rev() {
            let pin = |vertex: u32| Some((vertex, *self.spots.get(&colours[vertex as usize][radius])?));
            pins.extend(
                vertices
                    .clone()
                    .filter_map(pin)
                    .filter(|&(vertex, spot)| graph.labels[vertex as usize] == self.labels[spot as usize]),
            );
        }
        while self.lay_one_part(graph, colours, &mut pins) {}
        while let Some(vertex) = vertices.clone().find(|&vertex| self.overflows(graph, vertex)) {
            self.place[vertex as usize] = UNPLACED;
        }
        let new = vertices.clone().filter(|&vertex| self.place[vertex as usize] == UNPLACED).count();
        if self.labels.len() + new > SEEN_VERTICES {
            return false;
        }
        for vertex in vertices.clone().map(|vertex| vertex as usize) {
            if self.place[vertex] == UNPLACED {
                self.place[vertex] = self.labels.len() as u32;
                self.labels.push(graph.labels[vertex]);
                self.starts.push(0);
                self.arcs.push(SmallVec::new());
                self.colours.push(colours[vertex]);
            }
            self.colours[self.place[vertex] as usize] = colours[vertex];
            self.spots.extend(colours[vertex].map(|colour| (colour, self.place[vertex])));
        }
        self.symmetry.find(graph, colours);
        vertices.for_each(|vertex| self.add_arcs(graph, vertex));
        self.graphs.push(number);
        true
    }

    /// Hands over the bundle, and starts another.
    pub fn finish(&mut self, bundles: &mut Bundles) {
        self.arcs.iter_mut().for_each(|arcs| arcs.sort_unstable_by_key(|arc| (arc.triple, arc.to)));
        bundles.push(&self.graphs, self.arcs.iter().map(|arcs| arcs.iter().copied()), self.starts.drain(..));
        self.arcs.clear();
        self.graphs.clear();
        self.labels.clear();
        self.colours.clear();
        self.spots.clear();
    }

    /// Whether the arcs of a vertex would no longer fit one chunk, if it lay where it has been placed.
    fn overflows(&self, graph: GraphView, vertex: u32) -> bool {
        let (arcs, Some(shared)) = (graph.arcs(vertex), self.arcs.get(self.place[vertex as usize] as usize)) else {
            return false;
        };
        let is_new = |arc: &&OutArc| {
            shared.iter().all(|other| (other.triple, other.to) != (arc.triple, self.place[arc.to as usize]))
        };
        shared.len() + arcs.len() > CHUNK && shared.len() + arcs.iter().filter(is_new).count() > CHUNK
    }

    fn add_arcs(&mut self, graph: GraphView, vertex: u32) {
        let (member, shared) = (self.graphs.len(), &mut self.arcs[self.place[vertex as usize] as usize]);
        self.starts[self.place[vertex as usize] as usize] |=
            Members::from(!self.symmetry.is_repeat[vertex as usize]) << member;
        for (arc, bit) in graph.arcs(vertex).iter().zip(0..) {
            let (triple, to) = (arc.triple, self.place[arc.to as usize]);
            let index = shared.iter().position(|other| (other.triple, other.to) == (triple, to)).unwrap_or_else(|| {
                shared.push(SharedArc { triple, to, members: 0, alike: 0 });
                shared.len() - 1
            });
            shared[index].members |= 1 << member;
            shared[index].alike |= ((self.symmetry.alike_arcs[vertex as usize] >> bit & 1) as Members) << member;
        }
    }

    /// Unrolls the graph from each of the first few pins, and keeps the way that places most. Returns false if none
    /// places enough.
    fn lay_one_part(&mut self, graph: GraphView, colours: &[Colours], pins: &mut Vec<(u32, u32)>) -> bool {
        pins.retain(|&(vertex, spot)| self.place[vertex as usize] == UNPLACED && !self.is_taken[spot as usize]);
        let (mut untried, mut best) = (pins.clone(), Vec::new());
        let unplaced =
            graph.vertices().filter(|&v| self.place[v as usize] == UNPLACED && !graph.arcs(v).is_empty()).count();
        for _ in 0..TRIES {
            let Some(&(vertex, spot)) = untried.first().filter(|_| 8 * best.len() < 7 * unplaced) else { break };
            self.unroll(graph, colours, vertex, spot);
            untried.retain(|&(vertex, spot)| self.place[vertex as usize] != spot);
            if self.queue.len() > best.len() {
                best = self.queue.iter().map(|&vertex| (vertex, self.place[vertex as usize])).collect();
            }
            for vertex in self.queue.drain(..) {
                self.is_taken[std::mem::replace(&mut self.place[vertex as usize], UNPLACED) as usize] = false;
            }
        }
        let is_enough = best.len() >= LEAST_PART;
        best.into_iter().filter(|_| is_enough).for_each(|(vertex, spot)| self.settle(vertex, spot));
        is_enough
    }

    /// Places `start` on `spot`, and then breadth first each neighbour for which the bundle has a like arc.
    fn unroll(&mut self, graph: GraphView, colours: &[Colours], start: u32, spot: u32) {
        self.queue.clear();
        self.settle(start, spot);
        let mut next = 0;
        while let Some(&vertex) = self.queue.get(next) {
            next += 1;
            for like in graph.arcs(vertex).chunk_by(|a, b| a.triple == b.triple) {
                let mut pairs = self.pairs(vertex, like);
                if pairs.len() > 1 {
                    for (merit, neighbour, spot) in &mut pairs {
                        let agrees = |&radius: &usize| {
                            self.colours[*spot as usize][radius] == colours[*neighbour as usize][radius]
                        };
                        let shared = self.shared_beyond(graph, [vertex, *neighbour], *spot);
                        *merit += (shared + (0..RADII).take_while(agrees).count() as u32) * 2 * Members::BITS;
                    }
                    pairs.sort_unstable_by(|a, b| b.cmp(a));
                }
                for (_, neighbour, spot) in pairs {
                    if self.place[neighbour as usize] == UNPLACED && !self.is_taken[spot as usize] {
                        self.settle(neighbour, spot);
                    }
                }
            }
        }
    }

    /// The ways to lay one of some like arcs of a placed vertex: the members that share it, its end, and the spot.
    fn pairs(&self, vertex: u32, like: &[OutArc]) -> SmallVec<[(u32, u32, u32); 8]> {
        let mut pairs = SmallVec::new();
        for arc in like.iter().filter(|arc| self.place[arc.to as usize] == UNPLACED) {
            for shared in &self.arcs[self.place[vertex as usize] as usize] {
                if shared.triple == arc.triple && !self.is_taken[shared.to as usize] {
                    pairs.push((shared.members.count_ones(), arc.to, shared.to));
                }
            }
        }
        pairs
    }

    /// About how many further edges would be shared if `vertex`, reached from `behind`, lay on `spot`. One that closes
    /// a ring counts twice.
    fn shared_beyond(&self, graph: GraphView, [behind, vertex]: [u32; 2], spot: u32) -> u32 {
        let (shared, mut used, mut total) = (&self.arcs[spot as usize], 0u32, 0);
        for arc in graph.arcs(vertex).iter().filter(|arc| arc.to != behind) {
            let placed = self.place[arc.to as usize];
            let suits = |&index: &usize| {
                let SharedArc { triple, to, .. } = shared[index];
                triple == arc.triple
                    && used >> index & 1 == 0
                    && (to == placed || placed == UNPLACED && !self.is_taken[to as usize])
            };
            if let Some(index) = (0..shared.len()).find(suits) {
                (used, total) = (used | 1 << index, total + 1 + u32::from(placed != UNPLACED));
            }
        }
        total
    }

    fn settle(&mut self, vertex: u32, spot: u32) {
        self.place[vertex as usize] = spot;
        self.is_taken[spot as usize] = true;
        self.queue.push(vertex);
    }
}
