//! Coherent subgraphs.

use graphlode_core::coherent::{CoherentParams, search};
use pyo3::prelude::*;

use crate::convert::{LayerArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(coherent, module)?)?;
    Ok(())
}

#[pyfunction]
fn coherent(py: Python, run: &Run, data: LayerArrays, options: Options) -> PyResult<Search> {
    let params = CoherentParams {
        min_support: options.get("min_support")?,
        max_spread: options.get("max_spread")?,
        kind: options.kind()?,
        min_edges: options.get("min_edges")?,
    };
    let (layers, top_k) = (data.build()?, options.get("top_k")?);
    run.supervise(py, |control| Search::new(search(&layers, params, top_k, control), &[]))
}
