//! Frequent subgraphs of uncertain databases.

use std::sync::Arc;

use graphlode_core::uncertain::{Needed, UncertainParams, uncertain_subgraphs};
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
    let (database, max_listed) = (Arc::new(data.build()?), options.get("max_listed")?);
    run.supervise(py, |_| Search::new(Box::new(uncertain_subgraphs(database, params).with_max_listed(max_listed)), &[]))
}
