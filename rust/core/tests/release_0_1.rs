//! A program written against release 0.1. It spells out every struct and matches every enum, so that it stops compiling
//! if one of them changes.
#![allow(deprecated)]

use std::sync::Arc;

use graphlode_core::coherent::{CoherentParams, coherent_subgraphs};
use graphlode_core::frequent::{Engine, EngineParams, frequent_subgraphs};
use graphlode_core::graph::{Layers, UncertainGraph};
use graphlode_core::gspan::{FrequentParams, GSpan};
use graphlode_core::itemsets::Itemsets;
use graphlode_core::labelled::{Database, Edge, PatternSizes};
use graphlode_core::reliability::{Budget, Chance, Problem, Refusal, Reliability, Wire, reliability};
use graphlode_core::reliable::{
    ClusterParams, Peeling, ReliableClusters, ReliableParams, cohesive_sets, reliable_subgraphs,
};
use graphlode_core::run::{Control, Kind, Limits, Outcome, Rows, Search, Sizes, Stop, Work, mine};
use graphlode_core::statistics::{Accuracy, Estimate, Method};
use graphlode_core::treewidth::{Unsuited, treewidths};
use graphlode_core::uncertain::{Needed, Uncertain, UncertainParams, uncertain_subgraphs};

const ACCURACY: Accuracy = Accuracy { epsilon: 0.01, delta: 1e-6, seed: 0 };
const ANY: Sizes = Sizes { min: 1, max: usize::MAX };
const TRIANGLE: [[u32; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

fn rows(search: &dyn Search) -> usize {
    let limits = Limits { max_patterns: 100, max_bytes: usize::MAX };
    let Outcome { rows: Rows { members, details: _, scores: _, work }, stop } =
        mine(search, limits, &Control::default());
    let Work { nodes: _, candidates: _, exact: _, sampled: _, samples: _, matches: _, unpeeled: _, peeling_layers: _ } =
        work;
    match stop {
        None => members.len(),
        Some(Stop::TimeLimit | Stop::MaxPatterns | Stop::Memory | Stop::Interrupted) => panic!("cut short"),
    }
}

#[test]
fn networks() {
    let graph = UncertainGraph { vertices: 3, edges: TRIANGLE.to_vec(), probabilities: vec![0.9; 3] };
    let (min_reliability, sizes, accuracy, control) = (0.8, Sizes::new(2, None), ACCURACY, Control::new(None, None));
    for peeling in [Peeling::Naive, Peeling::Layered] {
        let (Peeling::Naive | Peeling::Layered) = peeling;
        let params = ReliableParams { min_reliability, kind: Kind::All, sizes, peeling: Some(peeling), accuracy };
        assert_eq!(rows(&*reliable_subgraphs(&graph, params, &control)), 4);
    }
    let params = ClusterParams { min_reliability, min_separation: 0.3, sizes, accuracy };
    assert_eq!(rows(&ReliableClusters::new(&graph, params, &control)), 1);

    let Problem { terminal, wires } = Problem::new(&graph, None);
    let Wire { a: _, b: _, works: Chance { .. } } = wires[0];
    let budget = Budget { states: 1000, steps: 1000 };
    match reliability(&Problem { terminal, wires }, Method::Exact, budget, accuracy, &control) {
        Ok(Reliability { estimate: Estimate { value, lower: _, upper: _, exact }, failure, samples: _, stop: _ }) => {
            assert!(exact && (value - 0.972).abs() < 1e-12 && (failure - 0.028).abs() < 1e-12);
        }
        Err(Refusal::TooWide(_) | Refusal::Stopped) => panic!("refused"),
    }
}

#[test]
fn layers_and_transactions() {
    let weights = [[(0, 1.0), (1, 1.0)]; 3].into_iter().collect();
    let layers = Layers { vertices: 3, layers: 2, edges: TRIANGLE.to_vec(), weights };
    for kind in [Kind::All, Kind::Closed, Kind::Maximal] {
        let wanted = match kind {
            Kind::All => 7,
            Kind::Closed | Kind::Maximal => 1,
        };
        let params = CoherentParams { min_support: 2, max_spread: None, kind, min_edges: 1 };
        assert_eq!(rows(&*coherent_subgraphs(&layers, params)), wanted);
        assert_eq!(rows(&*cohesive_sets(&layers, 2, kind, ANY, &Control::default())), wanted);
        assert_eq!(rows(&Itemsets::new([[0, 1, 2]].into_iter().collect(), 3, 1, kind, ANY)), wanted);
    }
}

#[test]
fn databases() {
    let database = Arc::new(Database {
        directed: false,
        labels: [[0; 3]].into_iter().collect(),
        edges: [TRIANGLE.map(|[source, target]| Edge { source, target, label: 0 })].into_iter().collect(),
        vertex_probabilities: Vec::new(),
        edge_probabilities: vec![0.9; 3],
    });
    let (sizes, control) = (PatternSizes { edges: ANY, max_vertices: 9 }, Control::default());
    assert_eq!(treewidths(&database, &control), [(2, 2)]);
    for engine in [None, Some(Engine::GSpan), Some(Engine::Treewidth)] {
        let params = FrequentParams { min_support: 1, reported_support: 1, kind: Kind::All, sizes };
        let choice = EngineParams { engine, max_patterns: 100, max_listed: None };
        match frequent_subgraphs(Arc::clone(&database), params, choice, &control) {
            Ok((search, Engine::GSpan | Engine::Treewidth)) => assert_eq!(rows(&*search), 3),
            Err(Unsuited::Directed | Unsuited::TooWide { graph: _, lower: _ }) => panic!("refused"),
        }
    }
    for (needed, method) in
        [(None, Method::Auto), (Some(Needed::Count(1)), Method::Exact), (Some(Needed::Share(1.0)), Method::Sampling)]
    {
        let (None | Some(Needed::Count(_) | Needed::Share(_)), Method::Auto | Method::Exact | Method::Sampling) =
            (needed, method);
        let params = UncertainParams { needed, threshold: 0.8, sizes, method, accuracy: ACCURACY };
        let search: GSpan<Uncertain> = uncertain_subgraphs(Arc::clone(&database), params);
        assert_eq!(rows(&search.with_max_listed(None)), 2);
    }
}
