//! Results as flat buffers.

use rayon::prelude::*;

use super::Work;
use crate::Ragged;

/// Fewer keys are sorted by one thread.
const KEYS_PER_TASK: usize = 1 << 14;

/// One row per pattern: two lists and a fixed number of scores. Each miner documents what they hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rows {
    pub members: Ragged<u32>,
    pub details: Ragged<u32>,
    /// Row after row.
    pub scores: Vec<f64>,
    pub work: Work,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn push(
        &mut self,
        members: impl IntoIterator<Item = u32>,
        details: impl IntoIterator<Item = u32>,
        scores: &[f64],
    ) {
        self.members.push(members);
        self.details.push(details);
        self.scores.extend_from_slice(scores);
    }

    pub(crate) fn push_copy(&mut self, other: &Self, row: usize) {
        self.push(other.members[row].iter().copied(), other.details[row].iter().copied(), other.scores_of(row));
    }

    pub fn scores_of(&self, row: usize) -> &[f64] {
        let width = self.scores.len() / self.len();
        &self.scores[row * width..][..width]
    }

    /// The given rows, in the given order.
    pub fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        self.gather(&Vec::from_iter(rows))
    }

    fn gather(&self, rows: &[usize]) -> Self {
        let width = self.scores.len() / self.len().max(1);
        let scores = || {
            let mut scores = Vec::with_capacity(rows.len() * width);
            rows.iter().for_each(|&row| scores.extend(self.scores[row * width..][..width].iter().copied()));
            scores
        };
        let (members, (details, scores)) =
            rayon::join(|| self.members.gather(rows), || rayon::join(|| self.details.gather(rows), scores));
        Self { members, details, scores, work: self.work }
    }

    /// Row numbers by falling number of members, then falling first score, then members.
    pub fn by_size_and_score(&self) -> Vec<usize> {
        // Plain numbers sort quickest. Each has a row in its lowest word, and above it all that fits of the order.
        assert!(u32::try_from(self.len()).is_ok(), "too many rows to sort");
        let (row_of, is_tied) = (|key: &u128| *key as u32 as usize, |a: &u128, b: &u128| a >> 32 == b >> 32);
        let key = |(row, members): (usize, &[u32])| {
            let rank = u128::from(members.len() as u32) << 64 | u128::from(self.scores_of(row)[0].to_bits());
            !rank << 32 | row as u128
        };
        let mut keys: Vec<u128> = self.members.iter().enumerate().map(key).collect();
        sort(&mut keys, rayon::current_num_threads());
        let width = u32::BITS - self.members.values().iter().fold(1, |all, member| all | member).leading_zeros();
        keys.par_chunk_by_mut(is_tied).filter(|tied| tied.len() > 1).for_each(|tied| {
            for key in &mut *tied {
                let first = self.members[row_of(key)].iter().take((96 / width) as usize);
                *key = first.fold(0, |start, &member| start << width | u128::from(member)) << 32 | row_of(key) as u128;
            }
            sort(tied, 1);
            for tied in tied.chunk_by_mut(is_tied).filter(|tied| tied.len() > 1) {
                tied.sort_unstable_by_key(|key| &self.members[row_of(key)]);
            }
        });
        keys.iter().map(row_of).collect()
    }

    /// Joins the parts in order, freeing each as soon as it is copied.
    pub fn concat(parts: Vec<Self>) -> Self {
        let mut parts = parts.into_iter();
        let mut whole = parts.next().unwrap_or_default();
        let total = |size: fn(&Self) -> usize| parts.as_slice().iter().map(size).sum::<usize>();
        whole.members.reserve(total(Self::len), total(|part| part.members.values().len()));
        whole.details.reserve(total(Self::len), total(|part| part.details.values().len()));
        whole.scores.reserve(total(|part| part.scores.len()));
        parts.for_each(|part| whole.append(&part));
        whole
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.members.append(&other.members);
        self.details.append(&other.details);
        self.scores.extend_from_slice(&other.scores);
        self.work += other.work;
    }

    pub fn truncate(&mut self, count: usize) {
        if count < self.len() {
            self.scores.truncate(self.scores.len() / self.len() * count);
            self.members.truncate(count);
            self.details.truncate(count);
        }
    }

    /// The memory that the rows take.
    pub fn bytes(&self) -> usize {
        Self::bytes_of(self.len(), self.members.values().len() + self.details.values().len())
    }

    /// The same for the first `count` rows.
    pub(super) fn bytes_before(&self, count: usize) -> usize {
        Self::bytes_of(count, self.members.offsets()[count] + self.details.offsets()[count])
    }

    fn bytes_of(rows: usize, values: usize) -> usize {
        32 * rows + 4 * values
    }
}

/// The standard sort is twice as quick as rayon's, so each thread gets a share of the keys for it.
fn sort(keys: &mut [u128], threads: usize) {
    if threads == 1 || keys.len() < KEYS_PER_TASK {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() * (threads / 2) / threads);
    rayon::join(|| sort(low, threads / 2), || sort(high, threads.div_ceil(2)));
}
