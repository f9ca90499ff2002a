//! Finds the cycles of up to [`MAX_RING`] vertices whose edges all have one triple, each cycle once.

use super::bundles::Bundle;
use super::star::Members;
use crate::labelled::{MAX_RING, Triples};

/// Cycles explode in dense graphs. A bundle is given up after so many steps for each graph, and for each arc.
const STEPS_PER_GRAPH: usize = 8192;
const STEPS_PER_ARC: usize = 8;

/// A cycle that is found counts as so many steps.
const STEPS_PER_CYCLE: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct Cycle {
    pub members: Members,
    /// In order round it, as many as it has.
    pub vertices: [u32; MAX_RING],
}

/// A bundle with cycles of one length.
pub struct Holder {
    pub bundle: u32,
    /// Where its cycles end.
    pub end: usize,
    /// It was given up, and has at most one cycle as a witness.
    pub is_partial: bool,
}

/// The cycles of one length.
#[derive(Default)]
pub struct Cycles {
    pub all: Vec<Cycle>,
    pub holders: Vec<Holder>,
}

/// Walks round each cycle from its least vertex, towards the lesser of its neighbours.
pub struct Finder<'a> {
    triples: &'a Triples,
    triple: u32,
    max_listed: Option<usize>,
    steps_left: usize,
    pub by_length: [Cycles; MAX_RING + 1],
    path: [u32; MAX_RING],
}

impl<'a> Finder<'a> {
    pub fn new(triples: &'a Triples, triple: u32, max_listed: Option<usize>) -> Self {
        Self { triples, triple, max_listed, steps_left: 0, by_length: Default::default(), path: [0; MAX_RING] }
    }

    /// Adds the cycles of a bundle. Returns whether an edge of the triple meets one of a larger ring triple there.
    pub fn search(&mut self, number: u32, bundle: &Bundle) -> bool {
        let usual = STEPS_PER_GRAPH * bundle.graphs().len() + STEPS_PER_ARC * bundle.arc_numbers().len();
        self.steps_left = self.max_listed.map_or(usual, |most| usual.min(most.saturating_mul(STEPS_PER_CYCLE)));
        let mut is_mixed = false;
        for least in bundle.vertices() {
            let (mut ours, mut second) = (0, None);
            for arc in bundle.stars.arcs(least).take_while(|arc| self.triples.is_ring(arc.triple)) {
                is_mixed |= arc.triple > self.triple && arc.members & ours != 0;
                ours |= if arc.triple == self.triple { arc.members } else { 0 };
                // The last of these arcs can only end a walk.
                if arc.triple == self.triple
                    && arc.to > least
                    && let Some(second) = second.replace(arc)
                {
                    self.path[..2].copy_from_slice(&[least, second.to]);
                    self.go_on(bundle, 2, second.members);
                }
            }
        }
        let is_partial = self.steps_left == 0;
        for Cycles { all, holders } in &mut self.by_length[3..] {
            let start = holders.last().map_or(0, |holder| holder.end);
            if is_partial {
                all.truncate(start + 1);
            }
            holders.extend((is_partial || all.len() > start).then_some(Holder {
                bundle: number,
                end: all.len(),
                is_partial,
            }));
        }
        is_mixed
    }

    fn go_on(&mut self, bundle: &Bundle, length: usize, members: Members) {
        let ([least, second, ..], last) = (self.path, self.path[length - 1]);
        let star = bundle.stars.at(last);
        for arc in star.arcs(star.around(self.triple)) {
            let Some(left) = self.steps_left.checked_sub(1) else { return };
            self.steps_left = left;
            let members = members & arc.members;
            if arc.triple != self.triple || members == 0 {
                continue;
            }
            if arc.to == least && second < last {
                self.by_length[length].all.push(Cycle { members, vertices: self.path });
                self.steps_left = left.saturating_sub(STEPS_PER_CYCLE);
            } else if arc.to > least && length < MAX_RING && !self.path[..length].contains(&arc.to) {
                self.path[length] = arc.to;
                self.go_on(bundle, length + 1, members);
            }
        }
    }
}
