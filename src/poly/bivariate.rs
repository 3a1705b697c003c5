//! F_q[θ][t]: entry i of the list is the coefficient of t^i, a polynomial in θ.

use super::Poly;
use crate::field::{Field, FiniteField, dense, power};
use crate::tuning::FAST_PRODUCT_TERMS;

pub(crate) type Bivariate = Vec<Poly>;

pub(crate) fn trimmed(mut a: Bivariate) -> Bivariate {
    a.truncate(a.iter().rposition(|c| !c.is_empty()).map_or(0, |last| last + 1));
    a
}

pub(crate) fn constant(a: Poly) -> Bivariate {
    trimmed(vec![a])
}

pub(crate) fn one() -> Bivariate {
    vec![vec![1]]
}

pub(crate) fn map(a: &[Poly], image: impl Fn(&Poly) -> Poly) -> Bivariate {
    trimmed(a.iter().map(image).collect())
}

/// One more than the degree in θ.
pub(crate) fn theta_len(a: &[Poly]) -> usize {
    a.iter().map(Vec::len).max().unwrap_or(0)
}

/// The same polynomial with its variables exchanged.
pub(crate) fn transposed(field: &FiniteField, a: &[Poly]) -> Bivariate {
    (0..theta_len(a))
        .map(|j| super::trimmed(field, a.iter().map(|c| c.get(j).copied().unwrap_or(0)).collect()))
        .collect()
}

/// a(t + shift).
pub(crate) fn taylor_shift(field: &FiniteField, mut a: Bivariate, shift: u64) -> Bivariate {
    if shift == 0 {
        return a;
    }
    if a.len() > FAST_PRODUCT_TERMS {
        return transposed(field, &map(&transposed(field, &a), |c| super::taylor_shift(field, c, shift)));
    }
    let width = theta_len(&a);
    a.iter_mut().for_each(|c| c.resize(width, 0));
    for done in 1..a.len() {
        for i in (done..a.len()).rev() {
            let (low, high) = a.split_at_mut(i);
            field.add_multiple(&mut low[i - 1], &high[0], &shift);
        }
    }
    a.into_iter().map(|c| super::trimmed(field, c)).collect()
}

fn add_multiple(field: &FiniteField, a: &[Poly], b: &[Poly], factor: u64) -> Bivariate {
    fn at(a: &[Poly], i: usize) -> &[u64] {
        a.get(i).map_or(&[], Vec::as_slice)
    }
    trimmed((0..a.len().max(b.len())).map(|i| dense::add_multiple(field, at(a, i), at(b, i), &factor)).collect())
}

pub(crate) fn add(field: &FiniteField, a: &[Poly], b: &[Poly]) -> Bivariate {
    add_multiple(field, a, b, 1)
}

pub(crate) fn sub(field: &FiniteField, a: &[Poly], b: &[Poly]) -> Bivariate {
    add_multiple(field, a, b, field.neg(&1))
}

pub(crate) fn neg(field: &FiniteField, a: &[Poly]) -> Bivariate {
    sub(field, &[], a)
}

/// a·factor(θ).
pub(crate) fn scale(field: &FiniteField, a: &[Poly], factor: &[u64]) -> Bivariate {
    map(a, |c| super::mul(field, c, factor))
}

/// a/divisor(θ), which must be exact.
pub(crate) fn unscale(field: &FiniteField, a: &[Poly], divisor: &[u64]) -> Bivariate {
    map(a, |c| super::quotient(field, c, divisor))
}

/// Kronecker's substitution t = θ^stride.
fn flattened(a: &[Poly], stride: usize) -> Poly {
    let mut flat = vec![0; a.last().map_or(0, |top| (a.len() - 1) * stride + top.len())];
    flat.chunks_mut(stride).zip(a).for_each(|(chunk, c)| chunk[..c.len()].copy_from_slice(c));
    flat
}

fn unflattened(field: &FiniteField, flat: &[u64], stride: usize) -> Bivariate {
    trimmed(flat.chunks(stride).map(|chunk| super::trimmed(field, chunk.to_vec())).collect())
}

pub(crate) fn mul(field: &FiniteField, a: &[Poly], b: &[Poly]) -> Bivariate {
    match (a, b) {
        ([], _) | (_, []) => Vec::new(),
        ([factor], other) | (other, [factor]) if other.len() <= 8 => scale(field, other, factor),
        _ => {
            let stride = theta_len(a) + theta_len(b) - 1;
            unflattened(field, &super::mul(field, &flattened(a, stride), &flattened(b, stride)), stride)
        }
    }
}

pub(crate) fn dot<'a>(field: &FiniteField, terms: impl Iterator<Item = (&'a Bivariate, &'a Bivariate)>) -> Bivariate {
    let products = terms.filter(|(a, b)| !a.is_empty() && !b.is_empty()).map(|(a, b)| mul(field, a, b));
    products.reduce(|sum, product| add(field, &sum, &product)).unwrap_or_default()
}

pub(crate) fn pow(field: &FiniteField, a: &Bivariate, exponent: u64) -> Bivariate {
    power(one(), a, exponent, |x, y| mul(field, x, y))
}

/// a/divisor, if the divisor, which is not zero, divides a.
pub(crate) fn exact_quotient(field: &FiniteField, a: &[Poly], divisor: &[Poly]) -> Option<Bivariate> {
    if a.is_empty() {
        return Some(Vec::new());
    }
    let stride = theta_len(a);
    let room = (stride + 1).checked_sub(theta_len(divisor)).filter(|&room| room > 0)?;
    let (flat, rest) = super::div_rem(field, &flattened(a, stride), &flattened(divisor, stride));
    // Within these degrees the substitution is injective on the product.
    Some(unflattened(field, &flat, stride)).filter(|quotient| rest.is_empty() && theta_len(quotient) <= room)
}

/// (t − θ)^exponent.
pub(crate) fn diagonal_power(field: &FiniteField, exponent: usize) -> Bivariate {
    let terms = super::linear_power(field, field.neg(&1), exponent).into_iter().enumerate();
    terms.map(|(i, c)| if c == 0 { Vec::new() } else { [vec![0; exponent - i], vec![c]].concat() }).collect()
}

/// The largest m for which (t − θ)^m divides a, and `usize::MAX` for zero.
pub(crate) fn diagonal_order(field: &FiniteField, a: &[Poly]) -> usize {
    // t − θ is homogeneous: it divides each homogeneous part as often as x − 1 divides that part at θ = 1.
    let (mut least, width) = (usize::MAX, theta_len(a));
    for degree in 0..a.len() + width {
        let exponents = (degree + 1).saturating_sub(width)..a.len().min(degree + 1);
        let part = super::trimmed(field, exponents.map(|i| a[i].get(degree - i).copied().unwrap_or(0)).collect());
        if !part.is_empty() {
            least = least.min(super::remove_factor(field, &part, &[field.neg(&1), 1]).0);
        }
        if least == 0 {
            break;
        }
    }
    least
}

/// a/(t − θ)^order, for an order that is at most a's.
pub(crate) fn without_diagonal(field: &FiniteField, a: Bivariate, order: usize) -> Bivariate {
    if order == 0 { a } else { exact_quotient(field, &a, &diagonal_power(field, order)).expect("the power divides") }
}

/// The monic gcd of `start` and the coefficients in F_q[θ].
pub(crate) fn content<'a>(field: &FiniteField, start: Poly, entries: impl IntoIterator<Item = &'a Bivariate>) -> Poly {
    entries
        .into_iter()
        .flatten()
        .fold(start, |common, c| if common.len() == 1 { common } else { super::gcd(field, c, &common) })
}

/// σ(a), for a over F_q: θ goes to θ^q.
pub(crate) fn frobenius(field: &FiniteField, a: &[Poly]) -> Bivariate {
    map(a, |c| super::inflate(c, field.order() as usize))
}
