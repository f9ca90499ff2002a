//! The test for closed and maximal patterns: do enough graphs hold one and the same extension?

use rustc_hash::FxHashSet;

use super::Found;
use super::listing::Run;
use crate::labelled::{GraphView, Matcher, Plan, Shape, Step};
use crate::run::Control;

/// The buffers of [`Found::has_extension`].
#[derive(Default)]
pub struct ExtensionTest {
    tried: FxHashSet<Step>,
    steps: Vec<Step>,
    matcher: Matcher,
}

impl<V> Found<'_, V> {
    /// Whether `need` graphs hold one and the same extension by an edge, at any vertex and within the size bounds. It
    /// is also true once the run has been stopped. The measure must need every occurrence.
    pub fn has_extension(&self, need: usize, scratch: &mut ExtensionTest, control: &Control) -> bool {
        self.best_extension >= need || self.has_extension_where(need, |_| true, scratch, control)
    }

    /// The same, among the steps that are `allowed`. A step to a new vertex is forward, and any other backward.
    pub fn has_extension_where(
        &self,
        need: usize,
        mut allowed: impl FnMut(Step) -> bool,
        scratch: &mut ExtensionTest,
        control: &Control,
    ) -> bool {
        let found = self;
        if self.pattern.code.len() >= self.sizes.edges.max {
            return false;
        }
        let runs = &found.listing.runs;
        scratch.tried.clear();
        // Such an extension is in at least one of these graphs.
        (0..(runs.len() + 1).saturating_sub(need)).any(|first| {
            let mut steps = std::mem::take(&mut scratch.steps);
            steps.clear();
            self.steps_in(&runs[first], |step| steps.extend(scratch.tried.insert(step).then_some(step)));
            let mut new =
                steps.iter().filter(|&&step| !found.pattern.has_edge(step, &found.encoded.kinds) && allowed(step));
            let extends = new.any(|&step| {
                control.stopped() || is_common(found, step, &runs[first..], need, &mut scratch.matcher, control)
            });
            scratch.steps = steps;
            extends
        }) || control.stopped()
    }

    /// The steps that one graph has or, if its run is partial, may have. Edges of the pattern are among them.
    fn steps_in(&self, run: &Run, mut offer: impl FnMut(Step)) {
        let found = self;
        let (graph, kinds) = (found.encoded.graph(run.graph), &found.encoded.kinds);
        let fresh = found.listing.width as u32;
        let mut offer = |from: u32, to: u32, kind| {
            if to < from || to == fresh && found.listing.width < self.sizes.max_vertices {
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
fn is_common<V>(
    found: &Found<V>,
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
