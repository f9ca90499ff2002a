//! Subset queries over a family of vertex sets.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// For each vertex, the sets that hold it: the paper's "fast subset checking".
#[derive(Clone, Default)]
pub struct SetIndex {
    holders: FxHashMap<u32, Vec<u32>>,
    len: u32,
}

impl SetIndex {
    /// Sets are numbered in the order in which they are added.
    pub fn add(&mut self, set: &[u32]) {
        set.iter().for_each(|&vertex| self.holders.entry(vertex).or_default().push(self.len));
        self.len += 1;
    }

    /// Ascending.
    pub fn holders(&self, vertex: u32) -> &[u32] {
        self.holders.get(&vertex).map_or(&[], Vec::as_slice)
    }

    /// Whether a set numbered below `limit` holds all of the non-empty `set`.
    pub fn has_superset(&self, set: &[u32], limit: u32) -> bool {
        self.supersets(set, limit).next().is_some()
    }

    /// The numbers below `limit` of the sets that hold all of the non-empty `set`.
    pub fn supersets<'a>(&'a self, set: &[u32], limit: u32) -> impl Iterator<Item = u32> + use<'a> {
        let mut lists: SmallVec<[&[u32]; 16]> = set.iter().map(|&vertex| self.holders(vertex)).collect();
        lists.sort_unstable_by_key(|list| list.len());
        let mut candidate = 0;
        // Leapfrog: each list in turn skips to the candidate, or raises it.
        std::iter::from_fn(move || {
            'raised: while candidate < limit {
                for list in &mut lists {
                    *list = &list[list.partition_point(|&holder| holder < candidate)..];
                    if *list.first()? > candidate {
                        candidate = list[0];
                        continue 'raised;
                    }
                }
                candidate += 1;
                return Some(candidate - 1);
            }
            None
        })
    }
}

impl<S: AsRef<[u32]>> Extend<S> for SetIndex {
    fn extend<I: IntoIterator<Item = S>>(&mut self, sets: I) {
        sets.into_iter().for_each(|set| self.add(set.as_ref()));
    }
}

impl<S: AsRef<[u32]>> FromIterator<S> for SetIndex {
    fn from_iter<I: IntoIterator<Item = S>>(sets: I) -> Self {
        let mut index = Self::default();
        index.extend(sets);
        index
    }
}
