//! Looking for given patterns in a database that they need not come from.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::evaluation::Evaluator;
use super::holder::Holder;
use super::presence::Presence;
use super::semantics::Semantics;
use super::subject::Subject;
use crate::labelled::{Database, Encoded, Matcher, Pattern, Plan, Shape, Step};
use crate::run::{Control, Work};
use crate::statistics::{Accuracy, Method, StoppingRule};

/// Graph `index` of `patterns` as steps, or `None` if the database lacks one of its edges.
fn steps(patterns: &Database, index: usize, encoded: &Encoded) -> Option<Vec<Step>> {
    let triple = |edge| encoded.triples.of_edge(&patterns.labels[index], edge);
    patterns.edges[index]
        .iter()
        .map(|edge| Some(Step { from: edge.source, to: edge.target, triple: triple(edge)? }))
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
        let Some(code) = steps(patterns, index, encoded).filter(|_| !control.stopped()) else { return Vec::new() };
        let subject = Subject::of_pattern(Pattern { first_label: patterns.labels[index][0], code: &code }, None);
        let plan = subject.plan(encoded);
        let of_graph = |(matcher, presence): &mut (Matcher, Presence), graph: u32| {
            (!control.stopped() && matcher.holds(plan, encoded.graph(graph), control)).then_some(())?;
            let Some(evaluator) = &evaluator else { return Some((graph, 1.0)) };
            let estimate = evaluator.evaluate(
                &subject,
                &mut [Holder::unknown(graph, 0)],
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
    let Some(sought) = Sought::new(patterns, 0, encoded).filter(|_| limit > 0) else { return found };
    for graph in 0..encoded.database.len() as u32 {
        let keep = |images: &[u32]| {
            found.push((graph, images.to_vec()));
            found.len() < limit
        };
        if !sought.list(graph, &mut matcher, control, keep) {
            break;
        }
    }
    found
}

/// For each of `patterns`, the graphs that hold it, ascending, with the number of its [`occurrences`] in each. The
/// result means nothing if the run has been stopped.
pub fn occurrence_counts(encoded: &Encoded, patterns: &Database, control: &Control) -> Vec<Vec<(u32, f64)>> {
    let of_pattern = |index: usize| {
        let Some(sought) = Sought::new(patterns, index, encoded) else { return Vec::new() };
        let of_graph = |matcher: &mut Matcher, graph: u32| {
            let mut count = 0.0;
            sought.list(graph, matcher, control, |_| {
                count += 1.0;
                true
            });
            (count > 0.0).then_some((graph, count))
        };
        let graphs = (0..encoded.database.len() as u32).into_par_iter().with_min_len(64);
        graphs.map_init(Matcher::default, of_graph).flatten_iter().collect()
    };
    (0..patterns.len())
        .into_par_iter()
        .map(|index| if control.stopped() { Vec::new() } else { of_pattern(index) })
        .collect()
}

/// A pattern whose occurrences are to be listed, each once.
struct Sought<'a> {
    encoded: &'a Encoded,
    code: Vec<Step>,
    plan: Plan,
}

impl<'a> Sought<'a> {
    fn new(patterns: &Database, index: usize, encoded: &'a Encoded) -> Option<Self> {
        let code = steps(patterns, index, encoded)?;
        let plan = Plan::new(&Shape::of_code(&code, &encoded.triples), patterns.labels[index][0], &encoded.triples);
        Some(Self { encoded, code, plan })
    }

    /// As [`Matcher::list`], without the symmetric forms of an occurrence.
    fn list(
        &self,
        graph: u32,
        matcher: &mut Matcher,
        control: &Control,
        mut found: impl FnMut(&[u32]) -> bool,
    ) -> bool {
        // Flat, so that millions of occurrences are freed at once when the run is stopped.
        let (mut covered, mut starts) = (Vec::<(u32, u32)>::new(), HashTable::<usize>::new());
        let (width, directed) = (self.code.len(), self.encoded.database.directed);
        let keep = |images: &[u32]| {
            if width == 0 {
                return found(images);
            }
            let start = covered.len();
            covered.extend(self.code.iter().map(|step| {
                let (source, target) = (images[step.from as usize], images[step.to as usize]);
                if directed { (source, target) } else { (source.min(target), source.max(target)) }
            }));
            covered[start..].sort_unstable();
            let edges = |start: &usize| &covered[*start..][..width];
            let hash = |start: &usize| FxBuildHasher.hash_one(edges(start));
            if starts.find(hash(&start), |other| edges(other) == edges(&start)).is_some() {
                covered.truncate(start);
                return !control.stopped();
            }
            starts.insert_unique(hash(&start), start, hash);
            found(images) && !control.stopped()
        };
        !control.stopped() && matcher.list(&self.plan, self.encoded.graph(graph), control, keep)
    }
}
