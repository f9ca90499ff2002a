//! The one place where a search gives up the GIL.

use std::time::Duration;

use graphlode_core::run::{Control, Stop};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::convert::stop_name;

/// The threads, limits and progress display of one call.
#[pyclass(frozen, module = "graphlode._core")]
pub struct Run {
    pub control: Control,
    threads: usize,
    on_progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Run {
    #[new]
    #[pyo3(signature = (threads, time_limit, memory_growth, on_progress, seconds_per_byte=0.0))]
    fn with_limits(
        threads: usize,
        time_limit: Option<f64>,
        memory_growth: Option<usize>,
        on_progress: Option<Py<PyAny>>,
        seconds_per_byte: f64,
    ) -> Self {
        let time_limit = time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        Self { control: Control::new(time_limit, memory_growth).with_wrap_up(seconds_per_byte), threads, on_progress }
    }

    /// The limit that has been reached, if any.
    fn stopped(&self) -> Option<&'static str> {
        self.control.enforce_limits();
        stop_name(self.control.reason())
    }

    /// Makes a piece hand back its unfinished part.
    fn recall(&self) {
        self.control.recall();
    }

    /// Takes on the reason for which a worker stopped.
    fn stop(&self, reason: &str) {
        self.control.stop(if reason == "max_memory" { Stop::Memory } else { Stop::TimeLimit });
    }
}

impl Run {
    pub fn new(
        threads: usize,
        time_limit: Option<f64>,
        memory_growth: Option<usize>,
        on_progress: Option<Py<PyAny>>,
    ) -> Self {
        Self::with_limits(threads, time_limit, memory_growth, on_progress, 0.0)
    }

    /// Runs `work` on the pool. A signal, or an error in the progress callback, stops it and is raised.
    pub fn supervise<R: Send>(&self, py: Python, work: impl FnOnce(&Control) -> R + Send) -> PyResult<R> {
        let poll = |py: Python| {
            py.check_signals()?;
            self.on_progress.iter().try_for_each(|callback| callback.call1(py, (self.control.found(),)).map(drop))
        };
        let mut failure = None;
        let result = py.detach(|| {
            self.control.supervise(
                self.threads,
                || work(&self.control),
                || {
                    if let Some(Err(error)) = failure.is_none().then(|| Python::try_attach(poll)).flatten() {
                        failure = Some(error);
                        self.control.stop(Stop::Interrupted);
                    }
                },
            )
        });
        failure.map_or(Ok(()), Err)?;
        result.map_err(|error| {
            PyOSError::new_err(format!("cannot start the threads ({error}); ask for fewer with threads="))
        })
    }
}
