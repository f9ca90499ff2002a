//! Arguments from Python, and rows back to it.

use std::collections::HashMap;

use graphlode_core::Ragged;
use graphlode_core::graph::{Layers, UncertainGraph};
use graphlode_core::labelled::{Database, Edge, PatternSizes};
use graphlode_core::run::{Kind, Rows, Sizes, Stop, Work};
use graphlode_core::statistics::{Accuracy, Method};
use numpy::{Element, IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Offsets and values.
pub type Lists<'py> = (Array<'py, i64>, Array<'py, u32>);

/// Copies an array, whatever its strides.
pub fn owned<T: Element + Copy>(array: &Array<T>) -> Vec<T> {
    array.readonly().as_array().to_vec()
}

pub fn ragged<T: Copy>(offsets: &Array<i64>, values: Vec<T>) -> PyResult<Ragged<T>> {
    let offsets = owned(offsets).into_iter().map(|offset| offset as usize).collect();
    Ragged::from_parts(offsets, values).ok_or_else(|| PyValueError::new_err("the offsets do not fit the values"))
}

pub fn ragged_arrays(py: Python<'_>, lists: Ragged<u32>) -> Lists<'_> {
    let (offsets, values) = lists.into_parts();
    (offsets.into_iter().map(|offset| offset as i64).collect::<Vec<_>>().into_pyarray(py), values.into_pyarray(py))
}

fn ends(sources: &Array<u32>, targets: &Array<u32>) -> impl Iterator<Item = [u32; 2]> + use<> {
    owned(sources).into_iter().zip(owned(targets)).map(|(source, target)| [source, target])
}

#[derive(FromPyObject)]
pub struct GraphArrays<'py> {
    vertices: usize,
    sources: Array<'py, u32>,
    targets: Array<'py, u32>,
    probabilities: Array<'py, f64>,
    #[pyo3(default)]
    vertex_probabilities: Option<Array<'py, f64>>,
}

impl GraphArrays<'_> {
    /// Empty if all vertices are certain.
    pub fn vertex_probabilities(&self) -> Vec<f64> {
        self.vertex_probabilities.as_ref().map(owned).unwrap_or_default()
    }

    pub fn build(&self) -> UncertainGraph {
        UncertainGraph {
            vertices: self.vertices,
            edges: ends(&self.sources, &self.targets).collect(),
            probabilities: owned(&self.probabilities),
        }
    }
}

#[derive(FromPyObject)]
pub struct LayerArrays<'py> {
    vertices: usize,
    layers: usize,
    sources: Array<'py, u32>,
    targets: Array<'py, u32>,
    /// The rows of each edge.
    offsets: Array<'py, i64>,
    row_layers: Array<'py, u32>,
    row_weights: Array<'py, f64>,
}

impl LayerArrays<'_> {
    pub fn build(&self) -> PyResult<Layers> {
        let weights =
            ragged(&self.offsets, owned(&self.row_layers).into_iter().zip(owned(&self.row_weights)).collect())?;
        Ok(Layers {
            vertices: self.vertices,
            layers: self.layers,
            edges: ends(&self.sources, &self.targets).collect(),
            weights,
        })
    }
}

#[derive(FromPyObject)]
pub struct DatabaseArrays<'py> {
    directed: bool,
    vertex_offsets: Array<'py, i64>,
    vertex_labels: Array<'py, u32>,
    vertex_probabilities: Array<'py, f64>,
    edge_offsets: Array<'py, i64>,
    sources: Array<'py, u32>,
    targets: Array<'py, u32>,
    edge_labels: Array<'py, u32>,
    edge_probabilities: Array<'py, f64>,
}

impl DatabaseArrays<'_> {
    pub fn build(&self) -> PyResult<Database> {
        let columns = [&self.sources, &self.targets, &self.edge_labels].map(|column| column.readonly());
        let [sources, targets, labels] = columns.each_ref().map(|column| column.as_array());
        let edges = (0..labels.len()).map(|at| Edge { source: sources[at], target: targets[at], label: labels[at] });
        Ok(Database {
            directed: self.directed,
            labels: ragged(&self.vertex_offsets, owned(&self.vertex_labels))?,
            edges: ragged(&self.edge_offsets, edges.collect())?,
            vertex_probabilities: owned(&self.vertex_probabilities),
            edge_probabilities: owned(&self.edge_probabilities),
        })
    }
}

/// The options of a miner, by name.
pub struct Options<'py>(Bound<'py, PyAny>);

impl<'py> FromPyObject<'_, 'py> for Options<'py> {
    type Error = PyErr;

    fn extract(options: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(options.to_owned()))
    }
}

impl<'py> Options<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        self.0.get_item(name)?.extract().map_err(Into::into)
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
        let given: String = self.get(name)?;
        let found = choices.iter().find(|(word, _)| *word == given);
        found.map(|&(_, value)| value).ok_or_else(|| PyValueError::new_err(format!("unknown {name} {given:?}")))
    }

    pub fn kind(&self) -> PyResult<Kind> {
        self.choice("kind", &[("all", Kind::All), ("closed", Kind::Closed), ("maximal", Kind::Maximal)])
    }

    pub fn method(&self) -> PyResult<Method> {
        self.choice("method", &[("auto", Method::Auto), ("exact", Method::Exact), ("sampling", Method::Sampling)])
    }

    pub fn sizes(&self) -> PyResult<Sizes> {
        Ok(Sizes::new(self.get("min_size")?, self.get("max_size")?))
    }

    pub fn pattern_sizes(&self) -> PyResult<PatternSizes> {
        let max_vertices = self.get::<Option<usize>>("max_vertices")?.unwrap_or(usize::MAX);
        Ok(PatternSizes { edges: Sizes::new(self.get("min_edges")?, self.get("max_edges")?), max_vertices })
    }

    pub fn accuracy(&self) -> PyResult<Accuracy> {
        Ok(Accuracy { epsilon: self.get("epsilon")?, delta: self.get("delta")?, seed: self.get("seed")? })
    }
}

/// [`Rows`] as a tuple of arrays and the counts of work.
#[derive(FromPyObject, IntoPyObject)]
pub struct RowArrays<'py>(
    Array<'py, i64>,
    Array<'py, u32>,
    Array<'py, i64>,
    Array<'py, u32>,
    Array<'py, f64>,
    HashMap<String, u64>,
);

impl<'py> RowArrays<'py> {
    pub fn new(py: Python<'py>, mut rows: Rows) -> Self {
        let (members, details) = (ragged_arrays(py, rows.members), ragged_arrays(py, rows.details));
        let work = rows.work.fields().map(|(name, count)| (name.to_owned(), *count));
        Self(members.0, members.1, details.0, details.1, rows.scores.into_pyarray(py), work.into())
    }

    pub fn build(&self) -> PyResult<Rows> {
        let mut work = Work::default();
        work.fields().into_iter().for_each(|(name, count)| *count = self.5.get(name).copied().unwrap_or(0));
        Ok(Rows {
            members: ragged(&self.0, owned(&self.1))?,
            details: ragged(&self.2, owned(&self.3))?,
            scores: owned(&self.4),
            work,
        })
    }
}

/// A reason for stopping, as the argument that would lift it.
pub fn stop_name(stop: Option<Stop>) -> Option<&'static str> {
    stop.map(|stop| match stop {
        Stop::TimeLimit => "time_limit",
        Stop::MaxPatterns => "max_patterns",
        Stop::Memory => "max_memory",
        Stop::Interrupted => "interrupted",
    })
}
