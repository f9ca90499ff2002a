//! The hot parts of the readers.

use arrow_array::cast::AsArray;
use arrow_array::{Array as _, ArrayRef};
use graphlode_core::input::{self, GSpanText, ItemLists};
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrow::{ArrowArray, chunks};
use crate::convert::{Array, Lists, owned, ragged_arrays};
use crate::run::Run;

pyo3::create_exception!(graphlode._core, ParseError, PyValueError, "Its arguments are a line and a problem.");

const STRETCH: usize = 1 << 16;

/// A reader takes a thread for each of this many cells, up to a few: each thread has tables of its own.
const CELLS_PER_THREAD: usize = 1 << 19;
const MOST_THREADS: usize = 4;

fn on_threads<R: Send>(py: Python, cells: usize, work: impl FnOnce() -> R + Send) -> PyResult<R> {
    let wanted = (cells / CELLS_PER_THREAD).clamp(1, MOST_THREADS);
    let threads = if wanted > 1 { wanted.min(std::thread::available_parallelism().map_or(1, usize::from)) } else { 1 };
    Run::new(threads, None, None, None).supervise(py, |_| work())
}

fn raised(error: input::ParseError) -> PyErr {
    ParseError::new_err((error.line, error.problem))
}

/// The distinct names of some text columns in ascending order, and the number of each cell, column after column.
/// A null is the empty name.
#[pyfunction]
pub fn number_names<'py>(py: Python<'py>, columns: Vec<Bound<PyAny>>) -> PyResult<(ArrowArray, Array<'py, u32>)> {
    let columns = columns.iter().map(|column| Ok(chunks(column)?.1)).collect::<PyResult<Vec<_>>>()?;
    let cut = |chunks: &Vec<ArrayRef>| {
        let texts = chunks.iter().map(|chunk| chunk.as_string_view_opt()).collect::<Option<Vec<_>>>()?;
        let stretches = texts.into_iter().flat_map(|text| {
            (0..text.len()).step_by(STRETCH).map(|start| text.slice(start, STRETCH.min(text.len() - start)))
        });
        Some(stretches.collect::<Vec<_>>())
    };
    let columns = columns
        .iter()
        .map(cut)
        .collect::<Option<Vec<_>>>()
        .ok_or_else(|| PyTypeError::new_err("the columns must be text"))?;
    let mut numbers = vec![0; columns.iter().flatten().map(|text| text.len()).sum()];
    let names = on_threads(py, numbers.len(), || {
        let (mut shares, mut rest): (Vec<_>, _) =
            ((0..rayon::current_num_threads()).map(|_| Vec::new()).collect(), &mut numbers[..]);
        for column in &columns {
            // Rows that are near each other tend to share names, so a thread takes the same rows of each column.
            for (place, text) in column.iter().enumerate() {
                let cells = text.iter().map(|cell| cell.unwrap_or_default().as_bytes());
                let share = place * shares.len() / column.len();
                shares[share].push((cells, rest.split_off_mut(..text.len()).expect("there is a number for each cell")));
            }
        }
        input::number_cells(shares)
    })?;
    Ok((ArrowArray::of_names(names)?, numbers.into_pyarray(py)))
}

#[pyfunction]
pub fn is_ascii_without(py: Python, text: &[u8], unwanted: &[u8]) -> bool {
    py.detach(|| input::is_ascii_without(text, unwanted))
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
    let first = on_threads(py, sources.len(), || input::first_copies(vertices, sources, targets, layers, directed))?;
    Ok(first.map(|first| first.into_pyarray(py)))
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

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(distinct_items, module)?)?;
    module.add_function(wrap_pyfunction!(first_copies, module)?)?;
    module.add_function(wrap_pyfunction!(is_ascii_without, module)?)?;
    module.add_function(wrap_pyfunction!(number_names, module)?)?;
    module.add_function(wrap_pyfunction!(parse_gspan, module)?)?;
    module.add_function(wrap_pyfunction!(parse_item_lists, module)?)?;
    module.add("ParseError", module.py().get_type::<ParseError>())?;
    Ok(())
}
