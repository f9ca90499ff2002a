//! A short cut to whole rings of like edges, such as that of benzene.
//!
//! Let t be the last ring triple, and its own reverse. No code has a triple below its first, so in a pattern that starts
//! with t all ring edges are t. If it is whole it has a cycle of them, and its minimum code opens with a walk round its
//! shortest. So the search need not grow open paths, most of which lead nowhere. It finds each cycle of each graph
//! once, and lists from it the paths that close.
//!
//! A cycle of k vertices gives 2k such paths, and few are needed:
//!
//! - The cycle of a pattern can be turned freely, so the minimum code goes on from its last vertex. That vertex needs a
//!   third edge. Of the twelve ways round a benzene ring, two are left for each substituent.
//! - If only that vertex and the one opposite have a third edge, the two ways are mirror images. One stands for both.
//! - A cycle without any third edge is listed once.
//!
//! The last two lose occurrences, though no extension of any. So only a [counting](GSpan::counting) search comes here.

use std::sync::Arc;

use super::bundles::{Bundle, Bundles};
use super::legs::{Leg, Parent};
use super::listing::{Lanes, Listing, lengthen};
use super::offers::Offers;
use super::rings::OpenEdges;
use super::star::{Members, SharedArc};
use super::{GSpan, Measure, Node, Scratch};
use crate::labelled::{MAX_RING, Step};
use crate::run::{Control, Visit};

/// Cycles explode in dense graphs. The short cut is given up after this many steps for each arc, and a few more.
const STEPS_PER_ARC: usize = 16;
const FREE_STEPS: usize = 4096;

/// A cycle that is found counts as so many steps.
const STEPS_PER_CYCLE: usize = 64;

#[derive(Clone, Copy, Default)]
struct Cycle {
    bundle: u32,
    members: Members,
    /// In order round it, as many as it has.
    vertices: [u32; MAX_RING],
}

/// Walks each cycle from its least vertex, in both directions, and keeps one of those.
struct Finder {
    triple: u32,
    steps_left: usize,
    /// By their number of vertices.
    found: [Vec<Cycle>; MAX_RING + 1],
    path: Cycle,
}

impl Finder {
    /// Returns false if it is given up.
    fn search(&mut self, bundle: &Bundle) -> bool {
        bundle.vertices().all(|least| {
            self.path.vertices[0] = least;
            let is_onward = |arc: &SharedArc| (arc.triple == self.triple) & (arc.to > least);
            bundle.stars.arcs(least).filter(is_onward).count() < 2 || self.go_on(bundle, 1, Members::MAX)
        })
    }

    fn go_on(&mut self, bundle: &Bundle, length: usize, members: Members) -> bool {
        let ([least, second, ..], last) = (self.path.vertices, self.path.vertices[length - 1]);
        let star = bundle.stars.at(last);
        for arc in star.arcs(star.around(self.triple)) {
            let (members, mut steps) = (members & arc.members, 1);
            if arc.triple == self.triple && members != 0 {
                if arc.to == least && second < last {
                    self.found[length].push(Cycle { members, ..self.path });
                    steps = STEPS_PER_CYCLE;
                } else if arc.to > least && length < MAX_RING && !self.path.vertices[..length].contains(&arc.to) {
                    self.path.vertices[length] = arc.to;
                    self.go_on(bundle, length + 1, members);
                }
            }
            self.steps_left = self.steps_left.saturating_sub(steps);
            if self.steps_left == 0 {
                return false;
            }
        }
        true
    }
}

impl<M: Measure> GSpan<M> {
    /// Makes the cycles of a triple the children of its start. Returns false, having done nothing, if the short cut
    /// does not apply.
    pub(super) fn visit_cycles(
        &self,
        triple: u32,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> bool {
        let Some(found) = self.cycles(triple, visit.control) else { return false };
        let longest = self.sizes.edges.max.min(self.sizes.max_vertices);
        for (cycles, length) in found.into_iter().zip(0..=longest).filter(|(cycles, _)| !cycles.is_empty()) {
            let mut path = self.closing_paths(&cycles, length, triple, &mut scratch.extender.offers);
            scratch.extender.rows_listed += path.listing.rows;
            let (closing, graphs) = (path.legs[0], path.listing.graphs().0);
            if graphs >= self.measure.min_graphs()
                && let Some(verdict) = self.judge(&mut path, closing, graphs, [None, None], scratch, visit)
            {
                let (triples, code) = (&self.encoded.triples, [&path.code[..], &[closing.step]].concat());
                scratch.shape.assign(&code, triples);
                scratch.minimality.check(&code, &scratch.shape, triples);
                path.leaf_bounds.extend_from_slice(scratch.minimality.leaf_bounds());
                path.verdicts.push(Some(verdict));
                path.verdicts.resize_with(path.legs.len(), || None);
                visit.children.push(Node::Child(Arc::new(path), 0));
            }
        }
        true
    }

    fn cycles(&self, triple: u32, control: &Control) -> Option<[Vec<Cycle>; MAX_RING + 1]> {
        let triples = &self.encoded.triples;
        let last_of_rings = triples.marks_rings().then(|| triples.iter().filter(|&t| triples.is_ring(t)).last())?;
        // A triple that is not its own reverse is followed by that.
        if !self.only_counts || last_of_rings != Some(triple) {
            return None;
        }
        let steps_left = FREE_STEPS + STEPS_PER_ARC * self.bundles.arcs();
        let mut finder = Finder { triple, steps_left, found: Default::default(), path: Cycle::default() };
        let mut holders = self.starts[triple as usize].chunk_by(|a, b| a.0 == b.0).map(|starts| starts[0].0);
        let is_done = holders.all(|bundle| {
            finder.path.bundle = bundle;
            !control.stopped() && finder.search(&self.bundles.get(bundle))
        });
        is_done.then_some(finder.found)
    }

    /// The path that lacks one edge of some cycles of one length. Its first leg closes it.
    fn closing_paths(&self, cycles: &[Cycle], length: usize, triple: u32, offers: &mut Offers) -> Parent<M::Verdict> {
        let (triples, fresh) = (&self.encoded.triples, length as u32);
        let code: Vec<Step> = (1..fresh).map(|to| Step { from: to - 1, to, triple }).collect();
        let mut path = Parent::new(triples.start_label(triple), code.clone(), OpenEdges::all(&code));
        let keys = Keys { length, least: triple, triples: triples.bound() as u32 };
        offers.reset(keys.closing() as usize + 1);
        path.listing = list_paths(cycles, keys, &self.bundles, offers);
        offers.count();

        let is_leg = |key, graphs| key == keys.closing() || graphs >= self.measure.min_graphs();
        let mut chosen: Vec<u32> = offers.iter().filter(|&(key, graphs, _)| is_leg(key, graphs)).map(|o| o.0).collect();
        chosen.sort_unstable_by_key(|&key| keys.step(key).rank());
        let lanes = chosen.into_iter().zip((0..).step_by(Lanes::of(&self.bundles).width));
        path.legs.extend(lanes.clone().map(|(key, lane)| Leg { step: keys.step(key), lane, first_bounds: 0 }));
        path.listing.widen(path.listing.lanes.words_for(path.legs[path.legs.len() - 1].lane));
        offers.fill_lanes(lanes, &mut path.listing);
        path
    }
}

/// Here every vertex offers steps, so the key of an offer tells the vertex too.
#[derive(Clone, Copy)]
struct Keys {
    length: usize,
    /// The triple of the cycle.
    least: u32,
    triples: u32,
}

impl Keys {
    fn forward(self, from: usize, triple: u32) -> u32 {
        from as u32 * self.triples + triple
    }

    fn closing(self) -> u32 {
        self.forward(self.length, 0)
    }

    fn step(self, key: u32) -> Step {
        match key == self.closing() {
            true => Step { from: self.length as u32 - 1, to: 0, triple: self.least },
            false => Step { from: key / self.triples, to: self.length as u32, triple: key % self.triples },
        }
    }
}

/// The needed ways round each cycle. Their steps are left in `offers`.
fn list_paths(cycles: &[Cycle], keys: Keys, bundles: &Bundles, offers: &mut Offers) -> Listing {
    let (length, mut listing, mut outward) = (keys.length, Listing::empty(keys.length, bundles), Vec::new());
    for cycle in cycles {
        let (bundle, vertices) = (bundles.get(cycle.bundle), &cycle.vertices[..length]);
        let round = |place: usize| if place < length { place } else { place - length };
        // By place: the members in which it has a third edge.
        let mut branching = [0; MAX_RING];
        outward.clear();
        for (place, &vertex) in vertices.iter().enumerate() {
            let beside = [1, length - 1].map(|steps| vertices[round(place + steps)]);
            for arc in bundle.stars.arcs(vertex).filter(|arc| !beside.contains(&arc.to)) {
                let members = arc.members & cycle.members;
                branching[place] |= members;
                if members != 0 && arc.triple >= keys.least && !vertices.contains(&arc.to) {
                    outward.push((place, arc.triple, members));
                }
            }
        }
        let bare = branching.iter().fold(cycle.members, |bare, branching| bare & !branching);
        for last in (0..length).filter(|&last| branching[last] != 0 || last == 0 && bare != 0) {
            let aside = (1..length).filter(|steps| 2 * steps != length);
            let lopsided = aside.fold(0, |any, steps| any | branching[round(last + steps)]);
            let ways = [branching[last] | if last == 0 { bare } else { 0 }, branching[last] & lopsided];
            for (members, is_reversed) in ways.into_iter().zip([false, true]).filter(|&(members, _)| members != 0) {
                let number = |place| {
                    round(length - 1 + if is_reversed { last } else { place } - if is_reversed { place } else { last })
                };
                let mut images = [0; MAX_RING];
                vertices.iter().enumerate().for_each(|(place, &vertex)| images[number(place)] = vertex);
                let row = listing.rows;
                listing.push(cycle.bundle, bundles, &images[..length], members);
                lengthen(&mut offers.batches, listing.rows);
                offers.batches[row] = listing.batches.len() as u32 - 1;
                offers.sightings.add(row as u32, keys.closing(), members);
                for &(place, triple, having) in outward.iter().filter(|arc| arc.2 & members != 0) {
                    offers.sightings.add(row as u32, keys.forward(number(place), triple), having & members);
                }
            }
        }
    }
    listing
}
