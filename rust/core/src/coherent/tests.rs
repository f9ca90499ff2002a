use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::narrowing::Narrowing;
use super::*;
use crate::meter;
use crate::run::{Bar, Limits, Rows, Stop, TopK, mine};
use crate::shapes::plain_shapes;
use crate::statistics::Random;

fn rows_of(search: &dyn Search) -> Rows {
    Rows { work: Default::default(), ..mine(search, Limits::default(), &Control::default()).rows }
}

fn random_layers(random: &mut Random, vertices: u32, edges: usize, layers: u32) -> Layers {
    let (mut cells, presence) = (BTreeMap::new(), random.random_range(0.6..1.0));
    for _ in 0..edges {
        let first = random.random_range(1..vertices);
        let cell = |layer| random.random_bool(presence).then(|| (layer, random.random_range(0..8).into()));
        let weights: Vec<(u32, f64)> = (0..layers).filter_map(cell).collect();
        cells.insert([random.random_range(0..first), first], weights);
    }
    let (vertices, layers) = (vertices as usize, layers as usize);
    Layers { vertices, layers, edges: cells.keys().copied().collect(), weights: cells.into_values().collect() }
}

/// Small inputs never reach the search by windows on their own, so it is called here directly.
#[test]
fn both_searches_find_the_first_rows_of_the_full_answer() {
    let control = Control::default();
    for seed in 0..1500 {
        let random = &mut Random::seed_from_u64(seed);
        let kind = [Kind::Maximal, Kind::Closed, Kind::All][seed as usize % 3];
        let (vertices, count) = (random.random_range(3..14), random.random_range(1..7));
        let layers = random_layers(random, vertices, if kind == Kind::All { 9 } else { 20 }, count);
        let params = CoherentParams {
            min_support: random.random_range(1..=count as usize),
            max_spread: random.random_bool(0.7).then(|| random.random_range(0..7).into()),
            kind,
            min_edges: random.random_range(1..4),
        };
        let (mut wanted, top_k) = (rows_of(&*coherent_subgraphs(&layers, params)), [1, 3, 10, 200][seed as usize % 4]);
        wanted.truncate(top_k);
        assert_eq!(rows_of(&*search(&layers, params, Some(top_k), &control)), wanted, "seed {seed}");
        let edges = Arc::new(FrequentEdges::<Windows>::new(&layers, params, &control));
        if kind != Kind::All && edges.len() > 0 {
            let windows = windows::layers(&edges).unwrap();
            let narrowing = Narrowing::new(edges, windows, Arc::new(Bar::new(top_k)));
            assert_eq!(rows_of(&TopK::new(narrowing, 0, &control)), wanted, "seed {seed}");
        }
    }
}

#[test]
fn a_run_that_is_out_of_time_has_large_true_rows() {
    let layers = random_layers(&mut Random::seed_from_u64(0), 20, 40, 5);
    let params = CoherentParams { min_support: 3, max_spread: Some(5.0), kind: Kind::Maximal, min_edges: 1 };
    let (search, control) = (coherent_subgraphs(&layers, params), Control::default());
    control.stop(Stop::TimeLimit);
    let (cut, full) = (mine(&*search, Limits::default(), &control).rows, rows_of(&*search));
    assert!(4 * cut.members[0].len() >= 3 * full.members[0].len());
    assert!(cut.members.iter().all(|row| full.members.iter().any(|other| other == row)));
}

#[test]
fn work_is_near_linear_and_polled_on_plain_shapes() {
    let reading = |n: u32, shape: usize, max_spread: Option<f64>, top_k: Option<usize>| {
        let mut edges = plain_shapes(n)[shape].clone();
        edges.shuffle(&mut Random::seed_from_u64(0));
        // A spread of 1 joins the edges in pairs.
        let weights = (0..edges.len()).map(|edge| [0, 1].map(|layer| (layer, (edge + edge / 2) as f64))).collect();
        let layers = Layers { vertices: n as usize, layers: 2, edges, weights };
        let params = CoherentParams { min_support: 2, max_spread, kind: Kind::Maximal, min_edges: 1 };
        meter::measure(|| rows_of(&*search(&layers, params, top_k, &Control::default()))).1
    };
    for shape in 0..5 {
        for (max_spread, top_k) in [(None, None), (None, Some(5)), (Some(1.0), None), (Some(1.0), Some(5))] {
            let [small, large] = [1_000, 8_000].map(|n| reading(n, shape, max_spread, top_k));
            assert!(large.total < 16 * small.total, "{shape}, {max_spread:?}, {top_k:?}: {small:?} {large:?}");
            assert!(large.longest_gap < 20 * 8_000, "{shape}, {max_spread:?}, {top_k:?}: {large:?}");
        }
    }
}
