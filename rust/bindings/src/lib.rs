//! The Python module `graphlode._core`. It converts and releases the GIL; arguments have been checked in Python.

#[cfg(target_os = "linux")]
mod allocator;
mod arrow;
mod convert;
mod input;
mod matching;
mod miners;
mod run;
mod search;

#[pyo3::pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrow::{ArrowArray, nest};
    #[pymodule_export]
    use crate::run::Run;
    #[pymodule_export]
    use crate::search::{Ledger, Search};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_WIDTH: usize = graphlode_core::treewidth::MAX_WIDTH;

    #[pymodule_init]
    fn register(module: &Bound<PyModule>) -> PyResult<()> {
        crate::input::register(module)?;
        crate::matching::register(module)?;
        crate::miners::register(module)
    }
}
