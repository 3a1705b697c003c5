//! Products and quotients of polynomials in T over a ring of series.

use crate::error::Result;
use crate::poly::PolynomialInT;
use crate::series::{Multiplier, Operand, SeriesRing};
use std::borrow::Cow;

/// The coefficients, ready for dot products.
pub(crate) fn operands<'m, R: SeriesRing>(multiplier: &'m Multiplier<R>, a: Vec<R::Element>) -> Vec<Operand<'m, R>> {
    multiplier.map(a, |coefficient| multiplier.operand(Cow::Owned(coefficient)))
}

/// Without the zeros at its end, but with its constant term.
pub(crate) fn trimmed<R: SeriesRing>(ring: &R, mut a: Vec<R::Element>) -> PolynomialInT<R::Element> {
    while a.len() > 1 && ring.valuation(&a[a.len() - 1]) >= ring.precision() {
        a.pop();
    }
    PolynomialInT(a)
}

/// a(T)·b(T^step).
pub(crate) fn multiply<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    a: PolynomialInT<R::Element>,
    b: PolynomialInT<R::Element>,
    step: usize,
) -> Result<PolynomialInT<R::Element>> {
    let a = operands(multiplier, a.0);
    let b = operands(multiplier, b.0);
    let terms = |n: usize| b.iter().zip((0..=n).rev().step_by(step)).filter_map(|(y, i)| Some((a.get(i)?, y)));
    Ok(trimmed(multiplier.ring, multiplier.dots(a.len() + (b.len() - 1) * step, b.len(), terms)?))
}

/// The power series a(T)/b(T^step), to as many terms as `a` has. The constant term of b is 1, so the quotient has
/// x_n = a_n − Σ b_j·x_(n − step·j) over j ≥ 1.
pub(crate) fn divide<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    mut a: PolynomialInT<R::Element>,
    b: PolynomialInT<R::Element>,
    step: usize,
) -> Result<PolynomialInT<R::Element>> {
    let b = operands(multiplier, b.0);
    let mut known = Vec::with_capacity(a.len());
    for coefficient in &mut a.0 {
        multiplier.monitor.check()?;
        let earlier = known.iter().rev().skip(step - 1).step_by(step);
        *coefficient = multiplier.ring.sub(coefficient, &multiplier.dot(earlier.zip(&b[1..])));
        known.push(multiplier.operand_from(coefficient));
    }
    Ok(a)
}
