//! The reliability of one network.

use graphlode_core::reliability::{self as exact, Budget, Problem};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;

use crate::convert::{GraphArrays, Options, stop_name};
use crate::run::Run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(reliability, module)?)?;
    Ok(())
}

/// Value, lower, upper, exact, failure, samples, and the limit that was reached.
type Reliability = (f64, f64, f64, bool, f64, u64, Option<&'static str>);

/// Raises `OverflowError` if an exact answer is demanded and cannot be had.
#[pyfunction]
fn reliability(py: Python, run: &Run, data: GraphArrays, options: Options) -> PyResult<Reliability> {
    let (graph, terminals) = (data.build(), options.get::<Option<Vec<u32>>>("terminals")?);
    let budget =
        Budget { states: options.get::<usize>("state_bytes")? / Budget::STATE_BYTES, steps: options.get("steps")? };
    let (method, accuracy) = (options.method()?, options.accuracy()?);
    let answer = run.supervise(py, |control| {
        exact::reliability(&Problem::new(&graph, terminals.as_deref()), method, budget, accuracy, control)
    })?;
    let exact::Reliability { estimate, failure, samples, stop } =
        answer.map_err(|refusal| PyOverflowError::new_err(refusal.to_string()))?;
    Ok((estimate.value, estimate.lower, estimate.upper, estimate.exact, failure, samples, stop_name(stop)))
}
