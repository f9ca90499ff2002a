//! Results as flat buffers.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::Work;
use crate::Ragged;

const ROWS_PER_TASK: usize = 1 << 14;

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
        let gather = |rows: &[usize]| {
            let mut chosen = Self::default();
            rows.iter().for_each(|&row| chosen.push_copy(self, row));
            chosen
        };
        let rows: Vec<usize> = rows.into_iter().collect();
        Self { work: self.work, ..Self::concat(rows.par_chunks(ROWS_PER_TASK).map(gather).collect()) }
    }

    /// Row numbers by falling number of members, then falling first score, then members.
    pub fn by_size_and_score(&self) -> Vec<usize> {
        // Scores often tie, so the key also holds as many of the first members as fit in a word.
        let width = u32::BITS - self.members.values().iter().fold(1, |all, member| all | member).leading_zeros();
        let key = |row: usize| {
            let members = &self.members[row];
            let first = members.iter().take((u64::BITS / width) as usize);
            let start = first.fold(0u64, |start, &member| start << width | u64::from(member));
            (Reverse((members.len() as u32, self.scores_of(row)[0].to_bits())), start)
        };
        let mut keyed: Vec<_> = (0..self.len()).map(|row| (key(row), row)).collect();
        keyed.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| self.members[a.1].cmp(&self.members[b.1])));
        keyed.into_iter().map(|(_, row)| row).collect()
    }

    /// Joins the parts in order, freeing each as soon as it is copied.
    pub fn concat(parts: Vec<Self>) -> Self {
        let total = |size: fn(&Self) -> usize| parts.iter().map(size).sum::<usize>();
        let mut whole = Self::default();
        whole.members.reserve(total(Self::len), total(|part| part.members.values().len()));
        whole.details.reserve(total(Self::len), total(|part| part.details.values().len()));
        whole.scores.reserve(total(|part| part.scores.len()));
        for part in parts {
            whole.members.append(&part.members);
            whole.details.append(&part.details);
            whole.scores.extend_from_slice(&part.scores);
            whole.work += part.work;
        }
        whole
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
