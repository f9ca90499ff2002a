//! Reliable clusters.

use graphlode_core::reliable::clusters::{ClusterParams, ClustersAround, ReliableClusters};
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
    let (around, max_overlap) = (options.get::<Option<Vec<u32>>>("around")?, options.get("max_overlap")?);
    let (graph, up) = (data.build(), data.vertex_probabilities());
    run.supervise(py, |control| match around {
        Some(vertices) => {
            let search = ClustersAround::new(&graph, params, vertices, control);
            Search::new(Box::new(search.with_vertex_probabilities(up)), &[])
        }
        None => {
            let search = ReliableClusters::new(&graph, params, control).with_max_overlap(max_overlap);
            Search::new(Box::new(search.with_vertex_probabilities(up)), &[])
        }
    })
}
