//! A proof that a graph all but surely holds a pattern, without a list of its occurrences.
//!
//! Occurrences that share nothing uncertain exist independently. A hub has quadratically many occurrences, but a few
//! dozen of that sort already bring the presence to 1 within rounding.

use super::subject::{Place, Subject};
use crate::labelled::{Matcher, OutArc};
use crate::marks::Marks;
use crate::run::Control;

/// Each occurrence takes a search of the graph, so no more than this many are sought.
const MOST_OCCURRENCES: i32 = 1 << 10;

/// A smaller chance that all occurrences are missing is lost in rounding.
const NEGLIGIBLE: f64 = 1e-17;

/// Whether the presence is 1 within rounding, as far as a greedy packing shows. The pattern has an edge.
pub(super) fn is_all_but_certain(subject: &Subject, place: Place, matcher: &mut Matcher, control: &Control) -> bool {
    let Place { encoded, graph, .. } = place;
    let (database, view) = (&encoded.database, encoded.graph(graph));
    let first_edge = database.edges.offsets()[graph as usize];
    let edge_at = |position| (encoded.edge_at(position) - first_edge) as u32;
    if !database.is_uncertain() {
        return false;
    }
    let (mut taken, mut images, mut all_missing) = (Marks::new(database.edges[graph as usize].len()), Vec::new(), 1.0);
    for left in (0..MOST_OCCURRENCES).rev() {
        images.clear();
        let keep_first = |found: &[u32]| {
            images.extend_from_slice(found);
            false
        };
        matcher.list_in_world(subject.plan(encoded), view, |at| !taken.contains(edge_at(at)), control, keep_first);
        if images.is_empty() {
            return false;
        }
        let mut weight = 1.0;
        let mut take = |probability: Option<&f64>, positions: std::ops::Range<usize>| {
            if let Some(probability) = probability.filter(|&&probability| probability < 1.0) {
                weight *= probability;
                positions.for_each(|position| taken.set(edge_at(position), ()));
            }
        };
        for step in subject.pattern.code {
            let arc = OutArc { triple: step.triple, to: images[step.to as usize] };
            let position = view.find(images[step.from as usize], arc).expect("an occurrence has every edge");
            take(database.edge_probabilities.get(encoded.edge_at(position)), position..position + 1);
        }
        // An uncertain vertex takes all its edges with it.
        for &image in &images {
            let vertex = encoded.vertices_of(graph).start + image as usize;
            take(database.vertex_probabilities.get(vertex), view.positions(image));
        }
        all_missing *= 1.0 - weight;
        // It gives up if even more occurrences like this one would not do.
        if all_missing < NEGLIGIBLE || all_missing * (1.0 - weight).powi(left) >= NEGLIGIBLE {
            break;
        }
    }
    all_missing < NEGLIGIBLE
}
