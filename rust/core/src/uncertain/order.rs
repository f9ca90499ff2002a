//! An order of a graph's vertices in which few are half done at any time.
//!
//! The *frontier* is the set of placed vertices that have an unplaced neighbour. The cost of a sweep grows
//! exponentially with it. Each step places the neighbour of the frontier that enlarges it least. Ties go to the smaller
//! branch of a breadth-first tree from the rim, so a side chain is finished before the main chain goes on. A path, a
//! star and a caterpillar get a frontier of one vertex, a ladder and K(2,n) of two or three, and any tree of at most
//! log₂ n.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Ragged;
use crate::graph::Traversal;
use crate::labelled::GraphView;
use crate::marks::Marks;
use crate::run::Control;

#[derive(Clone, Copy, Default)]
struct Standing {
    is_placed: bool,
    /// The number of its unplaced neighbours, and the XOR of their numbers, which names the last one.
    open: u32,
    open_xor: u32,
    /// The number of placed vertices whose last unplaced neighbour it is.
    closes: u32,
    /// The size of its branch.
    branch: u32,
}

/// Buffers that are reused from graph to graph.
#[derive(Default)]
pub(super) struct Orderer {
    neighbours: Ragged<u32>,
    seen: Marks,
    traversal: Traversal,
    standings: Vec<Standing>,
    /// By growth of the frontier, branch, and newest first. A key only falls, so the first of a vertex is its true one.
    waiting: BinaryHeap<Reverse<u128>>,
    order: Vec<u32>,
}

impl Orderer {
    /// All vertices of the graph, or `None` if the run is stopped.
    pub fn order(&mut self, graph: GraphView, control: &Control) -> Option<&[u32]> {
        self.neighbours.clear();
        self.standings.clear();
        self.order.clear();
        for vertex in graph.vertices().take_while(|_| !control.stopped()) {
            // Opposite edges of a directed graph lead to one neighbour.
            self.seen.reset(graph.labels.len());
            self.neighbours.push(graph.arcs(vertex).iter().map(|arc| arc.to).filter(|&to| self.seen.insert(to)));
            let neighbours = &self.neighbours[vertex as usize];
            let (open, open_xor) = (neighbours.len() as u32, neighbours.iter().fold(0, |all, next| all ^ next));
            self.standings.push(Standing { open, open_xor, branch: 1, ..Standing::default() });
        }
        for vertex in graph.vertices() {
            if control.stopped() {
                return None;
            }
            if !self.standings[vertex as usize].is_placed {
                let rim = self.measure_branches(vertex, control)?;
                self.place(rim);
            }
            while let Some(Reverse(key)) = self.waiting.pop() {
                if !self.standings[key as u32 as usize].is_placed && !control.stopped() {
                    self.place(key as u32);
                }
            }
        }
        (!control.stopped()).then_some(&self.order)
    }

    /// Finds a vertex on the rim of a component, and the branches of the tree from there.
    fn measure_branches(&mut self, inner: u32, control: &Control) -> Option<u32> {
        let Self { neighbours, traversal, standings, .. } = self;
        let around = |vertex: u32| neighbours[vertex as usize].iter().copied().take_while(|_| !control.stopped());
        let rim = *traversal.search(standings.len(), [inner], around).last()?;
        traversal.search(standings.len(), [rim], around);
        for &vertex in traversal.order()[1..].iter().rev() {
            let parent = around(vertex).min_by_key(|&next| traversal.rank(next))?;
            standings[parent as usize].branch += standings[vertex as usize].branch;
        }
        (!control.stopped()).then_some(rim)
    }

    fn place(&mut self, vertex: u32) {
        let Self { neighbours, standings, waiting, order, .. } = self;
        order.push(vertex);
        standings[vertex as usize].is_placed = true;
        let mut offer = |vertex: u32, standing: &Standing| {
            let growth = u32::MAX - 1 - standing.closes + u32::from(standing.open > 0);
            let fields = [growth, standing.branch, !(order.len() as u32), vertex];
            waiting.push(Reverse(fields.into_iter().fold(0, |key, field| key << 32 | u128::from(field))));
        };
        let own = standings[vertex as usize];
        for &next in &neighbours[vertex as usize] {
            let standing = &mut standings[next as usize];
            standing.open -= 1;
            standing.open_xor ^= vertex;
            if !standing.is_placed {
                standing.closes += u32::from(own.open == 1);
                offer(next, standing);
            } else if standing.open == 1 {
                let last = standing.open_xor;
                standings[last as usize].closes += 1;
                offer(last, &standings[last as usize]);
            }
        }
    }
}
