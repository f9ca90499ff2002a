//! The verdicts that tests leave behind in one graph.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Verdicts by node and by the key of an equivalence class of iso-quadruples.
#[derive(Default)]
pub struct Memo {
    table: HashTable<Slot>,
    /// All keys, one after another.
    keys: Vec<u64>,
}

struct Slot {
    key_start: u32,
    key_len: u16,
    node: u32,
    verdict: bool,
}

impl Slot {
    fn key<'k>(&self, keys: &'k [u64]) -> (u32, &'k [u64]) {
        (self.node, &keys[self.key_start as usize..][..self.key_len as usize])
    }
}

impl Memo {
    pub fn bytes(&self) -> usize {
        16 * self.table.capacity() + 8 * self.keys.capacity()
    }

    pub fn get(&self, node: u32, key: &[u64]) -> Option<bool> {
        let found = self.table.find(FxBuildHasher.hash_one((node, key)), |slot| slot.key(&self.keys) == (node, key));
        found.map(|slot| slot.verdict)
    }

    pub fn set(&mut self, node: u32, key: &[u64], verdict: bool) {
        let (Ok(key_start), Ok(key_len)) = (self.keys.len().try_into(), key.len().try_into()) else { return };
        self.keys.extend_from_slice(key);
        let hash = |slot: &Slot| FxBuildHasher.hash_one(slot.key(&self.keys));
        let slot = Slot { key_start, key_len, node, verdict };
        self.table.insert_unique(hash(&slot), slot, hash);
    }
}
