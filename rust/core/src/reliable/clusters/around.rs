//! The best cluster that holds a given vertex.
//!
//! The first choice is a community of the vertex or of a close neighbour, trimmed around the vertex. Trimming is
//! greedy and may leave nothing. So the small reliable sets of the vertex are searched too, and the most cohesive of
//! them is grown by moves that keep it reliable.

use super::ClusterParams;
use super::affinity::Survey;
use super::communities::{Climb, Growing};
use super::network::{Confirmed, Network, Tools};
use super::small_sets::{self, LARGEST};
use crate::graph::UncertainGraph;
use crate::run::{Control, Sizes, Tree, Visit};

/// The communities of this many neighbours are tried besides the vertex's own.
const NEIGHBOUR_SEEDS: usize = 2;

/// A row for each of some vertices, in their order, with the most cohesive cluster that is found to hold it.
///
/// `details` has that vertex. If `min_separation` is 0, a vertex that lies in a reliable set of up to four vertices
/// within the size bounds always has a row.
pub struct ClustersAround {
    network: Network,
    vertices: Vec<u32>,
}

impl ClustersAround {
    pub fn new(graph: &UncertainGraph, params: ClusterParams, vertices: Vec<u32>, control: &Control) -> Self {
        Self { network: Network::new(graph, params, Survey::Brief, control).without_close_calls(), vertices }
    }

    /// The probability that each vertex is up, or none if all are certain. All of a cluster's vertices must be up.
    pub fn with_vertex_probabilities(self, probabilities: Vec<f64>) -> Self {
        Self { network: self.network.with_vertex_probabilities(probabilities), ..self }
    }

    fn trimmed_communities(&self, vertex: u32, tools: &mut Tools, control: &Control) -> Vec<Confirmed> {
        let network = &self.network;
        let mut neighbours: Vec<(u32, f64)> = network.affinities.of(vertex).collect();
        neighbours.sort_by(|a, b| b.1.total_cmp(&a.1));
        let seeds = [vertex].into_iter().chain(neighbours.iter().take(NEIGHBOUR_SEEDS).map(|tie| tie.0));
        let climb = Climb::for_communities(&network.affinities, network.params.sizes, control);
        let mut communities: Vec<Vec<u32>> =
            seeds.map(|seed| climb.grow(&[seed], &mut tools.growing, |_| true)).collect();
        for community in &mut communities {
            if let Err(place) = community.binary_search(&vertex) {
                community.insert(place, vertex);
            }
        }
        communities.sort_unstable();
        communities.dedup();
        communities.iter().flat_map(|community| network.trim(community, Some(vertex), tools, control)).collect()
    }

    /// The most cohesive of the small sets that are found. It may be below a least size of more than four.
    fn small_set(&self, vertex: u32, tools: &mut Tools, control: &Control) -> Option<Confirmed> {
        let Sizes { min, max } = self.network.params.sizes;
        let sizes = Sizes { min: if min > LARGEST { 3 } else { min }, max };
        let sets = small_sets::holding(vertex, &self.network, sizes, control);
        let mut ranked: Vec<(f64, Vec<u32>)> = sets.into_iter().map(|set| (self.network.cohesion(&set), set)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().find_map(|(_, set)| self.network.confirm(set, tools, control))
    }

    fn grown(&self, vertex: u32, mut set: Confirmed, tools: &mut Tools, control: &Control) -> Confirmed {
        let (network, sizes) = (&self.network, self.network.params.sizes);
        let mut climb = Climb::for_communities(&network.affinities, sizes, control);
        climb.sizes.max = climb.sizes.max.min(sizes.max);
        let mut start = set.members.clone();
        start.sort_by_key(|&member| member != vertex);
        let mut growing = std::mem::take(&mut tools.growing);
        let admits = |moved: &Growing| network.confirm(moved.members(), tools, control).map(|new| set = new).is_some();
        climb.grow(&start, &mut growing, admits);
        tools.growing = growing;
        set
    }

    /// The sets that are found, the most cohesive first.
    fn clusters(&self, vertex: u32, tools: &mut Tools, control: &Control) -> Vec<Confirmed> {
        let network = &self.network;
        let is_allowed =
            |set: &Confirmed| network.params.sizes.contains(set.members.len()) && network.is_separated(&set.members);
        let mut found = self.trimmed_communities(vertex, tools, control);
        found.retain(is_allowed);
        if let Some(small) = self.small_set(vertex, tools, control) {
            let cohesion = network.cohesion(&small.members);
            if found.iter().all(|set| network.cohesion(&set.members) < cohesion) {
                found.push(self.grown(vertex, small.clone(), tools, control));
            }
            found.push(small);
        }
        found.retain(is_allowed);
        found.sort_by_cached_key(|set| std::cmp::Reverse(network.cohesion(&set.members).to_bits()));
        found
    }
}

impl Tree for ClustersAround {
    type Node = u32;
    type Scratch = Tools;

    fn scratch(&self) -> Tools {
        Tools::default()
    }

    fn roots(&self) -> Vec<u32> {
        self.vertices.clone()
    }

    fn expand(&self, vertex: u32, tools: &mut Tools, visit: &mut Visit<u32>) {
        let control = visit.control;
        let mut clusters = self.clusters(vertex, tools, control).into_iter();
        if let Some((scores, set)) = clusters.find_map(|set| Some((self.network.scores(&set, tools, control)?, set))) {
            visit.rows.push(set.members, [vertex], &scores);
        }
        visit.rows.work += std::mem::take(&mut tools.work);
    }
}
