//! Simulated annealing of a set: its size, less a penalty that rises steeply as its hazard passes the allowance.
//!
//! One flip seldom pays: a vertex that leaves weakens its neighbours, and one that joins may need a partner. So a move
//! is a chain of flips, each the obvious sequel of those before, cut back to its best prefix. The moves come in rounds,
//! and a survey after each finds the cuts that the round has opened.

use rand::RngExt;

use super::guide::Guide;
use crate::run::Control;
use crate::statistics::Random;

/// The temperature falls between these, in vertices.
const HOT: f64 = 0.45;
const COLD: f64 = 0.08;

const LONGEST_CHAIN: usize = 6;

/// One move in so many starts by flipping a whole side, if that has at most `LARGEST_SIDE` vertices.
const SIDE_MOVE_ODDS: u32 = 12;
const LARGEST_SIDE: usize = 64;

/// A round makes this many moves for each vertex that could flip.
const MOVES_PER_VERTEX: usize = 3;

const MOST_UNSURVEYED_ROUNDS: u32 = 8;

/// A first guess at the power of the allowance with which the largest size grows.
const ELASTICITY: f64 = 0.2;

/// A set, with the size that it would have if it were brought to the allowance.
#[derive(Clone, Default)]
pub struct Candidate {
    pub members: Vec<u32>,
    pub worth: f64,
}

struct Annealer<'a, 'b> {
    guide: &'a mut Guide<'b>,
    random: &'a mut Random,
    allowance: f64,
    /// The vertices that a whole allowance is worth at the margin. It is steered to keep the hazard near the allowance.
    weight: f64,
    chain: Vec<u32>,
}

impl Guide<'_> {
    /// Anneals for about `effort`, and returns the best set that a survey has seen.
    pub fn anneal(&mut self, allowance: f64, effort: u64, random: &mut Random, control: &Control) -> Candidate {
        self.survey(allowance, random, control);
        let (began, weight, most) = (self.spent, ELASTICITY * self.size as f64, self.part.most() as f64);
        let mut best = Candidate { members: self.members(), worth: self.worth(allowance) };
        let mut annealer = Annealer { guide: self, random, allowance, weight, chain: Vec::new() };
        // Surveys cost more than rounds, and grow rarer while they find nothing.
        let (mut interval, mut unsurveyed) = (1, 0);
        while annealer.guide.spent - began < effort && best.worth < most && !control.stopped() {
            let progress = (annealer.guide.spent - began) as f64 / effort as f64;
            annealer.round(HOT * (COLD / HOT).powf(progress), began + effort, control);
            let guide = &mut *annealer.guide;
            unsurveyed += 1;
            if unsurveyed < interval && guide.worth(allowance) <= best.worth {
                continue;
            }
            let guess = guide.hazard;
            guide.survey(allowance, annealer.random, control);
            let is_quiet = guide.hazard - guess < allowance / 50.0;
            (interval, unsurveyed) = (if is_quiet { (2 * interval).min(MOST_UNSURVEYED_ROUNDS) } else { 1 }, 0);
            if guide.hazard > 2.0 * allowance {
                guide.peel(1.2 * allowance, guide.size, control);
            } else if guide.worth(allowance) > best.worth && !control.stopped() {
                best = Candidate { members: guide.members(), worth: guide.worth(allowance) };
            }
        }
        best
    }

    /// Errs low on both sides of the allowance: hazard to spare only breaks ties.
    fn worth(&self, allowance: f64) -> f64 {
        let (size, load) = (self.size.min(self.part.most()) as f64, self.hazard / allowance);
        if load <= 1.0 { size + (1.0 - load) / 2.0 } else { size * load.powf(-2.0 * ELASTICITY) }
    }
}

impl Annealer<'_, '_> {
    fn value(&self) -> f64 {
        let load = self.guide.hazard / self.allowance;
        let penalty = if load < 2.0 { load.powi(3) / 3.0 } else { 4.0 * load - 16.0 / 3.0 };
        let excess = self.guide.size.saturating_sub(self.guide.part.most());
        self.guide.size as f64 - 2.0 * excess as f64 - self.weight * penalty
    }

    /// The hazard that one vertex is worth.
    fn fair_price(&self) -> f64 {
        self.allowance / self.weight
    }

    fn round(&mut self, temperature: f64, deadline: u64, control: &Control) {
        let (guide, fair) = (&*self.guide, self.fair_price());
        let may_flip = |&vertex: &u32| match guide.holds(vertex) {
            true => !guide.is_required(vertex) && guide.own_hazard(vertex) > fair / 300.0,
            false => guide.attachment(vertex) > -fair.ln().min(-0.1) / 3.0,
        };
        let movable: Vec<u32> = guide.part.vertices().filter(may_flip).collect();
        self.guide.spent += 100 + self.guide.part.len() as u64 / 2;
        for _ in 0..MOVES_PER_VERTEX * movable.len() {
            if self.guide.spent > deadline || control.stopped() {
                break;
            }
            let vertex = movable[self.random.random_range(0..movable.len())];
            self.try_move(vertex, temperature);
        }
        let load = (self.guide.hazard / self.allowance).clamp(0.7, 1.4);
        self.weight = (self.weight * load).clamp(0.02 * self.guide.size as f64, 2.0 * self.guide.size as f64);
    }

    fn try_move(&mut self, vertex: u32, temperature: f64) {
        let threshold = self.value() + temperature * self.random.random::<f64>().ln();
        self.chain.clear();
        let joins = self.open_with_side().unwrap_or_else(|| {
            self.flip(vertex);
            self.guide.holds(vertex)
        });
        let (mut best, mut kept) = (threshold, 0);
        for step in 0..LONGEST_CHAIN {
            if self.value() > best {
                (best, kept) = (self.value(), self.chain.len());
            }
            let next =
                (step + 1 < LONGEST_CHAIN).then(|| if joins { self.next_to_join() } else { self.next_to_leave() });
            let Some(next) = next.flatten() else { break };
            self.flip(next);
        }
        self.chain.drain(kept..).rev().for_each(|vertex| self.guide.flip(vertex));
    }

    fn flip(&mut self, vertex: u32) {
        self.guide.flip(vertex);
        self.chain.push(vertex);
    }

    /// Now and then flips a side: out if it has a cut, in if it is absent. Says whether it joined.
    fn open_with_side(&mut self) -> Option<bool> {
        if self.guide.sides.is_empty() || !self.random.random_ratio(1, SIDE_MOVE_ODDS) {
            return None;
        }
        let side = &self.guide.sides[self.random.random_range(0..self.guide.sides.len())];
        let joins = side.count < 2;
        let may_pay = joins || !side.has_required && side.hazard > self.fair_price() * side.count as f64 / 8.0;
        if side.vertices.len() > LARGEST_SIDE || !may_pay {
            return None;
        }
        for vertex in side.vertices.clone() {
            if self.guide.holds(vertex) != joins {
                self.flip(vertex);
            }
        }
        Some(joins)
    }

    /// The neighbour of the chain that is now dearest, if it costs more than it is worth.
    fn next_to_leave(&mut self) -> Option<u32> {
        let guide = &*self.guide;
        let neighbours = self.chain.iter().rev().take(3).flat_map(|&vertex| guide.part.ties(vertex));
        let fair = self.fair_price();
        let dear = neighbours.map(|tie| tie.vertex).filter(|&v| guide.own_hazard(v) > fair && !guide.is_required(v));
        dear.max_by_key(|&vertex| guide.own_hazard(vertex).to_bits()).filter(|_| guide.size > 2)
    }

    /// A partner for the dearest vertex of the chain, or else a neighbour that has become cheap.
    fn next_to_join(&mut self) -> Option<u32> {
        let (guide, fair) = (&*self.guide, self.fair_price());
        let dearest = self.chain.iter().copied().max_by_key(|&vertex| guide.own_hazard(vertex).to_bits())?;
        let needs_partner = guide.own_hazard(dearest) > fair;
        let host = if needs_partner { dearest } else { *self.chain.last()? };
        let outside = guide.part.ties(host).iter().filter(|tie| !guide.holds(tie.vertex));
        let merit = |vertex, strength: f64| guide.attachment(vertex) + if needs_partner { strength } else { 0.0 };
        let best = outside.max_by_key(|tie| merit(tie.vertex, tie.strength).max(0.0).to_bits())?.vertex;
        let most = if needs_partner { 8.0 * guide.own_hazard(dearest) } else { 2.0 * fair };
        (guide.price(best) < most).then_some(best)
    }
}
