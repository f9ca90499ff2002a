//! Pruning and bundles must change no row, and hubs must cost no more than their edges.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::labelled::{Database, Edge};
use crate::meter;
use crate::run::{Kind, Limits, Rows, Sizes, Work, mine};

/// The plain measure, without its consent to pruning.
struct Unpruned(Support);

impl Measure for Unpruned {
    type Verdict = usize;
    type Scratch = ExtensionTest;

    fn min_graphs(&self) -> usize {
        self.0.min_graphs()
    }

    fn needs_every_occurrence(&self) -> bool {
        true
    }

    fn judge(&self, candidate: &Candidate<usize>, _: &mut ExtensionTest, _: &mut Work, _: &Control) -> Option<usize> {
        Some(candidate.graphs)
    }

    fn report(&self, found: Found<usize>, scratch: &mut ExtensionTest, rows: &mut Rows, control: &Control) {
        self.0.report(found, scratch, rows, control);
    }
}

/// Copies of one small graph with rings, each with a few changes and its vertices shuffled.
fn relatives(random: &mut Random) -> Database {
    let (directed, vertex_labels, edge_labels) =
        (random.random_bool(0.3), random.random_range(1..=4), random.random_range(1..=2));
    let vertices = random.random_range(3..=7);
    let add_edge = |edges: &mut Vec<Edge>, source, target, random: &mut Random| {
        let [source, target] = if random.random() { [source, target] } else { [target, source] };
        let repeats = |edge: &Edge| {
            [edge.source, edge.target] == [source, target]
                || !directed && [edge.target, edge.source] == [source, target]
        };
        if source != target && !edges.iter().any(repeats) {
            edges.push(Edge { source, target, label: random.random_range(0..edge_labels) });
        }
    };
    let labels: Vec<u32> = (0..vertices + 2).map(|_| random.random_range(0..vertex_labels)).collect();
    let mut core = Vec::new();
    (1..vertices).for_each(|vertex| add_edge(&mut core, vertex, random.random_range(0..vertex), random));
    (0..random.random_range(0..=2)).for_each(|_| add_edge(&mut core, random.random_range(0..vertices), 0, random));
    let mut database = Database { directed, ..Database::default() };
    for _ in 0..if random.random_bool(0.1) { 20 } else { random.random_range(2..=5) } {
        let mut edges: Vec<Edge> = core.iter().copied().filter(|_| random.random_bool(0.9)).collect();
        for _ in 0..random.random_range(0..=3) {
            add_edge(&mut edges, random.random_range(0..vertices + 2), random.random_range(0..vertices), random);
        }
        let mut order: Vec<u32> = (0..vertices + 2).collect();
        order.shuffle(random);
        let place = |vertex| order.iter().position(|&other| other == vertex).expect("it is a permutation") as u32;
        database.labels.push(order.iter().map(|&vertex| labels[vertex as usize]));
        database.edges.push(edges.iter().map(|edge| Edge {
            source: place(edge.source),
            target: place(edge.target),
            ..*edge
        }));
    }
    database
}

fn rows(search: &dyn crate::run::Search) -> Rows {
    mine(search, Limits::default(), &Control::default()).rows
}

#[test]
fn pruning_and_bundles_change_no_row() {
    let check = |seed| {
        let random = &mut Random::seed_from_u64(seed);
        let database = Arc::new(relatives(random));
        let min_support = random.random_range(1..=database.len()).max(database.len() / 5);
        let sizes = PatternSizes {
            edges: Sizes::new(random.random_range(0..3), random.random_bool(0.3).then(|| random.random_range(2..9))),
            max_vertices: if random.random_bool(0.2) { random.random_range(2..9) } else { usize::MAX },
        };
        let kind = [Kind::All, Kind::Closed, Kind::Closed, Kind::Closed, Kind::Maximal][seed as usize % 5];
        let params = FrequentParams { min_support, reported_support: min_support, kind, sizes };
        let encode = if random.random_bool(0.25) { Encoded::with_whole_rings } else { Encoded::new };
        let encoded = Arc::new(encode(database, min_support));
        let plain = rows(&GSpan::new(Arc::clone(&encoded), Unpruned(Support(params)), sizes));
        let max_listed = random.random_bool(0.2).then(|| random.random_range(0..4));
        let bundles = random.random_bool(0.7).then(|| grouping::bundle(&encoded, &Control::default())).flatten();
        let search = GSpan::on(bundles, encoded, Support(params), sizes).with_max_listed(max_listed);
        let quick = rows(&search);
        assert_eq!(Rows { work: plain.work, ..quick.clone() }, plain, "seed {seed}");
        usize::from(quick.work.nodes < plain.work.nodes)
    };
    let (pruned, _) = meter::measure(|| (0..20_000).map(check).sum::<usize>());
    assert!(pruned > 3_000, "only {pruned} searches were pruned");
}

/// `hubs` vertices, each joined to all of `spokes` others.
fn work_on_hubs(hubs: u32, spokes: u32, kind: Kind, max_edges: usize) -> (u64, u64) {
    let mut database = Database::default();
    database.labels.push((0..hubs + spokes).map(|_| 0));
    database.edges.push((0..hubs * spokes).map(|edge| Edge {
        source: edge % hubs,
        target: hubs + edge / hubs,
        label: 0,
    }));
    let sizes = PatternSizes { edges: Sizes::new(1, Some(max_edges)), max_vertices: usize::MAX };
    let params = FrequentParams { min_support: 1, reported_support: 1, kind, sizes };
    let search = GSpan::counting_briefly(Arc::new(Encoded::new(database.into(), 1)), Support(params), sizes);
    let (_, reading) = meter::measure(|| assert!(!rows(&search).is_empty()));
    (reading.total, reading.longest_gap)
}

#[test]
fn work_on_hubs_is_linear() {
    for (hubs, kind, max_edges) in [(1, Kind::All, 2), (1, Kind::Closed, 4), (2, Kind::All, 4), (2, Kind::Maximal, 4)] {
        let [small, large] = [2_000, 20_000].map(|spokes| work_on_hubs(hubs, spokes, kind, max_edges));
        assert!(large.0 < 12 * small.0, "{hubs} hubs, {kind:?}: {small:?}, then {large:?}");
        assert!(large.1 < 1_000 * 20_000, "{hubs} hubs, {kind:?}: {large:?}");
    }
}
