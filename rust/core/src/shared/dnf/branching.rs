//! Exact evaluation by taking a formula apart.
//!
//! Variables that all clauses have are factored out, and parts that share no variable are solved one by one. What is
//! left is solved twice, with its commonest variable true and false, and remembered. So `ab ∨ bc ∨ de` is the two parts
//! `b(a ∨ c)` and `de`, and needs no branch.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::few::{FEW, inclusion_exclusion};
use super::{Formula, clause};
use crate::bits::{self, Isa};
use crate::run::Control;
use crate::sum::Sum;
use crate::{meter, stack};

/// Smaller formulas are solved faster than they are looked up.
const REMEMBERED: usize = 6;

/// The memo is emptied when its keys take this many words.
const MEMO_WORDS: usize = 1 << 24;

/// A formula that fills more words is left to the sweep. A single pass over it would delay the next poll.
const MOST_WORDS: usize = 1 << 25;

type Set = SmallVec<[u64; 2]>;

/// Buffers that are reused from formula to formula.
#[derive(Default)]
pub(super) struct Branching {
    /// A stack of formulas. A clause is a bit set of variables.
    clauses: Vec<u64>,
    memo: HashTable<(Range<usize>, f64)>,
    keys: Vec<u64>,
    counts: Vec<u32>,
}

impl Branching {
    /// The probability of the formula, or `None` if it takes more than about `budget` word operations, or is stopped.
    pub fn solve(&mut self, formula: &Formula, budget: u64, control: &Control) -> Option<f64> {
        let words = formula.probabilities.len().div_ceil(64).max(1);
        let size = words * formula.clauses.len();
        let budget = budget.checked_sub(size as u64)?;
        // The clauses are copied once to be sorted, and once more to be solved.
        (size <= MOST_WORDS && control.allows(3 * 8 * size)).then_some(())?;
        self.clauses.clear();
        self.clauses.resize(words * formula.clauses.len(), 0);
        formula
            .clauses
            .entries()
            .for_each(|(clause, variable)| bits::insert(&mut self.clauses[clause * words..], variable as usize));
        self.memo.clear();
        self.keys.clear();
        self.counts.resize(words * 64, 0);
        let (solver, probabilities) = (self, &formula.probabilities[..]);
        match words {
            1 => Attempt::<1> { solver, probabilities, words, budget, control }.start(),
            2 => Attempt::<2> { solver, probabilities, words, budget, control }.start(),
            _ => Attempt::<0> { solver, probabilities, words, budget, control }.start(),
        }
    }
}

/// The solution of one formula, compiled for clauses of `WORDS` words, or of any number if that is 0.
///
/// The formula at hand is always the top of the stack, from a given word on. It has no repeated or absorbed clause.
struct Attempt<'a, const WORDS: usize> {
    solver: &'a mut Branching,
    probabilities: &'a [f64],
    words: usize,
    budget: u64,
    control: &'a Control,
}

impl<const WORDS: usize> Attempt<'_, WORDS> {
    #[inline(always)]
    fn words(&self) -> usize {
        if WORDS > 0 { WORDS } else { self.words }
    }

    #[inline(always)]
    fn clause(&self, at: usize) -> &[u64] {
        &self.solver.clauses[at..][..self.words()]
    }

    #[inline(always)]
    fn places(&self, range: Range<usize>) -> impl Iterator<Item = usize> + Clone + use<WORDS> {
        let words = self.words();
        (0..range.len() / words).map(move |index| range.start + index * words)
    }

    #[inline(always)]
    fn push_copy(&mut self, at: usize) {
        for word in at..at + self.words() {
            self.solver.clauses.push(self.solver.clauses[word]);
        }
    }

    #[inline(always)]
    fn spend(&mut self, operations: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(operations as u64)?;
        meter::count(operations.min(self.solver.clauses.len()));
        (!self.control.stopped()).then_some(())
    }

    #[inline(always)]
    fn weight(&self, word: impl Fn(usize) -> u64) -> f64 {
        let mut weight = 1.0;
        for index in 0..self.words() {
            bits::ones(word(index)).for_each(|bit| weight *= self.probabilities[index * 64 + bit]);
        }
        weight
    }

    fn start(mut self) -> Option<f64> {
        self.sort(0)?;
        let (end, words) = (self.solver.clauses.len(), self.words());
        let smallest = self.places(0..end).map(|at| bits::count(self.clause(at))).min();
        // A subset sorts before its supersets.
        for at in self.places(0..end) {
            let is_absorbed = if at > 0 && self.clause(at) == self.clause(at - words) {
                true
            } else if Some(bits::count(self.clause(at))) == smallest {
                false
            } else {
                self.spend(at)?;
                self.places(end..self.solver.clauses.len())
                    .any(|kept| bits::is_subset(self.clause(kept), self.clause(at)))
            };
            if !is_absorbed {
                self.push_copy(at);
            }
        }
        self.solve(end)
    }

    fn sort(&mut self, start: usize) -> Option<()> {
        let (words, clauses) = (self.words(), &mut self.solver.clauses[start..]);
        match WORDS {
            1 => clause::sort(clauses, self.control),
            2 => clause::sort_by_key(clauses.as_chunks_mut::<2>().0, clause::number, self.control),
            _ => {
                let mut sorted: Vec<&[u64]> = clauses.chunks(words).collect();
                clause::sort(&mut sorted, self.control)?;
                let sorted = sorted.concat();
                clauses.copy_from_slice(&sorted);
                Some(())
            }
        }
    }

    /// Solves the top formula and removes it.
    fn solve(&mut self, start: usize) -> Option<f64> {
        let value = stack::deeper(|| {
            Isa::best().run(
                #[inline(always)]
                || self.evaluate(start),
            )
        });
        self.solver.clauses.truncate(start);
        value
    }

    #[inline(always)]
    fn evaluate(&mut self, start: usize) -> Option<f64> {
        let (end, words) = (self.solver.clauses.len(), self.words());
        if end - start <= FEW * words {
            return Some(self.inclusion_exclusion(start));
        }
        self.spend(8 * (end - start))?;
        let mut common = Set::from_slice(self.clause(start));
        for at in self.places(start..end) {
            common.iter_mut().zip(self.clause(at)).for_each(|(common, word)| *common &= word);
        }
        let factor = self.weight(|index| common[index]);
        for at in self.places(start..end) {
            (0..words).for_each(|index| self.solver.clauses[at + index] ^= common[index]);
        }
        // Parts that share no variable are taken off the top, one by one.
        let mut parts = Sum::default();
        while let Some(part) = self.split_off_part(start)? {
            parts.add((1.0 - parts.value()) * self.solve(part)?);
        }
        let value = parts.value();
        let rest = if self.solver.clauses.len() - start <= FEW * words {
            self.inclusion_exclusion(start)
        } else {
            self.recall(start)?
        };
        Some(factor * (value + (1.0 - value) * rest))
    }

    #[inline(always)]
    fn inclusion_exclusion(&self, start: usize) -> f64 {
        inclusion_exclusion(&self.solver.clauses[start..], self.words(), |word| &self.probabilities[64 * word..])
    }

    /// Moves the clauses connected with the last one to the top. Returns where they start, unless they are all there
    /// is.
    #[inline(always)]
    fn split_off_part(&mut self, start: usize) -> Option<Option<usize>> {
        let words = self.words();
        let mut part = self.solver.clauses.len() - words;
        let mut variables = Set::from_slice(self.clause(part));
        loop {
            let before = part;
            self.spend(part - start)?;
            for index in (0..(before - start) / words).rev() {
                let at = start + index * words;
                if self.clause(at).iter().zip(&variables).any(|(a, b)| a & b != 0) {
                    part -= words;
                    for index in 0..words {
                        variables[index] |= self.solver.clauses[at + index];
                        self.solver.clauses.swap(at + index, part + index);
                    }
                }
            }
            if part == start || part == before {
                return Some((part > start).then_some(part));
            }
        }
    }

    /// Looks a connected formula up, or branches on it.
    #[inline(always)]
    fn recall(&mut self, start: usize) -> Option<f64> {
        let end = self.solver.clauses.len();
        if end - start < REMEMBERED * self.words() {
            return self.branch(start);
        }
        self.sort(start)?;
        let Branching { clauses, memo, keys, .. } = &*self.solver;
        let hash = FxBuildHasher.hash_one(&clauses[start..]);
        if let Some(&(_, value)) = memo.find(hash, |(key, _)| keys[key.clone()] == clauses[start..]) {
            return Some(value);
        }
        let value = self.branch(start)?;
        let Branching { clauses, memo, keys, .. } = &mut *self.solver;
        if keys.len() > MEMO_WORDS {
            keys.clear();
            memo.clear();
        }
        keys.extend_from_slice(&clauses[start..]);
        memo.insert_unique(hash, (keys.len() - (end - start)..keys.len(), value), |(key, _)| {
            FxBuildHasher.hash_one(&keys[key.clone()])
        });
        Some(value)
    }

    /// Conditions on the commonest variable, together with those that are in exactly the same clauses.
    #[inline(always)]
    fn branch(&mut self, start: usize) -> Option<f64> {
        let (end, words) = (self.solver.clauses.len(), self.words());
        self.control.allows(2 * 8 * (end - start)).then_some(())?;
        let variable = self.commonest(start);
        let (mut together, mut without) = (Set::from_elem(u64::MAX, words), 0);
        for at in self.places(start..end) {
            let flip = if bits::contains(self.clause(at), variable) { 0 } else { u64::MAX };
            together.iter_mut().zip(self.clause(at)).for_each(|(together, word)| *together &= word ^ flip);
            without += usize::from(flip != 0);
        }
        for at in self.places(start..end) {
            if bits::contains(self.clause(at), variable) {
                (0..words)
                    .for_each(|index| self.solver.clauses.push(self.solver.clauses[at + index] & !together[index]));
            }
        }
        let shortened = end..self.solver.clauses.len();
        self.spend(shortened.len() * without)?;
        for at in self.places(start..end) {
            if self.control.stopped() {
                return None;
            }
            let is_absorbed = || {
                self.places(shortened.clone())
                    .fold(false, |any, short| any | bits::is_subset(self.clause(short), self.clause(at)))
            };
            if !bits::contains(self.clause(at), variable) && !is_absorbed() {
                self.push_copy(at);
            }
        }
        let if_true = self.solve(end)?;
        for at in self.places(start..end) {
            if !bits::contains(self.clause(at), variable) {
                self.push_copy(at);
            }
        }
        let (if_false, chance) = (self.solve(end)?, self.weight(|index| together[index]));
        Some(if_false + chance * (if_true - if_false))
    }

    #[inline(always)]
    fn commonest(&mut self, start: usize) -> usize {
        let words = self.words();
        let Branching { clauses, counts, .. } = &mut *self.solver;
        let mut any = Set::from_elem(0, words);
        for clause in clauses[start..].chunks_exact(words) {
            for (index, &word) in clause.iter().enumerate() {
                any[index] |= word;
                bits::ones(word).for_each(|bit| counts[index * 64 + bit] += 1);
            }
        }
        let counted = bits::members(&any).map(|variable| (std::mem::take(&mut counts[variable]), !variable));
        !counted.max().expect("a formula of several clauses has a variable").1
    }
}
