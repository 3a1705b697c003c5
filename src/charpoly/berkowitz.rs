//! Berkowitz's algorithm. With a leading block M bordered by a row R, a column C and a corner a, the determinant
//! det(1 − T·A) is that of M times 1 − a·T − Σ R·M^i·C·T^(i+2), up to its degree.

use super::Matrix;
use crate::error::Result;
use crate::series::{Multiplier, SeriesRing, Term};
use crate::tuning::{DIRECT_BYTES, DIRECT_DIMENSION};
use smallvec::SmallVec;
use std::borrow::Cow;

pub(crate) fn run_berkowitz<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    matrix: &Matrix<R::Element>,
) -> Result<Vec<R::Element>> {
    let ring = multiplier.ring;
    let n = matrix.dimension;
    if n <= DIRECT_DIMENSION && ring.element_bytes() <= DIRECT_BYTES {
        return Ok(directly(ring, matrix));
    }
    let entries = multiplier.map(matrix.entries.iter().collect(), |entry| multiplier.operand(Cow::Borrowed(entry)));
    let shared = |elements| multiplier.map(elements, |element| multiplier.shared_operand(Cow::Owned(element)));
    let mut determinant = vec![ring.one()];
    for k in 0..n {
        let negated = |row: usize| ring.neg(&matrix.entries[matrix.index(row, k)]);
        let mut factor = vec![negated(k)];
        let mut vector: Vec<_> = (0..k).map(negated).collect();
        for power in 0..k {
            multiplier.monitor.report("characteristic polynomial", k * k * k + 3 * k * power, n * n * n)?;
            let operands = shared(vector);
            // The last power meets only the row R, which is row k.
            let first = if power + 1 == k { k } else { 0 };
            let entries = &entries;
            let row =
                |i: usize| operands.iter().enumerate().map(move |(j, x)| (&entries[matrix.index(first + i, j)], x));
            vector = multiplier.dots(k + 1 - first, k, row)?;
            factor.extend(vector.pop());
        }
        // Both polynomials have constant term 1, which needs no product.
        let old = shared(determinant[1..].to_vec());
        let new = shared(factor.clone());
        let products = multiplier.dots(k + 1, k, |degree| old.iter().zip(new[..degree].iter().rev()))?;
        determinant.push(ring.zero());
        for ((coefficient, linear), product) in determinant[1..].iter_mut().zip(&factor).zip(&products) {
            *coefficient = ring.add(&ring.add(coefficient, linear), product);
        }
    }
    multiplier.monitor.report("characteristic polynomial", n * n * n, n * n * n)?;
    Ok(determinant)
}

/// The same steps for a small matrix of short series, where the multiplier's bookkeeping would cost more than the products.
fn directly<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
    let n = matrix.dimension;
    let prepared = |element: &R::Element| (ring.valuation(element) < ring.precision()).then(|| ring.prepare(element));
    let entries: Vec<_> = matrix.entries.iter().map(prepared).collect();
    let mut determinant = Vec::with_capacity(n + 1);
    determinant.push(ring.one());
    let mut factor = Vec::with_capacity(n);
    let mut vector = Vec::with_capacity(n);
    let mut operands = Vec::with_capacity(n);
    let mut old = Vec::with_capacity(n);
    for k in 0..n {
        vector.extend((0..=k).map(|row| ring.neg(&matrix.entries[matrix.index(row, k)])));
        factor.extend(vector.pop());
        for power in 0..k {
            operands.clear();
            operands.extend(vector.drain(..).map(|element| prepared(&element)));
            for row in if power + 1 == k { k } else { 0 }..=k {
                let of_row = matrix.indices[row * n..].iter().map(|&index| &entries[index as usize]);
                vector.push(dot(ring, of_row.zip(&operands)));
            }
            factor.extend(vector.pop());
        }
        old.clear();
        old.extend(determinant[1..].iter().map(prepared));
        operands.clear();
        operands.extend(factor.iter().map(prepared));
        determinant.push(ring.zero());
        for (degree, linear) in factor.drain(..).enumerate() {
            let product = dot(ring, old.iter().zip(operands[..degree].iter().rev()));
            determinant[degree + 1] = ring.add(&ring.add(&determinant[degree + 1], &linear), &product);
        }
    }
    determinant
}

/// A dot product, in which `None` stands for zero.
#[inline]
fn dot<'a, R: SeriesRing + 'a>(
    ring: &R,
    factors: impl Iterator<Item = (&'a Option<R::Prepared>, &'a Option<R::Prepared>)>,
) -> R::Element {
    let mut terms = SmallVec::<[Term<R>; DIRECT_DIMENSION]>::new();
    for (a, b) in factors {
        if let (Some(a), Some(b)) = (a, b) {
            terms.push((a, b));
        }
    }
    if terms.is_empty() { ring.zero() } else { ring.dot(&terms) }
}
