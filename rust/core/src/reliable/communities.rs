//! Communities grown from seeds, to a local best of their cohesion (after Nepusz, Yu and Paccanaro's ClusterONE).

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::Ragged;
use crate::graph::Topology;
use crate::marks::Marks;
use crate::run::{Control, Sizes};

/// A vertex keeps this many of its likeliest edges, and a community stops at this size unless a larger one is asked
/// for. Both keep the time near linear, whatever the hubs.
pub const REACH: usize = 512;

/// Each member counts as having this much more boundary, in units of a typical vertex's best affinity. It stands for
/// edges that were never observed, and keeps tiny groups from looking perfect.
const PENALTY: f64 = 1.5;

/// Edges weighed by how much they suggest that their ends belong together.
pub struct Affinities {
    /// Ascending by neighbour.
    arcs: Ragged<(u32, f64)>,
    totals: Vec<f64>,
    penalty: f64,
}

/// The affinity inside a set, and on its boundary.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    inner: f64,
    boundary: f64,
    size: f64,
}

impl Balance {
    /// The share of the set's affinity that stays inside.
    pub fn separation(&self) -> f64 {
        self.inner / (self.inner + self.boundary)
    }

    /// With a vertex added (`sign = 1`) or removed (`sign = -1`).
    fn moved(self, sign: f64, attachment: f64, total: f64) -> Self {
        Self {
            inner: self.inner + sign * attachment,
            boundary: self.boundary + sign * (total - 2.0 * attachment),
            size: self.size + sign,
        }
    }
}

impl Affinities {
    /// The affinity of an edge is p², times the cosine of the neighbourhoods of its ends, in which an edge weighs p²
    /// too.
    pub fn new(topology: &Topology, probabilities: &[f64], control: &Control) -> Self {
        let vertices = 0..topology.vertices() as u32;
        let mut votes = vec![0; probabilities.len()];
        for vertex in vertices.clone() {
            let mut edges: Vec<usize> = topology.neighbours(vertex).iter().map(|n| n.edge as usize).collect();
            if edges.len() > REACH {
                edges.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
            }
            edges.iter().take(REACH).filter(|&&edge| probabilities[edge] > 0.0).for_each(|&edge| votes[edge] += 1u8);
        }
        let kept = |vertex| topology.neighbours(vertex).iter().filter(|n| votes[n.edge as usize] == 2);
        let weights: Ragged<(u32, f64)> =
            vertices.clone().map(|v| kept(v).map(|n| (n.vertex, probabilities[n.edge as usize].powi(2)))).collect();
        let norms: Vec<f64> =
            weights.iter().map(|arcs| (1.0 + arcs.iter().map(|arc| arc.1 * arc.1).sum::<f64>()).sqrt()).collect();
        let of_vertex = |ours: &mut Marks<f64>, vertex: u32| {
            let arcs = if control.stopped() { &[] } else { &weights[vertex as usize] };
            ours.reset(weights.len());
            arcs.iter().for_each(|&(other, weight)| ours.set(other, weight));
            let affinity = |&(other, weight): &(u32, f64)| {
                let shared: f64 = weights[other as usize]
                    .iter()
                    .map(|&(third, theirs)| theirs * ours.get(third).unwrap_or(0.0))
                    .sum();
                (other, weight * (shared + 2.0 * weight) / (norms[vertex as usize] * norms[other as usize]))
            };
            arcs.iter().map(affinity).collect::<Vec<_>>()
        };
        let arcs: Ragged<_> =
            vertices.into_par_iter().map_init(Marks::default, of_vertex).collect::<Vec<_>>().into_iter().collect();
        let best = arcs.iter().filter_map(|arcs| arcs.iter().map(|arc| arc.1).reduce(f64::max));
        let penalty = PENALTY * best.clone().sum::<f64>() / best.count().max(1) as f64;
        Self { totals: arcs.iter().map(|arcs| arcs.iter().map(|arc| arc.1).sum()).collect(), arcs, penalty }
    }

    pub fn cohesion(&self, balance: Balance) -> f64 {
        balance.inner / (balance.inner + balance.boundary + self.penalty * balance.size).max(f64::MIN_POSITIVE)
    }

    /// `members` ascend.
    pub fn balance(&self, members: &[u32]) -> Balance {
        members.iter().enumerate().fold(Balance::default(), |balance, (index, &vertex)| {
            let earlier =
                self.arcs[vertex as usize].iter().filter(|arc| members[..index].binary_search(&arc.0).is_ok());
            balance.moved(1.0, earlier.map(|arc| arc.1).sum(), self.totals[vertex as usize])
        })
    }

    /// The distinct communities, each ascending, of the vertices that no earlier community took in. Heavy seeds go
    /// first.
    pub fn communities(&self, sizes: Sizes, control: &Control) -> Vec<Vec<u32>> {
        let mut seeds: Vec<u32> =
            (0..self.totals.len() as u32).filter(|&vertex| self.totals[vertex as usize] > 0.0).collect();
        seeds.sort_by(|&a, &b| self.totals[b as usize].total_cmp(&self.totals[a as usize]));
        let (mut covered, mut distinct, mut found) = (vec![false; self.totals.len()], FxHashSet::default(), Vec::new());
        let (mut seeds, spare) = (seeds.into_iter(), std::sync::Mutex::new(Vec::new()));
        let spare = || spare.lock().expect("no thread panics while it holds the lock");
        let grow = |&seed: &u32| {
            let mut state = spare().pop().unwrap_or_default();
            let community = self.grow(seed, sizes, &mut state, control);
            spare().push(state);
            community
        };
        // Seeds grow side by side in waves, and are then taken one by one, as if each had waited for those before it.
        while seeds.len() > 0 && !control.stopped() {
            let wave: Vec<u32> =
                seeds.by_ref().filter(|&seed| !covered[seed as usize]).take(4 + found.len() / 16).collect();
            for (&seed, community) in wave.iter().zip(wave.par_iter().map(grow).collect::<Vec<_>>()) {
                if !covered[seed as usize] {
                    community.iter().for_each(|&vertex| covered[vertex as usize] = true);
                    found.extend(distinct.insert(community.clone()).then_some(community));
                }
            }
        }
        found
    }

    /// Adds or removes the vertex that raises cohesion most, until none does. Below the least size it only adds.
    fn grow(&self, seed: u32, sizes: Sizes, place: &mut Marks<u32>, control: &Control) -> Vec<u32> {
        let most = if sizes.max == usize::MAX { REACH.max(2 * sizes.min) } else { REACH.max(sizes.max) };
        // Each vertex in or next to the set, with its attachment to the set and the sign of its move.
        let (mut near, mut balance, mut chosen) = (vec![(seed, 0.0, 1.0)], Balance::default(), Some(0));
        place.reset(self.totals.len());
        place.set(seed, 0);
        while let Some(index) = chosen.filter(|_| (balance.size as usize) < most && !control.stopped()) {
            let (vertex, attachment, sign) = near[index];
            balance = balance.moved(sign, attachment, self.totals[vertex as usize]);
            near[index].2 = -sign;
            for &(other, affinity) in &self.arcs[vertex as usize] {
                let index = place.get(other).unwrap_or_else(|| {
                    place.set(other, near.len() as u32);
                    near.push((other, 0.0, 1.0));
                    near.len() as u32 - 1
                });
                near[index as usize].1 += sign * affinity;
            }
            let size = balance.size as usize;
            let mut best = if size < sizes.min { 0.0 } else { self.cohesion(balance) * (1.0 + 1e-9) };
            chosen = None;
            for (index, &(vertex, attachment, sign)) in
                near.iter().enumerate().skip(1).filter(|(_, near)| near.2 > 0.0 || size > sizes.min)
            {
                let cohesion = self.cohesion(balance.moved(sign, attachment, self.totals[vertex as usize]));
                if cohesion > best {
                    (best, chosen) = (cohesion, Some(index));
                }
            }
        }
        let mut members: Vec<u32> = near.iter().filter(|near| near.2 < 0.0).map(|near| near.0).collect();
        members.sort_unstable();
        members
    }
}
