//! What the gSpan search is told about each candidate, and which patterns become rows.

use std::sync::Arc;

use super::evaluation::{Evaluator, Goal};
use super::holder::{Ceiling, holders};
use super::maximal::{self, Children};
use super::presence::{self, Presence};
use super::subject::Subject;
use super::{Frequency, Selection, Semantics, UncertainParams, best};
use crate::gspan::{Candidate, Found, GSpan, Measure};
use crate::labelled::{Database, Encoded};
use crate::run::{Bar, Control, Rows, Work};
use crate::statistics::{Estimate, StoppingRule, TOLERANCE, reaches};

/// The measure of both miners of uncertain databases.
pub struct Uncertain {
    evaluator: Evaluator,
    pub(super) encoded: Arc<Encoded>,
    min_graphs: usize,
    min_edges: usize,
    pub(super) selection: Selection,
    /// It stays at minus infinity unless just the best rows are wanted.
    pub(super) bar: Bar,
    /// Empty unless just the best rows are wanted.
    graphs_by_triple: Vec<u32>,
}

/// What is known of a pattern that is not ruled out.
#[derive(Default)]
pub struct Verdict {
    /// Its upper end is no higher than those of the smaller patterns that it was judged with.
    pub(super) estimate: Estimate,
    /// By ascending graph.
    pub(super) ceilings: Vec<Ceiling>,
    /// Filled before the pattern is reported, if just the maximal rows are wanted.
    pub(super) children: Children,
    /// Its place among rows of equal value, if just the best are wanted.
    pub(super) tie: Vec<u32>,
    /// Whether it is sure to be a row, unless better ones push it out.
    pub(super) is_row: bool,
    /// If so, the other fields mean nothing. To reject the pattern would drop its super-patterns in other branches of
    /// the search, whose estimates it does not cap, and the answer would depend on when the bar rose.
    pub(super) is_outranked: bool,
}

impl Uncertain {
    pub(super) fn search(database: Arc<Database>, params: UncertainParams, selection: Selection) -> GSpan<Self> {
        let UncertainParams { threshold, method, accuracy, .. } = params;
        let semantics = match params.needed {
            None => Semantics::Expected(database.len()),
            Some(needed) => Semantics::Probable(Frequency::new(needed, presence::emptiness(&database))),
        };
        let mut min_graphs = semantics.least_graphs(threshold);
        if let Some(wanted) = selection.top_k.filter(|_| params.needed.is_none() && !selection.maximal) {
            min_graphs = min_graphs.max(best::least_graphs(&database, wanted, params.sizes));
        }
        let encoded = Arc::new(Encoded::new(database, min_graphs));
        let rule = StoppingRule { threshold, epsilon: accuracy.epsilon };
        let measure = Self {
            evaluator: Evaluator::new(Arc::clone(&encoded), semantics, method, rule, accuracy),
            encoded: Arc::clone(&encoded),
            min_graphs,
            min_edges: params.sizes.edges.min,
            selection,
            bar: Bar::new(selection.top_k.unwrap_or(usize::MAX)),
            graphs_by_triple: selection.top_k.map_or_else(Vec::new, |_| best::graphs_by_triple(&encoded)),
        };
        GSpan::new(encoded, measure, params.sizes)
    }

    /// No pattern below this is wanted. What is maximal depends on the threshold alone, however high the bar is.
    fn floor(&self) -> f64 {
        let threshold = self.evaluator.rule.threshold;
        if self.selection.maximal { threshold } else { threshold.max(self.bar.height() - TOLERANCE) }
    }

    /// No pattern with this triple of edge has a higher estimate.
    pub(super) fn most_with_triple(&self, triple: u32) -> f64 {
        self.evaluator.semantics.most(self.graphs_by_triple[triple as usize] as usize)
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
        let (threshold, floor) = (self.evaluator.rule.threshold, self.floor());
        let outranked = || Verdict { is_outranked: true, ..Verdict::default() };
        let smaller = candidate.above.into_iter().flatten();
        if smaller.clone().any(|verdict| verdict.is_outranked) {
            return Some(outranked());
        }
        let mut holders = holders(candidate.occurrences, smaller.clone().map(|verdict| &verdict.ceilings[..]));
        let subject = Subject::of_pattern(candidate.pattern, Some(candidate.occurrences));
        let estimate = self.evaluator.pursue(Goal::Value { floor }, &subject, &mut holders, presence, work, control);
        let estimate = estimate.map(|own| smaller.fold(own, |own, verdict| capped(own, verdict.estimate.upper)));
        if let (true, Some(parent)) = (self.selection.maximal, candidate.above[0]) {
            parent.children.note(candidate.pattern, estimate.map(|estimate| reaches(estimate.lower, threshold)));
        }
        let Some(estimate) = estimate else { return (floor > threshold).then(outranked) };
        Some(Verdict {
            estimate,
            ceilings: holders.iter().map(|holder| holder.ceiling).collect(),
            tie: self.selection.top_k.map_or_else(Vec::new, |_| best::tie(candidate.pattern)),
            is_row: !self.selection.maximal && candidate.pattern.code.len() >= self.min_edges,
            ..Verdict::default()
        })
    }

    fn report(&self, found: Found<Verdict>, presence: &mut Presence, rows: &mut Rows, control: &Control) {
        let Verdict { estimate, tie, is_outranked, .. } = found.verdict;
        if *is_outranked || !self.bar.admits(estimate.value, tie) {
            return;
        }
        let mut scores = estimate.scores(self.evaluator.rule.threshold);
        if self.selection.maximal {
            let test = maximal::is_sure(&found, &self.evaluator, self.min_graphs, presence, &mut rows.work, control);
            let Some(is_sure) = test else { return };
            let [.., confirmed] = &mut scores;
            *confirmed *= f64::from(is_sure);
        }
        found.pattern.push_row(&found.encoded.triples, &scores, rows);
    }
}

/// The estimate, brought below an upper bound. An exact value stays exact if only rounding had put it above.
fn capped(estimate: Estimate, upper: f64) -> Estimate {
    match estimate {
        _ if estimate.upper <= upper => estimate,
        Estimate { exact: true, value, .. } if reaches(upper, value) => Estimate::exactly(upper),
        Estimate { lower, value, .. } => Estimate::between(lower, value, upper),
    }
}
