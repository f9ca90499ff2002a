//! What the gSpan search is told about each candidate, and which patterns become rows.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::evaluation::{Ceiling, Evaluator, Goal, Holder};
use super::presence::{self, Presence};
use super::subject::Subject;
use super::{Frequency, Selection, Semantics, UncertainParams, best};
use crate::gspan::{Candidate, ExtensionTest, Found, GSpan, Measure, Occurrences};
use crate::labelled::{Database, Encoded, Pattern};
use crate::run::{Bar, Control, Rows, Work};
use crate::statistics::{Estimate, Method, StoppingRule, TOLERANCE, reaches};

pub struct Uncertain {
    evaluator: Evaluator,
    pub(super) encoded: Arc<Encoded>,
    min_graphs: usize,
    selection: Selection,
    /// It stays at minus infinity unless just the best rows are wanted.
    pub(super) bar: Bar,
    /// The most by which an estimate exceeds the true value, if its interval holds.
    overshoot: f64,
}

pub struct Verdict {
    /// Its upper end is no higher than that of the pattern's parent.
    pub(super) estimate: Estimate,
    /// By ascending graph.
    ceilings: Vec<Ceiling>,
    /// Set once a child is confirmed, which happens before the pattern is reported.
    has_confirmed_child: AtomicBool,
    /// Its place among rows of equal value, if just the best are wanted.
    pub(super) tie: Vec<u32>,
}

impl Uncertain {
    pub(super) fn search(database: Arc<Database>, params: UncertainParams, selection: Selection) -> GSpan<Self> {
        let UncertainParams { threshold, method, accuracy, .. } = params;
        let semantics = match params.needed {
            None => Semantics::Expected(database.len()),
            Some(needed) => Semantics::Probable(Frequency::new(needed, presence::emptiness(&database))),
        };
        let min_graphs = semantics.least_graphs(threshold);
        let encoded = Arc::new(Encoded::new(database, min_graphs));
        let rule = StoppingRule { threshold, epsilon: accuracy.epsilon };
        let measure = Self {
            evaluator: Evaluator::new(Arc::clone(&encoded), semantics, method, rule, accuracy),
            encoded: Arc::clone(&encoded),
            min_graphs,
            selection,
            bar: Bar::new(selection.top_k.unwrap_or(usize::MAX)),
            overshoot: TOLERANCE + if method == Method::Exact { 0.0 } else { 2.0 * accuracy.epsilon },
        };
        GSpan::new(encoded, measure, params.sizes)
    }

    /// A candidate that is surely below this is dropped, and with it super-patterns in other branches of the search.
    /// So the floor stays far enough below the bar that none of their estimates could have reached it. What is maximal
    /// depends on the threshold alone.
    fn floor(&self) -> f64 {
        let threshold = self.evaluator.rule.threshold;
        if self.selection.maximal { threshold } else { threshold.max(self.bar.height() - self.overshoot) }
    }

    /// Whether no extension by an edge is confirmed: `Some(true)` if all are ruled out, and `Some(false)` if one is
    /// undecided. Returns `None` if one is confirmed, or the run is stopped.
    fn is_surely_maximal(
        &self,
        found: &Found<Verdict>,
        presence: &mut Presence,
        work: &mut Work,
        control: &Control,
    ) -> Option<bool> {
        if found.verdict.has_confirmed_child.load(Relaxed) {
            return None;
        }
        let (mut code, mut is_sure) = (found.pattern.code.to_vec(), true);
        let is_confirmed = |step| {
            code.truncate(found.pattern.code.len());
            code.push(step);
            let subject = Subject::of_extension(Pattern { code: &code, ..found.pattern }, found.occurrences);
            let mut holders = holders(found.occurrences, [found.verdict]);
            work.candidates += 1;
            let estimate = self.evaluator.pursue(Goal::Decision, &subject, &mut holders, presence, work, control);
            is_sure &= estimate.is_none();
            estimate.is_some_and(|estimate| reaches(estimate.lower, self.evaluator.rule.threshold))
        };
        let extends = found.has_extension_where(self.min_graphs, is_confirmed, &mut ExtensionTest::default(), control);
        (!extends).then_some(is_sure)
    }
}

impl Measure for Uncertain {
    type Verdict = Verdict;
    type Scratch = Presence;

    fn min_graphs(&self) -> usize {
        self.min_graphs.max(self.evaluator.semantics.least_sum_at_once(self.floor()).ceil() as usize)
    }

    fn needs_every_occurrence(&self) -> bool {
        true
    }

    fn judge(
        &self,
        candidate: &Candidate<Verdict>,
        presence: &mut Presence,
        work: &mut Work,
        control: &Control,
    ) -> Option<Verdict> {
        let mut holders = holders(candidate.occurrences, candidate.above.into_iter().flatten());
        let subject = Subject::of_pattern(candidate.pattern, Some(candidate.occurrences));
        let goal = Goal::Value { floor: self.floor() };
        let mut estimate = self.evaluator.pursue(goal, &subject, &mut holders, presence, work, control)?;
        if let Some(parent) = candidate.above[0] {
            estimate = capped(estimate, parent.estimate.upper);
            parent.has_confirmed_child.fetch_or(reaches(estimate.lower, self.evaluator.rule.threshold), Relaxed);
        }
        Some(Verdict {
            estimate,
            ceilings: holders.iter().map(|holder| holder.ceiling).collect(),
            has_confirmed_child: AtomicBool::new(false),
            tie: self.selection.top_k.map_or_else(Vec::new, |_| best::tie(candidate.pattern)),
        })
    }

    fn report(&self, found: Found<Verdict>, presence: &mut Presence, rows: &mut Rows, control: &Control) {
        let Verdict { estimate, tie, .. } = found.verdict;
        if !self.bar.admits(estimate.value, tie) {
            return;
        }
        let mut scores = estimate.scores(self.evaluator.rule.threshold);
        if self.selection.maximal {
            let Some(is_sure) = self.is_surely_maximal(&found, presence, &mut rows.work, control) else { return };
            let [.., confirmed] = &mut scores;
            *confirmed *= f64::from(is_sure);
        }
        found.pattern.push_row(&found.encoded.kinds, &scores, rows);
    }
}

/// The graphs of some occurrences, under the ceilings of smaller patterns.
fn holders<'a>(occurrences: Occurrences, smaller: impl IntoIterator<Item = &'a Verdict>) -> Vec<Holder> {
    let mut holders: Vec<Holder> = occurrences.graphs().map(|(graph, handle)| Holder::unknown(graph, handle)).collect();
    for verdict in smaller {
        let mut ceilings = verdict.ceilings.iter();
        for Holder { ceiling, .. } in &mut holders {
            if let Some(theirs) = ceilings.find(|theirs| theirs.graph == ceiling.graph) {
                ceiling.upper = ceiling.upper.min(theirs.upper);
                ceiling.is_dear |= theirs.is_dear;
            }
        }
    }
    holders
}

/// The estimate, brought below an upper bound. An exact value stays exact if only rounding had put it above.
fn capped(estimate: Estimate, upper: f64) -> Estimate {
    match estimate {
        _ if estimate.upper <= upper => estimate,
        Estimate { exact: true, value, .. } if reaches(upper, value) => Estimate::exactly(upper),
        Estimate { lower, value, .. } => Estimate::between(lower, value, upper),
    }
}
