//! Linear combinations of series whose digits are polynomials modulo a [`SmallModulus`]. Each digit of a result is one sum.

use super::{Poly, kronecker};
use crate::backend::native::SmallModulus;
use crate::series::Multiple;

/// For each row, the sum of its terms modulo u^precision.
pub(super) fn combinations(
    modulus: &SmallModulus,
    precision: usize,
    rows: &[Vec<Multiple<Poly, Vec<Poly>>>],
) -> Vec<Vec<Poly>> {
    let mut summation = modulus.summation();
    let mut sums = Vec::with_capacity(rows.len());
    let mut factors = Vec::new();
    let mut scalars: Vec<&Poly> = Vec::new();
    for row in rows {
        let visible: Vec<_> = row.iter().filter(|term| term.shift < precision).collect();
        // Neighbouring rows have the same scalars at the same positions as a rule.
        for (position, term) in visible.iter().enumerate() {
            if scalars.get(position) != Some(&&term.scalar) {
                scalars.truncate(position);
                factors.truncate(position);
                scalars.push(&term.scalar);
                factors.push(modulus.factor(&term.scalar, term.series.len()));
            }
        }
        let len = visible.iter().map(|term| precision.min(term.shift + term.series.len())).max().unwrap_or(0);
        let mut digits = Vec::with_capacity(len);
        let mut products = Vec::with_capacity(visible.len());
        for n in 0..len {
            products.clear();
            for (term, factor) in visible.iter().zip(&factors) {
                products.extend(term.series.get(n.wrapping_sub(term.shift)).map(|digit| (factor, &digit[..])));
            }
            digits.push(summation.sum(&[], &products));
        }
        sums.push(kronecker::trimmed(digits));
    }
    sums
}

/// The series with x_i = a_i + Σ c·x_(i−n), over the terms (n, c) with n > 0.
pub(super) fn recurrence(
    modulus: &SmallModulus,
    precision: usize,
    mut a: Vec<Poly>,
    terms: &[(usize, Poly)],
) -> Vec<Poly> {
    let mut summation = modulus.summation();
    let factors: Vec<_> = terms.iter().map(|(n, c)| (*n, modulus.factor(c, precision.saturating_sub(*n)))).collect();
    a.resize(precision, Vec::new());
    for i in 0..precision {
        let products: Vec<_> =
            factors.iter().filter(|(n, _)| *n <= i).map(|(n, factor)| (factor, &a[i - n][..])).collect();
        a[i] = summation.sum(&a[i], &products);
    }
    kronecker::trimmed(a)
}
