//! How much an edge suggests that its ends belong together, and the cohesion of a set by that measure.
//!
//! The affinity of an edge is p², times the cosine of the neighbourhoods of its ends, in which an edge weighs p² too.
//! The affinities at a vertex are computed when first asked for, so a local search pays only for what it sees.

use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;

use crate::Ragged;
use crate::graph::Topology;
use crate::run::Control;

/// A vertex keeps this many of its likeliest edges, and a community stops at this size unless a larger one is asked
/// for. Both keep the time near linear, whatever the hubs.
pub const REACH: usize = 512;

/// Each member counts as having this much more boundary, in units of a typical vertex's best affinity. It stands for
/// edges that were never observed, and keeps tiny groups from looking perfect.
const PENALTY: f64 = 1.5;

/// A local search spends about this many steps on the vertices that tell it what a typical affinity is.
const SURVEY_STEPS: usize = 1 << 21;

/// Later vertices find most affinities known, so equal shares of them would not be equal work.
const VERTICES_A_TASK: usize = 256;

pub struct Affinities {
    /// p² for each kept edge, ascending by neighbour.
    weights: Ragged<(u32, f64)>,
    norms: Vec<f64>,
    known: Vec<OnceLock<Ties>>,
    /// Buffers with a zero for each vertex.
    spare: Mutex<Vec<Vec<f64>>>,
    /// The boundary that each member adds.
    pub penalty: f64,
}

/// The affinities at one vertex.
pub struct Ties {
    /// In the order of its weights.
    affinities: Box<[f64]>,
    total: f64,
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
        self.inner / (self.inner + self.boundary).max(f64::MIN_POSITIVE)
    }

    /// The same, if each member had `penalty` more boundary.
    #[inline]
    pub fn cohesion(&self, penalty: f64) -> f64 {
        self.inner / (self.inner + self.boundary + penalty * self.size).max(f64::MIN_POSITIVE)
    }

    /// With a vertex added (`sign = 1`) or removed (`sign = -1`), which has `attachment` of its `total` in the set.
    #[inline]
    pub fn moved(self, sign: f64, attachment: f64, total: f64) -> Self {
        Self {
            inner: self.inner + sign * attachment,
            boundary: self.boundary + sign * (total - 2.0 * attachment),
            size: self.size + sign,
        }
    }
}

/// Which vertices set the penalty.
#[derive(Clone, Copy)]
pub enum Survey {
    Whole,
    /// All of a small network, and evenly spaced ones of a large one.
    Brief,
}

impl Affinities {
    pub fn new(topology: &Topology, probabilities: &[f64], survey: Survey, control: &Control) -> Self {
        let weights = likeliest_edges(topology, probabilities, control);
        let norm = |edges: &[(u32, f64)]| (1.0 + edges.iter().map(|edge| edge.1 * edge.1).sum::<f64>()).sqrt();
        let (norms, known) = weights.iter().map(|edges| (norm(edges), OnceLock::new())).unzip();
        let mut affinities = Self { weights, norms, known, spare: Mutex::default(), penalty: 0.0 };
        let stride = match survey {
            Survey::Whole => 1,
            Survey::Brief => 1 + affinities.weights.iter().map(steps_through).sum::<usize>() / SURVEY_STEPS,
        };
        let best = |vertex| affinities.of(vertex).map(|tie| tie.1).reduce(f64::max);
        let best: Vec<f64> = (0..topology.vertices() as u32)
            .into_par_iter()
            .step_by(stride)
            .with_max_len(VERTICES_A_TASK)
            .filter_map(|vertex| if control.stopped() { None } else { best(vertex) })
            .collect();
        affinities.penalty = PENALTY * best.iter().sum::<f64>() / best.len().max(1) as f64;
        affinities
    }

    pub fn vertices(&self) -> usize {
        self.known.len()
    }

    /// The neighbours of a vertex, ascending, each with its affinity.
    #[inline]
    pub fn of(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> {
        let neighbours = self.weights[vertex as usize].iter().map(|edge| edge.0);
        neighbours.zip(self.ties(vertex).affinities.iter().copied())
    }

    #[inline]
    pub fn total(&self, vertex: u32) -> f64 {
        self.ties(vertex).total
    }

    /// `members` ascend.
    pub fn balance(&self, members: &[u32]) -> Balance {
        members.iter().enumerate().fold(Balance::default(), |balance, (index, &vertex)| {
            let earlier = self.of(vertex).filter(|tie| members[..index].binary_search(&tie.0).is_ok());
            balance.moved(1.0, earlier.map(|tie| tie.1).sum(), self.total(vertex))
        })
    }

    #[inline]
    fn ties(&self, vertex: u32) -> &Ties {
        self.known[vertex as usize].get_or_init(|| self.compute(vertex))
    }

    fn compute(&self, vertex: u32) -> Ties {
        let spare = || self.spare.lock().expect("no thread panics while it holds the lock");
        let edges = &self.weights[vertex as usize];
        let mut ours = spare().pop().unwrap_or_else(|| vec![0.0; self.vertices()]);
        edges.iter().for_each(|&(other, weight)| ours[other as usize] = weight);
        let affinity = |&(other, weight): &(u32, f64)| {
            let theirs = &self.weights[other as usize];
            // Both ends add the same terms in the same order, so it does not matter which of them comes first.
            if let Some(known) = self.known[other as usize].get() {
                return known.affinities[theirs.partition_point(|edge| edge.0 < vertex)];
            }
            let shared: f64 = theirs.iter().map(|&(third, weight)| weight * ours[third as usize]).sum();
            weight * (shared + 2.0 * weight) / (self.norms[vertex as usize] * self.norms[other as usize])
        };
        let affinities: Box<[f64]> = edges.iter().map(affinity).collect();
        edges.iter().for_each(|&(other, _)| ours[other as usize] = 0.0);
        spare().push(ours);
        Ties { total: affinities.iter().sum(), affinities }
    }
}

/// What a vertex with these edges adds to the cost of all affinities.
fn steps_through(edges: &[(u32, f64)]) -> usize {
    const STEPS_PER_EDGE: usize = 16;
    edges.len() * (edges.len() + STEPS_PER_EDGE)
}

/// p² for the possible edges that are among the [`REACH`] likeliest of both their ends.
fn likeliest_edges(topology: &Topology, probabilities: &[f64], control: &Control) -> Ragged<(u32, f64)> {
    let vertices = 0..topology.vertices() as u32;
    let mut is_kept: Vec<bool> = probabilities.iter().map(|&p| p > 0.0).collect();
    for neighbours in vertices.clone().map(|vertex| topology.neighbours(vertex)) {
        if !control.stopped() && neighbours.len() > REACH {
            let mut edges: Vec<usize> = neighbours.iter().map(|n| n.edge as usize).collect();
            edges.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
            edges[REACH..].iter().for_each(|&edge| is_kept[edge] = false);
        }
    }
    let kept = |vertex| {
        let neighbours = if control.stopped() { &[] } else { topology.neighbours(vertex) };
        neighbours.iter().filter(|n| is_kept[n.edge as usize])
    };
    let degrees: Vec<usize> = vertices.clone().into_par_iter().map(|vertex| kept(vertex).count()).collect();
    let mut weights = Ragged::blank(&degrees);
    weights.par_lists_mut().zip(vertices.clone()).for_each(|(list, vertex)| {
        for (weight, neighbour) in list.iter_mut().zip(kept(vertex)) {
            *weight = (neighbour.vertex, probabilities[neighbour.edge as usize].powi(2));
        }
    });
    // A stop half way would leave edges that only one end knows.
    if control.stopped() { vertices.map(|_| []).collect() } else { weights }
}
