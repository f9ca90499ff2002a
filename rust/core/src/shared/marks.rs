//! A map over a dense range of keys that is emptied in constant time.

/// Values for the keys `0..len`, all absent after [`clear`](Self::clear).
#[derive(Clone)]
pub struct Marks<T = ()> {
    /// A key is present if its stamp equals `epoch`, which is never 0.
    slots: Vec<(u32, T)>,
    epoch: u32,
}

impl<T: Copy + Default> Default for Marks<T> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl<T: Copy + Default> Marks<T> {
    pub fn new(len: usize) -> Self {
        Self { slots: vec![(0, T::default()); len], epoch: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.epoch == u32::MAX {
            *self = Self::new(self.slots.len());
        }
        self.epoch += 1;
    }

    /// Clears, and makes room for the keys `0..len`.
    #[inline]
    pub fn reset(&mut self, len: usize) {
        self.grow(len);
        self.clear();
    }

    #[inline]
    pub fn grow(&mut self, len: usize) {
        if self.slots.len() < len {
            self.slots.resize(len, (0, T::default()));
        }
    }

    #[inline]
    pub fn get(&self, key: u32) -> Option<T> {
        let (stamp, value) = self.slots[key as usize];
        (stamp == self.epoch).then_some(value)
    }

    #[inline]
    pub fn contains(&self, key: u32) -> bool {
        self.slots[key as usize].0 == self.epoch
    }

    #[inline]
    pub fn set(&mut self, key: u32, value: T) {
        self.slots[key as usize] = (self.epoch, value);
    }

    #[inline]
    pub fn remove(&mut self, key: u32) {
        self.slots[key as usize].0 = 0;
    }
}

impl Marks {
    /// Marks the key, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, key: u32) -> bool {
        std::mem::replace(&mut self.slots[key as usize].0, self.epoch) != self.epoch
    }
}
