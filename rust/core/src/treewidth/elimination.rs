//! Narrow elimination orders, and lower bounds on their width.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::remainder::Remainder;
use super::{exact, reduction};
use crate::run::Control;

/// Up to this many vertices, the heuristic counts the edges that an elimination adds, and not just the degree.
const FILL_COUNTED: usize = 128;

impl Remainder {
    /// Applies `step`, which removes a vertex and returns those whose degree changed, to a vertex of least degree each
    /// time.
    fn by_least_degree(&mut self, go_on: impl Fn(&Self) -> bool, step: impl Fn(&mut Self, u32) -> Vec<u32>) {
        let mut heap: BinaryHeap<_> = self.vertices().map(|vertex| Reverse((self.degree(vertex), vertex))).collect();
        while let Some(Reverse((degree, vertex))) = heap.pop().filter(|_| go_on(self)) {
            if self.alive[vertex as usize] && degree == self.degree(vertex) {
                let changed = step(self, vertex);
                heap.extend(changed.into_iter().map(|vertex| Reverse((self.degree(vertex), vertex))));
            }
        }
    }

    /// A lower bound: no minor has a least degree above the tree-width.
    fn contraction_bound(mut self, control: &Control) -> usize {
        let contract = |graph: &mut Self, vertex| {
            let neighbours = graph.remove(vertex);
            if let Some(&into) = neighbours.iter().min_by_key(|&&other| graph.degree(other)) {
                neighbours.iter().filter(|&&other| other != into).for_each(|&other| graph.join(into, other));
            }
            neighbours
        };
        self.by_least_degree(|graph| graph.len() > graph.width && !control.stopped(), contract);
        self.width
    }

    /// Eliminates greedily. Once the width passes `limit`, or the run is stopped, what is left goes into one bag.
    fn eliminate_greedily(mut self, limit: usize, control: &Control) -> Self {
        let go_on = |graph: &Self| graph.len() > graph.width + 1 && graph.width <= limit && !control.stopped();
        self.by_least_degree(|graph| go_on(graph) && graph.len() > FILL_COUNTED, Self::eliminate);
        let mut rest: Vec<u32> = self.vertices().collect();
        while go_on(&self) {
            let best = (0..rest.len()).min_by_key(|&index| (self.fill(rest[index]), self.degree(rest[index])));
            self.eliminate(rest.remove(best.expect("vertices are left")));
        }
        self.width = self.width.max(rest.len().saturating_sub(1));
        self.order.extend(rest);
        self
    }
}

/// An elimination order of width `upper`, and a proven lower bound on the tree-width.
pub struct Elimination {
    pub order: Vec<u32>,
    pub lower: usize,
    pub upper: usize,
}

impl Elimination {
    /// The bounds meet for tree-width up to 3, and for small graphs. No effort goes into orders wider than `limit`.
    pub fn find(vertices: usize, edges: impl Iterator<Item = (u32, u32)>, limit: usize, control: &Control) -> Self {
        let mut kernel = Remainder::new(vertices, edges, control);
        reduction::reduce(&mut kernel, control);
        if control.stopped() {
            return Self {
                lower: kernel.width,
                upper: vertices.saturating_sub(1),
                order: (0..vertices as u32).collect(),
            };
        }
        if kernel.len() == 0 {
            return Self { lower: kernel.width, upper: kernel.width, order: kernel.order };
        }
        let mut lower = kernel.clone().contraction_bound(control).max(4);
        let Remainder { mut order, width: mut upper, .. } =
            kernel.clone().eliminate_greedily(if lower > limit { 0 } else { limit }, control);
        while lower < upper && lower <= limit {
            match exact::order_within(&kernel, lower, control) {
                Ok(Some(rest)) => (order, upper) = ([&kernel.order[..], &rest].concat(), lower),
                Ok(None) => lower += 1,
                Err(exact::GaveUp) => break,
            }
        }
        Self { order, lower, upper }
    }
}
