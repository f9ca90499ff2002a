//! The importance of all wires from the same failing worlds.
//!
//! An arc is *critical* in a failing world if mending it alone makes the world work. The probability of that is its
//! importance times its own chance of failure. So one sample of failing worlds serves all arcs. Those worlds are drawn
//! plainly if they are common, and from the tree of cuts if they are not.
//!
//! A wire that seldom or never fails is seldom seen to be critical, however important it is. So further passes *weaken*
//! the wires whose intervals are still too wide, and weigh each world by how much less likely it really is.

use rayon::prelude::*;

use super::Effort;
use super::circuit::Circuit;
use super::cuts::CutTree;
use super::pass::{Pass, Tally};
use super::replicates::{REPLICATES, Replicates};
use crate::reliability::{Chance, Importance, Network, Request};
use crate::run::Control;
use crate::statistics::Estimate;
use crate::worlds::BLOCK_WORLDS;

/// The most blocks of worlds in one replicate.
const MOST_BLOCKS: usize = 1 << 20;

/// From this failure on, worlds are always drawn plainly, and only `epsilon` is asked for.
const COMMON: f64 = 0.5;

/// Two weakened wires in one cut make a world of little weight. So there is a mild pass before the full one.
const MILD: f64 = 0.03;

/// The importance of each wire, counting through the blocks, for the event that all of them work.
pub fn importance(blocks: &[Network], request: &Request, control: &Control) -> Importance {
    let circuit = Circuit::new(blocks);
    let effort = Effort::new(request.patience * Effort::usual(circuit.wires));
    let edges = vec![Estimate::between(0.0, 0.0, 1.0); circuit.wires];
    let mut survey = Survey { circuit: &circuit, request, effort: &effort, control, edges, failure: 1.0, passes: 0 };
    let is_precise = survey.run().is_some();
    Importance { edges: survey.edges, is_precise }
}

struct Survey<'a> {
    circuit: &'a Circuit,
    request: &'a Request,
    effort: &'a Effort,
    control: &'a Control,
    /// For each wire, the narrowest estimate of any pass.
    edges: Vec<Estimate>,
    /// A rough value, from the first pass.
    failure: f64,
    passes: u64,
}

impl Survey<'_> {
    /// Like all that follows, it returns `None` if the run is stopped or the effort is spent.
    fn run(&mut self) -> Option<()> {
        let circuit = self.circuit;
        self.failure = self.pass(circuit, None, 1)?;
        let mut tree =
            if self.suits_plain_worlds() { None } else { Some(CutTree::new(circuit, self.effort, self.control)?) };
        let mut blocks = if tree.is_some() { 1 } else { 2 };
        while blocks <= MOST_BLOCKS {
            if !self.vague_arcs().is_empty() {
                self.pass(circuit, tree.as_mut(), blocks)?;
            }
            for strength in [MILD, 1.0] {
                if let Some(weakened) = self.weakened(strength, tree.is_some()) {
                    let mut own =
                        if tree.is_some() { Some(CutTree::new(&weakened, self.effort, self.control)?) } else { None };
                    self.pass(&weakened, own.as_mut(), blocks)?;
                }
            }
            if self.vague_arcs().is_empty() {
                return Some(());
            }
            blocks *= if self.excess() > 2.0 { 4 } else { 2 };
        }
        None
    }

    fn half_width(&self) -> f64 {
        let largest = self.edges.iter().map(|edge| edge.value).fold(f64::MIN_POSITIVE, f64::max);
        if self.failure < COMMON { self.request.half_width(largest) } else { self.request.accuracy.epsilon }
    }

    /// How many times too wide the widest interval is.
    fn excess(&self) -> f64 {
        self.edges.iter().map(Estimate::width).fold(0.0, f64::max) / (2.0 * self.half_width())
    }

    /// The arcs of the wires whose intervals are too wide.
    fn vague_arcs(&self) -> Vec<usize> {
        let most = 2.0 * self.half_width();
        let is_vague = |wire: u32| self.edges[wire as usize].width() > most;
        (0..self.circuit.arcs()).filter(|&arc| self.circuit.wire_of[arc].is_some_and(is_vague)).collect()
    }

    /// Whether the first pass shows that plain worlds will soon do for the wire that seems most important.
    fn suits_plain_worlds(&self) -> bool {
        let best = self.edges.iter().max_by(|a, b| a.value.total_cmp(&b.value)).expect("a block has wires");
        let passes = (best.width() / (2.0 * self.half_width())).powi(2);
        let pass_work = (REPLICATES * self.circuit.arcs() * 12) as f64;
        self.failure >= COMMON || self.failure > 0.0 && passes * pass_work < 4.0 * Effort::SLIGHT
    }

    /// The circuit in which the vague wires fail at least with some chance, unless they all do so already.
    fn weakened(&self, strength: f64, is_rare: bool) -> Option<Circuit> {
        let mut arcs = self.vague_arcs();
        // A world has about one weakened wire down. Among rare failures, none becomes weaker than the weakest there is.
        let failures = self.circuit.works.iter().map(|works| works.no);
        let weakest = failures.filter(|&no| is_rare && 0.0 < no && no < 1.0).reduce(f64::max).unwrap_or(1.0);
        let no = strength * weakest.min(1.0 / (arcs.len() + 1) as f64);
        arcs.retain(|&arc| self.circuit.works[arc].no < no / 2.0);
        (!arcs.is_empty()).then(|| {
            let mut circuit = self.circuit.clone();
            arcs.iter().for_each(|&arc| circuit.works[arc] = Chance { yes: 1.0 - no, no });
            circuit
        })
    }

    /// Estimates every wire from so many `blocks` of worlds in each replicate. The worlds are those of the circuit
    /// `drawn`, from its `tree` if that is given. Returns about how often it fails.
    fn pass(&mut self, drawn: &Circuit, mut tree: Option<&mut CutTree>, blocks: usize) -> Option<f64> {
        (self.effort.left() > (REPLICATES * blocks * drawn.arcs() * 6) as f64).then_some(())?;
        self.passes += 1;
        let accuracy = self.request.accuracy.about([u64::MAX - 1, self.passes]);
        let picks = match &mut tree {
            Some(tree) => tree.sample(blocks * BLOCK_WORLDS, accuracy)?,
            None => Vec::new(),
        };
        let pass = Pass::new(self.circuit, drawn, blocks, accuracy, self.effort, self.control);
        let tree = tree.as_deref();
        let (mut sums, mut each, mut failure) = (vec![Replicates::default(); drawn.wires], 0.0, 0.0);
        // A few replicates at a time, since each holds a number for every wire.
        for numbers in Vec::from_iter(0..REPLICATES).chunks(rayon::current_num_threads()) {
            let replicate = |&number: &usize| pass.replicate(number, tree.map(|tree| (tree, &picks[number][..])));
            for tally in numbers.par_iter().map(replicate).collect::<Option<Vec<Tally>>>()? {
                sums.iter_mut().zip(&tally.wires).for_each(|(sums, count)| sums.add(count * tally.each));
                each += tally.each / REPLICATES as f64;
                failure += tally.each * tally.failing as f64 / REPLICATES as f64;
            }
        }
        let unit = tree.map_or(1.0, |tree| tree.ln_unit.exp());
        let surprise = accuracy.surprise_of_one() + (drawn.wires as f64).ln();
        for (wire, works) in drawn.wire_of.iter().zip(&drawn.works).filter(|(_, works)| works.no > 0.0) {
            let Some(wire) = wire.map(|wire| wire as usize) else { continue };
            let estimate = sums[wire].estimate(each * pass.most_weight / works.no, surprise, unit);
            if estimate.width() < self.edges[wire].width() {
                self.edges[wire] = estimate;
            }
        }
        Some(failure * unit)
    }
}
