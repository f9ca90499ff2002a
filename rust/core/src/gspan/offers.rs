//! The steps that the newest vertex of a pattern offers.

use rustc_hash::FxHashMap;

use super::listing::Listing;
use crate::bits;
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

/// The offers, numbered as they are first seen, and where each was seen. There are seldom more than 64, so those are
/// kept as one word per row and per run, and only the others in a list.
#[derive(Default)]
pub struct Offers {
    pub list: Vec<Offer>,
    row_words: Vec<u64>,
    run_words: Vec<u64>,
    /// `(row, run, offer)`. There is no row if a partial run may have the offer.
    hits: Vec<(Option<u32>, u32, u32)>,
    /// `(row, offer)` for the offers beyond 64 in the run at hand.
    pending: Vec<(u32, u32)>,
    forward: Marks<u32>,
    backward: FxHashMap<(u32, u32), u32>,
}

impl Offers {
    pub fn reset(&mut self, kinds: usize) {
        self.list.clear();
        self.row_words.clear();
        self.run_words.clear();
        self.hits.clear();
        self.forward.reset(kinds);
        self.backward.clear();
    }

    #[inline(always)]
    fn number(&mut self, step: Step) -> u32 {
        match self.forward.get(step.kind) {
            Some(number) if step.is_forward() => number,
            _ => self.new_or_backward(step),
        }
    }

    #[inline(never)]
    fn new_or_backward(&mut self, step: Step) -> u32 {
        let next = self.list.len() as u32;
        if step.is_forward() {
            self.forward.set(step.kind, next);
        } else if let Some(&known) = self.backward.get(&(step.to, step.kind)) {
            return known;
        } else {
            self.backward.insert((step.to, step.kind), next);
        }
        self.list.push(Offer { step, possible: 0, certain: 0, last_run: u32::MAX });
        next
    }

    /// Notes an offer of the row at hand. What this returns must be ORed into the word for [`end_row`](Self::end_row).
    #[inline(always)]
    pub fn note(&mut self, step: Step) -> u64 {
        let number = self.number(step);
        1u64.checked_shl(number).unwrap_or_else(|| {
            self.pending.push((self.row_words.len() as u32, number));
            0
        })
    }

    #[inline(always)]
    pub fn end_row(&mut self, word: u64) {
        self.row_words.push(word);
    }

    /// Ends a run that keeps the rows `start..end`. Any later rows are forgotten.
    #[inline(always)]
    pub fn end_run(&mut self, start: usize, end: usize) {
        self.row_words.truncate(end);
        let (run, any) = (self.run_words.len() as u32, self.row_words[start..].iter().fold(0, |any, word| any | word));
        self.run_words.push(any);
        bits::ones(any).for_each(|number| self.count(number as u32, run, true));
        while let Some((row, number)) = self.pending.pop() {
            if (row as usize) < end {
                self.count(number, run, true);
                self.hits.push((Some(row), run, number));
            }
        }
    }

    /// Notes that the run which has just ended may have an offer.
    pub fn suppose(&mut self, step: Step) {
        let (number, run) = (self.number(step), self.run_words.len() as u32 - 1);
        self.count(number, run, false);
        self.hits.push((None, run, number));
    }

    #[inline(always)]
    fn count(&mut self, number: u32, run: u32, is_certain: bool) {
        let offer = &mut self.list[number as usize];
        let is_new = std::mem::replace(&mut offer.last_run, run) != run;
        offer.possible += u32::from(is_new);
        offer.certain += u32::from(is_new & is_certain);
    }

    /// Sets the bit of each offer that has one, wherever it was seen. The listing must have room for them.
    pub fn mark(&self, bits: &[Option<usize>], listing: &mut Listing) {
        let words = listing.words;
        for (number, bit) in bits.iter().take(64).enumerate().filter_map(|(number, bit)| Some((number, (*bit)?))) {
            for (sets, offered) in [(&mut listing.legs, &self.row_words), (&mut listing.run_legs, &self.run_words)] {
                let mark = |(set, offered): (&mut u64, &u64)| *set |= (offered >> number & 1) << (bit % 64);
                // The plain loop is vectorised.
                match words {
                    1 => sets.iter_mut().zip(offered).for_each(mark),
                    _ => sets.iter_mut().skip(bit / 64).step_by(words).zip(offered).for_each(mark),
                }
            }
        }
        for &(row, run, number) in &self.hits {
            if let Some(bit) = bits[number as usize] {
                bits::insert(&mut listing.run_legs[run as usize * words..], bit);
                row.into_iter().for_each(|row| bits::insert(&mut listing.legs[row as usize * words..], bit));
            }
        }
    }
}
