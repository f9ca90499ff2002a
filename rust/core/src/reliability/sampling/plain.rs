//! Reliability by counting the worlds that work. Its limits are binomial, and so are proven.

use rayon::prelude::*;

use super::circuit::Circuit;
use super::lanes::Lanes;
use crate::graph::{Link, Traversal};
use crate::reliability::{Problem, Wire};
use crate::run::Control;
use crate::statistics::{Accuracy, Estimate, Random};
use crate::worlds::{BLOCK_WORLDS, Coin, fresh_hits};

/// A batch draws about this many blocks of edge bits, so that a stop is seen soon.
const BATCH_EDGE_BLOCKS: usize = 1 << 10;

/// Below this many blocks of edge bits, a round is not worth sharing among threads.
const PARALLEL_EDGE_BLOCKS: u64 = 1 << 15;

/// The work of drawing and testing one block of edge bits, in the units of [`super::Effort`].
const EDGE_BLOCK_WORK: f64 = 12.0;

/// A growing sample of the worlds of one network.
pub struct WorldSample {
    factor: f64,
    subject: Subject,
    accuracy: Accuracy,
    surprise: f64,
    hits: u64,
    trials: u64,
}

enum Subject {
    Undirected {
        size: usize,
        /// In breadth-first order from a terminal, in which one sweep reaches nearly everything.
        links: Vec<Link>,
        coins: Vec<Coin>,
        terminals: Vec<u32>,
    },
    Circuit(Circuit),
}

impl Subject {
    fn undirected(problem: &Problem) -> Self {
        let (size, topology, mut traversal) = (problem.terminal.len(), problem.topology(), Traversal::default());
        let terminals: Vec<u32> = (0..size as u32).filter(|&vertex| problem.terminal[vertex as usize]).collect();
        traversal.search(size, [terminals[0]], |vertex| topology.neighbours(vertex).iter().map(|n| n.vertex));
        let mut links = Vec::new();
        for &a in traversal.order() {
            let later = topology.neighbours(a).iter().filter(|n| traversal.rank(n.vertex) > traversal.rank(a));
            links.extend(later.map(|neighbour| Link { a, b: neighbour.vertex, edge: neighbour.edge }));
        }
        let coins = links.iter().map(|link| Coin::new(problem.wires[link.edge as usize].works.yes)).collect();
        Self::Undirected { size, links, coins, terminals }
    }

    fn edges(&self) -> usize {
        match self {
            Self::Undirected { links, .. } => links.len(),
            Self::Circuit(circuit) => circuit.arcs(),
        }
    }

    /// The number of worlds that work, in so many new blocks.
    fn hits(&self, blocks: u64, random: &mut Random, control: &Control) -> Option<u64> {
        match self {
            _ if control.stopped() => None,
            Self::Undirected { size, links, coins, terminals } => {
                Some(fresh_hits(*size, links, coins, terminals, blocks, random))
            }
            Self::Circuit(circuit) => {
                let mut lanes = Lanes::new(circuit);
                (0..blocks).map(|_| lanes.fresh_hits(random, control)).sum()
            }
        }
    }
}

impl WorldSample {
    /// Estimates `factor` times the reliability of each of the `blocks`. Each limit fails at each look with
    /// probability at most `exp(-surprise)`.
    pub fn new(factor: f64, blocks: &[Problem], accuracy: Accuracy, surprise: f64) -> Self {
        Self { factor, subject: Subject::undirected(&glue(blocks)), accuracy, surprise, hits: 0, trials: 0 }
    }

    pub(super) fn of_circuit(factor: f64, circuit: Circuit, accuracy: Accuracy, surprise: f64) -> Self {
        Self { factor, subject: Subject::Circuit(circuit), accuracy, surprise, hits: 0, trials: 0 }
    }

    pub fn trials(&self) -> u64 {
        self.trials
    }

    pub(super) fn estimate(&self) -> Estimate {
        Estimate::of_sample(self.hits, self.trials, self.surprise).stretched(0.0, self.factor)
    }

    /// About how much work it takes in all until the interval is this narrow on either side.
    pub(super) fn work_for(&self, half_width: f64) -> f64 {
        let (share, half_width) = (self.hits as f64 / self.trials.max(1) as f64, half_width / self.factor);
        let worlds = self.surprise * (2.0 * share * (1.0 - share) / half_width + 0.5) / half_width;
        let work = worlds / BLOCK_WORLDS as f64 * self.subject.edges() as f64 * EDGE_BLOCK_WORK;
        if half_width > 0.0 { work } else { f64::INFINITY }
    }

    /// Doubles the sample until its interval is `enough`, or the run is stopped.
    pub fn refine(&mut self, control: &Control, enough: impl Fn(&Estimate) -> bool) -> Estimate {
        let mut estimate = self.estimate();
        while !enough(&estimate) && self.double(control) {
            estimate = self.estimate();
        }
        estimate
    }

    /// Returns false if the run was stopped first.
    pub(super) fn double(&mut self, control: &Control) -> bool {
        let edges = self.subject.edges();
        let batch_blocks = (BATCH_EDGE_BLOCKS / (edges + 1)).clamp(1, 4) as u64;
        let batch_worlds = batch_blocks * BLOCK_WORLDS as u64;
        let done = self.trials / batch_worlds;
        let draw = |batch| self.subject.hits(batch_blocks, &mut self.accuracy.random([batch]), control);
        let batches = done..(2 * done).max(1);
        let hits: Option<u64> = if done * batch_blocks * (edges as u64) < PARALLEL_EDGE_BLOCKS {
            batches.clone().map(draw).sum()
        } else {
            batches.clone().into_par_iter().map(draw).sum()
        };
        let Some(hits) = hits else { return false };
        self.hits += hits;
        self.trials = batches.end * batch_worlds;
        true
    }
}

/// One problem that succeeds exactly if all of several do: they are glued at a terminal of each.
fn glue(blocks: &[Problem]) -> Problem {
    let mut whole = Problem { terminal: vec![true], wires: Vec::new() };
    for block in blocks {
        let glued = block.terminal.iter().position(|&flag| flag).expect("a block has terminals") as u32;
        let base = whole.terminal.len() as u32;
        let place = |vertex| if vertex == glued { 0 } else { base + vertex };
        whole.terminal.extend(block.terminal.iter().zip(0..).map(|(&flag, vertex)| flag && vertex != glued));
        whole.wires.extend(block.wires.iter().map(|wire| Wire { a: place(wire.a), b: place(wire.b), ..*wire }));
    }
    whole
}
