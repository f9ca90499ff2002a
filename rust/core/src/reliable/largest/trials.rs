//! Worlds of one set, 256 at a time, in which an edge is drawn only where it could reach a new vertex.
//!
//! The vertices come in maximum-adjacency order, and each tries its strongest ties to earlier ones first. Most are
//! reached in every world after two or three, so a block costs about as much as the set has vertices, however dense it
//! is. A tie is tried from a reached end only, and so no edge is drawn twice in one world.

use std::collections::VecDeque;

use super::part::{Ball, Part};
use crate::Ragged;
use crate::bits::Isa;
use crate::statistics::Random;
use crate::worlds::{Block, Coin, Lanes, and, is_empty, or, xor};

const ALL: Block = [u64::MAX; 4];
const NONE: Block = [0; 4];

/// A set, laid out for drawing. Its vertices are known by their places in `order`.
pub struct Trials {
    pub order: Vec<u32>,
    /// For each place, the other ends with the strengths: earlier places first.
    pub arcs: Ragged<(u32, f64)>,
    coins: Vec<Coin>,
    isa: Isa,
}

/// One block of worlds.
pub struct Draw {
    /// For each place, the worlds in which it is cut off from the first.
    pub missing: Vec<Block>,
    /// The arcs read so far, in all blocks.
    pub work: u64,
    /// For each arc of a place that is missing somewhere, the worlds in which it has been drawn.
    tried: Vec<Block>,
    queue: VecDeque<u32>,
    is_waiting: Vec<bool>,
}

impl Trials {
    pub fn new(part: &Part, members: &[u32]) -> Self {
        const OUTSIDE: u32 = u32::MAX;
        const UNPLACED: u32 = u32::MAX - 1;
        let mut place = vec![OUTSIDE; part.len()];
        members.iter().for_each(|&member| place[member as usize] = UNPLACED);
        let inner = |vertex| part.ties(vertex).iter().filter(|tie| place[tie.vertex as usize] != OUTSIDE);
        let strength = |vertex| inner(vertex).map(|tie| tie.strength).sum::<f64>().to_bits();
        let root = members.iter().copied().max_by_key(|&member| strength(member));
        let mut order = Ball::default().grow(part, root.as_slice(), members.len(), inner);
        order.iter().zip(0..).for_each(|(&vertex, index)| place[vertex as usize] = index);
        for &member in members {
            if place[member as usize] == UNPLACED {
                place[member as usize] = order.len() as u32;
                order.push(member);
            }
        }
        let arcs_of = |(&vertex, own): (&u32, u32)| {
            let all = part.ties(vertex).iter().map(|tie| (place[tie.vertex as usize], tie.strength));
            all.clone().filter(move |arc| arc.0 < own).chain(all.filter(move |arc| arc.0 > own && arc.0 != OUTSIDE))
        };
        let arcs = order.iter().zip(0..).map(arcs_of).collect();
        Self { order, arcs, coins: Vec::new(), isa: Isa::best() }
    }

    /// Sets the coins, with every strength multiplied by `temper`. Below 1, that makes rare failures common.
    pub fn temper(&mut self, temper: f64) {
        self.coins.clear();
        self.coins.extend(self.arcs.values().iter().map(|arc| Coin::new(-(-temper * arc.1).exp_m1())));
    }

    /// The probability that each vertex after the first `core` has an edge to an earlier one. Times the reliability of
    /// those first ones, it is a lower bound on that of the set.
    pub fn attached(&self, core: usize) -> f64 {
        let backwards = |(arcs, own): (&[(u32, f64)], u32)| -> f64 {
            arcs.iter().take_while(|arc| arc.0 < own).map(|arc| arc.1).sum()
        };
        self.arcs.iter().zip(0..).skip(core).map(|place| -(-backwards(place)).exp_m1()).product()
    }

    pub fn blank(&self) -> Draw {
        let size = self.order.len();
        let (tried, is_waiting) = (vec![NONE; self.arcs.values().len()], vec![false; size]);
        Draw { missing: vec![NONE; size], work: 0, tried, queue: VecDeque::new(), is_waiting }
    }

    /// Draws a new block, and returns the worlds in which the set is not connected.
    pub fn draw(&self, draw: &mut Draw, random: &mut Random) -> Block {
        let lanes = Lanes::new(random);
        self.isa.run(
            #[inline(always)]
            || self.spread(draw, lanes),
        )
    }

    #[inline(always)]
    fn spread(&self, draw: &mut Draw, mut lanes: Lanes) -> Block {
        let mut failed = NONE;
        draw.missing.fill(ALL);
        draw.missing[0] = NONE;
        for place in 1..self.order.len() {
            self.attach::<true>(place, draw, &mut lanes);
            if !is_empty(draw.missing[place]) {
                draw.is_waiting[place] = true;
                draw.queue.push_back(place as u32);
            }
        }
        while let Some(place) = draw.queue.pop_front().map(|place| place as usize) {
            draw.is_waiting[place] = false;
            let before = draw.missing[place];
            self.attach::<false>(place, draw, &mut lanes);
            let gained = xor(before, draw.missing[place]);
            if is_empty(gained) {
                continue;
            }
            draw.work += self.arcs[place].len() as u64 / 2;
            for &(other, _) in &self.arcs[place] {
                if !is_empty(and(gained, draw.missing[other as usize])) && !draw.is_waiting[other as usize] {
                    draw.is_waiting[other as usize] = true;
                    draw.queue.push_back(other);
                }
            }
        }
        for &missing in &draw.missing {
            failed = or(failed, missing);
        }
        failed
    }

    /// Tries the arcs of a place in the worlds where it is missing and their other end is not.
    #[inline(always)]
    fn attach<const FIRST: bool>(&self, place: usize, draw: &mut Draw, lanes: &mut Lanes) {
        let (start, mut missing) = (self.arcs.offsets()[place], draw.missing[place]);
        for (&(other, _), arc) in self.arcs[place].iter().zip(start..) {
            draw.work += 1;
            let tried = if FIRST { NONE } else { draw.tried[arc] };
            let open = and(missing, xor(ALL, or(tried, draw.missing[other as usize])));
            draw.tried[arc] = or(tried, open);
            if !is_empty(open) {
                draw.work += 1;
                missing = xor(missing, self.coins[arc].among(open, lanes));
                if is_empty(missing) {
                    break;
                }
            }
        }
        draw.missing[place] = missing;
    }
}
