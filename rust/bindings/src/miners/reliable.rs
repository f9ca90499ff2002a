//! Vertex sets that stay connected.

use graphlode_core::reliable::largest::{self, Largest, LargestParams, Outlook};
use graphlode_core::reliable::{FirstSample, Peeling, ReliableParams, reliable_subgraphs_containing};
use graphlode_core::run::{Control, Limits};
use graphlode_core::worlds::BLOCK_WORLDS;
use pyo3::prelude::*;

use crate::convert::{GraphArrays, Options, RowArrays, stop_name};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(reliable, module)?)?;
    module.add_function(wrap_pyfunction!(largest_reliable, module)?)?;
    module.add_function(wrap_pyfunction!(varied_reliable, module)?)?;
    module.add_function(wrap_pyfunction!(maximal_outlook, module)?)?;
    module.add_function(wrap_pyfunction!(join_maximal, module)?)?;
    module.add_function(wrap_pyfunction!(saturated_rows, module)?)?;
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
    let (graph, up, containing) = (data.build(), data.vertex_probabilities(), options.get::<Vec<u32>>("containing")?);
    let first = FirstSample::new(params.min_reliability, params.accuracy);
    let facts = [("first_sample", first.blocks * BLOCK_WORLDS), ("first_sample_support", first.min_support)];
    run.supervise(py, |control| {
        Search::new(reliable_subgraphs_containing(&graph, &up, &containing, params, control), &facts)
    })
}

#[pyfunction]
fn largest_reliable(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Search> {
    with_largest(py, run, data, options, |largest, _| Search::new(Box::new(largest), &[]))
}

#[pyfunction]
fn varied_reliable(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Search> {
    with_largest(py, run, data, options, |largest, _| Search::new(largest.varied(), &[]))
}

#[pyfunction]
fn maximal_outlook(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<&'static str> {
    with_largest(py, run, data, options, |largest, control| match largest.outlook(control) {
        Outlook::Open => "open",
        Outlook::Doubtful => "doubtful",
        Outlook::Hopeless => "hopeless",
    })
}

#[pyfunction]
fn join_maximal<'py>(
    py: Python<'py>,
    run: &Run,
    varied: RowArrays,
    listed: RowArrays,
    limits: (usize, usize),
) -> PyResult<(RowArrays<'py>, Option<&'static str>)> {
    let (varied, listed) = (varied.build()?, listed.build()?);
    let mut rows = run.supervise(py, |_| largest::join_maximal(varied, listed))?;
    let stop = Limits { max_patterns: limits.0, max_bytes: limits.1 }.cut(&mut rows);
    Ok((RowArrays::new(py, rows), stop_name(stop)))
}

#[pyfunction]
fn saturated_rows<'py>(
    py: Python<'py>,
    run: &Run,
    data: GraphArrays,
    options: Options,
    rows: RowArrays,
) -> PyResult<RowArrays<'py>> {
    let (graph, up, params, rows) =
        (data.build(), data.vertex_probabilities(), largest_params(&options)?, rows.build()?);
    Ok(RowArrays::new(py, run.supervise(py, |control| largest::saturated_rows(&graph, &up, params, rows, control))?))
}

fn largest_params(options: &Options) -> PyResult<LargestParams> {
    Ok(LargestParams {
        min_reliability: options.get("min_reliability")?,
        sizes: options.sizes()?,
        accuracy: options.accuracy()?,
    })
}

fn with_largest<R: Send>(
    py: Python,
    run: &Run,
    data: GraphArrays,
    options: Options,
    work: impl FnOnce(Largest, &Control) -> R + Send,
) -> PyResult<R> {
    let params = largest_params(&options)?;
    let (graph, up, containing) = (data.build(), data.vertex_probabilities(), options.get::<Vec<u32>>("containing")?);
    run.supervise(py, |control| work(Largest::new(&graph, &up, &containing, params, control), control))
}
