//! What a subset must leave out to be connected in some layer, but not in one that connects the whole set.
//!
//! Such a subset has an edge a–b that the second layer lacks, and no path from a to b there. So it has none of the
//! common neighbours of a and b in that layer. If they have none, it lacks an inner vertex of their shortest path.
//! Layers that agree on the set give nothing, so a group that is a clique in each costs no search, whatever its size.

use std::collections::BTreeSet;

use crate::bits;
use crate::graph::{Link, Topology, Traversal};
use crate::meter;
use crate::reliable::peeling::maximal;
use crate::reliable::set_index::SetIndex;
use crate::reliable::weak_cuts::edge_between;
use crate::run::Control;
use crate::worlds::{Block, Worlds};

/// Proper subsets of `set`. Every subset that is connected in some layer, and not in one of `connected`, lies in one.
pub fn separated(
    set: &[u32],
    links: &[Link],
    worlds: &Worlds,
    connected: &[Block],
    control: &Control,
) -> Vec<Vec<u32>> {
    let (mut separators, mut traversal) = (BTreeSet::<Vec<u32>>::new(), Traversal::default());
    for layer in bits::members(connected.as_flattened()).take_while(|_| !control.stopped()) {
        meter::count(links.len());
        let is_present = |link: &&Link| bits::contains(worlds.of_edge(link.edge).as_flattened(), layer);
        let (present, absent): (Vec<&Link>, Vec<&Link>) = links.iter().partition(is_present);
        if absent.is_empty() {
            continue;
        }
        let topology = Topology::new(set.len(), &present.iter().map(|link| [link.a, link.b]).collect::<Vec<_>>());
        let neighbours = |vertex| topology.neighbours(vertex).iter().map(|n| n.vertex);
        for &Link { a, b, .. } in absent.into_iter().take_while(|_| !control.stopped()) {
            let (few, many) = if neighbours(a).len() < neighbours(b).len() { (a, b) } else { (b, a) };
            let common: Vec<u32> = neighbours(few).filter(|&v| edge_between(&topology, many, v).is_some()).collect();
            if !common.is_empty() {
                separators.insert(common);
                continue;
            }
            traversal.search(set.len(), [a], neighbours);
            let nearer = |&vertex: &u32| neighbours(vertex).min_by_key(|&other| traversal.rank(other));
            let path = std::iter::successors(nearer(&b), nearer).take_while(|&vertex| vertex != a);
            separators.extend(path.map(|vertex| vec![vertex]));
        }
    }
    if !control.allows(separators.len() * size_of_val(set)) {
        return Vec::new();
    }
    let without = |separator: Vec<u32>| {
        let kept = set.iter().zip(0..).filter(|(_, position)| separator.binary_search(position).is_err());
        kept.map(|(&vertex, _)| vertex).collect()
    };
    let sets = separators.into_iter().take_while(|_| !control.stopped()).map(without).collect();
    maximal(sets, &SetIndex::default(), || control.stopped())
}
