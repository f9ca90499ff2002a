//! Packs the bits that a mask selects with shifts alone, for processors that have no quick instruction for it.
//!
//! A selected bit must move down by the number of gaps below it. It goes in six rounds, one for each binary digit of
//! that distance, lowest first, and no two bits ever collide. Which bits move in a round depends only on the mask, so
//! that is worked out once for all the columns of a matrix.

const ROUNDS: usize = u64::BITS.ilog2() as usize;

pub(super) struct Shifts {
    mask: u64,
    /// For each round, the bits that move, where they are by then.
    moving: [u64; ROUNDS],
}

impl Shifts {
    #[inline(always)]
    pub fn new(mask: u64) -> Self {
        let (mut selected, mut gaps, mut moving) = (mask, !mask, [0; ROUNDS]);
        for (round, moving) in moving.iter_mut().enumerate() {
            let above_odd_gaps = (0..ROUNDS).fold(gaps, |parity, step| parity ^ parity << (1 << step));
            *moving = selected & above_odd_gaps;
            selected = shift(selected, *moving, round);
            // With every second gap left, the next parity is the next digit.
            gaps &= !above_odd_gaps;
        }
        Self { mask, moving }
    }

    /// The same as [`Isa::extract`](crate::bits::Isa::extract).
    #[inline(always)]
    pub fn extract(&self, word: u64) -> u64 {
        (0..ROUNDS).fold(word & self.mask, |word, round| shift(word, self.moving[round], round))
    }
}

#[inline(always)]
fn shift(word: u64, moving: u64, round: usize) -> u64 {
    word & !moving | (word & moving) >> (1 << round)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::bits::Isa;

    proptest! {
        #[test]
        fn shifts_pack_as_bit_by_bit(word: u64, one: u64, other: u64, low in 0..64) {
            for mask in [one, one & other, one | other, one << low, u64::MAX << low, 0] {
                prop_assert_eq!(Shifts::new(mask).extract(word), Isa::PORTABLE.extract(word, mask));
            }
        }
    }
}
