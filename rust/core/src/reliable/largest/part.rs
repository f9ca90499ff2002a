//! The network, and the part of it that one search works in.

use std::collections::BinaryHeap;

use super::LargestParams;
use crate::Ragged;
use crate::graph::{Inducer, Topology, UncertainGraph};
use crate::marks::Marks;
use crate::reliable::verifier::Verifier;
use crate::reliable::weak_cuts::{self, Tie};
use crate::reliable::{least_cut, strength};
use crate::run::Control;
use crate::statistics::{Random, TOLERANCE, reaches};

/// What all the searches of a run share.
pub struct Network {
    pub params: LargestParams,
    pub topology: Topology,
    pub strengths: Vec<f64>,
    pub verifier: Verifier,
    /// The least strength of any cut of a reliable set.
    pub need: f64,
    /// The most hazard that a reliable set has.
    pub allowance: f64,
}

impl Network {
    pub fn new(graph: &UncertainGraph, vertex_probabilities: &[f64], params: LargestParams) -> Self {
        let verifier = Verifier::new(graph.probabilities.clone(), params.min_reliability, params.accuracy);
        Self {
            params,
            topology: Topology::new(graph.vertices, &graph.edges),
            strengths: graph.probabilities.iter().map(|&p| strength(p)).collect(),
            verifier: verifier.with_vertex_probabilities(vertex_probabilities.to_vec()),
            need: least_cut(params.min_reliability),
            allowance: -(params.min_reliability - TOLERANCE).ln(),
        }
    }

    /// The subsets of an ascending set that have no weak cut and are large enough, largest first.
    pub fn components(&self, mut vertices: Vec<u32>, control: &Control) -> Vec<Vec<u32>> {
        vertices.retain(|&vertex| reaches(self.verifier.all_up(&[vertex]), self.params.min_reliability));
        if vertices.len() < self.params.sizes.min.max(1) {
            return Vec::new();
        }
        let components = weak_cuts::components(&self.topology, &self.strengths, self.need, vertices, control);
        components.into_iter().rev().take_while(|component| component.len() >= self.params.sizes.min).collect()
    }
}

/// An induced subgraph whose vertices are numbered from 0, so that searching it costs nothing for the rest.
pub struct Part<'a> {
    pub network: &'a Network,
    /// The number of each vertex in the network, ascending.
    pub originals: &'a [u32],
    /// Strongest first.
    pub ties: Ragged<Tie>,
    /// For each vertex, −ln of the probability that it is up.
    pub frailty: Vec<f64>,
    /// The vertices that every set must hold.
    pub required: Vec<u32>,
}

impl<'a> Part<'a> {
    /// `required` has numbers in the network, all among `originals`.
    pub fn new(network: &'a Network, originals: &'a [u32], required: &[u32], inducer: &mut Inducer) -> Self {
        let links = inducer.links(&network.topology, originals);
        let arcs = links.iter().flat_map(|link| {
            let tie = |vertex| Tie { vertex, edge: link.edge, strength: network.strengths[link.edge as usize] };
            [(link.a as usize, tie(link.b)), (link.b as usize, tie(link.a))]
        });
        let mut ties = Ragged::grouped(originals.len(), arcs.filter(|(_, tie)| tie.strength > 0.0));
        (0..ties.len()).for_each(|vertex| ties.list_mut(vertex).sort_by(|a, b| b.strength.total_cmp(&a.strength)));
        let frailty = originals.iter().map(|&vertex| -network.verifier.all_up(&[vertex]).ln()).collect();
        let mut part = Self { network, originals, ties, frailty, required: Vec::new() };
        part.required = part.localise(required);
        part
    }

    pub fn len(&self) -> usize {
        self.originals.len()
    }

    /// The work of one pass over the part.
    pub fn volume(&self) -> u64 {
        (self.len() + self.ties.values().len()) as u64
    }

    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub fn ties(&self, vertex: u32) -> &[Tie] {
        &self.ties[vertex as usize]
    }

    pub fn strength(&self, vertex: u32) -> f64 {
        self.ties(vertex).iter().map(|tie| tie.strength).sum()
    }

    /// No wanted set is larger.
    pub fn most(&self) -> usize {
        self.len().min(self.network.params.sizes.max)
    }

    /// The randomness of a search, which no confirming sample shares.
    pub fn random(&self) -> Random {
        self.network.params.accuracy.random([u64::MAX - 1, self.originals[0].into(), self.len() as u64])
    }

    pub fn localise(&self, originals: &[u32]) -> Vec<u32> {
        originals.iter().map(|&vertex| self.originals.partition_point(|&other| other < vertex) as u32).collect()
    }

    pub fn globalise(&self, members: &[u32]) -> Vec<u32> {
        members.iter().map(|&vertex| self.originals[vertex as usize]).collect()
    }

    /// All vertices, strongest first.
    pub fn by_strength(&self) -> Vec<u32> {
        let mut keyed: Vec<_> = self.vertices().map(|vertex| (!self.strength(vertex).to_bits(), vertex)).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, vertex)| vertex).collect()
    }
}

/// Grows a set in maximum-adjacency order: next comes the vertex with the most strength to those before it.
#[derive(Default)]
pub struct Ball {
    /// Infinite for a vertex that has been taken.
    attachment: Marks<f64>,
    heap: BinaryHeap<(u64, u32)>,
}

impl Ball {
    /// Up to `size` vertices, from the `seeds` on, along the ties that `ties` offers for each.
    pub fn grow<'a, Ties: Iterator<Item = &'a Tie>>(
        &mut self,
        part: &Part,
        seeds: &[u32],
        size: usize,
        ties: impl Fn(u32) -> Ties,
    ) -> Vec<u32> {
        self.attachment.reset(part.len());
        self.heap.clear();
        self.heap.extend(seeds.iter().map(|&seed| (u64::MAX, seed)));
        let mut order = Vec::new();
        while let Some((_, vertex)) = self.heap.pop().filter(|_| order.len() < size) {
            if self.attachment.get(vertex) == Some(f64::INFINITY) {
                continue;
            }
            self.attachment.set(vertex, f64::INFINITY);
            order.push(vertex);
            for tie in ties(vertex) {
                let after = self.attachment.get(tie.vertex).unwrap_or(0.0) + tie.strength;
                if after.is_finite() {
                    self.attachment.set(tie.vertex, after);
                    // Non-negative floats sort as their bits do.
                    self.heap.push((after.to_bits(), tie.vertex));
                }
            }
        }
        order
    }
}

/// −ln of the probability that a cut of this strength holds. It is finite even for an empty cut.
#[inline]
pub fn hazard(strength: f64) -> f64 {
    match strength {
        36.0.. => 0.0,
        4.0.. => {
            let failure = (-strength).exp();
            failure * (1.0 + 0.5 * failure)
        }
        _ => -(-(-strength.max(1e-13)).exp_m1()).ln(),
    }
}
