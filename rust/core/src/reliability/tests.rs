//! Growth and polling, by counted work. The answers are checked against the enumeration of worlds in `tests/`.

use super::*;
use crate::graph::UncertainGraph;
use crate::meter;

fn uniform(edges: Vec<[u32; 2]>, probability: f64) -> UncertainGraph {
    let vertices = edges.iter().flatten().max().map_or(0, |&last| last as usize + 1);
    UncertainGraph { vertices, probabilities: vec![probability; edges.len()], edges }
}

fn lattice(rows: u32, columns: u32) -> Vec<[u32; 2]> {
    let across = (0..rows * columns).filter(|v| v % columns > 0).map(|v| [v - 1, v]);
    across.chain((columns..rows * columns).map(|v| [v - columns, v])).collect()
}

fn hubs(hubs: u32, vertices: u32) -> Vec<[u32; 2]> {
    (0..hubs).flat_map(|hub| (hubs..vertices).map(move |leaf| [hub, leaf])).collect()
}

#[test]
fn thin_shapes_take_linear_work() {
    type Shape = fn(u32) -> Vec<[u32; 2]>;
    let shapes: [Shape; 4] =
        [|size| lattice(1, size), |size| lattice(2, size / 2), |size| hubs(1, size), |size| hubs(2, size)];
    for (shape, up, is_directed) in shapes.iter().flat_map(|s| [(s, 1.0, false), (s, 0.999, false), (s, 1.0, true)]) {
        let [small, large] = [400, 4000].map(|size| {
            let network = Network::new(&uniform(shape(size), 0.999), Some(&[0, size - 1]))
                .with_vertex_probabilities(&vec![up; size as usize])
                .with_direction(is_directed);
            let (request, control) = (Request { method: Method::Exact, ..Request::default() }, Control::default());
            let both = || assess(&network, &request, &control).and(edge_importance(&network, &request, &control));
            let (found, work) = meter::measure(both);
            assert!(found.is_ok());
            work.total
        });
        assert!(large < 12 * small, "{small} and {large}");
    }
}

#[test]
fn polls_are_a_few_passes_over_the_network_apart() {
    let graph = uniform(lattice(20, 20), 0.999);
    for terminals in [None, Some(&[0, 210][..])] {
        let (network, request, control) = (Network::new(&graph, terminals), Request::default(), Control::default());
        let both = || assess(&network, &request, &control).and(edge_importance(&network, &request, &control));
        let (found, work) = meter::measure(both);
        assert!(found.is_ok_and(|importance| importance.is_precise));
        assert!(work.longest_gap < 100 * graph.edges.len() as u64, "{work:?}");
    }
}

#[test]
fn a_million_factors_lose_no_digits() {
    let mut product = chance::Product::new(Chance::CERTAIN);
    let factor = Chance::new(1.0 - 1e-7);
    (0..1_000_000).for_each(|_| product.times(factor));
    let logarithm = 1e6 * (-factor.no).ln_1p();
    assert!((product.value().yes - logarithm.exp()).abs() < 1e-15);
    assert!((product.value().no + logarithm.exp_m1()).abs() < 1e-15);
}

/// Two rings with rungs between them. Two opposite vertices are parted by 2 cuts of three edges, and by many of four.
fn prism(rungs: u32) -> Vec<[u32; 2]> {
    (0..rungs).flat_map(|v| [[v, (v + 1) % rungs], [rungs + v, rungs + (v + 1) % rungs], [v, rungs + v]]).collect()
}

#[test]
fn many_unlikely_cuts_are_not_overlooked() {
    let network = Network::new(&uniform(prism(40), 0.9997), Some(&[0, 20]));
    let failure = |method, seed| {
        let accuracy = Accuracy { seed, delta: 0.05, ..Accuracy::default() };
        assess(&network, &Request { method, accuracy, ..Request::default() }, &Control::default()).unwrap().failure
    };
    let truth = failure(Method::Exact, 0).value;
    let misses = (0..20).map(|seed| failure(Method::Sampling, seed)).filter(|f| truth < f.lower || f.upper < truth);
    assert!(misses.count() <= 1);
}
