//! How the presence of a pattern in each graph adds up to its measure.

use super::Frequency;
use crate::run::Control;
use crate::statistics::TOLERANCE;
use crate::sum::Sum;

pub enum Semantics {
    /// The mean presence over so many graphs.
    Expected(usize),
    /// The probability of being frequent.
    Probable(Frequency),
}

impl Semantics {
    /// The measure, from the presence in each graph that has any, by ascending graph. It is monotone, and linear in
    /// each. It means nothing if the run has been stopped.
    pub fn combine(&self, presences: impl Iterator<Item = (u32, f64)> + Clone, control: &Control) -> f64 {
        match self {
            Self::Expected(graphs) => Sum::of(presences.map(|(_, presence)| presence)).value() / *graphs as f64,
            Self::Probable(frequency) => frequency.probability_until_stopped(presences, control),
        }
    }

    /// A pattern whose presences add up to less than this cannot reach the threshold.
    pub fn least_sum(&self, threshold: f64) -> f64 {
        match self {
            Self::Expected(_) => self.least_sum_at_once(threshold),
            Self::Probable(frequency) => frequency.least_sum(slackened(threshold)),
        }
    }

    /// The same where it takes no time to tell, and otherwise 0.
    pub fn least_sum_at_once(&self, threshold: f64) -> f64 {
        match self {
            Self::Expected(graphs) => slackened(threshold) * *graphs as f64,
            Self::Probable(_) => 0.0,
        }
    }

    /// A pattern whose presences add up to this has the measure 1, whatever they are in the other graphs.
    pub fn ample_sum(&self) -> f64 {
        match self {
            Self::Expected(_) => f64::INFINITY,
            Self::Probable(frequency) => frequency.ample_sum(),
        }
    }

    /// No pattern that only so many graphs hold has a higher measure.
    pub fn most(&self, holders: usize) -> f64 {
        match self {
            Self::Expected(graphs) => holders as f64 / *graphs as f64 + TOLERANCE,
            Self::Probable(_) => 1.0,
        }
    }

    /// A pattern that fewer graphs hold cannot reach the threshold. At least 1.
    pub fn least_graphs(&self, threshold: f64) -> usize {
        let possible = match self {
            Self::Probable(frequency) if slackened(threshold) > 0.0 => frequency.fewest_holders(),
            _ => 1,
        };
        possible.max(self.least_sum(threshold).ceil() as usize)
    }
}

/// One tolerance is that of every comparison, and the second covers rounding.
fn slackened(threshold: f64) -> f64 {
    (threshold - 2.0 * TOLERANCE).max(0.0)
}
