//! Reliable clusters: cohesion is the objective, and reliability the constraint.
//!
//! Communities are grown from seeds, and each is trimmed until its reliability is confirmed. The most cohesive sets
//! are chosen first, and what is left of a community after that is trimmed and ranked again. Where clusters may
//! overlap, tighter communities and the cores of each are candidates too. [`ClustersAround`] asks about given vertices.

mod affinity;
mod around;
mod communities;
mod cores;
mod network;
mod selection;
mod small_sets;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::affinity::Survey;
pub use self::around::ClustersAround;
use self::communities::Climb;
use self::network::{Network, Tools};
use self::selection::{Candidate, Selection};
use crate::graph::UncertainGraph;
use crate::run::{Control, Rows, Sizes, Stop, Tree, Visit, Work};
use crate::statistics::{Accuracy, reaches};

/// Communities are uneven, and a thread that is left with a long row of them keeps the others waiting.
const SETS_PER_TASK: usize = 32;

/// Where clusters may overlap, communities are grown with each of these multiples of the penalty. A high one ends
/// growth before the loosely attached vertices that join one module to the next.
const PENALTY_SCALES: [f64; 2] = [1.0, 4.0];

/// What [`ReliableClusters`] and [`ClustersAround`] look for.
#[derive(Clone, Copy, Debug)]
pub struct ClusterParams {
    pub min_reliability: f64,
    /// The least share of a cluster's affinity that stays inside it.
    pub min_separation: f64,
    /// The least size is 2 or more.
    pub sizes: Sizes,
    pub accuracy: Accuracy,
}

/// The clusters of a whole network, disjoint unless an overlap is allowed. The search is the visit of one node.
pub struct ReliableClusters {
    network: Network,
    max_overlap: f64,
}

impl ReliableClusters {
    pub fn new(graph: &UncertainGraph, params: ClusterParams, control: &Control) -> Self {
        Self { network: Network::new(graph, params, Survey::Whole, control), max_overlap: 0.0 }
    }

    /// The most that two clusters A and B may share, as |A ∩ B|² / (|A| |B|).
    pub fn with_max_overlap(self, max_overlap: f64) -> Self {
        let network = if max_overlap > 0.0 { self.network.without_close_calls() } else { self.network };
        Self { network, max_overlap }
    }

    /// The probability that each vertex is up, or none if all are certain. All of a cluster's vertices must be up.
    pub fn with_vertex_probabilities(self, probabilities: Vec<f64>) -> Self {
        Self { network: self.network.with_vertex_probabilities(probabilities), ..self }
    }

    /// The confirmed, well separated sets that trimming leaves of a community.
    fn candidates(&self, community: &[u32], is_cut: bool, tools: &mut Tools, control: &Control) -> Vec<Candidate> {
        let (network, ClusterParams { min_reliability, sizes, .. }) = (&self.network, self.network.params);
        let is_seldom_up = !reaches(network.verifier.all_up(community), min_reliability);
        let is_cut = is_cut || community.len() > sizes.max || is_seldom_up && network.is_separated(community);
        let community: Arc<[u32]> = community.into();
        let sets = network.trim(&community, None, tools, control).into_iter();
        sets.filter(|set| is_cut || network.is_separated(&set.members))
            .map(|set| Candidate {
                cohesion: network.cohesion(&set.members),
                set,
                community: community.clone(),
                is_cut,
            })
            .collect()
    }

    /// Offers the candidates of every distinct community.
    fn gather(&self, selection: &mut Selection, work: &mut Work, control: &Control) {
        let (affinities, sizes) = (&self.network.affinities, self.network.params.sizes);
        let (may_overlap, mut seen) = (self.max_overlap > 0.0, FxHashSet::default());
        let climb = Climb::for_communities(affinities, sizes, control);
        for scale in if may_overlap { &PENALTY_SCALES[..] } else { &[1.0] } {
            Climb { penalty: scale * climb.penalty, ..climb }.cover(|mut communities| {
                if may_overlap {
                    let family = |community| cores::with_cores(community, sizes.min, affinities, control);
                    communities = communities.into_par_iter().flat_map_iter(family).collect();
                }
                communities.retain(|community| seen.insert(community.clone()));
                let found = in_parallel(&communities, work, |set, tools| self.candidates(set, false, tools, control));
                found.into_iter().flatten().for_each(|candidate| selection.offer(candidate));
            });
        }
    }
}

/// Maps the items in order, and adds the work that it took to `work`.
fn in_parallel<T: Sync, R: Send>(items: &[T], work: &mut Work, map: impl Fn(&T, &mut Tools) -> R + Sync) -> Vec<R> {
    let counted = |tools: &mut Tools, item| (map(item, tools), std::mem::take(&mut tools.work));
    let results: Vec<_> = items.par_iter().with_max_len(SETS_PER_TASK).map_init(Tools::default, counted).collect();
    results.iter().for_each(|result| *work += result.1);
    results.into_iter().map(|result| result.0).collect()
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
        let (control, work) = (visit.control, &mut visit.rows.work);
        let mut selection = Selection::new(self.network.topology.vertices(), self.max_overlap);
        self.gather(&mut selection, work, control);
        while let Some((rest, is_cut)) = selection.settle_next() {
            if rest.len() >= self.network.params.sizes.min && !control.stopped() {
                self.candidates(&rest, is_cut, tools, control).into_iter().for_each(|found| selection.offer(found));
            }
        }
        *work += std::mem::take(&mut tools.work);
        let scores = in_parallel(&selection.chosen, work, |set, tools| self.network.scores(set, tools, control));
        for (set, scores) in selection.chosen.into_iter().zip(scores) {
            if let Some(scores) = scores {
                visit.rows.push(set.members, [], &scores);
            }
        }
    }

    fn finish(&self, rows: Rows, _: &Control) -> (Rows, Option<Stop>) {
        (rows.select(rows.by_size_and_score()), None)
    }
}
