//! The public polynomials and rational functions.

use super::{Poly, add, copy, factor, gcd, monic, mul, pow, quotient, scale};
use crate::error::Result;
use crate::field::{Field, FiniteField, same_field};
use crate::limits::{self, MAX_ENTRY_COEFFICIENTS};
use crate::resources::monitor::Monitor;

/// A polynomial in one variable over F_q. It prints in t.
///
/// The operators +, −, ×, / and % work on references, in quasilinear time. They give a `Result`, which is an error if the fields
/// differ, a divisor is zero or a product is too large, and which can be the left operand of the next. As for integers, / leaves a
/// remainder. [`RationalFunction::new`] gives the fraction.
///
/// ```
/// use tmotive::{FiniteField, Polynomial};
/// let polynomial = Polynomial::new(&FiniteField::new(3)?, &[1, 0, 1])?;
/// assert_eq!(polynomial.to_string(), "t^2 + 1");
/// assert!(polynomial.is_irreducible());
/// assert_eq!((&polynomial * &polynomial - &polynomial)?.to_string(), "t^4 + t^2");
/// assert_eq!((&polynomial.pow(3)? / &polynomial)?.gcd(&polynomial)?, polynomial);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    field: FiniteField,
    codes: Poly,
}

impl Clone for Polynomial {
    fn clone(&self) -> Self {
        Self::from_trimmed(&self.field, copy(&self.codes))
    }
}

impl Polynomial {
    /// The polynomial with these codes, constant term first.
    ///
    /// # Errors
    /// If a code is not below q, or the field is not an F_q as [`FiniteField::new`] or `with_modulus` give.
    pub fn new(field: &FiniteField, coefficients: &[u64]) -> Result<Self> {
        field.constants().check_constant_field()?;
        Ok(Self::from_trimmed(field, field.checked_polynomial(coefficients)?))
    }

    pub(crate) fn from_trimmed(field: &FiniteField, codes: Poly) -> Self {
        Self { field: field.clone(), codes }
    }

    pub(crate) fn into_coefficients(self) -> Poly {
        self.codes
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The codes, constant term first and without trailing zeros.
    pub fn coefficients(&self) -> &[u64] {
        &self.codes
    }

    /// The degree, or `None` for zero.
    pub fn degree(&self) -> Option<usize> {
        self.codes.len().checked_sub(1)
    }

    /// Whether the polynomial is irreducible. About quadratic in the degree.
    pub fn is_irreducible(&self) -> bool {
        factor::is_irreducible(&self.field, &self.codes)
    }

    /// The monic primes and their multiplicities, by degree and then as lists. About quadratic in the degree.
    ///
    /// # Errors
    /// If a squarefree part has a degree above [`MAX_FACTORED_DEGREE`](crate::limits::MAX_FACTORED_DEGREE).
    pub fn factor(&self) -> Result<Vec<(Self, usize)>> {
        let factors = factor::primes_dividing(&self.field, &self.codes, 1, &Monitor::of_thread())?;
        Ok(factors.into_iter().map(|(prime, times)| (Self::from_trimmed(&self.field, prime), times)).collect())
    }
}

/// An element of F_q(t), in lowest terms and with a monic denominator. It has +, −, × and ÷, which work as those of a [`Polynomial`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RationalFunction {
    numerator: Polynomial,
    denominator: Polynomial,
}

impl RationalFunction {
    /// The denominator must not be zero.
    pub(crate) fn in_lowest_terms(field: &FiniteField, numerator: &[u64], denominator: &[u64]) -> Self {
        let common = scale(field, &gcd(field, numerator, denominator), &denominator[denominator.len() - 1]);
        Self::from_coprime(field, quotient(field, numerator, &common), quotient(field, denominator, &common))
    }

    pub(crate) fn from_coprime(field: &FiniteField, numerator: Poly, denominator: Poly) -> Self {
        debug_assert_eq!(monic(field, &denominator), denominator);
        Self {
            numerator: Polynomial::from_trimmed(field, numerator),
            denominator: Polynomial::from_trimmed(field, denominator),
        }
    }

    /// The numerator.
    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    /// The monic denominator.
    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    /// Σ coefficients\[n\]·self^(step·n).
    pub(crate) fn substituted_in(&self, coefficients: &[Self], step: usize) -> Result<Self> {
        let field = &self.numerator.field;
        let height = self.numerator.codes.len().max(self.denominator.codes.len());
        limits::check(
            "the degree of the value",
            height as f64 * (step * coefficients.len()) as f64,
            MAX_ENTRY_COEFFICIENTS,
        )?;
        let minus_top = scale(field, &pow(field, &self.numerator.codes, step as u64), &field.neg(&1));
        let minus_power = Self::from_coprime(field, minus_top, pow(field, &self.denominator.codes, step as u64));
        let mut value = Self::from_coprime(field, Vec::new(), vec![1]);
        for coefficient in coefficients.iter().rev() {
            same_field(field, &coefficient.numerator.field)?;
            value = coefficient.minus_product(&value, &minus_power);
        }
        Ok(value)
    }

    /// self − a·b.
    pub(crate) fn minus_product(&self, a: &Self, b: &Self) -> Self {
        let field = &self.numerator.field;
        let top = scale(field, &mul(field, &a.numerator.codes, &b.numerator.codes), &field.neg(&1));
        let bottom = mul(field, &a.denominator.codes, &b.denominator.codes);
        let numerator =
            add(field, &mul(field, &self.numerator.codes, &bottom), &mul(field, &top, &self.denominator.codes));
        Self::in_lowest_terms(field, &numerator, &mul(field, &self.denominator.codes, &bottom))
    }
}

impl From<Polynomial> for RationalFunction {
    fn from(polynomial: Polynomial) -> Self {
        Self::from_coprime(&polynomial.field, polynomial.codes, vec![1])
    }
}

impl From<&Polynomial> for RationalFunction {
    fn from(polynomial: &Polynomial) -> Self {
        polynomial.clone().into()
    }
}

impl From<&RationalFunction> for RationalFunction {
    fn from(fraction: &RationalFunction) -> Self {
        fraction.clone()
    }
}
