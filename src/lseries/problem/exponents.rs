//! The twist as small exponents.
//!
//! At a finite place, 𝔭(t) is its residue 𝔭(a) times a one-unit. A one-unit has order p^κ modulo u^N, for the least
//! p^κ ≥ N, and a residue has order q^d − 1. So with Goss's exponent y on the one-unit alone, the twist's factor is
//!
//! 𝔭(t)^E·𝔭(a)^W, where E ≡ −h − y mod p^κ, and W ≡ −h − E mod q^d − 1.
//!
//! At infinity it is (u^(deg 𝔭)·𝔭(t))^E.

use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::field::{Field, digits_of};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

#[derive(Clone)]
pub(crate) struct Exponents {
    /// p^κ.
    pub period: u64,
    /// E, below the period.
    pub of_series: u64,
    /// The d digits of W in base q, where 1 ≤ W ≤ q^d − 1, so that the factor at v itself is zero. None at infinity.
    pub of_residue: Vec<u64>,
}

impl Exponents {
    pub fn new(place: &Place, twist: &BigInt, goss: Option<&(BigInt, BigInt)>, precision: usize) -> Result<Self> {
        let p = place.field().characteristic();
        let q = place.q();
        let mut period = 1;
        while period < precision as u64 {
            period *= p;
        }
        let mut exponent = -twist;
        if let Some((numerator, denominator)) = goss {
            if (denominator % p).is_zero() {
                refuse!(
                    InvalidArgument,
                    "the exponent {numerator}/{denominator} is not in Z_{p}: its denominator must be prime to {p}"
                );
            }
            exponent -= numerator * denominator.extended_gcd(&period.into()).x;
        }
        let of_series = exponent.mod_floor(&period.into()).to_u64().expect("a remainder is small");
        let mut of_residue = Vec::new();
        if place.prime().is_some() {
            let units = BigInt::from(q).pow(place.root_degree() as u32) - 1;
            let w: BigInt = (-twist - of_series - 1u8).mod_floor(&units) + 1;
            of_residue = big_digits(w.magnitude(), q);
            of_residue.resize(place.root_degree(), 0);
        }
        Ok(Self { period, of_series, of_residue })
    }
}

/// The digits of a number, least significant first and without leading zeros.
pub(crate) fn digits(number: u64, base: u64) -> Vec<u64> {
    digits_of(number, base).take(number.checked_ilog(base).map_or(0, |log| log as usize + 1)).collect()
}

fn big_digits(number: &BigUint, base: u64) -> Vec<u64> {
    if let Some(small) = number.to_u64() {
        return digits(small, base);
    }
    let mut digits = Vec::new();
    let mut rest = number.clone();
    while !rest.is_zero() {
        digits.push((&rest % base).to_u64().expect("a digit is small"));
        rest /= base;
    }
    digits
}

pub(crate) fn digit_sum(number: &BigUint, base: u64) -> u128 {
    big_digits(number, base).into_iter().map(u128::from).sum()
}
