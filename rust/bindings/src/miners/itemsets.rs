//! Frequent itemsets.

use graphlode_core::itemsets::Itemsets;
use pyo3::prelude::*;

use crate::convert::{Array, Options, owned, ragged};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(itemsets, module)?)?;
    Ok(())
}

#[derive(FromPyObject)]
struct TransactionArrays<'py> {
    items: usize,
    offsets: Array<'py, i64>,
    values: Array<'py, u32>,
}

#[pyfunction]
fn itemsets(run: &Run, data: TransactionArrays, options: Options) -> PyResult<Search> {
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
