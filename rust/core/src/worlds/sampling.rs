//! Biased coins, tossed 64 at a time.

use rand::Rng;

use super::Block;
use crate::statistics::Random;

/// A coin whose bias is held as a 64-bit binary fraction.
#[derive(Clone, Copy, Debug)]
pub struct Coin {
    fraction: u64,
    certain: bool,
}

impl Coin {
    pub fn new(probability: f64) -> Self {
        Self { fraction: (probability * 2f64.powi(64)) as u64, certain: probability >= 1.0 }
    }

    /// Compares 64 uniform numbers with the bias, digit by digit. Each digit decides half of them, so about eight
    /// random words do for all.
    #[inline(always)]
    pub fn word(&self, random: &mut Random) -> u64 {
        if self.certain {
            return u64::MAX;
        }
        let (mut heads, mut open, mut digits) = (0, u64::MAX, self.fraction);
        while open != 0 && digits != 0 {
            // Five digits a round: the test above is hard to predict, and dearer than a spare random word.
            for _ in 0..5 {
                let differs = random.next_u64() & open;
                heads |= differs & ((digits as i64 >> 63) as u64);
                open ^= differs;
                digits <<= 1;
            }
        }
        heads
    }

    #[inline(always)]
    pub fn block(&self, random: &mut Random) -> Block {
        [self.word(random), self.word(random), self.word(random), self.word(random)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::{Accuracy, Estimate};

    #[test]
    fn coins_have_their_bias() {
        let mut random = Accuracy::default().random([]);
        for p in [0.0, 1e-3, 0.25, 1.0 / 3.0, 0.9, 0.999, 1.0] {
            let heads = (0..20_000).map(|_| u64::from(Coin::new(p).word(&mut random).count_ones())).sum();
            let estimate = Estimate::of_sample(heads, 64 * 20_000, 10.0);
            assert!(estimate.lower <= p && p <= estimate.upper, "{p}: {estimate:?}");
        }
    }
}
