//! The cores of a community: its parts that are denser than it is, and their cores in turn.
//!
//! Two complexes that share members grow into one community, and so does a complex with what is attached to it. A
//! set's *surplus* is its inner affinity, less what as many pairs have on average in the community. The whole has a
//! surplus of 0, so a local best of the surplus is a proper part, and no scale has to be chosen.
//!
//! Example: two triangles that share a vertex have 6 edges among 10 pairs. With affinities of 1, each triangle has a
//! surplus of 3 − 3 × 0.6, and a fourth vertex would add 1 − 3 × 0.6. So the cores are the two triangles.

use std::cmp::Reverse;

use super::affinity::Affinities;
use crate::Ragged;
use crate::run::Control;

/// Cores overlap, so their number could grow without bound from level to level. Together they have at most this many
/// times the members of the community.
const MOST_COVERAGE: usize = 12;

/// The community, and then its distinct cores of `least` or more vertices, level by level. All ascend.
pub fn with_cores(community: Vec<u32>, least: usize, affinities: &Affinities, control: &Control) -> Vec<Vec<u32>> {
    let mut room = MOST_COVERAGE * community.len();
    let (mut family, mut next) = (vec![community], 0);
    while next < family.len() && room > 0 {
        for core in cores(&family[next], least, affinities, control) {
            if room > 0 && !family.contains(&core) {
                room = room.saturating_sub(core.len());
                family.push(core);
            }
        }
        next += 1;
    }
    family
}

/// Grows a core from each vertex that no earlier core took in, the best attached first.
fn cores(members: &[u32], least: usize, affinities: &Affinities, control: &Control) -> Vec<Vec<u32>> {
    // Among fewer vertices, chance alone makes some part denser.
    if members.len() < least + 2 {
        return Vec::new();
    }
    let local = |(other, affinity)| Some((members.binary_search(&other).ok()?, affinity));
    let ties: Ragged<(usize, f64)> = members.iter().map(|&vertex| affinities.of(vertex).filter_map(local)).collect();
    let totals: Vec<f64> = ties.iter().map(|ties| ties.iter().map(|tie| tie.1).sum()).collect();
    let mean = totals.iter().sum::<f64>() / (members.len() * (members.len() - 1)) as f64;
    let mut seeds: Vec<usize> = (0..members.len()).collect();
    seeds.sort_by_key(|&seed| Reverse(totals[seed].to_bits()));
    let (mut covered, mut found) = (vec![false; members.len()], Vec::new());
    for seed in seeds {
        if !covered[seed] && !control.stopped() {
            let core = climb(seed, &ties, mean, control);
            core.iter().for_each(|&local| covered[local] = true);
            if (least..members.len()).contains(&core.len()) {
                found.push(core.into_iter().map(|local| members[local]).collect());
            }
        }
    }
    found
}

/// Adds or removes the vertex that raises the surplus most, until none does. The seed stays.
fn climb(seed: usize, ties: &Ragged<(usize, f64)>, mean: f64, control: &Control) -> Vec<usize> {
    let (mut is_member, mut attachment) = (vec![false; ties.len()], vec![0.0; ties.len()]);
    let (mut size, mut chosen) = (0.0, Some(seed));
    while let Some(moved) = chosen.take().filter(|_| !control.stopped()) {
        let sign = if is_member[moved] { -1.0 } else { 1.0 };
        is_member[moved] = !is_member[moved];
        size += sign;
        ties[moved].iter().for_each(|&(other, affinity)| attachment[other] += sign * affinity);
        let mut best = 1e-9 * mean;
        crate::meter::count(ties.len());
        for (vertex, (&is_member, &attachment)) in is_member.iter().zip(&attachment).enumerate() {
            let gain = if is_member { mean * (size - 1.0) - attachment } else { attachment - mean * size };
            if gain > best && vertex != seed {
                (best, chosen) = (gain, Some(vertex));
            }
        }
    }
    (0..ties.len()).filter(|&vertex| is_member[vertex]).collect()
}
