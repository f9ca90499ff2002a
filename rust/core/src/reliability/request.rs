//! How an answer is to be found, and how well.

use super::Budget;
use crate::statistics::{Accuracy, Method};

/// Start from [`Request::default`], and set the fields that you need.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Only [`Method::Exact`] refuses.
    pub method: Method,
    pub budget: Budget,
    /// A sampled interval is at most `2 * epsilon` wide.
    pub accuracy: Accuracy,
    /// Its half-width is also at most this share of the failure, or of the largest importance.
    pub relative_error: Option<f64>,
    /// How long sampling may go on before it settles for a wider interval. 1 stands for some ten seconds of work,
    /// which is counted and not timed. It may be infinite. The `epsilon` of a reliability is met whatever it costs.
    pub patience: f64,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            budget: Budget { states: 1 << 22, steps: 1 << 26 },
            accuracy: Accuracy::default(),
            relative_error: Some(0.05),
            patience: 1.0,
        }
    }
}

impl Request {
    /// The half-width that is asked for, where the relative error is a share of `scale`.
    pub(super) fn half_width(&self, scale: f64) -> f64 {
        self.relative_error.map_or(f64::INFINITY, |share| share * scale).min(self.accuracy.epsilon)
    }
}
