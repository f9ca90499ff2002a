//! A graph from which vertices are being eliminated. Eliminating one joins its neighbours into a clique.

use std::collections::BTreeSet;

use crate::run::Control;

#[derive(Clone)]
pub struct Remainder {
    pub adjacent: Vec<BTreeSet<u32>>,
    pub alive: Vec<bool>,
    pub order: Vec<u32>,
    /// The most neighbours that a vertex had when it went.
    pub width: usize,
}

impl Remainder {
    /// It lacks edges if the run is stopped.
    pub fn new(vertices: usize, edges: impl Iterator<Item = (u32, u32)>, control: &Control) -> Self {
        let mut graph = Self {
            adjacent: vec![BTreeSet::new(); vertices],
            alive: vec![true; vertices],
            order: Vec::new(),
            width: 0,
        };
        edges.take_while(|_| !control.stopped()).for_each(|(a, b)| graph.join(a, b));
        graph
    }

    pub fn join(&mut self, a: u32, b: u32) {
        crate::meter::count(1);
        self.adjacent[a as usize].insert(b);
        self.adjacent[b as usize].insert(a);
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> {
        (0..self.alive.len() as u32).filter(|&vertex| self.alive[vertex as usize])
    }

    pub fn len(&self) -> usize {
        self.alive.len() - self.order.len()
    }

    pub fn degree(&self, vertex: u32) -> usize {
        self.adjacent[vertex as usize].len()
    }

    /// Takes a vertex out, and returns its neighbours.
    pub fn remove(&mut self, vertex: u32) -> Vec<u32> {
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
}
