//! A number as Σ c_i(t)·v^i, where v is the prime of its place.

use super::series::check_unpacked;
use super::{Place, Series};
use crate::error::Result;
use crate::field::Field;
use crate::poly::{self, Bivariate, Poly, Polynomial};
use crate::resources::memory;

impl Series {
    /// The polynomials c_i(t) of degree below d with self = Σ c_i·v^i, from i = valuation on and without trailing
    /// zeros. At infinity v is 1/t. This is how SageMath prints. It costs O(N log² N).
    ///
    /// # Errors
    /// If the expansion is past a limit or the free memory.
    pub fn v_adic_digits(&self) -> Result<Vec<Polynomial>> {
        let place = self.place();
        let mut digits = Vec::new();
        if let Some(prime) = place.prime().filter(|_| place.degree() > 1 && !self.is_zero()) {
            let len = (self.precision() - self.valuation()) as usize;
            check_unpacked(len * place.codes_per_digit().pow(2))?;
            // v = u·unit.
            let unit = place.expand(prime.coefficients(), 0).split_off(place.codes_per_digit());
            let base = if self.valuation() > 0 { place.inverse(&unit, len) } else { unit.clone() };
            let scaled = place.mul_low(&self.codes(), &place.pow_low(&base, self.valuation().unsigned_abs(), len), len);
            expand_in_prime(place, &scaled, len, &unit, &mut digits);
        } else {
            digits = memory::with_capacity(self.len());
            for digit in self.coordinates() {
                memory::checkpoint()?;
                digits.push(digit);
            }
        }
        while digits.last().is_some_and(Vec::is_empty) {
            digits.pop();
        }
        Ok(memory::collected(digits.into_iter().map(|digit| Polynomial::from_trimmed(place.field(), digit))))
    }

    /// A polynomial that is self/v^valuation at the precision. It is in t, and at infinity in v = u.
    pub(super) fn unit_part(&self) -> Result<Poly> {
        let field = self.place().field();
        if self.place().degree() == 1 {
            check_unpacked(self.len())?;
            return Ok(poly::taylor_shift(field, &self.codes(), field.neg(&self.place().root().unwrap_or(0))));
        }
        // Σ c_i·X^i, at X = v.
        let digits = memory::collected(self.v_adic_digits()?.into_iter().map(Polynomial::into_coefficients));
        Ok(Bivariate::new(digits).at_t(field, self.place().prime().map_or(&[], Polynomial::coefficients)))
    }
}

/// Appends the first `len` digits of x in base u·unit, and returns Σ c_i·v^i as a polynomial in u.
fn expand_in_prime(place: &Place, x: &[u64], len: usize, unit: &[u64], digits: &mut Vec<Poly>) -> Poly {
    let field = place.residue_field();
    if len == 1 {
        memory::reserve(digits, 1);
        digits.push(place.coordinates(x.iter().copied().take(place.codes_per_digit())));
        return place.expand(&digits[digits.len() - 1], 0);
    }
    let half = len / 2;
    let low_codes = half * place.codes_per_digit();
    let low = expand_in_prime(place, &x[..x.len().min(low_codes)], half, unit, digits);
    let power = place.pow_low(unit, half as u64, usize::MAX);
    let rest = poly::sub(field, x, &low);
    let quotient =
        place.mul_low(rest.get(low_codes..).unwrap_or_default(), &place.inverse(&power, len - half), len - half);
    let high = place.mul_low(&expand_in_prime(place, &quotient, len - half, unit, digits), &power, usize::MAX);
    let mut shifted = poly::zeros(low_codes + high.len());
    shifted[low_codes..].copy_from_slice(&high);
    poly::add(field, &low, &shifted)
}
