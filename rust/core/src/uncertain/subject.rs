//! A pattern whose presence is wanted, and the listing of its occurrences in one graph.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::variables::Variables;
use crate::gspan::Occurrences;
use crate::labelled::{Encoded, GraphView, OutArc, Pattern, Plan, Shape, Step};

/// A pattern, with its occurrences if the search has them. Its steps may come in any order.
pub struct Subject<'a> {
    pub pattern: Pattern<'a>,
    occurrences: Option<Occurrences<'a>>,
    /// The last step, if `occurrences` are those of the pattern without it.
    unlisted_step: Option<Step>,
    plan: OnceLock<Plan>,
    ends: OnceLock<SmallVec<[(u32, u32); 16]>>,
}

/// Where to look: a graph, with its handle among the subject's occurrences.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub encoded: &'a Encoded,
    pub variables: &'a Variables,
    pub graph: u32,
    pub handle: usize,
}

impl<'a> Subject<'a> {
    pub fn of_pattern(pattern: Pattern<'a>, occurrences: Option<Occurrences<'a>>) -> Self {
        Self { pattern, occurrences, unlisted_step: None, plan: OnceLock::new(), ends: OnceLock::new() }
    }

    /// `shorter` are the occurrences of the pattern without its last step.
    pub(super) fn of_extension(pattern: Pattern<'a>, shorter: Occurrences<'a>) -> Self {
        Self { unlisted_step: pattern.code.last().copied(), ..Self::of_pattern(pattern, Some(shorter)) }
    }

    pub fn plan(&self, encoded: &Encoded) -> &Plan {
        self.plan.get_or_init(|| {
            Plan::new(&Shape::of_code(self.pattern.code, &encoded.triples), self.pattern.first_label, &encoded.triples)
        })
    }

    /// The source and target of each edge.
    #[inline]
    pub(super) fn ends(&self, encoded: &Encoded) -> &[(u32, u32)] {
        let ends = |step: &Step| {
            if encoded.triples.is_against(step.triple) { (step.to, step.from) } else { (step.from, step.to) }
        };
        self.ends.get_or_init(|| self.pattern.code.iter().map(ends).collect())
    }

    /// Announces that the formula at this place will soon be built.
    #[inline]
    pub(super) fn prefetch(&self, place: Place) {
        place.encoded.prefetch(place.graph);
        place.variables.prefetch(place.graph);
        self.occurrences.inspect(|listed| listed.prefetch(place.handle));
    }

    /// Calls `found` with each occurrence that the search has, for as long as it returns true. Returns whether those
    /// were all the occurrences in the graph.
    #[inline(always)]
    pub(super) fn list(&self, place: Place, mut found: impl FnMut(&[u32]) -> bool) -> bool {
        let Some(listed) = self.occurrences else { return false };
        let Some(step) = self.unlisted_step else { return listed.try_list(place.handle, found) };
        let (graph, mut longer) = (place.encoded.graph(place.graph), SmallVec::new());
        listed.try_list(place.handle, |images| extend(images, step, graph, &mut longer, &mut found))
    }
}

/// Calls `found` with each way to add a step to an occurrence, for as long as it returns true.
fn extend(
    images: &[u32],
    step: Step,
    graph: GraphView,
    longer: &mut SmallVec<[u32; 32]>,
    found: &mut impl FnMut(&[u32]) -> bool,
) -> bool {
    let from = images[step.from as usize];
    if let Some(&to) = images.get(step.to as usize) {
        return graph.find(from, OutArc { triple: step.triple, to }).is_none() || found(images);
    }
    let targets = graph.positions_of_triple(from, step.triple).map(|position| graph.arc_at(position).to);
    targets.filter(|target| !images.contains(target)).all(|target| {
        longer.clear();
        longer.extend_from_slice(images);
        longer.push(target);
        found(longer)
    })
}
