//! Vertex sets that stay connected: reliable subgraphs, frequent cohesive sets, and reliable clusters.
//!
//! After Jin, Liu and Aggarwal, "Discovering highly reliable subgraphs in uncertain graphs" (KDD 2011). Weak cuts split
//! the network into components. Peeling may narrow a component to its maximal frequent cohesive sets, the *regions*.
//! All sets are then grown from single vertices, and maximal ones are found by descending from the regions.
//!
//! Rows: `members` are the vertices, ascending. The scores are
//! [`Estimate::scores`](crate::statistics::Estimate::scores) for reliable sets and clusters, and the support for
//! cohesive sets.

mod ball;
mod ceiling;
pub mod clusters;
mod descent;
mod growth;
pub mod largest;
mod peeling;
mod ranking;
mod set_index;
mod shrinking;
mod task;
#[cfg(test)]
mod tests;
mod verifier;
mod weak_cuts;

pub use clusters::{ClusterParams, ReliableClusters};
pub use peeling::Peeling;
#[doc(hidden)]
pub use verifier::FirstSample;

use self::ceiling::Ceiling;
use self::ranking::Ranking;
use self::shrinking::Shrinking;
use self::task::Task;
use self::verifier::Verifier;
use self::weak_cuts::Backbone;
use crate::graph::{Layers, Topology, UncertainGraph};
use crate::run::{Control, Kind, Search, Sizes, TopK};
use crate::statistics::{Accuracy, TOLERANCE, reaches};
use crate::worlds::Worlds;

/// Descending from a region this much larger than the size bound is still quicker than growing every set.
const DESCENT_SLACK: usize = 4;

/// Where no larger set can pass, growing them all is quicker than any descent.
const TINY_SETS: usize = 4;

/// What [`reliable_subgraphs`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct ReliableParams {
    /// The paper's α, above 0 and at most 1.
    pub min_reliability: f64,
    /// [`Kind::All`] or [`Kind::Maximal`].
    pub kind: Kind,
    pub sizes: Sizes,
    /// `None` searches the components directly, which is quickest.
    pub peeling: Option<Peeling>,
    pub accuracy: Accuracy,
}

/// The search for vertex sets whose induced subgraph is connected with probability `min_reliability` or more.
pub fn reliable_subgraphs(graph: &UncertainGraph, params: ReliableParams, control: &Control) -> Box<dyn Search> {
    reliable_subgraphs_containing(graph, &[], &[], params, control)
}

/// The same search among the sets that hold every vertex of `containing`; the kind is judged among those. It starts
/// from these vertices, and so does no peeling, which works on whole components.
///
/// `vertex_probabilities` has one entry per vertex, or none if no vertex can fail. All vertices of a set must be up.
pub fn reliable_subgraphs_containing(
    graph: &UncertainGraph,
    vertex_probabilities: &[f64],
    containing: &[u32],
    params: ReliableParams,
    control: &Control,
) -> Box<dyn Search> {
    let ReliableParams { min_reliability, kind, sizes, peeling, accuracy } = params;
    let mut containing = containing.to_vec();
    containing.sort_unstable();
    containing.dedup();
    let usable = usable_edges(graph, vertex_probabilities, &containing, params);
    let edges: Vec<[u32; 2]> = usable.iter().map(|&edge| graph.edges[edge]).collect();
    let strengths: Vec<f64> = usable.iter().map(|&edge| strength(graph.probabilities[edge])).collect();
    let (backbone, kept) = Backbone::new(graph.vertices, &edges, &strengths, least_cut(min_reliability), control);
    let probabilities: Vec<f64> = kept.iter().map(|&edge| graph.probabilities[usable[edge]]).collect();
    // The first sample has no vertex fail. That can only let more candidates through.
    let first = FirstSample::new(min_reliability, accuracy);
    let worlds = Worlds::sampled(probabilities.clone(), first.blocks, accuracy);
    let verifier = Verifier::new(probabilities, min_reliability, accuracy)
        .with_vertex_probabilities(vertex_probabilities.to_vec());
    let ceiling = Ceiling::new(&backbone, &verifier, control);
    let sizes = Sizes { min: sizes.min.max(containing.len()), ..sizes };
    let peeling = peeling.filter(|_| containing.is_empty());
    let mut task = Task::new(backbone, worlds, first.min_support, Some(verifier), kind, sizes, peeling);
    (task.containing, task.ceiling) = (containing, ceiling);
    search(task)
}

/// The edges whose ends are up often enough, and are near enough to `containing` to share a set with it.
fn usable_edges(graph: &UncertainGraph, up: &[f64], containing: &[u32], params: ReliableParams) -> Vec<usize> {
    let is_up = |vertex: u32| up.get(vertex as usize).is_none_or(|&up| reaches(up, params.min_reliability));
    let mut usable: Vec<usize> = (0..graph.edges.len()).collect();
    usable.retain(|&edge| graph.edges[edge].into_iter().all(is_up));
    if let Some(&start) = containing.first() {
        let edges: Vec<[u32; 2]> = usable.iter().map(|&edge| graph.edges[edge]).collect();
        let hops = ball::hops_from(&Topology::new(graph.vertices, &edges), start);
        let is_near = |vertex: u32| (hops[vertex as usize] as usize) < params.sizes.max.min(graph.vertices);
        usable.retain(|&edge| graph.edges[edge].into_iter().all(is_near));
    }
    usable
}

/// The search for vertex sets that are connected in `min_support` or more layers. Weights are ignored.
pub fn cohesive_sets(
    layers: &Layers,
    min_support: usize,
    kind: Kind,
    sizes: Sizes,
    control: &Control,
) -> Box<dyn Search> {
    best_cohesive_sets(layers, min_support, kind, sizes, Wanted::default(), control)
}

/// How many cohesive sets are wanted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    /// Only this many: the largest, then the best supported, then the first by their members. At least 1.
    pub top_k: Option<usize>,
    /// The cap that the search will be run with. Closed and maximal sets are then searched only down to the size at
    /// which it is met.
    pub max_patterns: Option<usize>,
}

/// The same search as [`cohesive_sets`], for the largest sets only.
pub fn best_cohesive_sets(
    layers: &Layers,
    min_support: usize,
    kind: Kind,
    sizes: Sizes,
    wanted: Wanted,
    control: &Control,
) -> Box<dyn Search> {
    // Each supporting layer has an edge in every cut of the set.
    let strengths: Vec<f64> = layers.weights.iter().map(|weights| weights.len() as f64).collect();
    let (backbone, kept) = Backbone::new(layers.vertices, &layers.edges, &strengths, min_support as f64, control);
    let worlds =
        Worlds::given(layers.layers, kept.iter().map(|&edge| layers.weights[edge].iter().map(|&(layer, _)| layer)));
    let mut task = Task::new(backbone, worlds, min_support, None, kind, sizes, Some(Peeling::Layered));
    // One row beyond the cap shows that the cap was met.
    let beyond_cap = wanted.max_patterns.unwrap_or(usize::MAX).saturating_add(1);
    let ranking = Ranking::new(wanted.top_k.unwrap_or(usize::MAX).min(beyond_cap), layers.layers);
    if (kind != Kind::All || wanted.top_k.is_some()) && can_shrink(&task, control) {
        return Box::new(TopK::new(Shrinking { task, ranking }, 0, control));
    }
    task.ranking = wanted.top_k.map(|_| ranking);
    Box::new(growth::Growth::new(task))
}

/// Whether no cohesive set is known to be much larger than the size bound.
fn can_shrink(task: &Task, control: &Control) -> bool {
    let fits = |set: &[u32]| set.len() <= task.sizes.max.saturating_add(DESCENT_SLACK);
    let has_fitting_regions = |members| {
        let peeled = task.peeler(true, control).peel(members, Peeling::Layered);
        peeled.finished && peeled.sets.iter().all(|set| fits(set))
    };
    task.components().all(|(_, members)| fits(members) || task.sizes.max > TINY_SETS && has_fitting_regions(members))
}

/// The strength of an edge is −ln(1 − p), so that a cut of total strength s fails with probability exp(−s).
fn strength(probability: f64) -> f64 {
    // No threshold needs more than −ln(TOLERANCE), and sums must stay finite.
    (-(-probability).ln_1p()).min(64.0)
}

/// The least strength of a cut in a set that reaches the threshold.
fn least_cut(min_reliability: f64) -> f64 {
    // The second tolerance covers rounding in sums of strengths.
    strength(min_reliability - 2.0 * TOLERANCE).max(f64::MIN_POSITIVE)
}

fn search(task: Task) -> Box<dyn Search> {
    let fits = |(_, members): (usize, &[u32])| members.len() <= task.sizes.max.saturating_add(DESCENT_SLACK);
    let has_only_tiny_sets = |(component, _): (usize, &[u32])| task.most_vertices(component) <= TINY_SETS;
    if task.kind == Kind::Maximal && task.components().all(fits) && !task.components().all(has_only_tiny_sets) {
        Box::new(descent::Descent(task))
    } else {
        Box::new(growth::Growth::new(task))
    }
}
