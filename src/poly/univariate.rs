//! Polynomials in one variable over a field of codes, in quasilinear time.

use crate::backend::native::{Cpu, NativeRing};
use crate::field::dense::{add, sub, trimmed};
use crate::field::{Binomials, Field, FiniteField, dense, power};
use crate::resources::memory;
use crate::series::SeriesRing;
use crate::tuning::{FAST_DIVISION_TERMS, FAST_PRODUCT_TERMS};
use std::convert::Infallible;

/// The codes of a polynomial, constant term first and without trailing zeros.
pub(crate) type Poly = Vec<u64>;

/// A list of zeros, which is charged to the job before it is made.
pub(crate) fn zeros(len: usize) -> Vec<u64> {
    memory::filled(0, len)
}

/// A copy, which is charged to the job before it is made.
pub(crate) fn copy(a: &[u64]) -> Poly {
    memory::claim::<u64>(a.len());
    a.to_vec()
}

fn ring(field: &FiniteField, precision: usize) -> NativeRing {
    NativeRing::tuned(field, precision, Cpu::best(), 1)
}

pub(crate) fn mul(field: &FiniteField, a: &[u64], b: &[u64]) -> Poly {
    mul_low(field, a, b, usize::MAX)
}

/// The terms of a·b below x^len. The factors need not be trimmed.
pub(crate) fn mul_low(field: &FiniteField, a: &[u64], b: &[u64], len: usize) -> Poly {
    let a = &a[..a.len().min(len)];
    let b = &b[..b.len().min(len)];
    let terms = |x: &[u64]| x.iter().filter(|&&c| c != 0).take(FAST_PRODUCT_TERMS).count();
    let a_terms = terms(a);
    let b_terms = terms(b);
    if a_terms.min(b_terms) < FAST_PRODUCT_TERMS {
        let mut product = if a_terms <= b_terms { dense::mul(field, a, b) } else { dense::mul(field, b, a) };
        product.truncate(len);
        return trimmed(field, product);
    }
    let ring = ring(field, len.min(a.len() + b.len() - 1));
    ring.coefficients(&ring.mul(&ring.series(a), &ring.series(b)))
}

pub(crate) fn pow(field: &FiniteField, a: &[u64], exponent: u64) -> Poly {
    match exponent {
        _ if exponent == 0 || a == [1] => vec![1],
        1 => copy(a),
        _ => power(Vec::new(), &copy(a), exponent, |x, y| mul(field, x, y)),
    }
}

/// 1/a mod x^len, for an `a` whose constant term is not zero.
pub(crate) fn inverse_series(field: &FiniteField, a: &[u64], len: usize) -> Poly {
    let ring = ring(field, len.max(1));
    ring.coefficients(&ring.inverse(&ring.series(a)).expect("the constant term is not zero"))
}

pub(super) fn reversed(a: &[u64]) -> Poly {
    memory::collected(a.iter().rev().copied())
}

/// Quotient and remainder by a `divisor` that is not zero.
pub(crate) fn div_rem(field: &FiniteField, a: &[u64], divisor: &[u64]) -> (Poly, Poly) {
    if divisor == [1] {
        return (copy(a), Vec::new());
    }
    let quotient_len = (a.len() + 1).saturating_sub(divisor.len());
    if quotient_len.min(divisor.len()) < FAST_DIVISION_TERMS {
        return dense::div_rem(field, copy(a), divisor);
    }
    div_rem_by_inverse(field, a, divisor, &inverse_series(field, &reversed(divisor), quotient_len))
}

/// `inverse` is that of the reversed divisor, to the length of the quotient.
pub(super) fn div_rem_by_inverse(field: &FiniteField, a: &[u64], divisor: &[u64], inverse: &[u64]) -> (Poly, Poly) {
    let degree = divisor.len() - 1;
    let mut quotient = mul_low(field, &reversed(&a[degree..]), inverse, a.len() - degree);
    quotient.resize(a.len() - degree, 0);
    quotient.reverse();
    let remainder = sub(field, &a[..degree], &mul_low(field, &quotient, divisor, degree));
    (quotient, remainder)
}

pub(crate) fn quotient(field: &FiniteField, a: &[u64], divisor: &[u64]) -> Poly {
    div_rem(field, a, divisor).0
}

pub(crate) fn remainder(field: &FiniteField, a: &[u64], divisor: &[u64]) -> Poly {
    if divisor.len() < FAST_DIVISION_TERMS {
        dense::remainder(field, copy(a), divisor)
    } else {
        div_rem(field, a, divisor).1
    }
}

/// The largest m with prime^m dividing `a`, which is not zero, and a/prime^m. It takes O(log m) divisions.
pub(crate) fn remove_factor(field: &FiniteField, a: &[u64], prime: &[u64]) -> (usize, Poly) {
    if a.len() < prime.len() {
        return (0, copy(a));
    }
    if prime == [0, 1] {
        let zeros = a.iter().take_while(|&&c| c == 0).count();
        return (zeros, copy(&a[zeros..]));
    }
    if let [c, 1] = prime
        && dense::evaluate(field, a, &field.neg(c)) != 0
    {
        return (0, copy(a));
    }
    let (once, rest) = div_rem(field, a, prime);
    if !rest.is_empty() {
        return (0, copy(a));
    }
    let (squares, left) = remove_factor(field, &once, &mul(field, prime, prime));
    match div_rem(field, &left, prime) {
        (again, rest) if rest.is_empty() => (2 * squares + 2, again),
        _ => (2 * squares + 1, left),
    }
}

pub(crate) fn derivative(field: &FiniteField, a: &[u64]) -> Poly {
    memory::claim::<u64>(a.len());
    trimmed(field, a.iter().zip(0..).skip(1).map(|(c, i)| field.mul(c, &(i % field.characteristic()))).collect())
}

/// a(x^step).
pub(crate) fn inflate(a: &[u64], step: usize) -> Poly {
    let mut inflated = zeros(a.len().checked_sub(1).map_or(0, |degree| degree * step + 1));
    for (target, c) in inflated.iter_mut().step_by(step).zip(a) {
        *target = *c;
    }
    inflated
}

/// a(x + shift).
pub(crate) fn taylor_shift(field: &FiniteField, a: &[u64], shift: u64) -> Poly {
    if shift == 0 || a.len() <= 4 * FAST_PRODUCT_TERMS {
        return dense::taylor_shift(field, a, &shift);
    }
    let Ok(shifted) =
        taylor_shift_by(field, &Binomials::of(field), a, &shift, &|x, y| Ok::<_, Infallible>(mul(field, x, y)));
    shifted
}

/// A product of polynomials over `F`, which may fail with `E`.
pub(crate) type Product<'a, F, E> =
    dyn Fn(&[<F as Field>::Element], &[<F as Field>::Element]) -> Result<dense::Poly<F>, E> + 'a;

/// a(x + shift) over any field with a fast product: low(x + shift) + (x + shift)^half·high(x + shift).
pub(crate) fn taylor_shift_by<F: Field, E>(
    field: &F,
    binomials: &Binomials,
    a: &[F::Element],
    shift: &F::Element,
    mul: &Product<F, E>,
) -> Result<dense::Poly<F>, E> {
    if field.is_zero(shift) || a.len() <= 4 * FAST_PRODUCT_TERMS {
        return Ok(dense::taylor_shift(field, a, shift));
    }
    let half = a.len() / 2;
    let low = taylor_shift_by(field, binomials, &a[..half], shift, mul)?;
    let high = taylor_shift_by(field, binomials, &a[half..], shift, mul)?;
    Ok(add(field, &low, &mul(&high, &binomials.linear_power(field, shift, half))?))
}

/// The monic polynomials of this degree, in the order of their codes read from the top.
pub(crate) fn monic_polynomials(q: u64, degree: usize) -> impl Iterator<Item = Poly> + Clone + Send + use<> {
    std::iter::successors(Some([vec![0; degree], vec![1]].concat()), move |previous: &Poly| {
        let carry = previous[..degree].iter().position(|&c| c + 1 < q)?;
        Some([&vec![0; carry][..], &[previous[carry] + 1], &previous[carry + 1..]].concat())
    })
}
