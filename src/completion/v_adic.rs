//! A number as Σ c_i(t)·v^i, where v is the prime of its place.

use super::Series;
use super::series::check_unpacked;
use crate::error::Result;
use crate::field::{FiniteField, digits_of};
use crate::poly::{self, Poly, Polynomial};

impl Series {
    /// The polynomials c_i(t) of degree below d with self = Σ c_i·v^i, from i = valuation on and without trailing
    /// zeros. At infinity v is 1/t. This is how SageMath prints. It costs O(N log² N).
    ///
    /// # Errors
    /// If the expansion is past a limit or the free memory.
    pub fn v_adic_digits(&self) -> Result<Vec<Polynomial>> {
        let field = self.place().field();
        let residue = self.place().residue_field();
        let lift =
            |code: u64| poly::trimmed(field, digits_of(code, field.order()).take(self.place().degree()).collect());
        let mut codes = self.codes();
        if let Some(prime) = self.place().prime().filter(|_| self.place().degree() > 1 && !self.is_zero()) {
            let len = self.precision() - self.valuation();
            check_unpacked(len as usize)?;
            // v = u·unit.
            let len = len as usize;
            let unit = self.place().expand(prime.coefficients(), 0).split_off(1);
            let base = if self.valuation() > 0 { poly::inverse_series(residue, &unit, len) } else { unit.clone() };
            let scale = crate::field::power(vec![1], &base, self.valuation().unsigned_abs(), |x, y| {
                poly::mul_low(residue, x, y, len)
            });
            let scaled = poly::mul_low(residue, &self.codes(), &scale, len);
            codes.clear();
            expand_in_prime(residue, &scaled, len, &unit, &|code| self.place().expand(&lift(code), 0), &mut codes);
        }
        Ok(poly::trimmed(residue, codes).into_iter().map(|code| Polynomial::from_trimmed(field, lift(code))).collect())
    }
}

/// Appends the residues of the first `len` digits of x in base u·unit, and returns Σ c_i·v^i as a polynomial in u.
fn expand_in_prime(
    field: &FiniteField,
    x: &[u64],
    len: usize,
    unit: &[u64],
    lift: &dyn Fn(u64) -> Poly,
    codes: &mut Vec<u64>,
) -> Poly {
    if len == 1 {
        codes.push(x.first().copied().unwrap_or(0));
        return lift(codes[codes.len() - 1]);
    }
    let half = len / 2;
    let low = expand_in_prime(field, &x[..x.len().min(half)], half, unit, lift, codes);
    let power = poly::pow(field, unit, half as u64);
    let rest = poly::sub(field, x, &low);
    let quotient = poly::mul_low(
        field,
        rest.get(half..).unwrap_or_default(),
        &poly::inverse_series(field, &power, len - half),
        len - half,
    );
    let high = poly::mul(field, &expand_in_prime(field, &quotient, len - half, unit, lift, codes), &power);
    poly::add(field, &low, &[vec![0; half], high].concat())
}
