//! Frequent subgraphs of uncertain databases, as a measure for the gSpan search.
//!
//! Expected support follows Zou, Li, Gao and Zhang; probabilistic frequency follows Zou, Gao and Li (KDD 2010). Both
//! are monotone functions of the *presence* of a pattern in each graph: the probability of a formula with a clause for
//! each occurrence. The scores of a row are [`Estimate::scores`].

mod evaluation;
mod frequency;
mod presence;
mod semantics;
mod transform;

use std::sync::Arc;

pub use frequency::{Frequency, Needed};
pub use presence::Presence;
pub use transform::{occurrence_counts, occurrences, presences};

use self::evaluation::{Evaluator, Share};
use self::semantics::Semantics;
use crate::gspan::{Candidate, Found, GSpan, Measure};
use crate::labelled::{Database, Encoded, PatternSizes};
use crate::run::{Control, Rows, Work};
use crate::statistics::{Accuracy, Estimate, Method, StoppingRule};

/// What [`uncertain_subgraphs`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct UncertainParams {
    /// `None` measures expected support, as a share of the graphs. Otherwise the measure is the probability that enough
    /// graphs hold the pattern.
    pub needed: Option<Needed>,
    /// Above 0.
    pub threshold: f64,
    pub sizes: PatternSizes,
    pub method: Method,
    pub accuracy: Accuracy,
}

pub struct Uncertain {
    evaluator: Evaluator,
    min_graphs: usize,
}

pub struct Verdict {
    estimate: Estimate,
    /// Sure upper bounds on presence, by ascending graph. No sampled bound is passed on, so no error spreads.
    ceilings: Vec<(u32, f64)>,
}

/// The search for the patterns of an uncertain database that are not ruled out.
pub fn uncertain_subgraphs(database: Arc<Database>, params: UncertainParams) -> GSpan<Uncertain> {
    let semantics = match params.needed {
        None => Semantics::Expected(database.len()),
        Some(needed) => Semantics::Probable(Frequency::new(needed, presence::emptiness(&database))),
    };
    let min_graphs = (semantics.least_sum(params.threshold).ceil() as usize).max(1);
    let encoded = Arc::new(Encoded::new(database, min_graphs));
    let rule = StoppingRule { threshold: params.threshold, epsilon: params.accuracy.epsilon };
    let evaluator = Evaluator::new(Arc::clone(&encoded), semantics, params.method, rule, params.accuracy);
    GSpan::new(encoded, Uncertain { evaluator, min_graphs }, params.sizes)
}

impl Measure for Uncertain {
    type Verdict = Verdict;
    type Scratch = Presence;

    fn min_graphs(&self) -> usize {
        self.min_graphs
    }

    fn needs_every_occurrence(&self) -> bool {
        true
    }

    fn judge(
        &self,
        candidate: &Candidate<Verdict>,
        presence: &mut Presence,
        work: &mut Work,
        control: &Control,
    ) -> Option<Verdict> {
        let mut shares: Vec<Share> =
            candidate.occurrences.graphs().map(|(graph, handle)| Share::unknown(graph, handle)).collect();
        for above in candidate.above.iter().flatten() {
            let mut ceilings = above.ceilings.iter();
            for share in &mut shares {
                share.upper = ceilings
                    .find(|(graph, _)| *graph == share.graph)
                    .map_or(share.upper, |&(_, ceiling)| ceiling.min(share.upper));
            }
        }
        let subject = presence::Subject::of_pattern(candidate.pattern, Some(candidate.occurrences));
        let estimate = self.evaluator.evaluate(&subject, &mut shares, presence, work, control)?;
        Some(Verdict { estimate, ceilings: shares.iter().map(|share| (share.graph, share.upper)).collect() })
    }

    fn report(&self, found: Found<Verdict>, _: &mut Presence, rows: &mut Rows, _: &Control) {
        found.pattern.push_row(
            &found.encoded.kinds,
            &found.verdict.estimate.scores(self.evaluator.rule.threshold),
            rows,
        );
    }
}
