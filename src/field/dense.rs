//! Schoolbook arithmetic on lists of coefficients, constant term first and without trailing zeros.
//!
//! It builds the fields themselves, and is the base case and the plain twin of the fast routines in `poly`.

use super::{Field, power};
use crate::resources::memory;

/// A polynomial in one variable over the field `F`.
pub(crate) type Poly<F> = Vec<<F as Field>::Element>;

pub(crate) fn trimmed<F: Field>(field: &F, mut a: Poly<F>) -> Poly<F> {
    while a.last().is_some_and(|c| field.is_zero(c)) {
        a.pop();
    }
    a
}

/// a + factor·b.
pub(crate) fn add_multiple<F: Field>(field: &F, a: &[F::Element], b: &[F::Element], factor: &F::Element) -> Poly<F> {
    let mut sum = memory::with_capacity(a.len().max(b.len()));
    sum.extend_from_slice(a);
    sum.resize(a.len().max(b.len()), field.zero());
    field.add_multiple(&mut sum, b, factor);
    trimmed(field, sum)
}

pub(crate) fn add<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Poly<F> {
    add_multiple(field, a, b, &field.one())
}

pub(crate) fn sub<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Poly<F> {
    add_multiple(field, a, b, &field.neg(&field.one()))
}

pub(crate) fn scale<F: Field>(field: &F, a: &[F::Element], factor: &F::Element) -> Poly<F> {
    add_multiple(field, &[], a, factor)
}

pub(crate) fn monic<F: Field>(field: &F, a: &[F::Element]) -> Poly<F> {
    a.last().and_then(|lead| field.inverse(lead)).map_or_else(Vec::new, |inverse| scale(field, a, &inverse))
}

/// Costs the length of `b` for each term of `a` that is not zero.
pub(crate) fn mul<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Poly<F> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    memory::claim::<F::Element>(a.len() + b.len());
    let mut product = vec![field.zero(); a.len() + b.len() - 1];
    for (i, factor) in a.iter().enumerate().filter(|(_, factor)| !field.is_zero(factor)) {
        field.add_multiple(&mut product[i..], b, factor);
    }
    trimmed(field, product)
}

/// Leaves the remainder by a `divisor` that is not zero in the first terms of `a`, as many as its degree, and the quotient after them.
fn divide_in_place<F: Field>(field: &F, a: &mut [F::Element], divisor: &[F::Element]) {
    let (lead, low) = divisor.split_last().expect("the divisor is not zero");
    let inverse = (*lead != field.one()).then(|| field.inverse(lead).expect("the divisor is trimmed"));
    for i in (0..a.len().saturating_sub(low.len())).rev() {
        if let Some(inverse) = &inverse {
            a[i + low.len()] = field.mul(&a[i + low.len()], inverse);
        }
        let factor = field.neg(&a[i + low.len()]);
        field.add_multiple(&mut a[i..], low, &factor);
    }
}

/// Quotient and remainder by a `divisor` that is not zero.
pub(crate) fn div_rem<F: Field>(field: &F, mut a: Poly<F>, divisor: &[F::Element]) -> (Poly<F>, Poly<F>) {
    if a.len() < divisor.len() {
        return (Vec::new(), a);
    }
    divide_in_place(field, &mut a, divisor);
    // The longer of the two keeps the room of the dividend, and the shorter is copied out.
    let degree = divisor.len() - 1;
    memory::claim::<F::Element>(degree.min(a.len() - degree));
    if a.len() - degree < degree {
        (a.split_off(degree), trimmed(field, a))
    } else {
        let remainder = a.drain(..degree).collect();
        (a, trimmed(field, remainder))
    }
}

/// The remainder by a `divisor` that is not zero.
pub(crate) fn remainder<F: Field>(field: &F, mut a: Poly<F>, divisor: &[F::Element]) -> Poly<F> {
    if a.len() < divisor.len() {
        return a;
    }
    divide_in_place(field, &mut a, divisor);
    a.truncate(divisor.len() - 1);
    trimmed(field, a)
}

pub(crate) fn mul_mod<F: Field>(field: &F, a: &[F::Element], b: &[F::Element], modulus: &[F::Element]) -> Poly<F> {
    remainder(field, mul(field, a, b), modulus)
}

pub(crate) fn pow_mod<F: Field>(field: &F, a: &[F::Element], exponent: u64, modulus: &[F::Element]) -> Poly<F> {
    power(vec![field.one()], &div_rem(field, a.to_vec(), modulus).1, exponent, |x, y| mul_mod(field, x, y, modulus))
}

/// The monic greatest common divisor.
pub(crate) fn gcd<F: Field>(field: &F, mut a: Poly<F>, mut b: Poly<F>) -> Poly<F> {
    while !b.is_empty() {
        a = remainder(field, a, &b);
        std::mem::swap(&mut a, &mut b);
    }
    monic(field, &a)
}

/// Ben-Or's test: a reducible f of degree n shares a factor with x^(q^i) − x for some i ≤ n/2.
pub(crate) fn is_irreducible<F: Field<Element = u64>>(field: &F, f: &[u64]) -> bool {
    if f.len() <= 1 {
        return false;
    }
    let q = field.characteristic().pow(field.degree() as u32);
    let mut frobenius = vec![0, 1];
    for _ in 0..(f.len() - 1) / 2 {
        frobenius = pow_mod(field, &frobenius, q, f);
        if gcd(field, f.to_vec(), sub(field, &frobenius, &[0, 1])).len() > 1 {
            return false;
        }
    }
    true
}

/// a(x + shift), by Horner's rule, in which the steps of the inner loop do not wait for each other.
pub(crate) fn taylor_shift<F: Field>(field: &F, a: &[F::Element], shift: &F::Element) -> Poly<F> {
    let mut shifted = a.to_vec();
    if !field.is_zero(shift) {
        for start in (1..a.len()).rev() {
            for i in start..a.len() {
                shifted[i - 1] = field.add(&shifted[i - 1], &field.mul(&shifted[i], shift));
            }
        }
    }
    trimmed(field, shifted)
}

/// a(x), by Horner's rule.
pub(crate) fn evaluate<F: Field>(field: &F, a: &[F::Element], x: &F::Element) -> F::Element {
    a.iter().rev().fold(field.zero(), |sum, c| field.add(&field.mul(&sum, x), c))
}
