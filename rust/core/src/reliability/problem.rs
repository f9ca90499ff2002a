//! An undirected network whose vertices do not fail, and the choice among the exact methods for it.

use super::chance::Product;
use super::{Chance, Subsets, blocks, frontier, series_parallel};
use crate::graph::{Topology, UncertainGraph};
use crate::run::Control;
use crate::statistics::Method;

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

impl Problem {
    /// `terminals = None` makes every vertex one.
    pub fn new(graph: &UncertainGraph, terminals: Option<&[u32]>) -> Self {
        let mut terminal = vec![terminals.is_none(); graph.vertices];
        terminals.into_iter().flatten().for_each(|&vertex| terminal[vertex as usize] = true);
        let wires = graph.edges.iter().zip(&graph.probabilities);
        Self { terminal, wires: wires.map(|(&[a, b], &p)| Wire { a, b, works: Chance::new(p) }).collect() }
    }

    /// The reliability is the returned factor times that of each returned block.
    fn reduce(&self, control: &Control) -> (Product, Vec<Self>) {
        let Some(blocks) = blocks::split(self) else { return (Product::new(Chance::IMPOSSIBLE), Vec::new()) };
        let (mut factor, mut cores) = (Product::new(Chance::CERTAIN), Vec::new());
        for block in blocks {
            let (reduced, core) = series_parallel::reduce(&block, control);
            factor.times(reduced);
            cores.extend(core);
        }
        (factor, cores)
    }

    /// Solves the blocks that fit the budget. The reliability is the returned factor times that of each other block.
    pub fn solve(&self, budget: Budget, control: &Control) -> (Chance, Vec<Self>) {
        self.solve_by(Method::Auto, budget, control).expect("only the exact method refuses")
    }

    /// The same for any method.
    pub(super) fn solve_by(
        &self,
        method: Method,
        budget: Budget,
        control: &Control,
    ) -> Result<(Chance, Vec<Self>), Refusal> {
        let (mut factor, cores) = self.reduce(control);
        let mut hard = Vec::new();
        for core in cores {
            match attempt(method, || core.solve_block(budget, control))? {
                Some(chance) => factor.times(chance),
                None => hard.push(core),
            }
        }
        Ok((factor.value(), hard))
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

    pub(super) fn topology(&self) -> Topology {
        Topology::new(self.terminal.len(), &self.wires.iter().map(|wire| [wire.a, wire.b]).collect::<Vec<_>>())
    }
}

/// The exact answer for a block, or `None` if it is to be sampled.
pub(super) fn attempt<T>(method: Method, solve: impl FnOnce() -> Result<T, Refusal>) -> Result<Option<T>, Refusal> {
    match method {
        Method::Auto => Ok(solve().ok()),
        Method::Exact => solve().map(Some),
        Method::Sampling => Ok(None),
    }
}
