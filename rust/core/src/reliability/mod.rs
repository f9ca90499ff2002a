//! Network reliability: the probability that the terminals of an uncertain network are connected.
//!
//! Describe a [`Network`], whose vertices may fail and whose links may be directed. [`assess`] gives its reliability
//! and its failure, and [`edge_importance`] says how much each link matters.
//!
//! ```
//! use graphlode_core::graph::UncertainGraph;
//! use graphlode_core::reliability::{Network, Request, assess, edge_importance};
//! use graphlode_core::run::Control;
//!
//! let triangle = UncertainGraph { vertices: 3, edges: vec![[0, 1], [1, 2], [0, 2]], probabilities: vec![0.9; 3] };
//! let (network, request) = (Network::new(&triangle, Some(&[0, 2])), Request::default());
//! let failure = assess(&network, &request, &Control::default())?.failure;
//! assert!(failure.exact && (failure.value - 0.1 * 0.19).abs() < 1e-15);
//! let direct_link = edge_importance(&network, &request, &Control::default())?.edges[2];
//! assert!((direct_link.value - 0.19).abs() < 1e-15);
//! # Ok::<(), graphlode_core::reliability::Refusal>(())
//! ```
//!
//! A network is split into blocks at its cut vertices. Each block goes to the first of these that can take it:
//!
//! | module | takes |
//! |---|---|
//! | `series_parallel`, then `subsets` or `frontier` | a [`Problem`]: no direction, and no vertex that fails |
//! | `diagram` | any narrow block, more slowly; it also gives importance |
//! | `sampling` | all that is left, together |

mod assessment;
mod blocks;
mod chance;
mod diagram;
mod frontier;
mod importance;
mod network;
mod order;
mod problem;
mod request;
mod sampling;
mod series_parallel;
mod states;
mod subsets;
mod table;
#[cfg(test)]
mod tests;

pub use assessment::{Assessment, Interval, assess};
pub use chance::Chance;
pub use importance::{Importance, edge_importance};
pub use network::Network;
pub use problem::{Budget, Problem, Refusal, Wire};
pub use request::Request;
#[doc(hidden)]
pub use sampling::WorldSample;
#[doc(hidden)]
pub use subsets::Subsets;

use crate::run::{Control, Stop};
use crate::statistics::{Accuracy, Estimate, Method};

/// The former name of [`WorldSample`].
#[deprecated(note = "renamed to `WorldSample`")]
#[doc(hidden)]
pub type Sampler = WorldSample;

/// The answer of [`reliability`].
#[derive(Clone, Copy, Debug)]
pub struct Reliability {
    pub estimate: Estimate,
    /// One minus the value, computed without cancellation.
    pub failure: f64,
    pub samples: u64,
    /// Set if the run was stopped, so that the interval is wider than asked for.
    pub stop: Option<Stop>,
}

/// [`assess`] for a [`Problem`], with no relative error.
pub fn reliability(
    problem: &Problem,
    method: Method,
    budget: Budget,
    accuracy: Accuracy,
    control: &Control,
) -> Result<Reliability, Refusal> {
    let request = Request { method, budget, accuracy, relative_error: None, ..Request::default() };
    let found = assess(&problem.clone().into(), &request, control)?;
    let stop = control.reason().filter(|_| !found.is_precise);
    Ok(Reliability { estimate: found.reliability, failure: found.failure.value, samples: found.samples, stop })
}
