//! Disjoint sets with path halving.

use crate::Ragged;

/// Each set is named by its smallest member.
#[derive(Clone, Default)]
pub struct UnionFind {
    parent: Vec<u32>,
}

impl UnionFind {
    pub fn new(len: usize) -> Self {
        Self { parent: (0..len as u32).collect() }
    }

    pub fn reset(&mut self, len: usize) {
        self.parent.clear();
        self.parent.extend(0..len as u32);
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parent[member as usize] != member {
            let above = self.parent[self.parent[member as usize] as usize];
            self.parent[member as usize] = above;
            member = above;
        }
        member
    }

    /// Says whether the two were apart.
    #[inline]
    pub fn union(&mut self, first: u32, second: u32) -> bool {
        let (first, second) = (self.find(first), self.find(second));
        self.parent[first.max(second) as usize] = first.min(second);
        first != second
    }

    /// The number of sets, and for each member the number of its set.
    pub fn numbering(&self) -> (usize, Vec<u32>) {
        let (mut count, mut numbers) = (0, Vec::with_capacity(self.parent.len()));
        for (member, &parent) in self.parent.iter().enumerate() {
            // A parent is never larger than its child, so it has its number already.
            let is_root = parent as usize == member;
            numbers.push(if is_root { count } else { numbers[parent as usize] });
            count += u32::from(is_root);
        }
        (count as usize, numbers)
    }

    /// The sets, each ascending.
    pub fn sets(&self) -> Ragged<u32> {
        let (count, numbers) = self.numbering();
        Ragged::grouped(count, numbers.iter().zip(0..).map(|(&set, member)| (set as usize, member)))
    }
}
