//! Communities grown from seeds, to a local best of their cohesion (after Nepusz, Yu and Paccanaro's ClusterONE).

use rayon::prelude::*;

use super::affinity::{Affinities, Balance, REACH};
use crate::marks::Marks;
use crate::run::{Control, Sizes};

/// Growth under a constraint ends after this many refused moves.
const MOST_REFUSALS: usize = 16;

/// A vertex in or next to the growing set.
struct Near {
    vertex: u32,
    /// Its affinity to the members, and to all vertices.
    attachment: f64,
    total: f64,
    is_member: bool,
    may_move: bool,
}

impl Near {
    fn sign(&self) -> f64 {
        if self.is_member { -1.0 } else { 1.0 }
    }
}

/// A set that changes by one vertex at a time. Its buffers are reused.
#[derive(Default)]
pub struct Growing {
    near: Vec<Near>,
    place: Marks<u32>,
    balance: Balance,
    size: usize,
}

/// What growth climbs, and between which sizes.
#[derive(Clone, Copy)]
pub struct Climb<'a> {
    pub affinities: &'a Affinities,
    pub penalty: f64,
    pub sizes: Sizes,
    pub control: &'a Control,
}

impl<'a> Climb<'a> {
    /// For communities that are trimmed to `sizes` afterwards, and so may pass the upper bound.
    pub fn for_communities(affinities: &'a Affinities, sizes: Sizes, control: &'a Control) -> Self {
        let most = REACH.max(if sizes.max == usize::MAX { sizes.min.saturating_mul(2) } else { sizes.max });
        Self { affinities, penalty: affinities.penalty, sizes: Sizes { max: most, ..sizes }, control }
    }

    /// Adds or removes the vertex that raises cohesion most, until none does. Below the least size it only adds.
    ///
    /// The first vertex of `start` always stays. A move is made only if `admits` passes the set that it leads to.
    pub fn grow(&self, start: &[u32], set: &mut Growing, mut admits: impl FnMut(&Growing) -> bool) -> Vec<u32> {
        set.near.clear();
        set.place.reset(self.affinities.vertices());
        (set.balance, set.size) = (Balance::default(), 0);
        for &vertex in start {
            let index = set.index_of(vertex, self.affinities);
            set.flip(index, self.affinities);
        }
        set.near[0].may_move = false;
        let mut refusals = 0;
        while set.size < self.sizes.max && refusals < MOST_REFUSALS && !self.control.stopped() {
            let Some(index) = self.best_move(set) else { break };
            set.flip(index, self.affinities);
            if !admits(set) {
                set.flip(index, self.affinities);
                set.near[index].may_move = false;
                refusals += 1;
            }
        }
        set.members()
    }

    fn best_move(&self, set: &Growing) -> Option<usize> {
        let to_beat = if set.size < self.sizes.min { 0.0 } else { set.balance.cohesion(self.penalty) * (1.0 + 1e-9) };
        let (mut best, may_shrink) = ((to_beat, None), set.size > self.sizes.min);
        crate::meter::count(set.near.len());
        for (index, near) in set.near.iter().enumerate() {
            let cohesion = set.balance.moved(near.sign(), near.attachment, near.total).cohesion(self.penalty);
            if cohesion > best.0 && near.may_move && (may_shrink || !near.is_member) {
                best = (cohesion, Some(index));
            }
        }
        best.1
    }

    /// Hands `take` the communities, each ascending, of the vertices that no earlier community took in. Heavy seeds go
    /// first. They come in batches, so that a run that is cut short has made use of those it found.
    pub fn cover(&self, mut take: impl FnMut(Vec<Vec<u32>>)) {
        const BATCH_MEMBERS: usize = 1 << 13;
        let vertices = (0..self.affinities.vertices() as u32).take_while(|_| !self.control.stopped());
        let mut seeds: Vec<(f64, u32)> = vertices.map(|vertex| (self.affinities.total(vertex), vertex)).collect();
        seeds.retain(|seed| seed.0 > 0.0);
        seeds.par_sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut seeds = seeds.into_iter().map(|seed| seed.1);
        let mut sets: Vec<Growing> = (0..rayon::current_num_threads()).map(|_| Growing::default()).collect();
        let (mut covered, mut batch, mut members) = (vec![false; self.affinities.vertices()], Vec::new(), 0);
        let mut seeds_per_thread = 1;
        // Seeds grow side by side in waves, and are then taken one by one, as if each had waited for those before it.
        while seeds.len() > 0 && !self.control.stopped() {
            let open = seeds.by_ref().filter(|&seed| !covered[seed as usize]);
            let wave: Vec<u32> = open.take(seeds_per_thread * sets.len()).collect();
            let grow = |(seeds, set): (&[u32], &mut Growing)| -> Vec<_> {
                seeds.iter().map(|&seed| self.grow(&[seed], set, |_| true)).collect()
            };
            let grown: Vec<_> = wave.par_chunks(seeds_per_thread).zip(&mut sets).flat_map_iter(grow).collect();
            let before = batch.len();
            for (&seed, community) in wave.iter().zip(grown) {
                if !covered[seed as usize] {
                    community.iter().for_each(|&vertex| covered[vertex as usize] = true);
                    members += community.len();
                    batch.push(community);
                }
            }
            // A wave widens only while little of it is wasted.
            let is_thrifty = sets.len() > 1 && 4 * (batch.len() - before) >= 3 * wave.len();
            seeds_per_thread = if is_thrifty { (2 * seeds_per_thread).min(256) } else { seeds_per_thread.div_ceil(2) };
            if members >= BATCH_MEMBERS {
                take(std::mem::take(&mut batch));
                members = 0;
            }
        }
        take(batch);
    }
}

impl Growing {
    /// Ascending.
    pub fn members(&self) -> Vec<u32> {
        let mut members: Vec<u32> = self.near.iter().filter(|near| near.is_member).map(|near| near.vertex).collect();
        members.sort_unstable();
        members
    }

    #[inline]
    fn index_of(&mut self, vertex: u32, affinities: &Affinities) -> usize {
        self.place.get(vertex).unwrap_or_else(|| {
            self.place.set(vertex, self.near.len() as u32);
            let total = affinities.total(vertex);
            self.near.push(Near { vertex, attachment: 0.0, total, is_member: false, may_move: true });
            self.near.len() as u32 - 1
        }) as usize
    }

    /// Moves a vertex in or out.
    fn flip(&mut self, index: usize, affinities: &Affinities) {
        let near = &mut self.near[index];
        let (vertex, sign) = (near.vertex, near.sign());
        self.balance = self.balance.moved(sign, near.attachment, near.total);
        self.size = if near.is_member { self.size - 1 } else { self.size + 1 };
        near.is_member = !near.is_member;
        for (other, affinity) in affinities.of(vertex) {
            let index = self.index_of(other, affinities);
            self.near[index].attachment += sign * affinity;
        }
    }
}
