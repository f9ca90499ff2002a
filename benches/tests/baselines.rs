//! The baselines find what graphlode finds, so that their times can be compared.

use graphlode_benches::paper_pipeline::{EPSILON, reliable_subgraphs};
use graphlode_benches::{inputs, subset_search};
use graphlode_core::coherent::{CoherentParams, coherent_subgraphs};
use graphlode_core::reliable::{self, ReliableParams};
use graphlode_core::run::{Control, Kind, Limits, Sizes, mine};
use graphlode_core::statistics::Accuracy;

#[test]
fn the_candidates_hold_every_reliable_set() {
    let (graph, sizes, control) = (inputs::network(40, 70, 8, 0.4..1.0), Sizes::new(3, None), Control::default());
    let params =
        ReliableParams { min_reliability: 0.9, kind: Kind::All, sizes, peeling: None, accuracy: Accuracy::default() };
    let rows = mine(&*reliable::reliable_subgraphs(&graph, params, &control), Limits::default(), &control).rows;
    let candidates = reliable_subgraphs(&graph, 0.9, Kind::All, sizes);
    assert!(rows.len() > 20);
    for (row, members) in rows.members.iter().enumerate() {
        let (_, share) = candidates.iter().find(|(set, _)| set == members).expect("no set is missed");
        assert!((share - rows.scores_of(row)[0]).abs() < EPSILON);
    }
}

#[test]
fn the_subset_search_finds_what_the_closure_search_finds() {
    let layers = inputs::layers(&inputs::network(120, 200, 6, 0.3..0.9), 8);
    let params = CoherentParams { min_support: 2, max_spread: Some(1.0), kind: Kind::Maximal, min_edges: 1 };
    let rows = mine(&*coherent_subgraphs(&layers, params), Limits::default(), &Control::default()).rows;
    let (mut ours, mut theirs): (Vec<_>, _) =
        (rows.members.iter().map(<[u32]>::to_vec).collect(), subset_search::maximal_patterns(&layers, 2, 1.0));
    theirs.iter_mut().for_each(|pattern| pattern.sort_unstable());
    ours.sort();
    theirs.sort();
    assert!(ours.len() > 50);
    assert_eq!(ours, theirs);
}
