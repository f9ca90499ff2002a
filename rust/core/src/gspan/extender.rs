//! Lists the occurrences of a child from those of its parent.
//!
//! Each row of the parent says, for every leg, in which members that leg extends it. `passes` makes the child's rows
//! from those. This file decides how many a bundle may have, and sums them up. Batches that are too short to reach
//! that limit are *light*, and go through the passes together. Any other goes alone.
//!
//! Invariant: in a batch that is not partial, the lanes are exact, and the rows stand for all occurrences. As far as
//! the measure allows, one stands for those that are symmetric to it, and for its twins. A batch that grows too long
//! becomes partial: it keeps a few rows as witnesses, and is supposed to have every step that its labels allow, until
//! the matcher says otherwise.

use std::ops::Range;

use smallvec::SmallVec;

use super::bundles::{Build, Bundle, Bundles};
use super::legs::{Later, Leg};
use super::listing::{Batch, Lanes, Listing, WIDE_BLOCK, lengthen};
use super::looking::{Closing, Reach};
use super::offers::Offers;
use super::passes::{Job, Masks};
use super::row::FIRST_VERTEX;
use super::star::{ABOVE_TRIPLES, CHUNK, Members};
use crate::bits::{Isa, apart};
use crate::labelled::{Pattern, Step, Triples};
use crate::run::Control;

/// A batch is given up at this many rows a graph, plus its number of vertices.
const MAX_LISTED: usize = 768;

/// The same for a dense graph. There lists explode anyway, and the matcher seldom fails.
const MAX_LISTED_DENSE: usize = 24;

/// Each row may look at all arcs of a hub. So above this degree, a batch has fewer rows in proportion.
const HUB_DEGREE: usize = 64;

/// When a listing holds this many images, each further batch lists only witnesses.
const IMAGE_BUDGET: usize = 1 << 23;

/// The rows a graph that are kept of a batch that was given up.
const WITNESSES: usize = 16;

/// Light batches go through the passes in about this many rows, which stay in the cache from one to the next.
const ROWS_AT_ONCE: usize = 256;

/// A batch that lacks the leg and has more rows than this is passed over, and not sifted with the others.
const IDLE_ROWS: usize = 16;

const RECENT_ROWS: usize = 1 << 10;

pub struct Request<'a> {
    pub triples: &'a Triples,
    pub bundles: &'a Bundles,
    /// The child. Its last step is the leg of the parent that has `lane`.
    pub pattern: Pattern<'a>,
    pub lane: usize,
    pub later: Later<'a>,
    /// If the last step leads to a leaf wherever it occurs, the most such leaves that any vertex has.
    pub most_leaves: Option<usize>,
    /// Whether one occurrence may stand for those that are symmetric to it.
    pub uses_symmetry: bool,
    /// Whether only the legs of a row matter. Then it may stand for its twins: those on the same vertices that agree
    /// with it on all that have a leg. And a leaf needs no image, since no other step can take it.
    pub only_legs_matter: bool,
    pub max_listed: Option<usize>,
    pub control: &'a Control,
}

#[derive(Default)]
pub struct Extender {
    pub offers: Offers,
    /// The rows written so far, as a measure of work.
    pub rows_listed: usize,
    spare: Vec<Listing>,
    selected: Vec<u32>,
    reaches: Vec<Reach>,
    closings: Vec<Closing>,
    recent: Vec<u32>,
}

impl Extender {
    pub fn recycle(&mut self, listing: Listing) {
        // A few are enough, since one is taken for each that comes back.
        if listing.width > 0 && self.spare.len() < 4 {
            self.spare.push(listing);
        }
    }

    /// The listing of the vertices that start codes of one triple. The steps from them are left in `offers`.
    pub fn start(
        &mut self,
        triples: &Triples,
        bundles: &Bundles,
        vertices: &[(u32, u32)],
        least_triple: u32,
    ) -> Listing {
        let members = |bundle, vertex| {
            let bundle = bundles.get(bundle);
            let arcs = bundle.stars.arcs(vertex).filter(|arc| arc.triple == least_triple);
            arcs.fold(0, |any, arc| any | arc.members) & bundle.starts(vertex)
        };
        let listing = match bundles.are_single_graphs() {
            true => Listing::of_vertices(vertices, bundles, |_, _| 1),
            false => Listing::of_vertices(vertices, bundles, members),
        };
        self.offers.reset(triples.bound());
        lengthen(&mut self.offers.batches, listing.rows);
        apart!(|isa| {
            for (batch, index) in listing.batches.iter().zip(0..) {
                for (row, place) in listing.rows_of(batch, bundles).zip(batch.start..) {
                    self.offers.batches[place as usize] = index;
                    let star = row.stars.at(row.images[0]);
                    for first in (0..star.degree()).step_by(CHUNK) {
                        let free = row.sift(isa, star, first, [least_triple, ABOVE_TRIPLES]).0;
                        let picked = star.pick(isa, first, free);
                        self.offers.sightings.add_chunk(place, picked, row.members, free.count_ones() as usize);
                    }
                }
            }
            self.offers.count();
        });
        listing
    }

    /// The listing of a child, with the lanes of its inherited legs. Its new steps are left in `offers`.
    pub fn extend(&mut self, parent: &Listing, request: &Request) -> Listing {
        let (step, mut child) = (request.step(), self.spare.pop().unwrap_or_default());
        let words = parent.lanes.words_for(request.later.inherited().map(|(_, leg)| leg.lane).max().unwrap_or(0));
        child.reset(parent.width + usize::from(step.is_forward()), parent.head, parent.lanes, words);
        self.offers.reset(request.triples.bound() + request.later.legs.len());
        // Which rows are merged decides which batches are given up, so it must not depend on earlier nodes.
        self.recent.clear();
        // Rows seldom come to agree unless vertices leave the rightmost path, for a step that can go on.
        if request.only_legs_matter && step.from + 1 < step.to && request.most_leaves.is_none() {
            self.recent.resize((2 * parent.rows).next_power_of_two().min(RECENT_ROWS), u32::MAX);
        }
        match parent.lanes.words_for(0) {
            1 => self.list::<1>(request, parent, &mut child),
            _ => self.list::<WIDE_BLOCK>(request, parent, &mut child),
        }
        self.rows_listed += child.rows;
        child
    }

    fn list<const WORDS: usize>(&mut self, request: &Request, parent: &Listing, child: &mut Listing) {
        let mut masks: SmallVec<[Masks<WORDS>; 2]> = SmallVec::from_elem([[0; WORDS]; 2], child.words / WORDS);
        for (_, &Leg { lane, .. }) in request.later.inherited() {
            let block = &mut masks[lane / 64 / WORDS][usize::from(lane == request.lane)];
            Lanes::add(block, lane % (64 * WORDS), parent.lanes.full as Members);
        }
        let (job, mut next) = (Job::new(request, parent, &masks), 0);
        while next < parent.batches.len() && !request.control.stopped() {
            let light = self.list_light(&job, next, child);
            if light == 0 {
                self.list_alone(&job, next, child);
            }
            next += light.max(1);
        }
    }

    /// Lists the light batches of the parent from one on, and returns their number.
    fn list_light<const WORDS: usize>(&mut self, job: &Job<WORDS>, first: usize, child: &mut Listing) -> usize {
        let (Job { request, parent, .. }, start, first_new) = (*job, child.rows, child.batches.len());
        if request.max_listed.is_some() || start * parent.width > IMAGE_BUDGET {
            return 0;
        }
        let (mut rows, mut count, mut kept) = (parent.batches[first].start as usize..0, 0, first_new);
        for batch in &parent.batches[first..] {
            let members = job.members_in(&parent.batch_legs, first + count);
            let most = if members == 0 { IDLE_ROWS } else { MAX_LISTED / CHUNK };
            if !batch.is_tame | batch.partial | (batch.rows().len() > most) | (rows.len() > ROWS_AT_ONCE) {
                break;
            }
            child.batches.truncate(kept);
            child.batches.push(Batch { members, ..*batch });
            (rows.end, count, kept) = (batch.end as usize, count + 1, kept + usize::from(members != 0));
        }
        child.batches.truncate(kept);
        if kept > first_new {
            self.write_rows(job, Build::Plain, rows, usize::MAX / 2, child);
            self.look_around(request, Build::Plain, child);
            self.sum_up::<WORDS>(start, first_new, child);
        }
        count
    }

    fn list_alone<const WORDS: usize>(&mut self, job: &Job<WORDS>, index: usize, child: &mut Listing) {
        let (Job { request, parent, .. }, start, place) = (*job, child.rows, child.batches.len());
        let (batch, members) = (&parent.batches[index], job.members_in(&parent.batch_legs, index));
        if members == 0 {
            return;
        }
        let bundle = request.bundles.get(batch.bundle);
        let most = request.most_rows(&bundle, members, batch.partial || start * parent.width > IMAGE_BUDGET);
        let partial = !self.write_rows(job, bundle.stars.build, batch.rows(), most, child) || batch.partial;
        if partial {
            child.rows = child.rows.min(start + most.min(WITNESSES * members.count_ones() as usize));
            self.reaches.retain(|reach| (reach.row as usize) < child.rows);
        }
        child.batches.push(Batch { start: start as u32, end: child.rows as u32, members, partial, ..*batch });
        self.look_around(request, bundle.stars.build, child);
        if !partial {
            return self.sum_up::<WORDS>(start, place, child);
        }
        lengthen(&mut self.offers.batches, child.rows);
        self.offers.batches[start..child.rows].fill(place as u32);
        child.batch_legs.resize(child.batches.len() * child.words, 0);
        let new = (child.batch_legs.as_chunks_mut().0, place);
        job.inherit(new, (parent.batch_legs.as_chunks().0, index), [members; 2], false);
        self.suppose_all(request, &bundle, members, place);
    }

    /// The first three passes. Returns false if they were given up, at more than `most` rows.
    fn write_rows<const WORDS: usize>(
        &mut self,
        job: &Job<WORDS>,
        build: Build,
        rows: Range<usize>,
        most: usize,
        child: &mut Listing,
    ) -> bool {
        let (selected, last) = (job.select(rows, &mut self.selected), child.rows.saturating_add(most));
        if !job.request.needs_image() {
            job.copy(build, &selected[..selected.len().min(most + 1)], child);
            self.reaches.clear();
            return child.rows <= last;
        }
        // Twins are merged, so there may be more reaches than rows.
        let is_whole = job.request.reach(job.parent, build, selected, most.saturating_mul(CHUNK), &mut self.reaches);
        job.write(build, &mut self.reaches, most, &mut self.recent, child);
        is_whole && child.rows <= last
    }

    fn look_around(&mut self, request: &Request, build: Build, child: &mut Listing) {
        if !self.reaches.is_empty() && request.most_leaves.is_none() {
            request.look_around(build, &self.reaches, &mut self.closings, child, &mut self.offers.sightings);
        }
    }

    /// Gives the batches from `first` on their rows, which begin at `start`, and the union of their lanes. Each has at
    /// least one row. Then counts their offers.
    fn sum_up<const WORDS: usize>(&mut self, start: usize, first: usize, child: &mut Listing) {
        child.batch_legs.resize(child.batches.len() * child.words, 0);
        lengthen(&mut self.offers.batches, child.rows);
        Isa::best().run(
            #[inline(always)]
            || {
                let (stride, blocks, rows) = (child.stride(), child.words / WORDS, start..child.rows);
                let (records, lanes) = (&child.records[FIRST_VERTEX..], child.legs.as_chunks::<WORDS>().0);
                let (batches, unions) = (&mut child.batches[..], child.batch_legs.as_chunks_mut::<WORDS>().0);
                let (mut batch, mut bundle) = (first, records[start * stride]);
                for (place, row) in self.offers.batches[rows.clone()].iter_mut().zip(rows) {
                    batch += usize::from(std::mem::replace(&mut bundle, records[row * stride]) != bundle);
                    (*place, batches[batch].end) = (batch as u32, row as u32 + 1);
                    let mut unite = |block: usize| {
                        let (union, own) = (&mut unions[batch * blocks + block], lanes[row * blocks + block]);
                        *union = std::array::from_fn(|word| union[word] | own[word]);
                    };
                    unite(0);
                    (1..blocks).for_each(unite);
                }
                batches[first..].iter_mut().fold(start as u32, |start, batch| {
                    batch.start = start;
                    batch.end
                });
                self.offers.count();
            },
        );
    }

    /// Ends a partial batch, supposing every step from the newest vertex that the labels of its members allow.
    fn suppose_all(&mut self, request: &Request, bundle: &Bundle, members: Members, batch: usize) {
        let (triples, step, present) = (request.triples, request.step(), bundle.triples());
        if !step.is_forward() {
            return;
        }
        let is_offered =
            |triple| triple >= request.least_offered() && triples.start_label(triple) == triples.end_label(step.triple);
        let forward = present
            .iter()
            .filter(|&&(triple, _)| is_offered(triple))
            .map(|&(triple, having)| (triple, having & members));
        let backward = request.later.legs.iter().zip(triples.bound() as u32..).filter_map(|(leg, key)| {
            let closing = Step { from: step.to, to: leg.step.from, triple: triples.reverse(leg.step.triple) };
            let fits = triples.start_label(closing.triple) == triples.end_label(step.triple);
            (fits && (closing.to != step.from || !request.pattern.has_edge(closing, triples)))
                .then(|| (key, bundle.members_having(closing.triple) & members))
        });
        self.offers.suppose(batch, forward.chain(backward));
    }
}

impl Request<'_> {
    #[inline(always)]
    pub fn step(&self) -> Step {
        *self.pattern.code.last().expect("a child has an edge")
    }

    fn needs_image(&self) -> bool {
        self.step().is_forward() && !(self.only_legs_matter && self.most_leaves.is_some())
    }

    /// The leaves like its last that the child has at that vertex, if a graph may have one more.
    pub fn leaves_taken(&self) -> Option<usize> {
        let (most, Step { from, triple, .. }) = (self.most_leaves.filter(|&most| most > 1)?, self.step());
        let is_like = |step: &&Step| {
            (step.from, step.triple) == (from, triple) || (step.to, self.triples.reverse(step.triple)) == (from, triple)
        };
        Some(self.pattern.code.iter().filter(is_like).count()).filter(|&taken| taken < most)
    }

    /// Whether the child is known to have no leg, so that its occurrences are of no use.
    pub fn is_dead_end(&self) -> bool {
        let others = || self.later.inherited().any(|(index, _)| index > 0 || !self.step().is_forward());
        self.only_legs_matter && !self.needs_image() && !others() && self.leaves_taken().is_none()
    }

    /// The least triple of a new forward step. Smaller ones belong to earlier starts.
    #[inline(always)]
    pub fn least_offered(&self) -> u32 {
        if self.later.may_grow { self.pattern.code[0].triple } else { ABOVE_TRIPLES }
    }

    /// The rows beyond which a batch is given up.
    fn most_rows(&self, bundle: &Bundle, members: Members, only_witnesses: bool) -> usize {
        let (vertices, graphs) = (bundle.vertices().len(), members.count_ones() as usize);
        let usual = graphs * if bundle.is_dense() { MAX_LISTED_DENSE } else { MAX_LISTED } + vertices;
        let most = match self.max_listed {
            Some(most) => most.min(1 << 24) * graphs,
            None if only_witnesses => WITNESSES * graphs,
            None => usual,
        };
        if bundle.max_degree() > HUB_DEGREE { most.min(usual * HUB_DEGREE / bundle.max_degree()) } else { most }
    }
}
