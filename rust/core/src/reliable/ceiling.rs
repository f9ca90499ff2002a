//! Bounds on a set that no added vertex can lift.
//!
//! Reliability is not monotone, but two of its factors are. Every vertex of a set must be up, and so must every bridge
//! of the backbone that joins two of them, since no other route exists. Their product is the set's *ceiling*. It only
//! falls as the set grows, so it also limits the size of a reliable set: on a path of 0.9, at α = 0.85, to 2 vertices.

use super::verifier::Verifier;
use super::weak_cuts::Backbone;
use crate::graph::{BridgelessParts, Topology};
use crate::run::Control;

/// A bound rules a set out only by this margin, which is far above the rounding in either number.
pub const MARGIN: f64 = 1e-9;

pub struct Ceiling {
    /// For each vertex, the name of its part of the backbone. Only bridges join different parts.
    parts: Vec<u32>,
    /// For each component, a size that no reliable set in it exceeds.
    pub most_vertices: Vec<usize>,
}

impl Ceiling {
    /// `None` if the run is stopped.
    pub fn new(backbone: &Backbone, verifier: &Verifier, control: &Control) -> Option<Self> {
        let topology = &backbone.topology;
        let edges = (0..topology.vertices() as u32).take_while(|_| !control.stopped()).flat_map(|vertex| {
            topology.neighbours(vertex).iter().map(move |next| [vertex, next.vertex]).filter(|[a, b]| a < b)
        });
        let parts = BridgelessParts::default().find(topology.vertices(), edges).to_vec();
        let mut part_sizes = vec![0; parts.len()];
        parts.iter().for_each(|&part| part_sizes[part as usize] += 1);
        let least = verifier.rule.threshold - MARGIN;
        let most_vertices = |members: &[u32]| {
            let bridges = members.iter().flat_map(|&vertex| {
                let neighbours = backbone.topology.neighbours(vertex).iter();
                let parts = &parts;
                neighbours.filter(move |n| parts[vertex as usize] < parts[n.vertex as usize])
            });
            let most_bridges = most_factors(bridges.map(|n| verifier.probability(n.edge)), least);
            let mut sizes: Vec<usize> = members
                .iter()
                .map(|&vertex| std::mem::take(&mut part_sizes[parts[vertex as usize] as usize]))
                .collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            let most_up = most_factors(members.iter().map(|&vertex| verifier.all_up(&[vertex])), least);
            (!control.stopped()).then(|| most_up.min(sizes.iter().take(most_bridges + 1).sum()))
        };
        let most_vertices = backbone.components.iter().map(most_vertices).collect::<Option<_>>()?;
        Some(Self { parts, most_vertices })
    }

    /// What the ceiling of a connected set is multiplied by when one of its neighbours joins it.
    #[inline]
    pub fn factor(&self, topology: &Topology, verifier: &Verifier, members: &[u32], vertex: u32) -> f64 {
        let up = verifier.all_up(&[vertex]);
        if members.iter().any(|&member| self.parts[member as usize] == self.parts[vertex as usize]) {
            return up;
        }
        let bridge = members.iter().find_map(|&member| super::weak_cuts::edge_between(topology, member, vertex));
        bridge.map_or(up, |edge| up * verifier.probability(edge))
    }
}

/// How many of these probabilities can be multiplied without falling below `least`.
fn most_factors(probabilities: impl Iterator<Item = f64>, least: f64) -> usize {
    let mut probabilities: Vec<f64> = probabilities.collect();
    probabilities.sort_unstable_by(|a, b| b.total_cmp(a));
    let mut product = 1.0;
    let still_reaches = |&&probability: &&f64| {
        product *= probability;
        product >= least
    };
    probabilities.iter().take_while(still_reaches).count()
}
