//! Elimination orders. Eliminating a vertex joins its neighbours into a clique; the width is the most neighbours met.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::{exact, reduction};
use crate::run::Control;

/// Up to this many vertices, the heuristic counts the edges that an elimination adds, and not just the degree.
const FILL_COUNTED: usize = 128;

/// A graph from which vertices are being eliminated.
#[derive(Clone)]
pub(super) struct Remainder {
    pub adjacent: Vec<BTreeSet<u32>>,
    pub alive: Vec<bool>,
    pub order: Vec<u32>,
    pub width: usize,
}

impl Remainder {
    pub fn new(vertices: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut graph = Self {
            adjacent: vec![BTreeSet::new(); vertices],
            alive: vec![true; vertices],
            order: Vec::new(),
            width: 0,
        };
        edges.for_each(|(a, b)| graph.join(a, b));
        graph
    }

    fn join(&mut self, a: u32, b: u32) {
        self.adjacent[a as usize].insert(b);
        self.adjacent[b as usize].insert(a);
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> {
        (0..self.alive.len() as u32).filter(|&vertex| self.alive[vertex as usize])
    }

    fn len(&self) -> usize {
        self.alive.len() - self.order.len()
    }

    pub fn degree(&self, vertex: u32) -> usize {
        self.adjacent[vertex as usize].len()
    }

    /// Takes a vertex out, and returns its neighbours.
    fn remove(&mut self, vertex: u32) -> Vec<u32> {
        let neighbours: Vec<u32> = std::mem::take(&mut self.adjacent[vertex as usize]).into_iter().collect();
        for &other in &neighbours {
            self.adjacent[other as usize].remove(&vertex);
        }
        self.alive[vertex as usize] = false;
        self.order.push(vertex);
        self.width = self.width.max(neighbours.len());
        neighbours
    }

    pub fn eliminate(&mut self, vertex: u32) -> Vec<u32> {
        let neighbours = self.remove(vertex);
        for (index, &a) in neighbours.iter().enumerate() {
            neighbours[..index].iter().for_each(|&b| self.join(a, b));
        }
        neighbours
    }

    /// The number of edges that eliminating a vertex would add.
    pub fn fill(&self, vertex: u32) -> usize {
        let neighbours = &self.adjacent[vertex as usize];
        neighbours
            .iter()
            .map(|&a| neighbours.range(..a).filter(|b| !self.adjacent[a as usize].contains(b)).count())
            .sum()
    }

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
        let mut kernel = Remainder::new(vertices, edges);
        reduction::reduce(&mut kernel);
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
