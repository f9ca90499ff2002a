//! Numbering names.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::Ragged;

/// Whole numbers below this, written plainly, skip the hash table.
const DIRECT: usize = 1 << 17;

/// Gives each distinct name the next number.
#[derive(Default)]
pub struct Interner {
    names: Ragged<u8>,
    /// The start of each name is kept in its entry, so that a look-up seldom touches `names`.
    table: HashTable<Entry>,
    /// One more than the number of a name that is a small whole number, or 0.
    direct: Vec<u32>,
}

/// The first 11 bytes of a name, and its length if that is all.
type Prefix = (u64, u32);

/// A prefix and a number, in 16 bytes.
type Entry = (u64, u32, u32);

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

impl Interner {
    #[inline]
    pub fn number(&mut self, name: &[u8]) -> u32 {
        let Some(small) = small_number(name) else { return self.hashed(name) };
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

    #[inline]
    fn hashed(&mut self, name: &[u8]) -> u32 {
        let (start, names) = (prefix(name), &self.names);
        let matches =
            |&(low, high, number): &Entry| (low, high) == start && (name.len() < 12 || names[number as usize] == *name);
        if let Some(&(.., number)) = self.table.find(hash(start, name), matches) {
            return number;
        }
        let number = names.len() as u32;
        let rehash = |&(low, high, number): &Entry| {
            hash((low, high), if high >> 24 < 12 { &[] } else { &names[number as usize] })
        };
        self.table.insert_unique(hash(start, name), (start.0, start.1, number), rehash);
        self.names.push(name.iter().copied());
        number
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
        let head = |name: &[u8]| u64::from_be_bytes(std::array::from_fn(|at| name.get(at).copied().unwrap_or(0)));
        let mut order: Vec<(u64, u32)> = self.names.iter().map(head).zip(0..).collect();
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| self.names[a.1 as usize].cmp(&self.names[b.1 as usize]))
        });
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
        fn equal_numbers_mean_equal_names(names in prop::collection::vec("[01]{0,7}|a{0,15}[ab\0]a{0,4}", 0..60)) {
            let mut interner = Interner::default();
            let mut numbers: Vec<u32> = names.iter().map(|name| interner.number(name.as_bytes())).collect();
            let sorted = interner.finish(&mut numbers);
            prop_assert!(sorted.iter().is_sorted_by(|a, b| a < b));
            prop_assert!(names.iter().zip(numbers).all(|(name, number)| sorted[number as usize] == *name.as_bytes()));
        }
    }
}
