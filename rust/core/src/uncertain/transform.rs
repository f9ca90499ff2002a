//! Looking for given patterns in a database that they need not come from.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::evaluation::{Evaluator, Share};
use super::presence::{Presence, Subject};
use super::semantics::Semantics;
use crate::labelled::{Database, Encoded, Matcher, Pattern, Step};
use crate::run::{Control, Work};
use crate::statistics::{Accuracy, Method, StoppingRule};

/// Graph `index` of `patterns` as steps, or `None` if the database lacks one of its edges.
fn steps(patterns: &Database, index: usize, encoded: &Encoded) -> Option<Vec<Step>> {
    let kind = |edge| encoded.kinds.of_edge(&patterns.labels[index], edge);
    patterns.edges[index]
        .iter()
        .map(|edge| Some(Step { from: edge.source, to: edge.target, kind: kind(edge)? }))
        .collect()
}

/// For each of the connected `patterns`, the graphs that can hold it, ascending, with the probability that they do.
///
/// Probabilities are exact where that is cheap, and otherwise within `accuracy`. Without `accuracy` they are ignored,
/// and all are 1. The result means nothing if the run has been stopped.
pub fn presences(
    encoded: &Arc<Encoded>,
    patterns: &Database,
    accuracy: Option<Accuracy>,
    control: &Control,
) -> Vec<Vec<(u32, f64)>> {
    let evaluator = accuracy.filter(|_| encoded.database.is_uncertain()).map(|accuracy| {
        let rule = StoppingRule { threshold: 0.0, epsilon: accuracy.epsilon / 2.0 };
        Evaluator::new(Arc::clone(encoded), Semantics::Expected(1), Method::Auto, rule, accuracy)
    });
    let of_pattern = |index: usize| {
        let Some(code) = steps(patterns, index, encoded) else { return Vec::new() };
        let subject = Subject::of_pattern(Pattern { first_label: patterns.labels[index][0], code: &code }, None);
        let plan = subject.plan(encoded);
        let of_graph = |(matcher, presence): &mut (Matcher, Presence), graph: u32| {
            (!control.stopped() && matcher.holds(plan, encoded.graph(graph), control)).then_some(())?;
            let Some(evaluator) = &evaluator else { return Some((graph, 1.0)) };
            let estimate = evaluator.evaluate(
                &subject,
                &mut [Share::unknown(graph, 0)],
                presence,
                &mut Work::default(),
                control,
            )?;
            Some((graph, estimate.value))
        };
        (0..encoded.database.len() as u32)
            .into_par_iter()
            .with_min_len(64)
            .map_init(Default::default, of_graph)
            .flatten_iter()
            .collect()
    };
    (0..patterns.len()).into_par_iter().map(of_pattern).collect()
}

/// Up to `limit` occurrences of the first of `patterns`, each as its graph and the image of every pattern vertex.
/// Occurrences that cover the same edges count as one.
pub fn occurrences(encoded: &Encoded, patterns: &Database, limit: usize, control: &Control) -> Vec<(u32, Vec<u32>)> {
    let (mut found, mut matcher) = (Vec::new(), Matcher::default());
    let Some(code) = steps(patterns, 0, encoded) else { return found };
    let subject = Subject::of_pattern(Pattern { first_label: patterns.labels[0][0], code: &code }, None);
    for (number, graph) in encoded.graphs() {
        let mut covered = HashSet::new();
        let keep = |images: &[u32]| {
            let ends = |step: &Step| {
                let (source, target) = (images[step.from as usize], images[step.to as usize]);
                if encoded.database.directed { (source, target) } else { (source.min(target), source.max(target)) }
            };
            let mut edges: Vec<_> = code.iter().map(ends).collect();
            edges.sort_unstable();
            if found.len() < limit && (edges.is_empty() || covered.insert(edges)) {
                found.push((number, images.to_vec()));
            }
            found.len() < limit
        };
        if !matcher.list(subject.plan(encoded), graph, control, keep) {
            break;
        }
    }
    found
}
