//! Subtree isomorphism from the leaves up, with a bipartite matching of children at each vertex.

use super::fuel::Fuel;
use super::memo::Memo;
use super::parts::{Part, Parts, Split};
use crate::Ragged;
use crate::graph::Matching;
use crate::labelled::{GraphView, OutArc};
use crate::stack::deeper;

/// The arcs from each vertex of a forest to its children, given an order in which each vertex goes as a leaf.
pub fn children(graph: GraphView, order: &[u32]) -> Ragged<OutArc> {
    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &vertex)| rank[vertex as usize] = place);
    let rank = &rank;
    graph
        .vertices()
        .map(|v| graph.arcs(v).iter().copied().filter(move |arc| rank[arc.to as usize] < rank[v as usize]))
        .collect()
}

/// One forest, ready for tests. The memo holds which rooted subtrees of earlier patterns fit at which vertices.
pub struct ForestTest<'a, 'c> {
    pub graph: GraphView<'a>,
    pub children: &'a Ragged<OutArc>,
    pub parts: &'a Parts,
    pub memo: &'a mut Memo,
    pub matching: Matching,
    pub fuel: &'a mut Fuel<'c>,
}

impl ForestTest<'_, '_> {
    /// Some vertex of an embedding is nearest to the root.
    pub fn holds(&mut self, pattern: &Part) -> bool {
        let is_tree = pattern.code.len() < pattern.size as usize;
        let mut tops = self.graph.vertices();
        while let Some(vertex) = tops.next().filter(|_| is_tree && self.fuel.burn()) {
            if self.parts.splits(pattern).iter().any(|split| self.seats(split, vertex)) {
                return true;
            }
        }
        false
    }

    /// Whether each subtree of the split can have a child of `vertex` to itself.
    fn seats(&mut self, split: &Split, vertex: u32) -> bool {
        let children = &self.children[vertex as usize];
        if split.label != self.graph.labels[vertex as usize] || split.rest.len() > children.len() {
            return false;
        }
        let mut choices = Ragged::default();
        for like in split.rest.chunk_by(|a, b| a.0.id == b.0.id) {
            let fitting = (0..children.len() as u32).filter(|&seat| self.fits(&like[0].0, children[seat as usize]));
            // With as many seats as there are subtrees, one is always free.
            let seats: Vec<u32> = fitting.take(split.rest.len()).collect();
            if seats.len() < like.len() {
                return false;
            }
            like.iter().for_each(|_| choices.push(seats.iter().copied()));
        }
        self.matching.seats_all(&choices, children.len())
    }

    fn fits(&mut self, subtree: &Part, arc: OutArc) -> bool {
        if subtree.code[0].triple != arc.triple || subtree.size == 1 {
            return subtree.code[0].triple == arc.triple;
        }
        let key = [subtree.id.into()];
        self.memo.get(arc.to, &key).unwrap_or_else(|| {
            let verdict = self.fuel.burn() && deeper(|| self.seats(self.parts.root_split(subtree), arc.to));
            self.fuel.vouch_for(verdict).inspect(|&verdict| self.memo.set(arc.to, &key, verdict));
            verdict
        })
    }
}
