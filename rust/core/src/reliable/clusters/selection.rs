//! Which candidates become rows: the most cohesive first, as long as they overlap little enough with those before.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::network::Confirmed;
use crate::statistics::reaches;

/// A confirmed set, and the community that it was trimmed from.
pub struct Candidate {
    pub set: Confirmed,
    pub cohesion: f64,
    pub community: Arc<[u32]>,
    /// The community had to be cut wherever it could be, so its parts need not be well separated.
    pub is_cut: bool,
}

pub struct Selection {
    max_overlap: f64,
    waiting: BTreeMap<(Reverse<u64>, Vec<u32>), Candidate>,
    pub chosen: Vec<Confirmed>,
    /// For each vertex, the chosen sets that hold it.
    holders: Vec<SmallVec<[u32; 4]>>,
}

impl Selection {
    pub fn new(vertices: usize, max_overlap: f64) -> Self {
        Self { max_overlap, waiting: BTreeMap::new(), chosen: Vec::new(), holders: vec![SmallVec::new(); vertices] }
    }

    pub fn offer(&mut self, candidate: Candidate) {
        self.waiting.insert((Reverse(candidate.cohesion.to_bits()), candidate.set.members.clone()), candidate);
    }

    /// Chooses or refuses the best waiting candidate. Returns what is left of its community to try again, which is
    /// always smaller, and its `is_cut`.
    pub fn settle_next(&mut self) -> Option<(Vec<u32>, bool)> {
        let (_, Candidate { set, community, is_cut, .. }) = self.waiting.pop_first()?;
        let mut in_the_way = self.clashes(&set.members);
        if in_the_way.is_empty() {
            in_the_way.push(self.chosen.len() as u32);
            set.members.iter().for_each(|&vertex| self.holders[vertex as usize].push(in_the_way[0]));
            self.chosen.push(set);
        }
        let blocks = |holder| self.max_overlap == 0.0 || in_the_way.contains(holder);
        let is_free = |&vertex: &u32| !self.holders[vertex as usize].iter().any(blocks);
        Some((community.iter().copied().filter(is_free).collect(), is_cut))
    }

    /// The chosen sets that equal this one, or overlap it too much.
    fn clashes(&self, members: &[u32]) -> Vec<u32> {
        let mut shared = FxHashMap::<u32, usize>::default();
        for &holder in members.iter().flat_map(|&vertex| &self.holders[vertex as usize]) {
            *shared.entry(holder).or_default() += 1;
        }
        let clashes = |&(holder, shared): &(u32, usize)| {
            let overlap =
                (shared * shared) as f64 / (members.len() * self.chosen[holder as usize].members.len()) as f64;
            overlap == 1.0 || self.max_overlap == 0.0 || !reaches(self.max_overlap, overlap)
        };
        shared.into_iter().filter(clashes).map(|(holder, _)| holder).collect()
    }
}
