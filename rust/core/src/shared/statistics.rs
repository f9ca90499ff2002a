//! Estimates with bounds, binomial limits, and seeding.

use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// A value this close below a threshold reaches it.
#[doc(hidden)]
pub const TOLERANCE: f64 = 1e-12;

/// No run makes more sampled estimates than this, so a union bound over so many covers any run. A fixed number keeps
/// each estimate independent of the method, the thread count and the way the search was split.
const MOST_ESTIMATES: f64 = (1u64 << 40) as f64;

/// A sample is doubled until it suffices, so one estimate looks at its interval fewer times than this.
const MOST_LOOKS: f64 = 64.0;

#[doc(hidden)]
pub type Random = Xoshiro256PlusPlus;

#[doc(hidden)]
pub fn reaches(value: f64, threshold: f64) -> bool {
    value >= threshold - TOLERANCE
}

/// A probability with bounds on its true value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    pub exact: bool,
}

impl Estimate {
    pub fn exactly(value: f64) -> Self {
        let value = value.clamp(0.0, 1.0);
        Self { value, lower: value, upper: value, exact: true }
    }

    /// The value is moved into the bounds if it lies outside.
    pub fn between(lower: f64, value: f64, upper: f64) -> Self {
        let upper = upper.clamp(0.0, 1.0);
        let lower = lower.clamp(0.0, upper);
        Self { value: value.clamp(lower, upper), lower, upper, exact: false }
    }

    /// The share of hits with its Chernoff limits, each of which fails with probability at most `exp(-surprise)`.
    pub fn of_sample(hits: u64, trials: u64, surprise: f64) -> Self {
        Self::of_share(if trials == 0 { 0.5 } else { hits as f64 / trials as f64 }, trials, surprise)
    }

    /// The same for a mean of independent trials with any values from 0 to 1.
    pub fn of_share(share: f64, trials: u64, surprise: f64) -> Self {
        let plausible = |p| trials as f64 * divergence(share, p) <= surprise;
        Self::between(boundary(share, 0.0, plausible), share, boundary(share, 1.0, plausible))
    }

    /// The estimate of `low + (high - low) * x`, where this is one of `x`.
    pub fn stretched(&self, low: f64, high: f64) -> Self {
        let stretch = |x| low + (high - low) * x;
        Self::between(stretch(self.lower), stretch(self.value), stretch(self.upper))
    }

    pub fn width(&self) -> f64 {
        self.upper - self.lower
    }

    /// The numbers of a result row: value, lower, upper, exact, confirmed.
    pub fn scores(&self, threshold: f64) -> [f64; 5] {
        [self.value, self.lower, self.upper, f64::from(self.exact), f64::from(reaches(self.lower, threshold))]
    }
}

/// Whether a probability may be, or must be, sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Auto,
    Exact,
    Sampling,
}

/// How well sampled values are known: to within `epsilon`, except with probability `delta`.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    pub epsilon: f64,
    pub delta: f64,
    pub seed: u64,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self { epsilon: 0.01, delta: 1e-6, seed: 0 }
    }
}

impl Accuracy {
    /// The surprise at which both limits of one estimate hold at every look, except with probability `delta / 2`.
    pub fn surprise_of_one(&self) -> f64 {
        (4.0 * MOST_LOOKS).ln() - self.delta.ln()
    }

    /// The same for all the estimates of a run together.
    pub fn surprise_of_all(&self) -> f64 {
        self.surprise_of_one() + MOST_ESTIMATES.ln()
    }

    /// The same accuracy, with a seed that depends only on this seed and on what is to be sampled.
    pub fn about(&self, subject: impl IntoIterator<Item = u64>) -> Self {
        let mix = |state: u64, word: u64| SplitMix64::seed_from_u64(state ^ word).next_u64();
        Self { seed: subject.into_iter().fold(mix(self.seed, 0), mix), ..*self }
    }

    pub fn random(&self, subject: impl IntoIterator<Item = u64>) -> Random {
        Random::seed_from_u64(self.about(subject).seed)
    }
}

/// When to stop sampling a value that is to be compared with a threshold.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct StoppingRule {
    pub threshold: f64,
    pub epsilon: f64,
}

impl StoppingRule {
    /// An undecided value is sampled on until its interval is this many times narrower than asked for.
    const NARROWING: f64 = 4.0;

    pub fn rules_out(&self, estimate: &Estimate) -> bool {
        !reaches(estimate.upper, self.threshold)
    }

    pub fn decides(&self, estimate: &Estimate) -> bool {
        self.rules_out(estimate) || reaches(estimate.lower, self.threshold)
    }

    /// Ruled out, or as accurate as asked for.
    pub fn suffices(&self, estimate: &Estimate) -> bool {
        self.rules_out(estimate) || estimate.width() <= 2.0 * self.epsilon
    }

    /// Decided, or not worth more samples.
    pub fn exhausts(&self, estimate: &Estimate) -> bool {
        self.decides(estimate) || estimate.width() * Self::NARROWING <= 2.0 * self.epsilon
    }
}

/// The Kullback–Leibler divergence of a coin with bias `share` from one with bias `p`.
#[doc(hidden)]
pub fn divergence(share: f64, p: f64) -> f64 {
    let term = |a: f64, b: f64| if a == 0.0 { 0.0 } else { a * (a / b).ln() };
    term(share, p) + term(1.0 - share, 1.0 - p)
}

/// The count that `trials` tosses of a coin with bias `p` or more fall short of with probability at most
/// `exp(-surprise)`.
#[doc(hidden)]
pub fn least_plausible_hits(p: f64, trials: usize, surprise: f64) -> usize {
    let share = boundary(p, 0.0, |share| trials as f64 * divergence(share, p) <= surprise);
    (share * trials as f64).ceil() as usize
}

/// Bisects from a point that is `inside` towards `limit`, and errs to the outside.
fn boundary(mut inner: f64, mut limit: f64, inside: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..48 {
        let middle = (inner + limit) / 2.0;
        *(if inside(middle) { &mut inner } else { &mut limit }) = middle;
    }
    limit
}

#[cfg(test)]
mod tests {
    use super::*;

    fn binomial(trials: u64, p: f64) -> Vec<f64> {
        let mut mass = vec![(1.0 - p).powi(trials as i32)];
        for k in 0..trials {
            mass.push(mass[k as usize] * (trials - k) as f64 / (k + 1) as f64 * p / (1.0 - p));
        }
        mass
    }

    #[test]
    fn limits_fail_no_more_often_than_promised() {
        for p in [0.02, 0.3, 0.5, 0.95] {
            let mass = binomial(200, p);
            let chance = |fails: &dyn Fn(Estimate) -> bool| -> f64 {
                (0..=200).filter(|&k| fails(Estimate::of_sample(k, 200, 3.0))).map(|k| mass[k as usize]).sum()
            };
            assert!(chance(&|e| e.lower > p) <= (-3.0f64).exp());
            assert!(chance(&|e| e.upper < p) <= (-3.0f64).exp());
            assert!(chance(&|e| e.lower > p || e.upper < p) > 1e-3, "the limits are needlessly wide");
            assert!(mass[..least_plausible_hits(p, 200, 3.0)].iter().sum::<f64>() <= (-3.0f64).exp());
        }
    }
}
