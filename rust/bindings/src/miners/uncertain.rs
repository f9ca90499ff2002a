//! Frequent subgraphs of uncertain databases.

use std::sync::Arc;

use graphlode_core::uncertain::{Needed, Selection, UncertainParams, selected_subgraphs};
use pyo3::prelude::*;

use crate::convert::{DatabaseArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(uncertain, module)?)?;
    Ok(())
}

#[pyfunction]
fn uncertain(py: Python, run: &Run, data: DatabaseArrays, options: Options) -> PyResult<Search> {
    let (count, share): (Option<usize>, Option<f64>) = (options.get("needed_count")?, options.get("needed_share")?);
    let params = UncertainParams {
        needed: count.map(Needed::Count).or(share.map(Needed::Share)),
        threshold: options.get("threshold")?,
        sizes: options.pattern_sizes()?,
        method: options.method()?,
        accuracy: options.accuracy()?,
    };
    let selection = Selection::default()
        .with_maximal(options.choice("kind", &[("all", false), ("maximal", true)])?)
        .with_top_k(options.get("top_k")?)
        .with_max_listed(options.get("max_listed")?);
    let database = Arc::new(data.build()?);
    run.supervise(py, |control| Search::new(selected_subgraphs(database, params, selection, control), &[]))
}
