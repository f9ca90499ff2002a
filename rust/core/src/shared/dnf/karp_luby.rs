//! The Karp–Luby estimator, 64 trials at a time.

use super::Formula;
use crate::statistics::Random;
use crate::worlds::Coin;

/// A coin whose bias is the probability of a formula divided by [`scale`](Self::scale).
///
/// A Karp–Luby trial picks a clause by its weight, makes it true, and succeeds if no earlier clause is true as well.
/// Its scale is the total weight of the clauses. Where that passes the ceiling, a plain world has less variance and is
/// used instead.
pub struct KarpLuby<'a> {
    formula: &'a Formula,
    condition: &'a [u32],
    coins: Vec<Coin>,
    /// For Karp–Luby trials: the chance that each clause is picked, given that no earlier one is.
    picks: Vec<Coin>,
    scale: f64,
    values: Vec<u64>,
    picked: Vec<u64>,
}

impl<'a> KarpLuby<'a> {
    /// The formula can only be true if one of the variables of `condition` is, which has the probability `ceiling`.
    /// Without such variables the ceiling is 1.
    pub fn new(formula: &'a Formula, condition: &'a [u32], ceiling: f64) -> Self {
        let (mut picks, mut total) = (Vec::new(), 0.0);
        for clause in (0..formula.clauses.len()).rev() {
            let weight = formula.weight(&formula.clauses[clause]);
            total += weight;
            picks.push(Coin::new(weight / total));
        }
        picks.reverse();
        if total >= ceiling {
            picks.clear();
        }
        let coins: Vec<Coin> = formula.probabilities.iter().map(|&p| Coin::new(p)).collect();
        Self {
            formula,
            condition,
            values: vec![0; coins.len()],
            picked: vec![0; picks.len()],
            coins,
            picks,
            scale: total.min(ceiling),
        }
    }

    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The number of successes, and of trials, which is at most 64.
    pub fn toss(&mut self, random: &mut Random) -> (u64, u64) {
        let Self { formula, values, picked, .. } = self;
        values.iter_mut().zip(&self.coins).for_each(|(value, coin)| *value = coin.word(random));
        let mut open = u64::MAX;
        for ((picked, coin), clause) in picked.iter_mut().zip(&self.picks).zip(formula.clauses.iter()) {
            *picked = if open == 0 { 0 } else { coin.word(random) & open };
            open ^= *picked;
            clause.iter().for_each(|&variable| values[variable as usize] |= *picked);
        }
        let holds = |clause: &[u32]| clause.iter().fold(u64::MAX, |all, &variable| all & values[variable as usize]);
        let (mut any, mut first) = (0, 0);
        for (index, clause) in formula.clauses.iter().enumerate() {
            first |= picked.get(index).map_or(0, |picked| picked & !any);
            any |= holds(clause);
            if any == u64::MAX {
                break;
            }
        }
        let (hits, trials) = match (self.picks.is_empty(), self.condition) {
            (false, _) => (first, u64::MAX),
            (true, []) => (any, u64::MAX),
            (true, condition) => (any, condition.iter().fold(0, |any, &variable| any | values[variable as usize])),
        };
        (hits.count_ones().into(), trials.count_ones().into())
    }
}
