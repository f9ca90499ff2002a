//! The measure of one pattern: exact where that is affordable, bounded or sampled where it is not.
//!
//! Each graph that holds the pattern starts with sure bounds on its presence: 0, and the presence of a smaller pattern.
//! Solving its formula closes them. The measure is monotone in every presence, so the pattern is given up as soon as
//! the upper bounds fall short, and the dear formulas wait until the cheap ones have had that chance. What is still
//! open in the end is sampled.

use std::sync::Arc;

use super::Semantics;
use super::holder::Holder;
use super::presence::{Presence, Tosses};
use super::subject::{Place, Subject};
use super::variables::Variables;
use crate::labelled::Encoded;
use crate::run::{Control, Work};
use crate::statistics::{Accuracy, Estimate, Method, StoppingRule, reaches};
use crate::sum::Sum;

/// What the exact solver may spend on one formula: this much divided by the number of graphs, within the range. The
/// more graphs there are, the less each one matters, and the fewer trials it takes to sample it.
const BUDGET_OF_ALL_GRAPHS: u64 = 1 << 26;
const BUDGETS: (u64, u64) = (1 << 16, 1 << 22);

/// The same on a second try, for a pattern that sampling has left undecided.
const UNDECIDED_BUDGET: u64 = 1 << 24;

/// Where a pattern has more clauses than this, the formulas of its extensions are expected to be dear.
const CHEAP_CLAUSES: usize = 12;

const FIRST_TRIALS: u64 = 1 << 10;

/// However narrow its interval, an undecided pattern gets this many trials.
const UNDECIDED_TRIALS: u64 = 1 << 18;

/// What the caller wants to know.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// The measure, unless it is below this floor, which may be above the threshold.
    Value { floor: f64 },
    /// Only on which side of the threshold it lies. The interval may be wide.
    Decision,
}

pub(super) struct Evaluator {
    encoded: Arc<Encoded>,
    variables: Variables,
    pub(super) semantics: Semantics,
    method: Method,
    pub(super) rule: StoppingRule,
    accuracy: Accuracy,
    /// A pattern whose presences add up to less is ruled out.
    least_sum: f64,
    /// A pattern whose presences add up to this has the measure 1.
    ample_sum: f64,
}

/// The evaluation of one pattern.
struct Evaluation<'a> {
    evaluator: &'a Evaluator,
    subject: &'a Subject<'a>,
    goal: Goal,
    holders: &'a mut [Holder],
    presence: &'a mut Presence,
    work: &'a mut Work,
    control: &'a Control,
    /// The number of trials of the last round of sampling.
    trials: u64,
}

impl Evaluator {
    pub fn new(
        encoded: Arc<Encoded>,
        semantics: Semantics,
        method: Method,
        rule: StoppingRule,
        accuracy: Accuracy,
    ) -> Self {
        let (least_sum, variables) = (semantics.least_sum(rule.threshold), Variables::new(&encoded));
        Self { ample_sum: semantics.ample_sum(), encoded, variables, semantics, method, rule, accuracy, least_sum }
    }

    /// Those of the `holders` of a smaller pattern that may hold this one, unless they are too few to reach the
    /// threshold. It solves no formula.
    pub fn possible_holders(&self, subject: &Subject, holders: &[Holder], control: &Control) -> Option<Vec<Holder>> {
        let (mut most, mut possible) = (Sum::of(holders.iter().map(|holder| holder.ceiling.upper)), Vec::new());
        for holder in holders {
            let lacks = subject.list(self.place(holder), |_| false);
            if lacks {
                most.add(-holder.ceiling.upper)
            } else {
                possible.push(*holder)
            }
            (most.value() >= self.least_sum && !control.stopped()).then_some(())?;
        }
        Some(possible)
    }

    /// The measure, unless the pattern is ruled out or the run is stopped. `holders` ascend by graph.
    pub fn evaluate(
        &self,
        subject: &Subject,
        holders: &mut [Holder],
        presence: &mut Presence,
        work: &mut Work,
        control: &Control,
    ) -> Option<Estimate> {
        self.pursue(Goal::Value { floor: self.rule.threshold }, subject, holders, presence, work, control)
    }

    /// The same for any goal. A value that is returned does not depend on the floor.
    pub fn pursue(
        &self,
        goal: Goal,
        subject: &Subject,
        holders: &mut [Holder],
        presence: &mut Presence,
        work: &mut Work,
        control: &Control,
    ) -> Option<Estimate> {
        let mut evaluation = Evaluation { evaluator: self, subject, goal, holders, presence, work, control, trials: 0 };
        let budget = match self.method {
            Method::Auto => (BUDGET_OF_ALL_GRAPHS / self.encoded.database.len() as u64).clamp(BUDGETS.0, BUDGETS.1),
            Method::Exact => u64::MAX,
            Method::Sampling => 0,
        };
        let mut estimate = evaluation.solve(budget)?;
        if let Goal::Value { floor } = goal {
            estimate = evaluation.sample(estimate, |estimate, trials| {
                !reaches(estimate.upper, floor) || trials > 0 && self.rule.suffices(estimate)
            })?;
            reaches(estimate.upper, floor).then_some(())?;
        }
        estimate = evaluation
            .sample(estimate, |estimate, trials| self.rule.decides(estimate) || trials >= UNDECIDED_TRIALS)?;
        if !self.rule.decides(&estimate) && self.method == Method::Auto {
            let bounds = evaluation.solve(UNDECIDED_BUDGET)?;
            estimate = if bounds.exact { bounds } else { narrowed(estimate, bounds) };
        }
        estimate = evaluation.sample(estimate, |estimate, _| self.rule.exhausts(estimate))?;
        (!self.rule.rules_out(&estimate) && !control.stopped()).then_some(estimate)
    }

    fn place(&self, holder: &Holder) -> Place<'_> {
        Place { encoded: &self.encoded, variables: &self.variables, graph: holder.ceiling.graph, handle: holder.handle }
    }
}

impl Evaluation<'_> {
    fn combine(&self, presence: impl Fn(&Holder) -> f64 + Clone) -> f64 {
        let presences = self.holders.iter().map(move |holder| (holder.ceiling.graph, presence(holder)));
        self.evaluator.semantics.combine(presences, self.control)
    }

    /// Solves the formulas that the budget allows and bounds the others. Returns sure bounds on the measure.
    fn solve(&mut self, budget: u64) -> Option<Estimate> {
        let Evaluator { semantics, rule, least_sum, .. } = self.evaluator;
        let floor = if let Goal::Value { floor } = self.goal { floor } else { rule.threshold };
        let least_sum = semantics.least_sum_at_once(floor).max(*least_sum);
        self.holders.iter_mut().for_each(|holder| holder.is_tried = !holder.is_open() || !holder.is_listed);
        for with_dear in [false, true] {
            if self.solve_each(budget, least_sum, with_dear)? {
                return Some(Estimate::exactly(1.0));
            }
            let upper = self.combine(|holder| holder.ceiling.upper);
            reaches(upper, floor).then_some(())?;
            if !self.holders.iter().any(Holder::is_open) {
                return Some(Estimate::exactly(upper));
            }
            let is_last = self.holders.iter().all(|holder| holder.is_tried);
            if is_last || matches!(self.goal, Goal::Decision) {
                let lower = self.combine(|holder| holder.lower);
                if is_last || reaches(lower, floor) {
                    return Some(Estimate::between(lower, (lower + upper) / 2.0, upper));
                }
            }
        }
        unreachable!("the second pass tries every formula")
    }

    /// Returns `None` as soon as the ceilings add up to less than `least_sum`, which is the paper's early pruning, and
    /// true as soon as the lower bounds add up to an ample sum.
    fn solve_each(&mut self, budget: u64, least_sum: f64, with_dear: bool) -> Option<bool> {
        let mut most = Sum::of(self.holders.iter().map(|holder| holder.ceiling.upper));
        let mut least = Sum::of(self.holders.iter().map(|holder| holder.lower));
        let is_due = |holder: &&mut Holder| !holder.is_tried && (with_dear || !holder.ceiling.is_dear);
        let mut due = self.holders.iter_mut().filter(is_due).peekable();
        while let Some(holder) = due.next() {
            if most.value() < least_sum {
                return None;
            }
            if let Some(next) = due.peek() {
                self.subject.prefetch(self.evaluator.place(next));
            }
            let bounds = self.presence.bound(self.subject, self.evaluator.place(holder), budget, self.control)?;
            self.work.exact += u64::from(bounds.is_solved);
            let ceiling = &mut holder.ceiling;
            most.add(-ceiling.upper);
            ceiling.upper = ceiling.upper.min(bounds.upper);
            most.add(ceiling.upper);
            ceiling.is_dear = bounds.clauses.is_none_or(|clauses| clauses > CHEAP_CLAUSES);
            let lower = bounds.lower.min(ceiling.upper);
            least.add(lower - std::mem::replace(&mut holder.lower, lower));
            (holder.is_tried, holder.is_listed) = (true, bounds.clauses.is_some());
            if least.value() >= self.evaluator.ample_sum {
                return Some(true);
            }
        }
        (most.value() >= least_sum).then_some(false)
    }

    /// Doubles the sample of each open graph until the estimate, with the trials made in all, is `enough`.
    fn sample(&mut self, mut estimate: Estimate, enough: impl Fn(&Estimate, u64) -> bool) -> Option<Estimate> {
        let Evaluator { semantics, accuracy, .. } = self.evaluator;
        while !estimate.exact && !enough(&estimate, self.holders.iter().map(|holder| holder.tosses.trials).sum()) {
            self.trials = (2 * self.trials).max(FIRST_TRIALS);
            // In a mean, the trials of all graphs pool. Any other measure is a U-statistic of the tosses, and by
            // Hoeffding's argument as concentrated as one sample of the size that each graph has.
            let is_pooled = matches!(semantics, Semantics::Expected(_));
            let open = self.holders.iter().filter(|holder| holder.is_open()).count() as u64;
            let wanted = if is_pooled { self.trials.div_ceil(open) } else { self.trials };
            let steps = self.subject.pattern.code.iter().flat_map(|step| [step.rank(), step.to.into()]);
            let accuracy = accuracy.about(steps.chain([self.subject.pattern.first_label.into()]));
            for holder in self.holders.iter_mut().filter(|holder| holder.is_open() && holder.tosses.trials < wanted) {
                let (place, before) = (self.evaluator.place(holder), holder.tosses);
                let mut random = accuracy.random([place.graph.into(), before.trials]);
                let toss = if holder.is_listed { Presence::sample_formula } else { Presence::sample_worlds };
                let more = toss(self.presence, self.subject, place, wanted - before.trials, &mut random, self.control)?;
                self.work.sampled += u64::from(before.trials == 0);
                self.work.samples += more.trials;
                holder.tosses = Tosses { hits: before.hits + more.hits, trials: before.trials + more.trials, ..more };
            }
            estimate = narrowed(self.sampled_estimate(is_pooled, accuracy.surprise_of_all()), estimate);
            (!self.control.stopped()).then_some(())?;
        }
        Some(estimate)
    }

    fn sampled_estimate(&self, is_pooled: bool, surprise: f64) -> Estimate {
        let with = |bias: fn(Tosses) -> f64| {
            let sampled = move |tosses: Tosses| tosses.scale * bias(tosses);
            self.combine(move |holder| if holder.is_open() { sampled(holder.tosses) } else { holder.ceiling.upper })
        };
        let (low, high) = (with(|_| 0.0), with(|_| 1.0));
        let value = with(|tosses| tosses.hits as f64 / tosses.trials as f64);
        let open = self.holders.iter().filter(|holder| holder.is_open()).map(|holder| holder.tosses);
        let trials = if is_pooled {
            // No toss weighs more than one part in this many.
            let heaviest = open.clone().map(|tosses| tosses.scale / tosses.trials as f64).fold(0.0, f64::max);
            (open.map(|tosses| tosses.scale).sum::<f64>() / heaviest) as u64
        } else {
            open.map(|tosses| tosses.trials).min().unwrap_or(0)
        };
        let share = if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 };
        Estimate::of_share(share, trials, surprise).stretched(low, high)
    }
}

/// The estimate, within other bounds on the same value.
fn narrowed(estimate: Estimate, bounds: Estimate) -> Estimate {
    Estimate::between(estimate.lower.max(bounds.lower), estimate.value, estimate.upper.min(bounds.upper))
}
