//! Bipartite matching by augmenting paths.

use crate::Ragged;
use crate::marks::Marks;
use crate::stack::deeper;

/// Decides whether every claimant can have a seat of its own.
#[derive(Default)]
pub struct Matching {
    holder: Marks<u32>,
    tried: Marks,
}

impl Matching {
    /// `choices` lists the acceptable seats, all below `seats`, of each claimant.
    pub fn seats_all(&mut self, choices: &Ragged<u32>, seats: usize) -> bool {
        self.holder.reset(seats);
        (0..choices.len() as u32).all(|claimant| {
            self.tried.reset(seats);
            self.seat(choices, claimant)
        })
    }

    /// After a success: who has this seat.
    pub fn holder(&self, seat: u32) -> Option<u32> {
        self.holder.get(seat)
    }

    fn seat(&mut self, choices: &Ragged<u32>, claimant: u32) -> bool {
        let acceptable = choices[claimant as usize].iter().copied();
        let free = acceptable.clone().find(|&seat| !self.holder.contains(seat));
        let seat = free.or_else(|| {
            acceptable.into_iter().find(|&seat| {
                self.tried.insert(seat)
                    && self.holder.get(seat).is_some_and(|other| deeper(|| self.seat(choices, other)))
            })
        });
        seat.inspect(|&seat| self.holder.set(seat, claimant)).is_some()
    }
}
