//! Exact evaluation in one pass over the variables, in the order of their numbers.
//!
//! A *state* is the set of clauses that have begun, and whose variables so far are all true. Worlds with the same state
//! have the same future, so the sweep keeps only the total probability, or *mass*, of each. A false variable removes
//! the clauses that need it. A true one begins the clauses that start with it, and if it is the last of a clause in the
//! state, the mass is added to the answer. For `ab ∨ bc`, with all probabilities ½:
//!
//! | after | states | answer so far |
//! |---|---|---|
//! | `a` | {} ½, {`ab`} ½ | 0 |
//! | `b` | {} ½, {`bc`} ¼ | ¼ |
//! | `c` | {} ⅝ | ⅜ |
//!
//! The masses and the answer always add up to 1. The number of states depends on how many clauses overlap at one place
//! and not on the length of the formula, so paths, trees and molecules take linear time if their variables are numbered
//! along the graph. [`Strands`] says which bit of a state stands for which clauses.

use super::clause::Clause;
use super::strands::{Effect, MOST_WORDS, Strands};
use crate::bits::{self, Isa};
use crate::meter;
use crate::run::Control;
use crate::sum::Sum;

/// The sweep gives up when the states after one variable fill this many words.
const MOST_STATE_WORDS: usize = 1 << 21;

/// No variable may take more than one part in so many of the budget, since those after it will be as dear.
const LEAST_VARIABLES: u64 = 8;

/// Less mass than this share of the answer cannot change it. The sweep looks at every so many variables.
const NEGLIGIBLE: f64 = 1e-17;
const VARIABLES_PER_LOOK: usize = 64;

/// Buffers that are reused from formula to formula.
#[derive(Default)]
pub(super) struct Sweep {
    strands: Strands,
    current: States,
    next: States,
    /// By the hash of a state, its place in `next`. Entries may be stale, so each is checked before use.
    places: Vec<u32>,
}

/// Only a prefix of these is in use.
#[derive(Default)]
struct States {
    sets: Vec<u64>,
    masses: Vec<f64>,
}

impl Sweep {
    /// The probability of sorted clauses, or `None` if more than `budget` words of states must be visited, or the run
    /// is stopped.
    pub fn solve<C: Clause>(
        &mut self,
        clauses: &[C],
        probabilities: &[f64],
        budget: u64,
        control: &Control,
    ) -> Option<f64> {
        Isa::best().run(
            #[inline(always)]
            || self.strands.plan(clauses, budget, control),
        )?;
        match self.strands.words {
            1 => self.pass::<1>(probabilities, budget, control),
            2 => self.pass::<2>(probabilities, budget, control),
            4 => self.pass::<4>(probabilities, budget, control),
            8 => self.pass::<8>(probabilities, budget, control),
            16 => self.pass::<16>(probabilities, budget, control),
            _ => self.pass::<MOST_WORDS>(probabilities, budget, control),
        }
    }

    fn pass<const WORDS: usize>(&mut self, probabilities: &[f64], mut budget: u64, control: &Control) -> Option<f64> {
        let most_words = (budget / LEAST_VARIABLES).min(MOST_STATE_WORDS as u64) as usize;
        self.current.make_room(1, WORDS, control)?;
        self.current.sets[..WORDS].fill(0);
        self.current.masses[0] = 1.0;
        let (mut count, mut answer) = (1, Sum::default());
        Isa::best().run(
            #[inline(always)]
            || {
                for (variable, &probability) in probabilities[..self.strands.variables].iter().enumerate() {
                    let Some(effect) = self.strands.effect::<WORDS>(variable) else { continue };
                    budget = budget.checked_sub((count * WORDS) as u64)?;
                    if count * WORDS > most_words || control.stopped() {
                        return None;
                    }
                    meter::count(count);
                    self.next.make_room(2 * count, WORDS, control)?;
                    let completed;
                    (count, completed) = self.step(count, &effect, probability);
                    answer.add(completed);
                    std::mem::swap(&mut self.current, &mut self.next);
                    if (variable + 1) % VARIABLES_PER_LOOK == 0
                        && self.current.masses[..count].iter().sum::<f64>() < NEGLIGIBLE * answer.value()
                    {
                        break;
                    }
                }
                Some(answer.value().min(1.0))
            },
        )
    }

    /// Fills `next` from the `count` current states. Returns its count, and the mass that completed a clause.
    #[inline(always)]
    fn step<const WORDS: usize>(&mut self, count: usize, effect: &Effect<WORDS>, probability: f64) -> (usize, f64) {
        let size = (16 * count).next_power_of_two().clamp(1 << 8, 2 * MOST_STATE_WORDS);
        if self.places.len() < size {
            self.places.resize(size, 0);
        }
        let mut next = Table {
            sets: self.next.sets.as_chunks_mut::<WORDS>().0,
            masses: &mut self.next.masses,
            places: &mut self.places[..size],
            shift: 64 - size.trailing_zeros(),
            count: 0,
        };
        let mut completed = 0.0;
        for (set, &mass) in self.current.sets.as_chunks::<WORDS>().0.iter().zip(&self.current.masses[..count]) {
            let if_true = mass * probability;
            next.add(std::array::from_fn(|word| set[word] & !effect.needs[word]), mass - if_true);
            let begun: [u64; WORDS] = std::array::from_fn(|word| set[word] | effect.starts[word]);
            if (0..WORDS).any(|word| begun[word] & effect.completes[word] != 0) {
                completed += if_true;
                continue;
            }
            let mut merged: [u64; WORDS] = std::array::from_fn(|word| begun[word] & !effect.merges[word]);
            for (word, begun) in begun.into_iter().enumerate() {
                for bit in bits::ones(begun & effect.merges[word]) {
                    let target = self.strands.targets[word * 64 + bit] as usize;
                    merged[target / 64 % WORDS] |= 1 << (target % 64);
                }
            }
            next.add(merged, if_true);
        }
        (next.count, completed)
    }
}

impl States {
    #[inline(always)]
    fn make_room(&mut self, count: usize, words: usize, control: &Control) -> Option<()> {
        if self.sets.len() < count * words || self.masses.len() < count {
            // The table of places takes up to 64 bytes more for each.
            control.allows(count * (8 * words + 8) + (64 * count).min(8 * MOST_STATE_WORDS)).then_some(())?;
            self.sets.resize(self.sets.len().max(count * words), 0);
            self.masses.resize(self.masses.len().max(count), 0.0);
        }
        Some(())
    }
}

/// A hash table that never probes. Two states with one hash push each other out, and may then be listed twice, which
/// costs a little time and no accuracy. A stale place never matches, so the result does not depend on earlier formulas.
struct Table<'a, const WORDS: usize> {
    sets: &'a mut [[u64; WORDS]],
    masses: &'a mut [f64],
    places: &'a mut [u32],
    shift: u32,
    count: usize,
}

impl<const WORDS: usize> Table<'_, WORDS> {
    #[inline(always)]
    fn add(&mut self, set: [u64; WORDS], mass: f64) {
        let mix = |hash: u64, word: &u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let entry = &mut self.places[(set.iter().fold(0, mix) >> self.shift) as usize];
        (self.sets[self.count], self.masses[self.count]) = (set, 0.0);
        let seen = (*entry as usize).min(self.count);
        let differs = (0..WORDS).fold(0, |any, word| any | self.sets[seen][word] ^ set[word]) != 0;
        let place = std::hint::select_unpredictable(differs, self.count, seen);
        self.masses[place] += mass;
        *entry = place as u32;
        self.count += usize::from(place == self.count);
    }
}
