//! Reliable clusters.

use graphlode_core::reliable::{ClusterParams, ReliableClusters};
use pyo3::prelude::*;

use crate::convert::{GraphArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(clusters, module)?)?;
    Ok(())
}

#[pyfunction]
fn clusters(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Search> {
    let params = ClusterParams {
        min_reliability: options.get("min_reliability")?,
        min_separation: options.get("min_separation")?,
        sizes: options.sizes()?,
        accuracy: options.accuracy()?,
    };
    let graph = data.build();
    run.supervise(py, |control| Search::new(Box::new(ReliableClusters::new(&graph, params, control)), &[]))
}
