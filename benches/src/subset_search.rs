//! Ahmed's search for maximal coherent subgraphs, which visits every frequent connected subset of each.

use graphlode_core::graph::{Layers, Topology};

/// For each supporting layer, the least and the greatest weight.
type Ranges = Vec<(u32, f64, f64)>;

struct Search<'a> {
    layers: &'a Layers,
    topology: Topology,
    min_support: usize,
    max_spread: f64,
    /// Whether an edge is in the pattern, a candidate, or done with.
    is_known: Vec<bool>,
    pattern: Vec<u32>,
    maximal: Vec<Vec<u32>>,
}

impl Search<'_> {
    fn extended(&self, ranges: &Ranges, edge: u32) -> Option<Ranges> {
        let widened = ranges.iter().filter_map(|&(layer, low, high)| {
            let &(_, weight) = self.layers.weights[edge as usize].iter().find(|(other, _)| *other == layer)?;
            Some((layer, low.min(weight), high.max(weight)))
                .filter(|(_, low, high)| high - low <= self.max_spread + 1e-12)
        });
        Some(widened.collect::<Ranges>()).filter(|ranges| ranges.len() >= self.min_support)
    }

    fn visit(&mut self, edge: u32, ranges: &Ranges, inherited: &[u32]) {
        self.pattern.push(edge);
        let mut candidates = inherited.to_vec();
        for end in self.layers.edges[edge as usize] {
            let around = self.topology.neighbours(end).iter().map(|neighbour| neighbour.edge);
            candidates.extend(around.filter(|&other| !std::mem::replace(&mut self.is_known[other as usize], true)));
        }
        let mut is_leaf = true;
        for (position, &candidate) in candidates.iter().enumerate() {
            if let Some(ranges) = self.extended(ranges, candidate) {
                is_leaf = false;
                self.visit(candidate, &ranges, &candidates[position + 1..]);
            }
        }
        if is_leaf && !self.maximal.iter().any(|other| self.pattern.iter().all(|edge| other.contains(edge))) {
            self.maximal.push(self.pattern.clone());
        }
        candidates[inherited.len()..].iter().for_each(|&other| self.is_known[other as usize] = false);
        self.pattern.pop();
    }
}

pub fn maximal_patterns(layers: &Layers, min_support: usize, max_spread: f64) -> Vec<Vec<u32>> {
    let (topology, is_known) = (
        Topology::new(layers.vertices, &layers.edges),
        layers.weights.iter().map(|weights| weights.len() < min_support).collect(),
    );
    let mut search =
        Search { layers, topology, min_support, max_spread, is_known, pattern: Vec::new(), maximal: Vec::new() };
    for (weights, edge) in layers.weights.iter().zip(0..) {
        if !std::mem::replace(&mut search.is_known[edge as usize], true) {
            search.visit(edge, &weights.iter().map(|&(layer, weight)| (layer, weight, weight)).collect(), &[]);
        }
    }
    search.maximal
}
