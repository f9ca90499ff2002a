//! Reliability by sampling fresh worlds.

use rayon::prelude::*;

use super::{Problem, Wire};
use crate::graph::Link;
use crate::run::Control;
use crate::statistics::{Accuracy, Estimate};
use crate::worlds::{BLOCK_WORLDS, Coin, fresh_hits};

/// A batch draws about this many blocks of edge bits, so that a stop is seen soon.
const BATCH_EDGE_BLOCKS: usize = 1 << 10;

/// Below this many blocks of edge bits, a round is not worth sharing among threads.
const PARALLEL_EDGE_BLOCKS: u64 = 1 << 15;

/// A growing sample of the worlds of one problem.
pub struct Sampler {
    factor: f64,
    size: usize,
    /// In breadth-first order from a terminal, in which one sweep reaches nearly everything.
    links: Vec<Link>,
    coins: Vec<Coin>,
    terminals: Vec<u32>,
    accuracy: Accuracy,
    surprise: f64,
    hits: u64,
    trials: u64,
}

impl Sampler {
    /// Estimates `factor` times the reliability of each of the `blocks`. Each limit fails at each look with
    /// probability at most `exp(-surprise)`.
    pub fn new(factor: f64, blocks: &[Problem], accuracy: Accuracy, surprise: f64) -> Self {
        let problem = glue(blocks);
        let size = problem.terminal.len();
        let terminals: Vec<u32> = (0..size as u32).filter(|&vertex| problem.terminal[vertex as usize]).collect();
        let topology = problem.topology();
        let (mut rank, mut queue, mut links) = (vec![u32::MAX; size], vec![terminals[0]], Vec::new());
        rank[terminals[0] as usize] = 0;
        let mut head = 0;
        while let Some(&a) = queue.get(head) {
            for neighbour in topology.neighbours(a) {
                if rank[neighbour.vertex as usize] == u32::MAX {
                    rank[neighbour.vertex as usize] = queue.len() as u32;
                    queue.push(neighbour.vertex);
                }
                if rank[neighbour.vertex as usize] > head as u32 {
                    links.push(Link { a, b: neighbour.vertex, edge: neighbour.edge });
                }
            }
            head += 1;
        }
        let coins = links.iter().map(|link| Coin::new(problem.wires[link.edge as usize].works.yes)).collect();
        Self { factor, size, links, coins, terminals, accuracy, surprise, hits: 0, trials: 0 }
    }

    pub fn trials(&self) -> u64 {
        self.trials
    }

    fn estimate(&self) -> Estimate {
        Estimate::of_sample(self.hits, self.trials, self.surprise).stretched(0.0, self.factor)
    }

    /// Doubles the sample until its interval is `enough`, or the run is stopped.
    pub fn refine(&mut self, control: &Control, enough: impl Fn(&Estimate) -> bool) -> Estimate {
        let batch_blocks = (BATCH_EDGE_BLOCKS / (self.links.len() + 1)).clamp(1, 4) as u64;
        let batch_worlds = batch_blocks * BLOCK_WORLDS as u64;
        let mut estimate = self.estimate();
        while !enough(&estimate) {
            let done = self.trials / batch_worlds;
            let draw = |batch| {
                let mut random = self.accuracy.random([batch]);
                let wanted = !control.stopped();
                wanted.then(|| {
                    fresh_hits(self.size, &self.links, &self.coins, &self.terminals, batch_blocks, &mut random)
                })
            };
            let batches = done..(2 * done).max(1);
            let hits: Option<u64> = if done * batch_blocks * (self.links.len() as u64) < PARALLEL_EDGE_BLOCKS {
                batches.clone().map(draw).sum()
            } else {
                batches.clone().into_par_iter().map(draw).sum()
            };
            let Some(hits) = hits else { break };
            self.hits += hits;
            self.trials = batches.end * batch_worlds;
            estimate = self.estimate();
        }
        estimate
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
