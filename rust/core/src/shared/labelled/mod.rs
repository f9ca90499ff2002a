//! Databases of labelled graphs, and the patterns in them: what gSpan, uncertain mining and tree-width mining share.

mod adjacency;
mod canonical;
mod dfs_code;
mod encoded;
mod matcher;
mod plan;
mod rings;
mod triples;

#[doc(hidden)]
pub use adjacency::OutArc;
pub(crate) use adjacency::{Adjacency, CHUNK};
pub(crate) use canonical::LeafBounds;
#[doc(hidden)]
pub use canonical::{Minimality, MinimalityTest, minimum_code};
pub use dfs_code::PatternSizes;
#[doc(hidden)]
pub use dfs_code::{Pattern, Shape, Step};
#[doc(hidden)]
pub use encoded::{Encoded, GraphView};
#[doc(hidden)]
pub use matcher::Matcher;
pub(crate) use matcher::Turn;
#[doc(hidden)]
pub use plan::Plan;
#[doc(hidden)]
pub use rings::{MAX_RING, mark_rings};
#[doc(hidden)]
pub use triples::Triples;

use crate::Ragged;

#[doc(hidden)]
#[deprecated(since = "0.2.0", note = "use `OutArc`")]
pub type Arc = OutArc;

#[doc(hidden)]
#[deprecated(since = "0.2.0", note = "use `Triples`")]
pub type Kinds = Triples;

/// The ends are vertex numbers within one graph.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Edge {
    pub source: u32,
    pub target: u32,
    pub label: u32,
}

/// Many labelled graphs, without loops or repeated edges. Opposite edges of a directed graph are two edges.
#[derive(Clone, Debug, Default)]
pub struct Database {
    pub directed: bool,
    /// The vertex labels of each graph.
    pub labels: Ragged<u32>,
    pub edges: Ragged<Edge>,
    /// One per vertex of the whole database; empty if all are certain.
    pub vertex_probabilities: Vec<f64>,
    /// One per edge of the whole database, given that both ends exist; empty if all are certain.
    pub edge_probabilities: Vec<f64>,
}

impl Database {
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    pub fn is_uncertain(&self) -> bool {
        !self.vertex_probabilities.is_empty() || !self.edge_probabilities.is_empty()
    }

    /// For each vertex label, its vertices as `(graph, vertex)`, ascending.
    pub fn vertices_by_label(&self) -> Ragged<(u32, u32)> {
        let count = self.labels.values().iter().max().map_or(0, |&label| label as usize + 1);
        let graphs = self.labels.iter().zip(0..);
        Ragged::grouped(
            count,
            graphs.flat_map(|(labels, graph)| {
                labels.iter().zip(0..).map(move |(&label, v)| (label as usize, (graph, v)))
            }),
        )
    }
}
