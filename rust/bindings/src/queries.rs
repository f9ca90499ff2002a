//! Questions that are answered without a search tree.

use std::sync::Arc;

use graphlode_core::Ragged;
use graphlode_core::labelled::Encoded;
use graphlode_core::reliability::{self as exact, Budget, Problem};
use graphlode_core::{treewidth, uncertain};
use numpy::IntoPyArray;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;

use crate::convert::{Array, DatabaseArrays, GraphArrays, Options, ragged_arrays, stop_name};
use crate::run::Run;

/// Value, lower, upper, exact, failure, samples, and the limit that was reached.
type Reliability = (f64, f64, f64, bool, f64, u64, Option<&'static str>);

/// Raises `OverflowError` if an exact answer is demanded and cannot be had.
#[pyfunction]
pub fn reliability(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Reliability> {
    let (graph, terminals) = (data.build(), options.get::<Option<Vec<u32>>>("terminals")?);
    let budget =
        Budget { states: options.get::<usize>("state_bytes")? / Budget::STATE_BYTES, steps: options.get("steps")? };
    let (method, accuracy) = (options.method()?, options.accuracy()?);
    let answer = run.supervise(py, |control| {
        exact::reliability(&Problem::new(&graph, terminals.as_deref()), method, budget, accuracy, control)
    })?;
    let exact::Reliability { estimate, failure, samples, stop } =
        answer.map_err(|refusal| PyOverflowError::new_err(refusal.to_string()))?;
    Ok((estimate.value, estimate.lower, estimate.upper, estimate.exact, failure, samples, stop_name(stop)))
}

#[pyfunction]
pub fn treewidths(py: Python, run: &Run, data: DatabaseArrays) -> PyResult<(Vec<usize>, Vec<usize>)> {
    let database = data.build()?;
    run.supervise(py, |control| treewidth::treewidths(&database, control).into_iter().unzip())
}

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
    ) -> PyResult<(Array<'py, i64>, Array<'py, u32>, Array<'py, f64>)> {
        let (patterns, accuracy) = (patterns.build()?, accuracy.map(|options| options.accuracy()).transpose()?);
        let found = run.supervise(py, |control| uncertain::presences(&self.0, &patterns, accuracy, control))?;
        let graphs: Ragged<u32> = found.iter().map(|holders| holders.iter().map(|&(graph, _)| graph)).collect();
        let (offsets, graphs) = ragged_arrays(py, graphs);
        Ok((
            offsets,
            graphs,
            found.iter().flatten().map(|&(_, presence)| presence).collect::<Vec<_>>().into_pyarray(py),
        ))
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
