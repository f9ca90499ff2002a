//! Many lists in two flat buffers.

use std::ops::Index;

use rayon::prelude::*;

/// A list of lists. List `i` is `values[offsets[i]..offsets[i + 1]]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Ragged<T> {
    /// Starts with 0, never decreases, and ends with the length of the closed lists.
    offsets: Vec<usize>,
    values: Vec<T>,
}

impl<T> Default for Ragged<T> {
    fn default() -> Self {
        Self { offsets: vec![0], values: Vec::new() }
    }
}

impl<T: Copy> Ragged<T> {
    /// Takes the two buffers, or returns `None` if the offsets do not cut `values` into lists.
    pub fn from_parts(offsets: Vec<usize>, values: Vec<T>) -> Option<Self> {
        let valid = offsets.first() == Some(&0) && offsets.last() == Some(&values.len()) && offsets.is_sorted();
        valid.then_some(Self { offsets, values })
    }

    /// Sorts `(list, value)` pairs into `count` lists, keeping their order within each list.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Default,
    {
        let mut offsets = vec![0; count + 2];
        pairs.clone().for_each(|(list, _)| offsets[list + 2] += 1);
        for list in 2..count + 2 {
            offsets[list] += offsets[list - 1];
        }
        let mut values = vec![T::default(); offsets[count + 1]];
        pairs.for_each(|(list, value)| {
            values[offsets[list + 1]] = value;
            offsets[list + 1] += 1;
        });
        offsets.pop();
        Self { offsets, values }
    }

    /// Lists of these lengths, to be written over.
    pub(crate) fn blank(lengths: &[usize]) -> Self
    where
        T: Default,
    {
        let mut offsets = vec![0];
        lengths.iter().for_each(|length| offsets.push(offsets[offsets.len() - 1] + length));
        Self { values: vec![T::default(); offsets[lengths.len()]], offsets }
    }

    pub fn into_parts(self) -> (Vec<usize>, Vec<T>) {
        (self.offsets, self.values)
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn offsets(&self) -> &[usize] {
        &self.offsets
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn list_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.values[self.offsets[list]..self.offsets[list + 1]]
    }

    pub(crate) fn par_lists_mut(&mut self) -> impl IndexedParallelIterator<Item = &mut [T]>
    where
        T: Send,
    {
        let mut rest = &mut self.values[..];
        let lists = self.offsets.windows(2).filter_map(|ends| rest.split_off_mut(..ends[1] - ends[0]));
        Vec::from_iter(lists).into_par_iter()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.offsets.windows(2).map(|ends| &self.values[ends[0]..ends[1]])
    }

    /// Every value with the number of its list.
    pub fn entries(&self) -> impl Iterator<Item = (usize, T)> + Clone {
        self.iter().enumerate().flat_map(|(list, values)| values.iter().map(move |&value| (list, value)))
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.close();
    }

    /// Adds a list of one value repeated, to be written over.
    pub(crate) fn push_filled(&mut self, len: usize, value: T) -> &mut [T] {
        self.values.resize(self.values.len() + len, value);
        self.close();
        self.list_mut(self.len() - 1)
    }

    /// Adds a value to the list that the next [`close`](Self::close) ends.
    pub fn push_value(&mut self, value: T) {
        self.values.push(value);
    }

    pub fn close(&mut self) {
        self.offsets.push(self.values.len());
    }

    pub fn reserve(&mut self, lists: usize, values: usize) {
        self.offsets.reserve(lists);
        self.values.reserve(values);
    }

    pub fn append(&mut self, other: &Self) {
        let base = self.values.len();
        self.offsets.extend(other.offsets[1..].iter().map(|offset| base + offset));
        self.values.extend_from_slice(&other.values);
    }

    /// The given lists, in the given order.
    pub(crate) fn gather(&self, lists: &[usize]) -> Self {
        if self.values.is_empty() {
            return Self { offsets: vec![0; lists.len() + 1], values: Vec::new() };
        }
        // With the starts at hand, the reads of many lists are under way at once.
        let (mut offsets, mut starts) = (Vec::with_capacity(lists.len() + 1), Vec::with_capacity(lists.len()));
        let total = lists.iter().fold(0, |total, &list| {
            offsets.push(total);
            starts.push(self.offsets[list]);
            total + self.offsets[list + 1] - self.offsets[list]
        });
        offsets.push(total);
        let mut values = Vec::with_capacity(total);
        for (start, ends) in starts.into_iter().zip(offsets.windows(2)) {
            values.extend_from_slice(&self.values[start..][..ends[1] - ends[0]]);
        }
        Self { offsets, values }
    }

    pub fn truncate(&mut self, count: usize) {
        self.offsets.truncate(count + 1);
        self.values.truncate(self.offsets[self.len()]);
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }
}

impl<T> Index<usize> for Ragged<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        crate::meter::count(1);
        &self.values[self.offsets[list]..self.offsets[list + 1]]
    }
}

impl<T: Copy, L: IntoIterator<Item = T>> FromIterator<L> for Ragged<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut ragged = Self::default();
        lists.into_iter().for_each(|list| ragged.push(list));
        ragged
    }
}
