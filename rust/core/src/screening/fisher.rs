//! The one-sided Fisher exact test, in logarithms.
//!
//! If `a + b` graphs hold a pattern and the classes are shuffled, the number of positives among them is hypergeometric.
//! The p-value is the chance that it is `a` or more. Its *surprise* is −log10 p, which never underflows. Surprise rises
//! with `a` and falls with `b`: all bounds rest on that.

use std::f64::consts::LN_10;

use crate::sum::Sum;

/// Surprises that are equal on paper differ by less than this, for up to millions of graphs.
pub(super) const ROUNDING: f64 = 1e-8;

pub(super) struct Fisher {
    pub positives: usize,
    pub negatives: usize,
    ln_factorials: Vec<f64>,
}

impl Fisher {
    pub fn new(positives: usize, negatives: usize) -> Self {
        let mut sum = Sum::default();
        let ln_factorial = |n: usize| {
            sum.add((n.max(1) as f64).ln());
            sum.value()
        };
        Self { positives, negatives, ln_factorials: (0..=positives + negatives).map(ln_factorial).collect() }
    }

    /// For a pattern in `a` positive and `b` negative graphs.
    pub fn surprise(&self, a: usize, b: usize) -> f64 {
        let (positives, negatives) = (self.positives, self.negatives);
        if a == 0 || b == negatives {
            0.0
        } else if a * negatives > b * positives {
            (-self.ln_tail((a, positives), (b, negatives)) / LN_10).max(0.0)
        } else {
            // Below the mean, the other tail is the short one.
            -(-self.ln_tail((b + 1, negatives), (a - 1, positives)).exp()).ln_1p() / LN_10
        }
    }

    /// The greatest surprise that any classes could give a pattern with this support.
    pub fn attainable(&self, support: usize) -> f64 {
        let a = support.min(self.positives);
        self.surprise(a, support - a)
    }

    /// The chance that `a + b` graphs have `a` or more of the first class. Each pair is a count and its class's size.
    fn ln_tail(&self, (a, firsts): (usize, usize), (b, seconds): (usize, usize)) -> f64 {
        let ln_first_term =
            self.ln_choose(firsts, a) + self.ln_choose(seconds, b) - self.ln_choose(firsts + seconds, a + b);
        let (mut term, mut total) = (1.0, 1.0);
        for (a, b) in (a..firsts).zip((1..=b).rev()) {
            term *= (firsts - a) as f64 * b as f64 / ((a + 1) as f64 * (seconds - b + 1) as f64);
            total += term;
            if term < total * f64::EPSILON / 16.0 {
                break;
            }
        }
        ln_first_term + total.ln()
    }

    fn ln_choose(&self, n: usize, k: usize) -> f64 {
        self.ln_factorials[n] - (self.ln_factorials[k] + self.ln_factorials[n - k])
    }
}

#[cfg(test)]
mod tests {
    use super::Fisher;

    fn choose(n: usize, k: usize) -> u128 {
        if k > n { 0 } else { (0..k).fold(1, |ways, i| ways * (n - i) as u128 / (i + 1) as u128) }
    }

    #[test]
    fn every_table_agrees_with_whole_numbers() {
        for (positives, negatives) in [(1, 1), (1, 30), (30, 1), (7, 12), (40, 55)] {
            let fisher = Fisher::new(positives, negatives);
            for (a, b) in (0..=positives).flat_map(|a| (0..=negatives).map(move |b| (a, b))) {
                let ways: u128 = (0..=b).map(|more| choose(positives, a + more) * choose(negatives, b - more)).sum();
                let p = ways as f64 / choose(positives + negatives, a + b) as f64;
                assert!((fisher.surprise(a, b) + p.log10()).abs() < 1e-12, "{a} of {positives}, {b} of {negatives}");
            }
        }
    }
}
