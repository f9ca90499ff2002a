//! The little complex arithmetic that a Fourier transform needs, with forms that stay accurate near 1.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub(super) struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Complex {
    pub const ZERO: Self = Self::real(0.0);
    pub const ONE: Self = Self::real(1.0);

    pub const fn real(re: f64) -> Self {
        Self { re, im: 0.0 }
    }

    /// `exp(2πi * turns) - 1`.
    pub fn chord(turns: f64) -> Self {
        let (sine, cosine) = (TAU / 2.0 * turns).sin_cos();
        Self { re: -2.0 * sine * sine, im: 2.0 * sine * cosine }
    }

    pub fn conjugate(self) -> Self {
        Self { im: -self.im, ..self }
    }

    /// The squared modulus.
    pub fn norm(self) -> f64 {
        self.re * self.re + self.im * self.im
    }

    /// `(1 + self) * (1 + other) - 1`.
    #[inline(always)]
    pub fn compound(self, other: Self) -> Self {
        self + (other + self * other)
    }
}

impl Add for Complex {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}
