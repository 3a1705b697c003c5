//! Exact algebra over F_q: polynomials in one and two variables, factoring, and extensions of any degree.
//!
//! The routines here are quasilinear, and `field::dense` has their plain twins.

mod approximant;
mod bivariate;
mod composition;
mod determinant;
mod echelon;
mod euclid;
mod extension;
pub(crate) mod factor;
mod in_capital_t;
mod kronecker;
mod matrix;
mod modular;
mod operators;
mod polynomial;
mod primes;
mod sieve;
mod small_primes;
mod smith;
#[cfg(test)]
mod tests;
mod truncated;
mod univariate;

pub(crate) use crate::field::dense::{add, monic, scale, sub, trimmed};
pub(crate) use approximant::approximant_basis;
pub(crate) use bivariate::{Bivariate, Degrees};
pub(crate) use determinant::{determinant, nanoseconds_of_determinant};
pub(crate) use echelon::{RowStep, add_shifted, add_shifted_line, popov_form, reduce_rows};
pub(crate) use euclid::{gcd, inverse_mod, lcm};
pub use extension::ExtensionField;
pub(crate) use in_capital_t::PolynomialInT;
pub(crate) use matrix::{PRODUCT_BYTES, PolyMatrix, check_elimination, check_size};
pub(crate) use modular::{Composer, Modulus};
pub(crate) use operators::operators;
pub use polynomial::{Polynomial, RationalFunction};
pub(crate) use primes::{MonicList, Primes, primes};
pub(crate) use smith::invariant_factors;
pub(crate) use truncated::{TruncatedRing, TruncatedRings};
pub(crate) use univariate::{
    Poly, copy, derivative, div_rem, inflate, inverse_series, monic_polynomials, mul, mul_low, pow, quotient,
    remainder, remove_factor, taylor_shift, taylor_shift_by, zeros,
};
