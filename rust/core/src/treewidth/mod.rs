//! Frequent subgraphs of graphs of bounded tree-width, without lists of embeddings (Horváth and Ramon, 2010).
//!
//! Patterns are found level by level. A candidate is tested against a graph by dynamic programming over a nice tree
//! decomposition, and the characteristics that earlier patterns left there are reused up to equivalence. The wait for
//! the next level is polynomial in the input and the patterns so far; `characteristics.rs` has the argument.
//!
//! The rows are those of [`gspan`](crate::gspan), in the same order.

mod candidates;
mod census;
mod characteristics;
mod containment;
mod elimination;
mod exact;
mod forest;
mod found;
mod fuel;
mod levels;
mod memo;
mod nice;
mod outline;
mod parts;
mod reduction;
mod remainder;
#[cfg(test)]
mod tests;

pub(crate) use containment::OnDemand;
#[doc(hidden)]
pub use elimination::Elimination;
pub use levels::{Levelwise, Unsuited};

use rayon::prelude::*;

use crate::labelled::Database;
use crate::run::Control;

/// The widest graph that can be mined. The time of a test grows as the pattern's size to the power of the width.
pub const MAX_WIDTH: usize = 5;

/// A lower and an upper bound on the tree-width of each graph, ignoring direction. A stopped run gives looser bounds.
pub fn treewidths(database: &Database, control: &Control) -> Vec<(usize, usize)> {
    let bounds = |graph: usize| {
        let edges = database.edges[graph].iter().map(|edge| (edge.source, edge.target));
        let elimination = Elimination::find(database.labels[graph].len(), edges, usize::MAX, control);
        (elimination.lower, elimination.upper)
    };
    (0..database.len()).into_par_iter().map(bounds).collect()
}
