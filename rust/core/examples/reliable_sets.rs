//! The reliable vertex sets of a small network: `cargo run --example reliable_sets`.

use graphlode_core::graph::UncertainGraph;
use graphlode_core::reliable::{ReliableParams, reliable_subgraphs};
use graphlode_core::run::{Control, Kind, Limits, Sizes, mine};
use graphlode_core::statistics::Accuracy;

fn main() {
    // Two triangles, joined by a doubtful edge.
    let graph = UncertainGraph {
        vertices: 6,
        edges: vec![[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [3, 5]],
        probabilities: vec![0.9, 0.9, 0.8, 0.4, 0.95, 0.7, 0.9],
    };
    let params = ReliableParams {
        min_reliability: 0.9,
        kind: Kind::Maximal,
        sizes: Sizes::new(3, None),
        peeling: None,
        accuracy: Accuracy::default(),
    };
    let control = Control::default();
    let rows = mine(&*reliable_subgraphs(&graph, params, &control), Limits::default(), &control).rows;
    for (row, vertices) in rows.members.iter().enumerate() {
        println!("{vertices:?} stays connected with probability {:.4}", rows.scores_of(row)[0]);
    }
}
