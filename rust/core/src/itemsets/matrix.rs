//! Dense transactions: for each item, a bit per transaction.

use std::sync::Arc;

use super::shifts::Shifts;
use super::{Entry, Store};
use crate::bits::{self, Isa};

pub(super) struct Matrix {
    /// The item of each column.
    pub items: Vec<u32>,
    words: usize,
    bits: Vec<u64>,
}

impl Matrix {
    pub fn new(items: Vec<u32>, transactions: usize) -> Self {
        let words = transactions.div_ceil(64);
        Self { bits: vec![0; items.len() * words], items, words }
    }

    #[inline(always)]
    pub fn insert(&mut self, column: u32, transaction: usize) {
        bits::insert(&mut self.bits[column as usize * self.words..], transaction);
    }

    /// The matrix with a cover of all its transactions.
    pub fn into_store(self) -> Store {
        let cover = vec![u64::MAX; self.words];
        Store::Dense(Arc::new(self), cover)
    }

    #[inline(always)]
    pub fn column(&self, column: u32) -> &[u64] {
        &self.bits[column as usize * self.words..][..self.words]
    }

    /// Whether two columns have the same transactions of `cover`.
    pub fn agree(&self, cover: &[u64], first: u32, second: u32) -> bool {
        self.column(first).iter().zip(self.column(second)).zip(cover).all(|((a, b), cover)| (a ^ b) & cover == 0)
    }

    /// Adds to `frequent` the candidates that are frequent within `cover`, with their support there.
    #[inline(always)]
    pub fn extensions(&self, cover: &[u64], candidates: &[Entry], min_support: u32, frequent: &mut impl Extend<Entry>) {
        crate::meter::count(candidates.len() * self.words);
        for &Entry { column, .. } in candidates {
            let support = bits::count_common(cover, self.column(column));
            if support >= min_support {
                frequent.extend([Entry { column, support }]);
            }
        }
    }

    /// Whether a candidate is in `need` or more of the `support` transactions of `cover`.
    #[inline(always)]
    pub fn any_reaches(&self, cover: &[u64], support: u32, candidates: &[Entry], need: u32) -> bool {
        // The latest candidates are the most frequent.
        for entry in candidates.iter().rev().filter(|entry| entry.support >= need) {
            let column = self.column(entry.column);
            if if need == support { bits::is_subset(cover, column) } else { bits::count_common(cover, column) >= need }
            {
                return true;
            }
        }
        false
    }

    /// A matrix of only these entries and the transactions of `cover`. The entries are renumbered to match.
    #[inline(always)]
    pub fn repack(&self, cover: &[u64], entries: &mut [Entry], isa: Isa) -> Store {
        if isa.extracts_quickly() {
            return self.repack_with(
                cover,
                entries,
                cover,
                #[inline(always)]
                |&mask, word| isa.extract(word, mask),
            );
        }
        let shifts: Vec<Shifts> = cover.iter().map(|&mask| Shifts::new(mask)).collect();
        self.repack_with(cover, entries, &shifts, Shifts::extract)
    }

    /// `extract` packs a word of a column, given what `prepared` has for that word of the cover.
    #[inline(always)]
    fn repack_with<P>(
        &self,
        cover: &[u64],
        entries: &mut [Entry],
        prepared: &[P],
        extract: impl Fn(&P, u64) -> u64,
    ) -> Store {
        let items = entries.iter().map(|entry| self.items[entry.column as usize]).collect();
        let mut packed = Self::new(items, bits::count(cover) as usize);
        for ((entry, column), target) in entries.iter_mut().zip(0..).zip(packed.bits.chunks_mut(packed.words)) {
            let (mut pending, mut filled, mut place) = (0u128, 0, 0);
            for ((&word, &mask), prepared) in self.column(entry.column).iter().zip(cover).zip(prepared) {
                pending |= u128::from(extract(prepared, word)) << (filled & 63);
                filled += mask.count_ones();
                if let Some(slot) = target.get_mut(place) {
                    *slot = pending as u64;
                }
                place += (filled >> 6) as usize;
                pending >>= filled & 64;
                filled &= 63;
            }
            if let Some(slot) = target.get_mut(place) {
                *slot = pending as u64;
            }
            entry.column = column;
        }
        packed.into_store()
    }
}
