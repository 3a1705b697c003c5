//! Arithmetic on the public polynomials and fractions.

use super::{PRODUCT_BYTES, Polynomial, RationalFunction, add, mul, sub};
use crate::error::{Result, refuse};
use crate::field::same_field;
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::resources::memory;

/// Gives a type operators on references, from functions that can fail. The left operand may be the `Result` of another
/// operator, so that a formula takes one `?`.
macro_rules! operators {
    ($type:ty: $($operator:ident $name:ident $function:path),+) => {$(
        impl std::ops::$operator for &$type {
            type Output = $crate::error::Result<$type>;

            fn $name(self, other: Self) -> Self::Output {
                $function(self, other)
            }
        }

        impl std::ops::$operator<&$type> for $crate::error::Result<$type> {
            type Output = Self;

            fn $name(self, other: &$type) -> Self {
                $function(&self?, other)
            }
        }
    )+};
}
pub(crate) use operators;

fn sum(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    same_field(a.field(), b.field())?;
    Ok(Polynomial::from_trimmed(a.field(), add(a.field(), a.coefficients(), b.coefficients())))
}

fn difference(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    same_field(a.field(), b.field())?;
    Ok(Polynomial::from_trimmed(a.field(), sub(a.field(), a.coefficients(), b.coefficients())))
}

fn product(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    same_field(a.field(), b.field())?;
    let len = (a.coefficients().len() + b.coefficients().len()) as f64;
    limits::check("the degree of the product", len, MAX_COEFFICIENTS)?;
    memory::check(PRODUCT_BYTES * len)?;
    Ok(Polynomial::from_trimmed(a.field(), mul(a.field(), a.coefficients(), b.coefficients())))
}

operators!(Polynomial: Add add sum, Sub sub difference, Mul mul product);

impl RationalFunction {
    /// The quotient of two polynomials, in lowest terms. It costs a gcd.
    ///
    /// # Errors
    /// If their fields differ, or the denominator is zero.
    pub fn new(numerator: &Polynomial, denominator: &Polynomial) -> Result<Self> {
        same_field(numerator.field(), denominator.field())?;
        if denominator.degree().is_none() {
            refuse!(InvalidArgument, "division by zero");
        }
        Ok(Self::in_lowest_terms(numerator.field(), numerator.coefficients(), denominator.coefficients()))
    }

    fn plus(&self, other: &Self) -> Result<Self> {
        let numerator = self.numerator() * other.denominator() + &(other.numerator() * self.denominator())?;
        Self::new(&numerator?, &(self.denominator() * other.denominator())?)
    }

    fn minus(&self, other: &Self) -> Result<Self> {
        let numerator = self.numerator() * other.denominator() - &(other.numerator() * self.denominator())?;
        Self::new(&numerator?, &(self.denominator() * other.denominator())?)
    }

    fn times(&self, other: &Self) -> Result<Self> {
        Self::new(&(self.numerator() * other.numerator())?, &(self.denominator() * other.denominator())?)
    }

    fn divided_by(&self, other: &Self) -> Result<Self> {
        Self::new(&(self.numerator() * other.denominator())?, &(self.denominator() * other.numerator())?)
    }
}

operators!(
    RationalFunction: Add add RationalFunction::plus, Sub sub RationalFunction::minus, Mul mul RationalFunction::times,
    Div div RationalFunction::divided_by
);
