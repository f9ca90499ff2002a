//! Subgraph isomorphism by backtracking, for when no list of occurrences is at hand.
//!
//! Interchangeable vertices take their images in ascending order, and a test for existence seats all leaves at once by
//! bipartite matching. Both keep hubs from costing a factorial.

use std::ops::ControlFlow::{self, Break, Continue};

use super::plan::{Placement, Plan};
use super::{GraphView, OutArc};
use crate::Ragged;
use crate::graph::Matching;
use crate::marks::Marks;
use crate::run::Control;
use crate::stack::deeper;

const FEW_CANDIDATES: usize = 8;

#[derive(Default)]
pub struct Matcher {
    images: Vec<u32>,
    used: Marks,
    choices: Ragged<u32>,
    matching: Matching,
}

/// How the turn of another method ends, which works on the same question.
pub(crate) enum Turn {
    Answered,
    /// It wants the next when the matcher has tried about so many more images, at least 1.
    Wait(u64),
}

struct Job<'a, Alive, Found> {
    plan: &'a Plan,
    graph: GraphView<'a>,
    /// Whether the arc at a position exists.
    alive: Alive,
    /// Told of each occurrence. Without it the first occurrence ends the search.
    found: Option<Found>,
    /// About how many images are tried until the rival's next turn.
    steps_left: u64,
    rival: Option<&'a mut dyn FnMut() -> Turn>,
    control: &'a Control,
}

impl<Alive, Found> Job<'_, Alive, Found> {
    #[cold]
    fn is_overtaken(&mut self) -> bool {
        match self.rival.as_mut().map_or(Turn::Wait(u64::MAX), |rival| rival()) {
            Turn::Answered => return true,
            Turn::Wait(steps) => self.steps_left = steps,
        }
        false
    }
}

impl Matcher {
    /// Whether the graph holds the pattern. The answer means nothing if the run has been stopped.
    pub fn holds(&mut self, plan: &Plan, graph: GraphView, control: &Control) -> bool {
        self.holds_in_world(plan, graph, |_| true, control)
    }

    /// The same, for only the arcs whose position is `alive`.
    pub fn holds_in_world(
        &mut self,
        plan: &Plan,
        graph: GraphView,
        alive: impl Fn(usize) -> bool,
        control: &Control,
    ) -> bool {
        let found = None::<fn(&[u32]) -> bool>;
        self.search(Job { plan, graph, alive, found, steps_left: u64::MAX, rival: None, control }).is_break()
    }

    /// Takes turns with a rival, after a head start. The answer means nothing if the rival has given one.
    pub(crate) fn race(
        &mut self,
        plan: &Plan,
        graph: GraphView,
        (head_start, rival): (u64, &mut dyn FnMut() -> Turn),
        control: &Control,
    ) -> bool {
        let (alive, found) = (|_| true, None::<fn(&[u32]) -> bool>);
        self.search(Job { plan, graph, alive, found, steps_left: head_start, rival: Some(rival), control }).is_break()
    }

    /// Calls `found` with the image of each pattern vertex, for as long as it returns true. Every occurrence comes at
    /// least once, but not in all of its symmetric forms. Returns whether the list came to its end.
    pub fn list(
        &mut self,
        plan: &Plan,
        graph: GraphView,
        control: &Control,
        found: impl FnMut(&[u32]) -> bool,
    ) -> bool {
        self.list_in_world(plan, graph, |_| true, control, found)
    }

    /// The same, for only the arcs whose position is `alive`.
    pub(crate) fn list_in_world(
        &mut self,
        plan: &Plan,
        graph: GraphView,
        alive: impl Fn(usize) -> bool,
        control: &Control,
        found: impl FnMut(&[u32]) -> bool,
    ) -> bool {
        self.search(Job { plan, graph, alive, found: Some(found), steps_left: u64::MAX, rival: None, control })
            .is_continue()
    }

    fn search(&mut self, mut job: Job<impl Fn(usize) -> bool, impl FnMut(&[u32]) -> bool>) -> ControlFlow<()> {
        if job.plan.placements.len() > job.graph.labels.len() {
            return Continue(());
        }
        self.images.resize(job.plan.placements.len(), 0);
        self.used.reset(job.graph.labels.len());
        let (graph, label) = (job.graph, job.plan.first_label);
        graph
            .vertices()
            .filter(|&vertex| graph.labels[vertex as usize] == label)
            .try_for_each(|vertex| self.place(&mut job, 0, vertex))
    }

    fn place(
        &mut self,
        job: &mut Job<impl Fn(usize) -> bool, impl FnMut(&[u32]) -> bool>,
        turn: usize,
        image: u32,
    ) -> ControlFlow<()> {
        if job.steps_left == 0 && job.is_overtaken() {
            return Break(());
        }
        job.steps_left -= 1;
        let placement = &job.plan.placements[turn];
        let closes = |arc: &OutArc| {
            job.graph.find(self.images[arc.to as usize], OutArc { to: image, ..*arc }).is_some_and(&job.alive)
        };
        if !has_triples(job.graph, image, &placement.triples)
            || placement.earlier.len() > 1 && !placement.earlier.iter().all(closes)
        {
            return Continue(());
        }
        self.images[placement.vertex as usize] = image;
        self.used.insert(image);
        let flow = if turn % 64 == 63 { deeper(|| self.go_on(job, turn + 1)) } else { self.go_on(job, turn + 1) };
        self.used.remove(image);
        flow
    }

    fn go_on(
        &mut self,
        job: &mut Job<impl Fn(usize) -> bool, impl FnMut(&[u32]) -> bool>,
        turn: usize,
    ) -> ControlFlow<()> {
        let is_over = match &mut job.found {
            None if turn == job.plan.core => {
                let leaves = &job.plan.placements[turn..];
                job.steps_left = job.steps_left.saturating_sub(leaves.len().pow(2) as u64);
                self.seat_leaves(leaves, job.graph, &job.alive)
            }
            Some(found) if turn == job.plan.placements.len() => !found(&self.images),
            _ if job.control.stopped() => true,
            _ => {
                let placement = &job.plan.placements[turn];
                let positions = self.candidates(placement, job.graph);
                job.steps_left = job.steps_left.saturating_sub(positions.len() as u64 / 4);
                let least = placement.twin.map_or(0, |twin| self.images[twin as usize]);
                for position in positions.start..positions.end.saturating_sub(placement.later_twins) {
                    crate::meter::count(1);
                    let image = job.graph.arc_at(position).to;
                    if image >= least && !self.used.contains(image) && (job.alive)(position) {
                        self.place(job, turn, image)?;
                    }
                }
                false
            }
        };
        if is_over { Break(()) } else { Continue(()) }
    }

    #[inline]
    fn candidates(&self, placement: &Placement, graph: GraphView) -> std::ops::Range<usize> {
        let from = |arc: &OutArc| graph.positions_of_triple(self.images[arc.to as usize], arc.triple);
        let (first, others) = (from(&placement.earlier[0]), &placement.earlier[1..]);
        // A hub has many candidates, and another neighbour may have few. Twins must keep to the same neighbour.
        let has_choice = first.len() > FEW_CANDIDATES && placement.later_twins == 0;
        others.iter().filter(|_| has_choice).map(from).fold(first, |a, b| if b.len() < a.len() { b } else { a })
    }

    fn seat_leaves(&mut self, leaves: &[Placement], graph: GraphView, alive: &impl Fn(usize) -> bool) -> bool {
        self.choices.clear();
        for leaf in leaves {
            let images = self
                .candidates(leaf, graph)
                .filter(|&position| alive(position))
                .map(|position| graph.arc_at(position).to);
            // With as many choices as there are leaves, a leaf always finds a seat.
            self.choices.push(images.filter(|&image| !self.used.contains(image)).take(leaves.len()));
            if self.choices[self.choices.len() - 1].len() <= leaf.later_twins {
                return false;
            }
        }
        self.matching.seats_all(&self.choices, graph.labels.len())
    }
}

/// Whether a vertex has arcs of each of the sorted triples, as often as it is listed.
#[inline]
fn has_triples(graph: GraphView, vertex: u32, triples: &[u32]) -> bool {
    let arcs = graph.arcs(vertex);
    if triples.len() <= 1 || arcs.len() < triples.len() {
        return triples.len() <= 1;
    }
    if arcs.len() > 4 * FEW_CANDIDATES {
        return triples
            .chunk_by(|a, b| a == b)
            .all(|like| graph.positions_of_triple(vertex, like[0]).len() >= like.len());
    }
    let mut rest = arcs.iter();
    triples.iter().all(|&triple| rest.any(|arc| arc.triple == triple))
}
