//! The precision theorem: how far a determinant Σ c_n·U^n must be known, for an L-series Σ a_n·T^n modulo u^precision.
//!
//! Both are tied by a_n = u^(−k·n)·c_n. At a finite place k = 0. At infinity k = d_t − h, since the integral matrix
//! is u^(d_t)·Φ, and the integral unit is u^(deg 𝔭)·𝔭(t). All is in integers, and what would overflow is refused.

use crate::error::Result;
use crate::limits::{self, MAX_PRECISION};
use crate::lseries::ValuationBound;
use crate::motive::magnitude;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// The c_n with n < `terms`, modulo u^digits, decide the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WorkingPrecision {
    pub digits: usize,
    pub terms: usize,
}

/// What is enough where the L-series is 1 at its precision.
const CONSTANT: WorkingPrecision = WorkingPrecision { digits: 1, terms: 1 };

/// The working precision for a series modulo u^precision. `degree` bounds the degree in T, where the series is a
/// polynomial.
pub(crate) fn for_series(
    precision: usize,
    k: &BigInt,
    bound: ValuationBound,
    degree: Option<usize>,
) -> Result<WorkingPrecision> {
    let approximate =
        if k.is_positive() { with_poles(precision, k, bound) } else { Ok(without_poles(precision, k, bound)) };
    let Some(degree) = degree else { return approximate };
    match (approximate, for_polynomial(k, degree)) {
        (Ok(approximate), Ok(exact)) if exact.digits <= approximate.digits => Ok(exact),
        (Ok(approximate), _) => Ok(WorkingPrecision { terms: approximate.terms.min(degree + 1), ..approximate }),
        (Err(_), exact) => exact,
    }
}

/// k ≤ 0, which is every finite place too.
///
/// For n ≥ 1, a_n is a multiple of u^(|k|·n). So N = precision − |k| digits of c_n are enough, and a_n is zero once
/// |k|·n ≥ precision. The valuation bound ends the c_n that are not zero mod u^N.
fn without_poles(precision: usize, k: &BigInt, bound: ValuationBound) -> WorkingPrecision {
    let Some(decay) = k.magnitude().to_usize().filter(|&decay| decay < precision) else { return CONSTANT };
    let digits = precision - decay;
    let last_visible = (precision - 1).checked_div(decay).unwrap_or(usize::MAX);
    WorkingPrecision { digits, terms: (bound.visible_terms(digits) - 1).min(last_visible) + 1 }
}

/// k > 0, at infinity.
///
/// Take the least c with q^c ≥ precision + k·b(c + 1). Then the terms up to b(c) are enough, and N = precision + k·b(c)
/// gives each of them. For a later n, let c' ≥ c have b(c') < n ≤ b(c' + 1). The valuation of a_n is at least
/// q^c' − k·b(c' + 1). That is at least `precision` for c' = c, and does not fall from there: a step adds at least
/// q^c ≥ k·b(1) ≥ k·r to the first term, and k·r to the second.
fn with_poles(precision: usize, k: &BigInt, bound: ValuationBound) -> Result<WorkingPrecision> {
    // N is at least k, so a k that does not fit is past the limit anyway.
    let Some(growth) = k.to_u32() else { return past_the_limit(magnitude(k) * bound.last_index(1) as f64) };
    // These are below 2^30 + 2^32·2^64.
    let needed = |c: u32| precision as u128 + u128::from(growth) * u128::from(bound.last_index(c));
    let mut c = 0;
    while u128::from(bound.q).saturating_pow(c) < needed(c + 1) {
        c += 1;
    }
    checked(needed(c), bound.last_index(c) as usize + 1)
}

/// An effective motive at infinity, whose series is a polynomial of at most this degree (the paper's Theorem 1.4.1).
///
/// With E = −h, each entry of the trace matrix is a polynomial in u of degree at most d_t − h = k. So c_n has degree at
/// most k·n, and N = 1 + k·degree gives it exactly.
pub(crate) fn for_polynomial(k: &BigInt, degree: usize) -> Result<WorkingPrecision> {
    if degree == 0 {
        return Ok(CONSTANT);
    }
    let Some(growth) = k.to_u32() else { return past_the_limit(magnitude(k) * degree as f64) };
    checked(1 + u128::from(growth) * degree as u128, degree + 1)
}

fn checked(digits: u128, terms: usize) -> Result<WorkingPrecision> {
    match usize::try_from(digits) {
        Ok(digits) if digits <= MAX_PRECISION => Ok(WorkingPrecision { digits, terms }),
        _ => past_the_limit(digits as f64),
    }
}

fn past_the_limit(digits: f64) -> Result<WorkingPrecision> {
    Err(limits::exceeded("the working precision", digits, MAX_PRECISION))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// The valuation of c_n that the bound promises, from its definition.
    fn promised_valuation(bound: ValuationBound, n: u64) -> i128 {
        (0..60)
            .filter(|&c| n > bound.last_index(c))
            .map(|c| i128::from(bound.q).saturating_pow(c).min(1 << 100))
            .max()
            .unwrap_or(0)
    }

    proptest! {
        #![proptest_config(crate::seeded::config(400))]

        #[test]
        fn every_coefficient_is_known_or_zero(
            q in prop::sample::select(vec![2u64, 3, 4, 101, 65521]),
            rank in 1..5u64,
            rows in 0..12u64,
            k in -40..40i64,
            precision in 1..3000usize,
        ) {
            let bound = ValuationBound { q, rank, offset: rank * rows, pole_growth: k.max(0) as u64 };
            let working = for_series(precision, &k.into(), bound, None).unwrap();
            for n in 1..working.terms as u64 + 200 {
                let promised = promised_valuation(bound, n);
                let known = if n < working.terms as u64 { promised.max(working.digits as i128) } else { promised };
                prop_assert!(known - i128::from(k) * i128::from(n) >= precision as i128, "n = {}, {:?}", n, working);
            }
        }
    }

    #[test]
    fn the_regimes_give_the_values_of_their_formulas() {
        let bound = ValuationBound { q: 3, rank: 2, offset: 4, pole_growth: 0 };
        let working = |k: i64, degree| for_series(20, &k.into(), bound, degree).map(|w| (w.digits, w.terms)).unwrap();
        assert_eq!([working(0, None), working(-5, None), working(-20, None)], [(20, 11), (15, 4), (1, 1)]);
        assert_eq!([working(2, None), working(2, Some(3)), working(2, Some(99))], [(44, 13), (7, 4), (44, 13)]);
        assert_eq!([working(-19, None), working(-1, Some(3))], [(1, 2), (19, 4)]);
        assert!(for_series(20, &BigInt::from(10).pow(400), bound, None).is_err());
        assert_eq!(for_series(20, &BigInt::from(10).pow(400), bound, Some(0)), Ok(CONSTANT));
    }
}
