//! The entries of a motive's matrix: F_q(θ)[t] with t − θ inverted.

use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::poly::bivariate::{self, Bivariate};
use crate::poly::matrix::check_size;
use crate::poly::{self, Poly};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// numerator·(t − θ)^power/denominator(θ), with a monic denominator.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub numerator: Bivariate,
    /// Empty stands for 1, so that the many zeros of a matrix stay off the heap.
    denominator: Poly,
    pub power: BigInt,
}

impl Entry {
    pub fn zero() -> Self {
        Self::polynomial(Vec::new())
    }

    pub fn polynomial(numerator: Bivariate) -> Self {
        Self { numerator, denominator: Vec::new(), power: BigInt::ZERO }
    }

    /// In lowest terms. The denominator must be monic.
    pub fn new(field: &FiniteField, numerator: Bivariate, denominator: &[u64], power: BigInt) -> Self {
        if numerator.is_empty() || denominator.len() == 1 {
            return Self {
                power: if numerator.is_empty() { BigInt::ZERO } else { power },
                ..Self::polynomial(numerator)
            };
        }
        let common = bivariate::content(field, denominator.to_vec(), [&numerator]);
        Self {
            numerator: bivariate::unscale(field, &numerator, &common),
            denominator: poly::quotient(field, denominator, &common),
            power,
        }
    }

    pub fn denominator(&self) -> &[u64] {
        if self.denominator.is_empty() { &[1] } else { &self.denominator }
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_empty()
    }

    fn degrees(&self) -> (f64, f64) {
        let theta_len = bivariate::theta_len(&self.numerator).max(self.denominator().len());
        (self.numerator.len().saturating_sub(1) as f64, (theta_len - 1) as f64)
    }

    /// The number of coefficients, when written densely.
    pub fn size(&self) -> f64 {
        let (t, theta) = self.degrees();
        (t + 1.0) * (theta + 1.0)
    }

    /// The numerator over a multiple of the denominator, and beside a power that is no higher.
    pub fn numerator_over(&self, field: &FiniteField, denominator: &[u64], power: &BigInt) -> Result<Bivariate> {
        if self.is_zero() || (denominator == self.denominator() && *power == self.power) {
            return Ok(self.numerator.clone());
        }
        let (excess, (t, theta)) = (magnitude(&(&self.power - power)), self.degrees());
        check_size(1.0, t + excess, theta + excess + denominator.len() as f64)?;
        let scaled = bivariate::scale(field, &self.numerator, &poly::quotient(field, denominator, self.denominator()));
        Ok(bivariate::mul(field, &scaled, &bivariate::diagonal_power(field, excess as usize)))
    }

    /// The least denominator and the highest power that all the entries can be written with.
    pub fn common_form<'a>(
        field: &FiniteField,
        entries: impl Iterator<Item = &'a Self> + Clone,
    ) -> Result<(Poly, BigInt)> {
        let entries = entries.filter(|entry| !entry.is_zero());
        let mut denominator = vec![1];
        for other in entries.clone().map(Self::denominator).filter(|other| other.len() > 1) {
            check_size(1.0, 0.0, (denominator.len() + other.len()) as f64)?;
            denominator =
                poly::mul(field, &denominator, &poly::quotient(field, other, &poly::gcd(field, &denominator, other)));
        }
        Ok((denominator, entries.map(|entry| &entry.power).min().cloned().unwrap_or_default()))
    }

    pub fn add(&self, other: &Self, field: &FiniteField) -> Result<Self> {
        let (denominator, power) = Self::common_form(field, [self, other].into_iter())?;
        let (a, b) =
            (self.numerator_over(field, &denominator, &power)?, other.numerator_over(field, &denominator, &power)?);
        check_size(
            1.0,
            a.len().max(b.len()) as f64 - 1.0,
            bivariate::theta_len(&a).max(bivariate::theta_len(&b)) as f64 - 1.0,
        )?;
        Ok(Self::new(field, bivariate::add(field, &a, &b), &denominator, power))
    }

    pub fn neg(self, field: &FiniteField) -> Self {
        Self { numerator: bivariate::neg(field, &self.numerator), ..self }
    }

    pub fn mul(&self, other: &Self, field: &FiniteField) -> Result<Self> {
        let (a, b) = (self.degrees(), other.degrees());
        check_size(1.0, a.0 + b.0, a.1 + b.1)?;
        let denominator = poly::mul(field, self.denominator(), other.denominator());
        Ok(Self::new(
            field,
            bivariate::mul(field, &self.numerator, &other.numerator),
            &denominator,
            &self.power + &other.power,
        ))
    }

    /// The same entry, with all of its factors t − θ in the power.
    pub fn with_diagonal_taken_out(self, field: &FiniteField) -> Self {
        let order = if self.is_zero() { 0 } else { bivariate::diagonal_order(field, &self.numerator) };
        Self { numerator: bivariate::without_diagonal(field, self.numerator, order), power: self.power + order, ..self }
    }

    pub fn div(&self, divisor: Self, field: &FiniteField) -> Result<Self> {
        if divisor.is_zero() {
            refuse!(Syntax, "division by zero (integers are read mod {})", field.characteristic());
        }
        let divisor = divisor.with_diagonal_taken_out(field);
        let content = bivariate::content(field, Vec::new(), [&divisor.numerator]);
        let primitive = bivariate::unscale(field, &divisor.numerator, &content);
        let Some(numerator) = bivariate::exact_quotient(field, &self.numerator, &primitive) else {
            refuse!(NotAMotive, "a denominator may only be a polynomial in theta times a power of t - theta");
        };
        let reciprocal =
            Self::new(field, bivariate::constant(divisor.denominator().to_vec()), &content, -&divisor.power);
        Self { numerator, ..self.clone() }.mul(&reciprocal, field)
    }

    pub fn pow(self, exponent: &BigInt, field: &FiniteField) -> Result<Self> {
        let one = Self::polynomial(bivariate::one());
        if exponent.is_negative() {
            return one.div(self, field)?.pow(&-exponent, field);
        }
        if exponent.is_zero() || self.is_zero() {
            return Ok(if exponent.is_zero() { one } else { self });
        }
        let base = self.with_diagonal_taken_out(field);
        let power = super::block::checked_twist(&base.power * exponent)?;
        let (t, theta) = base.degrees();
        if t + theta == 0.0 {
            let reduced = (exponent % (field.order() - 1)).to_u64().expect("a remainder is small");
            return Ok(Self::new(field, vec![vec![field.pow(&base.numerator[0][0], reduced)]], &[1], power));
        }
        let times = magnitude(exponent).min(1e150);
        check_size(1.0, t * times, theta * times)?;
        let denominator = poly::pow(field, base.denominator(), times as u64);
        Ok(Self { numerator: bivariate::pow(field, &base.numerator, times as u64), denominator, power })
    }
}

/// |n| as a float, for estimates.
pub(crate) fn magnitude(n: &BigInt) -> f64 {
    n.to_f64().map_or(f64::INFINITY, f64::abs)
}
