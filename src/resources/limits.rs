//! The sizes past which a job is refused with [`ErrorKind::TooLarge`].
//!
//! A later release may raise a limit, and never lowers one. `docs/limits.md` explains each.

use crate::error::{Error, ErrorKind, Result, refuse};

/// The largest q.
pub const MAX_Q: u64 = 1 << 62;
/// The largest order of a [`FiniteField`](crate::FiniteField). A place with a larger q^d has several codes for a digit.
pub const MAX_RESIDUE_ORDER: u64 = (1 << 63) - 1;
/// The largest degree of a place, and of a prime in a local factor.
pub const MAX_PRIME_DEGREE: usize = 4096;
/// The largest precision, asked for or needed on the way.
pub const MAX_PRECISION: usize = 1 << 30;
/// The largest rank of a motive, and the most variables of Pellarin's series.
pub const MAX_RANK: usize = 1 << 12;
/// The largest dimension of a matrix or of a component of a trace matrix.
pub const MAX_DIMENSION: usize = 1 << 14;
/// The most entries that may be other than zero in a trace matrix that is split into components.
pub const MAX_SPARSE_ENTRIES: usize = 1 << 28;
/// The most decimal digits in a twist or another integer.
pub const MAX_INTEGER_DIGITS: usize = 10_000;
/// The longest expression or input line, in bytes of UTF-8.
pub const MAX_EXPRESSION_BYTES: usize = 16 << 20;
/// The deepest nesting of brackets, calls and exponents.
pub const MAX_NESTING: usize = 256;
/// The most coefficients in the matrix of a motive, or in an exact result, when written densely.
pub const MAX_COEFFICIENTS: usize = 1 << 25;
/// The most coefficients in one entry of that matrix, or in its determinant.
pub const MAX_ENTRY_COEFFICIENTS: usize = 1 << 22;
/// The largest degree of a polynomial that is factored.
pub const MAX_FACTORED_DEGREE: usize = 1 << 15;
/// The most operations in F_q that one exact step (a determinant, a dual, a local factor) may be estimated at.
pub const MAX_EXACT_OPERATIONS: u64 = 1 << 38;
/// The most places in one record of a scan, and the most primes in an Euler product.
pub const MAX_PLACES: usize = 1 << 17;

/// Refuses if `estimate` passes `limit`. Estimates are floats so that they cannot overflow.
pub(crate) fn check(what: &str, estimate: f64, limit: usize) -> Result<()> {
    if estimate > limit as f64 || estimate.is_nan() {
        return Err(exceeded(what, estimate, limit));
    }
    Ok(())
}

pub(crate) fn exceeded(what: &str, estimate: f64, limit: usize) -> Error {
    Error::new(ErrorKind::TooLarge, format!("{what} would be {}, and the limit is {limit}", rough(estimate)))
}

pub(crate) fn check_operations(what: &str, estimate: f64) -> Result<()> {
    if estimate > MAX_EXACT_OPERATIONS as f64 || estimate.is_nan() {
        let limit = rough(MAX_EXACT_OPERATIONS as f64);
        refuse!(TooLarge, "{what} would take {} operations, and the limit is {limit}", rough(estimate));
    }
    Ok(())
}

pub(crate) fn check_precision(precision: usize) -> Result<()> {
    if precision == 0 {
        refuse!(InvalidArgument, "the precision must be at least 1");
    }
    check("the precision", precision as f64, MAX_PRECISION)
}

fn rough(estimate: f64) -> String {
    match estimate {
        small if small < 1e10 => format!("{small:.0}"),
        large if large < 1e308 => format!("about {large:.1e}"),
        _ => "more than 1e308".into(),
    }
}

pub(crate) fn check_expression(text: &str) -> Result<()> {
    check("the length of the expression in bytes", text.len() as f64, MAX_EXPRESSION_BYTES)
}
