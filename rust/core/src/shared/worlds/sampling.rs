//! Biased coins, tossed 64 at a time.

use rand::Rng;

use super::{Block, and, is_empty, or, xor};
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

    /// Tosses in the `open` worlds only, in the same way but a block at a time. The fewer they are, the sooner it ends.
    #[inline(always)]
    pub(crate) fn among(&self, mut open: Block, lanes: &mut Lanes) -> Block {
        if self.certain {
            return open;
        }
        let (mut heads, mut digits) = ([0; 4], self.fraction);
        while !is_empty(open) && digits != 0 {
            for &block in lanes.next_words().as_chunks().0 {
                let differs = and(block, open);
                heads = or(heads, and(differs, [(digits as i64 >> 63) as u64; 4]));
                open = xor(open, differs);
                digits <<= 1;
            }
        }
        heads
    }
}

/// Sixteen xoshiro256++ generators side by side. With fewer, the compiler does not use vector instructions.
pub(crate) struct Lanes([[u64; 16]; 4]);

impl Lanes {
    pub(crate) fn new(random: &mut Random) -> Self {
        Self(std::array::from_fn(|_| std::array::from_fn(|_| random.next_u64())))
    }

    /// The words of four blocks.
    #[inline(always)]
    fn next_words(&mut self) -> [u64; 16] {
        let [a, b, c, d] = &mut self.0;
        let mut words = [0; 16];
        for lane in 0..16 {
            words[lane] = a[lane].wrapping_add(d[lane]).rotate_left(23).wrapping_add(a[lane]);
            let shifted = b[lane] << 17;
            c[lane] ^= a[lane];
            d[lane] ^= b[lane];
            b[lane] ^= c[lane];
            a[lane] ^= d[lane];
            c[lane] ^= shifted;
            d[lane] = d[lane].rotate_left(45);
        }
        words
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::{Accuracy, Estimate};

    #[test]
    fn a_coin_has_its_bias_in_the_open_worlds_alone() {
        let (mut lanes, open) = (Lanes::new(&mut Accuracy::default().random([])), [u64::MAX, 0, 1, 0b110]);
        for p in [0.0, 1e-3, 0.25, 1.0 / 3.0, 0.999, 1.0] {
            let blocks = (0..20_000).map(|_| Coin::new(p).among(open, &mut lanes));
            let heads =
                blocks.inspect(|&heads| assert_eq!(or(heads, open), open)).map(|heads| crate::bits::count(&heads));
            let estimate = Estimate::of_sample(heads.map(u64::from).sum(), 67 * 20_000, 10.0);
            assert!(estimate.lower <= p && p <= estimate.upper, "{p}: {estimate:?}");
        }
    }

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
