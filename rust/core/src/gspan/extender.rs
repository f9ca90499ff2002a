//! Lists the occurrences of a child from those of its parent, one bundle at a time.
//!
//! Each row of the parent says, for every leg, in which members that leg extends it. `passes` makes the child's rows
//! from those. This file decides how many a bundle may have, and sums them up.
//!
//! Invariant: in a batch that is not partial, the lanes are exact, and the rows stand for all occurrences. As far as
//! the measure allows, one stands for those that are symmetric to it, and for its twins. A batch that grows too long
//! becomes partial: it keeps a few rows as witnesses, and is supposed to have every step that its labels allow, until
//! the matcher says otherwise.

use smallvec::SmallVec;

use super::bundles::{Bundle, Bundles};
use super::grouping::DENSE_ARCS;
use super::legs::Leg;
use super::listing::{Batch, Lanes, Listing, WIDE_BLOCK};
use super::offers::{Offers, Sighting};
use super::passes::{ABOVE_TRIPLES, Job, Masks, Reach};
use super::star::Members;
use crate::bits::Isa;
use crate::labelled::{Pattern, Step, Triples};
use crate::marks::Marks;
use crate::run::Control;

/// A batch is given up at this many rows a graph, plus its number of vertices.
const MAX_LISTED: usize = 768;

/// The same for a dense graph. There lists explode anyway, and the matcher seldom fails.
const MAX_LISTED_DENSE: usize = 48;

/// Each row may look at all arcs of a hub. So above this degree, a batch has fewer rows in proportion.
const HUB_DEGREE: usize = 64;

/// When a listing holds this many images, each further batch lists only witnesses.
const IMAGE_BUDGET: usize = 1 << 23;

/// The rows a graph that are kept of a batch that was given up.
const WITNESSES: usize = 16;

const RECENT_ROWS: usize = 1 << 10;

pub struct Request<'a> {
    pub triples: &'a Triples,
    pub bundles: &'a Bundles,
    /// The child. Its last step is the leg of the parent that has `lane`.
    pub pattern: Pattern<'a>,
    pub lane: usize,
    /// The legs of the parent that a minimum code can still take.
    pub later: &'a [Leg],
    /// Whether the child may gain another vertex.
    pub may_grow: bool,
    /// Whether the last step leads to a leaf wherever it occurs, so that there is nothing to look at.
    pub ends_in_leaves: bool,
    /// Whether one occurrence may stand for those that are symmetric to it.
    pub uses_symmetry: bool,
    /// Whether it may stand for its twins: those on the same vertices that agree with it on all that have a leg.
    pub merges_twins: bool,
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
    recent: Vec<u32>,
    members_by_triple: Marks<Members>,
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
            let arcs = bundles.get(bundle).arcs(vertex);
            arcs.filter(|arc| arc.triple == least_triple).fold(0, |any, arc| any | arc.members)
                & bundles.get(bundle).starts(vertex)
        };
        let listing = Listing::of_vertices(vertices, Lanes::of(bundles), members);
        self.offers.reset(triples.bound());
        for (index, batch) in listing.batches.iter().enumerate() {
            for (row, place) in listing.rows_of(batch, bundles).zip(batch.start..) {
                let arcs = row
                    .bundle
                    .arcs(row.images[0])
                    .filter(|arc| arc.triple >= least_triple && arc.members & row.members != 0);
                self.offers.in_rows.extend(arcs.map(|arc| Sighting {
                    place,
                    key: arc.triple,
                    members: arc.members & row.members,
                }));
            }
            self.offers.end_batch(index);
        }
        listing
    }

    /// The listing of a child, with the lanes of its inherited legs. Its new steps are left in `offers`.
    pub fn extend(&mut self, parent: &Listing, request: &Request) -> Listing {
        let (step, mut child) = (request.step(), self.spare.pop().unwrap_or_default());
        let words = parent.lanes.words_for(request.inherited().map(|leg| leg.lane).max().unwrap_or(0));
        child.reset(parent.width + usize::from(step.is_forward()), parent.lanes, words);
        self.offers.reset(request.triples.bound() + request.later.len());
        // Which rows are merged decides which batches are given up, so it must not depend on earlier nodes.
        self.recent.clear();
        // Rows seldom come to agree unless vertices leave the rightmost path, for a step that can go on.
        if request.merges_twins && step.is_forward() && step.from + 1 < step.to && !request.ends_in_leaves {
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
        for &Leg { lane, .. } in request.inherited() {
            let block = &mut masks[lane / 64 / WORDS][usize::from(lane == request.lane)];
            Lanes::add(block, lane % (64 * WORDS), parent.lanes.full as Members);
        }
        Isa::best().run(
            #[inline(always)]
            || {
                let job = Job::new(request, parent, &masks);
                let holds = |&index: &usize| job.members_in(&parent.batch_legs, index) != 0;
                let mut next = (0..parent.batches.len()).find(holds);
                while let Some(index) = next.filter(|_| !request.control.stopped()) {
                    next = (index + 1..parent.batches.len()).find(holds);
                    if let Some(next) = next.filter(|_| request.bundles.exceed_cache()) {
                        request.bundles.prefetch(parent.batches[next].bundle);
                        parent.prefetch(next);
                    }
                    self.list_batch(&job, index, child);
                }
            },
        );
    }

    #[inline(always)]
    fn list_batch<const WORDS: usize>(&mut self, job: &Job<WORDS>, index: usize, child: &mut Listing) {
        let (Job { request, parent, .. }, blocks, start) = (*job, job.blocks(), child.rows);
        let (batch, members) = (&parent.batches[index], job.members_in(&parent.batch_legs, index));
        let (bundle, selected) = (request.bundles.get(batch.bundle), job.select(batch, &mut self.selected));
        let most_rows = |rows: usize| match request.max_listed {
            None if rows <= WITNESSES => WITNESSES,
            _ => request.most_rows(&bundle, members, batch.partial || start * parent.width > IMAGE_BUDGET),
        };
        let most;
        if request.step().is_forward() {
            request.reach(parent, &bundle, selected, &mut self.reaches);
            most = most_rows(self.reaches.len());
            job.write(bundle, &mut self.reaches, most, &mut self.recent, child);
        } else {
            most = most_rows(selected.len());
            job.copy(&selected[..selected.len().min(most + 1)], child);
            self.reaches.clear();
        }
        let partial = batch.partial || child.rows - start > most;
        if partial {
            child.rows = child.rows.min(start + most.min(WITNESSES * members.count_ones() as usize));
            self.reaches.retain(|reach| (reach.row as usize) < child.rows);
        }
        if !self.reaches.is_empty() && !request.ends_in_leaves {
            request.look_around(parent, &bundle, &self.reaches, child, &mut self.offers.in_rows);
        }
        if partial {
            child.batch_legs.resize(child.batch_legs.len() + child.words, 0);
            let new = (child.batch_legs.as_chunks_mut().0, child.batches.len());
            job.inherit(new, (parent.batch_legs.as_chunks().0, index), [members; 2], false);
            self.suppose_all(request, &bundle, members, child.batches.len());
        } else {
            let rows = &child.legs.as_chunks::<WORDS>().0[..child.rows * blocks];
            for block in 0..blocks {
                let (mut union, mut next) = ([0; WORDS], start * blocks + block);
                while let Some(lanes) = rows.get(next) {
                    (0..WORDS).for_each(|word| union[word] |= lanes[word]);
                    next += blocks;
                }
                child.batch_legs.extend_from_slice(&union);
            }
            self.offers.end_batch(child.batches.len());
        }
        child.batches.push(Batch { start: start as u32, end: child.rows as u32, members, partial, ..*batch });
    }

    /// Ends a partial batch, supposing every step from the newest vertex that the labels of its members allow.
    fn suppose_all(&mut self, request: &Request, bundle: &Bundle, members: Members, batch: usize) {
        let (triples, step, mut found) = (request.triples, request.step(), Vec::new());
        if !step.is_forward() {
            return;
        }
        self.members_by_triple.reset(triples.bound());
        let label = triples.end_label(step.triple);
        for arc in bundle.all_arcs().filter(|arc| triples.start_label(arc.triple) == label) {
            let known = self.members_by_triple.get(arc.triple);
            found.extend((known.is_none() && arc.triple >= request.least_offered()).then_some(arc.triple));
            self.members_by_triple.set(arc.triple, known.unwrap_or(0) | arc.members & members);
        }
        let having = |triple| self.members_by_triple.get(triple).unwrap_or(0);
        let backward = request.later.iter().zip(triples.bound() as u32..).filter_map(|(leg, key)| {
            let closing = Step { from: step.to, to: leg.step.from, triple: triples.reverse(leg.step.triple) };
            (closing.to != step.from || !request.pattern.has_edge(closing, triples))
                .then(|| (key, having(closing.triple)))
        });
        self.offers.end_partial_batch(batch, found.into_iter().map(|triple| (triple, having(triple))).chain(backward));
    }
}

impl Request<'_> {
    #[inline(always)]
    pub fn step(&self) -> Step {
        *self.pattern.code.last().expect("a child has an edge")
    }

    /// The later legs that are legs of the child too.
    fn inherited(&self) -> impl Iterator<Item = &Leg> {
        self.later.iter().filter(|leg| self.may_grow || !leg.step.is_forward())
    }

    /// The least triple of a new forward step. Smaller ones belong to earlier starts.
    #[inline(always)]
    pub fn least_offered(&self) -> u32 {
        if self.may_grow { self.pattern.code[0].triple } else { ABOVE_TRIPLES }
    }

    /// The rows beyond which a batch is given up.
    fn most_rows(&self, bundle: &Bundle, members: Members, only_witnesses: bool) -> usize {
        let (vertices, graphs) = (bundle.vertices().len(), members.count_ones() as usize);
        let is_dense = bundle.graphs().len() == 1 && bundle.arc_count() > DENSE_ARCS * vertices;
        let usual = graphs * if is_dense { MAX_LISTED_DENSE } else { MAX_LISTED } + vertices;
        let most = match self.max_listed {
            Some(most) => most.min(1 << 24) * graphs,
            None if only_witnesses => WITNESSES * graphs,
            None => usual,
        };
        if bundle.max_degree() > HUB_DEGREE { most.min(usual * HUB_DEGREE / bundle.max_degree()) } else { most }
    }
}
