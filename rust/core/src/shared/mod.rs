//! What the miners share. Nothing here depends on a miner.

pub mod bits;
pub mod dnf;
pub mod graph;
pub mod input;
pub mod labelled;
pub(crate) mod marks;
pub(crate) mod meter;
pub(crate) mod ragged;
pub mod run;
#[cfg(test)]
pub(crate) mod shapes;
pub(crate) mod stack;
pub mod statistics;
pub(crate) mod sum;
pub mod worlds;
