//! Vertex sets that stay connected: reliable subgraphs, frequent cohesive sets, and reliable clusters.
//!
//! After Jin, Liu and Aggarwal, "Discovering highly reliable subgraphs in uncertain graphs" (KDD 2011). Weak cuts split
//! the network into components. Peeling may narrow a component to its maximal frequent cohesive sets, the *regions*.
//! All sets are then grown from single vertices, and maximal ones are found by descending from the regions.
//!
//! Rows: `members` are the vertices, ascending. The scores are
//! [`Estimate::scores`](crate::statistics::Estimate::scores) for reliable sets and clusters, and the support for
//! cohesive sets.

pub mod clusters;
mod communities;
mod descent;
mod growth;
mod peeling;
mod set_index;
mod task;
mod verifier;
mod weak_cuts;

pub use clusters::{ClusterParams, ReliableClusters};
pub use peeling::Peeling;
pub use verifier::FirstSample;

use self::task::Task;
use self::verifier::Verifier;
use self::weak_cuts::Backbone;
use crate::graph::{Layers, UncertainGraph};
use crate::run::{Control, Kind, Search, Sizes};
use crate::statistics::{Accuracy, TOLERANCE};
use crate::worlds::Worlds;

/// Descending from a region this much larger than the size bound is still quicker than growing every set.
const DESCENT_SLACK: usize = 4;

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
    let ReliableParams { min_reliability, kind, sizes, peeling, accuracy } = params;
    let strengths: Vec<f64> = graph.probabilities.iter().map(|&p| strength(p)).collect();
    let (backbone, kept) = Backbone::new(graph.vertices, &graph.edges, &strengths, least_cut(min_reliability), control);
    let probabilities: Vec<f64> = kept.iter().map(|&edge| graph.probabilities[edge]).collect();
    let first = FirstSample::new(min_reliability, accuracy);
    let worlds = Worlds::sampled(probabilities.clone(), first.blocks, accuracy);
    let verifier = Some(Verifier::new(probabilities, min_reliability, accuracy));
    search(Task::new(backbone, worlds, first.min_support, verifier, kind, sizes, peeling))
}

/// The search for vertex sets that are connected in `min_support` or more layers. Weights are ignored.
pub fn cohesive_sets(
    layers: &Layers,
    min_support: usize,
    kind: Kind,
    sizes: Sizes,
    control: &Control,
) -> Box<dyn Search> {
    // Each supporting layer has an edge in every cut of the set.
    let strengths: Vec<f64> = layers.weights.iter().map(|weights| weights.len() as f64).collect();
    let (backbone, kept) = Backbone::new(layers.vertices, &layers.edges, &strengths, min_support as f64, control);
    let worlds =
        Worlds::given(layers.layers, kept.iter().map(|&edge| layers.weights[edge].iter().map(|&(layer, _)| layer)));
    search(Task::new(backbone, worlds, min_support, None, kind, sizes, Some(Peeling::Layered)))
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
    let largest = task.backbone.components.iter().map(<[u32]>::len).max().unwrap_or(0);
    if task.kind == Kind::Maximal && largest <= task.sizes.max.saturating_add(DESCENT_SLACK) {
        Box::new(descent::Descent(task))
    } else {
        Box::new(growth::Growth::new(task))
    }
}
