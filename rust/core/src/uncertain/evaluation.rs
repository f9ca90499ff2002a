//! The measure of one pattern: exact where that is affordable, bounded or sampled where it is not.

use std::sync::Arc;

use super::Semantics;
use super::presence::{Place, Presence, Subject};
use crate::labelled::Encoded;
use crate::run::{Control, Work};
use crate::statistics::{Accuracy, Estimate, Method, StoppingRule};

/// Beyond this many occurrences in one graph, worlds are sampled and searched instead.
const MOST_CLAUSES: usize = 1 << 13;

/// What the exact solver may spend on one formula: this much divided by the number of graphs, within the range. The
/// more graphs there are, the less each one matters, and the fewer trials it takes to sample it.
const BUDGET_OF_ALL_GRAPHS: u64 = 1 << 26;
const BUDGETS: (u64, u64) = (1 << 16, 1 << 22);

/// The same on a second try, for a pattern that sampling has left undecided.
const UNDECIDED_BUDGET: u64 = 1 << 24;

const FIRST_TRIALS: u64 = 1 << 10;

/// However narrow its interval, an undecided pattern gets this many trials.
const UNDECIDED_TRIALS: u64 = 1 << 18;

/// What is known of a pattern's presence in one graph.
pub struct Share {
    pub graph: u32,
    handle: usize,
    /// Sure bounds, which are equal if the presence is known.
    lower: f64,
    pub upper: f64,
    /// Whether all clauses can be listed.
    is_listed: bool,
    /// The presence is `scale` times the bias of a coin that has been tossed `trials` times.
    scale: f64,
    hits: u64,
    trials: u64,
}

impl Share {
    pub fn unknown(graph: u32, handle: usize) -> Self {
        Self { graph, handle, lower: 0.0, upper: 1.0, is_listed: true, scale: 0.0, hits: 0, trials: 0 }
    }

    fn is_open(&self) -> bool {
        self.lower < self.upper
    }
}

pub struct Evaluator {
    encoded: Arc<Encoded>,
    semantics: Semantics,
    method: Method,
    pub(super) rule: StoppingRule,
    accuracy: Accuracy,
    least_sum: f64,
}

/// The evaluation of one pattern.
struct Evaluation<'a> {
    evaluator: &'a Evaluator,
    subject: &'a Subject<'a>,
    shares: &'a mut [Share],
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
        Self { least_sum: semantics.least_sum(rule.threshold), encoded, semantics, method, rule, accuracy }
    }

    /// The measure, unless the pattern is ruled out or the run is stopped. `shares` has the graphs that hold the
    /// pattern.
    pub fn evaluate(
        &self,
        subject: &Subject,
        shares: &mut [Share],
        presence: &mut Presence,
        work: &mut Work,
        control: &Control,
    ) -> Option<Estimate> {
        let mut evaluation = Evaluation { evaluator: self, subject, shares, presence, work, control, trials: 0 };
        let budget = match self.method {
            Method::Auto => (BUDGET_OF_ALL_GRAPHS / self.encoded.database.len() as u64).clamp(BUDGETS.0, BUDGETS.1),
            Method::Exact => u64::MAX,
            Method::Sampling => 0,
        };
        let mut estimate = evaluation.solve(budget)?;
        estimate = evaluation.sample(estimate, |estimate, trials| {
            self.rule.rules_out(estimate) || trials > 0 && self.rule.suffices(estimate)
        })?;
        estimate = evaluation
            .sample(estimate, |estimate, trials| self.rule.decides(estimate) || trials >= UNDECIDED_TRIALS)?;
        if !self.rule.decides(&estimate) && self.method == Method::Auto {
            let bounds = evaluation.solve(UNDECIDED_BUDGET)?;
            estimate = if bounds.exact { bounds } else { narrowed(estimate, bounds) };
        }
        estimate = evaluation.sample(estimate, |estimate, _| self.rule.exhausts(estimate))?;
        (!self.rule.rules_out(&estimate)).then_some(estimate)
    }
}

impl Evaluation<'_> {
    fn combine(&self, presence: impl Fn(&Share) -> f64 + Clone) -> f64 {
        self.evaluator.semantics.combine(self.shares.iter().map(move |share| (share.graph, presence(share))))
    }

    /// Solves the formulas that the budget allows and bounds the others. Returns sure bounds on the measure.
    fn solve(&mut self, budget: u64) -> Option<Estimate> {
        // The paper's early pruning: graphs not yet looked at count with the bounds from the smaller patterns.
        let mut most: f64 = self.shares.iter().map(|share| share.upper).sum();
        let mut unsolved = self.shares.iter_mut().filter(|share| share.is_open() && share.is_listed).peekable();
        while let Some(share) = unsolved.next() {
            if most < self.evaluator.least_sum {
                return None;
            }
            if let Some(next) = unsolved.peek() {
                self.subject.expect(Place { encoded: &self.evaluator.encoded, graph: next.graph, handle: next.handle });
            }
            let place = Place { encoded: &self.evaluator.encoded, graph: share.graph, handle: share.handle };
            share.is_listed = self.presence.build(
                self.subject,
                place,
                if budget == u64::MAX { usize::MAX } else { MOST_CLAUSES },
                self.control,
            );
            let (formula, before) = (&mut self.presence.builder.formula, share.upper);
            let exact = (share.is_listed && budget > 0)
                .then(|| self.presence.solver.solve(formula, budget, self.control))
                .flatten();
            if let Some(value) = exact {
                (share.lower, share.upper) = (value, value);
                self.work.exact += 1;
            } else {
                formula.tidy();
                let (lower, upper) = formula.bounds();
                (share.lower, share.upper) = (lower, before.min(if share.is_listed { upper } else { 1.0 }).max(lower));
            }
            most += share.upper - before;
            if self.control.stopped() {
                return None;
            }
        }
        let upper = self.combine(|share| share.upper);
        if !self.shares.iter().any(Share::is_open) {
            return Some(Estimate::exactly(upper));
        }
        let lower = self.combine(|share| share.lower);
        Some(Estimate::between(lower, (lower + upper) / 2.0, upper))
    }

    /// Doubles the sample of each open graph until the estimate, with the trials made in all, is `enough`.
    fn sample(&mut self, mut estimate: Estimate, enough: impl Fn(&Estimate, u64) -> bool) -> Option<Estimate> {
        let Evaluator { encoded, semantics, accuracy, .. } = self.evaluator;
        while !estimate.exact && !enough(&estimate, self.shares.iter().map(|share| share.trials).sum()) {
            self.trials = (2 * self.trials).max(FIRST_TRIALS);
            // In a mean, the trials of all graphs pool. Any other measure is a U-statistic of the tosses, and by
            // Hoeffding's argument as concentrated as one sample of the size that each graph has.
            let is_pooled = matches!(semantics, Semantics::Expected(_));
            let open = self.shares.iter().filter(|share| share.is_open()).count() as u64;
            let wanted = if is_pooled { self.trials.div_ceil(open) } else { self.trials };
            let steps = self.subject.pattern.code.iter().flat_map(|step| [step.rank(), step.to.into()]);
            let accuracy = accuracy.about(steps.chain([self.subject.pattern.first_label.into()]));
            for share in self.shares.iter_mut().filter(|share| share.is_open() && share.trials < wanted) {
                let place = Place { encoded, graph: share.graph, handle: share.handle };
                let (mut random, missing) =
                    (accuracy.random([share.graph.into(), share.trials]), wanted - share.trials);
                let (scale, hits, trials) = if share.is_listed {
                    self.presence.build(self.subject, place, usize::MAX, self.control);
                    self.presence.sample_formula(place, missing, &mut random, self.control)
                } else {
                    self.presence.sample_worlds(self.subject, place, missing, &mut random, self.control)
                };
                self.work.sampled += u64::from(share.trials == 0);
                self.work.samples += trials;
                (share.scale, share.hits, share.trials) = (scale, share.hits + hits, share.trials + trials);
                if self.control.stopped() {
                    return None;
                }
            }
            estimate = narrowed(self.sampled_estimate(is_pooled, accuracy.surprise_of_all()), estimate);
        }
        Some(estimate)
    }

    fn sampled_estimate(&self, is_pooled: bool, surprise: f64) -> Estimate {
        let with = |bias: fn(&Share) -> f64| {
            self.combine(move |share| if share.is_open() { share.scale * bias(share) } else { share.upper })
        };
        let (low, value, high) = (with(|_| 0.0), with(|share| share.hits as f64 / share.trials as f64), with(|_| 1.0));
        let open = self.shares.iter().filter(|share| share.is_open());
        let trials = if is_pooled {
            // No toss weighs more than one part in this many.
            let heaviest = open.clone().map(|share| share.scale / share.trials as f64).fold(0.0, f64::max);
            (open.map(|share| share.scale).sum::<f64>() / heaviest) as u64
        } else {
            open.map(|share| share.trials).min().unwrap_or(0)
        };
        let share = if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 };
        Estimate::of_share(share, trials, surprise).stretched(low, high)
    }
}

/// The estimate, within other bounds on the same value.
fn narrowed(estimate: Estimate, bounds: Estimate) -> Estimate {
    Estimate::between(estimate.lower.max(bounds.lower), estimate.value, estimate.upper.min(bounds.upper))
}
