//! The plan of a [sweep](super::sweep): what each variable does to the bits of a state.
//!
//! Two clauses that differ only in variables already passed have the same future, and need one bit between them. In
//! sorted order a clause shares its last variables with the clause before it. So it needs a bit of its own only from
//! its first variable to its *fork*, the last variable that the clause before it lacks. That stretch is its *strand*.
//! At the fork, the strand merges into that of an earlier clause, or completes the clause if no variable is left.
//!
//! | clause | strand | at the fork |
//! |---|---|---|
//! | `a c` | `a c` | completes |
//! | `b c` | `b` | merges into the first strand, which still needs `c` |
//! | `c d` | `c d` | completes |
//!
//! A strand's bit is called its *slot*. Strands that do not overlap share a slot, so a state is as wide as the formula,
//! however long that is.

use super::clause::Clause;
use crate::run::Control;
use crate::{bits, meter};

const NONE: u32 = u32::MAX;

/// A formula with more strands side by side than fill this many words is not swept.
pub(super) const MOST_WORDS: usize = 64;

#[derive(Clone, Copy)]
struct Strand {
    clause: u32,
    first: u32,
    fork: u32,
    /// The strand that it merges into, which starts before this fork and ends after it. `NONE` if it completes.
    into: u32,
    slot: u32,
    /// Links the strands with the same first variable, and those with the same fork.
    next_starting: u32,
    next_ending: u32,
}

/// What one variable does, as sets of slots.
#[derive(Clone, Copy)]
pub(super) struct Effect<const WORDS: usize> {
    /// The strands that have the variable, and die if it is false. The other three sets lie within this one.
    pub needs: [u64; WORDS],
    pub starts: [u64; WORDS],
    pub merges: [u64; WORDS],
    pub completes: [u64; WORDS],
}

#[derive(Default)]
pub(super) struct Strands {
    strands: Vec<Strand>,
    /// Per variable, the heads of the two linked lists. Empty if each strand has a slot to itself.
    heads: Vec<(u32, u32)>,
    /// Per variable, the four sets of its [`Effect`].
    effects: Vec<u64>,
    stack: Vec<u32>,
    /// Per slot, the slot that it merges into.
    pub targets: Vec<u32>,
    pub variables: usize,
    /// The words in a set of slots: 1, 2, 4, 8, 16 or [`MOST_WORDS`].
    pub words: usize,
}

impl Strands {
    /// `clauses` are sorted, and may repeat. Returns `None` if the plan would take more than `budget` words, or the run
    /// is stopped.
    #[inline(always)]
    pub fn plan<C: Clause>(&mut self, clauses: &[C], budget: u64, control: &Control) -> Option<()> {
        self.variables = clauses.last().map_or(0, |clause| clause.last() as usize + 1);
        self.find_strands(clauses, control)?;
        self.heads.clear();
        let slots = if self.strands.len() <= 64 { self.strands.len() } else { self.share_slots(control)? };
        self.words = [1, 2, 4, 8, 16, MOST_WORDS].into_iter().find(|words| slots <= 64 * words)?;
        let (words, size) = (self.words, 4 * self.words * self.variables);
        if (words > 1 && size as u64 > budget) || !control.allows(8 * size) {
            return None;
        }
        self.effects.clear();
        self.effects.resize(size, 0);
        self.targets.resize(64 * words, 0);
        for strand in &self.strands {
            if control.stopped() {
                return None;
            }
            meter::count(1);
            let (word, bit) = (strand.slot as usize / 64, 1 << (strand.slot % 64));
            let mut mark =
                |variable: u32, set: usize| self.effects[(4 * variable as usize + set) * words + word] |= bit;
            clauses[strand.clause as usize].for_each_up_to(strand.fork, |variable| mark(variable, 0));
            mark(strand.first, 1);
            mark(strand.fork, 2 + usize::from(strand.into == NONE));
            // Where slots are shared, `effect` corrects this.
            self.targets[strand.slot as usize] = strand.into;
        }
        Some(())
    }

    #[inline(always)]
    fn find_strands<C: Clause>(&mut self, clauses: &[C], control: &Control) -> Option<()> {
        self.strands.clear();
        // The strands that spell out the clause before, by falling fork.
        self.stack.clear();
        let mut before: Option<&C> = None;
        for (clause, number) in clauses.iter().zip(0..) {
            if control.stopped() {
                return None;
            }
            if before == Some(clause) {
                continue;
            }
            let fork = before.map_or(clause.last(), |before| clause.fork(before));
            if before.is_some_and(|before| before.first() > fork) {
                // The clause before is a part of this one.
                continue;
            }
            while self.stack.pop_if(|&mut strand| self.strands[strand as usize].fork < fork).is_some() {}
            let (into, slot) = (self.stack.last().copied().unwrap_or(NONE), self.strands.len() as u32);
            let first = clause.first();
            self.strands.push(Strand {
                clause: number,
                first,
                fork,
                into,
                slot,
                next_starting: NONE,
                next_ending: NONE,
            });
            self.stack.push(slot);
            before = Some(clause);
        }
        Some(())
    }

    /// Gives each strand a slot that is free when it starts. Returns the number of slots, unless they are too many.
    fn share_slots(&mut self, control: &Control) -> Option<usize> {
        self.heads.resize(self.variables, (NONE, NONE));
        for (strand, number) in self.strands.iter_mut().zip(0..) {
            strand.next_starting = std::mem::replace(&mut self.heads[strand.first as usize].0, number);
            strand.next_ending = std::mem::replace(&mut self.heads[strand.fork as usize].1, number);
        }
        let (free, mut slots) = (&mut self.stack, 0);
        free.clear();
        for &(mut starting, mut ending) in &self.heads {
            while let Some(strand) = self.strands.get_mut(starting as usize) {
                strand.slot = free.pop().unwrap_or(slots);
                slots = slots.max(strand.slot + 1);
                starting = strand.next_starting;
            }
            while let Some(strand) = self.strands.get(ending as usize) {
                free.push(strand.slot);
                ending = strand.next_ending;
            }
            if slots as usize > 64 * MOST_WORDS || control.stopped() {
                return None;
            }
        }
        Some(slots as usize)
    }

    /// The effect of a variable, if a clause has it. Also points `targets` at where its merges go.
    #[inline(always)]
    pub fn effect<const WORDS: usize>(&mut self, variable: usize) -> Option<Effect<WORDS>> {
        let sets = self.effects[4 * WORDS * variable..][..4 * WORDS].as_chunks::<WORDS>().0;
        bits::members(&sets[0]).next()?;
        let mut ending = self.heads.get(variable).map_or(NONE, |heads| heads.1);
        while let Some(strand) = self.strands.get(ending as usize) {
            self.targets[strand.slot as usize] = self.strands.get(strand.into as usize).map_or(0, |into| into.slot);
            ending = strand.next_ending;
        }
        Some(Effect { needs: sets[0], starts: sets[1], merges: sets[2], completes: sets[3] })
    }
}
