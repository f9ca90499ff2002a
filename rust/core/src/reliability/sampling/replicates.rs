//! An interval from independent estimates of one number.

use crate::statistics::Estimate;

pub const REPLICATES: usize = 64;

/// The sums over [`REPLICATES`] unbiased estimates.
#[derive(Clone, Copy, Default)]
pub struct Replicates {
    sum: f64,
    squares: f64,
}

impl Replicates {
    pub fn add(&mut self, estimate: f64) {
        self.sum += estimate;
        self.squares += estimate * estimate;
    }

    /// Student's interval for `unit` times their mean, with a margin for what none of them has seen.
    ///
    /// An estimate is a sum of small parts that turn up by chance, each worth at most about `grain`. The spread says
    /// nothing of parts that never turned up, but more than `surprise` of them would hardly all have been missed.
    pub fn estimate(&self, grain: f64, surprise: f64, unit: f64) -> Estimate {
        let (count, freedom) = (REPLICATES as f64, REPLICATES as f64 - 1.0);
        let mean = self.sum / count;
        let variance = (self.squares - self.sum * mean).max(0.0) / freedom;
        // Student's tail beyond t is less than (1 + t² / ν) to the power of −(ν − 1) / 2.
        let t_squared = freedom * (2.0 * surprise / (freedom - 1.0)).exp_m1();
        let half_width = (t_squared * variance / count).sqrt() + surprise * grain / count;
        Estimate::between((mean - half_width) * unit, mean * unit, (mean + half_width) * unit)
    }
}
