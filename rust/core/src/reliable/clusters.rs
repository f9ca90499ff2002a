//! Disjoint reliable clusters: cohesion is the objective, and reliability the constraint.
//!
//! Each community is trimmed until its reliability is confirmed. The most cohesive clusters are kept first, and what is
//! left of a community after that is trimmed and ranked again.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::communities::Affinities;
use super::verifier::{Induced, Verifier};
use super::weak_cuts::{self, vertex_strengths};
use super::{least_cut, strength};
use crate::graph::{Inducer, Topology, UncertainGraph};
use crate::reliability::Subsets;
use crate::run::{Control, Rows, Sizes, Stop, Tree, Visit, Work};
use crate::statistics::{Accuracy, Estimate, reaches};

/// A set that fails loses one vertex in this many, so that the number of tests grows with the logarithm of its size.
const TRIMMED_SHARE: usize = 24;

/// Communities are uneven, and a thread that is left with a long row of them keeps the others waiting.
const COMMUNITIES_PER_TASK: usize = 32;

/// What [`ReliableClusters`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct ClusterParams {
    pub min_reliability: f64,
    /// The least share of a cluster's affinity that stays inside it.
    pub min_separation: f64,
    /// The least size is 2 or more.
    pub sizes: Sizes,
    pub accuracy: Accuracy,
}

/// The whole search is the visit of one node.
pub struct ReliableClusters {
    params: ClusterParams,
    topology: Topology,
    affinities: Affinities,
    strengths: Vec<f64>,
    verifier: Verifier,
}

/// A confirmed set, and the community that it was trimmed from.
struct Cluster {
    members: Vec<u32>,
    estimate: Estimate,
    cohesion: f64,
    community: Vec<u32>,
    /// The community was above the size bound. The cut is then the user's, and need not follow a gap in the network.
    is_cut: bool,
}

#[derive(Default)]
pub struct Tools {
    inducer: Inducer,
    subsets: Subsets,
}

impl ReliableClusters {
    pub fn new(graph: &UncertainGraph, params: ClusterParams, control: &Control) -> Self {
        let ((affinities, topology), (strengths, verifier)) = rayon::join(
            || {
                let topology = Topology::new(graph.vertices, &graph.edges);
                (Affinities::new(&topology, &graph.probabilities, control), topology)
            },
            || {
                let verifier = Verifier::new(graph.probabilities.clone(), params.min_reliability, params.accuracy);
                (graph.probabilities.iter().map(|&p| strength(p)).collect(), verifier)
            },
        );
        Self { params, topology, affinities, strengths, verifier }
    }

    /// The confirmed, well separated sets that trimming leaves of a community.
    fn trim(&self, community: Vec<u32>, is_cut: bool, tools: &mut Tools, control: &Control) -> (Vec<Cluster>, Work) {
        let ClusterParams { min_reliability, min_separation, sizes, .. } = self.params;
        let is_cut = is_cut || community.len() > sizes.max;
        let (mut waiting, mut clusters, mut work) = (vec![community.clone()], Vec::new(), Work::default());
        while let Some(members) = waiting.pop().filter(|_| !control.stopped()) {
            if members.len() < sizes.min {
                continue;
            }
            let links = tools.inducer.links(&self.topology, &members);
            let pieces = weak_cuts::pieces(&members, links, &self.strengths, least_cut(min_reliability), control);
            if pieces.len() > 1 {
                waiting.extend(pieces);
                continue;
            }
            work.candidates += 1;
            let set = Induced { members: &members, links };
            let estimate = (members.len() <= sizes.max)
                .then(|| self.verifier.assess(set, || true, &mut tools.subsets, &mut work, control));
            if let Some(estimate) = estimate.flatten().filter(|estimate| reaches(estimate.lower, min_reliability)) {
                let balance = self.affinities.balance(&members);
                if is_cut || reaches(balance.separation(), min_separation) {
                    let cohesion = self.affinities.cohesion(balance);
                    clusters.push(Cluster { members, estimate, cohesion, community: community.clone(), is_cut });
                }
                continue;
            }
            let strengths = vertex_strengths(members.len(), links, &self.strengths);
            let mut kept: Vec<usize> = (0..members.len()).collect();
            kept.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
            let dropped = (members.len() / TRIMMED_SHARE).max(1);
            kept.truncate(if members.len() > sizes.max {
                sizes.max.max(members.len() - dropped)
            } else {
                members.len() - dropped
            });
            kept.sort_unstable();
            waiting.push(kept.iter().map(|&local| members[local]).collect());
        }
        (clusters, work)
    }
}

impl Tree for ReliableClusters {
    type Node = ();
    type Scratch = Tools;

    fn scratch(&self) -> Tools {
        Tools::default()
    }

    fn roots(&self) -> Vec<()> {
        vec![()]
    }

    fn expand(&self, (): (), tools: &mut Tools, visit: &mut Visit<()>) {
        let control = visit.control;
        let communities = self.affinities.communities(self.params.sizes, control);
        let communities = communities.into_par_iter().with_max_len(COMMUNITIES_PER_TASK);
        let mut offered: Vec<_> = communities
            .map_init(Tools::default, |tools, community| self.trim(community, false, tools, control))
            .collect();
        let (mut ranked, mut taken) = (BTreeMap::new(), vec![false; self.topology.vertices()]);
        loop {
            for (clusters, work) in offered.drain(..) {
                visit.rows.work += work;
                ranked.extend(
                    clusters
                        .into_iter()
                        .map(|cluster| ((!cluster.cohesion.to_bits(), cluster.members.clone()), cluster)),
                );
            }
            let Some((_, Cluster { members, estimate, mut community, is_cut, .. })) = ranked.pop_first() else {
                return;
            };
            if members.iter().all(|&vertex| !taken[vertex as usize]) {
                members.iter().for_each(|&vertex| taken[vertex as usize] = true);
                visit.rows.push(members, [], &estimate.scores(self.params.min_reliability));
            }
            community.retain(|&vertex| !taken[vertex as usize]);
            offered.push(self.trim(community, is_cut, tools, control));
        }
    }

    fn finish(&self, rows: Rows, _: &Control) -> (Rows, Option<Stop>) {
        (rows.select(rows.by_size_and_score()), None)
    }
}
