//! The reliability of one network, and the importance of its edges.
//!
//! Both raise `OverflowError` if an exact answer is demanded and cannot be had.

use graphlode_core::reliability::{self as core, Budget, Interval, Network, Refusal, Request};
use graphlode_core::run::Control;
use graphlode_core::statistics::Estimate;
use numpy::PyArray1;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;

use crate::convert::{Array, GraphArrays, Options, stop_name};
use crate::run::Run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(reliability, module)?)?;
    module.add_function(wrap_pyfunction!(edge_importance, module)?)?;
    Ok(())
}

/// Value, lower and upper.
type Bounded = (f64, f64, f64);

/// The limit that was reached.
type Limit = Option<&'static str>;

/// The reliability, the failure, the kind of interval, the samples, and whether it is as precise as was asked.
type Assessment = (Bounded, Bounded, &'static str, u64, bool, Limit);

/// Values, lower bounds, upper bounds, which are exact, and whether all are as precise as was asked.
type Importance<'py> = (Array<'py, f64>, Array<'py, f64>, Array<'py, f64>, Array<'py, bool>, bool, Limit);

#[pyfunction]
fn reliability(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Assessment> {
    let found = answer(py, run, &data, &options, core::assess)?;
    let [reliability, failure] = [found.reliability, found.failure].map(|each| (each.value, each.lower, each.upper));
    let interval = match found.interval {
        Interval::Exact => "exact",
        Interval::Binomial => "binomial",
        _ => "normal",
    };
    Ok((reliability, failure, interval, found.samples, found.is_precise, stop_name(run.control.reason())))
}

#[pyfunction]
fn edge_importance<'py>(py: Python<'py>, run: &Run, data: GraphArrays, options: Options) -> PyResult<Importance<'py>> {
    let found = answer(py, run, &data, &options, core::edge_importance)?;
    let column = |field: fn(&Estimate) -> f64| PyArray1::from_iter(py, found.edges.iter().map(field));
    let exact = PyArray1::from_iter(py, found.edges.iter().map(|edge| edge.exact));
    let limit = stop_name(run.control.reason());
    Ok((
        column(|edge| edge.value),
        column(|edge| edge.lower),
        column(|edge| edge.upper),
        exact,
        found.is_precise,
        limit,
    ))
}

fn answer<T: Send>(
    py: Python,
    run: &Run,
    data: &GraphArrays,
    options: &Options,
    question: fn(&Network, &Request, &Control) -> Result<T, Refusal>,
) -> PyResult<T> {
    let network = Network::new(&data.build(), options.get::<Option<Vec<u32>>>("terminals")?.as_deref())
        .with_vertex_probabilities(&data.vertex_probabilities())
        .with_direction(options.get("directed")?);
    let mut request = Request::default();
    request.method = options.method()?;
    request.budget =
        Budget { states: options.get::<usize>("state_bytes")? / Budget::STATE_BYTES, steps: options.get("steps")? };
    request.accuracy = options.accuracy()?;
    request.relative_error = options.get("relative_error")?;
    request.patience = options.get("patience")?;
    let found = run.supervise(py, |control| question(&network, &request, control))?;
    found.map_err(|refusal| PyOverflowError::new_err(refusal.to_string()))
}
