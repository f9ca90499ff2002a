//! One group for each hot path, all on one thread.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_main};
use graphlode_benches::{inputs, paper_pipeline, subset_search};
use graphlode_core::bits::Isa;
use graphlode_core::coherent::{CoherentParams, coherent_subgraphs};
use graphlode_core::dnf::{Formula, KarpLuby, Solver};
use graphlode_core::frequent::{Engine, EngineParams, frequent_subgraphs};
use graphlode_core::graph::{Inducer, Topology};
use graphlode_core::gspan::FrequentParams;
use graphlode_core::itemsets::Itemsets;
use graphlode_core::labelled::{Database, PatternSizes};
use graphlode_core::reliability::{Budget, Problem};
use graphlode_core::reliable::{Peeling, ReliableParams, reliable_subgraphs};
use graphlode_core::run::{Control, Kind, Limits, Search, Sizes, mine};
use graphlode_core::statistics::Accuracy;
use graphlode_core::uncertain::{Frequency, Needed};
use graphlode_core::worlds::{BLOCK_WORLDS, Coin, Reach, Worlds};

fn count(search: &dyn Search) -> usize {
    mine(search, Limits::default(), &Control::default()).rows.len()
}

fn sampling(criterion: &mut Criterion) {
    let (mut group, mut random) = (criterion.benchmark_group("sampling"), Accuracy::default().random([]));
    group.throughput(Throughput::Elements(BLOCK_WORLDS as u64));
    group.bench_function("one edge in 256 worlds", |b| b.iter(|| Coin::new(black_box(0.731)).block(&mut random)));
}

fn connectivity(criterion: &mut Criterion) {
    let (graph, blocks) = (inputs::network(12, 30, 12, 0.3..0.95), 64);
    let links = Inducer::default().links(&Topology::new(12, &graph.edges), &(0..12).collect::<Vec<_>>()).to_vec();
    let (as_bits, one_by_one) = (
        Worlds::sampled(graph.probabilities.clone(), blocks, Accuracy::default()),
        paper_pipeline::sample(&graph.probabilities, blocks * BLOCK_WORLDS, 0),
    );
    let mut group = criterion.benchmark_group("connectivity");
    group.throughput(Throughput::Elements(as_bits.count() as u64));
    for (name, isa) in [("bits, best", Isa::best()), ("bits, portable", Isa::PORTABLE)] {
        group.bench_function(name, |b| b.iter(|| Reach::new(isa).support(&as_bits, 12, &links)));
    }
    group.bench_function("union-find per world", |b| b.iter(|| paper_pipeline::support(12, &links, &one_by_one)));
}

fn itemsets(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("itemsets");
    let dense = inputs::transactions(3000, 40, |item| 0.95 - item / 60.0);
    let sparse = inputs::transactions(20_000, 1000, |item| 2.0 / (item + 5.0));
    for (name, data, items, min_support) in [("dense", dense, 40, 900), ("sparse", sparse, 1000, 8)] {
        for kind in [Kind::All, Kind::Closed, Kind::Maximal] {
            let search = Itemsets::new(data.clone(), items, min_support, kind, Sizes::new(1, None));
            group.bench_function(format!("{name}, {kind:?}"), |b| b.iter(|| count(&search)));
        }
    }
}

fn peeling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("peeling");
    let run = |graph, min_reliability, kind, peeling| {
        let accuracy = Accuracy { epsilon: 0.05, delta: 0.01, seed: 0 };
        let params = ReliableParams { min_reliability, kind, sizes: Sizes::new(3, None), peeling, accuracy };
        count(&*reliable_subgraphs(graph, params, &Control::default()))
    };
    let (overlapping, sparse) = (inputs::network(56, 140, 14, 0.2..0.9), inputs::network(3000, 4500, 10, 0.0..1.0));
    for (name, method) in [("naive", Some(Peeling::Naive)), ("layered", Some(Peeling::Layered)), ("auto", None)] {
        group.bench_function(format!("overlapping sets, {name}"), |b| {
            b.iter(|| run(&overlapping, 0.7, Kind::Maximal, method))
        });
        group.bench_function(format!("3,000 sparse vertices, {name}"), |b| {
            b.iter(|| run(&sparse, 0.99, Kind::All, method))
        });
    }
}

fn frequent(database: &Arc<Database>, min_support: usize, kind: Kind, engine: Engine) -> usize {
    let sizes = PatternSizes { edges: Sizes::new(1, None), max_vertices: usize::MAX };
    let params = FrequentParams { min_support, reported_support: min_support, kind, sizes };
    let choice = EngineParams { engine: Some(engine), max_patterns: usize::MAX, max_listed: None };
    count(
        &*frequent_subgraphs(Arc::clone(database), params, choice, &Control::default())
            .expect("the graphs are narrow")
            .0,
    )
}

fn gspan(criterion: &mut Criterion) {
    let (mut group, molecules) = (criterion.benchmark_group("gspan"), Arc::new(inputs::molecules(500, 24)));
    for kind in [Kind::All, Kind::Closed] {
        group.bench_function(format!("molecules, {kind:?}"), |b| {
            b.iter(|| frequent(&molecules, 40, kind, Engine::GSpan))
        });
    }
}

fn treewidth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("treewidth");
    for (name, database, min_support) in [
        ("stars", inputs::hubs(1, 48..51), 1),
        ("K(2,n)", inputs::hubs(2, 12..15), 1),
        ("molecules", inputs::molecules(100, 24), 20),
    ] {
        let database = Arc::new(database);
        group.bench_function(name, |b| b.iter(|| frequent(&database, min_support, Kind::All, Engine::Treewidth)));
    }
}

fn dnf(criterion: &mut Criterion) {
    // The paths of three edges in a grid.
    let grid = inputs::grid(4, 0.4);
    let topology = &Topology::new(grid.vertices, &grid.edges);
    let others =
        |vertex, middle| topology.neighbours(vertex).iter().map(|n| n.edge).filter(move |&edge| edge != middle);
    let paths = grid.edges.iter().zip(0..).flat_map(|(&[a, b], middle)| {
        others(a, middle).flat_map(move |first| others(b, middle).map(move |last| [first, middle, last]))
    });
    let formula = Formula { clauses: paths.collect(), probabilities: grid.probabilities };
    let rare = Formula { probabilities: vec![0.1; formula.probabilities.len()], ..formula.clone() };
    let (mut group, mut solver, mut random) =
        (criterion.benchmark_group("dnf"), Solver::default(), Accuracy::default().random([]));
    group.bench_function("exact", |b| b.iter(|| solver.solve(&formula, u64::MAX, &Control::default())));
    group.bench_function("bounds", |b| b.iter(|| formula.bounds()));
    let mut sampler = KarpLuby::new(&rare, &[], 1.0);
    group.bench_function("64 Karp-Luby trials", |b| b.iter(|| sampler.toss(&mut random)));
}

fn frequency(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("frequency of 20,000 graphs at the threshold");
    for (name, share, empty) in
        [("never empty", 0.3, 0.0), ("often empty, round share", 0.3, 0.1), ("seldom empty, odd share", 0.3001, 1e-4)]
    {
        let frequency = Frequency::new(Needed::Share(share), vec![empty; 20_000]);
        group.bench_function(name, |b| {
            b.iter(|| frequency.probability((0..20_000).map(|graph| (graph, 0.3 * (1.0 - empty)))))
        });
    }
}

fn coherent(criterion: &mut Criterion) {
    let (mut group, layers) =
        (criterion.benchmark_group("coherent"), inputs::layers(&inputs::network(40, 90, 8, 0.7..1.0), 10));
    for (name, max_spread) in [("no spread", None), ("spread 2", Some(2.0))] {
        let params = CoherentParams { min_support: 4, max_spread, kind: Kind::Maximal, min_edges: 1 };
        group.bench_function(format!("{name}, closures"), |b| b.iter(|| count(&*coherent_subgraphs(&layers, params))));
        let spread = max_spread.unwrap_or(f64::INFINITY);
        group.bench_function(format!("{name}, subset by subset"), |b| {
            b.iter(|| subset_search::maximal_patterns(&layers, 4, spread))
        });
    }
}

fn reliability(criterion: &mut Criterion) {
    let (mut group, budget) =
        (criterion.benchmark_group("exact reliability"), Budget { states: 1 << 22, steps: usize::MAX });
    for side in [8, 10] {
        let problem = Problem::new(&inputs::grid(side, 0.9), None);
        group.bench_function(format!("grid of {side}"), |b| b.iter(|| problem.solve(budget, &Control::default())));
    }
}

fn all() {
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = quick.configure_from_args();
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("no pool exists yet");
    for group in [sampling, connectivity, itemsets, peeling, gspan, treewidth, dnf, frequency, coherent, reliability] {
        group(&mut criterion);
    }
}

criterion_main!(all);
