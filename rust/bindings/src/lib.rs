//! The Python module `graphlode._core`. It converts and releases the GIL; arguments have been checked in Python.

#[cfg(target_os = "linux")]
mod allocator;
mod arrow;
mod convert;
mod input;
mod miners;
mod queries;
mod run;
mod search;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::arrow::{ArrowArray, nest};
    #[pymodule_export]
    use crate::input::{
        ParseError, distinct_items, first_copies, is_ascii_without, number_names, parse_gspan, parse_item_lists,
    };
    #[pymodule_export]
    use crate::miners::{Unsuited, clusters, coherent, cohesive, frequent, itemsets, reliable, uncertain};
    #[pymodule_export]
    use crate::queries::{Index, reliability, treewidths};
    #[pymodule_export]
    use crate::run::Run;
    #[pymodule_export]
    use crate::search::{Ledger, Search};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_WIDTH: usize = graphlode_core::treewidth::MAX_WIDTH;
}
