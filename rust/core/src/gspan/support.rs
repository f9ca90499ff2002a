//! The plain measure, the number of graphs that hold a pattern, with the tests for closed and maximal patterns.

use rustc_hash::FxHashSet;

use super::listing::Run;
use super::{Candidate, Found, Measure};
use crate::labelled::{GraphView, Matcher, PatternSizes, Plan, Shape, Step};
use crate::run::{Control, Kind, Rows, Work};

/// What a search for frequent subgraphs looks for. The one score of a row is its support.
#[derive(Clone, Copy, Debug)]
pub struct FrequentParams {
    /// At least 1.
    pub min_support: usize,
    /// Only patterns with this support are returned. It is `min_support`, or more when just the best are wanted.
    pub reported_support: usize,
    pub kind: Kind,
    pub sizes: PatternSizes,
}

impl FrequentParams {
    /// The support of an extension that keeps a pattern from being reported.
    pub fn absorbing_support(&self, support: usize) -> usize {
        match self.kind {
            Kind::All => usize::MAX,
            Kind::Closed => support,
            Kind::Maximal => self.min_support,
        }
    }
}

pub struct Support(pub FrequentParams);

#[derive(Default)]
pub struct Scratch {
    tried: FxHashSet<Step>,
    steps: Vec<Step>,
    matcher: Matcher,
}

impl Measure for Support {
    type Verdict = usize;
    type Scratch = Scratch;

    fn min_graphs(&self) -> usize {
        self.0.reported_support
    }

    fn needs_every_occurrence(&self) -> bool {
        self.0.kind != Kind::All
    }

    fn judge(&self, candidate: &Candidate<usize>, _: &mut Scratch, _: &mut Work, _: &Control) -> Option<usize> {
        Some(candidate.graphs)
    }

    fn report(&self, found: Found<usize>, scratch: &mut Scratch, rows: &mut Rows, control: &Control) {
        let need = self.0.absorbing_support(*found.verdict);
        let may_extend = need <= *found.verdict && found.pattern.code.len() < self.0.sizes.edges.max;
        if !(may_extend
            && (found.best_extension >= need || self.extends(&found, need, scratch, control) || control.stopped()))
        {
            found.pattern.push_row(&found.encoded.kinds, &[*found.verdict as f64], rows);
        }
    }
}

impl Support {
    /// Whether `need` graphs hold one and the same extension by an edge, at any vertex.
    fn extends(&self, found: &Found<usize>, need: usize, scratch: &mut Scratch, control: &Control) -> bool {
        let runs = &found.listing.runs;
        scratch.tried.clear();
        // Such an extension is in at least one of these graphs.
        (0..(runs.len() + 1).saturating_sub(need)).any(|first| {
            let mut steps = std::mem::take(&mut scratch.steps);
            steps.clear();
            self.steps_in(found, &runs[first], |step| steps.extend(scratch.tried.insert(step).then_some(step)));
            let mut new = steps.iter().filter(|&&step| !found.pattern.has_edge(step, &found.encoded.kinds));
            let extends = new.any(|&step| {
                control.stopped() || is_common(found, step, &runs[first..], need, &mut scratch.matcher, control)
            });
            scratch.steps = steps;
            extends
        })
    }

    /// The steps that one graph has or, if its run is partial, may have. Edges of the pattern are among them.
    fn steps_in(&self, found: &Found<usize>, run: &Run, mut offer: impl FnMut(Step)) {
        let (graph, kinds) = (found.encoded.graph(run.graph), &found.encoded.kinds);
        let fresh = found.listing.width as u32;
        let mut offer = |from: u32, to: u32, kind| {
            if to < from || to == fresh && found.listing.width < self.0.sizes.max_vertices {
                offer(Step { from, to, kind });
            }
        };
        for row in run.rows().map(|row| found.listing.row(row)) {
            for (&image, from) in row.images.iter().zip(0..) {
                graph
                    .arcs(image)
                    .iter()
                    .for_each(|arc| offer(from, row.position(arc.to).map_or(fresh, |to| to as u32), arc.kind));
            }
        }
        if run.partial {
            let labels: Vec<u32> = found.pattern.labels(kinds).collect();
            let with_label =
                |label| labels.iter().zip(0..).filter(move |&(&other, _)| other == label).map(|(_, vertex)| vertex);
            for kind in distinct_kinds(graph) {
                for from in with_label(kinds.start_label(kind)) {
                    with_label(kinds.end_label(kind)).chain([fresh]).for_each(|to| offer(from, to, kind));
                }
            }
        }
    }
}

fn distinct_kinds(graph: GraphView) -> FxHashSet<u32> {
    graph.all_arcs().iter().map(|arc| arc.kind).collect()
}

/// Whether `need` of the runs have the step.
fn is_common(
    found: &Found<usize>,
    step: Step,
    runs: &[Run],
    need: usize,
    matcher: &mut Matcher,
    control: &Control,
) -> bool {
    let (kinds, mut plan, mut having) = (&found.encoded.kinds, None, 0);
    for (index, run) in runs.iter().enumerate() {
        let graph = found.encoded.graph(run.graph);
        let make_plan = || {
            Plan::new(&Shape::of_code(&[found.pattern.code, &[step]].concat(), kinds), found.pattern.first_label, kinds)
        };
        let listed = run.rows().any(|row| found.listing.row(row).has(step, graph));
        having +=
            usize::from(listed || run.partial && matcher.holds(plan.get_or_insert_with(make_plan), graph, control));
        if having >= need || having + runs.len() - index <= need {
            break;
        }
    }
    having >= need
}
