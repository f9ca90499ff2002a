//! The pipeline of Jin, Liu and Aggarwal as they describe it, with one union–find per world and set.
//!
//! It is favoured in two ways: it uses graphlode's itemset engine, and the paper's loose ε = 0.05 and δ = 0.01.

use std::cmp::Reverse;

use graphlode_core::Ragged;
use graphlode_core::graph::{Inducer, Link, Topology, UncertainGraph, UnionFind};
use graphlode_core::itemsets::Itemsets;
use graphlode_core::run::{Control, Kind, Limits, Sizes, mine};
use graphlode_core::statistics::Accuracy;
use rand::RngExt;

pub const EPSILON: f64 = 0.05;
const DELTA: f64 = 0.01;

/// One flag per edge.
pub type World = Vec<bool>;

pub fn sample(probabilities: &[f64], count: usize, stream: u64) -> Vec<World> {
    let mut random = Accuracy::default().random([stream]);
    (0..count).map(|_| probabilities.iter().map(|&p| random.random_bool(p)).collect()).collect()
}

/// Joins the components of one world, and says whether there is just one.
fn join(sets: &mut UnionFind, size: usize, links: &[Link], world: &World) -> bool {
    sets.reset(size);
    links.iter().filter(|link| world[link.edge as usize] && sets.union(link.a, link.b)).count() + 1 == size
}

/// The number of worlds in which a set is connected.
pub fn support(size: usize, links: &[Link], worlds: &[World]) -> usize {
    let mut sets = UnionFind::default();
    worlds.iter().filter(|world| join(&mut sets, size, links, world)).count()
}

/// Lemma 2: grows a set from each vertex by its tightest neighbour, and drops the first cut that sums to less than α.
fn without_weak_cuts(graph: &UncertainGraph, alpha: f64) -> UncertainGraph {
    let (topology, mut probabilities) = (Topology::new(graph.vertices, &graph.edges), graph.probabilities.clone());
    for start in 0..graph.vertices as u32 {
        let (mut members, mut cut, mut next) = (Vec::new(), Vec::<(u32, u32)>::new(), start);
        // Weak cuts are local, and without a bound this step alone would be cubic.
        while members.len() < 30 {
            members.push(next);
            cut.extend(topology.neighbours(next).iter().map(|neighbour| (neighbour.vertex, neighbour.edge)));
            cut.retain(|(vertex, edge)| !members.contains(vertex) && probabilities[*edge as usize] > 0.0);
            cut.sort_unstable();
            let total = |edges: &[(u32, u32)]| edges.iter().map(|&(_, edge)| probabilities[edge as usize]).sum::<f64>();
            let tightest = cut.chunk_by(|a, b| a.0 == b.0).max_by(|a, b| total(a).total_cmp(&total(b)));
            let Some(tightest) = tightest.filter(|_| total(&cut) >= alpha) else {
                cut.iter().for_each(|&(_, edge)| probabilities[edge as usize] = 0.0);
                break;
            };
            next = tightest[0].0;
        }
    }
    let (edges, probabilities) = graph.edges.iter().zip(probabilities).filter(|&(_, p)| p > 0.0).unzip();
    UncertainGraph { vertices: graph.vertices, edges, probabilities }
}

fn is_subset(small: &[u32], large: &[u32]) -> bool {
    small.len() <= large.len() && small.iter().all(|vertex| large.binary_search(vertex).is_ok())
}

struct Pipeline {
    topology: Topology,
    inducer: Inducer,
    worlds: Vec<World>,
    min_support: usize,
    sizes: Sizes,
    candidates: Vec<Vec<u32>>,
}

impl Pipeline {
    fn support(&mut self, set: &[u32]) -> usize {
        support(set.len(), self.inducer.links(&self.topology, set), &self.worlds)
    }

    /// Algorithm 2.
    fn peel(&mut self) -> Vec<Vec<u32>> {
        let (mut found, mut layer) =
            (Vec::<Vec<u32>>::new(), vec![(0..self.topology.vertices() as u32).collect::<Vec<_>>()]);
        while !layer.is_empty() {
            let mut next = Vec::new();
            for (position, set) in layer.iter().enumerate() {
                if self.support(set) >= self.min_support {
                    found.push(set.clone());
                    continue;
                }
                let covers: Vec<_> = layer[..position]
                    .iter()
                    .chain(&found)
                    .filter(|other| other.iter().any(|v| set.binary_search(v).is_ok()))
                    .collect();
                let (links, mut sets, mut transactions) =
                    (self.inducer.links(&self.topology, set), UnionFind::default(), Ragged::default());
                for world in &self.worlds {
                    join(&mut sets, set.len(), links, world);
                    for local in sets.sets().iter().filter(|local| local.len() >= self.sizes.min) {
                        let component: Vec<u32> = local.iter().map(|&vertex| set[vertex as usize]).collect();
                        if !covers.iter().any(|cover| is_subset(&component, cover)) {
                            transactions.push(component);
                        }
                    }
                }
                let sizes = Sizes::new(self.sizes.min, None);
                let itemsets = Itemsets::new(
                    transactions,
                    self.topology.vertices(),
                    self.min_support as u32,
                    Kind::Maximal,
                    sizes,
                );
                next.extend(
                    mine(&itemsets, Limits::default(), &Control::default()).rows.members.iter().map(<[u32]>::to_vec),
                );
            }
            next.sort_by_key(|set: &Vec<u32>| Reverse(set.len()));
            layer.clear();
            for set in next {
                if !layer.iter().chain(&found).any(|other| is_subset(&set, other)) {
                    layer.push(set);
                }
            }
        }
        found
    }

    /// Algorithm 3.
    fn grow(&mut self, set: &[u32], holders: &[&Vec<u32>], excluded: &mut Vec<u32>) {
        if set.len() >= self.sizes.min && self.support(set) >= self.min_support {
            self.candidates.push(set.to_vec());
        }
        let around = set.iter().flat_map(|&vertex| self.topology.neighbours(vertex)).map(|neighbour| neighbour.vertex);
        let (before, around) = (
            excluded.len(),
            around.filter(|&vertex| vertex > set[0] && set.len() < self.sizes.max).collect::<Vec<_>>(),
        );
        for vertex in around {
            if !excluded.contains(&vertex) {
                excluded.push(vertex);
                let holders: Vec<_> =
                    holders.iter().copied().filter(|holder| holder.binary_search(&vertex).is_ok()).collect();
                if !holders.is_empty() {
                    let mut larger = [set, &[vertex]].concat();
                    larger.sort_unstable();
                    self.grow(&larger, &holders, excluded);
                }
            }
        }
        excluded.truncate(before);
    }
}

/// The candidates of the first step, each with its estimate from the second.
pub fn reliable_subgraphs(graph: &UncertainGraph, alpha: f64, kind: Kind, sizes: Sizes) -> Vec<(Vec<u32>, f64)> {
    let graph = without_weak_cuts(graph, alpha);
    let worlds_for = |tests: usize| (2.0 / EPSILON.powi(2) * (2.0 * tests as f64 / DELTA).ln()) as usize;
    let mut pipeline = Pipeline {
        topology: Topology::new(graph.vertices, &graph.edges),
        inducer: Inducer::default(),
        worlds: sample(&graph.probabilities, worlds_for(1), 1),
        min_support: ((alpha - EPSILON) * worlds_for(1) as f64).ceil() as usize,
        sizes,
        candidates: Vec::new(),
    };
    let maximal = pipeline.peel();
    for vertex in (0..graph.vertices as u32).filter(|_| kind == Kind::All) {
        let holders: Vec<_> = maximal.iter().filter(|set| set.binary_search(&vertex).is_ok()).collect();
        pipeline.grow(&[vertex], &holders, &mut Vec::new());
    }
    let candidates = if kind == Kind::All { std::mem::take(&mut pipeline.candidates) } else { maximal };
    pipeline.worlds = sample(&graph.probabilities, worlds_for(candidates.len().max(1)), 2);
    let estimate = |set: Vec<u32>| {
        let share = pipeline.support(&set) as f64 / pipeline.worlds.len() as f64;
        (set, share)
    };
    candidates.into_iter().map(estimate).collect()
}
