//! Patterns that tell two classes of graphs apart.

use std::sync::Arc;

use graphlode_core::labelled::Encoded;
use graphlode_core::run::Control;
use graphlode_core::screening::Screen;
use pyo3::prelude::*;

use crate::convert::{DatabaseArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(discriminative, module)?)?;
    module.add_function(wrap_pyfunction!(tarone, module)?)?;
    Ok(())
}

#[pyfunction]
fn discriminative(py: Python, run: &Run, data: DatabaseArrays, options: Options) -> PyResult<Search> {
    let (wanted, max_log10_p) = (options.get("wanted")?, options.get("max_log10_p")?);
    let search = with_screen(py, run, &data, &options, |screen, control| screen.best(wanted, max_log10_p, control))?;
    Ok(Search::new(search, &[]))
}

/// The greatest significant log10 p, and the correction factor unless the run was stopped.
#[pyfunction]
fn tarone(py: Python, run: &Run, data: DatabaseArrays, options: Options) -> PyResult<(f64, Option<usize>)> {
    let error_rate = options.get("significance")?;
    let correction = with_screen(py, run, &data, &options, |screen, control| screen.tarone(error_rate, control))?;
    Ok((correction.max_log10_p, correction.factor))
}

fn with_screen<R: Send>(
    py: Python,
    run: &Run,
    data: &DatabaseArrays,
    options: &Options,
    work: impl FnOnce(Screen, &Control) -> R + Send,
) -> PyResult<R> {
    let (database, sizes, min_support) = (data.build()?, options.pattern_sizes()?, options.get("min_support")?);
    // A byte for each graph, since options travel to workers as plain values.
    let is_positive = options.get::<Vec<u8>>("is_positive")?.into_iter().map(|byte| byte != 0).collect();
    let encode = if options.choice("rings", &[("any", false), ("whole", true)])? {
        Encoded::with_whole_rings
    } else {
        Encoded::new
    };
    run.supervise(py, |control| {
        let encoded = Arc::new(encode(Arc::new(database), min_support));
        work(Screen::new(encoded, is_positive, min_support, sizes), control)
    })
}
