//! The probability of a monotone formula in disjunctive normal form, over independent variables.
//!
//! [`Solver`] finds it exactly, [`Formula::bounds`] bounds it, and [`KarpLuby`] estimates it.

mod branching;
pub(crate) mod clause;
mod few;
mod karp_luby;
mod solver;
mod strands;
mod sweep;

pub use karp_luby::KarpLuby;
pub use solver::Solver;

use std::cmp::Reverse;

use crate::Ragged;
use crate::run::Control;
use crate::sum::Sum;

#[deprecated(since = "0.2.0", note = "it is now called `KarpLuby`")]
pub type Sampler<'a> = KarpLuby<'a>;

/// True if all variables of some clause are.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    /// One per variable.
    pub probabilities: Vec<f64>,
    /// No clause repeats a variable.
    pub clauses: Ragged<u32>,
}

impl Formula {
    pub fn clear(&mut self) {
        self.probabilities.clear();
        self.clauses.clear();
    }

    pub fn weight(&self, clause: &[u32]) -> f64 {
        clause.iter().map(|&variable| self.probabilities[variable as usize]).product()
    }

    /// Removes repeated clauses, and sorts the rest from likeliest to rarest.
    pub fn tidy(&mut self) {
        self.tidy_until_stopped(&Control::default());
    }

    /// The same, or `None` if the run is stopped first. The formula then means nothing.
    pub(crate) fn tidy_until_stopped(&mut self, control: &Control) -> Option<()> {
        for clause in (0..self.clauses.len()).take_while(|_| !control.stopped()) {
            self.clauses.list_mut(clause).sort_unstable();
        }
        // Weights are not negative, so their bits are in the same order.
        let clauses = self.clauses.iter().take_while(|_| !control.stopped());
        let mut sorted: Vec<_> = clauses.map(|clause| (Reverse(self.weight(clause).to_bits()), clause)).collect();
        clause::sort(&mut sorted, control)?;
        sorted.dedup();
        self.clauses = sorted.iter().map(|(_, clause)| clause.iter().copied()).collect();
        Some(())
    }

    /// A lower and an upper bound in one pass. They are tightest on a [tidy](Self::tidy) formula, and equal if its
    /// clauses share nothing.
    pub fn bounds(&self) -> (f64, f64) {
        // Harris's inequality: clauses fail together at least as often as independent ones would.
        let upper = any_of(self.clauses.iter().map(|clause| self.weight(clause)));
        (self.lower_bound(self.clauses.iter(), &Control::default()), upper)
    }

    /// The probability of those `clauses` that share no variable with one taken before.
    fn lower_bound<'a>(&self, clauses: impl Iterator<Item = &'a [u32]>, control: &Control) -> f64 {
        let mut used = vec![false; self.probabilities.len()];
        let take = |clause: &&[u32]| {
            let is_apart = clause.iter().all(|&variable| !used[variable as usize]);
            clause.iter().for_each(|&variable| used[variable as usize] |= is_apart);
            is_apart
        };
        any_of(clauses.take_while(|_| !control.stopped()).filter(take).map(|clause| self.weight(clause)))
    }
}

/// The probability that at least one of independent events happens.
fn any_of(probabilities: impl Iterator<Item = f64>) -> f64 {
    let mut any = Sum::default();
    probabilities.for_each(|probability| any.add((1.0 - any.value()) * probability));
    any.value().min(1.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::statistics::{Accuracy, Estimate};

    const VARIABLES: usize = 10;

    fn formulas() -> impl Strategy<Value = Formula> {
        let clause = prop::collection::btree_set(0..VARIABLES as u32, 1..5);
        (prop::collection::vec(0.05..1.0, VARIABLES), prop::collection::vec(clause, 0..30))
            .prop_map(|(probabilities, clauses)| Formula { probabilities, clauses: clauses.into_iter().collect() })
    }

    fn by_enumeration(formula: &Formula) -> f64 {
        let holds =
            |world: &u32| formula.clauses.iter().any(|clause| clause.iter().all(|variable| world >> variable & 1 == 1));
        let chance = |world: u32| -> f64 {
            formula
                .probabilities
                .iter()
                .enumerate()
                .map(|(v, &p)| if world >> v & 1 == 1 { p } else { 1.0 - p })
                .product()
        };
        (0..1 << VARIABLES).filter(holds).map(chance).sum()
    }

    proptest! {
        #[test]
        fn solver_and_bounds_agree_with_enumeration(
            mut formula in formulas(),
            stride in prop::sample::select(vec![1, 11, 70]),
        ) {
            let truth = by_enumeration(&formula);
            // Spread the variables out, so that clauses take one, two and many words.
            formula.probabilities = (0..VARIABLES * stride).map(|v| formula.probabilities[v / stride]).collect();
            formula.clauses = formula.clauses.iter().map(|clause| clause.iter().map(|v| v * stride as u32)).collect();
            let value = Solver::default().solve(&formula, u64::MAX, &Control::default()).unwrap();
            prop_assert!((value - truth).abs() < 1e-12);
            formula.tidy();
            let (lower, upper) = formula.bounds();
            prop_assert!(lower <= truth + 1e-12 && truth <= upper + 1e-12);
        }

        #[test]
        fn each_method_alone_agrees_with_enumeration(formula in formulas()) {
            let (truth, control) = (by_enumeration(&formula), Control::default());
            let branched = branching::Branching::default().solve(&formula, u64::MAX, &control).unwrap();
            prop_assert!((branched - truth).abs() < 1e-12);
            let set = |clause: &[u32]| [clause.iter().fold(0, |set, variable| set | 1 << variable)];
            let mut sets: Vec<[u64; 1]> = formula.clauses.iter().map(set).collect();
            let (_, swept) = Solver::default().sweep_bits(&mut sets, &formula.probabilities, u64::MAX, &control);
            prop_assert!((swept.unwrap() - truth).abs() < 1e-12);
        }

        #[test]
        fn sampler_is_unbiased(formula in formulas(), seed: u64) {
            prop_assume!(!formula.clauses.is_empty());
            let (mut sampler, mut random) = (KarpLuby::new(&formula, &[], 1.0), Accuracy::default().random([seed]));
            let hits = (0..200).map(|_| sampler.toss(&mut random).0).sum();
            let estimate = Estimate::of_sample(hits, 200 * 64, 25.0).stretched(0.0, sampler.scale());
            let truth = by_enumeration(&formula);
            prop_assert!(estimate.lower <= truth + 1e-12 && truth <= estimate.upper + 1e-12);
        }
    }

    /// Each pair of `count` variables is a clause, so that a state of the sweep has a bit for nearly every variable.
    #[test]
    fn wide_states_give_the_binomial_tail() {
        for count in [40, 100, 200, 400] {
            let (p, pairs) = (0.004f64, (0..count).flat_map(|a| (0..a).map(move |b| [b, a])));
            let formula = Formula { probabilities: vec![p; count as usize], clauses: pairs.collect() };
            let truth = 1.0 - (1.0 - p).powi(count as i32 - 1) * (1.0 - p + f64::from(count) * p);
            let value = Solver::default().solve(&formula, u64::MAX, &Control::default()).unwrap();
            assert!((value - truth).abs() < 1e-12, "{count} variables");
        }
    }

    #[test]
    fn solver_gives_up_at_its_budget() {
        let clauses =
            (0..20).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a * 20 + b, b * 20 + c, a * 20 + c])));
        let triangles = Formula { probabilities: vec![0.1; 400], clauses: clauses.collect() };
        assert_eq!(Solver::default().solve(&triangles, 100_000, &Control::default()), None);
    }
}
