//! The choice between the two exact methods.
//!
//! The [sweep](super::sweep) is many times quicker wherever the variables have a good order.
//! [Branching](super::branching) picks its own order and splits what falls apart, so it solves some formulas that the
//! sweep does not.

use super::Formula;
use super::branching::Branching;
use super::clause::{self, Bits, List};
use super::few::{FEW, inclusion_exclusion};
use super::sweep::Sweep;
use crate::run::Control;

/// A state of the sweep costs about as much as this many word operations of branching.
const STATE_COST: u64 = 3;

/// The sweep may visit this many states with any budget, since that is still quicker than to sample the formula.
const FREE_STATES: u64 = 1 << 16;

/// The sweep may visit this many states for each variable of each clause, beyond its budget. So a formula that takes
/// linear time is solved, whatever its length.
const STATES_PER_ENTRY: u64 = 4;

/// The methods take turns, with this budget at first and four times as much in each later round.
const FIRST_BUDGET: u64 = 1 << 24;

/// From this many clauses on, it pays to look whether the formula is all but certain.
const MANY_CLAUSES: usize = 1 << 10;

/// Buffers that are reused from formula to formula.
#[derive(Default)]
pub struct Solver {
    sweep: Sweep,
    branching: Branching,
    descending: Vec<u32>,
}

impl Solver {
    /// The probability of the formula, or `None` if it takes more than about `budget` word operations, or is stopped.
    ///
    /// It is quickest if the variables of each clause have numbers that are close together.
    pub fn solve(&mut self, formula: &Formula, budget: u64, control: &Control) -> Option<f64> {
        if formula.clauses.iter().any(<[u32]>::is_empty) {
            return Some(1.0);
        }
        let (entries, count) = (formula.clauses.values().len(), formula.clauses.len());
        control.allows(4 * entries + 48 * count).then_some(())?;
        self.descending.clear();
        self.descending.reserve(entries);
        for clause in formula.clauses.iter().take_while(|_| !control.stopped()) {
            let start = self.descending.len();
            self.descending.extend(clause.iter().rev());
            self.descending[start..].sort_unstable_by(|a, b| b.cmp(a));
        }
        let ranges = formula.clauses.offsets().windows(2).take_while(|_| !control.stopped());
        let mut clauses: Vec<List> = ranges.map(|ends| List(&self.descending[ends[0]..ends[1]])).collect();
        clause::sort(&mut clauses, control)?;
        if count >= MANY_CLAUSES && formula.lower_bound(clauses.iter().map(|clause| clause.0), control) == 1.0 {
            return Some(1.0);
        }
        let linear = STATES_PER_ENTRY * distinct_entries(&clauses, control);
        let mut round = FIRST_BUDGET.min(budget);
        loop {
            let states = FREE_STATES + round / STATE_COST + linear;
            let swept = self.sweep.solve(&clauses, &formula.probabilities, states, control);
            let value = swept.or_else(|| self.branching.solve(formula, round, control));
            if value.is_some() || round == budget || control.stopped() {
                return value;
            }
            round = round.saturating_mul(4).min(budget);
        }
    }

    /// The quick way for a formula of few variables: sorts the clauses, drops repeats, and tries the sweep alone.
    /// Returns the number of clauses that are left, and the probability if it was found.
    #[inline]
    pub(crate) fn sweep_bits<const WORDS: usize>(
        &mut self,
        clauses: &mut [Bits<WORDS>],
        probabilities: &[f64],
        budget: u64,
        control: &Control,
    ) -> (usize, Option<f64>) {
        if clause::sort_by_key(clauses, clause::number, control).is_none() {
            return (0, None);
        }
        let mut count = usize::from(!clauses.is_empty());
        for index in 1..clauses.len() {
            clauses[count] = clauses[index];
            count += usize::from(clause::number(&clauses[count]) != clause::number(&clauses[count - 1]));
        }
        let value = match &clauses[..count] {
            _ if budget == 0 => None,
            few if count <= FEW => Some(inclusion_exclusion(few.as_flattened(), WORDS, |word| {
                &probabilities[(64 * (WORDS - 1 - word)).min(probabilities.len())..]
            })),
            many => self.sweep.solve(many, probabilities, FREE_STATES + budget.min(FIRST_BUDGET) / STATE_COST, control),
        };
        (count, value)
    }

    /// Goes on with a formula that [`sweep_bits`](Self::sweep_bits) did not solve within the same budget.
    pub(crate) fn solve_unswept(&mut self, formula: &Formula, budget: u64, control: &Control) -> Option<f64> {
        match budget {
            ..=FIRST_BUDGET => self.branching.solve(formula, budget, control),
            _ => self.solve(formula, budget, control),
        }
    }
}

fn distinct_entries(sorted: &[List], control: &Control) -> u64 {
    sorted.chunk_by(|a, b| a == b).take_while(|_| !control.stopped()).map(|same| same[0].0.len() as u64).sum()
}
