//! Sums that meet a threshold.

/// A running sum that carries its rounding error along (Neumaier), so that the error does not grow with the number of
/// terms. A plain sum of 200,000 probabilities drifts past the tolerance of thresholds. Terms must be finite.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    pub fn of(terms: impl IntoIterator<Item = f64>) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }

    #[inline]
    pub fn add(&mut self, term: f64) {
        let next = self.rounded + term;
        let (larger, smaller) =
            if self.rounded.abs() >= term.abs() { (self.rounded, term) } else { (term, self.rounded) };
        self.lost += (larger - next) + smaller;
        self.rounded = next;
    }

    #[inline]
    pub fn value(&self) -> f64 {
        self.rounded + self.lost
    }
}

#[cfg(test)]
mod tests {
    use super::Sum;

    #[test]
    fn a_million_terms_do_not_drift() {
        let mut sum = Sum::of(std::iter::repeat_n(1.0, 1_000_000));
        (0..1_000_000).for_each(|_| sum.add(0.9 - 1.0));
        assert!((sum.value() / 1e6 - 0.9).abs() < 1e-15);
    }
}
