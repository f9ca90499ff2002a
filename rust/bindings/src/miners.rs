//! One function per miner, each of which prepares its search.

use std::sync::Arc;

use graphlode_core::coherent::{CoherentParams, coherent_subgraphs};
use graphlode_core::frequent::{Engine, EngineParams, frequent_subgraphs};
use graphlode_core::gspan::FrequentParams;
use graphlode_core::itemsets::Itemsets;
use graphlode_core::reliable::{
    ClusterParams, FirstSample, Peeling, ReliableClusters, ReliableParams, cohesive_sets, reliable_subgraphs,
};
use graphlode_core::treewidth;
use graphlode_core::uncertain::{Needed, UncertainParams, uncertain_subgraphs};
use graphlode_core::worlds::BLOCK_WORLDS;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{Array, DatabaseArrays, GraphArrays, LayerArrays, Options, owned, ragged};
use crate::run::Run;
use crate::search::Search;

pyo3::create_exception!(
    graphlode._core,
    Unsuited,
    PyValueError,
    "Its arguments are a graph and a lower bound on its tree-width."
);

#[pyfunction]
pub fn reliable(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Search> {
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
    let (graph, first) = (data.build(), FirstSample::new(params.min_reliability, params.accuracy));
    let facts = [("first_sample", first.blocks * BLOCK_WORLDS), ("first_sample_support", first.min_support)];
    run.supervise(py, |control| Search::new(reliable_subgraphs(&graph, params, control), &facts))
}

#[pyfunction]
pub fn clusters(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Search> {
    let params = ClusterParams {
        min_reliability: options.get("min_reliability")?,
        min_separation: options.get("min_separation")?,
        sizes: options.sizes()?,
        accuracy: options.accuracy()?,
    };
    let graph = data.build();
    run.supervise(py, |control| Search::new(Box::new(ReliableClusters::new(&graph, params, control)), &[]))
}

#[pyfunction]
pub fn cohesive(py: Python, run: &Run, data: LayerArrays, options: Options) -> PyResult<Search> {
    let (layers, min_support, kind, sizes) =
        (data.build()?, options.get("min_support")?, options.kind()?, options.sizes()?);
    run.supervise(py, |control| Search::new(cohesive_sets(&layers, min_support, kind, sizes, control), &[]))
}

#[pyfunction]
pub fn coherent(py: Python, run: &Run, data: LayerArrays, options: Options) -> PyResult<Search> {
    let params = CoherentParams {
        min_support: options.get("min_support")?,
        max_spread: options.get("max_spread")?,
        kind: options.kind()?,
        min_edges: options.get("min_edges")?,
    };
    let layers = data.build()?;
    run.supervise(py, |_| Search::new(coherent_subgraphs(&layers, params), &[]))
}

#[pyfunction]
pub fn frequent(py: Python, run: &Run, data: DatabaseArrays, options: Options) -> PyResult<Search> {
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
    match run.supervise(py, |control| frequent_subgraphs(database, params, choice, control))? {
        Ok((search, engine)) => Ok(Search::new(search, &[("by_treewidth", usize::from(engine == Engine::Treewidth))])),
        Err(treewidth::Unsuited::TooWide { graph, lower }) => Err(Unsuited::new_err((graph, lower))),
        Err(treewidth::Unsuited::Directed) => {
            Err(PyValueError::new_err("the tree-width engine takes undirected graphs"))
        }
    }
}

#[pyfunction]
pub fn uncertain(py: Python, run: &Run, data: DatabaseArrays, options: Options) -> PyResult<Search> {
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

#[derive(FromPyObject)]
pub struct TransactionArrays<'py> {
    items: usize,
    offsets: Array<'py, i64>,
    values: Array<'py, u32>,
}

#[pyfunction]
pub fn itemsets(run: &Run, data: TransactionArrays, options: Options) -> PyResult<Search> {
    // Nothing is prepared that could take long.
    let _ = run;
    let transactions = ragged(&data.offsets, owned(&data.values))?;
    Ok(Search::new(
        Box::new(Itemsets::new(
            transactions,
            data.items,
            options.get("min_support")?,
            options.kind()?,
            options.sizes()?,
        )),
        &[],
    ))
}
