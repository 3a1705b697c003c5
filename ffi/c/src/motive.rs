//! The handle for motives, and what is computed from them.

use crate::options::{TmotiveOptions, or_default};
use crate::result::{Term, TmotiveResult};
use crate::status::{Failure, TmotiveStatus, free, invalid, optional_text, produce, text};
use std::ffi::c_char;
use tmotive::{FiniteField, Motive, Place, Polynomial, RationalFunction};

/// A t-motive. It keeps its maximal model once that is computed.
pub struct TmotiveMotive(Motive);

/// `modulus` must be null or end in a zero.
pub(crate) unsafe fn field(q: u64, modulus: *const c_char) -> Result<FiniteField, Failure> {
    // SAFETY: the caller's promise.
    Ok(FiniteField::parse(&q.to_string(), unsafe { optional_text(modulus) }?)?)
}

/// `place` must be null or end in a zero.
pub(crate) unsafe fn place_of(field: &FiniteField, place: *const c_char) -> Result<Place, Failure> {
    // SAFETY: the caller's promise.
    Ok(Place::parse(field, unsafe { optional_text(place) }?.unwrap_or("inf"))?)
}

fn needed(motive: Option<&TmotiveMotive>) -> Result<&Motive, Failure> {
    motive.map(|handle| &handle.0).ok_or_else(|| invalid("`motive` is null"))
}

/// Reads an expression such as "dual(carlitz)^2". `modulus` is a polynomial in z, or NULL for Conway's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_motive_parse(
    q: u64,
    modulus: *const c_char,
    expression: *const c_char,
    out: *mut *mut TmotiveMotive,
) -> TmotiveStatus {
    // SAFETY: the library's contract.
    unsafe { produce(out, || Ok(TmotiveMotive(Motive::parse(&field(q, modulus)?, text(expression, "expression")?)?))) }
}

/// The rank, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn tmotive_motive_rank(motive: Option<&TmotiveMotive>) -> usize {
    motive.map_or(0, |handle| handle.0.rank())
}

/// Frees the motive. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_motive_free(motive: *mut TmotiveMotive) {
    // SAFETY: the library's contract.
    unsafe { free(motive) }
}

/// The L-series modulo u^precision: its terms are the series a_0, a_1, .... `place` is a polynomial in t, or
/// "inf" or NULL. The time is quasilinear in the precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_lseries(
    motive: Option<&TmotiveMotive>,
    place: *const c_char,
    precision: usize,
    options: Option<&TmotiveOptions>,
    out: *mut *mut TmotiveResult,
) -> TmotiveStatus {
    // SAFETY: the library's contract.
    unsafe {
        at_place(motive, place, out, |motive, place| {
            TmotiveResult::new(motive.lseries_with(place, precision, &or_default(options))?, |series| {
                series.coefficients().iter().map(Term::from).collect()
            })
        })
    }
}

/// The exact L-polynomial of an effective motive: its terms are polynomials in t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_lpolynomial(
    motive: Option<&TmotiveMotive>,
    place: *const c_char,
    options: Option<&TmotiveOptions>,
    out: *mut *mut TmotiveResult,
) -> TmotiveStatus {
    // SAFETY: the library's contract.
    unsafe {
        at_place(motive, place, out, |motive, place| {
            TmotiveResult::new(motive.lpolynomial_with(place, &or_default(options))?, |exact| {
                exact.coefficients().iter().map(Term::from).collect()
            })
        })
    }
}

/// The special value at T = 1, as one term. `tmotive_result_order` gives the order of vanishing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_value(
    motive: Option<&TmotiveMotive>,
    place: *const c_char,
    precision: usize,
    options: Option<&TmotiveOptions>,
    out: *mut *mut TmotiveResult,
) -> TmotiveStatus {
    let compute = |motive: &Motive, place: &Place| {
        let special = motive.special_value_with(place, precision, &or_default(options))?;
        let order = Some((special.order(), special.is_proved()));
        let mut result = TmotiveResult::new(special, |special| vec![special.value().into()])?;
        result.order = order;
        Ok(result)
    };
    // SAFETY: the library's contract.
    unsafe { at_place(motive, place, out, compute) }
}

/// The local factor at a prime of degree d: its terms are the fractions at T^0, T^d, T^2d, ....
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_local_factor(
    motive: Option<&TmotiveMotive>,
    prime: *const c_char,
    options: Option<&TmotiveOptions>,
    out: *mut *mut TmotiveResult,
) -> TmotiveStatus {
    let term = |c: &RationalFunction| Term::Fraction {
        numerator: c.numerator().coefficients().to_vec(),
        denominator: c.denominator().coefficients().to_vec(),
    };
    let compute = |motive: &Motive, prime: &str| {
        let factor = motive.local_factor_with(&Polynomial::parse(motive.field(), prime)?, &or_default(options))?;
        TmotiveResult::new(factor, |factor| factor.coefficients().iter().map(term).collect())
    };
    // SAFETY: the library's contract.
    unsafe { produce(out, || compute(needed(motive)?, text(prime, "prime")?)) }
}

/// The discriminant of the maximal model, as one term: a monic polynomial in theta.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_discriminant(
    motive: Option<&TmotiveMotive>,
    out: *mut *mut TmotiveResult,
) -> TmotiveStatus {
    // SAFETY: the library's contract.
    unsafe {
        produce(out, || TmotiveResult::new(needed(motive)?.discriminant()?, |discriminant| vec![discriminant.into()]))
    }
}

/// The pointers must meet the library's contract.
unsafe fn at_place(
    motive: Option<&TmotiveMotive>,
    place: *const c_char,
    out: *mut *mut TmotiveResult,
    compute: impl FnOnce(&Motive, &Place) -> Result<TmotiveResult, Failure>,
) -> TmotiveStatus {
    // SAFETY: the caller's promise.
    unsafe { produce(out, || compute(needed(motive)?, &place_of(needed(motive)?.field(), place)?)) }
}
