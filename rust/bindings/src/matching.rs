//! Finding given patterns in a database.

use std::sync::{Arc, OnceLock};

use graphlode_core::labelled::{Database, Encoded, mark_rings};
use graphlode_core::run::Control;
use graphlode_core::screening::Rings;
use graphlode_core::{Ragged, uncertain};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::convert::{Array, DatabaseArrays, Options, ragged_arrays};
use crate::run::Run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Index>()?;
    module.add_function(wrap_pyfunction!(rings, module)?)?;
    Ok(())
}

/// Offsets by pattern, graphs, and a value for each.
type Holders<'py> = (Array<'py, i64>, Array<'py, u32>, Array<'py, f64>);

/// A database made ready for matching given patterns.
#[pyclass(frozen, module = "graphlode._core")]
pub struct Index {
    database: Arc<Database>,
    plain: OnceLock<Arc<Encoded>>,
    /// With ring edges told apart from the others.
    marked: OnceLock<Arc<Encoded>>,
}

#[pymethods]
impl Index {
    #[new]
    fn new(data: DatabaseArrays) -> PyResult<Self> {
        Ok(Self { database: Arc::new(data.build()?), plain: OnceLock::new(), marked: OnceLock::new() })
    }

    /// Per pattern, its graphs and its presence in each.
    fn presences<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
        patterns: DatabaseArrays,
        whole_rings: bool,
        accuracy: Option<Options>,
    ) -> PyResult<Holders<'py>> {
        let accuracy = accuracy.map(|options| options.accuracy()).transpose()?;
        let found = self.search(py, run, &patterns, whole_rings, |encoded, patterns, control| {
            uncertain::presences(encoded, patterns, accuracy, control)
        })?;
        Ok(holder_arrays(py, &found))
    }

    /// The same with the number of occurrences in each graph.
    fn occurrence_counts<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
        patterns: DatabaseArrays,
        whole_rings: bool,
    ) -> PyResult<Holders<'py>> {
        let found = self.search(py, run, &patterns, whole_rings, |encoded, patterns, control| {
            uncertain::occurrence_counts(encoded, patterns, control)
        })?;
        Ok(holder_arrays(py, &found))
    }

    /// The graph of each occurrence of one pattern, and the images of its vertices, row after row.
    fn occurrences<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
        pattern: DatabaseArrays,
        whole_rings: bool,
        limit: usize,
    ) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
        let found = self.search(py, run, &pattern, whole_rings, |encoded, pattern, control| {
            uncertain::occurrences(encoded, pattern, limit, control)
        })?;
        let (graphs, images): (Vec<u32>, Vec<Vec<u32>>) = found.into_iter().unzip();
        Ok((graphs.into_pyarray(py), images.concat().into_pyarray(py)))
    }
}

impl Index {
    /// The ring edges of a pattern with whole rings lie on its own rings, so it is marked just as a graph is.
    fn search<R: Send>(
        &self,
        py: Python,
        run: &Run,
        patterns: &DatabaseArrays,
        whole_rings: bool,
        work: impl FnOnce(&Arc<Encoded>, &Database, &Control) -> R + Send,
    ) -> PyResult<R> {
        let (patterns, encode) = (patterns.build()?, |database| Arc::new(Encoded::new(database, 1)));
        run.supervise(py, |control| {
            if whole_rings {
                let encoded = self.marked.get_or_init(|| encode(Arc::new(mark_rings(Database::clone(&self.database)))));
                work(encoded, &mark_rings(patterns), control)
            } else {
                work(self.plain.get_or_init(|| encode(Arc::clone(&self.database))), &patterns, control)
            }
        })
    }
}

fn holder_arrays<'py>(py: Python<'py>, found: &[Vec<(u32, f64)>]) -> Holders<'py> {
    let graphs: Ragged<u32> = found.iter().map(|holders| holders.iter().map(|&(graph, _)| graph)).collect();
    let (offsets, graphs) = ragged_arrays(py, graphs);
    (offsets, graphs, found.iter().flatten().map(|&(_, value)| value).collect::<Vec<_>>().into_pyarray(py))
}

/// Whether each edge is a ring edge, and the graphs that have a macrocycle.
#[pyfunction]
fn rings<'py>(py: Python<'py>, run: &Run, data: DatabaseArrays) -> PyResult<(Array<'py, bool>, Array<'py, u32>)> {
    let database = data.build()?;
    let rings = run.supervise(py, |_| Rings::of(&database))?;
    Ok((rings.is_ring_edge.into_pyarray(py), rings.macrocyclic.into_pyarray(py)))
}
