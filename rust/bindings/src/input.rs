//! The hot parts of the readers.

use arrow_array::cast::AsArray;
use graphlode_core::input::{self, GSpanText, Interner, ItemLists};
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrow::{ArrowArray, chunks};
use crate::convert::{Array, Lists, owned, ragged_arrays};

pyo3::create_exception!(graphlode._core, ParseError, PyValueError, "Its arguments are a line and a problem.");

fn raised(error: input::ParseError) -> PyErr {
    ParseError::new_err((error.line, error.problem))
}

/// The distinct names of some text columns in ascending order, and the number of each cell, column after column.
/// A null is the empty name.
#[pyfunction]
pub fn number_names<'py>(
    py: Python<'py>,
    columns: Vec<Bound<PyAny>>,
    trim: bool,
) -> PyResult<(ArrowArray, Array<'py, u32>)> {
    let arrays = columns.iter().map(|column| Ok(chunks(column)?.1)).collect::<PyResult<Vec<_>>>()?.concat();
    let texts = arrays.iter().map(|array| array.as_string_view_opt()).collect::<Option<Vec<_>>>();
    let texts = texts.ok_or_else(|| PyTypeError::new_err("the columns must be text"))?;
    let (names, numbers) = py.detach(|| {
        let (mut interner, mut numbers) =
            (Interner::default(), Vec::with_capacity(texts.iter().map(|text| text.views().len()).sum()));
        for text in texts {
            let cells = text.iter().map(|cell| cell.unwrap_or_default().as_bytes());
            numbers.extend(cells.map(|cell| interner.number(if trim { cell.trim_ascii() } else { cell })));
        }
        (interner.finish(&mut numbers), numbers)
    });
    Ok((ArrowArray::of_names(names)?, numbers.into_pyarray(py)))
}

#[pyfunction]
pub fn first_copies<'py>(
    py: Python<'py>,
    vertices: usize,
    sources: Array<u32>,
    targets: Array<u32>,
    layers: Array<u32>,
    directed: bool,
) -> PyResult<Option<Array<'py, u32>>> {
    let (sources, targets, layers) = (sources.readonly(), targets.readonly(), layers.readonly());
    let (sources, targets, layers) = (sources.as_slice()?, targets.as_slice()?, layers.as_slice()?);
    Ok(py
        .detach(|| input::first_copies(vertices, sources, targets, layers, directed))
        .map(|first| first.into_pyarray(py)))
}

#[pyfunction]
pub fn parse_gspan<'py>(
    py: Python<'py>,
    text: &[u8],
    separator: Option<u8>,
    scale: f64,
) -> PyResult<Bound<'py, PyDict>> {
    let text = py.detach(|| GSpanText::parse(text, separator, scale)).map_err(raised)?;
    let parts = PyDict::new(py);
    for (name, numbers) in [
        ("graph_ids", text.graph_ids),
        ("graph_lines", text.graph_lines),
        ("vertex_offsets", text.vertex_offsets),
        ("vertex_ids", text.vertex_ids),
        ("vertex_labels", text.vertices.labels),
        ("edge_labels", text.edges.labels),
        ("sources", text.sources),
        ("targets", text.targets),
        ("edge_lines", text.edge_lines),
    ] {
        parts.set_item(name, numbers.into_pyarray(py))?;
    }
    for (name, names) in [
        ("id_names", text.id_names),
        ("vertex_label_names", text.vertices.label_names),
        ("edge_label_names", text.edges.label_names),
    ] {
        parts.set_item(name, ArrowArray::of_names(names)?)?;
    }
    parts.set_item("vertex_probabilities", text.vertices.probabilities.into_pyarray(py))?;
    parts.set_item("edge_probabilities", text.edges.probabilities.into_pyarray(py))?;
    Ok(parts)
}

#[pyfunction]
pub fn parse_item_lists<'py>(
    py: Python<'py>,
    text: &[u8],
    separator: Option<u8>,
) -> PyResult<(ArrowArray, Lists<'py>)> {
    let lists = py.detach(|| ItemLists::parse(text, separator)).map_err(raised)?;
    Ok((ArrowArray::of_names(lists.names)?, ragged_arrays(py, lists.transactions)))
}

#[pyfunction]
pub fn distinct_items<'py>(
    py: Python<'py>,
    offsets: Array<i64>,
    values: Array<u32>,
    items: usize,
) -> PyResult<Lists<'py>> {
    let (offsets, values) = crate::convert::ragged(&offsets, owned(&values))?.into_parts();
    Ok(ragged_arrays(py, py.detach(|| input::distinct_items(offsets, values, items))))
}
