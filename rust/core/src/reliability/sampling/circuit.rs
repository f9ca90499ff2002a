//! Any network as a directed graph in which only arcs fail, and do so independently.
//!
//! A vertex that fails becomes two nodes with an arc between them. An undirected wire becomes two opposite arcs. That
//! they fail independently changes nothing, because a search from the source only ever tries one of the two. The
//! importance of the wire is the sum of theirs.

use rand::seq::SliceRandom;

use crate::Ragged;
use crate::graph::Neighbour;
use crate::reliability::{Chance, Network};
use crate::statistics::Accuracy;

/// Arcs come in pairs: `arc ^ 1` is the opposite of `arc`. Where a network has no such link, it never works.
#[derive(Clone)]
pub struct Circuit {
    heads: Vec<u32>,
    pub works: Vec<Chance>,
    /// The wire that each arc stands for, counting through all blocks.
    pub wire_of: Vec<Option<u32>>,
    pub wires: usize,
    /// The arcs that leave each node, with their heads.
    exits: Ragged<Neighbour>,
    /// The source comes first. The others are shuffled, which puts most of them near an earlier one.
    pub terminals: Vec<u32>,
}

impl Circuit {
    /// The circuit that works exactly if all the blocks do: they are glued at their sources.
    pub fn new(blocks: &[Network]) -> Self {
        let (mut heads, mut works, mut wire_of) = (Vec::new(), Vec::new(), Vec::new());
        let mut add_pair = |[tail, head]: [u32; 2], chance, wire: Option<u32>, is_two_way: bool| {
            heads.extend([head, tail]);
            works.extend([chance, if is_two_way { chance } else { Chance::IMPOSSIBLE }]);
            wire_of.extend([wire, wire.filter(|_| is_two_way)]);
        };
        let (mut nodes, mut wires, mut terminals) = (1, 0, vec![0]);
        for block in blocks {
            // For each vertex, the node that arcs enter and the node that they leave.
            let mut doors = vec![[0, 0]; block.up.len()];
            for (vertex, &up) in block.up.iter().enumerate().filter(|&(vertex, _)| vertex != block.source as usize) {
                doors[vertex] = [nodes, nodes + u32::from(up.no > 0.0)];
                if up.no > 0.0 {
                    add_pair(doors[vertex], up, None, false);
                }
                terminals.extend(block.problem.terminal[vertex].then_some(nodes));
                nodes = doors[vertex][1] + 1;
            }
            for wire in &block.problem.wires {
                let ([into_a, out_of_a], [into_b, out_of_b]) = (doors[wire.a as usize], doors[wire.b as usize]);
                let is_one_pair = into_a == out_of_a && into_b == out_of_b;
                add_pair([out_of_a, into_b], wire.works, Some(wires), !block.is_directed && is_one_pair);
                if !block.is_directed && !is_one_pair {
                    add_pair([out_of_b, into_a], wire.works, Some(wires), false);
                }
                wires += 1;
            }
        }
        let exit = |edge: usize| (heads[edge ^ 1] as usize, Neighbour { vertex: heads[edge], edge: edge as u32 });
        let exits = Ragged::grouped(nodes as usize, (0..heads.len()).map(exit));
        terminals[1..].shuffle(&mut Accuracy::default().random([]));
        let mut circuit = Self { heads, works, wire_of, wires: wires as usize, exits, terminals };
        if blocks.iter().all(|block| !block.is_directed) {
            // Any terminal may be the source. Cuts are found soonest near the others, so it is the best attached one.
            let isolation = circuit.terminals.iter().map(|&terminal| circuit.isolation(terminal)).enumerate();
            let (best, _) = isolation.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a source");
            circuit.terminals.swap(0, best);
        }
        circuit
    }

    pub fn nodes(&self) -> usize {
        self.exits.len()
    }

    pub fn arcs(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn head(&self, arc: u32) -> u32 {
        self.heads[arc as usize]
    }

    #[inline]
    pub fn tail(&self, arc: u32) -> u32 {
        self.head(arc ^ 1)
    }

    #[inline]
    pub fn exits(&self, node: u32) -> &[Neighbour] {
        &self.exits[node as usize]
    }

    /// The probability that all arcs into a node fail.
    fn isolation(&self, node: u32) -> f64 {
        self.exits(node).iter().map(|exit| self.works[exit.edge as usize ^ 1].no).product()
    }

    /// A sure lower bound on the failure.
    pub fn least_failure(&self) -> f64 {
        self.terminals[1..].iter().map(|&terminal| self.isolation(terminal)).fold(0.0, f64::max)
    }
}
