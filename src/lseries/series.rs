//! Numbers in the completion at a place.

use super::Place;
use crate::error::{Result, refuse};
use crate::field::{FiniteField, digits_of};
use crate::limits::{self, MAX_PRECISION};
use crate::poly::{self, Poly, Polynomial};

/// Valuations and precisions stay so far inside `i64` that a few of them can be added.
const MAX_EXPONENT: usize = usize::MAX >> 16;

/// An element of the completion F_v((u)) at a [`Place`], known modulo u^precision.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    place: Place,
    valuation: i64,
    digits: Vec<u64>,
    precision: i64,
}

impl Series {
    /// Σ digits\[i\]·u^(start + i) + O(u^precision), from codes in the residue field.
    ///
    /// # Errors
    /// If a code is not in the residue field, or an exponent is past 2^48.
    pub fn new(place: &Place, start: i64, digits: &[u64], precision: i64) -> Result<Self> {
        limits::check("an exponent of u", start.unsigned_abs().max(precision.unsigned_abs()) as f64, MAX_EXPONENT)?;
        Ok(Self::normalized(place, start, place.residue_field().checked_polynomial(digits)?, precision))
    }

    pub(crate) fn normalized(place: &Place, start: i64, mut digits: Vec<u64>, precision: i64) -> Self {
        digits.truncate(usize::try_from((precision - start).max(0)).unwrap_or(usize::MAX));
        let mut digits = poly::trimmed(place.residue_field(), digits);
        let zeros = digits.iter().take_while(|&&digit| digit == 0).count();
        digits.drain(..zeros);
        Self {
            place: place.clone(),
            valuation: if digits.is_empty() { precision } else { start + zeros as i64 },
            digits,
            precision,
        }
    }

    /// The expansion of numerator/denominator, two polynomials in t over the residue field.
    pub(crate) fn of_fraction(place: &Place, numerator: &[u64], denominator: &[u64], precision: i64) -> Result<Self> {
        if numerator.is_empty() {
            return Ok(Self::normalized(place, 0, Vec::new(), precision));
        }
        let [top, bottom] = [numerator, denominator].map(|polynomial| {
            let scale = if place.prime().is_some() { 0 } else { polynomial.len() - 1 };
            Self::normalized(place, -(scale as i64), place.expand(polynomial, scale), MAX_EXPONENT as i64)
        });
        let (field, valuation) = (place.residue_field(), top.valuation - bottom.valuation);
        let len =
            if bottom.digits.len() == 1 { top.digits.len() as i64 } else { i64::MAX }.min(precision - valuation).max(0);
        limits::check("the number of digits", len as f64, MAX_PRECISION)?;
        let inverse =
            poly::inverse_series(field, &bottom.digits, if bottom.digits.len() == 1 { 1 } else { len as usize });
        Ok(Self::normalized(place, valuation, poly::mul_low(field, &top.digits, &inverse, len as usize), precision))
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The exponent of the first digit. For zero it is the precision.
    pub fn valuation(&self) -> i64 {
        self.valuation
    }

    /// The codes of the coefficients of u^valuation, u^(valuation + 1), …, without trailing zeros.
    pub fn digits(&self) -> &[u64] {
        &self.digits
    }

    /// The exponent below which every digit is right.
    pub fn precision(&self) -> i64 {
        self.precision
    }

    /// Whether it is zero at its precision.
    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// The same number at a precision that is no higher than `precision`.
    #[must_use]
    pub fn truncated(self, precision: i64) -> Self {
        Self::normalized(
            &self.place,
            self.valuation,
            self.digits,
            self.precision.min(precision).max(-(MAX_EXPONENT as i64)),
        )
    }

    pub(super) fn plus(&self, other: &Self) -> Result<Self> {
        let (start, precision) = (self.valuation.min(other.valuation), self.precision.min(other.precision));
        limits::check("the number of digits", (precision - start) as f64, 4 * MAX_PRECISION)?;
        let aligned = |x: &Self| {
            if x.valuation >= precision {
                Vec::new()
            } else {
                [&vec![0; (x.valuation - start) as usize], x.digits()].concat()
            }
        };
        Ok(Self::normalized(
            &self.place,
            start,
            poly::add(self.place.residue_field(), &aligned(self), &aligned(other)),
            precision,
        ))
    }

    pub(super) fn times(&self, other: &Self) -> Result<Self> {
        let start = self.valuation + other.valuation;
        let precision = (self.precision + other.valuation).min(other.precision + self.valuation);
        let digits =
            poly::mul_low(self.place.residue_field(), &self.digits, &other.digits, (precision - start) as usize);
        Self::new(&self.place, start, &digits, precision)
    }

    /// The polynomials c_i(t) of degree below d with self = Σ c_i·v^i, from i = valuation on and without trailing
    /// zeros. At infinity v is 1/t. This is how SageMath prints. It costs O(N log² N).
    ///
    /// # Errors
    /// If the expansion would be longer than [`MAX_PRECISION`].
    pub fn v_adic_digits(&self) -> Result<Vec<Polynomial>> {
        let (field, residue) = (self.place.field(), self.place.residue_field());
        let lift = |code: u64| poly::trimmed(field, digits_of(code, field.order()).take(self.place.degree()).collect());
        let mut codes = self.digits.clone();
        if let Some(prime) = self.place.prime().filter(|_| self.place.degree() > 1 && !self.is_zero()) {
            let len = self.precision - self.valuation;
            if len > MAX_PRECISION as i64 {
                refuse!(TooLarge, "the expansion would have {len} digits, and the limit is {MAX_PRECISION}");
            }
            // v = u·unit.
            let (len, unit) = (len as usize, self.place.expand(prime.coefficients(), 0).split_off(1));
            let base = if self.valuation > 0 { poly::inverse_series(residue, &unit, len) } else { unit.clone() };
            let scale = crate::field::power(vec![1], &base, self.valuation.unsigned_abs(), |x, y| {
                poly::mul_low(residue, x, y, len)
            });
            let scaled = poly::mul_low(residue, &self.digits, &scale, len);
            codes.clear();
            expand_in_prime(residue, &scaled, len, &unit, &|code| self.place.expand(&lift(code), 0), &mut codes);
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
    let (power, rest) = (poly::pow(field, unit, half as u64), poly::sub(field, x, &low));
    let quotient = poly::mul_low(
        field,
        rest.get(half..).unwrap_or_default(),
        &poly::inverse_series(field, &power, len - half),
        len - half,
    );
    let high = poly::mul(field, &expand_in_prime(field, &quotient, len - half, unit, lift, codes), &power);
    poly::add(field, &low, &[vec![0; half], high].concat())
}
