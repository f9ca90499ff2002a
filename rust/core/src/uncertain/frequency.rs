//! The probability that enough graphs hold a pattern.
//!
//! Each graph holds the pattern, is empty, or neither. With `a` holding and `m` empty of `n`, a share φ is reached if
//! `a > 0` and `a ≥ φ(n − m)`. Most patterns are so far from that line that Bernstein's inequality settles them. Of the
//! others, those in few graphs go through the paper's dynamic program, and the rest through [`fourier`].

use super::fourier::{self, Term, chernoff};
use crate::run::Control;
use crate::statistics::TOLERANCE;
use crate::sum::Sum;

/// The most mass that one evaluation neglects: a tenth of the tolerance of every comparison.
const NEGLIGIBLE: f64 = TOLERANCE / 10.0;

/// The dynamic program takes quadratic time, and is the quicker way for up to this many graphs.
const FEW_GRAPHS: usize = 256;

/// How many graphs must hold the pattern.
#[derive(Clone, Copy, Debug)]
pub enum Needed {
    Count(usize),
    /// Of the graphs that are not empty.
    Share(f64),
}

pub struct Frequency {
    /// A share is lowered by the tolerance, and made a count if no graph can be empty.
    needed: Needed,
    graphs: usize,
    /// The graphs that can be empty, ascending, with that probability. None for a count.
    emptiness: Vec<(u32, f64)>,
    /// The mean and variance of the number of empty graphs.
    empty_mean: f64,
    empty_variance: f64,
}

impl Frequency {
    /// `emptiness` has each graph's probability of having no vertex.
    pub fn new(needed: Needed, emptiness: Vec<f64>) -> Self {
        let graphs = emptiness.len();
        let least = if let Needed::Share(_) = needed { NEGLIGIBLE / 4.0 / graphs as f64 } else { f64::INFINITY };
        let emptiness: Vec<(u32, f64)> = (0..).zip(emptiness).filter(|&(_, empty)| empty > least).collect();
        let needed = match needed {
            Needed::Count(count) => Needed::Count(count.max(1)),
            Needed::Share(share) if emptiness.is_empty() => {
                Needed::Count((((share - TOLERANCE) * graphs as f64).ceil() as usize).max(1))
            }
            Needed::Share(share) => Needed::Share((share - TOLERANCE).max(share / 2.0)),
        };
        let total = |term: fn(f64) -> f64| Sum::of(emptiness.iter().map(|&(_, empty)| term(empty))).value();
        let (empty_mean, empty_variance) = (total(|empty| empty), total(|empty| empty * (1.0 - empty)));
        Self { needed, graphs, emptiness, empty_mean, empty_variance }
    }

    /// The number of graphs that must hold the pattern when so many are empty.
    fn holders_needed(&self, empty: usize) -> usize {
        match self.needed {
            Needed::Count(count) => count,
            Needed::Share(share) => ((share * self.graphs.saturating_sub(empty) as f64).ceil() as usize).max(1),
        }
    }

    /// A pattern that fewer graphs can hold is frequent in no world.
    pub(super) fn fewest_holders(&self) -> usize {
        self.holders_needed(self.emptiness.len())
    }

    /// `presences` ascend by graph. The result is within a tenth of the tolerance, apart from rounding.
    pub fn probability(&self, presences: impl Iterator<Item = (u32, f64)>) -> f64 {
        self.probability_until_stopped(presences, &Control::default())
    }

    /// The same, but the result means nothing if the run has been stopped.
    pub(super) fn probability_until_stopped(
        &self,
        presences: impl Iterator<Item = (u32, f64)>,
        control: &Control,
    ) -> f64 {
        let (mut holders, mut listed): (Vec<Term>, Vec<usize>) = Default::default();
        for (graph, presence) in presences.filter(|&(_, presence)| presence > 0.0) {
            let index = self.emptiness.binary_search_by_key(&graph, |&(graph, _)| graph).ok();
            holders.push((presence, index.map_or(0.0, |index| self.emptiness[index].1)));
            listed.extend(index);
        }
        if let Some(is_reached) = self.settle(&holders) {
            return f64::from(is_reached);
        }
        if let (Needed::Count(count), ..=FEW_GRAPHS) = (self.needed, holders.len()) {
            return by_program(&holders, count);
        }
        let mut listed = listed.into_iter().peekable();
        let others = self.emptiness.iter().enumerate().filter(|(index, _)| listed.next_if_eq(index).is_none());
        let others: Vec<Term> = others.map(|(_, &(_, empty))| (0.0, empty)).collect();
        fourier::probability(&holders, &others, |empty| self.holders_needed(empty), control).unwrap_or(0.0)
    }

    /// Whether enough graphs hold the pattern, if the other outcome is negligible.
    fn settle(&self, holders: &[Term]) -> Option<bool> {
        if holders.len() < self.fewest_holders() {
            return Some(false);
        }
        // The condition is `a + share * m ≥ target`.
        let (share, target) = match self.needed {
            Needed::Count(count) => (0.0, count as f64),
            Needed::Share(share) => (share, share * self.graphs as f64),
        };
        let total = |term: &dyn Fn(&Term) -> f64| Sum::of(holders.iter().map(term)).value();
        let gap = total(&|&(holds, _)| holds) + share * self.empty_mean - target;
        let variance =
            total(&|&(holds, empty)| holds * (1.0 - holds - 2.0 * share * empty)) + share * share * self.empty_variance;
        let chance = (-gap * gap / (2.0 * variance.max(0.0) + 2.0 * gap.abs() / 3.0 + 1e-9)).exp();
        (chance < NEGLIGIBLE).then_some(gap > 0.0)
    }

    /// A sum of presences from which on the probability is 1 but for a negligible part. By Chernoff's bound, a sum μ
    /// falls short of a count c with probability at most `exp(-(μ - c)² / 2μ)`.
    pub(super) fn ample_sum(&self) -> f64 {
        let (count, surprise) = (self.holders_needed(0) as f64, -NEGLIGIBLE.ln());
        count + surprise + (surprise * (surprise + 2.0 * count)).sqrt()
    }

    /// A sum of presences below which the probability is less than `threshold`, by Chernoff's bound.
    pub fn least_sum(&self, threshold: f64) -> f64 {
        let plausible = |&empty: &usize| chernoff(self.empty_mean, empty as f64) > threshold / 2.0;
        let count = self.holders_needed((1..=self.emptiness.len()).take_while(plausible).count()) as f64;
        let sums = (0..1024).map(|step| count * f64::from(step) / 1024.0);
        sums.take_while(|&sum| chernoff(sum, count) < threshold / 2.0).last().unwrap_or(0.0)
    }
}

/// The paper's dynamic program, where no graph can be empty and `count` is at most the number of `holders`.
fn by_program(holders: &[Term], count: usize) -> f64 {
    // `at_least[a]` is the probability that `a` or more of the graphs so far hold the pattern.
    let mut at_least = [0.0; FEW_GRAPHS + 1];
    at_least[0] = 1.0;
    for (index, &(holds, _)) in holders.iter().enumerate() {
        let still_useful = (count + index + 1).saturating_sub(holders.len()).max(1);
        for a in (still_useful..=count.min(index + 1)).rev() {
            at_least[a] += holds * (at_least[a - 1] - at_least[a]);
        }
    }
    at_least[count]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::meter;

    /// The paper's full table.
    fn by_table(terms: &[Term], share: f64) -> f64 {
        let size = terms.len() + 2;
        let mut table = vec![vec![0.0; size]; size];
        table[1][1] = 1.0;
        for &(holds, empty) in terms {
            for (a, b) in (1..size).rev().flat_map(|a| (1..size).rev().map(move |b| (a, b))) {
                table[a][b] = empty * table[a][b] + holds * table[a - 1][b] + (1.0 - holds - empty) * table[a][b - 1];
            }
        }
        let cells = (1..=terms.len()).flat_map(|a| (0..=terms.len()).map(move |b| (a, b)));
        cells.filter(|&(a, b)| a as f64 >= share * (a + b) as f64 - 1e-9).map(|(a, b)| table[a + 1][b + 1]).sum()
    }

    proptest! {
        #[test]
        fn probability_agrees_with_the_full_table(
            draws in prop::collection::vec((0.0..1.0, 0.0..1.0, any::<bool>()), 1..70),
            most_empty in prop::sample::select(vec![0.0, 1e-4, 0.9, 1.0]),
            share in prop::sample::select(vec![0.01, 0.1, 0.25, 1.0 / 3.0, 0.2718, 0.5, 1.0]),
        ) {
            let term = |&(p, q, on): &(f64, f64, bool)| (f64::from(on) * p * (1.0 - q * most_empty), q * most_empty);
            let terms: Vec<Term> = draws.iter().map(term).collect();
            let frequency = Frequency::new(Needed::Share(share), terms.iter().map(|term| term.1).collect());
            let presences = (0..).zip(terms.iter().map(|term| term.0)).filter(|&(_, presence)| presence > 0.0);
            let truth = by_table(&terms, share);
            prop_assert!((frequency.probability(presences) - truth).abs() < 1e-12);
            prop_assert!(terms.iter().map(|term| term.0).sum::<f64>() >= frequency.least_sum(truth));
        }
    }

    #[test]
    fn an_ample_sum_leaves_no_doubt() {
        for (count, presence) in [(1, 0.001), (7, 0.1), (100, 0.01), (100, 0.9)] {
            let ample = Frequency::new(Needed::Count(count), Vec::new()).ample_sum();
            let holders = (ample / presence).ceil();
            // The binomial masses below the count.
            let masses = (0..count).scan(holders * f64::ln(1.0 - presence), |log, k| {
                let step = ((holders - k as f64) / (k as f64 + 1.0) * presence / (1.0 - presence)).ln();
                Some(std::mem::replace(log, *log + step).exp())
            });
            assert!(masses.sum::<f64>() < NEGLIGIBLE);
        }
    }

    /// By symmetry, more than half of an odd number of fair coins show heads with probability ½.
    #[test]
    fn a_million_graphs_do_not_drift() {
        let count = 1_000_001;
        let frequency = Frequency::new(Needed::Count(count / 2 + 1), vec![0.0; count]);
        for bias in [0.5, 0.1, 1e-4] {
            let presences = (0..count as u32).map(|graph| (graph, [bias, 1.0 - bias][graph as usize % 2]));
            let presences = presences.take(count - 1).chain([(count as u32 - 1, 0.5)]);
            let value = frequency.probability(presences);
            assert!((value - 0.5).abs() < TOLERANCE / 2.0, "{value} at {bias}");
        }
    }

    #[test]
    fn an_odd_share_of_graphs_that_can_be_empty_takes_linear_work() {
        let reading = |count: u32| {
            let frequency = Frequency::new(Needed::Share(0.30001), vec![0.25; count as usize]);
            let (value, reading) = meter::measure(|| frequency.probability((0..count).map(|graph| (graph, 0.225))));
            assert!((0.45..0.55).contains(&value));
            reading
        };
        let (small, large) = (reading(1400), reading(14_000));
        assert!(large.total < 12 * small.total && large.longest_gap < 1 << 21, "{small:?} {large:?}");
    }
}
