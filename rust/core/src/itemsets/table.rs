//! Sparse transactions: for each transaction, a list of items.

use std::sync::Arc;

use super::matrix::Matrix;
use super::{Entry, Store};
use crate::Ragged;

/// Counting an item in a list costs about as much as this many words of a bit matrix.
const WORDS_PER_LIST_STEP: f64 = 8.0;

/// Transactions are read ahead this many at a time, in a table with more than `LARGE`, which outgrows the cache.
const BATCH: usize = 64;
const LARGE: usize = 1 << 14;

const ABSENT: u32 = u32::MAX;

pub(super) struct Table {
    /// The item of each column.
    pub items: Vec<u32>,
    transactions: Ragged<u32>,
    /// The transactions of each column that is not excluded.
    occurrences: Ragged<u32>,
}

impl Table {
    pub fn without_occurrences(transactions: Ragged<u32>, items: Vec<u32>) -> Self {
        Self { items, transactions, occurrences: Ragged::default() }
    }

    pub fn len(&self) -> usize {
        self.transactions.len()
    }

    pub fn occurrences(&self, column: u32) -> &[u32] {
        &self.occurrences[column as usize]
    }

    /// Calls `take` with each transaction of `cover`. They lie far apart, so in a large table they are read ahead, and
    /// the processor waits for many at once.
    #[inline(always)]
    fn for_each(&self, cover: &[u32], mut take: impl FnMut(&[u32])) {
        for batch in cover.chunks(BATCH) {
            let rows = batch.iter().map(|&transaction| &self.transactions[transaction as usize]);
            if self.len() > LARGE {
                let ends = rows.clone().map(|row| row.first().unwrap_or(&0) | row.last().unwrap_or(&0));
                std::hint::black_box(ends.fold(0, |any, end| any | end));
            }
            rows.for_each(&mut take);
        }
    }
}

/// Buffers with a slot per column. Between calls every count is 0 and every new number is `ABSENT`.
#[derive(Default)]
pub(super) struct Counter {
    counts: Vec<u32>,
    touched: Vec<u32>,
    renumbered: Vec<u32>,
    row: Vec<u32>,
}

impl Counter {
    /// The columns from `first` on that are frequent in `cover`. The iterator must be used up.
    pub fn frequent(
        &mut self,
        table: &Table,
        cover: &[u32],
        first: u32,
        min_support: u32,
    ) -> impl Iterator<Item = Entry> {
        if self.counts.len() < table.items.len() {
            self.counts.resize(table.items.len(), 0);
            self.touched.resize(table.items.len() + 1, 0);
            self.renumbered.resize(table.items.len(), ABSENT);
        }
        let (counts, touched, mut distinct) = (&mut self.counts[..], &mut self.touched[..], 0);
        table.for_each(cover, |row| {
            crate::meter::count(row.len());
            for &column in row {
                touched[distinct] = column;
                distinct += usize::from(counts[column as usize] == 0);
                counts[column as usize] += 1;
            }
        });
        let entries = touched[..distinct]
            .iter()
            .map(|&column| Entry { column, support: std::mem::take(&mut counts[column as usize]) });
        entries.filter(move |entry| entry.support >= min_support && entry.column >= first)
    }

    /// The transactions of `cover` with only the columns of `entries`, numbered in that order, in the cheaper form.
    pub fn project(&mut self, table: &Table, cover: &[u32], entries: &[Entry], excluded: usize) -> Store {
        entries.iter().zip(0..).for_each(|(entry, number)| self.renumbered[entry.column as usize] = number);
        let items: Vec<u32> = entries.iter().map(|entry| table.items[entry.column as usize]).collect();
        let cells: usize = entries.iter().map(|entry| entry.support as usize).sum();
        let pair_words = (items.len() as f64).powi(2) * cover.len().div_ceil(64) as f64;
        let pair_steps = (cells as f64).powi(2) / cover.len() as f64;
        self.row.resize(items.len() + 1, 0);
        let store = if pair_words <= WORDS_PER_LIST_STEP * pair_steps {
            let mut matrix = Matrix::new(items, cover.len());
            let mut position = 0;
            table.for_each(cover, |row| {
                self.kept(row).iter().for_each(|&column| matrix.insert(column, position));
                position += 1;
            });
            matrix.into_store()
        } else {
            let mut transactions = Ragged::default();
            transactions.reserve(cover.len(), cells);
            table.for_each(cover, |row| {
                let row = self.kept(row);
                if !row.is_empty() {
                    transactions.push(row.iter().copied());
                }
            });
            let pairs = transactions.entries().filter(|&(_, column)| column as usize >= excluded);
            let occurrences = Ragged::grouped(items.len(), pairs.map(|(row, column)| (column as usize, row as u32)));
            Store::Sparse(Arc::new(Table { items, transactions, occurrences }))
        };
        entries.iter().for_each(|entry| self.renumbered[entry.column as usize] = ABSENT);
        store
    }

    #[inline]
    fn kept(&mut self, row: &[u32]) -> &[u32] {
        let mut len = 0;
        for &column in row {
            let number = self.renumbered[column as usize];
            self.row[len] = number;
            len += usize::from(number != ABSENT);
        }
        &self.row[..len]
    }
}
