//! One file per miner. Its function prepares the search, or answers at once.

mod clusters;
mod coherent;
mod cohesive;
mod frequent;
mod itemsets;
mod reliability;
mod reliable;
mod screening;
mod uncertain;

use pyo3::prelude::*;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    clusters::register(module)?;
    coherent::register(module)?;
    frequent::register(module)?;
    itemsets::register(module)?;
    reliability::register(module)?;
    reliable::register(module)?;
    cohesive::register(module)?;
    screening::register(module)?;
    uncertain::register(module)?;
    Ok(())
}
