//! Counting, for every wire, the failing worlds in which it is critical.

use super::Effort;
use super::circuit::Circuit;
use super::cuts::{CutTree, Pick};
use super::lanes::{Lanes, without};
use crate::bits;
use crate::reliability::Chance;
use crate::run::Control;
use crate::statistics::Accuracy;
use crate::worlds::{BLOCK_WORLDS, Block};

/// What one replicate has seen.
pub struct Tally {
    /// For each wire, the weight of the worlds in which it is critical, over its chance of failure.
    pub wires: Vec<f64>,
    pub failing: u64,
    /// The probability that each world stands for.
    pub each: f64,
}

/// Worlds of the circuit `drawn`, which is `real` with some arcs weakened.
pub struct Pass<'a> {
    real: &'a Circuit,
    drawn: &'a Circuit,
    weakened: Vec<u32>,
    /// The weight of a world in which all weakened arcs work.
    pub most_weight: f64,
    blocks: usize,
    accuracy: Accuracy,
    effort: &'a Effort,
    control: &'a Control,
}

impl<'a> Pass<'a> {
    pub fn new(
        real: &'a Circuit,
        drawn: &'a Circuit,
        blocks: usize,
        accuracy: Accuracy,
        effort: &'a Effort,
        control: &'a Control,
    ) -> Self {
        let weakened: Vec<u32> =
            (0..real.arcs() as u32).filter(|&arc| real.works[arc as usize] != drawn.works[arc as usize]).collect();
        let most_weight =
            weakened.iter().map(|&arc| real.works[arc as usize].yes / drawn.works[arc as usize].yes).product();
        Self { real, drawn, weakened, most_weight, blocks, accuracy, effort, control }
    }

    pub fn replicate(&self, number: usize, cuts: Option<(&CutTree, &[Pick])>) -> Option<Tally> {
        let mut random = self.accuracy.random([u64::MAX, number as u64]);
        let mut tally = Tally { wires: vec![0.0; self.real.wires], failing: 0, each: 0.0 };
        tally.each = if let Some((tree, picks)) = cuts {
            tree.worlds(picks, self.blocks, &mut random, |lanes, failing| self.count(lanes, failing, &mut tally))?
        } else {
            let mut lanes = Lanes::new(self.drawn);
            for _ in 0..self.blocks {
                lanes.draw(&mut random);
                lanes.search(self.control)?;
                let failing = lanes.failing();
                self.count(&mut lanes, failing, &mut tally)?;
            }
            self.effort.spend(lanes.work);
            1.0 / (self.blocks * BLOCK_WORLDS) as f64
        };
        Some(tally)
    }

    fn count(&self, lanes: &mut Lanes, failing: Block, tally: &mut Tally) -> Option<()> {
        // A world's weight is its real probability over that of drawing it. A critical arc must be left out of that, so
        // factors of 0, from arcs that really never fail, are only counted.
        let (mut weights, mut zeros) = ([self.most_weight; BLOCK_WORLDS], [0; BLOCK_WORLDS]);
        let chances = |arc: u32| (self.real.works[arc as usize], self.drawn.works[arc as usize]);
        let factor = |(real, drawn): (Chance, Chance)| if real.no > 0.0 { real.no / drawn.no } else { 1.0 };
        for &arc in &self.weakened {
            let (real, drawn) = chances(arc);
            for lane in bits::members(&without(failing, lanes.up[arc as usize])) {
                weights[lane] *= factor((real, drawn)) * drawn.yes / real.yes;
                zeros[lane] += u32::from(real.no == 0.0);
            }
        }
        tally.failing += u64::from(bits::count(&failing));
        lanes.critical(failing, self.control, |arc, critical| {
            let (Some(wire), (real, drawn)) = (self.real.wire_of[arc as usize], chances(arc)) else { return };
            let possible = bits::members(&critical).filter(|&lane| zeros[lane] == u32::from(real.no == 0.0));
            tally.wires[wire as usize] +=
                possible.map(|lane| weights[lane]).sum::<f64>() / factor((real, drawn)) / drawn.no;
        })
    }
}
