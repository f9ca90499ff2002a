//! Coherent subgraphs of weighted layers (Ahmed), and without weights MULE (Koyutürk, Grama and Szpankowski).
//!
//! A pattern is a connected set of edges. A *window* is a maximal range of weights in one layer that spans at most the
//! spread, and a layer supports a pattern if one of its windows holds all of it. There are two searches. One lists
//! patterns by adding edges. The other finds the largest by choosing windows.
//!
//! Rows: `members` are edges and `details` the supporting layers, both ascending. The scores are the support and the
//! number of vertices. They come by falling size, then falling support, then edges.

mod bounds;
mod closures;
mod cover;
mod frequent_edges;
mod guesses;
mod hubs;
mod largest;
mod narrowing;
mod parts;
#[cfg(test)]
mod tests;
mod windows;

use std::sync::Arc;

use self::closures::Closures;
use self::cover::{Cover, Windows};
use self::frequent_edges::FrequentEdges;
use crate::graph::Layers;
use crate::run::{Control, Kind, Search};

/// What [`coherent_subgraphs`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct CoherentParams {
    /// At least 1.
    pub min_support: usize,
    /// The paper's δ: how far apart the weights of a pattern may be within one layer. `None` ignores weights.
    pub max_spread: Option<f64>,
    pub kind: Kind,
    pub min_edges: usize,
}

/// The search for coherent subgraphs. Direction plays no part in connectedness.
pub fn coherent_subgraphs(layers: &Layers, params: CoherentParams) -> Box<dyn Search> {
    search(layers, params, None, &Control::default())
}

/// The same with a set-up that `control` can stop. With `top_k`, which is at least 1, it is the search for the first so
/// many rows, and leaves out whatever is too small to be among them.
pub fn search(layers: &Layers, params: CoherentParams, top_k: Option<usize>, control: &Control) -> Box<dyn Search> {
    fn over<C: Cover>(edges: FrequentEdges<C>, top_k: Option<usize>, control: &Control) -> Box<dyn Search> {
        match top_k {
            Some(top_k) => largest::search(edges, top_k, control),
            None => Box::new(Closures::new(Arc::new(edges))),
        }
    }
    if params.max_spread.is_none() && layers.layers <= 64 {
        over(FrequentEdges::<u64>::new(layers, params, control), top_k, control)
    } else {
        over(FrequentEdges::<Windows>::new(layers, params, control), top_k, control)
    }
}
