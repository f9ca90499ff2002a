//! The paper's two tests: the size of the first sample, and the second test of one set.

use crate::graph::Link;
use crate::reliability::{Budget, Chance, Problem, Subsets, Wire, WorldSample};
use crate::run::{Control, Work};
use crate::statistics::{Accuracy, Estimate, StoppingRule, TOLERANCE, divergence, least_plausible_hits, reaches};
use crate::worlds::BLOCK_WORLDS;

/// The first sample only prunes, so beyond this size more worlds cost more than they save.
const MOST_FIRST_BLOCKS: usize = 256;

/// Set sizes up to which the subset recurrence beats reductions, beats sampling, and is worth a try when sampling
/// cannot decide.
const TINY: usize = 8;
const SMALL: usize = 13;
const UNDECIDED_SMALL: usize = 16;

/// About the cost of sampling a set.
const QUICK: Budget = Budget { states: 1 << 9, steps: 1 << 14 };
const UNDECIDED: Budget = Budget { states: 1 << 14, steps: 1 << 19 };

/// The worlds of the first test, and in how many of them a candidate must be connected.
#[derive(Clone, Copy, Debug)]
pub struct FirstSample {
    pub blocks: usize,
    pub min_support: usize,
}

impl FirstSample {
    /// A reliable set falls short of `min_support` with probability at most `delta / 2`.
    pub fn new(min_reliability: f64, accuracy: Accuracy) -> Self {
        let (alpha, surprise) = ((min_reliability - TOLERANCE).max(TOLERANCE), 2f64.ln() - accuracy.delta.ln());
        let worlds = surprise / divergence(alpha - (2.0 * accuracy.epsilon).min(alpha / 2.0), alpha);
        let blocks = (worlds as usize).div_ceil(BLOCK_WORLDS).clamp(1, MOST_FIRST_BLOCKS);
        Self { blocks, min_support: least_plausible_hits(alpha, blocks * BLOCK_WORLDS, surprise) }
    }
}

/// Gives a set its reliability: exactly where that is cheap, otherwise from worlds drawn for that set alone.
///
/// All vertices of a set must be up, so their probabilities are one more factor of its reliability.
pub struct Verifier {
    probabilities: Vec<f64>,
    /// Empty if no vertex can fail.
    vertex_probabilities: Vec<f64>,
    pub rule: StoppingRule,
    accuracy: Accuracy,
}

/// A set, ascending, with the edges among its vertices.
#[derive(Clone, Copy)]
pub struct Induced<'a> {
    pub members: &'a [u32],
    pub links: &'a [Link],
}

impl Verifier {
    pub fn new(probabilities: Vec<f64>, threshold: f64, accuracy: Accuracy) -> Self {
        let rule = StoppingRule { threshold, epsilon: accuracy.epsilon };
        Self { probabilities, vertex_probabilities: Vec::new(), rule, accuracy }
    }

    /// One probability per vertex, or none if all are certain.
    pub fn with_vertex_probabilities(self, vertex_probabilities: Vec<f64>) -> Self {
        Self { vertex_probabilities, ..self }
    }

    /// The probability that all these vertices are up. No set that holds them is more reliable.
    #[inline]
    pub fn all_up(&self, vertices: &[u32]) -> f64 {
        if self.vertex_probabilities.is_empty() {
            return 1.0;
        }
        vertices.iter().map(|&vertex| self.vertex_probabilities[vertex as usize]).product()
    }

    #[inline]
    pub fn probability(&self, edge: u32) -> f64 {
        self.probabilities[edge as usize]
    }

    /// The reliability of a set of any size, if it is thin enough to be solved at about the cost of sampling it well.
    pub fn exactly(&self, set: Induced, control: &Control) -> Option<f64> {
        let (factor, hard) = self.all_terminal(set).solve(QUICK, control);
        hard.is_empty().then(|| factor.yes * self.all_up(set.members))
    }

    /// The reliability of a set that is not ruled out. `first_test` is asked before any sampling.
    pub fn assess(
        &self,
        set: Induced,
        first_test: impl FnOnce() -> bool,
        subsets: &mut Subsets,
        work: &mut Work,
        control: &Control,
    ) -> Option<Estimate> {
        self.assess_until(set, first_test, |_| false, subsets, work, control)
    }

    /// The same, but sampling also ends once the interval is `enough`.
    pub fn assess_until(
        &self,
        set: Induced,
        first_test: impl FnOnce() -> bool,
        enough: impl Fn(&Estimate) -> bool,
        subsets: &mut Subsets,
        work: &mut Work,
        control: &Control,
    ) -> Option<Estimate> {
        let up = self.all_up(set.members);
        if !reaches(up, self.rule.threshold) {
            return None;
        }
        let mut by_subsets = |most| {
            let small = set.members.len() <= most;
            small.then(|| subsets.reliability(set.members.len(), self.wires(set))).flatten().map(|chance| chance.yes)
        };
        let exact = |connected: f64, work: &mut Work| {
            work.exact += 1;
            reaches(up * connected, self.rule.threshold).then(|| Estimate::exactly(up * connected))
        };
        let is_dense = set.links.len() >= 2 * set.members.len();
        if let Some(value) = by_subsets(if is_dense { SMALL } else { TINY }) {
            return exact(value, work);
        }
        let problem = self.all_terminal(set);
        let (factor, hard) = problem.solve(QUICK, control);
        if let Some(value) = hard.is_empty().then_some(factor.yes).or_else(|| by_subsets(SMALL)) {
            return exact(value, work);
        }
        if !reaches(up * factor.yes, self.rule.threshold) || !first_test() {
            return None;
        }
        let mut sampler = self.sampler(up * factor.yes, &hard, set.members.iter().copied());
        let mut estimate = sampler.refine(control, |estimate| self.rule.suffices(estimate) || enough(estimate));
        if !self.rule.decides(&estimate) && (self.rule.suffices(&estimate) || !enough(&estimate)) {
            let by_frontier = || Some(problem.solve(UNDECIDED, control)).filter(|(_, hard)| hard.is_empty());
            if let Some(value) = by_subsets(UNDECIDED_SMALL).or_else(|| by_frontier().map(|(chance, _)| chance.yes)) {
                work.samples += sampler.trials();
                return exact(value, work);
            }
            estimate = sampler.refine(control, |estimate| self.rule.exhausts(estimate));
        }
        work.sampled += 1;
        work.samples += sampler.trials();
        (!self.rule.rules_out(&estimate) && !control.stopped()).then_some(estimate)
    }

    /// False if the `terminals`, given as positions in the set, are too seldom linked for any reliable set between them
    /// and the whole.
    pub fn may_link(&self, set: Induced, terminals: &[u32], work: &mut Work, control: &Control) -> bool {
        let mut terminal = vec![false; set.members.len()];
        terminals.iter().for_each(|&position| terminal[position as usize] = true);
        let (factor, hard) = Problem { terminal, wires: self.wires(set).collect() }.solve(QUICK, control);
        let up = terminals.iter().map(|&position| self.all_up(&[set.members[position as usize]])).product::<f64>();
        let factor = up * factor.yes;
        if hard.is_empty() {
            return reaches(factor, self.rule.threshold);
        }
        let mut sampler = self.sampler(factor, &hard, set.members.iter().chain(&[u32::MAX]).chain(terminals).copied());
        let estimate = sampler.refine(control, |estimate| self.rule.decides(estimate) || self.rule.suffices(estimate));
        work.samples += sampler.trials();
        !self.rule.rules_out(&estimate)
    }

    fn all_terminal(&self, set: Induced) -> Problem {
        Problem { terminal: vec![true; set.members.len()], wires: self.wires(set).collect() }
    }

    fn wires(&self, set: Induced) -> impl Iterator<Item = Wire> {
        set.links.iter().map(|link| Wire {
            a: link.a,
            b: link.b,
            works: Chance::new(self.probabilities[link.edge as usize]),
        })
    }

    fn sampler(&self, factor: f64, hard: &[Problem], subject: impl Iterator<Item = u32>) -> WorldSample {
        WorldSample::new(factor, hard, self.accuracy.about(subject.map(u64::from)), self.accuracy.surprise_of_all())
    }
}
