//! The values of the public polynomials and fractions at one another.

use super::operators::check_length;
use super::{Poly, Polynomial, RationalFunction, add, mul, pow, trimmed};
use crate::error::{Result, refuse};
use crate::field::{FiniteField, dense, same_field};

impl Polynomial {
    /// The value at t = x, in time quasilinear in its degree. An element of the field is a constant x. At a fraction or a number, use
    /// [`RationalFunction::evaluate`] or [`evaluate_at_number`](RationalFunction::evaluate_at_number).
    ///
    /// ```
    /// use tmotive::{FiniteField, Polynomial};
    /// let f3 = FiniteField::new(3)?;
    /// let f = Polynomial::parse(&f3, "t^2 + 1")?;
    /// assert_eq!(f.evaluate(&Polynomial::new(&f3, &[2])?)?.coefficients(), [2]);
    /// assert_eq!(f.evaluate(&f)?.to_string(), "t^4 + 2*t^2 + 2");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the fields differ, or the value is past the limit on exact results or the free memory.
    pub fn evaluate(&self, x: &Self) -> Result<Self> {
        self.homogeneous_value(self.coefficients().len(), &x.into())
    }

    /// b^(len − 1) times the value at x = a/b, where `len` is above the degree.
    fn homogeneous_value(&self, len: usize, x: &RationalFunction) -> Result<Self> {
        let field = self.field();
        same_field(field, x.numerator().field())?;
        let a = x.numerator().coefficients();
        let b = x.denominator().coefficients();
        check_length("the degree of the value", len as f64 * (a.len().max(b.len()) - 1) as f64)?;
        Ok(Self::from_trimmed(field, homogeneous(field, self.coefficients(), len, a, b)))
    }
}

impl RationalFunction {
    /// The value at t = x, in time quasilinear in its degrees.
    ///
    /// # Errors
    /// As [`Polynomial::evaluate`], or if x is a pole.
    pub fn evaluate(&self, x: &Self) -> Result<Self> {
        let len = self.numerator().coefficients().len().max(self.denominator().coefficients().len());
        let denominator = self.denominator().homogeneous_value(len, x)?;
        if denominator.degree().is_none() {
            refuse!(InvalidArgument, "the fraction has a pole at this point");
        }
        Self::new(&self.numerator().homogeneous_value(len, x)?, &denominator)
    }
}

/// Σ c_i·a^i·b^(len − 1 − i), by halves. There are at most `len` coefficients.
fn homogeneous(field: &FiniteField, c: &[u64], len: usize, a: &[u64], b: &[u64]) -> Poly {
    if c.is_empty() || len == 1 || (a.len() <= 1 && b == [1]) {
        return trimmed(field, vec![dense::evaluate(field, c, a.first().unwrap_or(&0))]);
    }
    let half = len / 2;
    let (low, high) = c.split_at(half.min(c.len()));
    let of_low = mul(field, &homogeneous(field, low, half, a, b), &pow(field, b, (len - half) as u64));
    let of_high = mul(field, &homogeneous(field, high, len - half, a, b), &pow(field, a, half as u64));
    add(field, &of_low, &of_high)
}
