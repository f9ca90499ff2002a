//! Growth and polls on plain shapes, counted without a clock.

use super::*;
use crate::labelled::Edge;
use crate::meter::{self, Reading};
use crate::run::{Limits, Outcome, Sizes, mine};

type Ends = Vec<(u32, u32)>;

fn lattice(rows: u32, columns: u32) -> Ends {
    let across = (0..rows * columns).filter(|cell| (cell + 1) % columns != 0).map(|cell| (cell, cell + 1));
    across.chain((columns..rows * columns).map(|cell| (cell - columns, cell))).collect()
}

fn hubs(hubs: u32, vertices: u32) -> Ends {
    (0..hubs).flat_map(|hub| (hubs..vertices).map(move |leaf| (hub, leaf))).collect()
}

/// One graph, whose vertices are shuffled so that nothing gains from their order.
fn database(ends: &Ends, probability: f64) -> Arc<Database> {
    let vertices = ends.iter().map(|&(_, high)| high + 1).max().unwrap();
    let shuffled = |vertex: u32| (u64::from(vertex) * 1_000_003 % u64::from(vertices)) as u32;
    let edges = ends.iter().map(|&(a, b)| Edge { source: shuffled(a), target: shuffled(b), label: 0 });
    Arc::new(Database {
        labels: [vec![0; vertices as usize]].into_iter().collect(),
        edges: [edges].into_iter().collect(),
        edge_probabilities: vec![probability; ends.len()],
        ..Database::default()
    })
}

fn run(database: Arc<Database>, method: Method) -> Outcome {
    let sizes = PatternSizes { edges: Sizes::new(1, Some(2)), max_vertices: usize::MAX };
    let params = UncertainParams { needed: None, threshold: 1e-6, sizes, method, accuracy: Accuracy::default() };
    mine(&uncertain_subgraphs(database, params), Limits::default(), &Control::default())
}

/// The presence of the path of two edges, and the work to find it.
fn two_edges(ends: &Ends, probability: f64, method: Method) -> (f64, Reading) {
    let database = database(ends, probability);
    let (outcome, reading) = meter::measure(|| run(database, method));
    assert_eq!((outcome.rows.len(), outcome.stop), (2, None));
    (outcome.rows.scores_of(1)[0], reading)
}

#[test]
fn a_long_path_is_solved_exactly_in_linear_work() {
    let probability = 0.01;
    let [small, large] = [1000, 10_000].map(|vertices| {
        let (value, reading) = two_edges(&lattice(1, vertices), probability, Method::Exact);
        // No two neighbouring edges exist so far, and the last is absent or present.
        let next = |(absent, present): (f64, f64), _| ((absent + present) * (1.0 - probability), absent * probability);
        let (absent, present) = (1..vertices).fold((1.0, 0.0), next);
        assert!((value - (1.0 - absent - present)).abs() < 1e-11);
        reading
    });
    assert!(large.total < 13 * small.total && large.longest_gap < 1 << 17, "{small:?} {large:?}");
}

#[test]
fn plain_shapes_take_near_linear_work() {
    let shapes: [fn(u32) -> Ends; 5] = [
        |vertices| lattice(1, vertices),
        |vertices| lattice(2, vertices / 2),
        |vertices| lattice(vertices.isqrt(), vertices.isqrt()),
        |vertices| hubs(1, vertices),
        |vertices| hubs(2, vertices),
    ];
    for (index, shape) in shapes.into_iter().enumerate() {
        for method in [Method::Auto, Method::Exact] {
            let [small, large] = [1000, 10_000].map(|vertices| two_edges(&shape(vertices), 0.9, method));
            assert!(small.0.min(large.0) > 1.0 - 1e-13, "shape {index}, {method:?}: {small:?} {large:?}");
            assert!(large.1.total < 15 * small.1.total, "shape {index}, {method:?}: {small:?} {large:?}");
            assert!(large.1.longest_gap < 1 << 18, "shape {index}, {method:?}: {large:?}");
        }
    }
}
