//! The k best patterns, by their estimates and then in the order of their DFS codes.
//!
//! The bar rises at different moments on different threads, and the answer must not show it. Two things see to that.
//! An estimate depends only on the pattern and on smaller patterns, never on the bar. And it is capped by the upper
//! ends of those that it depends on. So once a pattern is *outranked*, with its upper end below the bar, all that
//! depend on it are outranked too, and its evaluation can end there.

use super::measure::{Uncertain, Verdict};
use crate::gspan::{GSpan, Node};
use crate::labelled::{Database, Edge, Encoded, Pattern, PatternSizes, Step, Triples};
use crate::marks::Marks;
use crate::run::{Bar, Control, Rank, Ranked, Rows, TopK, Tree};

/// Going best first, k rows take about k visits beyond the roots. The scout gets twice that and some more, within a
/// limit, because each node that it leaves waiting holds its parent's occurrences.
const SPARE_VISITS: usize = 1 << 10;
const MOST_VISITS: usize = 1 << 14;

/// With fewer vertex labels, the rare triples are too few to slow the set-up.
const MANY_LABELS: u32 = 256;

/// None of the k patterns of highest expected support has an edge that fewer graphs have. That follows from single
/// edges: one is present in a graph at least as often as its likeliest copy there.
pub(super) fn least_graphs(database: &Database, wanted: usize, sizes: PatternSizes) -> usize {
    let has_many_labels = database.labels.values().iter().any(|&label| label >= MANY_LABELS);
    if !has_many_labels || !sizes.edges.contains(1) || sizes.max_vertices < 2 {
        return 1;
    }
    let supports = std::iter::successors(Some(database.len() / 16), |support| Some(support / 4));
    let mut tries = supports.take_while(|&support| support > 1).map(|support| Triples::new(database, support));
    let Some(triples) = tries.find(|triples| triples.bound() / 2 >= wanted) else { return 1 };
    let (mut sums, mut likeliest) = (vec![0.0; triples.bound() / 2], Marks::<f64>::new(triples.bound() / 2));
    let chance = |probabilities: &[f64], index: usize| probabilities.get(index).copied().unwrap_or(1.0);
    for (graph, (labels, edges)) in database.labels.iter().zip(database.edges.iter()).enumerate() {
        likeliest.clear();
        let up = |end: u32| chance(&database.vertex_probabilities, database.labels.offsets()[graph] + end as usize);
        for (edge, number) in edges.iter().zip(database.edges.offsets()[graph]..) {
            let Some(pattern) = triples.of_edge(labels, edge).map(|triple| triple / 2) else { continue };
            let before = likeliest.get(pattern).unwrap_or(0.0);
            let after = before.max(up(edge.source) * up(edge.target) * chance(&database.edge_probabilities, number));
            likeliest.set(pattern, after);
            sums[pattern as usize] += after - before;
        }
    }
    sums.sort_unstable_by_key(|sum: &f64| !sum.to_bits());
    // Rounding down leaves room for the drift of the sums.
    sums[wanted - 1] as usize
}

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
