//! The reliability and the failure of a network.

use super::chance::Product;
use super::problem::attempt;
use super::{Chance, Network, Refusal, Request, diagram, sampling};
use crate::run::Control;
use crate::statistics::Estimate;

/// What the bounds of an estimate rest on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Interval {
    /// Nothing was sampled.
    Exact,
    /// A count of worlds. The bounds are proven to fail with probability at most `delta`.
    Binomial,
    /// The spread of independent, unbiased estimates. The bounds take their mean to be normal, with a margin.
    Normal,
}

/// The answer of [`assess`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Assessment {
    pub reliability: Estimate,
    /// One minus the reliability, computed without cancellation. A sampled one is never 0.
    pub failure: Estimate,
    pub interval: Interval,
    /// The number of worlds and cuts drawn.
    pub samples: u64,
    /// False if a stop, or the end of [`Request::patience`], left the interval wider than was asked for.
    pub is_precise: bool,
}

impl Assessment {
    pub(super) fn exactly(chance: Chance) -> Self {
        let (reliability, failure) = (Estimate::exactly(chance.yes), Estimate::exactly(chance.no));
        Self { reliability, failure, interval: Interval::Exact, samples: 0, is_precise: true }
    }
}

/// Solves what the method and the budget allow, and samples the other blocks on the current rayon pool.
pub fn assess(network: &Network, request: &Request, control: &Control) -> Result<Assessment, Refusal> {
    let undirected = network.without_direction();
    let network = undirected.as_ref().unwrap_or(network);
    let mut parts = Parts { solved: Product::new(Chance::CERTAIN), hard: Vec::new() };
    if network.is_plain() {
        parts.add_plain(network, request, control)?;
    } else {
        let mut outcome = Ok(());
        let all_up = network.split(
            |wire| wire.works.yes > 0.0,
            |block| outcome = outcome.and_then(|()| parts.add_block(&block.network, request, control)),
        );
        outcome?;
        parts.solved.times(all_up);
    }
    let solved = parts.solved.value();
    Ok(if parts.hard.is_empty() {
        Assessment::exactly(solved)
    } else {
        sampling::assess(solved, parts.hard, request, control)
    })
}

/// The reliability is `solved` times that of each hard block.
struct Parts {
    solved: Product,
    hard: Vec<Network>,
}

impl Parts {
    fn add_block(&mut self, block: &Network, request: &Request, control: &Control) -> Result<(), Refusal> {
        match block.problem.wires[..] {
            [bridge] => self.solved.times(bridge.works),
            _ if block.is_plain() => self.add_plain(block, request, control)?,
            _ if !block.can_fail() => {}
            _ => match attempt(request.method, || diagram::reliability(block, request.budget, control))? {
                Some(chance) => self.solved.times(chance),
                None => self.hard.push(block.clone()),
            },
        }
        Ok(())
    }

    fn add_plain(&mut self, plain: &Network, request: &Request, control: &Control) -> Result<(), Refusal> {
        let (solved, hard) = plain.problem.solve_by(request.method, request.budget, control)?;
        self.solved.times(solved);
        self.hard.extend(hard.into_iter().map(Network::from));
        Ok(())
    }
}
