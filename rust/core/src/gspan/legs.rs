//! Choosing the legs of a pattern, and judging those that give a minimum code.

use smallvec::SmallVec;

use super::listing::{Lanes, Listing};
use super::offers::Offers;
use super::questions::Question;
use super::rings::OpenEdges;
use super::{Candidate, GSpan, Measure, Node, Scratch};
use crate::bits::{self, Isa};
use crate::labelled::{LeafBounds, Minimality, Pattern, Step, Triples};
use crate::run::Visit;

/// A step that enough graphs have, and that a minimum code can take now or later.
#[derive(Clone, Copy)]
pub struct Leg {
    pub step: Step,
    /// An inherited leg keeps its lane.
    pub lane: usize,
    /// If it gives a child: where the leaf bounds of that start.
    pub first_bounds: usize,
}

/// A pattern with all that its children need.
pub struct Parent<V> {
    pub(super) first_label: u32,
    pub(super) code: Vec<Step>,
    pub(super) open_edges: OpenEdges,
    pub(super) listing: Listing,
    /// In the order of [`Step::rank`].
    pub(super) legs: Vec<Leg>,
    /// One per leg, present if it gives a child. Otherwise the leg is only kept for the children to inherit.
    pub(super) verdicts: Vec<Option<V>>,
    /// Those of each child's code, one after the other.
    pub(super) leaf_bounds: Vec<LeafBounds>,
}

impl<V> Parent<V> {
    pub(super) fn new(first_label: u32, code: Vec<Step>, open_edges: OpenEdges) -> Self {
        let (listing, legs, verdicts, leaf_bounds) = Default::default();
        Self { first_label, code, open_edges, listing, legs, verdicts, leaf_bounds }
    }

    pub(super) fn pattern(&self) -> Pattern<'_> {
        Pattern { first_label: self.first_label, code: &self.code }
    }
}

/// The legs of a pattern's parent that a minimum code can still take.
#[derive(Clone, Copy)]
pub struct Later<'a> {
    pub legs: &'a [Leg],
    /// Whether the pattern may gain another vertex.
    pub may_grow: bool,
}

impl<'a> Later<'a> {
    /// Those that are legs of the pattern too, with their indices.
    #[inline(always)]
    pub fn inherited(self) -> impl Iterator<Item = (usize, &'a Leg)> {
        self.legs.iter().enumerate().filter(move |(_, leg)| self.may_grow || !leg.step.is_forward())
    }
}

/// What a pattern takes over from its parent.
pub(super) struct Heritage<'a, V> {
    pub later: Later<'a>,
    /// One for each of the later legs.
    pub verdicts: &'a [Option<V>],
    /// The verdict on the pattern itself.
    pub verdict: Option<&'a V>,
    pub leaf_bounds: &'a [LeafBounds],
}

/// What the choice of legs has shown about the pattern itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    /// So many graphs hold one and the same extension.
    pub best_extension: usize,
    /// The measure has promised not to report it.
    pub is_absorbed: bool,
}

impl Outlook {
    fn note(&mut self, step: Step, graphs: usize, triples: &Triples) {
        if !triples.is_ring(step.triple) {
            self.best_extension = self.best_extension.max(graphs);
        }
    }
}

/// A step that enough graphs may have.
struct Prospect<'a, V> {
    leg: Leg,
    /// Its key, if it is one of the offers and has no lane yet.
    key: Option<u32>,
    graphs: usize,
    minimality: Minimality,
    sibling: Option<&'a V>,
}

type Prospects<'a, V> = SmallVec<[Prospect<'a, V>; 16]>;

impl<M: Measure> GSpan<M> {
    /// Fills the legs and verdicts of `parent`, from the inherited legs and the extender's offers.
    pub(super) fn choose_legs(
        &self,
        parent: &mut Parent<M::Verdict>,
        heritage: &Heritage<M::Verdict>,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> Outlook {
        let (least, (graphs, partial)) = (self.measure.min_graphs(), parent.listing.graphs());
        let (triples, mut prospects, mut outlook) = (&self.encoded.triples, Prospects::new(), Outlook::default());
        Isa::best().run(
            #[inline(always)]
            || {
                self.each_step(parent, heritage, &scratch.extender.offers, partial, |prospect, certain| {
                    outlook.note(prospect.leg.step, certain, triples);
                    if prospect.graphs >= least && !self.is_left_to_cycles(&parent.code, prospect.leg.step) {
                        prospects.push(prospect);
                    }
                })
            },
        );
        prospects.sort_unstable_by_key(|prospect| prospect.leg.step.rank());
        if !self.test_codes(parent, heritage.leaf_bounds, &mut prospects, scratch, visit) {
            return outlook;
        }
        give_lanes(&mut prospects, heritage.later, &mut parent.listing, &mut scratch.extender.offers);
        parent.legs.extend(prospects.iter().map(|prospect| prospect.leg));
        let mut wanted = prospects.len();
        if partial == 0 && !parent.code.is_empty() {
            let is_in_all = |index: usize| prospects[index].graphs == graphs;
            if let Some(unharmed) =
                self.legs_before_absorption(parent, is_in_all, &mut scratch.absorption, visit.control)
            {
                (wanted, outlook.is_absorbed) = (unharmed, true);
            }
        }
        parent.legs.clear();
        if partial > 0 {
            scratch.shape.assign(&parent.code, triples);
        }
        for (index, prospect) in prospects.iter_mut().enumerate().take_while(|_| !visit.control.stopped()) {
            let mut verdict = None;
            if index < wanted && prospect.minimality == Minimality::Minimal {
                if partial > 0
                    && !self.settle_partial_batches(parent, prospect.leg, &mut prospect.graphs, scratch, visit)
                {
                    continue;
                }
                outlook.note(prospect.leg.step, prospect.graphs, triples);
                let above = [heritage.verdict, prospect.sibling];
                verdict = self.judge(parent, prospect.leg, prospect.graphs, above, scratch, visit);
                if verdict.is_none() {
                    continue;
                }
            }
            parent.legs.push(prospect.leg);
            parent.verdicts.push(verdict);
        }
        outlook
    }

    /// Calls `found` with each new or inherited step, and the number of graphs that surely have it.
    #[inline(always)]
    fn each_step<'a>(
        &self,
        parent: &Parent<M::Verdict>,
        heritage: &Heritage<'a, M::Verdict>,
        offers: &Offers,
        partial_graphs: usize,
        mut found: impl FnMut(Prospect<'a, M::Verdict>, usize),
    ) {
        let (triples, fresh, minimality) = (&self.encoded.triples, parent.listing.width as u32, Minimality::Minimal);
        for (key, graphs, certain) in offers.iter() {
            let step = match (key as usize).checked_sub(triples.bound()).map(|index| heritage.later.legs[index].step) {
                None => Step { from: fresh - 1, to: fresh, triple: key },
                Some(leg) => Step { from: fresh - 1, to: leg.from, triple: triples.reverse(leg.triple) },
            };
            found(
                Prospect {
                    leg: Leg { step, lane: 0, first_bounds: 0 },
                    key: Some(key),
                    graphs,
                    minimality,
                    sibling: None,
                },
                certain,
            );
        }
        for (index, &leg @ Leg { step, lane, .. }) in heritage.later.inherited() {
            let leg = Leg { step: if step.is_forward() { Step { to: fresh, ..step } } else { step }, ..leg };
            let (graphs, sibling) = (parent.listing.graphs_with(lane), heritage.verdicts[index].as_ref());
            found(Prospect { leg, key: None, graphs, minimality, sibling }, graphs.saturating_sub(partial_graphs));
        }
    }

    /// Finds the prospects that give a minimum code whose rings can be closed, and drops those that never will give a
    /// minimum code. Returns whether there is one of the first sort.
    fn test_codes(
        &self,
        parent: &mut Parent<M::Verdict>,
        bounds: &[LeafBounds],
        prospects: &mut Prospects<M::Verdict>,
        scratch: &mut Scratch<M::Scratch>,
        visit: &Visit<Node<M::Verdict>>,
    ) -> bool {
        let (triples, code, shape) = (&self.encoded.triples, &mut parent.code, &mut scratch.shape);
        let mut has_shape = false;
        parent.leaf_bounds.reserve(prospects.len().min(8) * (parent.listing.width + 1));
        for index in (0..prospects.len()).take_while(|_| !visit.control.stopped()) {
            let (prospect, after) = prospects[index..].split_first_mut().expect("the index is in range");
            let (step, needs_rings) =
                (prospect.leg.step, !parent.open_edges.is_empty() || triples.is_ring(prospect.leg.step.triple));
            prospect.leg.first_bounds = parent.leaf_bounds.len();
            let known = LeafBounds::decide(bounds, code, step, &mut parent.leaf_bounds);
            prospect.minimality = known.unwrap_or(Minimality::Minimal);
            if known == Some(Minimality::Never) || known.is_some() && !needs_rings {
                continue;
            }
            if !std::mem::replace(&mut has_shape, true) {
                shape.assign(code, triples);
            }
            code.push(step);
            shape.add(step, triples);
            let later = step.is_forward().then_some(step).into_iter().chain(after.iter().map(|later| later.leg.step));
            if code.len() == 1 && index > 0 || needs_rings && !parent.open_edges.can_close(step, later, shape, triples)
            {
                prospect.minimality = Minimality::NotYet;
            } else if known.is_none() {
                prospect.minimality = scratch.minimality.check(code, shape, triples);
                parent.leaf_bounds.extend_from_slice(scratch.minimality.leaf_bounds());
            }
            shape.undo(step);
            code.pop();
        }
        prospects.retain(|prospect| prospect.minimality != Minimality::Never);
        prospects.iter().any(|prospect| prospect.minimality == Minimality::Minimal)
    }

    pub(super) fn judge(
        &self,
        parent: &mut Parent<M::Verdict>,
        leg: Leg,
        graphs: usize,
        above: [Option<&M::Verdict>; 2],
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> Option<M::Verdict> {
        parent.code.push(leg.step);
        let occurrences = self.occurrences(&parent.listing, Some(leg));
        let candidate = Candidate { pattern: parent.pattern(), graphs, occurrences, above };
        visit.rows.work.candidates += 1;
        let verdict = self.measure.judge(&candidate, &mut scratch.measure, &mut visit.rows.work, visit.control);
        parent.code.pop();
        verdict
    }

    /// Asks the matcher about the members of partial batches that may have a leg but have no witness for it, and takes
    /// those that lack it out of the lane and out of `graphs`. Returns whether enough are left. The shape in
    /// `scratch` is that of the parent.
    pub(super) fn settle_partial_batches(
        &self,
        parent: &mut Parent<M::Verdict>,
        Leg { step, lane, .. }: Leg,
        graphs: &mut usize,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> bool {
        let (triples, listing) = (&self.encoded.triples, &mut parent.listing);
        scratch.shape.add(step, triples);
        let question = Question::new(&self.encoded, self.rival.as_ref(), &scratch.shape, parent.first_label);
        let (least, mut is_frequent) = (self.measure.min_graphs(), true);
        for (index, batch) in listing.batches.iter().enumerate().filter(|(_, batch)| batch.partial) {
            let witnessed = batch.rows().fold(0, |any, row| any | listing.in_row(row, lane));
            let doubtful = listing.in_batch(index, lane) & !witnessed;
            let lacks = |graph| !question.is_in(graph, &mut scratch.matcher, visit.control);
            let lacking = self.bundles.get(batch.bundle).members_where(doubtful, lacks);
            Lanes::remove(&mut listing.batch_legs[index * listing.words..], lane, lacking);
            visit.rows.work.matches += u64::from(doubtful.count_ones());
            *graphs -= lacking.count_ones() as usize;
            if *graphs < least || visit.control.stopped() {
                is_frequent = false;
                break;
            }
        }
        scratch.shape.undo(step);
        is_frequent
    }
}

/// Gives each new step a lane that no inherited leg has used, and fills it.
fn give_lanes<V>(prospects: &mut [Prospect<V>], later: Later, listing: &mut Listing, offers: &mut Offers) {
    let (width, mut last) = (listing.lanes.width, None);
    let mut taken: SmallVec<[u64; 8]> = SmallVec::from_elem(0, listing.words);
    later.inherited().for_each(|(_, leg)| Lanes::add(&mut taken, leg.lane, 1));
    let mut free = (0..).step_by(width).filter(|&lane| lane >= 64 * taken.len() || !bits::contains(&taken, lane));
    for prospect in prospects.iter_mut().filter(|prospect| prospect.key.is_some()) {
        prospect.leg.lane = free.next().expect("the range has no end");
        last = Some(prospect.leg.lane);
    }
    if let Some(last) = last {
        listing.widen(listing.lanes.words_for(last));
        let lanes = prospects.iter().filter_map(|prospect| Some((prospect.key?, prospect.leg.lane)));
        Isa::best().run(
            #[inline(always)]
            || offers.fill_lanes(lanes, listing),
        );
    }
}
