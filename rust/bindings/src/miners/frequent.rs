//! Frequent subgraphs, and tree-width.

use std::sync::Arc;

use graphlode_core::frequent::{Engine, EngineParams, frequent_subgraphs, with_whole_rings};
use graphlode_core::gspan::FrequentParams;
use graphlode_core::treewidth;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{DatabaseArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(frequent, module)?)?;
    module.add_function(wrap_pyfunction!(treewidths, module)?)?;
    module.add("Unsuited", module.py().get_type::<Unsuited>())?;
    Ok(())
}

pyo3::create_exception!(
    graphlode._core,
    Unsuited,
    PyValueError,
    "Its arguments are a graph and a lower bound on its tree-width."
);

#[pyfunction]
fn frequent(py: Python, run: &Run, data: DatabaseArrays, options: Options) -> PyResult<Search> {
    let params = FrequentParams {
        min_support: options.get("min_support")?,
        reported_support: options.get("reported_support")?,
        kind: options.kind()?,
        sizes: options.pattern_sizes()?,
    };
    let choice = EngineParams {
        engine: options.choice(
            "method",
            &[("auto", None), ("gspan", Some(Engine::GSpan)), ("treewidth", Some(Engine::Treewidth))],
        )?,
        max_patterns: options.get("max_patterns")?,
        max_listed: options.get("max_listed")?,
    };
    let database = Arc::new(data.build()?);
    if options.choice("rings", &[("any", false), ("whole", true)])? {
        let search = run.supervise(py, |control| with_whole_rings(database, params, choice, control))?;
        return Ok(Search::new(search, &[]));
    }
    match run.supervise(py, |control| frequent_subgraphs(database, params, choice, control))? {
        Ok((search, _)) => Ok(Search::new(search, &[])),
        Err(treewidth::Unsuited::TooWide { graph, lower }) => Err(Unsuited::new_err((graph, lower))),
        Err(treewidth::Unsuited::Directed) => {
            Err(PyValueError::new_err("the tree-width engine takes undirected graphs"))
        }
    }
}

#[pyfunction]
fn treewidths(py: Python, run: &Run, data: DatabaseArrays) -> PyResult<(Vec<usize>, Vec<usize>)> {
    let database = data.build()?;
    run.supervise(py, |control| treewidth::treewidths(&database, control).into_iter().unzip())
}
