//! The failure of the hard blocks, to a relative error.
//!
//! Worlds are counted first, since their bounds are proven. Cuts are sampled if that would take too long.

use rayon::prelude::*;

use super::circuit::Circuit;
use super::cuts::{CutTree, Pick};
use super::replicates::{REPLICATES, Replicates};
use super::{Effort, WorldSample};
use crate::bits;
use crate::reliability::{Assessment, Chance, Interval, Network, Problem, Request};
use crate::run::Control;
use crate::statistics::{Estimate, Random};
use crate::worlds::BLOCK_WORLDS;

/// Below this failure, cuts may take over before the count of worlds has met `epsilon`.
const RARE: f64 = 0.01;

/// Narrower samples of the tree only give an early answer, in case of a stop. They are never taken as final.
const LEAST_WIDTH: usize = 64;
const MOST_WIDTH: usize = 1 << 18;

/// A sample with more levels than this counts as wider in proportion.
const USUAL_LEVELS: usize = 16;

/// Assesses a network whose reliability is `solved` times that of each of the `blocks`.
pub fn assess(solved: Chance, blocks: Vec<Network>, request: &Request, control: &Control) -> Assessment {
    let (accuracy, surprise) = (request.accuracy, request.accuracy.surprise_of_one());
    let mut worlds = if blocks.iter().all(Network::is_plain) {
        let problems: Vec<Problem> = blocks.iter().map(|block| block.problem.clone()).collect();
        WorldSample::new(solved.yes, &problems, accuracy, surprise)
    } else {
        WorldSample::of_circuit(solved.yes, Circuit::new(&blocks), accuracy, surprise)
    };
    let goal = Goal { solved, request };
    let counted = goal.count(&mut worlds, Effort::SLIGHT, RARE, control);
    if counted.is_precise {
        return counted;
    }

    let circuit = Circuit::new(&blocks);
    let most_work = request.patience * Effort::usual(circuit.wires);
    // Cuts get as much work as counting on would take. That is unknown while no world has failed.
    let is_seen = counted.failure.value > 0.0;
    let counting_work = if is_seen { worlds.work_for(request.half_width(counted.failure.value)) } else { most_work };
    let effort = Effort::new(most_work.min(counting_work));
    // Proven bounds overrule the others.
    let agrees = |cut: &Assessment, counted: &Assessment| {
        cut.failure.lower <= counted.failure.upper && counted.failure.lower <= cut.failure.upper
    };
    let cut = goal.sample_cuts(&circuit, &effort, control);
    let counted = match cut {
        Some(cut) if cut.is_precise && agrees(&cut, &counted) => counted,
        _ => goal.count(&mut worlds, most_work, 0.0, control),
    };
    let is_better = |cut: &Assessment| cut.failure.width() < counted.failure.width() || counted.failure.value == 0.0;
    match cut.filter(|cut| agrees(cut, &counted) && !counted.is_precise && is_better(cut)) {
        Some(cut) => Assessment { samples: cut.samples + counted.samples, ..cut },
        None => {
            let Estimate { lower, value, upper, .. } = counted.failure;
            let least = solved.no + solved.yes * circuit.least_failure();
            let failure = above_zero(Estimate::between(lower.max(least), value, upper));
            Assessment { failure, reliability: complement(failure), ..counted }
        }
    }
}

struct Goal<'a> {
    solved: Chance,
    request: &'a Request,
}

impl Goal<'_> {
    fn is_met(&self, failure: &Estimate) -> bool {
        failure.value > 0.0 && failure.width() <= 2.0 * self.request.half_width(failure.value)
    }

    /// Counts worlds until the goal is met, or is seen to need more than `most_work`. It gives up only once `epsilon`
    /// is met, or the failure of the blocks is known to be less than `rare`.
    fn count(&self, worlds: &mut WorldSample, most_work: f64, rare: f64, control: &Control) -> Assessment {
        loop {
            let reliability = worlds.estimate();
            let failure_at = |value: f64| self.solved.no + (self.solved.yes - value);
            let [lower, value, upper] = [reliability.upper, reliability.value, reliability.lower].map(failure_at);
            let failure = Estimate::between(lower, value, upper);
            let is_precise = self.is_met(&failure);
            let may_give_up = failure.width() <= 2.0 * self.request.accuracy.epsilon
                || self.request.relative_error.is_some() && reliability.lower > (1.0 - rare) * self.solved.yes;
            let is_hopeless = || failure.value == 0.0 || worlds.work_for(self.request.half_width(value)) > most_work;
            if is_precise || may_give_up && is_hopeless() || !worlds.double(control) {
                return Assessment {
                    reliability,
                    failure,
                    interval: Interval::Binomial,
                    samples: worlds.trials(),
                    is_precise,
                };
            }
        }
    }

    /// Takes ever wider samples of the tree, and returns the last that it could finish.
    fn sample_cuts(&self, circuit: &Circuit, effort: &Effort, control: &Control) -> Option<Assessment> {
        let mut tree = CutTree::new(circuit, effort, control)?;
        let (mut found, mut samples, mut width) = (None, 0, 1);
        while width <= MOST_WIDTH && effort.left() > 0.0 {
            let accuracy = self.request.accuracy.about([u64::MAX, width as u64]);
            let Some(picks) = tree.sample(width, accuracy) else { break };
            if picks.iter().all(Vec::is_empty) {
                return Some(Assessment::exactly(self.solved));
            }
            let estimate = |(number, picks): (usize, &Vec<Pick>)| {
                counted_share(&tree, circuit, picks, width, &mut accuracy.random([u64::MAX, number as u64]))
            };
            let Some(shares) = picks.par_iter().enumerate().map(estimate).collect::<Option<Vec<f64>>>() else { break };
            let drawn: usize = picks.iter().map(Vec::len).sum();
            let breadth = width.max(drawn / (REPLICATES * USUAL_LEVELS));
            samples += drawn as u64;

            let mut replicates = Replicates::default();
            shares.iter().for_each(|&share| replicates.add(share));
            let grain = picks.iter().flatten().map(|pick| pick.share).sum::<f64>() / (REPLICATES * breadth) as f64;
            let of_blocks = replicates.estimate(grain, accuracy.surprise_of_one(), tree.ln_unit.exp());
            let [lower, value, upper] =
                [of_blocks.lower, of_blocks.value, of_blocks.upper].map(|x| self.solved.no + self.solved.yes * x);
            let failure = self.with_reserve(Estimate::between(lower, value, upper));
            let is_precise = breadth >= LEAST_WIDTH && (self.is_met(&failure) || value < f64::MIN_POSITIVE);
            let failure = above_zero(failure);
            found = Some(Assessment {
                reliability: complement(failure),
                failure,
                interval: Interval::Normal,
                samples,
                is_precise,
            });
            if is_precise {
                break;
            }
            width *= if width < LEAST_WIDTH { 4 } else { 2 };
        }
        found
    }

    /// A normal interval is not proven, so it claims no more than twice the precision that was asked for.
    fn with_reserve(&self, failure: Estimate) -> Estimate {
        let reserve = self.request.relative_error.map_or(0.0, |_| self.request.half_width(failure.value) / 2.0);
        let Estimate { lower, value, upper, .. } = failure;
        Estimate::between(lower.min(value - reserve), value, upper.max(value + reserve))
    }
}

/// An unbiased estimate of the failure, in the tree's unit.
fn counted_share(tree: &CutTree, circuit: &Circuit, picks: &[Pick], width: usize, random: &mut Random) -> Option<f64> {
    if circuit.terminals.len() == 2 {
        return Some(picks.iter().map(|pick| pick.share).sum());
    }
    let mut worlds = 0;
    let each = tree.worlds(picks, width.div_ceil(BLOCK_WORLDS), random, |_, counting| {
        worlds += bits::count(&counting);
        Some(())
    })?;
    Some(each * f64::from(worlds))
}

/// A failure that is too small for a float, or of which nothing was seen, is given as the smallest there is.
fn above_zero(failure: Estimate) -> Estimate {
    let [value, upper] = [failure.value, failure.upper].map(|x| x.max(f64::MIN_POSITIVE));
    Estimate::between(failure.lower, value, upper)
}

/// The lower bound is rounded down, so that it is not 1 where a failure is possible.
fn complement(failure: Estimate) -> Estimate {
    Estimate::between((1.0 - failure.upper).next_down(), 1.0 - failure.value, 1.0 - failure.lower)
}
