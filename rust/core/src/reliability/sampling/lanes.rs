//! 256 worlds of a circuit, one in each *lane* of a [`Block`].

use std::collections::VecDeque;

use rand::RngExt;

use super::circuit::Circuit;
use crate::bits;
use crate::run::Control;
use crate::statistics::Random;
use crate::worlds::{BLOCK_WORLDS, Block, Coin, and, is_empty, or, xor};

const ALL: Block = [u64::MAX; 4];
const NONE: Block = [0; 4];

/// Below this chance of failure it is quicker to skip from one failure to the next than to toss a coin for each world.
const SELDOM: f64 = 0.01;

/// The work of drawing an arc and of spreading over it, in the units of [`super::Effort`].
const DRAW_WORK: u64 = 4;

#[inline(always)]
pub fn without(lanes: Block, others: Block) -> Block {
    and(lanes, xor(others, ALL))
}

pub struct Lanes<'a> {
    circuit: &'a Circuit,
    /// For each arc, the worlds in which it works.
    pub up: Vec<Block>,
    /// For each node, the worlds in which the source reaches it.
    reached: Vec<Block>,
    /// The nodes whose news has yet to be passed on.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    pub work: u64,
}

impl<'a> Lanes<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let (up, is_queued) = (vec![NONE; circuit.arcs()], vec![false; circuit.nodes()]);
        Self { circuit, up, reached: Vec::new(), queue: VecDeque::new(), is_queued, work: 0 }
    }

    pub fn draw(&mut self, random: &mut Random) {
        let exponential = |random: &mut Random| -(-random.random::<f64>()).ln_1p();
        // Each lane of a seldom failing arc is a stretch of length −ln p on one line, and fails if a Poisson process
        // has a point there. `gap` is the way to the next point.
        let mut gap = exponential(random);
        for (up, works) in self.up.iter_mut().zip(&self.circuit.works) {
            if works.no > SELDOM {
                *up = Coin::new(works.yes).block(random);
                continue;
            }
            // The series of −ln(1 − q), which at this q is right to twelve digits.
            let q = works.no;
            let stretch = q * (1.0 + q * (1.0 / 2.0 + q * (1.0 / 3.0 + q * (1.0 / 4.0 + q * (1.0 / 5.0 + q / 6.0)))));
            let mut lane = 0;
            *up = ALL;
            while gap < stretch * (BLOCK_WORLDS - lane) as f64 {
                lane = (lane + (gap / stretch) as usize).min(BLOCK_WORLDS - 1);
                bits::remove(up, lane);
                (lane, gap) = (lane + 1, exponential(random));
            }
            gap -= stretch * (BLOCK_WORLDS - lane) as f64;
        }
        self.work += DRAW_WORK * self.up.len() as u64;
    }

    pub fn force(&mut self, lane: usize, arc: u32, works: bool) {
        (if works { bits::insert } else { bits::remove })(&mut self.up[arc as usize], lane);
    }

    /// Finds what the source reaches. Like all that spreads, it returns `None` if the run is stopped.
    pub fn search(&mut self, control: &Control) -> Option<()> {
        let mut reached = std::mem::take(&mut self.reached);
        reached.clear();
        reached.resize(self.circuit.nodes(), NONE);
        self.start(&mut reached, self.circuit.terminals[0], ALL);
        self.spread(&mut reached, false, control)?;
        self.reached = reached;
        Some(())
    }

    /// Draws new worlds, and counts those that work.
    pub fn fresh_hits(&mut self, random: &mut Random, control: &Control) -> Option<u64> {
        self.draw(random);
        self.search(control)?;
        Some(BLOCK_WORLDS as u64 - u64::from(bits::count(&self.failing())))
    }

    pub fn failing(&self) -> Block {
        xor(
            self.circuit.terminals.iter().fold(ALL, |lanes, &terminal| and(lanes, self.reached[terminal as usize])),
            ALL,
        )
    }

    /// The worlds whose first terminal that is not reached has the place in the list that `expected` gives for their
    /// lane.
    pub fn failing_first_at(&self, expected: impl Fn(usize) -> u32) -> Block {
        let (mut working, mut agreeing) = (ALL, NONE);
        for (&terminal, place) in self.circuit.terminals.iter().zip(0..) {
            let first = without(working, self.reached[terminal as usize]);
            if !is_empty(first) {
                bits::members(&first)
                    .filter(|&lane| expected(lane) == place)
                    .for_each(|l| bits::insert(&mut agreeing, l));
                working = xor(working, first);
            }
        }
        agreeing
    }

    /// Shows `visit` each arc with those of the `failing` worlds that it alone would mend: the source reaches its tail,
    /// and its head reaches every terminal that the source does not.
    pub fn critical(&mut self, failing: Block, control: &Control, mut visit: impl FnMut(u32, Block)) -> Option<()> {
        let circuit = self.circuit;
        // `mends` has the nodes that reach every terminal looked at so far. One that such a terminal reaches adds
        // nothing.
        let mut mends: Vec<Block> = self.reached.iter().map(|&reached| without(failing, reached)).collect();
        let (mut covered, mut reaching, mut open) = (self.reached.clone(), Vec::new(), failing);
        loop {
            let (mut unserved, mut starts) = (open, Vec::new());
            for &terminal in &circuit.terminals {
                let lanes = without(unserved, covered[terminal as usize]);
                starts.extend((!is_empty(lanes)).then_some((terminal, lanes)));
                unserved = xor(unserved, lanes);
            }
            let served = xor(open, unserved);
            if is_empty(served) {
                break;
            }
            reaching.clear();
            reaching.resize(circuit.nodes(), NONE);
            starts.iter().for_each(|&(terminal, lanes)| self.start(&mut reaching, terminal, lanes));
            self.spread(&mut reaching, true, control)?;
            open = NONE;
            for (mends, &reaching) in mends.iter_mut().zip(&reaching) {
                *mends = without(*mends, without(served, reaching));
                open = or(open, and(*mends, served));
            }
            if circuit.terminals.len() == 2 {
                break;
            }
            starts.iter().for_each(|&(terminal, lanes)| self.start(&mut covered, terminal, and(lanes, open)));
            self.spread(&mut covered, false, control)?;
        }
        for (head, &mends) in (0..).zip(&mends).filter(|(_, mends)| !is_empty(**mends)) {
            for exit in circuit.exits(head) {
                let lanes = and(mends, self.reached[exit.vertex as usize]);
                if !is_empty(lanes) {
                    visit(exit.edge ^ 1, lanes);
                }
            }
        }
        Some(())
    }

    #[inline(always)]
    fn start(&mut self, marks: &mut [Block], node: u32, lanes: Block) {
        marks[node as usize] = or(marks[node as usize], lanes);
        if !std::mem::replace(&mut self.is_queued[node as usize], true) {
            self.queue.push_back(node);
        }
    }

    /// Passes the marks of the queued nodes on along the arcs that work, or `backwards` against them.
    fn spread(&mut self, marks: &mut [Block], backwards: bool, control: &Control) -> Option<()> {
        while let Some(node) = self.queue.pop_front() {
            if control.stopped() {
                return None;
            }
            self.is_queued[node as usize] = false;
            let (lanes, exits) = (marks[node as usize], self.circuit.exits(node));
            for exit in exits {
                let arriving = and(lanes, self.up[exit.edge as usize ^ usize::from(backwards)]);
                if !is_empty(without(arriving, marks[exit.vertex as usize])) {
                    self.start(marks, exit.vertex, arriving);
                }
            }
            self.work += 2 * exits.len() as u64;
        }
        Some(())
    }
}
