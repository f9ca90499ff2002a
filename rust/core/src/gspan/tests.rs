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

/// Rings of about one length with a few leaves, chords and further rings. Most labels are 0.
fn rings(random: &mut Random) -> Database {
    let (usual_length, mut database) = (random.random_range(3..=8), Database::default());
    for _ in 0..random.random_range(2..=6) {
        let mut vertices: u32 = usual_length + u32::from(random.random_bool(0.15));
        let mut ends = Vec::from_iter((0..vertices).map(|vertex| [vertex, (vertex + 1) % vertices]));
        for _ in 0..random.random_range(0..=4) {
            let (source, target) =
                (random.random_range(0..vertices), random.random_range(0..2 * vertices).min(vertices));
            if source != target && !ends.contains(&[source, target]) && !ends.contains(&[target, source]) {
                ends.push([source, target]);
                vertices = vertices.max(target + 1);
            }
        }
        let mut order = Vec::from_iter(0..vertices);
        order.shuffle(random);
        database.labels.push((0..vertices).map(|_| u32::from(random.random_bool(0.1))));
        database.edges.push(ends.into_iter().map(|[source, target]| Edge {
            source: order[source as usize],
            target: order[target as usize],
            label: u32::from(random.random_bool(0.05)),
        }));
    }
    database
}

fn rows(search: &dyn crate::run::Search) -> Rows {
    mine(search, Limits::default(), &Control::default()).rows
}

/// Compares the search with all its short cuts to the plain one, and returns whether it has visited fewer nodes.
fn check_short_cuts(seed: u64, database: fn(&mut Random) -> Database, share_of_whole_rings: f64) -> bool {
    let random = &mut Random::seed_from_u64(seed);
    let database = Arc::new(database(random));
    let min_support = random.random_range(1..=database.len()).max(database.len() / 5);
    let sizes = PatternSizes {
        edges: Sizes::new(random.random_range(0..3), random.random_bool(0.3).then(|| random.random_range(2..9))),
        max_vertices: if random.random_bool(0.2) { random.random_range(2..9) } else { usize::MAX },
    };
    let kind = [Kind::All, Kind::Closed, Kind::Closed, Kind::Closed, Kind::Maximal][seed as usize % 5];
    let params = FrequentParams { min_support, reported_support: min_support, kind, sizes };
    let whole_rings = random.random_bool(share_of_whole_rings);
    let encoded = Arc::new(if whole_rings { Encoded::with_whole_rings } else { Encoded::new }(database, min_support));
    let plain = rows(&GSpan::new(Arc::clone(&encoded), Unpruned(Support(params)), sizes));
    let max_listed = random.random_bool(0.2).then(|| random.random_range(0..4));
    let bundles = random.random_bool(0.7).then(|| grouping::bundle(&encoded, &Control::default())).flatten();
    let quick = rows(&GSpan::on(bundles, Arc::clone(&encoded), Support(params), sizes).with_max_listed(max_listed));
    let without_work = |rows: &Rows| Rows { work: Work::default(), ..rows.clone() };
    if whole_rings {
        // Cycles come first, but that order too must be the same with and without bundles.
        assert_eq!(sorted(&quick), sorted(&plain), "seed {seed}");
        let single = rows(&GSpan::counting_briefly(encoded, Support(params), sizes));
        assert_eq!(without_work(&quick), without_work(&single), "seed {seed}");
    } else {
        assert_eq!(without_work(&quick), without_work(&plain), "seed {seed}");
    }
    quick.work.nodes < plain.work.nodes
}

fn sorted(rows: &Rows) -> Vec<(&[u32], &[u32], &[f64])> {
    let mut all =
        Vec::from_iter((0..rows.len()).map(|row| (&rows.members[row], &rows.details[row], rows.scores_of(row))));
    all.sort_by_key(|&(members, details, _)| (members, details));
    all
}

#[test]
fn pruning_and_bundles_change_no_row() {
    let (pruned, _) = meter::measure(|| (0..20_000).filter(|&seed| check_short_cuts(seed, relatives, 0.25)).count());
    assert!(pruned > 3_000, "only {pruned} searches were pruned");
}

#[test]
fn starting_from_cycles_changes_no_row() {
    let (pruned, _) = meter::measure(|| (0..4_000).filter(|&seed| check_short_cuts(seed, rings, 1.0)).count());
    assert!(pruned > 2_000, "only {pruned} searches were pruned");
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
