//! What every search for clusters needs of a network: to judge a set, and to trim it until it is reliable.
//!
//! Most sets are only passed through, so they get just the worlds that decide whether they reach the threshold. A row
//! then gets its narrow interval from the same stream of worlds, continued.

use super::super::verifier::{Induced, Verifier};
use super::super::weak_cuts::{self, vertex_strengths};
use super::super::{least_cut, strength};
use super::ClusterParams;
use super::affinity::{Affinities, Survey};
use super::communities::Growing;
use crate::graph::{Inducer, Topology, UncertainGraph};
use crate::reliability::Subsets;
use crate::run::{Control, Work};
use crate::statistics::{Estimate, reaches};

/// A set that fails loses one vertex in this many, so that the number of tests grows with the logarithm of its size.
const TRIMMED_SHARE: usize = 24;

pub struct Network {
    pub params: ClusterParams,
    pub topology: Topology,
    pub probabilities: Vec<f64>,
    pub affinities: Affinities,
    pub verifier: Verifier,
    /// A sampled set is given up once its interval holds the threshold and is this narrow. At 0 the verifier decides.
    pub undecided_width: f64,
    strengths: Vec<f64>,
}

/// The buffers of one thread, and what it has done since they were last read.
#[derive(Default)]
pub struct Tools {
    pub(super) work: Work,
    pub(super) growing: Growing,
    inducer: Inducer,
    subsets: Subsets,
}

/// A set, ascending, that is known to reach the threshold. Its interval may still be wide.
#[derive(Clone)]
pub struct Confirmed {
    pub members: Vec<u32>,
    estimate: Estimate,
}

impl Network {
    pub fn new(graph: &UncertainGraph, params: ClusterParams, survey: Survey, control: &Control) -> Self {
        let ((affinities, topology), (strengths, verifier)) = rayon::join(
            || {
                let topology = Topology::new(graph.vertices, &graph.edges);
                (Affinities::new(&topology, &graph.probabilities, survey, control), topology)
            },
            || {
                let verifier = Verifier::new(graph.probabilities.clone(), params.min_reliability, params.accuracy);
                (graph.probabilities.iter().map(|&p| strength(p)).collect(), verifier)
            },
        );
        let probabilities = graph.probabilities.clone();
        Self { params, topology, probabilities, affinities, verifier, undecided_width: 0.0, strengths }
    }

    pub fn with_vertex_probabilities(self, probabilities: Vec<f64>) -> Self {
        Self { verifier: self.verifier.with_vertex_probabilities(probabilities), ..self }
    }

    /// Spends on a set that is too close to call only a quarter of the worlds that a row gets.
    pub fn without_close_calls(self) -> Self {
        Self { undecided_width: 4.0 * self.params.accuracy.epsilon, ..self }
    }

    pub fn cohesion(&self, members: &[u32]) -> f64 {
        self.affinities.balance(members).cohesion(self.affinities.penalty)
    }

    pub fn is_separated(&self, members: &[u32]) -> bool {
        reaches(self.affinities.balance(members).separation(), self.params.min_separation)
    }

    pub fn confirm(&self, members: Vec<u32>, tools: &mut Tools, control: &Control) -> Option<Confirmed> {
        let Tools { inducer, subsets, work, .. } = tools;
        let set = Induced { members: &members, links: inducer.links(&self.topology, &members) };
        let estimate = self.decide(set, &self.holds(set), subsets, work, control)?;
        Some(Confirmed { members, estimate })
    }

    /// The scores of a row. `None` if the run was stopped first.
    pub fn scores(&self, set: &Confirmed, tools: &mut Tools, control: &Control) -> Option<[f64; 5]> {
        let Confirmed { members, mut estimate } = set.clone();
        if !self.verifier.rule.suffices(&estimate) {
            if control.stopped() {
                return None;
            }
            let set = Induced { members: &members, links: tools.inducer.links(&self.topology, &members) };
            estimate = self.verifier.assess(set, || true, &mut tools.subsets, &mut tools.work, control)?;
        }
        self.is_confirmed(&estimate).then(|| estimate.scores(self.params.min_reliability))
    }

    /// The confirmed sets within the size bounds that remain of a community, when its weak cuts and its weakest
    /// vertices are removed in turn. With a `kept` vertex, only the one that holds it.
    pub fn trim(&self, community: &[u32], kept: Option<u32>, tools: &mut Tools, control: &Control) -> Vec<Confirmed> {
        let (Tools { inducer, subsets, work, .. }, sizes) = (tools, self.params.sizes);
        let (mut waiting, mut found) = (vec![community.to_vec()], Vec::new());
        while let Some(members) = waiting.pop().filter(|_| !control.stopped()) {
            if members.len() < sizes.min || kept.is_some_and(|kept| !members.contains(&kept)) {
                continue;
            }
            let links = inducer.links(&self.topology, &members);
            let need = least_cut(self.params.min_reliability);
            let pieces = weak_cuts::pieces(&members, links, &self.strengths, need, control);
            if pieces.len() > 1 {
                waiting.extend(pieces);
                continue;
            }
            let set = Induced { members: &members, links };
            let holds = self.holds(set);
            if members.len() <= sizes.max
                && let Some(estimate) = self.decide(set, &holds, subsets, work, control)
            {
                found.push(Confirmed { members, estimate });
                continue;
            }
            let mut order: Vec<usize> = (0..members.len()).collect();
            order.sort_by(|&a, &b| holds[b].total_cmp(&holds[a]));
            order.sort_by_key(|&local| Some(members[local]) != kept);
            let left = members.len() - (members.len() / TRIMMED_SHARE).max(1);
            order.truncate(if members.len() > sizes.max { left.max(sizes.max) } else { left });
            order.sort_unstable();
            waiting.push(order.iter().map(|&local| members[local]).collect());
        }
        found
    }

    /// For each member, the strength of the event that it is up and has an edge in the set.
    fn holds(&self, set: Induced) -> Vec<f64> {
        let mut holds = vertex_strengths(set.members.len(), set.links, &self.strengths);
        for (hold, &vertex) in holds.iter_mut().zip(set.members) {
            let up = self.verifier.all_up(&[vertex]);
            if up < 1.0 {
                *hold = strength(up * chance(*hold));
            }
        }
        holds
    }

    fn decide(
        &self,
        set: Induced,
        holds: &[f64],
        subsets: &mut Subsets,
        work: &mut Work,
        control: &Control,
    ) -> Option<Estimate> {
        work.candidates += 1;
        // A set is connected as often as a root reaches all of it when the two directions of an edge fail apart. All
        // members but the root then need an edge inwards, and those events are independent.
        let weakest = holds.iter().copied().fold(f64::INFINITY, f64::min);
        let at_most = holds.iter().map(|&hold| chance(hold)).product::<f64>() / chance(weakest);
        if at_most < self.params.min_reliability - 1e-9 {
            return None;
        }
        let is_enough = |estimate: &Estimate| self.is_confirmed(estimate) || estimate.width() <= self.undecided_width;
        let estimate = self.verifier.assess_until(set, || true, is_enough, subsets, work, control);
        estimate.filter(|estimate| self.is_confirmed(estimate))
    }

    fn is_confirmed(&self, estimate: &Estimate) -> bool {
        reaches(estimate.lower, self.params.min_reliability)
    }
}

/// The probability that has this strength.
fn chance(strength: f64) -> f64 {
    -(-strength).exp_m1()
}
