//! Inversion by Newton's iteration.

use super::SeriesRing;
use crate::field::Field;

/// This many terms come from the quadratic recurrence, which is faster than so short products.
const FIRST_TERMS: usize = 12;

pub(crate) fn inverse<R: SeriesRing + ?Sized>(ring: &R, a: &R::Element) -> Option<R::Element> {
    // Halving from the top makes every step double, so that no precision costs a step more than its neighbours.
    let halvings = (0..).find(|&steps| ring.precision().div_ceil(1 << steps) <= FIRST_TERMS)?;
    let mut known = ring.precision().div_ceil(1 << halvings);
    let mut inverse = first_terms(ring, a, known)?;
    for steps in (0..halvings).rev() {
        let target = ring.precision().div_ceil(1 << steps);
        let excess = ring.shift_down(ring.mul_low(a, &inverse, target), known);
        let correction = ring.shift_up(ring.mul_low(&excess, &inverse, target - known), known);
        inverse = ring.sub(&inverse, &correction);
        known = target;
    }
    Some(inverse)
}

fn first_terms<R: SeriesRing + ?Sized>(ring: &R, a: &R::Element, len: usize) -> Option<R::Element> {
    let field = ring.field();
    let a = ring.coefficients(&ring.truncated(a, len));
    let scale = field.inverse(a.first()?)?;
    let mut terms = vec![field.zero(); len];
    terms[0] = field.one();
    for n in 0..len {
        terms[n] = field.mul(&terms[n], &scale);
        let factor = field.neg(&terms[n]);
        field.add_multiple(&mut terms[n + 1..], &a[1..], &factor);
    }
    Some(ring.series(&terms))
}
