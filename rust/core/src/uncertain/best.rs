//! The k best patterns, by their estimates and then in the order of their DFS codes.
//!
//! The bar rises at different moments on different threads, and the answer must not show it. Two things see to that.
//! An estimate depends only on the pattern and on smaller patterns, never on the bar. And it is capped by the upper
//! ends of those that it depends on. So once a pattern is *outranked*, with its upper end below the bar, all that
//! depend on it are outranked too, and its evaluation can end there.

use super::measure::{Uncertain, Verdict};
use crate::gspan::{GSpan, Node};
use crate::labelled::{Edge, Encoded, Pattern, Step};
use crate::marks::Marks;
use crate::run::{Bar, Control, Rank, Ranked, Rows, TopK, Tree};

/// Going best first, k rows take about k visits beyond the roots. The scout gets twice that and some more, within a
/// limit, because each node that it leaves waiting holds its parent's occurrences.
const SPARE_VISITS: usize = 1 << 10;
const MOST_VISITS: usize = 1 << 14;

pub(super) fn top_k(search: GSpan<Uncertain>, control: &Control) -> TopK<GSpan<Uncertain>> {
    let wanted = search.bar().wanted().min(MOST_VISITS);
    // Maximal rows lie at the tips of the tree, which a depth-first walk reaches sooner.
    let is_maximal = search.measure().selection.maximal;
    let visits = if is_maximal { 0 } else { search.roots().len() + (2 * wanted + SPARE_VISITS).min(MOST_VISITS) };
    TopK::new(search, visits, control)
}

/// For each triple of edge, the number of graphs that have it.
pub(super) fn graphs_by_triple(encoded: &Encoded) -> Vec<u32> {
    let (mut counts, mut seen) = (vec![0; encoded.triples.bound()], Marks::new(encoded.triples.bound()));
    for (_, graph) in encoded.graphs() {
        seen.clear();
        graph.all_arcs().iter().for_each(|arc| counts[arc.triple as usize] += u32::from(seen.insert(arc.triple)));
    }
    counts
}

/// A key in the order of the search's rows. That of a pattern is a prefix of those below it.
pub(super) fn tie(pattern: Pattern) -> Vec<u32> {
    let ranks = pattern.code.iter().flat_map(|step| [(step.rank() >> 32) as u32, step.rank() as u32]);
    if pattern.code.is_empty() { vec![0, pattern.first_label] } else { ranks.collect() }
}

impl Ranked for GSpan<Uncertain> {
    fn bar(&self) -> &Bar {
        &self.measure().bar
    }

    fn promise(&self, node: &Node<Verdict>) -> f64 {
        match (node, node.verdict()) {
            // Where many patterns have probability 1, it is the order of ties that prunes.
            (_, Some(Verdict { estimate, tie, is_outranked, .. })) => {
                if !is_outranked && self.bar().admits(estimate.upper, tie) { estimate.upper } else { f64::NEG_INFINITY }
            }
            (&Node::Start(triple), _) => self.measure().most_with_triple(triple),
            _ => 1.0,
        }
    }

    fn foretold(&self, node: &Node<Verdict>) -> Option<Rank> {
        let verdict = node.verdict().filter(|verdict| verdict.is_row)?;
        Some(Rank { score: verdict.estimate.value, tie: verdict.tie.clone() })
    }

    fn outlook(&self, node: &Node<Verdict>) -> f64 {
        node.verdict().map_or_else(|| self.promise(node), |verdict| verdict.estimate.value)
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        let (triples, labels, mut newest) = (&self.measure().encoded.triples, &rows.details[row], 0);
        let step = |&[source, target, label]: &[u32; 3]| {
            let (low, high) = (source.min(target), source.max(target));
            let (from, to) = if std::mem::replace(&mut newest, high) < high { (low, high) } else { (high, low) };
            let triple = triples.of_edge(labels, &Edge { source, target, label }).expect("the search made the row");
            Step { from, to, triple: if from == source { triple } else { triples.reverse(triple) } }
        };
        let code: Vec<Step> = rows.members[row].as_chunks().0.iter().map(step).collect();
        Rank { score: rows.scores_of(row)[0], tie: tie(Pattern { first_label: labels[0], code: &code }) }
    }
}
