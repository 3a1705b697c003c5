//! Division by a sparse series, for rings whose kernels need the terms of the recurrence far apart.

use super::{Coefficient, Multiple, SeriesRing};
use crate::field::Field;
use crate::tuning::FROBENIUS_DIVISION_PRIME;

/// a/D, for D = 1 + Σ c·u^n over the `terms`. Both are multiplied by sparse series until no term of D is below
/// u^min_stride, and `finish` does the rest.
///
/// A binomial doubles its exponent by 1/(1 + x) = (1 − x)/(1 − x²). Otherwise 1/D = D^(p−1)/D^p, and D^p is as sparse as D.
pub(crate) fn quotient_in_long_strides<R: SeriesRing>(
    ring: &R,
    mut a: R::Element,
    terms: &[(usize, Coefficient<R>)],
    min_stride: usize,
    finish: impl FnOnce(R::Element, &[(usize, Coefficient<R>)]) -> R::Element,
) -> R::Element {
    let field = ring.field();
    let p = field.characteristic();
    let visible = ring.precision().saturating_sub(ring.valuation(&a));
    let mut terms = terms.to_vec();
    loop {
        terms.retain(|(exponent, c)| *exponent < visible && !field.is_zero(c));
        match &mut terms[..] {
            [] => return a,
            [(least, _), ..] if *least >= min_stride => return finish(a, &terms),
            [(exponent, c)] => {
                a = times_one_plus(ring, &a, &[(*exponent, field.neg(c))]);
                *c = field.neg(&field.mul(c, c));
                *exponent *= 2;
            }
            several if p <= FROBENIUS_DIVISION_PRIME => {
                for _ in 1..p {
                    a = times_one_plus(ring, &a, several);
                }
                for (exponent, c) in several {
                    *c = field.pow(c, p);
                    *exponent *= p as usize;
                }
            }
            _ => {
                terms.insert(0, (0, field.one()));
                return ring.mul(&a, &ring.inverse(&ring.sparse_series(&terms)).expect("the constant term is 1"));
            }
        }
    }
}

fn times_one_plus<R: SeriesRing>(ring: &R, a: &R::Element, terms: &[(usize, Coefficient<R>)]) -> R::Element {
    let mut row = vec![Multiple::new(ring.field().one(), 0, a)];
    row.extend(terms.iter().map(|(exponent, c)| Multiple::new(c.clone(), *exponent, a)));
    ring.combinations(&[row]).remove(0)
}
