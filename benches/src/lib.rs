//! Seeded inputs for the benchmarks, and the baselines that graphlode is measured against.

pub mod inputs;
pub mod paper_pipeline;
pub mod subset_search;
