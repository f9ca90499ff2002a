//! Is a DFS code the smallest of its pattern?
//!
//! A depth-first traversal that enters a vertex covers that vertex's whole component of the unvisited graph. Two ways
//! that give the same stretch of code leave isomorphic remainders, so only one of them need be continued. That keeps
//! the test polynomial on trees, however symmetric.

use std::cmp::Ordering;

use super::{Arc, Kinds, Shape, Step};

const UNSEEN: u32 = u32::MAX;

/// The verdict on a minimal code plus one step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Minimality {
    Minimal,
    /// A smaller code differs only in the last step. After other steps, this one may yet be minimal.
    NotYet,
    /// A smaller code differs earlier. Adding edges never enlarges the minimum code, so no code with this prefix is
    /// minimal if it has this step anywhere.
    Never,
}

/// How one traversal compares with the code.
enum Comparison {
    /// It is smaller, from this step on.
    Smaller(usize),
    Larger,
    /// It equals the code up to, but not including, this step.
    Equal(usize),
}

#[derive(Default)]
pub struct MinimalityTest {
    /// The number that the traversal gave each vertex.
    number: Vec<u32>,
    /// The vertices in order of discovery.
    order: Vec<u32>,
    /// A stack of stretches of `order` that matched, kept while their rivals are tried.
    saved: Vec<u32>,
}

impl MinimalityTest {
    /// `shape` is that of `code`, and no kind in it is below the first.
    pub fn check(&mut self, code: &[Step], shape: &Shape, kinds: &Kinds) -> Minimality {
        self.number.clear();
        self.number.resize(shape.vertices(), UNSEEN);
        self.order.clear();
        self.saved.clear();
        let mut previous = None;
        // New vertices are the likeliest starts of a smaller code.
        for start in (0..shape.vertices() as u32).rev() {
            let starts = shape.arcs[start as usize].iter().any(|arc| arc.kind == code[0].kind);
            if !starts || previous.replace(start).is_some_and(|previous| shape.are_twins(previous, start)) {
                continue;
            }
            if let Comparison::Smaller(step) =
                self.enter(start, Arc { kind: UNSEEN, to: UNSEEN }, 0, code, shape, kinds)
            {
                return if step + 1 < code.len() { Minimality::Never } else { Minimality::NotYet };
            }
            self.forget(0);
        }
        Minimality::Minimal
    }

    #[inline]
    fn forget(&mut self, kept: usize) {
        self.order.drain(kept..).for_each(|vertex| self.number[vertex as usize] = UNSEEN);
    }

    /// Traverses all that lies behind `vertex`, reached against the arc `back`, and compares it with `code[at..]`.
    fn enter(
        &mut self,
        vertex: u32,
        back: Arc,
        mut at: usize,
        code: &[Step],
        shape: &Shape,
        kinds: &Kinds,
    ) -> Comparison {
        let (here, arcs) = (self.order.len() as u32, &shape.arcs[vertex as usize][..]);
        self.number[vertex as usize] = here;
        self.order.push(vertex);
        let mut floor = 0;
        loop {
            let (mut best, mut ties) = (u64::MAX, 0);
            for arc in arcs.iter().filter(|&&arc| arc != back) {
                let number = self.number[arc.to as usize];
                let rank = Step { from: here, to: number, kind: arc.kind }.rank();
                if rank >= floor && (number == UNSEEN || number < here) {
                    ties = if rank < best { 1 } else { ties + u32::from(rank == best) };
                    best = best.min(rank);
                }
            }
            let expected = code.get(at).filter(|step| step.from == here).map_or(u64::MAX, Step::rank);
            match best.cmp(&expected) {
                Ordering::Less => return Comparison::Smaller(at),
                Ordering::Greater => return Comparison::Larger,
                Ordering::Equal if ties == 0 => return Comparison::Equal(at),
                Ordering::Equal => {}
            }
            if !code[at].is_forward() {
                (at, floor) = (at + 1, best + 1);
                continue;
            }
            let (kind, depth, stack) = (code[at].kind, self.order.len(), self.saved.len());
            let (back, mut matched, mut previous) = (Arc { kind: kinds.reverse(kind), to: vertex }, None, None);
            for arc in arcs.iter().filter(|arc| arc.kind == kind) {
                if self.number[arc.to as usize] != UNSEEN
                    || previous.replace(arc.to).is_some_and(|other| shape.are_twins(other, arc.to))
                {
                    continue;
                }
                match self.enter(arc.to, back, at + 1, code, shape, kinds) {
                    Comparison::Equal(end) if ties == 1 => {
                        matched = Some(end);
                        break;
                    }
                    Comparison::Equal(end) if matched.is_none() => {
                        matched = Some(end);
                        self.saved.extend_from_slice(&self.order[depth..]);
                    }
                    smaller @ Comparison::Smaller(_) => return smaller,
                    _ => {}
                }
                self.forget(depth);
            }
            let Some(end) = matched else { return Comparison::Larger };
            for vertex in self.saved.drain(stack..) {
                self.number[vertex as usize] = self.order.len() as u32;
                self.order.push(vertex);
            }
            (at, floor) = (end, best);
        }
    }
}
