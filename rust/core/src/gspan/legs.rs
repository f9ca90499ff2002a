//! Choosing the legs of a pattern, and judging those that give a minimum code.

use smallvec::SmallVec;

use super::listing::Listing;
use super::offers::Offers;
use super::{Candidate, GSpan, Measure, Node, Scratch};
use crate::bits;
use crate::labelled::{Matcher, Minimality, Pattern, Plan, Step};
use crate::run::Visit;

pub struct Leg<V> {
    pub(super) step: Step,
    /// Its place in the sets of legs of the listing. An inherited leg keeps its place.
    pub(super) bit: usize,
    /// Present if the leg gives a child. Otherwise it is only kept for the children to inherit.
    pub(super) verdict: Option<V>,
}

/// A pattern with all that its children need.
pub struct Parent<V> {
    pub(super) first_label: u32,
    pub(super) code: Vec<Step>,
    pub(super) listing: Listing,
    /// In the order of [`Step::rank`].
    pub(super) legs: Vec<Leg<V>>,
}

impl<V> Parent<V> {
    pub(super) fn pattern(&self) -> Pattern<'_> {
        Pattern { first_label: self.first_label, code: &self.code }
    }
}

/// A step that enough graphs may have.
struct Prospect<'a, V> {
    step: Step,
    /// A bit, or for a new step at first its number among the offers.
    bit: usize,
    is_new: bool,
    graphs: usize,
    minimality: Minimality,
    sibling: Option<&'a V>,
}

impl<M: Measure> GSpan<M> {
    /// Fills `parent.legs` from the inherited legs and the extender's offers. Returns the most graphs seen to hold one
    /// extension.
    pub(super) fn choose_legs(
        &self,
        parent: &mut Parent<M::Verdict>,
        inherited: &[Leg<M::Verdict>],
        verdict: Option<&M::Verdict>,
        scratch: &mut Scratch<M::Scratch>,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> usize {
        let (kinds, least) = (&self.encoded.kinds, self.measure.min_graphs());
        let Parent { first_label, code, listing, legs } = parent;
        let partial_runs = listing.runs.iter().filter(|run| run.partial).count();
        let mut prospects: SmallVec<[Prospect<M::Verdict>; 16]> = SmallVec::new();
        let mut best = 0;
        let mut consider = |step, bit, is_new, graphs, certain: usize, sibling| {
            best = best.max(certain);
            if graphs >= least {
                prospects.push(Prospect { step, bit, is_new, graphs, minimality: Minimality::Minimal, sibling });
            }
        };
        for (number, offer) in scratch.extender.offers.list.iter().enumerate() {
            consider(offer.step, number, true, offer.possible as usize, offer.certain as usize, None);
        }
        for leg in inherited {
            let step = if leg.step.is_forward() { Step { to: listing.width as u32, ..leg.step } } else { leg.step };
            let graphs = (0..listing.runs.len()).filter(|&run| listing.run_has(run, leg.bit)).count();
            consider(step, leg.bit, false, graphs, graphs.saturating_sub(partial_runs), leg.verdict.as_ref());
        }
        if prospects.is_empty() {
            return best;
        }
        prospects.sort_unstable_by_key(|prospect| prospect.step.rank());
        scratch.shape.assign(code, kinds);
        let starts_code = code.is_empty();
        for (index, prospect) in prospects.iter_mut().enumerate().take_while(|_| !visit.control.stopped()) {
            prospect.minimality = if starts_code {
                if index == 0 { Minimality::Minimal } else { Minimality::NotYet }
            } else {
                code.push(prospect.step);
                scratch.shape.add(prospect.step, kinds);
                let minimality = scratch.minimality.check(code, &scratch.shape, kinds);
                scratch.shape.undo(prospect.step);
                code.pop();
                minimality
            };
        }
        prospects.retain(|prospect| prospect.minimality != Minimality::Never);
        if prospects.iter().all(|prospect| prospect.minimality != Minimality::Minimal) {
            return best;
        }
        set_new_bits(&mut prospects, inherited, listing, &scratch.extender.offers);
        for Prospect { step, bit, mut graphs, minimality, sibling, .. } in
            prospects.into_iter().take_while(|_| !visit.control.stopped())
        {
            if minimality == Minimality::NotYet {
                legs.push(Leg { step, bit, verdict: None });
                continue;
            }
            code.push(step);
            if partial_runs > 0 {
                scratch.shape.add(step, kinds);
                let plan = Plan::new(&scratch.shape, *first_label, kinds);
                graphs = self.settle_partial_runs(listing, bit, graphs, &plan, &mut scratch.matcher, visit);
                scratch.shape.undo(step);
            }
            if graphs >= least {
                let (pattern, occurrences) = (
                    Pattern { first_label: *first_label, code },
                    listing.occurrences(&self.encoded, Some((step, bit))),
                );
                let candidate = Candidate { pattern, graphs, occurrences, above: [verdict, sibling] };
                visit.rows.work.candidates += 1;
                let verdict = self.measure.judge(&candidate, &mut scratch.measure, &mut visit.rows.work, visit.control);
                legs.extend(verdict.map(|verdict| Leg { step, bit, verdict: Some(verdict) }));
                best = best.max(graphs);
            }
            code.pop();
        }
        best
    }

    /// Asks the matcher about the partial runs that may have a leg but have no witness for it, and clears the bit of
    /// those that lack it. Returns the number of graphs that have it, or some number that is too small.
    fn settle_partial_runs(
        &self,
        listing: &mut Listing,
        bit: usize,
        mut graphs: usize,
        plan: &Plan,
        matcher: &mut Matcher,
        visit: &mut Visit<Node<M::Verdict>>,
    ) -> usize {
        for index in 0..listing.runs.len() {
            let run = listing.runs[index];
            if run.partial && listing.run_has(index, bit) && !run.rows().any(|row| listing.row_has(row, bit)) {
                visit.rows.work.matches += 1;
                if !matcher.holds(plan, self.encoded.graph(run.graph), visit.control) {
                    bits::remove(&mut listing.run_legs[index * listing.words..], bit);
                    graphs -= 1;
                }
                if graphs < self.measure.min_graphs() || visit.control.stopped() {
                    return 0;
                }
            }
        }
        graphs
    }
}

/// Gives each new step a bit that no inherited leg has used, and sets it wherever the step was seen.
fn set_new_bits<V>(prospects: &mut [Prospect<V>], inherited: &[Leg<V>], listing: &mut Listing, offers: &Offers) {
    let mut taken: SmallVec<[u64; 4]> = SmallVec::from_elem(0, listing.words + prospects.len().div_ceil(64));
    inherited.iter().for_each(|leg| bits::insert(&mut taken, leg.bit));
    let mut free = (0..).filter(|&bit| !bits::contains(&taken, bit));
    let mut places: SmallVec<[Option<usize>; 32]> = SmallVec::from_elem(None, offers.list.len());
    for prospect in prospects.iter_mut().filter(|prospect| prospect.is_new) {
        let bit = free.next().expect("the range has no end");
        places[std::mem::replace(&mut prospect.bit, bit)] = Some(bit);
    }
    listing.widen(places.iter().flatten().max().map_or(0, |bit| bit / 64 + 1));
    offers.mark(&places, listing);
}
