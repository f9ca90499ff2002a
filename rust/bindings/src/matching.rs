//! Finding given patterns in a database.

use std::sync::Arc;

use graphlode_core::labelled::Encoded;
use graphlode_core::{Ragged, uncertain};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::convert::{Array, DatabaseArrays, Options, ragged_arrays};
use crate::run::Run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Index>()?;
    Ok(())
}

/// Offsets by pattern, graphs, and a value for each.
type Holders<'py> = (Array<'py, i64>, Array<'py, u32>, Array<'py, f64>);

/// A database made ready for matching given patterns.
#[pyclass(frozen, module = "graphlode._core")]
pub struct Index(Arc<Encoded>);

#[pymethods]
impl Index {
    #[new]
    fn new(py: Python, data: DatabaseArrays) -> PyResult<Self> {
        let database = Arc::new(data.build()?);
        Ok(py.detach(|| Self(Arc::new(Encoded::new(database, 1)))))
    }

    /// Per pattern, its graphs and its presence in each, as offsets and two arrays.
    fn presences<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
        patterns: DatabaseArrays,
        accuracy: Option<Options>,
    ) -> PyResult<Holders<'py>> {
        let (patterns, accuracy) = (patterns.build()?, accuracy.map(|options| options.accuracy()).transpose()?);
        let found = run.supervise(py, |control| uncertain::presences(&self.0, &patterns, accuracy, control))?;
        Ok(holder_arrays(py, &found))
    }

    /// The same with the number of occurrences in each graph.
    fn occurrence_counts<'py>(&self, py: Python<'py>, run: &Run, patterns: DatabaseArrays) -> PyResult<Holders<'py>> {
        let patterns = patterns.build()?;
        let found = run.supervise(py, |control| uncertain::occurrence_counts(&self.0, &patterns, control))?;
        Ok(holder_arrays(py, &found))
    }

    /// The graph of each occurrence of one pattern, and the images of its vertices, row after row.
    fn occurrences<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
        pattern: DatabaseArrays,
        limit: usize,
    ) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
        let pattern = pattern.build()?;
        let found = run.supervise(py, |control| uncertain::occurrences(&self.0, &pattern, limit, control))?;
        let (graphs, images): (Vec<u32>, Vec<Vec<u32>>) = found.into_iter().unzip();
        Ok((graphs.into_pyarray(py), images.concat().into_pyarray(py)))
    }
}

fn holder_arrays<'py>(py: Python<'py>, found: &[Vec<(u32, f64)>]) -> Holders<'py> {
    let graphs: Ragged<u32> = found.iter().map(|holders| holders.iter().map(|&(graph, _)| graph)).collect();
    let (offsets, graphs) = ragged_arrays(py, graphs);
    (offsets, graphs, found.iter().flatten().map(|&(_, value)| value).collect::<Vec<_>>().into_pyarray(py))
}
