//! Vertex sets that are connected in many layers.

use graphlode_core::reliable::{Wanted, best_cohesive_sets};
use pyo3::prelude::*;

use crate::convert::{LayerArrays, Options};
use crate::run::Run;
use crate::search::Search;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(cohesive, module)?)
}

#[pyfunction]
fn cohesive(py: Python, run: &Run, data: LayerArrays, options: Options) -> PyResult<Search> {
    let (layers, min_support, kind, sizes) =
        (data.build()?, options.get("min_support")?, options.kind()?, options.sizes()?);
    let wanted = Wanted { top_k: options.get("top_k")?, max_patterns: options.get("max_patterns")? };
    let search = |control: &_| best_cohesive_sets(&layers, min_support, kind, sizes, wanted, control);
    run.supervise(py, |control| Search::new(search(control), &[]))
}
