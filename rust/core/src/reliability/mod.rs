//! Network reliability: the probability that the terminals of an uncertain network lie in one component.
//!
//! A problem is split into blocks and reduced by series–parallel rules. What remains is solved by a frontier dynamic
//! program, or sampled. Very small all-terminal problems go to a recurrence over vertex subsets.

mod blocks;
mod chance;
mod frontier;
mod order;
mod sampled;
mod series_parallel;
mod states;
mod subsets;

pub use chance::Chance;
pub use sampled::Sampler;
pub use subsets::Subsets;

use crate::graph::{Topology, UncertainGraph};
use crate::run::{Control, Stop};
use crate::statistics::{Accuracy, Estimate, Method};

/// The subset recurrence cannot be stopped, and at this size takes a tenth of a second.
const MOST_SUBSET_VERTICES: usize = 18;
const SUBSET_STEPS_PER_STATE: usize = 32;

/// A smaller reliability would lose digits in the subset recurrence.
const LEAST_BY_SUBSETS: f64 = 1e-3;

/// An edge of a [`Problem`].
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub a: u32,
    pub b: u32,
    pub works: Chance,
}

/// A network with terminals. Parallel wires are allowed.
#[derive(Clone, Debug)]
pub struct Problem {
    /// One flag per vertex.
    pub terminal: Vec<bool>,
    pub wires: Vec<Wire>,
}

/// What the frontier program may spend on one block.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// States held at one time. Each takes up to [`Budget::STATE_BYTES`].
    pub states: usize,
    /// States processed in all.
    pub steps: usize,
}

impl Budget {
    pub const STATE_BYTES: usize = 128;
}

/// Why there is no exact answer.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error(
        "the best edge order found keeps at least {0} vertices open at once, and their states do not fit in memory"
    )]
    TooWide(usize),
    #[error("the computation was stopped")]
    Stopped,
}

/// The answer of [`reliability`].
#[derive(Clone, Copy, Debug)]
pub struct Reliability {
    pub estimate: Estimate,
    /// One minus the value, computed without cancellation.
    pub failure: f64,
    pub samples: u64,
    /// Set if the run was stopped, so that the interval is wider than asked for.
    pub stop: Option<Stop>,
}

impl Problem {
    /// `terminals = None` makes every vertex one.
    pub fn new(graph: &UncertainGraph, terminals: Option<&[u32]>) -> Self {
        let mut terminal = vec![terminals.is_none(); graph.vertices];
        terminals.into_iter().flatten().for_each(|&vertex| terminal[vertex as usize] = true);
        let wires = graph.edges.iter().zip(&graph.probabilities);
        Self { terminal, wires: wires.map(|(&[a, b], &p)| Wire { a, b, works: Chance::new(p) }).collect() }
    }

    /// The reliability is the returned factor times that of each returned block.
    fn reduce(&self) -> (Chance, Vec<Self>) {
        let Some(blocks) = blocks::split(self) else { return (Chance::IMPOSSIBLE, Vec::new()) };
        let (mut factor, mut cores) = (Chance::CERTAIN, Vec::new());
        for block in blocks {
            let (reduced, core) = series_parallel::reduce(&block);
            factor = factor.and(reduced);
            cores.extend(core);
        }
        (factor, cores)
    }

    /// Solves the blocks that fit the budget. The reliability is the returned factor times that of each other block.
    pub fn solve(&self, budget: Budget, control: &Control) -> (Chance, Vec<Self>) {
        let (mut factor, mut cores) = self.reduce();
        cores.retain(|core| core.solve_block(budget, control).map(|chance| factor = factor.and(chance)).is_err());
        (factor, cores)
    }

    fn exact(&self, budget: Budget, control: &Control) -> Result<Chance, Refusal> {
        let (factor, cores) = self.reduce();
        cores.iter().try_fold(factor, |chance, core| Ok(chance.and(core.solve_block(budget, control)?)))
    }

    /// A small dense block has more partitions of its frontier than pairs of subsets.
    fn solve_block(&self, budget: Budget, control: &Control) -> Result<Chance, Refusal> {
        let size = self.terminal.len();
        let suits_subsets = size <= MOST_SUBSET_VERTICES
            && self.wires.len() >= 3 * size
            && 3usize.pow(size as u32 - 1) / SUBSET_STEPS_PER_STATE <= budget.steps
            && self.terminal.iter().all(|&flag| flag);
        let by_subsets =
            suits_subsets.then(|| Subsets::default().reliability(size, self.wires.iter().copied())).flatten();
        by_subsets
            .filter(|chance| chance.yes > LEAST_BY_SUBSETS)
            .map_or_else(|| frontier::solve(self, budget, control), Ok)
    }

    fn topology(&self) -> Topology {
        Topology::new(self.terminal.len(), &self.wires.iter().map(|wire| [wire.a, wire.b]).collect::<Vec<_>>())
    }
}

/// Solves what the method and the budget allow, and samples the other blocks on the current rayon pool.
///
/// Only [`Method::Exact`] refuses. A sampled interval is at most `2 * epsilon` wide, and holds the true value except
/// with probability `delta`.
pub fn reliability(
    problem: &Problem,
    method: Method,
    budget: Budget,
    accuracy: Accuracy,
    control: &Control,
) -> Result<Reliability, Refusal> {
    let (solved, hard) = match method {
        Method::Auto => problem.solve(budget, control),
        Method::Exact => (problem.exact(budget, control)?, Vec::new()),
        Method::Sampling => problem.reduce(),
    };
    if hard.is_empty() {
        return Ok(Reliability { estimate: Estimate::exactly(solved.yes), failure: solved.no, samples: 0, stop: None });
    }
    let mut sampler = Sampler::new(solved.yes, &hard, accuracy, accuracy.surprise_of_one());
    let narrow = |estimate: &Estimate| estimate.width() <= 2.0 * accuracy.epsilon;
    let estimate = sampler.refine(control, narrow);
    let stop = control.reason().filter(|_| !narrow(&estimate));
    Ok(Reliability { estimate, failure: solved.no + (solved.yes - estimate.value), samples: sampler.trials(), stop })
}
