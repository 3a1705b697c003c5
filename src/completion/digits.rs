//! Arithmetic on lists of digits in u. A list holds [`Place::codes_per_digit`] codes for each digit.

use super::Place;
use crate::field::{Field, digits_of, number_from, power};
use crate::poly::{self, Poly, TruncatedRing};
use crate::resources::memory;
use crate::series::SeriesRing;

impl Place {
    /// The first `len` digits of a·b.
    pub(super) fn mul_low(&self, a: &[u64], b: &[u64], len: usize) -> Poly {
        match self.large_field() {
            Some(field) => field.flattened(&field.mul_low(&field.unflattened(a), &field.unflattened(b), len)),
            None => poly::mul_low(self.residue_field(), a, b, len),
        }
    }

    /// The first `len` digits of a^exponent.
    pub(super) fn pow_low(&self, a: &[u64], exponent: u64, len: usize) -> Poly {
        // `power` starts from a copy of its own.
        memory::claim::<u64>(2 * a.len());
        power(vec![1], &a.to_vec(), exponent, |x, y| self.mul_low(x, y, len))
    }

    /// The first `len` digits of 1/a, where the first digit of `a` is not zero.
    pub(super) fn inverse(&self, a: &[u64], len: usize) -> Poly {
        let Some(field) = self.large_field() else { return poly::inverse_series(self.residue_field(), a, len) };
        let ring = TruncatedRing::new(field, len.max(1), 1);
        field.flattened(&ring.inverse(&ring.series(&field.unflattened(a))).expect("the first digit is not zero"))
    }

    /// Appends the codes of the digit that is this polynomial in a, whose degree is below that of the place.
    pub(crate) fn push_digit(&self, coordinates: &[u64], codes: &mut Vec<u64>) {
        match self.codes_per_digit() {
            1 => codes.push(number_from(coordinates, self.field().order())),
            width => codes.extend(coordinates.iter().copied().chain(std::iter::repeat(0)).take(width)),
        }
    }

    /// The digit with these codes as a polynomial in a over F_q.
    pub(crate) fn coordinates(&self, codes: impl Iterator<Item = u64>) -> Poly {
        let field = self.field();
        let per_code = self.residue_field().degree() / field.degree();
        poly::trimmed(field, codes.flat_map(|code| digits_of(code, field.order()).take(per_code)).collect())
    }
}

#[cfg(test)]
mod tests {
    use crate::{FiniteField, Place};

    /// 1/(1 − u) is Σ u^n, and its cube is Σ u^(3n) in characteristic 3.
    #[test]
    fn inverses_and_powers_are_geometric_series() {
        let place = Place::infinity(&FiniteField::new(3).unwrap()).unwrap();
        let inverse = place.inverse(&[1, 2], 7);
        assert_eq!(inverse, [1; 7]);
        assert_eq!(place.pow_low(&inverse, 3, 7), [1, 0, 0, 1, 0, 0, 1]);
    }
}
