//! The minimum DFS code of a pattern: its canonical form. As in the minimality test, the best stretch is final.

use super::{Arc, Kinds, Shape, Step};

const UNSEEN: u32 = u32::MAX;

/// The minimum code of the edges of `shape`, which must be connected. Vertices without edges are ignored.
///
/// The vertices below `terminals` keep their numbers, and the code starts at the last of them. The rest of the shape
/// must then be connected without them, and adjacent to that last one.
pub fn minimum_code(shape: &Shape, terminals: u32, kinds: &Kinds) -> Vec<Step> {
    let mut traversal =
        Traversal { shape, kinds, number: vec![UNSEEN; shape.vertices()], order: Vec::new(), code: Vec::new() };
    if terminals > 0 {
        (0..terminals).for_each(|terminal| traversal.discover(terminal));
        traversal.descend(terminals - 1);
    } else if let Some(kind) = shape.arcs.iter().flatten().map(|arc| arc.kind).min() {
        let starts = (0..shape.vertices() as u32)
            .filter(|&vertex| shape.arcs[vertex as usize].iter().any(|arc| arc.kind == kind));
        traversal.keep_best(&starts.collect::<Vec<_>>(), |traversal, start| {
            traversal.discover(start);
            traversal.descend(start);
        });
    }
    traversal.code
}

struct Traversal<'a> {
    shape: &'a Shape,
    kinds: &'a Kinds,
    number: Vec<u32>,
    order: Vec<u32>,
    code: Vec<Step>,
}

impl Traversal<'_> {
    fn discover(&mut self, vertex: u32) {
        self.number[vertex as usize] = self.order.len() as u32;
        self.order.push(vertex);
    }

    /// Writes all forward steps from a vertex, and all that follows each.
    fn descend(&mut self, vertex: u32) {
        let arcs = &self.shape.arcs[vertex as usize];
        loop {
            let open = arcs.iter().filter(|arc| self.number[arc.to as usize] == UNSEEN);
            let Some(kind) = open.clone().map(|arc| arc.kind).min() else { return };
            let rivals: smallvec::SmallVec<[u32; 8]> = open.filter(|arc| arc.kind == kind).map(|arc| arc.to).collect();
            self.keep_best(&rivals, |traversal, next| traversal.enter(vertex, Arc { kind, to: next }));
        }
    }

    fn enter(&mut self, from: u32, arc: Arc) {
        let here = self.order.len() as u32;
        self.discover(arc.to);
        self.code.push(Step { from: self.number[from as usize], to: here, kind: arc.kind });
        let (first, back) = (self.code.len(), Arc { kind: self.kinds.reverse(arc.kind), to: from });
        for closing in self.shape.arcs[arc.to as usize]
            .iter()
            .filter(|other| **other != back && self.number[other.to as usize] != UNSEEN)
        {
            self.code.push(Step { from: here, to: self.number[closing.to as usize], kind: closing.kind });
        }
        self.code[first..].sort_unstable_by_key(Step::rank);
        self.descend(arc.to);
    }

    /// Tries each rival, and keeps the one that writes the smallest stretch. A stretch that goes on beats one that
    /// ends.
    fn keep_best(&mut self, rivals: &[u32], attempt: impl Fn(&mut Self, u32)) {
        if rivals.iter().all(|&rival| self.shape.are_twins(rival, rivals[0])) {
            return attempt(self, rivals[0]);
        }
        let (depth, length) = (self.order.len(), self.code.len());
        let (mut best_code, mut best_order) = (Vec::new(), Vec::new());
        for (index, &rival) in rivals.iter().enumerate() {
            if index > 0 && self.shape.are_twins(rivals[index - 1], rival) {
                continue;
            }
            attempt(self, rival);
            let ours = self.code[length..].iter().map(Step::rank).chain([u64::MAX]);
            if ours.lt(best_code.iter().map(Step::rank).chain([u64::MAX])) {
                self.code[length..].clone_into(&mut best_code);
                self.order[depth..].clone_into(&mut best_order);
            }
            self.code.truncate(length);
            self.order.drain(depth..).for_each(|vertex| self.number[vertex as usize] = UNSEEN);
        }
        self.code.extend(best_code);
        best_order.into_iter().for_each(|vertex| self.discover(vertex));
    }
}
