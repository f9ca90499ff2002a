//! The state of a directed network: what the source has reached, and what reaching each open vertex would bring.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::State;
use super::steps::{Crossing, SLOTS, Seat, Slots};
use crate::bits;

/// The *gates* of a vertex are the open vertices that reach it, itself included, and that a later wire may enter. The
/// source will reach it exactly if it comes to reach one of them. No gate is reached yet.
///
/// What cannot matter any more is erased, so that states with the same future are more often equal. A vertex that is
/// down looks like one that can no longer be reached.
#[derive(PartialEq, Eq)]
pub struct Reach {
    /// The open vertices that the source reaches, and that a later wire leaves.
    reached: Slots,
    /// The gates of each other open vertex that a later wire leaves.
    gates: [Slots; SLOTS],
    /// The gates of each terminal, open or closed, that is not reached. They ascend, and none holds another.
    needs: SmallVec<[Slots; 8]>,
}

impl Clone for Reach {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { reached: self.reached, gates: self.gates, needs: SmallVec::from_slice(&self.needs) }
    }
}

impl Hash for Reach {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u16(self.reached);
        Slots::hash_slice(&self.gates, hasher);
        Slots::hash_slice(&self.needs, hasher);
    }
}

impl State for Reach {
    const STEPS: usize = 6;
    const SIZE: usize = 2;

    fn empty() -> Self {
        Self { reached: 0, gates: [0; SLOTS], needs: SmallVec::new() }
    }

    fn seat(&mut self, seat: Seat) {
        if seat.is_source {
            self.reached |= 1 << seat.slot;
        } else {
            self.gates[usize::from(seat.slot)] = 1 << seat.slot;
            self.needs.extend(seat.is_terminal.then_some(1 << seat.slot));
        }
    }

    #[inline(always)]
    fn cross(&mut self, crossing: &Crossing, works: bool) -> Option<bool> {
        if works {
            self.connect(crossing.slots[0], 1 << crossing.slots[1]);
        }
        if crossing.has_all_terminals && self.needs.is_empty() {
            return Some(true);
        }
        self.reached &= !crossing.never_left;
        bits::ones(crossing.never_left.into()).for_each(|slot| self.gates[slot] = 0);
        self.gates.iter_mut().for_each(|gates| *gates &= !crossing.never_entered);
        self.needs.iter_mut().for_each(|gates| *gates &= !crossing.never_entered);
        self.tidy_needs();
        (self.needs.first() == Some(&0) || crossing.has_source && self.reached == 0).then_some(false)
    }
}

impl Reach {
    #[inline(always)]
    fn connect(&mut self, tail: u8, head: Slots) {
        if self.reached >> tail & 1 == 1 {
            for (slot, gates) in self.gates.iter_mut().enumerate() {
                let is_reached = *gates & head != 0;
                self.reached |= Slots::from(is_reached) << slot;
                *gates = if is_reached { 0 } else { *gates };
            }
            self.needs.retain(|gates| *gates & head == 0);
        } else {
            let more = self.gates[usize::from(tail)];
            let widen = |gates: &mut Slots| *gates |= if *gates & head != 0 { more } else { 0 };
            self.gates.iter_mut().for_each(widen);
            self.needs.iter_mut().for_each(widen);
        }
    }

    /// A need that holds another is met along with it.
    #[inline(always)]
    fn tidy_needs(&mut self) {
        if self.needs.len() > 1 {
            self.needs.sort_unstable();
            let mut kept = 0;
            for place in 0..self.needs.len() {
                let need = self.needs[place];
                if self.needs[..kept].iter().all(|smaller| smaller & !need != 0) {
                    self.needs[kept] = need;
                    kept += 1;
                }
            }
            self.needs.truncate(kept);
        }
    }
}
