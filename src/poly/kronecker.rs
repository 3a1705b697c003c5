//! Lists of polynomials, read as polynomials in a second variable y, through Kronecker's substitution y = x^stride.

use super::Poly;
use crate::field::{FiniteField, dense};
use crate::resources::memory;

/// Without the zeros at the end.
pub(super) fn trimmed(mut a: Vec<Poly>) -> Vec<Poly> {
    while a.last().is_some_and(Vec::is_empty) {
        a.pop();
    }
    a
}

/// The exponent of the power of y that divides it.
pub(super) fn valuation(a: &[Poly]) -> usize {
    a.iter().take_while(|c| c.is_empty()).count()
}

/// a·y^shift.
fn shifted(mut a: Vec<Poly>, shift: usize) -> Vec<Poly> {
    if !a.is_empty() {
        memory::claim::<Poly>(shift);
        a.splice(..0, std::iter::repeat_n(Vec::new(), shift));
    }
    a
}

/// One more than the degree in x.
pub(super) fn width(a: &[Poly]) -> usize {
    a.iter().map(Vec::len).max().unwrap_or(0)
}

pub(super) fn flattened(a: &[Poly], stride: usize) -> Poly {
    let mut flat = super::zeros(a.last().map_or(0, |top| (a.len() - 1) * stride + top.len()));
    for (chunk, c) in flat.chunks_mut(stride).zip(a) {
        chunk[..c.len()].copy_from_slice(c);
    }
    flat
}

pub(super) fn unflattened(field: &FiniteField, flat: &[u64], stride: usize) -> Vec<Poly> {
    memory::claim::<u64>(flat.len() + 3 * flat.len().div_ceil(stride));
    trimmed(flat.chunks(stride).map(|chunk| super::trimmed(field, chunk.to_vec())).collect())
}

/// a + factor·b.
pub(super) fn add_multiple(field: &FiniteField, a: &[Poly], b: &[Poly], factor: u64) -> Vec<Poly> {
    fn at(a: &[Poly], i: usize) -> &[u64] {
        a.get(i).map_or(&[], Vec::as_slice)
    }
    trimmed((0..a.len().max(b.len())).map(|i| dense::add_multiple(field, at(a, i), at(b, i), &factor)).collect())
}

/// The terms of a·b below y^len.
pub(super) fn mul_low(field: &FiniteField, a: &[Poly], b: &[Poly], len: usize) -> Vec<Poly> {
    match (a, b) {
        ([], _) | (_, []) => Vec::new(),
        _ if valuation(a) + valuation(b) > 0 => {
            let shift = valuation(a) + valuation(b);
            shifted(mul_low(field, &a[valuation(a)..], &b[valuation(b)..], len.saturating_sub(shift)), shift)
        }
        ([factor], other) | (other, [factor]) if other.len() <= 8 => {
            trimmed(other.iter().take(len).map(|c| super::mul(field, c, factor)).collect())
        }
        _ => {
            let stride = width(a).max(1) + width(b).max(1) - 1;
            let flat = super::mul_low(field, &flattened(a, stride), &flattened(b, stride), len.saturating_mul(stride));
            unflattened(field, &flat, stride)
        }
    }
}

/// a/divisor, if the divisor, which is not zero, divides a.
pub(super) fn exact_quotient(field: &FiniteField, a: &[Poly], divisor: &[Poly]) -> Option<Vec<Poly>> {
    if a.is_empty() {
        return Some(Vec::new());
    }
    if valuation(a) > 0 {
        let shift = valuation(a).checked_sub(valuation(divisor))?;
        return Some(shifted(exact_quotient(field, &a[valuation(a)..], &divisor[valuation(divisor)..])?, shift));
    }
    let stride = width(a);
    let room = (stride + 1).checked_sub(width(divisor)).filter(|&room| room > 0)?;
    let (flat, rest) = super::div_rem(field, &flattened(a, stride), &flattened(divisor, stride));
    // Within these degrees the substitution is injective on the product.
    Some(unflattened(field, &flat, stride)).filter(|quotient| rest.is_empty() && width(quotient) <= room)
}
