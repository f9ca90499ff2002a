//! Numbering names.

use std::hash::BuildHasher;

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxBuildHasher;

use crate::Ragged;
use crate::bits::prefetch;

/// Whole numbers below this, written plainly, skip the hash table.
const DIRECT: usize = 1 << 17;

/// The slots of this many names are prefetched together, so that the waits for memory overlap.
const AHEAD: usize = 64;

/// Gives each distinct name the next number.
pub struct Interner {
    names: Ragged<u8>,
    /// A hash table with linear probing, at most two thirds full. A slot holds the start of its name, so that a look-up
    /// takes one cache line and seldom touches `names`.
    slots: Vec<Slot>,
    filled: usize,
    /// One more than the number of a name that is a small whole number, or 0.
    direct: Vec<u32>,
}

/// The first 11 bytes of a name, and its length if that is all.
type Prefix = (u64, u32);

/// A prefix, and one more than the name's number or 0, in 16 bytes.
type Slot = (u64, u32, u32);

#[inline(always)]
fn prefix(name: &[u8]) -> Prefix {
    let word = |at: usize| name[at..].first_chunk().map_or(0, |&bytes| u64::from(u32::from_le_bytes(bytes)));
    let len = name.len().min(12);
    // Overlapping reads take in every byte without a loop.
    let (low, high) = match len {
        0 => (0, 0),
        1..4 => (u64::from(name[0]) | u64::from(name[len / 2]) << 8 | u64::from(name[len - 1]) << 16, 0),
        4..=8 => (word(0) | word(len - 4) << 32, 0),
        _ => (word(0) | word(4) << 32, word(len.min(11) - 4) >> 8),
    };
    (low, high as u32 | (len as u32) << 24)
}

#[inline(always)]
fn hash((low, high): Prefix, name: &[u8]) -> u64 {
    if name.len() >= 12 {
        return FxBuildHasher.hash_one(name);
    }
    let product = u128::from(low ^ 0x243f_6a88_85a3_08d3) * u128::from(u64::from(high) ^ 0x9e37_79b9_7f4a_7c15);
    (product >> 64) as u64 ^ product as u64
}

#[inline(always)]
fn small_number(name: &[u8]) -> Option<usize> {
    if name.len() > 6 || matches!(name, [] | [b'0', _, ..]) {
        return None;
    }
    let digits =
        name.iter().try_fold(0, |number, byte| byte.is_ascii_digit().then(|| 10 * number + usize::from(byte - b'0')));
    digits.filter(|&number| number < DIRECT)
}

impl Default for Interner {
    fn default() -> Self {
        Self { names: Ragged::default(), slots: vec![(0, 0, 0); 16], filled: 0, direct: Vec::new() }
    }
}

impl Interner {
    #[inline]
    pub fn number(&mut self, name: &[u8]) -> u32 {
        match small_number(name) {
            Some(small) => self.directly(small, name),
            None => self.hashed(name, prefix(name), hash(prefix(name), name)),
        }
    }

    /// Numbers as many names as `numbers` has room for. With very many distinct names, this is the quicker way.
    pub fn number_all<'a>(&mut self, mut names: impl Iterator<Item = &'a [u8]>, numbers: &mut [u32]) {
        let mut keys: [(&[u8], Prefix, u64); AHEAD] = [Default::default(); AHEAD];
        for numbers in numbers.chunks_mut(AHEAD) {
            for (key, name) in keys.iter_mut().zip(&mut names) {
                *key = (name, prefix(name), hash(prefix(name), name));
                prefetch::<1, _>(&self.slots[self.home(key.2)..]);
            }
            for (number, &(name, start, hash)) in numbers.iter_mut().zip(&keys) {
                *number = match small_number(name) {
                    Some(small) => self.directly(small, name),
                    None => self.hashed(name, start, hash),
                };
            }
        }
    }

    #[inline(always)]
    fn directly(&mut self, small: usize, name: &[u8]) -> u32 {
        match self.direct.get(small) {
            Some(&known) if known > 0 => known - 1,
            _ => {
                self.direct.resize(self.direct.len().max(small + 1), 0);
                self.names.push(name.iter().copied());
                self.direct[small] = self.names.len() as u32;
                self.direct[small] - 1
            }
        }
    }

    /// The high bits of the hash, so that growing the table writes it from front to back.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The first slot for this hash that is empty or `matches`.
    #[inline(always)]
    fn probe(&self, hash: u64, matches: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(hash);
        while self.slots[at].2 != 0 && !matches(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline(always)]
    fn hashed(&mut self, name: &[u8], start: Prefix, hash: u64) -> u32 {
        let at = self.probe(hash, |(low, high, count)| {
            (low, high) == start && (name.len() < 12 || self.names[count as usize - 1] == *name)
        });
        self.slots[at].2.checked_sub(1).unwrap_or_else(|| self.insert(at, name, start))
    }

    fn insert(&mut self, at: usize, name: &[u8], start: Prefix) -> u32 {
        self.names.push(name.iter().copied());
        self.slots[at] = (start.0, start.1, self.names.len() as u32);
        self.filled += 1;
        if 3 * self.filled > 2 * self.slots.len() {
            let larger = vec![(0, 0, 0); 2 * self.slots.len()];
            for (low, high, count) in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.2 != 0)
            {
                let name = if high >> 24 < 12 { &[] } else { &self.names[count as usize - 1] };
                let at = self.probe(hash((low, high), name), |_| false);
                self.slots[at] = (low, high, count);
            }
        }
        self.names.len() as u32 - 1
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn names(&self) -> &Ragged<u8> {
        &self.names
    }

    /// The names in ascending order, and the new number for each old one.
    pub fn into_sorted(self) -> (Ragged<u8>, Vec<u32>) {
        drop(self.slots);
        let head = |name: &[u8]| u64::from_be_bytes(std::array::from_fn(|at| name.get(at).copied().unwrap_or(0)));
        let mut order: Vec<(u64, u32)> = self.names.iter().map(head).zip(0..).collect();
        let compare = |a: &(u64, u32), b: &(u64, u32)| {
            a.0.cmp(&b.0).then_with(|| self.names[a.1 as usize].cmp(&self.names[b.1 as usize]))
        };
        // Outside a pool, rayon would start its global one, which hangs in a forked child.
        match rayon::current_thread_index() {
            Some(_) => order.par_sort_unstable_by(compare),
            None => order.sort_unstable_by(compare),
        }
        let mut renumbered = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&(_, old), new)| renumbered[old as usize] = new);
        (order.iter().map(|&(_, old)| self.names[old as usize].iter().copied()).collect(), renumbered)
    }

    /// Sorts the names, and renumbers their uses to match.
    pub fn finish(self, uses: &mut [u32]) -> Ragged<u8> {
        let (names, renumbered) = self.into_sorted();
        uses.iter_mut().for_each(|number| *number = renumbered[*number as usize]);
        names
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn equal_numbers_mean_equal_names(names in prop::collection::vec("[01]{0,7}|a{0,15}[ab\0]a{0,4}", 0..200)) {
            let (mut interner, mut numbers) = (Interner::default(), vec![0; names.len()]);
            interner.number_all(names.iter().map(String::as_bytes), &mut numbers);
            prop_assert!(names.iter().zip(&numbers).all(|(name, &number)| interner.number(name.as_bytes()) == number));
            let sorted = interner.finish(&mut numbers);
            prop_assert!(sorted.iter().is_sorted_by(|a, b| a < b));
            prop_assert!(names.iter().zip(numbers).all(|(name, number)| sorted[number as usize] == *name.as_bytes()));
        }
    }
}
