//! Whether a pattern is maximal: does any extension by one edge, at any vertex, reach the threshold?
//!
//! The search itself judges only the extensions that give a minimum code. The others are judged here, and only as far
//! as it takes to tell on which side of the threshold they lie. A pattern is left out only if an extension is
//! *confirmed*, so sampling loses no maximal pattern.

use std::sync::Mutex;

use super::evaluation::{Evaluator, Goal};
use super::holder::holders;
use super::measure::Verdict;
use super::presence::Presence;
use super::subject::Subject;
use crate::gspan::{ExtensionTest, Found};
use crate::labelled::{Pattern, Step};
use crate::run::{Control, Work, lock};
use crate::statistics::reaches;

/// `None` if a pattern is ruled out, and otherwise whether it is confirmed.
type Standing = Option<bool>;

/// The extensions of a pattern that the search has judged, by their last step.
#[derive(Default)]
pub(super) struct Children(Mutex<Vec<(Step, Standing)>>);

impl Children {
    pub fn note(&self, child: Pattern, standing: Standing) {
        lock(&self.0).extend(child.code.last().map(|&step| (step, standing)));
    }
}

/// `Some(true)` if all extensions are ruled out, and `Some(false)` if none is confirmed but one is undecided. Returns
/// `None` if one is confirmed, or the run is stopped.
pub(super) fn is_sure(
    found: &Found<Verdict>,
    evaluator: &Evaluator,
    min_graphs: usize,
    presence: &mut Presence,
    work: &mut Work,
    control: &Control,
) -> Option<bool> {
    let children = std::mem::take(&mut *lock(&found.verdict.children.0));
    if children.iter().any(|&(_, standing)| standing == Some(true)) {
        return None;
    }
    let all_holders = holders(found.occurrences, [&found.verdict.ceilings[..]]);
    let mut code = found.pattern.code.to_vec();
    let mut judge = |step: Step| -> Standing {
        code.truncate(found.pattern.code.len());
        code.push(step);
        let subject = Subject::of_extension(Pattern { code: &code, ..found.pattern }, found.occurrences);
        let mut holders = evaluator.possible_holders(&subject, &all_holders, control)?;
        work.candidates += 1;
        let estimate = evaluator.pursue(Goal::Decision, &subject, &mut holders, presence, work, control)?;
        Some(reaches(estimate.lower, evaluator.rule.threshold))
    };
    let mut is_sure = true;
    let is_confirmed = |step| {
        // The search gives its children in the order of their ranks.
        let place = children.binary_search_by_key(&Step::rank(&step), |(judged, _)| judged.rank()).ok();
        let known = place.map(|place| children[place]).filter(|&(judged, _)| judged == step);
        let standing = known.map_or_else(|| judge(step), |(_, standing)| standing);
        is_sure &= standing.is_none();
        standing == Some(true)
    };
    let extends = found.has_extension_where(min_graphs, is_confirmed, &mut ExtensionTest::default(), control);
    (!extends).then_some(is_sure)
}
