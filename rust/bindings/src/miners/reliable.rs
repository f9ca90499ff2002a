//! Vertex sets that stay connected.

use graphlode_core::reliable::{FirstSample, Peeling, ReliableParams, cohesive_sets, reliable_subgraphs};
use graphlode_core::worlds::BLOCK_WORLDS;
use pyo3::prelude::*;

use crate::convert::{GraphArrays, LayerArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(reliable, module)?)?;
    module.add_function(wrap_pyfunction!(cohesive, module)?)?;
    Ok(())
}

#[pyfunction]
fn reliable(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Search> {
    let params = ReliableParams {
        min_reliability: options.get("min_reliability")?,
        kind: options.kind()?,
        sizes: options.sizes()?,
        peeling: options.choice(
            "method",
            &[("auto", None), ("peeling", Some(Peeling::Layered)), ("naive", Some(Peeling::Naive))],
        )?,
        accuracy: options.accuracy()?,
    };
    let (graph, first) = (data.build(), FirstSample::new(params.min_reliability, params.accuracy));
    let facts = [("first_sample", first.blocks * BLOCK_WORLDS), ("first_sample_support", first.min_support)];
    run.supervise(py, |control| Search::new(reliable_subgraphs(&graph, params, control), &facts))
}

#[pyfunction]
fn cohesive(py: Python, run: &Run, data: LayerArrays, options: Options) -> PyResult<Search> {
    let (layers, min_support, kind, sizes) =
        (data.build()?, options.get("min_support")?, options.kind()?, options.sizes()?);
    run.supervise(py, |control| Search::new(cohesive_sets(&layers, min_support, kind, sizes, control), &[]))
}
