//! Frequent connected subgraphs of a certain database, by either engine.

use std::sync::Arc;

use crate::gspan::{FrequentParams, GSpan, Support};
use crate::labelled::{Database, Encoded};
use crate::run::{Control, Search};
use crate::treewidth::{Levelwise, MAX_WIDTH, Unsuited};

/// With this many like edges at one vertex, lists of occurrences overflow from three edges on.
const HUB: usize = 10;

/// Wider graphs make the tree-width engine slower than backtracking, hubs or not.
const AUTO_WIDTH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    GSpan,
    Treewidth,
}

#[derive(Clone, Copy, Debug)]
pub struct EngineParams {
    /// `None` chooses from the data.
    pub engine: Option<Engine>,
    /// The cap of the run, at which the levelwise search must stop by itself.
    pub max_patterns: usize,
    /// See [`GSpan::with_max_listed`].
    pub max_listed: Option<usize>,
}

/// The search, and the engine that makes it. Only a forced [`Engine::Treewidth`] can fail.
pub fn frequent_subgraphs(
    database: Arc<Database>,
    params: FrequentParams,
    choice: EngineParams,
    control: &Control,
) -> Result<(Box<dyn Search>, Engine), Unsuited> {
    let encoded = Arc::new(Encoded::new(database, params.min_support));
    let levelwise = |width| Levelwise::new(Arc::clone(&encoded), params, choice.max_patterns, width, control);
    let levelwise = match choice.engine {
        Some(Engine::Treewidth) => Some(levelwise(MAX_WIDTH)?),
        None if has_frequent_hubs(&encoded, params) => levelwise(AUTO_WIDTH).ok(),
        _ => None,
    };
    Ok(match levelwise {
        Some(search) => (Box::new(search), Engine::Treewidth),
        None => (
            Box::new(GSpan::new(encoded, Support(params), params.sizes).with_max_listed(choice.max_listed)),
            Engine::GSpan,
        ),
    })
}

/// Whether a star of many like edges is frequent, and within the size bounds.
fn has_frequent_hubs(encoded: &Encoded, params: FrequentParams) -> bool {
    let has_hub = |graph: &crate::labelled::GraphView| {
        graph.vertices().any(|vertex| graph.arcs(vertex).windows(HUB).any(|arcs| arcs[0].kind == arcs[HUB - 1].kind))
    };
    params.sizes.edges.max.min(params.sizes.max_vertices) >= HUB
        && encoded.graphs().filter(|(_, graph)| has_hub(graph)).count() >= params.min_support
}
