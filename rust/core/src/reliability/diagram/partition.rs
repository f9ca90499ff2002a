//! The state of an undirected network: that of [`states`], in which a vertex that is down leaves its slot vacant.

use std::hash::{Hash, Hasher};

use super::State;
use super::steps::{Crossing, SLOTS, Seat};
use crate::bits;
use crate::reliability::states::{self, VACANT};

#[derive(Clone, PartialEq, Eq)]
pub struct Partition(states::State<SLOTS>);

impl Hash for Partition {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(&self.0);
    }
}

impl State for Partition {
    const STEPS: usize = 2;
    const SIZE: usize = 1;

    fn empty() -> Self {
        Self(states::vacant())
    }

    fn seat(&mut self, seat: Seat) {
        self.0[usize::from(seat.slot)] = states::alone(seat.slot.into(), seat.is_terminal);
    }

    #[inline(always)]
    fn cross(&mut self, crossing: &Crossing, works: bool) -> Option<bool> {
        let labels = &mut self.0;
        let [a, b] = crossing.slots.map(|slot| labels[usize::from(slot)]);
        if works && a != VACANT && b != VACANT {
            let label = states::merge(labels, a, b);
            if crossing.has_all_terminals && states::holds_every_terminal(labels, label) {
                return Some(true);
            }
        }
        let mut closed = bits::ones((crossing.never_entered & crossing.never_left).into());
        closed.any(|slot| labels[slot] != VACANT && states::leave(labels, slot, VACANT)).then_some(false)
    }
}
