//! Birnbaum's importance of every edge: the reliability with it certain, less that with it absent.
//!
//! The reliability is a product over blocks, so an edge's importance is that within its block, times the reliability of
//! all the others.

use super::chance::Product;
use super::network::Block;
use super::problem::attempt;
use super::{Assessment, Chance, Network, Refusal, Request, diagram, sampling};
use crate::run::Control;
use crate::statistics::Estimate;

/// The answer of [`edge_importance`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Importance {
    /// One per edge of the network.
    pub edges: Vec<Estimate>,
    /// False if a stop, or the end of [`Request::patience`], left an interval wider than was asked for.
    pub is_precise: bool,
}

/// A block that was solved exactly.
struct Solved {
    works: Chance,
    wires: Vec<u32>,
    importance: Vec<f64>,
}

/// Solves each block that the method and the budget allow in one forward and one backward pass. The edges of the other
/// blocks share their samples, on the current rayon pool, and have [normal](super::Interval::Normal) intervals.
pub fn edge_importance(network: &Network, request: &Request, control: &Control) -> Result<Importance, Refusal> {
    let (mut solved, mut hard, mut hard_wires, mut outcome) = (Vec::new(), Vec::new(), Vec::new(), Ok(()));
    let mut add = |Block { network, wires }| {
        let exact = match network.problem.wires[..] {
            [bridge] => Some((bridge.works, vec![1.0])),
            _ => attempt(request.method, || diagram::importance(&network, request.budget, control))?,
        };
        if let Some((works, importance)) = exact {
            solved.push(Solved { works, wires, importance });
        } else {
            hard.push(network);
            hard_wires.extend(wires);
        }
        Ok(())
    };
    // An edge that never works has an importance too.
    let all_up = network.split(|_| true, |block| outcome = outcome.and_then(|()| add(block)));
    outcome?;

    let mut edges = vec![Estimate::exactly(0.0); network.problem.wires.len()];
    let before = running_products(all_up, solved.iter());
    let after = running_products(Chance::CERTAIN, solved.iter().rev());
    let (mut rest, mut is_precise) = (Assessment::exactly(Chance::CERTAIN), true);
    if !hard.is_empty() {
        if !solved.is_empty() {
            rest =
                sampling::assess(Chance::CERTAIN, hard.clone(), &Request { relative_error: None, ..*request }, control);
        }
        let sampled = sampling::importance(&hard, request, control);
        is_precise = rest.is_precise && sampled.is_precise;
        for (&wire, estimate) in hard_wires.iter().zip(sampled.edges) {
            edges[wire as usize] = estimate.stretched(0.0, before[solved.len()]);
        }
    }
    for (place, block) in solved.iter().enumerate() {
        let others = before[place] * after[solved.len() - 1 - place];
        for (&wire, within) in block.wires.iter().zip(&block.importance) {
            edges[wire as usize] = match within * others {
                value if rest.reliability.exact || value == 0.0 => Estimate::exactly(value * rest.reliability.value),
                value => rest.reliability.stretched(0.0, value),
            };
        }
    }
    Ok(Importance { edges, is_precise })
}

/// `first` times the reliability of none of the blocks, of the first, of the first two, and so on.
fn running_products<'a>(first: Chance, blocks: impl Iterator<Item = &'a Solved>) -> Vec<f64> {
    let mut product = Product::new(first);
    let later = blocks.map(|block| {
        product.times(block.works);
        product.value().yes
    });
    std::iter::once(first.yes).chain(later).collect()
}
