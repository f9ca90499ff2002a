//! The two forms of a clause that the sweep reads: a few words of bits, and a list.

use crate::bits;
use crate::run::Control;

/// Slices up to this long are sorted without a poll.
const SORTED_AT_ONCE: usize = 1 << 16;

/// A set of variables that is not empty. Clauses are ordered as the binary numbers with those bits, so that clauses
/// with the same last variables are neighbours.
pub(crate) trait Clause: Copy + Ord {
    fn first(&self) -> u32;

    fn last(&self) -> u32;

    /// The last variable that this clause has and a smaller one lacks.
    fn fork(&self, smaller: &Self) -> u32;

    fn for_each_up_to(&self, bound: u32, visit: impl FnMut(u32));
}

/// A clause over at most `64 * WORDS` variables. The highest word comes first.
pub(crate) type Bits<const WORDS: usize> = [u64; WORDS];

/// Adds a variable to the words of a [`Bits`].
pub(crate) fn insert(words: &mut [u64], variable: u32) {
    words[words.len() - 1 - variable as usize / 64] |= 1 << (variable % 64);
}

/// The variables in the words of a [`Bits`], ascending.
#[inline(always)]
pub(crate) fn variables(words: &[u64]) -> impl Iterator<Item = u32> {
    let numbered = words.iter().rev().zip(0..);
    numbered.flat_map(|(&word, index)| bits::ones(word).map(move |bit| index * 64 + bit as u32))
}

impl<const WORDS: usize> Clause for Bits<WORDS> {
    #[inline(always)]
    fn first(&self) -> u32 {
        let below = |found, &word: &u64| if word == 0 { found + 64 } else { word.trailing_zeros() };
        self.iter().fold(0, below)
    }

    #[inline(always)]
    fn last(&self) -> u32 {
        let above = |found, &word: &u64| if word == 0 { found + 64 } else { word.leading_zeros() };
        64 * WORDS as u32 - 1 - self.iter().rev().fold(0, above)
    }

    #[inline(always)]
    fn fork(&self, smaller: &Self) -> u32 {
        Clause::last(&std::array::from_fn::<u64, WORDS, _>(|word| self[word] ^ smaller[word]))
    }

    #[inline(always)]
    fn for_each_up_to(&self, bound: u32, mut visit: impl FnMut(u32)) {
        for index in 0..=bound / 64 {
            let wanted = if index == bound / 64 { u64::MAX >> (63 - bound % 64) } else { u64::MAX };
            bits::ones(self[WORDS - 1 - index as usize] & wanted).for_each(|bit| visit(index * 64 + bit as u32));
        }
    }
}

/// A clause as its variables, descending.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct List<'a>(pub &'a [u32]);

impl Clause for List<'_> {
    fn first(&self) -> u32 {
        self.0[self.0.len() - 1]
    }

    fn last(&self) -> u32 {
        self.0[0]
    }

    fn fork(&self, smaller: &Self) -> u32 {
        self.0[self.0.iter().zip(smaller.0).take_while(|(ours, theirs)| ours == theirs).count()]
    }

    fn for_each_up_to(&self, bound: u32, visit: impl FnMut(u32)) {
        self.0.iter().rev().copied().take_while(|&variable| variable <= bound).for_each(visit);
    }
}

/// A key in the order of clauses, which is quicker to compare than their words are.
#[inline(always)]
pub(crate) fn number<const WORDS: usize>(clause: &Bits<WORDS>) -> (u128, u128) {
    const { assert!(WORDS <= 4) };
    let word = |index: usize| if index < WORDS { u128::from(clause[WORDS - 1 - index]) } else { 0 };
    (word(3) << 64 | word(2), word(1) << 64 | word(0))
}

/// Sorts, or returns `None` if the run is stopped first. The exact method may have a hundred million clauses.
pub(crate) fn sort<T: Copy + Ord>(items: &mut [T], control: &Control) -> Option<()> {
    sort_by_key(items, |&item| item, control)
}

#[inline]
pub(crate) fn sort_by_key<T, K: Ord + Copy>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Copy,
    control: &Control,
) -> Option<()> {
    if items.len() <= SORTED_AT_ONCE {
        crate::meter::count(items.len());
        items.sort_unstable_by_key(key);
        return (!control.stopped()).then_some(());
    }
    let mut sample: Vec<K> = items.iter().step_by(items.len() / 101).map(key).collect();
    sample.sort_unstable();
    let (pivot, mut less, mut next, mut greater) = (sample[sample.len() / 2], 0, 0, items.len());
    while next < greater {
        if control.stopped() {
            return None;
        }
        match key(&items[next]).cmp(&pivot) {
            std::cmp::Ordering::Less => {
                items.swap(less, next);
                (less, next) = (less + 1, next + 1);
            }
            std::cmp::Ordering::Equal => next += 1,
            std::cmp::Ordering::Greater => {
                greater -= 1;
                items.swap(next, greater);
            }
        }
    }
    crate::stack::deeper(|| {
        sort_by_key(&mut items[..less], key, control)?;
        sort_by_key(&mut items[greater..], key, control)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_slice_is_sorted_between_polls() {
        let mut items: Vec<u64> = (0..300_000u64).map(|item| item.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 47).collect();
        let mut sorted = items.clone();
        sorted.sort_unstable();
        let (_, reading) = crate::meter::measure(|| sort(&mut items, &Control::default()));
        assert!(items == sorted);
        assert!(reading.longest_gap <= SORTED_AT_ONCE as u64);
    }
}
