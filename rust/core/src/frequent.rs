//! Frequent connected subgraphs of a certain database, by either engine.

use std::sync::Arc;

use crate::gspan::{FrequentParams, GSpan, Support};
use crate::labelled::{Database, Encoded, GraphView};
use crate::run::{Control, Search};
use crate::treewidth::{Levelwise, MAX_WIDTH, Unsuited};

/// With this many like edges at one vertex, lists of occurrences overflow from three edges on.
const HUB: usize = 10;

/// Wider graphs make the tree-width engine slower than backtracking, hubs or not.
const AUTO_WIDTH: usize = 3;

/// Hubs in fewer than one graph in this many do not make up for the engine's slowness on the others.
const HUB_GRAPH_SHARE: usize = 4;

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
        Some(Engine::GSpan) => None,
        None => Some(frequent_hubs(&encoded, params).min(AUTO_WIDTH))
            .filter(|&width| width > 0)
            .and_then(|width| levelwise(width).ok()),
    };
    Ok(match levelwise {
        Some(search) => (Box::new(search), Engine::Treewidth),
        None => (
            Box::new(GSpan::new(encoded, Support(params), params.sizes).with_max_listed(choice.max_listed)),
            Engine::GSpan,
        ),
    })
}

/// How many hubs enough graphs have, if the size bounds allow a hub. Backtracking is slow where hubs share neighbours,
/// which takes as many hubs as the graph is wide; where a graph is wider than that, the tree-width engine is the slower
/// one.
fn frequent_hubs(encoded: &Encoded, params: FrequentParams) -> usize {
    let hubs = |(_, graph): (u32, GraphView)| {
        graph
            .vertices()
            .filter(|&vertex| graph.arcs(vertex).windows(HUB).any(|arcs| arcs[0].kind == arcs[HUB - 1].kind))
            .count()
    };
    let mut counts: Vec<usize> = encoded.graphs().map(hubs).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let fits = params.sizes.edges.max.min(params.sizes.max_vertices) >= HUB;
    counts.get(params.min_support.max(counts.len() / HUB_GRAPH_SHARE) - 1).filter(|_| fits).copied().unwrap_or(0)
}
