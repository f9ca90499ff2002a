//! Seeded inputs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use graphlode_core::Ragged;
use graphlode_core::graph::{Layers, UncertainGraph};
use graphlode_core::labelled::{Database, Edge};
use graphlode_core::statistics::{Accuracy, Random};
use rand::RngExt;

fn random() -> Random {
    Accuracy::default().random([])
}

fn with_probabilities(vertices: u32, edges: Vec<[u32; 2]>, range: Range<f64>) -> UncertainGraph {
    let mut random = random();
    let probabilities =
        edges.iter().map(|_| range.start + (range.end - range.start) * random.random::<f64>()).collect();
    UncertainGraph { vertices: vertices as usize, edges, probabilities }
}

/// `count` distinct edges, each within a block of `block` consecutive vertices.
pub fn network(vertices: u32, count: usize, block: u32, probabilities: Range<f64>) -> UncertainGraph {
    let (mut random, mut edges) = (random(), BTreeSet::new());
    while edges.len() < count {
        let a = random.random_range(0..vertices);
        let b = a / block * block + random.random_range(0..block);
        edges.extend((a < b && b < vertices).then_some([a, b]));
    }
    with_probabilities(vertices, edges.into_iter().collect(), probabilities)
}

pub fn grid(side: u32, probability: f64) -> UncertainGraph {
    let pairs = (0..side * side).flat_map(|vertex| [[vertex, vertex + 1], [vertex, vertex + side]]);
    let edges = pairs.filter(|&[a, b]| b < side * side && (b - a == side || b % side != 0));
    with_probabilities(side * side, edges.collect(), probability..probability)
}

/// Rows of layer, ends and weight.
pub fn layers_of(rows: impl IntoIterator<Item = (u32, [u32; 2], f64)>) -> Layers {
    let mut edges = BTreeMap::<[u32; 2], BTreeMap<u32, f64>>::new();
    for (layer, ends, weight) in rows {
        edges.entry(ends).or_default().insert(layer, weight);
    }
    Layers {
        vertices: edges.keys().flatten().max().map_or(0, |&last| last as usize + 1),
        layers: edges.values().flat_map(BTreeMap::keys).max().map_or(0, |&last| last as usize + 1),
        weights: edges.values().map(|weights| weights.iter().map(|(&layer, &weight)| (layer, weight))).collect(),
        edges: edges.into_keys().collect(),
    }
}

/// Each layer is a world of the network, with weights from 1 to 4.
pub fn layers(graph: &UncertainGraph, count: u32) -> Layers {
    let (mut random, mut rows) = (random(), Vec::new());
    for (&ends, &probability) in graph.edges.iter().zip(&graph.probabilities) {
        for layer in 0..count {
            rows.extend(random.random_bool(probability).then(|| (layer, ends, random.random_range(1..5u8).into())));
        }
    }
    layers_of(rows)
}

/// Item `i` is in a transaction with probability `share(i)`.
pub fn transactions(count: usize, items: u32, share: impl Fn(f64) -> f64) -> Ragged<u32> {
    let mut random = random();
    (0..count).map(|_| (0..items).filter(|&item| random.random_bool(share(item.into()))).collect::<Vec<_>>()).collect()
}

/// Graphs like molecules: a tree of low degree with a few rings, in which one label is commonest.
pub fn molecules(count: usize, atoms: u32) -> Database {
    let (mut random, mut database) = (random(), Database::default());
    for _ in 0..count {
        database.labels.push((0..atoms).map(|_| random.random_range(0..10u32).saturating_sub(6)));
        let mut bonds: Vec<_> = (1..atoms).map(|atom| (atom.saturating_sub(random.random_range(1..3)), atom)).collect();
        bonds.extend((5..atoms).step_by(9).map(|atom| (atom - 5, atom)));
        database.edges.push(bonds.into_iter().map(|(source, target)| Edge { source, target, label: 0 }));
    }
    database
}

/// The unlabelled complete bipartite graphs with `hubs` vertices on one side.
pub fn hubs(hubs: u32, legs: Range<u32>) -> Database {
    let mut database = Database::default();
    for legs in legs {
        database.labels.push((0..hubs + legs).map(|_| 0));
        database.edges.push(
            (0..hubs).flat_map(|source| (hubs..hubs + legs).map(move |target| Edge { source, target, label: 0 })),
        );
    }
    database
}
