//! The largest set of one part: several starts, annealing of the best, and a fit to what fresh worlds can confirm.

use super::annealing::Candidate;
use super::exhaustive;
use super::guide::Guide;
use super::judge::Judge;
use super::part::Ball;
use crate::statistics::Random;

/// A part up to this size is always searched to the end, and one up to the next size if the effort allows.
pub const ALWAYS_EXHAUSTED: usize = 16;
const SOMETIMES_EXHAUSTED: usize = 48;

/// Sets up to this size are sought exhaustively where the heuristics have found none as large.
const LARGEST_OVERLOOKED: usize = 8;

const MOST_STARTS: usize = 12;

/// The heuristics gain nothing from reading a part more often than this.
const MOST_PASSES: u64 = 12_000;

/// A large part first gets a row from a ball of this size, in case the run is stopped soon.
const FIRST_BALL: usize = 128;

/// Even the least sample of a set this large takes seconds, and annealing gains it little. The first that is confirmed
/// is kept.
const HUGE: usize = 1 << 14;

/// A fit ends after this many measurements, unless it has confirmed nothing yet.
const MEASUREMENTS: u32 = 6;

/// Up to this size the guess is rough, and the likeliest outsiders are also measured one by one.
const ROUGHLY_GUESSED: usize = 40;

/// Leaves the largest set that about `effort` finds with the judge, and says whether no larger one exists.
pub fn largest(judge: &mut Judge, effort: u64) -> bool {
    let part = judge.part;
    if part.len() <= ALWAYS_EXHAUSTED {
        // Only a search that has some effort goes on to the most reliable of the largest sets.
        return exhaustive::search(judge, part.most(), (effort == 0).then_some(u64::MAX / 2));
    }
    if part.required.len() > part.most() {
        return true;
    }
    let heuristic = effort.min(MOST_PASSES * part.volume());
    by_heuristics(judge, heuristic);
    if judge.control.stopped() {
        return false;
    }
    let effort = (effort - heuristic).max(effort / 8) + 50 * part.volume();
    for most in judge.wanted_size()..part.most().min(LARGEST_OVERLOOKED + 1) {
        if !exhaustive::search(judge, most, Some(effort / 4)) {
            break;
        }
    }
    let is_small = part.len() <= SOMETIMES_EXHAUSTED || part.most() <= LARGEST_OVERLOOKED;
    judge.wanted_size() > part.most() || is_small && exhaustive::search(judge, part.most(), Some(effort))
}

fn by_heuristics(judge: &mut Judge, effort: u64) {
    let (part, control) = (judge.part, judge.control);
    let random = &mut part.random();
    let mut guide = Guide::new(part, &[]);
    // Under a tight size bound, that ball is often the answer.
    let size = if 4 * part.most() < part.len() { 2 * part.most() } else { FIRST_BALL };
    if 2 * size < part.len() {
        let seeds = if part.required.is_empty() { &part.by_strength()[..1] } else { &part.required[..] };
        guide.move_to(&Ball::default().grow(part, seeds, size, |vertex| part.ties(vertex).iter()));
        guide.settle(0.7 * part.network.allowance, random, control);
        judge.measure(&guide.members(), 0);
        if judge.is_done() {
            return;
        }
    }
    let everything: Vec<u32> = part.vertices().collect();
    guide.take_sides();
    guide.move_to(&everything);
    // The members' own cuts overstate the hazard at most twice.
    if part.most() == part.len() && guide.hazard <= 2.0 * part.network.allowance {
        judge.measure(&everything, effort / 8);
    }
    if judge.is_done() {
        return;
    }
    // A rough fit gives the guess its scale.
    guide.settle(part.network.allowance, random, control);
    let (mut members, confirming) = (guide.members(), effort / 3);
    if members.len() > HUGE {
        guide.trim(0.95 * judge.aim(&members, 0), part.most(), control);
        guide.survey(part.network.allowance, random, control);
    }
    let mut scale = fit(&mut guide, judge, 0, random);
    // The second round anneals only a little, to the scale that the first has measured well.
    for (round, (annealing, sampling)) in
        [(effort / 8, confirming / 8), (effort / 32, confirming)].into_iter().enumerate()
    {
        if judge.is_done() || effort == 0 || judge.best_size() > HUGE {
            break;
        }
        let allowance = scale * judge.aim(&members, confirming);
        guide.move_to(&members);
        if round == 0 {
            members = best_start(&mut guide, judge, allowance, effort / 4, random).members;
            guide.move_to(&members);
        }
        members = guide.anneal(allowance, annealing, random, control).members;
        if judge.is_done() {
            break;
        }
        guide.move_to(&members);
        guide.survey(allowance, random, control);
        scale = fit(&mut guide, judge, sampling, random);
    }
    top_up(&mut guide, judge, effort / 50);
}

/// Anneals briefly from the guide's set, and from balls around the required vertices or around others far from it.
fn best_start(guide: &mut Guide, judge: &mut Judge, allowance: f64, effort: u64, random: &mut Random) -> Candidate {
    let (part, control, began) = (judge.part, judge.control, guide.spent);
    let (share, mut is_seen) = (effort / (4 * MOST_STARTS) as u64, vec![false; part.len()]);
    let mut best = guide.anneal(allowance, share, random, control);
    best.members.iter().for_each(|&vertex| is_seen[vertex as usize] = true);
    let mut seeds = part.by_strength().into_iter();
    for start in 1..MOST_STARTS {
        let is_settled = 2.0 * best.worth > part.len() as f64 || start > 2 && guide.spent - began > effort;
        if is_settled || judge.is_done() {
            break;
        }
        let (seeds, size) = if part.required.is_empty() {
            let Some(seed) = seeds.find(|&seed| !is_seen[seed as usize]) else { break };
            (vec![seed], 2 * (best.worth as usize).max(judge.wanted_size()).max(8))
        } else {
            (part.required.clone(), (4 * part.required.len()) << start)
        };
        let ball = Ball::default().grow(part, &seeds, size, |vertex| part.ties(vertex).iter());
        guide.move_to(&ball);
        guide.settle(allowance, random, control);
        let found = guide.anneal(allowance, share, random, control);
        ball[..ball.len() / 2].iter().chain(&found.members).for_each(|&vertex| is_seen[vertex as usize] = true);
        if found.worth > best.worth {
            best = found;
        }
    }
    best
}

/// Measures the guide's set, and trims or fills it by what that says, until it is about as large as can be confirmed
/// with samples of this `effort`. Returns the ratio of the guess to the hazard, as last measured.
pub fn fit(guide: &mut Guide, judge: &mut Judge, effort: u64, random: &mut Random) -> f64 {
    let (part, control) = (judge.part, judge.control);
    let (mut scale, mut failures) = (1.0, 0);
    guide.peel(f64::INFINITY, part.most(), control);
    for measurement in 0.. {
        let (size, members) = (guide.size, guide.members());
        if size == 0 || judge.is_done() {
            break;
        }
        let verdict = judge.measure(&members, effort);
        if (verdict.aim / 2.0..2.0 * verdict.aim).contains(&verdict.hazard) {
            scale = (guide.hazard / verdict.hazard).clamp(0.25, 4.0);
        }
        if verdict.is_confirmed {
            if measurement >= MEASUREMENTS || size > HUGE {
                break;
            } else if failures < 2 && measurement < 3 {
                guide.fill(guide.hazard + (verdict.aim - verdict.hazard) * scale, control);
            } else {
                guide.fill_safely(verdict.aim - verdict.hazard, control);
            }
            if guide.size == size {
                break;
            }
        } else {
            // However poor the guess, the steps double until the set is confirmed or gone.
            failures += 1;
            let step = ((size << failures.min(12)) >> 13).max(1);
            guide.trim(guide.hazard * (verdict.aim / verdict.hazard.max(verdict.aim)).max(0.25), size - step, control);
            guide.survey(scale * verdict.aim, random, control);
            if guide.size == size || guide.size < judge.wanted_size() && (failures > 1 || judge.best.is_none()) {
                break;
            }
        }
    }
    scale
}

/// Adds single vertices to the judge's set while one can be confirmed. Large sets are left to [`fit`].
pub fn top_up(guide: &mut Guide, judge: &mut Judge, effort: u64) {
    let (part, control) = (judge.part, judge.control);
    while let Some(best) = judge.best.as_ref().filter(|_| !judge.is_done()) {
        let (members, hazard) = (part.localise(&best.members), -best.estimate.value.ln());
        if members.len() > ROUGHLY_GUESSED && !best.estimate.exact {
            return;
        }
        guide.move_to(&members);
        // Exact values are cheap, and leave no margin to excuse a vertex that was missed.
        let mut patience = 3 * ROUGHLY_GUESSED;
        for (change, vertex) in guide.offers(control) {
            let is_hopeless = members.len() > ALWAYS_EXHAUSTED && hazard + change / 2.0 > part.network.allowance;
            if patience == 0 || is_hopeless || judge.best_size() > members.len() || control.stopped() {
                break;
            }
            let mut larger = members.clone();
            larger.insert(larger.partition_point(|&member| member < vertex), vertex);
            let is_cheap = judge.measure(&larger, effort).is_exact && members.len() <= ROUGHLY_GUESSED;
            patience = patience.saturating_sub(if is_cheap { 1 } else { ROUGHLY_GUESSED });
        }
        if judge.best_size() == members.len() {
            return;
        }
    }
}
