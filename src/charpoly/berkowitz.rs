//! Berkowitz's algorithm. With a leading block M bordered by a row R, a column C and a corner a, the determinant
//! det(1 − T·A) is that of M times 1 − a·T − Σ R·M^i·C·T^(i+2), up to its degree.

use super::layout::Layout;
use super::matrix::Matrix;
use crate::error::Result;
use crate::series::{SeriesRing, Term};
use crate::tuning::DIRECT_DIMENSION;
use smallvec::SmallVec;
use std::borrow::Cow;

/// The coefficients of det(1 − T·A).
pub(super) fn by_berkowitz<R: SeriesRing, L: Layout<R>>(layout: &L) -> Result<Vec<R::Element>> {
    let multiplier = layout.multiplier();
    let ring = multiplier.ring;
    let n = layout.dimension();
    let square = layout.square();
    let rows: Vec<usize> = (0..n).collect();
    let shared = |elements| multiplier.map(elements, |element| multiplier.shared_operand(Cow::Owned(element)));
    let mut determinant = vec![ring.one()];
    for k in 0..n {
        // Its rows before k are M^i·C, and row k is a or R·M^(i−1)·C.
        let mut vector = layout.column(k, &rows[..=k]);
        let mut factor = vec![ring.neg(&layout.entry(&vector, k))];
        for power in 0..k {
            multiplier.monitor.report("characteristic polynomial", k * k * k + 3 * k * power, n * n * n)?;
            // The last power meets only the row R.
            let first = if power + 1 == k { k } else { 0 };
            vector = layout.product(&square, first..k + 1, k, vector)?;
            factor.push(ring.neg(&layout.entry(&vector, k)));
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
pub(super) fn directly<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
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
