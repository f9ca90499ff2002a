//! Gives sets their reliability, and keeps the largest that is confirmed.
//!
//! A sampled set gets worlds of its own, seeded by its members. So no world that led the search to a set confirms it.

use rayon::prelude::*;

use super::part::Part;
use super::trials::Trials;
use crate::bits;
use crate::graph::Inducer;
use crate::reliability::Subsets;
use crate::reliable::verifier::Induced;
use crate::reliable::weak_cuts::Tie;
use crate::run::{Control, Work};
use crate::statistics::{Estimate, TOLERANCE, least_plausible_hits, reaches};
use crate::worlds::BLOCK_WORLDS;

/// An exact value is tried for a set of this size, and for any that has at most three edges for two vertices.
const SMALL: usize = 16;

/// The lower bound that needs no sample takes the exact reliability of this many vertices.
const CORE: usize = 8;

/// The blocks of a round are shared among threads in runs of at least this many vertices times blocks.
const VERTEX_BLOCKS_PER_TASK: usize = 1 << 14;

/// More worlds than this would narrow the margin by too little to admit another vertex.
const MOST_WORLDS: u64 = 1 << 24;

/// A threshold near 0 or 1 gets up to this many, whatever the effort.
const MOST_RARE_WORLDS: u64 = 1 << 20;

/// A vertex is reached in all the worlds of a block after ties of about this strength.
const REACHING_STRENGTH: f64 = 6.0;

/// A confirmed set, ascending, by the numbers of the network.
#[derive(Clone)]
pub struct Row {
    pub members: Vec<u32>,
    pub estimate: Estimate,
}

/// Buffers that one thread reuses.
#[derive(Default)]
pub struct Tools {
    pub inducer: Inducer,
    subsets: Subsets,
}

pub struct Judge<'a> {
    pub part: &'a Part<'a>,
    pub control: &'a Control,
    pub best: Option<Row>,
    /// The work done for the search so far, in ties read.
    pub spent: u64,
    tools: &'a mut Tools,
    work: &'a mut Work,
}

/// What a measurement says of a set.
pub struct Verdict {
    pub is_confirmed: bool,
    pub hazard: f64,
    /// The hazard of a set that the same measurement would just confirm.
    pub aim: f64,
    pub is_exact: bool,
}

/// The largest sample that a set may get, and the share of connected worlds that would then confirm it.
#[derive(Clone, Copy)]
struct Plan {
    worlds: u64,
    level: f64,
}

impl Plan {
    fn new(part: &Part, members: &[u32], up: f64, effort: u64) -> Self {
        let params = part.network.params;
        let draws = |&vertex: &u32| {
            let mut strength = 0.0;
            let is_needed = |tie: &&Tie| {
                strength += tie.strength;
                strength < REACHING_STRENGTH
            };
            part.ties(vertex).iter().take_while(is_needed).count() as u64
        };
        let block_work: u64 = members.iter().map(|member| 4 + 2 * draws(member)).sum();
        let (surprise, threshold) = (params.accuracy.surprise_of_all(), (params.min_reliability / up).min(1.0));
        let accurate = (2.0 * surprise * threshold * (1.0 - threshold) / params.accuracy.epsilon.powi(2)) as u64;
        let affordable = effort.saturating_mul(BLOCK_WORLDS as u64) / block_work.max(1);
        // Near 0 or 1, the margin must be small beside the distance from there.
        let rare = (64.0 * surprise / threshold.min(1.0 - threshold)) as u64;
        let worlds = affordable.max(rare.min(MOST_RARE_WORLDS)).min(MOST_WORLDS).max(accurate);
        let failures = least_plausible_hits(1.0 - threshold, worlds as usize, surprise);
        Self { worlds, level: 1.0 - failures.saturating_sub(1) as f64 / worlds as f64 }
    }

    /// False if the threshold is so near 1 that not even a sample with no failure reaches it.
    fn can_confirm(&self) -> bool {
        self.level < 1.0
    }

    /// A little above the level, since the share is random.
    fn aim(&self) -> f64 {
        (self.level + 1.5 * deviation(self.level, self.worlds)).min((1.0 + self.level) / 2.0)
    }
}

fn deviation(share: f64, worlds: u64) -> f64 {
    (share * (1.0 - share) / worlds as f64).sqrt()
}

impl<'a> Judge<'a> {
    pub fn new(part: &'a Part<'a>, tools: &'a mut Tools, work: &'a mut Work, control: &'a Control) -> Self {
        Self { part, control, best: None, spent: 0, tools, work }
    }

    pub fn best_size(&self) -> usize {
        self.best.as_ref().map_or(0, |row| row.members.len())
    }

    /// The size of the smallest set that would be an improvement.
    pub fn wanted_size(&self) -> usize {
        (self.best_size() + 1).max(self.part.network.params.sizes.min)
    }

    /// Whether nothing is left to do: no larger set is possible, or the run is stopped.
    pub fn is_done(&self) -> bool {
        self.wanted_size() > self.part.most() || self.control.stopped()
    }

    /// The test that the other kinds use. Says whether it decided.
    pub fn assess(&mut self, members: &[u32]) -> bool {
        let (network, members) = (self.part.network, self.part.globalise(members));
        let set = Induced { members: &members, links: self.tools.inducer.links(&network.topology, &members) };
        self.work.candidates += 1;
        let (size, edges) = (members.len() as u32, set.links.len() as u64);
        self.spent += if members.len() <= SMALL - 3 { 3u64.pow(size) / 16 + 20 * edges } else { 2000 * edges };
        let estimate = network.verifier.assess(set, || true, &mut self.tools.subsets, self.work, self.control);
        estimate.is_none_or(|estimate| self.offer(members, estimate))
    }

    /// Measures an ascending set. A sample grows until it confirms the set, or is unlikely to within `effort`.
    pub fn measure(&mut self, members: &[u32], effort: u64) -> Verdict {
        let (network, originals) = (self.part.network, self.part.globalise(members));
        let mut trials = Trials::new(self.part, members);
        let (up, edges) = (network.verifier.all_up(&originals), trials.arcs.values().len() / 2);
        self.work.candidates += 1;
        self.spent += 20 * edges as u64 + self.part.len() as u64 / 8;
        let attached = trials.attached(1);
        let exact = (attached == 0.0 || attached == 1.0).then_some(up * attached).or_else(|| {
            let is_easy = members.len() <= SMALL || 2 * edges <= 3 * members.len();
            is_easy.then(|| self.exactly(&originals)).flatten()
        });
        let estimate = exact.map(Estimate::exactly).unwrap_or_else(|| {
            let mut core = self.part.globalise(&trials.order[..CORE.min(members.len())]);
            core.sort_unstable();
            let of_core = self.exactly(&core).map_or(0.0, |value| value / network.verifier.all_up(&core));
            let floor = attached.max(of_core * trials.attached(core.len()));
            self.sample(&mut trials, &originals, up, floor, effort)
        });
        self.work.exact += u64::from(estimate.exact);
        let is_accurate = estimate.width() <= 2.0 * network.params.accuracy.epsilon;
        Verdict {
            is_confirmed: is_accurate && self.offer(originals, estimate),
            hazard: -estimate.value.max(TOLERANCE).ln(),
            aim: if estimate.exact { network.allowance } else { self.aim(members, effort) },
            is_exact: estimate.exact,
        }
    }

    fn exactly(&mut self, members: &[u32]) -> Option<f64> {
        let network = self.part.network;
        let links = self.tools.inducer.links(&network.topology, members);
        self.spent += 300 * links.len() as u64;
        network.verifier.exactly(Induced { members, links }, self.control)
    }

    /// The hazard that a set like this one should have to be just confirmed by a sample of this `effort`.
    pub fn aim(&self, members: &[u32], effort: u64) -> f64 {
        let up = self.part.network.verifier.all_up(&self.part.globalise(members));
        let plan = Plan::new(self.part, members, up, effort);
        if plan.can_confirm() { -(up * plan.aim()).ln() } else { self.part.network.allowance }
    }

    /// `floor` is a certain lower bound on the probability that the set is connected if all of it is `up`.
    fn sample(&mut self, trials: &mut Trials, originals: &[u32], up: f64, floor: f64, effort: u64) -> Estimate {
        let params = self.part.network.params;
        let (surprise, epsilon) = (params.accuracy.surprise_of_all(), params.accuracy.epsilon);
        let plan = Plan::new(self.part, &trials.order, up, effort);
        let (mut estimate, Plan { worlds: most, level }) = (Estimate::between(up * floor, up * floor, up), plan);
        let is_too_frail = !reaches(up, params.min_reliability);
        if !plan.can_confirm() && !is_too_frail {
            return estimate;
        }
        trials.temper(1.0);
        let accuracy = params.accuracy.about(originals.iter().map(|&vertex| vertex.into()).chain([most]));
        let (mut blocks, mut hits, last) = (0, 0, most.div_ceil(BLOCK_WORLDS as u64) as usize);
        loop {
            let next = if blocks < last { (2 * blocks).max(2).min(last) } else { 2 * blocks };
            let task =
                ((next - blocks) / (2 * rayon::current_num_threads())).max(VERTEX_BLOCKS_PER_TASK / originals.len());
            let (trials, control) = (&*trials, self.control);
            let counts = (blocks..next).into_par_iter().with_min_len(task.max(1)).map_init(
                || trials.blank(),
                |draw, block| {
                    let failed =
                        (!control.stopped()).then(|| trials.draw(draw, &mut accuracy.random([block as u64])))?;
                    Some((BLOCK_WORLDS as u64 - u64::from(bits::count(&failed)), std::mem::take(&mut draw.work)))
                },
            );
            let Some((new, work)) = counts.try_reduce(|| (0, 0), |a, b| Some((a.0 + b.0, a.1 + b.1))) else { break };
            (blocks, hits, self.spent) = (next, hits + new, self.spent + work);
            let worlds = (blocks * BLOCK_WORLDS) as u64;
            let share = Estimate::of_sample(hits, worlds, surprise);
            estimate =
                Estimate::between(share.lower.max(floor), share.value, share.upper.max(floor)).stretched(0.0, up);
            let is_over = match reaches(estimate.lower, params.min_reliability) {
                true => estimate.width() <= 2.0 * epsilon,
                false => is_too_frail || blocks >= last || share.value + 3.0 * deviation(share.value, worlds) < level,
            };
            if is_over {
                break;
            }
        }
        self.work.sampled += 1;
        self.work.samples += (blocks * BLOCK_WORLDS) as u64;
        estimate
    }

    /// Keeps a set if it is the best so far, and says whether it is confirmed.
    fn offer(&mut self, members: Vec<u32>, estimate: Estimate) -> bool {
        let params = self.part.network.params;
        let is_confirmed = reaches(estimate.lower, params.min_reliability);
        let is_beaten = |row: &Row| (row.members.len(), row.estimate.lower) < (members.len(), estimate.lower);
        if is_confirmed && params.sizes.contains(members.len()) && self.best.as_ref().is_none_or(is_beaten) {
            self.best = Some(Row { members, estimate });
        }
        is_confirmed
    }
}
