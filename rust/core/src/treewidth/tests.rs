//! Growth, depth and polling of the engine on large and plain inputs, and its tests when they are broken off.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::OnDemand;
use crate::frequent::{Engine, EngineParams, FrequentParams, frequent_subgraphs};
use crate::gspan::Tester;
use crate::labelled::{Database, Edge, Encoded, Matcher, PatternSizes, Plan, Shape, Step};
use crate::meter;
use crate::run::{Control, Kind, Limits, Sizes, mine};

fn unlabelled(edges: impl Iterator<Item = (u32, u32)>) -> Database {
    let edges: Vec<Edge> = edges.map(|(source, target)| Edge { source, target, label: 0 }).collect();
    let vertices = edges.iter().map(|edge| edge.source.max(edge.target) as usize + 1).max().unwrap_or(0);
    Database {
        labels: [vec![0; vertices]].into_iter().collect(),
        edges: [edges].into_iter().collect(),
        ..Database::default()
    }
}

/// The number of patterns of up to five edges, the work, and the longest gap between two polls of the search.
fn mined(database: Database) -> (usize, u64, u64) {
    let sizes = PatternSizes { edges: Sizes::new(1, Some(5)), max_vertices: usize::MAX };
    let params = FrequentParams { min_support: 1, reported_support: 1, kind: Kind::All, sizes };
    let choice = EngineParams { engine: Some(Engine::Treewidth), max_patterns: usize::MAX, max_listed: None };
    let control = Control::default();
    let (search, preparing) =
        meter::measure(|| frequent_subgraphs(Arc::new(database), params, choice, &control).unwrap().0);
    let (outcome, searching) = meter::measure(|| mine(&*search, Limits::default(), &control));
    (outcome.rows.len(), preparing.total + searching.total, searching.longest_gap)
}

#[test]
fn plain_shapes_take_linear_work_on_a_small_stack() {
    let shapes: [fn(u32) -> Database; 4] = [
        |n| unlabelled((0..n).map(|v| (v, v + 1))),
        |n| unlabelled((1..n).map(|v| (0, v))),
        |n| unlabelled((2..n).flat_map(|v| [(0, v), (1, v)])),
        |n| unlabelled((0..n).flat_map(|v| [Some((v, v + 2)), (v % 2 == 0).then_some((v, v + 1))]).flatten()),
    ];
    for shape in shapes {
        let ((rows, work, gap), (more_rows, more_work, longer_gap)) = (mined(shape(2000)), mined(shape(20_000)));
        assert_eq!(rows, more_rows);
        assert!(more_work < 12 * work, "{work} grew to {more_work}");
        assert!(longer_gap <= 2 * gap + 100, "{gap} grew to {longer_gap}");
    }
}

#[test]
fn a_test_that_is_often_broken_off_agrees_with_the_matcher() {
    let (random, control) = (&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0), Control::default());
    let mut connected = |vertices: u32, cycles: u32| {
        let mut edges: Vec<_> = (1..vertices).map(|vertex| (random.random_range(0..vertex), vertex)).collect();
        for _ in 0..random.random_range(0..=cycles) {
            let vertex = random.random_range(1..vertices);
            let edge = (random.random_range(0..vertex), vertex);
            edges.extend((!edges.contains(&edge)).then_some(edge));
        }
        edges
    };
    let (mut verdicts, mut breaks) = ([0; 2], 0);
    for _ in 0..200 {
        let encoded = Arc::new(Encoded::new(unlabelled(connected(14, 5).into_iter()).into(), 1));
        let tester = OnDemand::new(Arc::clone(&encoded));
        for vertices in (4..12).cycle().take(24) {
            let mut shape = Shape::default();
            for (from, to) in connected(vertices, 1) {
                shape.add(Step { from, to, triple: 0 }, &encoded.triples);
            }
            let mut attempt = tester.attempt(&shape, 0, &control).expect("the graph is narrow");
            let (steps, verdict) = (1..).find_map(|steps| Some((steps, attempt(steps)?))).expect("it has no end");
            let plan = Plan::new(&shape, 0, &encoded.triples);
            assert_eq!(verdict, Matcher::default().holds(&plan, encoded.graph(0), &control), "{shape:?}");
            verdicts[usize::from(verdict)] += 1;
            breaks += steps - 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500) && breaks > 10_000, "{verdicts:?}, {breaks}");
}
