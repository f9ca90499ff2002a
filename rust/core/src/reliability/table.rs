//! The hash table in which the frontier program adds up the mass of each state.

use super::states::{Entry, State};
use crate::bits;
use crate::run::Control;

/// This many look-ups wait for memory at the same time.
const BATCH: usize = 64;

/// A table of fewer entries stays in the cache, and gains nothing by reading ahead.
const CACHED_ENTRIES: usize = 1 << 12;

/// The run is asked this often whether it has been stopped.
pub const CHUNK_STATES: usize = 1 << 16;

/// States with their mass, in order of arrival, so that sums are always formed in the same order.
#[derive(Default)]
pub struct Table<const SLOTS: usize> {
    /// Some have no mass any more.
    pub entries: Vec<Entry<SLOTS>>,
    /// Open addressing: one more than an index into `entries`, or 0. Its length is a power of two.
    index: Vec<u32>,
}

impl<const SLOTS: usize> Table<SLOTS> {
    /// Makes room for more entries, and drops those without mass if they are many. A stop leaves the table unusable.
    pub fn reserve(&mut self, more: usize, control: &Control) {
        let alive = self.entries.iter().filter(|(_, mass)| *mass > 0.0).count();
        if 2 * alive < self.entries.len() || 3 * (self.entries.len() + more) >= 2 * self.index.len() {
            self.entries.retain(|(_, mass)| *mass > 0.0);
            self.index.clear();
            self.index.resize((2 * (alive + more) + 2).next_power_of_two(), 0);
            for first in (0..alive).step_by(CHUNK_STATES).take_while(|_| !control.stopped()) {
                for entry in first..alive.min(first + CHUNK_STATES) {
                    let mut position = self.home(&self.entries[entry].0);
                    while self.index[position] != 0 {
                        position = (position + 1) & (self.index.len() - 1);
                    }
                    self.index[position] = entry as u32 + 1;
                }
            }
        }
    }

    #[inline(always)]
    fn home(&self, state: &State<SLOTS>) -> usize {
        let hash = state.as_chunks().0.iter().fold(0u64, |hash, &word| {
            let product = u128::from(hash ^ u64::from_le_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        });
        hash as usize & (self.index.len() - 1)
    }

    /// There must be room for them.
    #[inline(always)]
    pub fn add_all(&mut self, moved: &[Entry<SLOTS>]) {
        let mut positions = [0; BATCH];
        for batch in moved.chunks(BATCH) {
            for ((state, _), position) in batch.iter().zip(&mut positions) {
                *position = self.home(state);
                bits::prefetch::<1, _>(&self.index[*position..]);
            }
            if self.entries.len() > CACHED_ENTRIES {
                for &position in &positions[..batch.len()] {
                    bits::prefetch::<1, _>(&self.entries[(self.index[position] as usize).saturating_sub(1)..]);
                }
            }
            for (&(state, mass), &position) in batch.iter().zip(&positions) {
                self.add(state, mass, position);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, state: State<SLOTS>, mass: f64, mut position: usize) {
        while let Some(entry) = self.index[position].checked_sub(1) {
            let entry = &mut self.entries[entry as usize];
            if entry.0 == state {
                entry.1 += mass;
                return;
            }
            position = (position + 1) & (self.index.len() - 1);
        }
        self.entries.push((state, mass));
        self.index[position] = self.entries.len() as u32;
    }
}
