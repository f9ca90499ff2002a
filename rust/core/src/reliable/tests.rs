//! The searches against brute force, and their counted work on plain shapes.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::*;
use crate::graph::UnionFind;
use crate::meter;
use crate::run::{Limits, Rows, Stop, mine};

fn params(min_reliability: f64, kind: Kind, sizes: Sizes) -> ReliableParams {
    ReliableParams { min_reliability, kind, sizes, peeling: None, accuracy: Accuracy::default() }
}

fn rows(search: &dyn Search, max_patterns: usize) -> Rows {
    mine(search, Limits { max_patterns, ..Limits::default() }, &Control::default()).rows
}

fn masks(rows: &Rows) -> Vec<u32> {
    let mut masks: Vec<u32> = rows.members.iter().map(|set| set.iter().map(|vertex| 1 << vertex).sum()).collect();
    masks.sort_unstable();
    masks
}

/// Adds up the worlds of the edges inside a set.
fn reliability(graph: &UncertainGraph, set: u32) -> f64 {
    let inside = |&edge: &usize| graph.edges[edge].iter().all(|end| set >> end & 1 == 1);
    let edges: Vec<usize> = (0..graph.edges.len()).filter(inside).collect();
    let connected_mass = |world: u32| {
        let (mut parts, mut mass, mut joins) = (UnionFind::new(graph.vertices), 1.0, 0);
        for (bit, &edge) in edges.iter().enumerate() {
            let (is_up, [a, b], p) = (world >> bit & 1 == 1, graph.edges[edge], graph.probabilities[edge]);
            mass *= if is_up { p } else { 1.0 - p };
            joins += u32::from(is_up && parts.union(a, b));
        }
        if joins + 1 == set.count_ones() { mass } else { 0.0 }
    };
    (0..1 << edges.len()).map(connected_mass).sum()
}

#[test]
fn containing_and_failing_vertices_agree_with_brute_force() {
    let mut random = Accuracy::default().random([]);
    let mut found = 0;
    for _ in 0..400 {
        let vertices = random.random_range(4..9u32);
        let mut edges: Vec<[u32; 2]> = (0..vertices).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        edges.shuffle(&mut random);
        edges.truncate(random.random_range(4..11));
        let mut draw = |choices: &[f64]| choices[random.random_range(0..choices.len())];
        let probabilities = edges.iter().map(|_| draw(&[0.0, 0.6, 0.8, 0.9, 0.97, 0.99, 1.0])).collect();
        let up: Vec<f64> = (0..vertices).map(|_| draw(&[0.7, 0.95, 0.99, 1.0, 1.0, 1.0, 1.0])).collect();
        let threshold = draw(&[0.3, 0.5, 0.81, 0.9, 1.0]);
        let graph = UncertainGraph { vertices: vertices as usize, edges, probabilities };
        let containing: Vec<u32> = (0..random.random_range(0..4)).map(|_| random.random_range(0..vertices)).collect();
        let min = random.random_range(1..4);
        let sizes = Sizes::new(min, (random.next_u32() % 2 == 0).then(|| min + random.random_range(0..4usize)));
        let value = |set: u32| {
            let all_up: f64 = (0..vertices).filter(|v| set >> v & 1 == 1).map(|v| up[v as usize]).product();
            all_up * reliability(&graph, set)
        };
        let is_wanted = |&set: &u32| {
            sizes.contains(set.count_ones() as usize)
                && containing.iter().all(|vertex| set >> vertex & 1 == 1)
                && reaches(value(set), threshold)
        };
        let all: Vec<u32> = (1..1 << vertices).filter(is_wanted).collect();
        let maximal = all.iter().copied().filter(|&set| all.iter().all(|&other| other == set || set & !other != 0));
        for (kind, expected) in [(Kind::Maximal, maximal.collect()), (Kind::All, all.clone())] {
            for peeling in [None, Some(Peeling::Layered)] {
                let params = ReliableParams { peeling, ..params(threshold, kind, sizes) };
                let search = reliable_subgraphs_containing(&graph, &up, &containing, params, &Control::default());
                assert_eq!(masks(&rows(&*search, usize::MAX)), expected, "{graph:?} {up:?} {containing:?} {params:?}");
            }
        }
        found += all.len();
    }
    assert!(found > 1000, "{found}");
}

fn lattice(rows: u32, columns: u32) -> Vec<[u32; 2]> {
    let across = (0..rows * columns).filter(|cell| (cell + 1) % columns != 0).map(|cell| [cell, cell + 1]);
    across.chain((columns..rows * columns).map(|cell| [cell - columns, cell])).collect()
}

/// The edges of a shape on about this many vertices, in shuffled order and with shuffled names.
fn shape(name: &str, vertices: u32) -> Vec<[u32; 2]> {
    let hubs = |hubs: u32| (0..hubs).flat_map(|hub| (hubs..vertices).map(move |leaf| [hub, leaf])).collect();
    let mut edges = match name {
        "path" => lattice(1, vertices),
        "ring" => (0..vertices).map(|vertex| [vertex, (vertex + 1) % vertices]).collect(),
        "ladder" => lattice(2, vertices / 2),
        "grid" => lattice(vertices.isqrt(), vertices.isqrt()),
        "star" => hubs(1),
        _ => hubs(2),
    };
    let (mut names, mut random) = ((0..vertices).collect::<Vec<_>>(), Accuracy::default().random([]));
    names.shuffle(&mut random);
    edges.shuffle(&mut random);
    edges.into_iter().map(|ends| ends.map(|end| names[end as usize])).collect()
}

fn network(name: &str, vertices: u32, probability: f64) -> UncertainGraph {
    let edges = shape(name, vertices);
    UncertainGraph { vertices: vertices as usize, probabilities: vec![probability; edges.len()], edges }
}

/// Two layers with these edges, of which the second lacks the first few.
fn twice(edges: Vec<[u32; 2]>, vertices: u32, lacking: usize) -> Layers {
    let weights = (0..edges.len()).map(|edge| (0..if edge < lacking { 1 } else { 2 }).map(|layer| (layer, 1.0)));
    Layers { vertices: vertices as usize, layers: 2, weights: weights.collect(), edges }
}

/// Four times the input takes less than ten times the work, where a square would take sixteen. No stretch between two
/// polls is more than linear.
fn assert_near_linear(case: &str, run: impl Fn(u32) -> Rows + Sync) {
    let [small, large] = [500, 2000].map(|vertices| meter::measure(|| run(vertices)).1);
    assert!(large.total < 10 * small.total && large.longest_gap < 100 * 2000, "{case}: {small:?} {large:?}");
}

const SHAPES: [&str; 6] = ["path", "ring", "ladder", "grid", "star", "K(2,n)"];

#[test]
fn reliable_sets_of_plain_shapes_take_near_linear_work() {
    let run = |name, probability, kind, vertices| {
        let params = params(0.85, kind, Sizes::new(3, None));
        rows(
            &*reliable_subgraphs(&network(name, vertices, probability), params, &Control::default()),
            2 * vertices as usize,
        )
    };
    for name in SHAPES {
        assert_near_linear(name, |vertices| run(name, 0.9, Kind::All, vertices));
    }
    for (name, probability) in [("path", 0.9), ("path", 0.97), ("ring", 0.9), ("star", 0.9), ("ladder", 0.7)] {
        assert_near_linear(name, |vertices| run(name, probability, Kind::Maximal, vertices));
    }
}

#[test]
fn the_maximal_sets_of_a_long_path_are_its_windows() {
    // 0.97^5 is 0.859.
    let params = params(0.85, Kind::Maximal, Sizes::new(3, None));
    let found = rows(&*reliable_subgraphs(&network("path", 600, 0.97), params, &Control::default()), usize::MAX);
    assert_eq!(found.len(), 595);
    assert!(found.members.iter().all(|set| set.len() == 6));
}

#[test]
fn cohesive_sets_of_plain_shapes_take_near_linear_work() {
    for (name, kind, lacking) in SHAPES.into_iter().flat_map(|name| [(name, Kind::Maximal, 0), (name, Kind::Closed, 3)])
    {
        assert_near_linear(name, |vertices| {
            let layers = twice(shape(name, vertices), vertices, lacking);
            let found = rows(&*cohesive_sets(&layers, 2, kind, Sizes::new(3, None), &Control::default()), usize::MAX);
            assert!((1..=4).contains(&found.len()));
            found
        });
    }
}

#[test]
fn the_search_around_a_vertex_does_not_grow_with_the_network() {
    for (kind, max) in [(Kind::All, Some(6)), (Kind::All, None), (Kind::Maximal, None)] {
        let [small, large] = [1000, 8000].map(|vertices| {
            let edges = lattice(2, vertices / 2);
            let graph = UncertainGraph { vertices: vertices as usize, probabilities: vec![0.8; edges.len()], edges };
            let params = params(0.75, kind, Sizes::new(3, max));
            rows(
                &*reliable_subgraphs_containing(
                    &graph,
                    &[],
                    &[250, 751 + (vertices - 1000) / 2],
                    params,
                    &Control::default(),
                ),
                usize::MAX,
            )
        });
        assert!(!small.is_empty() && small.len() == large.len());
        assert!(large.work.nodes < 2 * small.work.nodes, "{:?} {:?}", small.work, large.work);
    }
}

#[test]
fn a_stopped_run_drops_the_sets_that_a_skipped_part_may_absorb() {
    let graph = network("grid", 36, 0.9);
    let build = || reliable_subgraphs(&graph, params(0.85, Kind::Maximal, Sizes::new(2, Some(5))), &Control::default());
    let (maximal, every) = (rows(&*build(), usize::MAX), params(0.85, Kind::All, Sizes::new(2, Some(5))));
    // What threads that ran ahead may have found: all small sets, and only a few of the largest.
    let mut found = rows(&*reliable_subgraphs(&graph, every, &Control::default()), usize::MAX);
    found = found.select((0..found.len()).filter(|&row| row < 3 || found.members[row].len() < 5));
    let control = Control::default();
    control.stop(Stop::TimeLimit);
    let (kept, _) = build().finish(found, &control);
    assert_eq!(kept.len(), 3);
    assert!(kept.members.iter().all(|set| maximal.members.iter().any(|other| other == set)));
}
