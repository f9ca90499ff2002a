//! The k best patterns, by their estimates and then in the order of their DFS codes.
//!
//! The bar rises at different moments on different threads, and the answer must not show it. Two things see to that.
//! An estimate depends only on the pattern and on smaller patterns, never on the bar. And it is capped by the upper end
//! of its parent's, so a node whose upper end is below the bar has no row below it that could be wanted.

use super::measure::{Uncertain, Verdict};
use crate::gspan::{GSpan, Node};
use crate::labelled::{Edge, Pattern, Step};
use crate::run::{Bar, Control, Rank, Ranked, Rows, TopK, Tree};

/// Going best first, k rows take about k visits beyond the roots. The scout gets twice that and some more, within a
/// limit, because each node that it leaves waiting holds its parent's occurrences.
const SPARE_VISITS: usize = 1 << 10;
const MOST_VISITS: usize = 1 << 14;

pub(super) fn top_k(search: GSpan<Uncertain>, control: &Control) -> TopK<GSpan<Uncertain>> {
    let wanted = search.bar().wanted().min(MOST_VISITS);
    let visits = search.roots().len() + (2 * wanted + SPARE_VISITS).min(MOST_VISITS);
    TopK::new(search, visits, control)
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
        // Where many patterns have probability 1, it is the order of ties that prunes.
        match node.verdict() {
            Some(verdict) if self.bar().admits(verdict.estimate.upper, &verdict.tie) => verdict.estimate.upper,
            Some(_) => f64::NEG_INFINITY,
            None => 1.0,
        }
    }

    fn outlook(&self, node: &Node<Verdict>) -> f64 {
        node.verdict().map_or(1.0, |verdict| verdict.estimate.value)
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        let (kinds, labels, mut newest) = (&self.measure().encoded.kinds, &rows.details[row], 0);
        let step = |&[source, target, label]: &[u32; 3]| {
            let (low, high) = (source.min(target), source.max(target));
            let (from, to) = if std::mem::replace(&mut newest, high) < high { (low, high) } else { (high, low) };
            let kind = kinds.of_edge(labels, &Edge { source, target, label }).expect("the search made the row");
            Step { from, to, kind: if from == source { kind } else { kinds.reverse(kind) } }
        };
        let code: Vec<Step> = rows.members[row].as_chunks().0.iter().map(step).collect();
        Rank { score: rows.scores_of(row)[0], tie: tie(Pattern { first_label: labels[0], code: &code }) }
    }
}
