//! How the presence of a pattern in each graph adds up to its measure.

use super::Frequency;
use crate::statistics::TOLERANCE;

pub enum Semantics {
    /// The mean presence over so many graphs.
    Expected(usize),
    /// The probability of being frequent.
    Probable(Frequency),
}

impl Semantics {
    /// The measure, from the presence in each graph that has any, by ascending graph. It is monotone, and linear in
    /// each.
    pub fn combine(&self, presences: impl Iterator<Item = (u32, f64)> + Clone) -> f64 {
        match self {
            Self::Expected(graphs) => compensated_sum(presences.map(|(_, presence)| presence)) / *graphs as f64,
            Self::Probable(frequency) => frequency.probability(presences),
        }
    }

    /// A pattern whose presences add up to less than this cannot reach the threshold.
    pub fn least_sum(&self, threshold: f64) -> f64 {
        // The second tolerance covers rounding in a running sum.
        let threshold = (threshold - 2.0 * TOLERANCE).max(0.0);
        match self {
            Self::Expected(graphs) => threshold * *graphs as f64,
            Self::Probable(frequency) => frequency.least_sum(threshold),
        }
    }
}

/// Kahan's sum: over millions of graphs a plain one could stray by more than the tolerance.
fn compensated_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let add = |(sum, lost): (f64, f64), term: f64| {
        let next = sum + (term - lost);
        (next, (next - sum) - (term - lost))
    };
    terms.fold((0.0, 0.0), add).0
}
