//! The minimum DFS code of a pattern, its canonical form: testing that a code is it, and finding it.
//!
//! Both are one walk over all depth-first traversals of the pattern, each compared step by step with the best code so
//! far. A traversal that turns out larger is dropped. One that turns out smaller ends a test, or replaces the code
//! from that step on. Finding starts from the empty code, which every traversal beats.
//!
//! Traversals branch only at *rivals*: unvisited neighbours by the same least triple. Entering a vertex covers its
//! whole component of the unvisited graph, and writes one *stretch* of code. Rivals that write the same stretch leave
//! isomorphic remainders, so only one of them is continued. That keeps the walk polynomial on trees, however symmetric.
//!
//! A test also learns the [`LeafBounds`] of each vertex. A new leaf can beat the code only in a traversal that has
//! matched it up to the leaf's vertex. There a leaf of a smaller triple than the code has next wins, and one of a
//! larger triple loses and changes nothing. One of the same triple *ties*. It then loses if the code goes on below that
//! step, and is no better than a leaf that the traversal has taken there. So most extensions need no test of their own.

use std::cmp::Ordering;

use super::{OutArc, Shape, Step, Triples};
use crate::stack::deeper;

const UNSEEN: u32 = u32::MAX;
const NO_ARC: OutArc = OutArc { triple: UNSEEN, to: UNSEEN };

/// The rank of no step. A stretch that goes on is smaller than one that ends.
const END: u64 = u64::MAX;

/// Every forward step has this rank or a higher one.
const FORWARD: u64 = 1 << 63;

/// The recursion may go this deep without a look at the stack.
const SHALLOW: usize = 64;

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

/// The buffers of the walk.
#[derive(Default)]
pub struct MinimalityTest {
    /// The number that the traversal gave each vertex.
    number: Vec<u32>,
    /// The vertices in order of discovery.
    order: Vec<u32>,
    /// A stack of stretches of `order` that matched, kept while their rivals are tried.
    saved: Vec<u32>,
    bounds: Vec<LeafBounds>,
}

impl MinimalityTest {
    /// `shape` is that of `code`, and no triple in it is below the first.
    pub fn check(&mut self, code: &[Step], shape: &Shape, triples: &Triples) -> Minimality {
        match self.walk(code, shape, triples).start_anywhere(code[0].triple) {
            None => Minimality::Minimal,
            Some(step) if step + 1 < code.len() => Minimality::Never,
            Some(_) => Minimality::NotYet,
        }
    }

    /// After a check that found the code minimal: those of each vertex.
    pub(crate) fn leaf_bounds(&self) -> &[LeafBounds] {
        &self.bounds
    }

    fn walk<'a, C>(&'a mut self, code: C, shape: &'a Shape, triples: &'a Triples) -> Walk<'a, C> {
        self.number.clear();
        self.number.resize(shape.vertices(), UNSEEN);
        self.order.clear();
        self.saved.clear();
        self.bounds.clear();
        self.bounds.resize(shape.vertices(), LeafBounds::default());
        Walk { state: self, code, revisions: 0, shape, triples }
    }

    #[inline]
    fn discover(&mut self, vertex: u32) {
        self.number[vertex as usize] = self.order.len() as u32;
        self.order.push(vertex);
    }

    #[inline]
    fn forget(&mut self, kept: usize) {
        self.order[kept..].iter().for_each(|&vertex| self.number[vertex as usize] = UNSEEN);
        self.order.truncate(kept);
    }
}

/// What a new leaf at one vertex would do to a minimum code.
#[derive(Clone, Copy, Default)]
pub(crate) struct LeafBounds {
    /// With a smaller triple, the code is never minimal.
    least_possible: u32,
    /// With this triple or a larger one, it stays minimal.
    least_safe: u32,
}

impl LeafBounds {
    /// The verdict on a minimum code plus a step from its rightmost path, if its bounds give one. If that is
    /// [`Minimality::Minimal`], the bounds of the longer code are added to `longer`.
    #[inline]
    pub(crate) fn decide(bounds: &[Self], code: &[Step], step: Step, longer: &mut Vec<Self>) -> Option<Minimality> {
        let Self { least_possible, least_safe } = *bounds.get(step.from as usize).filter(|_| step.is_forward())?;
        if step.triple < least_possible {
            return Some(Minimality::Never);
        }
        // An edge like the first could start another traversal.
        if step.triple < least_safe || step.triple / 2 == code[0].triple / 2 {
            return None;
        }
        let first = longer.len();
        longer.extend_from_slice(bounds);
        // A leaf that ties is entered by traversals of which nothing further is known.
        longer.push(Self { least_possible: 0, least_safe: if step.triple == least_possible { u32::MAX } else { 0 } });
        longer[first + step.from as usize] = Self { least_possible: step.triple, least_safe: step.triple };
        Some(Minimality::Minimal)
    }
}

/// The minimum code of the edges of `shape`, which must be connected. Vertices without edges are ignored.
///
/// The vertices below `terminals` keep their numbers, and the code starts at the last of them. The rest of the shape
/// must then be connected without them, and adjacent to that last one.
pub fn minimum_code(shape: &Shape, terminals: u32, triples: &Triples) -> Vec<Step> {
    let mut state = MinimalityTest::default();
    let mut walk = state.walk(Vec::new(), shape, triples);
    if terminals > 0 {
        (0..terminals - 1).for_each(|terminal| walk.state.discover(terminal));
        walk.enter(terminals - 1, NO_ARC, FORWARD, 0);
    } else if let Some(triple) = shape.arcs.iter().flatten().map(|arc| arc.triple).min() {
        walk.start_anywhere(triple);
    }
    walk.code
}

/// The best code so far.
trait Incumbent {
    fn steps(&self) -> &[Step];

    /// Replaces all from `at` on by a smaller step. Returns false if the code is only being tested.
    fn revise(&mut self, at: usize, step: Step) -> bool;
}

impl Incumbent for &[Step] {
    fn steps(&self) -> &[Step] {
        self
    }

    fn revise(&mut self, _: usize, _: Step) -> bool {
        false
    }
}

impl Incumbent for Vec<Step> {
    fn steps(&self) -> &[Step] {
        self
    }

    fn revise(&mut self, at: usize, step: Step) -> bool {
        self.truncate(at);
        self.push(step);
        true
    }
}

/// How one traversal compares with the code.
enum Comparison {
    /// It is smaller, from this step on, and the code cannot be revised.
    Smaller(usize),
    Larger,
    /// It equals the code up to, but not including, this step.
    Equal(usize),
}

struct Walk<'a, C> {
    state: &'a mut MinimalityTest,
    code: C,
    revisions: usize,
    shape: &'a Shape,
    triples: &'a Triples,
}

impl<C: Incumbent> Walk<'_, C> {
    /// Tries each vertex that has the least triple. Returns the step at which a tested code was beaten.
    fn start_anywhere(&mut self, least_triple: u32) -> Option<usize> {
        let (shape, mut previous) = (self.shape, None);
        // New vertices are the likeliest starts of a smaller code.
        for start in (0..shape.vertices() as u32).rev() {
            let starts = shape.arcs[start as usize].iter().any(|arc| arc.triple == least_triple);
            if !starts || previous.replace(start).is_some_and(|previous| self.are_twins(previous, start)) {
                continue;
            }
            if let Comparison::Smaller(step) = self.enter(start, NO_ARC, 0, 0) {
                return Some(step);
            }
            self.state.forget(0);
        }
        None
    }

    /// Of two twins only one is tried. A leaf on either would tell them apart.
    fn are_twins(&mut self, first: u32, second: u32) -> bool {
        let are_twins = self.shape.are_twins(first, second);
        if are_twins {
            [first, second].into_iter().for_each(|twin| self.state.bounds[twin as usize].least_safe = u32::MAX);
        }
        are_twins
    }

    /// Traverses all that lies behind `vertex`, reached against the arc `back`, and compares it with the code from
    /// `at` on. Steps of a rank below `floor` are left out.
    fn enter(&mut self, vertex: u32, back: OutArc, mut floor: u64, mut at: usize) -> Comparison {
        let (here, arcs) = (self.state.order.len() as u32, &self.shape.arcs[vertex as usize][..]);
        self.state.discover(vertex);
        let mut is_last = false;
        loop {
            // The least step from here, the number of arcs that have its rank, and one of them.
            let (mut least, mut rivals, mut next, mut steps) = (END, 0, 0, 0);
            for arc in if is_last { &[] } else { arcs } {
                let number = self.state.number[arc.to as usize];
                let rank = Step { from: here, to: number, triple: arc.triple }.rank();
                if *arc != back && rank >= floor && (number == UNSEEN || number < here) {
                    (rivals, steps) = (if rank < least { 1 } else { rivals + u32::from(rank == least) }, steps + 1);
                    (least, next) = if rank < least { (rank, arc.to) } else { (least, next) };
                }
            }
            is_last = steps == 1;
            let expected = self.code.steps().get(at).filter(|step| step.from == here).map_or(END, Step::rank);
            let (bounds, triple) = (&mut self.state.bounds[vertex as usize], expected as u32);
            if at < self.code.steps().len() && expected >= FORWARD {
                bounds.least_possible = bounds.least_possible.max(triple);
                let goes_on_below = || self.code.steps().get(at + 1).is_some_and(|next| next.from > here);
                let tie_may_win = least > expected && !goes_on_below();
                bounds.least_safe = bounds.least_safe.max(triple.saturating_add(tie_may_win.into()));
            } else if expected == END && here != vertex {
                // Where the code ends, only a leaf on the vertex of the same number is the step that extends it.
                bounds.least_safe = u32::MAX;
            }
            match least.cmp(&expected) {
                Ordering::Greater => return Comparison::Larger,
                Ordering::Equal if least == END => return Comparison::Equal(at),
                Ordering::Equal => {}
                Ordering::Less => {
                    let to = if least < FORWARD { (least >> 32) as u32 } else { self.state.order.len() as u32 };
                    if !self.code.revise(at, Step { from: here, to, triple: least as u32 }) {
                        return Comparison::Smaller(at);
                    }
                    self.revisions += 1;
                }
            }
            if least < FORWARD {
                (at, floor) = (at + 1, least + 1);
                continue;
            }
            let comparison = if rivals == 1 && here as usize % SHALLOW != SHALLOW - 1 {
                self.enter(next, OutArc { triple: self.triples.reverse(least as u32), to: vertex }, 0, at + 1)
            } else {
                self.enter_rivals(vertex, least as u32, at + 1)
            };
            match comparison {
                Comparison::Equal(end) => (at, floor) = (end, least),
                unequal => return unequal,
            }
        }
    }

    /// Enters each of the rivals that `vertex` has by a triple, and stays with the best.
    #[inline(never)]
    fn enter_rivals(&mut self, vertex: u32, triple: u32, at: usize) -> Comparison {
        let (shape, depth, stack) = (self.shape, self.state.order.len(), self.state.saved.len());
        let (back, mut matched, mut previous) =
            (OutArc { triple: self.triples.reverse(triple), to: vertex }, None, None);
        for arc in shape.arcs[vertex as usize].iter().filter(|arc| arc.triple == triple) {
            if self.state.number[arc.to as usize] != UNSEEN
                || previous.replace(arc.to).is_some_and(|other| self.are_twins(other, arc.to))
            {
                continue;
            }
            let revisions = self.revisions;
            let mut enter = || self.enter(arc.to, back, 0, at);
            match if depth >= SHALLOW { deeper(enter) } else { enter() } {
                smaller @ Comparison::Smaller(_) => return smaller,
                Comparison::Equal(end) if matched.is_none() || revisions != self.revisions => {
                    matched = Some(end);
                    self.state.saved.truncate(stack);
                    self.state.saved.extend_from_slice(&self.state.order[depth..]);
                }
                _ => {}
            }
            self.state.forget(depth);
        }
        (stack..self.state.saved.len()).for_each(|place| self.state.discover(self.state.saved[place]));
        self.state.saved.truncate(stack);
        matched.map_or(Comparison::Larger, Comparison::Equal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::labelled::{Database, Edge, Pattern};

    /// Checks each verdict of the bounds on the extensions of a minimum code against the test. Returns their number.
    fn check_below(code: &mut Vec<Step>, bounds: &[LeafBounds], triples: &Triples, most_edges: usize) -> usize {
        let pattern = Pattern::of_code(code, triples);
        let (labels, path): (Vec<u32>, _) = (pattern.labels(triples).collect(), pattern.rightmost_path());
        let (newest, last) = (labels.len() as u32 - 1, code[code.len() - 1]);
        let ends = path.iter().flat_map(|&vertex| [(vertex, newest + 1), (newest, vertex)]);
        let steps = ends.flat_map(|(from, to)| triples.iter().map(move |triple| Step { from, to, triple }));
        let fits = |step: &Step| {
            let closes = || {
                labels[step.to as usize] == triples.end_label(step.triple)
                    && step.to != newest
                    && !pattern.has_edge(*step, triples)
                    && (last.is_forward() || last.rank() < step.rank())
            };
            labels[step.from as usize] == triples.start_label(step.triple)
                && step.triple >= code[0].triple
                && (step.is_forward() || closes())
        };
        let (steps, mut test, mut decided) = (Vec::from_iter(steps.filter(fits)), MinimalityTest::default(), 0);
        for step in steps {
            let mut longer = Vec::new();
            let known = LeafBounds::decide(bounds, code, step, &mut longer);
            code.push(step);
            let truth = test.check(code, &Shape::of_code(code, triples), triples);
            match known {
                Some(Minimality::Minimal) => assert_eq!(truth, Minimality::Minimal, "{code:?}"),
                Some(_) => assert_ne!(truth, Minimality::Minimal, "{code:?}"),
                None => longer = test.leaf_bounds().to_vec(),
            }
            decided += usize::from(known.is_some());
            if truth == Minimality::Minimal && code.len() < most_edges {
                decided += check_below(code, &longer, triples, most_edges);
            }
            code.pop();
        }
        decided
    }

    #[test]
    fn leaf_bounds_agree_with_the_test_on_all_small_patterns() {
        for (directed, vertex_labels, edge_labels, most_edges) in
            [(false, 2, 1, 9), (false, 1, 2, 8), (false, 3, 1, 7), (false, 1, 3, 7), (true, 2, 1, 6), (true, 1, 2, 6)]
        {
            let mut database = Database { directed, ..Database::default() };
            for number in 0..vertex_labels * vertex_labels * edge_labels {
                database.labels.push([number % vertex_labels, number / vertex_labels % vertex_labels]);
                database.edges.push([Edge { source: 0, target: 1, label: number / vertex_labels / vertex_labels }]);
            }
            let triples = &Triples::new(&database, 1);
            let from_start = |triple| check_below(&mut vec![Step { from: 0, to: 1, triple }], &[], triples, most_edges);
            assert!(triples.iter().filter(|triple| triple % 2 == 0).map(from_start).sum::<usize>() > 1000);
        }
    }
}
