//! The polynomial ρ(θ) whose norm at each prime 𝔭 ≠ v is the twist's factor 𝔭(t)^(−h), and is 0 at v.
//!
//! Let e_i, w_j and n_i be the digits in base q of E, W and n, with s(n) = Σ n_i, and let a_i = a^(q^i). Then
//!
//! - at a finite place, ρ = Σ_n binom(E, n)·u^n·Π (a_i − θ)^(e_i − n_i)·Π (a_j − θ)^(w_j);
//! - at infinity, ρ = Σ_n binom(E, n)·u^n·(−θ)^s(n).
//!
//! At a place of degree 1, θ is moved by a, so the term of n is a multiple of (−θ)^(deg ρ − s(n)).

use crate::completion::Place;
use crate::field::Field;
use crate::lseries::problem::exponents::{Exponents, digits};
use std::ops::Range;

/// ρ modulo u^precision, as its exponents.
pub(crate) struct Rho {
    /// The e_i. There is at least one.
    pub series_digits: Vec<u64>,
    /// The w_j.
    pub residue_digits: Vec<u64>,
    /// Its degree in θ.
    pub degree: u128,
    q: u64,
    precision: usize,
}

impl Rho {
    pub fn new(place: &Place, exponents: Exponents, precision: usize) -> Self {
        let q = place.q();
        let mut series_digits = digits(exponents.of_series, q);
        series_digits.resize(series_digits.len().max(1), 0);
        let degree = match place.prime() {
            Some(_) => series_digits.iter().chain(&exponents.of_residue).map(|&digit| u128::from(digit)).sum(),
            None => highest_digit_sum(&exponents, place.field().characteristic(), q, precision as u64).into(),
        };
        Self { series_digits, residue_digits: exponents.of_residue, degree, q, precision }
    }

    /// The s(n) of the terms that make the coefficient of θ^m, at infinity or at a place of degree 1.
    pub fn digit_sum_for(&self, m: usize) -> usize {
        if self.residue_digits.is_empty() { m } else { self.degree as usize - m }
    }

    /// A range that holds the exponents of u in the coefficient of θ^m.
    ///
    /// The term of n is zero unless n_i ≤ e_i for all i. So among the n of one digit sum, the least fills the low digits
    /// first, and the greatest the high ones.
    pub fn support(&self, m: usize) -> Range<usize> {
        if self.residue_digits.len() > 1 {
            return 0..self.precision;
        }
        let sum = self.digit_sum_for(m) as u64;
        let positions = 0..self.series_digits.len();
        match (self.filled(sum, positions.clone()), self.filled(sum, positions.rev())) {
            (Some(least), Some(greatest)) if least < self.precision => least..self.precision.min(greatest + 1),
            _ => 0..0,
        }
    }

    /// The n with this digit sum whose digits, in this order, are as high as E allows.
    fn filled(&self, mut sum: u64, positions: impl Iterator<Item = usize>) -> Option<usize> {
        let mut n = 0;
        for i in positions {
            let digit = sum.min(self.series_digits[i]);
            n += digit * self.q.pow(i as u32);
            sum -= digit;
        }
        (sum == 0).then_some(n as usize)
    }
}

/// The maximum of s(n) over the n < precision for which binom(E, n) is not zero mod p: the degree of ρ at infinity.
///
/// By Lucas, those n have no digit in base p above E's. Such an n agrees with `precision` in its top digits, and then has
/// a lower one. Given that position, s(n) is greatest if that digit is as high as it may be, and all later ones are E's.
fn highest_digit_sum(exponents: &Exponents, p: u64, q: u64, precision: u64) -> u64 {
    let e = exponents.of_series;
    let mut highest = 0;
    let mut top_digits = 0;
    let mut position = exponents.period;
    while position > 0 {
        let in_e = e / position % p;
        let in_precision = precision / position % p;
        if in_precision > 0 {
            let n = top_digits + in_e.min(in_precision - 1) * position + e % position;
            highest = highest.max(digits(n, q).iter().sum());
        }
        if in_precision > in_e {
            break;
        }
        top_digits += in_precision * position;
        position /= p;
    }
    highest
}
