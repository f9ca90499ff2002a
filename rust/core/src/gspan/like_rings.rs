//! A short cut to whole rings of like edges, such as those of benzene and cyclohexane.
//!
//! Let t be a ring triple that is its own reverse, and the least triple of a whole pattern. If the pattern has a ring
//! that is all t, its minimum code opens with a walk round the shortest. So the search need not grow open paths to find
//! it. It finds each such [cycle](super::cycles) of each graph once, and lists from it the paths that close. Any other
//! pattern has t on a *mixed* ring, with a larger triple. Only the few graphs in which two such edges meet are walked step
//! by step.
//!
//! A cycle of k vertices gives 2k paths, and few are needed:
//!
//! - The cycle of a pattern can be turned freely, so the minimum code goes on from its last vertex. That vertex needs a
//!   third edge. Of the twelve ways round a benzene ring, two are left for each substituent.
//! - If only that vertex and the one opposite have a third edge, the two ways are mirror images. One stands for both.
//! - A cycle without any third edge is listed once.
//!
//! That loses occurrences, though no extension of any. So only a [counting](GSpan::counting) search comes here.

use std::sync::Arc;

use smallvec::SmallVec;

use super::bundles::Bundle;
use super::cycles::{Cycle, Cycles, Finder, Holder};
use super::legs::{Leg, Parent};
use super::listing::{Listing, lengthen};
use super::offers::Offers;
use super::rings::OpenEdges;
use super::star::Members;
use super::{GSpan, Measure, Node, Scratch};
use crate::labelled::{MAX_RING, Step, Triples};
use crate::run::Visit;

impl<M: Measure> GSpan<M> {
    pub(super) fn starts_from_cycles(&self, triple: u32) -> bool {
        let triples = &self.encoded.triples;
        triples.is_ring(triple) && triples.reverse(triple) == triple && self.only_counts
    }

    /// Whether a step would close a ring that the short cut has found.
    #[inline(always)]
    pub(super) fn is_left_to_cycles(&self, code: &[Step], step: Step) -> bool {
        !step.is_forward()
            && code.len() < MAX_RING
            && self.starts_from_cycles(step.triple)
            && code.iter().all(|earlier| earlier.triple == step.triple && earlier.is_forward())
    }

    /// Makes the cycles of a triple children of its start. Returns the starts that are left to be walked.
    pub(super) fn visit_cycles(
        &self,
        triple: u32,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> Vec<(u32, u32)> {
        let (triples, mut left) = (&self.encoded.triples, Vec::new());
        let mut finder = Finder::new(triples, triple, self.max_listed);
        let by_bundle = self.starts[triple as usize].chunk_by(|a, b| a.0 == b.0);
        for starts in by_bundle.take_while(|_| !visit.control.stopped()) {
            if finder.search(starts[0].0, &self.bundles.get(starts[0].0)) {
                left.extend(starts);
            }
        }
        let lengths = finder.by_length.into_iter().zip(0..=self.sizes.edges.max.min(self.sizes.max_vertices));
        for (cycles, length) in lengths.filter(|(cycles, _)| !cycles.holders.is_empty()) {
            let keys = Keys { length, least: triple, triples: triples.bound() as u32 };
            let mut path = self.closing_paths(&cycles, keys, &mut scratch.extender.offers);
            scratch.extender.rows_listed += path.listing.rows;
            if self.judge_closing(&mut path, scratch, visit) {
                visit.children.push(Node::Child(Arc::new(path), 0));
            }
        }
        left
    }

    /// The path that lacks one edge of some cycles. Its first leg closes it.
    fn closing_paths(&self, cycles: &Cycles, keys: Keys, offers: &mut Offers) -> Parent<M::Verdict> {
        let (triples, triple) = (&self.encoded.triples, keys.least);
        let code: Vec<Step> = (1..keys.length as u32).map(|to| Step { from: to - 1, to, triple }).collect();
        let (open_edges, mut listing, mut start) =
            (OpenEdges::all(&code), Listing::empty(keys.length, &self.bundles), 0);
        offers.reset(keys.closing() as usize + 1);
        for &Holder { bundle, end, is_partial } in &cycles.holders {
            let bundle = listing.begin(bundle, &self.bundles);
            for cycle in &cycles.all[std::mem::replace(&mut start, end)..end] {
                list_paths(cycle, keys, &bundle, &mut listing, offers);
            }
            match is_partial {
                true => suppose_all(keys, triples, &bundle, &mut listing, offers),
                false => offers.count(),
            }
        }
        let is_leg = |&(key, graphs, _): &_| key == keys.closing() || graphs >= self.measure.min_graphs();
        let mut chosen: Vec<u32> = offers.iter().filter(is_leg).map(|(key, ..)| key).collect();
        chosen.sort_unstable_by_key(|&key| keys.step(key).rank());
        let lanes = chosen.into_iter().zip((0..).step_by(listing.lanes.width));
        let legs = Vec::from_iter(lanes.clone().map(|(key, lane)| Leg { step: keys.step(key), lane, first_bounds: 0 }));
        listing.widen(listing.lanes.words_for(legs[legs.len() - 1].lane));
        offers.fill_lanes(lanes, &mut listing);
        Parent { listing, legs, ..Parent::new(triples.start_label(triple), code, open_edges) }
    }

    /// Gives the first leg of a path its verdict, and returns whether it has passed. The others are only inherited.
    fn judge_closing(
        &self,
        path: &mut Parent<M::Verdict>,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> bool {
        let (triples, closing, mut graphs) = (&self.encoded.triples, path.legs[0], path.listing.graphs().0);
        scratch.shape.assign(&path.code, triples);
        if graphs < self.measure.min_graphs()
            || !self.settle_partial_batches(path, closing, &mut graphs, scratch, visit)
        {
            return false;
        }
        let Some(verdict) = self.judge(path, closing, graphs, [None, None], scratch, visit) else { return false };
        scratch.shape.add(closing.step, triples);
        scratch.minimality.check(&[&path.code[..], &[closing.step]].concat(), &scratch.shape, triples);
        path.leaf_bounds.extend_from_slice(scratch.minimality.leaf_bounds());
        path.verdicts.push(Some(verdict));
        path.verdicts.resize_with(path.legs.len(), || None);
        true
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

/// Adds the needed ways round a cycle to the last batch, and their steps to the offers.
fn list_paths(cycle: &Cycle, keys: Keys, bundle: &Bundle, listing: &mut Listing, offers: &mut Offers) {
    let (length, vertices) = (keys.length, &cycle.vertices[..keys.length]);
    let round = |place: usize| if place < length { place } else { place - length };
    // By place, the members in which it has a third edge. And those of such edges that can be steps.
    let (mut branching, mut outward) = ([0; MAX_RING], SmallVec::<[_; 32]>::new());
    for (place, &vertex) in vertices.iter().enumerate().filter(|&(_, &vertex)| bundle.stars.at(vertex).degree() > 2) {
        let beside = [1, length - 1].map(|steps| vertices[round(place + steps)]);
        for arc in bundle.stars.arcs(vertex).filter(|arc| !beside.contains(&arc.to)) {
            branching[place] |= arc.members & cycle.members;
            if arc.triple >= keys.least && !vertices.contains(&arc.to) {
                outward.push((place, arc.triple, arc.members));
            }
        }
    }
    let mut add_row = |last: usize, is_reversed: bool, members: Members| {
        let number = |place| round(if is_reversed { length - 1 + last - place } else { length - 1 + place - last });
        let (row, mut images) = (listing.rows as u32, [0; MAX_RING]);
        vertices.iter().enumerate().for_each(|(place, &vertex)| images[number(place)] = vertex);
        listing.push(bundle, &images[..length], members);
        lengthen(&mut offers.batches, listing.rows);
        offers.batches[row as usize] = listing.batches.len() as u32 - 1;
        offers.sightings.add(row, keys.closing(), members);
        for &(place, triple, having) in outward.iter().filter(|&&(.., having)| having & members != 0) {
            offers.sightings.add(row, keys.forward(number(place), triple), having & members);
        }
    };
    for last in (0..length).filter(|&last| branching[last] != 0) {
        add_row(last, false, branching[last]);
        let aside = (1..length).filter(|steps| 2 * steps != length);
        let lopsided = branching[last] & aside.fold(0, |any, steps| any | branching[round(last + steps)]);
        if lopsided != 0 {
            add_row(last, true, lopsided);
        }
    }
    let bare = branching.iter().fold(cycle.members, |bare, branching| bare & !branching);
    if bare != 0 {
        add_row(0, false, bare);
    }
}

/// Makes the last batch partial, supposing the cycle and every step from it that the labels of its members allow.
fn suppose_all(keys: Keys, triples: &Triples, bundle: &Bundle, listing: &mut Listing, offers: &mut Offers) {
    let (last, present) = (listing.batches.len() - 1, bundle.triples());
    let members = bundle.members_having(keys.least);
    (listing.batches[last].members, listing.batches[last].partial) = (members, true);
    let fits = |triple| triple >= keys.least && triples.start_label(triple) == triples.start_label(keys.least);
    let forward = present
        .iter()
        .filter(|&&(triple, _)| fits(triple))
        .flat_map(|&(triple, having)| (0..keys.length).map(move |from| (keys.forward(from, triple), having & members)));
    offers.suppose(last, forward.chain([(keys.closing(), members)]));
}
