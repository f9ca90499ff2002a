//! The rows of a listing of maximal sets that was cut short, joined with the varied ones.

use std::collections::HashSet;

use rayon::prelude::*;

use super::LargestParams;
use super::part::Network;
use crate::graph::{Inducer, UncertainGraph};
use crate::reliability::Subsets;
use crate::reliable::set_index::SetIndex;
use crate::reliable::verifier::Induced;
use crate::run::{Control, Rows, Work};
use crate::statistics::reaches;

/// The rows that no single vertex can join. Threads that stop at different places leave rows whose supersets lay in a
/// stretch that none had reached. A stopped run drops the rows that it has not checked.
pub fn saturated_rows(
    graph: &UncertainGraph,
    vertex_probabilities: &[f64],
    params: LargestParams,
    rows: Rows,
    control: &Control,
) -> Rows {
    let is_full = |row: usize| rows.members[row].len() >= params.sizes.max;
    if (0..rows.len()).all(is_full) {
        return rows;
    }
    let network = Network::new(graph, vertex_probabilities, params);
    // The rows come largest first, and the small ones are quickest to check.
    let check = |tools: &mut (Inducer, Subsets), row: usize| {
        let is_kept = is_full(row)
            || !control.stopped() && !can_grow(&network, &rows.members[row], tools, control) && !control.stopped();
        is_kept.then_some(row)
    };
    let kept: Vec<usize> = (0..rows.len()).into_par_iter().rev().map_init(Default::default, check).flatten().collect();
    rows.select(kept.into_iter().rev())
}

fn can_grow(
    network: &Network,
    members: &[u32],
    (inducer, subsets): &mut (Inducer, Subsets),
    control: &Control,
) -> bool {
    let mut ties: Vec<_> = members.iter().flat_map(|&member| network.topology.neighbours(member)).collect();
    ties.sort_unstable_by_key(|tie| tie.vertex);
    ties.chunk_by(|a, b| a.vertex == b.vertex).take_while(|_| !control.stopped()).any(|ties| {
        let attachment: f64 = ties.iter().map(|tie| network.strengths[tie.edge as usize]).sum();
        let (Err(place), true) = (members.binary_search(&ties[0].vertex), attachment >= network.need) else {
            return false;
        };
        let larger = [&members[..place], &[ties[0].vertex], &members[place..]].concat();
        let set = Induced { members: &larger, links: inducer.links(&network.topology, &larger) };
        let estimate = network.verifier.assess(set, || true, subsets, &mut Work::default(), control);
        estimate.is_some_and(|estimate| reaches(estimate.lower, network.params.min_reliability))
    })
}

/// The confirmed `varied` rows and the `listed` ones of a search for maximal sets, largest first, without those that
/// lie in another.
pub fn join_maximal(varied: Rows, listed: Rows) -> Rows {
    let count = varied.len();
    let rows = Rows::concat(vec![varied, listed]);
    let mut order = rows.by_size_and_score();
    // The listed rows may be a million, but none lies in another. Only those that share a vertex with a varied row are
    // indexed, and they are looked up among the varied rows alone.
    let is_varied: HashSet<u32> = (0..count).flat_map(|row| &rows.members[row]).copied().collect();
    let least = (0..count).map(|row| rows.members[row].len()).min().unwrap_or(usize::MAX);
    let (mut of_varied, mut of_all) = (SetIndex::default(), SetIndex::default());
    order.retain(|&row| {
        let members = &rows.members[row];
        if !members.iter().any(|vertex| is_varied.contains(vertex)) {
            return true;
        }
        if if row < count { &of_all } else { &of_varied }.has_superset(members, u32::MAX) {
            return false;
        }
        if row < count {
            of_varied.add(members);
        }
        if members.len() >= least && rows.scores_of(row)[4] == 1.0 {
            of_all.add(members);
        }
        true
    });
    rows.select(order)
}
