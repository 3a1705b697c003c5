//! Arithmetic on the public polynomials and fractions.

use super::{PRODUCT_BYTES, Polynomial, RationalFunction, add, copy, div_rem, gcd, mul, pow, sub};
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

/// Refuses a result of this many coefficients, if it is past the limit or the memory.
pub(super) fn check_length(what: &str, len: f64) -> Result<()> {
    limits::check(what, len, MAX_COEFFICIENTS)?;
    memory::check(PRODUCT_BYTES * len)
}

fn product(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    same_field(a.field(), b.field())?;
    check_length("the degree of the product", (a.coefficients().len() + b.coefficients().len()) as f64)?;
    Ok(Polynomial::from_trimmed(a.field(), mul(a.field(), a.coefficients(), b.coefficients())))
}

fn quotient(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    Ok(a.div_rem(b)?.0)
}

fn remainder(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    Ok(a.div_rem(b)?.1)
}

operators!(Polynomial: Add add sum, Sub sub difference, Mul mul product, Div div quotient, Rem rem remainder);

impl Polynomial {
    /// The quotient and the remainder, which the operators / and % give alone. The time is quasilinear.
    ///
    /// # Errors
    /// If the fields differ, the divisor is zero, or the memory is short.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        let field = self.field();
        same_field(field, divisor.field())?;
        if divisor.degree().is_none() {
            refuse!(InvalidArgument, "division by zero");
        }
        memory::check(PRODUCT_BYTES * self.coefficients().len() as f64)?;
        let (quotient, remainder) = div_rem(field, self.coefficients(), divisor.coefficients());
        Ok((Self::from_trimmed(field, quotient), Self::from_trimmed(field, remainder)))
    }

    /// The monic greatest common divisor, which is 0 if both are. The time is quasilinear.
    ///
    /// # Errors
    /// If the fields differ, or the memory is short.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        same_field(self.field(), other.field())?;
        memory::check(PRODUCT_BYTES * self.coefficients().len().max(other.coefficients().len()) as f64)?;
        Ok(Self::from_trimmed(self.field(), gcd(self.field(), self.coefficients(), other.coefficients())))
    }

    /// The power, in time quasilinear in its degree. The power 0 is 1.
    ///
    /// # Errors
    /// If it is past the limit on exact results or the free memory.
    pub fn pow(&self, exponent: u64) -> Result<Self> {
        check_length("the degree of the power", self.degree().unwrap_or(0) as f64 * exponent as f64)?;
        Ok(Self::from_trimmed(self.field(), pow(self.field(), self.coefficients(), exponent)))
    }
}

impl std::ops::Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial::from_trimmed(self.field(), sub(self.field(), &[], self.coefficients()))
    }
}

impl std::ops::Neg for &RationalFunction {
    type Output = RationalFunction;

    fn neg(self) -> RationalFunction {
        let numerator = (-self.numerator()).into_coefficients();
        RationalFunction::from_coprime(self.numerator().field(), numerator, copy(self.denominator().coefficients()))
    }
}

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

    /// The power, in time quasilinear in its degrees. The power 0 is 1.
    ///
    /// # Errors
    /// As [`Polynomial::pow`], or if a negative power of zero is asked for.
    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let base = if exponent < 0 { Self::new(self.denominator(), self.numerator())? } else { self.clone() };
        let numerator = base.numerator().pow(exponent.unsigned_abs())?;
        let denominator = base.denominator().pow(exponent.unsigned_abs())?;
        Ok(Self::from_coprime(self.numerator().field(), numerator.into_coefficients(), denominator.into_coefficients()))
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
