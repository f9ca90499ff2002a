//! Storage for one network, and small graph routines that several miners use.

mod bridges;
mod matching;
mod topology;
mod traversal;
mod union_find;

pub(crate) use bridges::BridgelessParts;
#[doc(hidden)]
pub use matching::Matching;
#[doc(hidden)]
pub use topology::{Inducer, Link};
pub use topology::{Neighbour, Topology};
#[doc(hidden)]
pub use traversal::Traversal;
#[doc(hidden)]
pub use union_find::UnionFind;

/// An undirected network whose edges exist independently. It has no loops.
#[derive(Clone, Debug)]
pub struct UncertainGraph {
    pub vertices: usize,
    pub edges: Vec<[u32; 2]>,
    /// One per edge, from 0 to 1.
    pub probabilities: Vec<f64>,
}

/// Several weighted networks over the same vertices.
#[derive(Clone, Debug)]
pub struct Layers {
    pub vertices: usize,
    pub layers: usize,
    /// The distinct edges of all layers. Opposite edges of directed layers are two edges.
    pub edges: Vec<[u32; 2]>,
    /// Per edge, the layers that have it, ascending, with its weight there.
    pub weights: crate::Ragged<(u32, f64)>,
}
