//! Berkowitz's algorithm. With a leading block M bordered by a row R, a column C and a corner a, the determinant
//! det(1 − T·A) is that of M times 1 − a·T − Σ R·M^i·C·T^(i+2), up to its degree.

use super::Matrix;
use crate::error::Result;
use crate::series::{Multiplier, SeriesRing};
use std::borrow::Cow;

pub(crate) fn run_berkowitz<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    matrix: &Matrix<R::Element>,
) -> Result<Vec<R::Element>> {
    let ring = multiplier.ring;
    let n = matrix.dimension;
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
