//! Patterns as DFS codes (Yan and Han, "gSpan", ICDM 2002) and as adjacency lists.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{OutArc, Triples};
use crate::run::{Rows, Sizes};

/// One edge of a DFS code. Vertices are numbered in order of discovery, so a forward step has `from < to`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Step {
    pub from: u32,
    pub to: u32,
    pub triple: u32,
}

impl Step {
    #[inline]
    pub fn is_forward(&self) -> bool {
        self.from < self.to
    }

    /// The order of steps that follow the same prefix: backward ones by their target, then forward ones from the
    /// deepest vertex up, and equal ones by triple.
    #[inline]
    pub fn rank(&self) -> u64 {
        u64::from(if self.is_forward() { !self.from } else { self.to }) << 32 | u64::from(self.triple)
    }

    /// The order of whole codes, and so of gSpan's rows: a prefix comes first.
    pub fn compare_codes(first: &[Self], second: &[Self]) -> Ordering {
        first.iter().map(Self::rank).cmp(second.iter().map(Self::rank))
    }
}

/// Bounds on the size of a pattern.
#[derive(Clone, Copy, Debug)]
pub struct PatternSizes {
    pub edges: Sizes,
    pub max_vertices: usize,
}

/// A connected pattern. `first_label` is that of vertex 0, which is all there is to a pattern without edges.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub first_label: u32,
    pub code: &'a [Step],
}

impl<'a> Pattern<'a> {
    /// The code must not be empty.
    pub fn of_code(code: &'a [Step], triples: &Triples) -> Self {
        Self { first_label: triples.start_label(code[0].triple), code }
    }

    pub fn labels(&self, triples: &Triples) -> impl Iterator<Item = u32> {
        let found = self.code.iter().filter(|step| step.is_forward()).map(|step| triples.end_label(step.triple));
        std::iter::once(self.first_label).chain(found)
    }

    pub(crate) fn last_vertex(&self) -> u32 {
        self.code.last().map_or(0, |step| step.from.max(step.to))
    }

    /// The vertices from 0 to the last one found: those at which gSpan extends the code.
    pub fn rightmost_path(&self) -> SmallVec<[u32; 32]> {
        let mut path: SmallVec<[u32; 32]> = SmallVec::new();
        let mut vertex = self.last_vertex();
        for step in self.code.iter().rev().filter(|step| step.is_forward()) {
            if step.to == vertex {
                path.push(std::mem::replace(&mut vertex, step.from));
            }
        }
        path.push(0);
        path.reverse();
        path
    }

    /// Whether a backward step would repeat an edge of the pattern. Opposite directed edges are no repeat.
    pub fn has_edge(&self, step: Step, triples: &Triples) -> bool {
        let ends = |step: &Step| match triples.is_against(step.triple) || !triples.is_directed() && step.from > step.to
        {
            true => (step.to, step.from),
            false => (step.from, step.to),
        };
        self.code.iter().any(|other| ends(other) == ends(&step))
    }

    /// Adds a row. `members` holds source, target and label of each edge in turn, and `details` the vertex labels.
    pub fn push_row(&self, triples: &Triples, scores: &[f64], rows: &mut Rows) {
        let vertices = self.last_vertex() as usize + 1;
        let (edges, labels) =
            (rows.members.push_filled(3 * self.code.len(), 0), rows.details.push_filled(vertices, self.first_label));
        for (step, edge) in self.code.iter().zip(edges.chunks_exact_mut(3)) {
            let (source, target) =
                if triples.is_against(step.triple) { (step.to, step.from) } else { (step.from, step.to) };
            edge.copy_from_slice(&[source, target, triples.edge_label(step.triple)]);
            labels[step.to as usize] = triples.end_label(step.triple);
        }
        rows.scores.extend_from_slice(scores);
    }
}

/// A pattern as adjacency lists, in no particular order.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub arcs: Vec<SmallVec<[OutArc; 4]>>,
}

impl Shape {
    pub fn of_code(code: &[Step], triples: &Triples) -> Self {
        let mut shape = Self::default();
        shape.assign(code, triples);
        shape
    }

    pub fn assign(&mut self, code: &[Step], triples: &Triples) {
        self.arcs.clear();
        self.arcs.push(SmallVec::new());
        code.iter().for_each(|&step| self.add(step, triples));
    }

    pub fn vertices(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub fn add(&mut self, step: Step, triples: &Triples) {
        while self.arcs.len() <= step.from.max(step.to) as usize {
            self.arcs.push(SmallVec::new());
        }
        self.arcs[step.from as usize].push(OutArc { triple: step.triple, to: step.to });
        self.arcs[step.to as usize].push(OutArc { triple: triples.reverse(step.triple), to: step.from });
    }

    /// Takes back the last [`add`](Self::add) of a DFS step.
    #[inline]
    pub fn undo(&mut self, step: Step) {
        self.arcs[step.from as usize].pop();
        self.arcs[step.to as usize].pop();
        if step.is_forward() {
            self.arcs.pop();
        }
    }

    /// Whether two vertices have the same arcs in the same order, so that swapping them changes nothing.
    #[inline]
    pub fn are_twins(&self, first: u32, second: u32) -> bool {
        self.arcs[first as usize] == self.arcs[second as usize]
    }
}
