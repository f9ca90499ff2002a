//! A probability together with its complement.

use crate::sum::Sum;

/// `yes + no = 1`. Both are carried, and never subtracted, so that a failure of 1e-20 keeps all its digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chance {
    pub yes: f64,
    pub no: f64,
}

impl Chance {
    pub const CERTAIN: Self = Self { yes: 1.0, no: 0.0 };
    pub const IMPOSSIBLE: Self = Self { yes: 0.0, no: 1.0 };

    pub fn new(probability: f64) -> Self {
        Self { yes: probability, no: 1.0 - probability }
    }

    /// Both of two independent events.
    pub fn and(self, other: Self) -> Self {
        Self { yes: self.yes * other.yes, no: self.no + self.yes * other.no }
    }

    /// Either of two independent events.
    pub fn or(self, other: Self) -> Self {
        Self { yes: self.yes + self.no * other.yes, no: self.no * other.no }
    }
}

/// The chance that all of many independent events happen. Its error does not grow with their number.
#[derive(Clone, Copy)]
pub(super) struct Product {
    yes: f64,
    /// What rounding has taken from `yes`.
    lost: f64,
    no: Sum,
}

impl Product {
    pub fn new(first: Chance) -> Self {
        Self { yes: first.yes, lost: 0.0, no: Sum::of([first.no]) }
    }

    pub fn times(&mut self, factor: Chance) {
        self.no.add((self.yes + self.lost) * factor.no);
        let rounded = self.yes * factor.yes;
        self.lost = self.lost * factor.yes + self.yes.mul_add(factor.yes, -rounded);
        self.yes = rounded;
    }

    pub fn value(&self) -> Chance {
        Chance { yes: self.yes + self.lost, no: self.no.value() }
    }
}

/// The chance of an event, as a sum over the many disjoint ways in which it is settled.
#[derive(Default)]
pub(super) struct Total {
    yes: Sum,
    no: Sum,
}

impl Total {
    pub fn add(&mut self, part: Chance) {
        self.yes.add(part.yes);
        self.no.add(part.no);
    }

    pub fn value(&self) -> Chance {
        Chance { yes: self.yes.value(), no: self.no.value() }
    }
}
