//! Finding the weak cuts of a set that part more than one vertex from the rest.
//!
//! A cut that matters may fail once in a million worlds. With every strength scaled down it fails once in a few
//! hundred, and shows as a group of neighbours that are cut off together. Its true strength is then added up, not
//! sampled.

use std::collections::HashSet;

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::guide::Guide;
use super::trials::{Draw, Trials};
use crate::bits;
use crate::marks::Marks;
use crate::run::Control;
use crate::statistics::Random;
use crate::worlds::{Block, and, or};

/// A cut matters if its hazard is this share of an average member's allowance.
const NOTABLE_SHARE: f64 = 0.25;

/// The strength to which the strongest cut that matters is scaled, and the blocks of worlds that then show it.
const TEMPERED_STRENGTH: f64 = 4.5;
const BLOCKS: usize = 2;

/// Tracing the groups of a block is given up after this many passes over the set.
const TRACING_PASSES: u64 = 12;

/// The sides may list each vertex of the part this often, on average.
const SIDES_PER_VERTEX: usize = 24;

struct Survey<'a, 'b> {
    guide: &'a mut Guide<'b>,
    trials: Trials,
    /// The strongest cut that matters.
    limit: f64,
    /// The keys of the cuts that the guide counts.
    known: HashSet<u64>,
    whole_key: u64,
    /// How many more vertices the sides may list.
    room: usize,
    group: Marks,
    leaning: Marks<f64>,
}

impl Guide<'_> {
    /// Learns the sides that matter to a set of this `allowance`, and forgets those that count a cut twice.
    pub fn survey(&mut self, allowance: f64, random: &mut Random, control: &Control) {
        if self.size < 4 || control.stopped() {
            return self.add_up();
        }
        let members = self.members();
        let trials = Trials::new(self.part, &members);
        self.spent += 12 * trials.arcs.values().len() as u64 + self.part.len() as u64 / 4;
        let mut survey = Survey {
            limit: (self.size as f64 / (NOTABLE_SHARE * allowance)).ln().max(1.0),
            known: HashSet::new(),
            whole_key: key(members.into_iter()),
            room: SIDES_PER_VERTEX * self.part.len(),
            group: Marks::new(self.part.len()),
            leaning: Marks::new(self.part.len()),
            trials,
            guide: self,
        };
        survey.keep_distinct_sides();
        // A set that falls to bits when tempered shows its weakest cuts as it is.
        let temper = (TEMPERED_STRENGTH / survey.limit).min(1.0);
        if !survey.look(temper, random, control) {
            survey.look(1.0, random, control);
        }
    }
}

impl Survey<'_, '_> {
    /// Whether no side with the same cut has been met.
    fn is_new(&mut self, key: u64) -> bool {
        self.known.insert(key.min(key ^ self.whole_key))
    }

    /// Sides that do not matter now are kept while there is room, or the search would walk into their cuts again.
    fn keep_distinct_sides(&mut self) {
        let mut sides = self.guide.take_sides();
        let (size, spare) = (self.guide.size, self.room / 2);
        sides.reverse();
        let mut kept = Vec::new();
        for side in sides {
            let is_split = side.count >= 2 && side.count + 2 <= size;
            let members = side.vertices.iter().copied().filter(|&vertex| self.guide.holds(vertex));
            let key = if is_split { key(members) } else { !key(side.vertices.iter().copied()) };
            let reserve = if is_split && side.cut <= self.limit { 0 } else { spare };
            if side.vertices.len() + reserve <= self.room && self.is_new(key) {
                self.room -= side.vertices.len();
                kept.push(side);
            }
        }
        kept.into_iter().rev().for_each(|side| self.guide.add_side(side.vertices, side.cut));
    }

    /// Says whether all the groups that were cut off have been traced.
    fn look(&mut self, temper: f64, random: &mut Random, control: &Control) -> bool {
        self.trials.temper(temper);
        let mut draw = self.trials.blank();
        let is_traced = (0..BLOCKS).all(|_| {
            self.trials.draw(&mut draw, random);
            !control.stopped() && self.trace(&mut draw, control)
        });
        self.guide.spent += draw.work;
        is_traced
    }

    fn trace(&mut self, draw: &mut Draw, control: &Control) -> bool {
        let size = self.trials.order.len();
        let most_work = draw.work + TRACING_PASSES * (self.trials.arcs.values().len() as u64).max(1 << 10);
        let mut places = Vec::new();
        for start in 0..size {
            let beside = self.trials.arcs[start].iter().map(|arc| draw.missing[arc.0 as usize]);
            let in_company = and(draw.missing[start], beside.fold(Block::default(), or));
            for world in bits::members(&in_company) {
                if draw.work > most_work || control.stopped() {
                    return false;
                }
                let cut = self.trace_group(start as u32, world, draw, &mut places);
                let vertices = || places.iter().map(|&place| self.trials.order[place as usize]);
                if cut <= self.limit && places.len() + 2 <= size {
                    let (key, vertices) = (key(vertices()), vertices().collect());
                    if self.is_new(key) {
                        self.add(vertices, cut);
                    }
                }
            }
        }
        true
    }

    /// Lists the missing places that hang together with `start` in a world, and strikes them off. Returns their cut.
    fn trace_group(&mut self, start: u32, world: usize, draw: &mut Draw, places: &mut Vec<u32>) -> f64 {
        self.group.clear();
        self.group.insert(start);
        places.clear();
        places.push(start);
        let (mut cut, mut head) = (0.0, 0);
        while let Some(&place) = places.get(head) {
            bits::remove(&mut draw.missing[place as usize], world);
            draw.work += self.trials.arcs[place as usize].len() as u64;
            for &(other, strength) in &self.trials.arcs[place as usize] {
                if bits::contains(&draw.missing[other as usize], world) {
                    places.extend(self.group.insert(other).then_some(other));
                } else if !self.group.contains(other) {
                    cut += strength;
                }
            }
            head += 1;
        }
        cut
    }

    /// Adds the smaller half of a cut as a side, with the outsiders that are tied mostly to it. If they were left out,
    /// adding one would seem to mend the cut.
    fn add(&mut self, mut vertices: Vec<u32>, cut: f64) {
        if 2 * vertices.len() > self.guide.size {
            self.group.clear();
            vertices.iter().for_each(|&vertex| self.group.set(vertex, ()));
            vertices = self.trials.order.iter().copied().filter(|&vertex| !self.group.contains(vertex)).collect();
        }
        self.leaning.clear();
        for index in 0..vertices.len() {
            let ties = self.guide.part.ties(vertices[index]);
            self.guide.spent += ties.len() as u64;
            for tie in ties.iter().filter(|tie| !self.guide.holds(tie.vertex)) {
                let (before, half) =
                    (self.leaning.get(tie.vertex).unwrap_or(0.0), self.guide.attachment(tie.vertex) / 2.0);
                self.leaning.set(tie.vertex, before + tie.strength);
                vertices.extend((before <= half && half < before + tie.strength).then_some(tie.vertex));
            }
        }
        if let Some(room) = self.room.checked_sub(vertices.len()) {
            self.room = room;
            self.guide.add_side(vertices, cut);
        }
    }
}

/// A hash of a set that ignores the order. The keys of two disjoint sets give that of their union by exclusive or.
fn key(vertices: impl Iterator<Item = u32>) -> u64 {
    vertices.fold(0, |key, vertex| key ^ SplitMix64::seed_from_u64(vertex.into()).next_u64())
}
