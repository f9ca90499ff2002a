//! A probability together with its complement.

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
