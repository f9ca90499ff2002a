//! The steps that the newest vertex of a pattern offers.

use rustc_hash::FxHashMap;

use crate::labelled::Step;
use crate::marks::Marks;

/// A step from the newest vertex.
#[derive(Clone, Copy)]
pub struct Offer {
    pub step: Step,
    /// The number of runs that have it or, being partial, may have it.
    pub possible: u32,
    /// The number of runs seen to have it.
    pub certain: u32,
    last_run: u32,
}

/// The steps that the newest vertex offers, and where.
#[derive(Default)]
pub struct Offers {
    pub list: Vec<Offer>,
    /// `(row, run, offer)`. A partial run that may have an offer is listed with the row `u32::MAX`.
    pub hits: Vec<(u32, u32, u32)>,
    forward: Marks<u32>,
    backward: FxHashMap<(u32, u32), u32>,
}

impl Offers {
    pub fn reset(&mut self, kinds: usize) {
        self.list.clear();
        self.hits.clear();
        self.forward.reset(kinds);
        self.backward.clear();
    }

    #[inline(always)]
    pub fn record(&mut self, step: Step, row: u32, run: u32) {
        let next = self.list.len() as u32;
        let number = if step.is_forward() {
            self.forward.get(step.kind).unwrap_or_else(|| {
                self.forward.set(step.kind, next);
                next
            })
        } else {
            *self.backward.entry((step.to, step.kind)).or_insert(next)
        };
        if number == next {
            self.list.push(Offer { step, possible: 0, certain: 0, last_run: u32::MAX });
        }
        let offer = &mut self.list[number as usize];
        let is_new = u32::from(std::mem::replace(&mut offer.last_run, run) != run);
        offer.possible += is_new;
        offer.certain += is_new & u32::from(row != u32::MAX);
        self.hits.push((row, run, number));
    }
}
