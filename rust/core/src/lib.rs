//! Pattern mining in uncertain, weighted and plain graphs: the algorithms of graphlode, usable without Python.
//!
//! Vertices, labels, layers and items are numbers from 0. Each miner builds a [`run::Search`], and [`run::mine`] runs
//! it on the current rayon pool. Inputs are trusted: a number out of range is a panic, as for a slice.
//!
//! | question | start at |
//! |---|---|
//! | Which vertex sets stay connected? | [`reliable`] |
//! | How reliable is one network? | [`reliability`] |
//! | Which edge sets recur in weighted layers? | [`coherent`] |
//! | Which labelled subgraphs are frequent? | [`frequent`], [`uncertain`] |
//! | Which of them tell two classes of graphs apart? | [`screening`] |
//! | How tree-like is a graph? | [`treewidth`] |
//! | Which itemsets are frequent? | [`itemsets`] |
//!
//! Their inputs are in [`graph`] and [`labelled`].
//!
//! ```
//! use graphlode_core::Ragged;
//! use graphlode_core::itemsets::Itemsets;
//! use graphlode_core::run::{Control, Kind, Limits, Sizes, mine};
//!
//! let baskets: Ragged<u32> = [vec![0, 1, 2], vec![0, 1], vec![2]].into_iter().collect();
//! let search = Itemsets::new(baskets, 3, 2, Kind::Maximal, Sizes::new(2, None));
//! let outcome = mine(&search, Limits::default(), &Control::default());
//! assert_eq!(outcome.rows.members.iter().collect::<Vec<_>>(), [[0, 1]]);
//! assert_eq!(outcome.stop, None);
//! ```
//!
//! [`run::Control::supervise`] adds a time limit, a memory limit, and threads whose stacks suit very large patterns.

pub mod coherent;
pub mod frequent;
#[doc(hidden)]
pub mod gspan;
pub mod itemsets;
pub mod reliability;
pub mod reliable;
pub mod screening;
mod shared;
pub mod treewidth;
pub mod uncertain;

pub use shared::ragged::Ragged;
#[cfg(test)]
use shared::shapes;
#[doc(hidden)]
pub use shared::{bits, dnf, input, worlds};
pub use shared::{graph, labelled, run, statistics};
use shared::{marks, meter, stack, sum};
