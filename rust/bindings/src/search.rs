//! A prepared search, run here or in pieces.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use graphlode_core::run::{self, Limits, Outcome, Piece};
use pyo3::prelude::*;

use crate::convert::{RowArrays, stop_name};
use crate::run::Run;

type Path = Vec<u32>;
type Answer<'py> = (RowArrays<'py>, Option<&'static str>);

fn answer(py: Python<'_>, outcome: Outcome) -> Answer<'_> {
    (RowArrays::new(py, outcome.rows), stop_name(outcome.stop))
}

fn limits((max_patterns, max_bytes): (usize, usize)) -> Limits {
    Limits { max_patterns, max_bytes }
}

#[pyclass(frozen, module = "graphlode._core")]
pub struct Search {
    inner: Arc<dyn run::Search>,
    walker: Box<dyn run::Walker>,
    /// What preparing the search found out.
    facts: run::Facts,
}

impl Search {
    pub fn new(inner: Box<dyn run::Search>, facts: &[(&'static str, usize)]) -> Self {
        let inner: Arc<dyn run::Search> = inner.into();
        Self { walker: Arc::clone(&inner).walker(), inner, facts: facts.to_vec() }
    }
}

#[pymethods]
impl Search {
    /// What preparing and running the search found out, for `info`.
    #[getter]
    fn facts(&self) -> HashMap<&'static str, usize> {
        self.facts.iter().copied().chain(self.inner.facts()).collect()
    }

    fn mine<'py>(&self, py: Python<'py>, run: &Run, limits: (usize, usize)) -> PyResult<Answer<'py>> {
        Ok(answer(py, run.supervise(py, |control| run::mine(&*self.inner, self::limits(limits), control))?))
    }

    fn walk_piece<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
        piece: (Path, Path),
        seconds: f64,
        parts: usize,
        limits: (usize, usize),
    ) -> PyResult<(RowArrays<'py>, Vec<(Path, Path)>)> {
        let (piece, budget) = (Piece { start: piece.0, end: piece.1 }, Duration::from_secs_f64(seconds));
        let walk = || {
            run.supervise(py, |control| self.walker.walk_piece(&piece, budget, parts, self::limits(limits), control))
        };
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        let walk = || crate::allocator::keeping_buffers(walk);
        let report = walk()?;
        Ok((
            RowArrays::new(py, report.rows),
            report.unfinished.into_iter().map(|piece| (piece.start, piece.end)).collect(),
        ))
    }
}

/// Collects the rows of pieces.
#[pyclass(module = "graphlode._core")]
pub struct Ledger(run::Ledger);

#[pymethods]
impl Ledger {
    #[new]
    fn new(search: &Search, limits: (usize, usize)) -> Self {
        Self(run::Ledger::new(&*search.inner, self::limits(limits)))
    }

    #[staticmethod]
    fn whole() -> (Path, Path) {
        (Piece::whole().start, Piece::whole().end)
    }

    fn limits(&self) -> (usize, usize) {
        (self.0.limits().max_patterns, self.0.limits().max_bytes)
    }

    fn rows(&self) -> usize {
        self.0.rows()
    }

    fn add(&mut self, run: &Run, start: Path, rows: RowArrays) -> PyResult<()> {
        self.0.add(start, rows.build()?);
        self.0.publish(&run.control);
        Ok(())
    }

    fn cutoff(&self) -> Option<Path> {
        self.0.cutoff().map(<[u32]>::to_vec)
    }

    /// `None` if the whole search must be made again, with the roomier limits that this ledger now has.
    fn settle<'py>(&mut self, py: Python<'py>, search: &Search, run: &Run) -> PyResult<Option<Answer<'py>>> {
        Ok(run.supervise(py, |control| self.0.settle(&*search.inner, control))?.map(|outcome| answer(py, outcome)))
    }
}
