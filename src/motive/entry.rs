//! The entries of a motive's matrix: F_q(θ)[t] with t − θ inverted.

use super::twist::{checked_twist, magnitude};
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::poly::{self, Bivariate, Degrees, Poly, check_size};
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

/// The factor (t − θ)^power/denominator(θ) that some entries have in common, and that leaves them polynomials.
pub(super) struct CommonFactor {
    pub denominator: Poly,
    pub power: BigInt,
}

impl CommonFactor {
    /// The one with the least denominator and the highest power.
    pub fn of<'a>(field: &FiniteField, entries: impl IntoIterator<Item = &'a Entry>) -> Result<Self> {
        let mut denominator = vec![1];
        let mut power: Option<&BigInt> = None;
        for entry in entries.into_iter().filter(|entry| !entry.is_zero()) {
            if entry.denominator().len() > 1 {
                check_size(1.0, 0.0, (denominator.len() + entry.denominator().len()) as f64)?;
                denominator = poly::lcm(field, &denominator, entry.denominator());
            }
            power = Some(power.map_or(&entry.power, |least| least.min(&entry.power)));
        }
        Ok(Self { denominator, power: power.cloned().unwrap_or_default() })
    }

    /// Refuses a matrix of this rank if the quotients of these entries would make it too large.
    pub fn check_quotients<'a>(&self, rank: usize, entries: impl IntoIterator<Item = &'a Entry>) -> Result<()> {
        let mut t_degree: f64 = 0.0;
        let mut theta_degree: f64 = 0.0;
        for entry in entries.into_iter().filter(|entry| !entry.is_zero()) {
            let degrees = entry.numerator.degrees();
            let excess = magnitude(&(&entry.power - &self.power));
            let cofactor = self.denominator.len() - entry.denominator().len();
            t_degree = t_degree.max(degrees.t as f64 + excess);
            theta_degree = theta_degree.max((degrees.theta + cofactor) as f64 + excess);
        }
        check_size(rank as f64, t_degree, theta_degree)
    }

    /// The entry divided by this factor, after `check_quotients`.
    pub fn quotient(&self, field: &FiniteField, entry: &Entry) -> Bivariate {
        if entry.is_zero() || (self.denominator == entry.denominator() && self.power == entry.power) {
            return entry.numerator.clone();
        }
        let excess = (&entry.power - &self.power).to_usize().expect("the size was checked");
        let cofactor = poly::quotient(field, &self.denominator, entry.denominator());
        entry.numerator.multiplied_by(field, &cofactor).mul(field, &Bivariate::t_minus_theta_power(field, excess))
    }
}

impl Entry {
    pub fn zero() -> Self {
        Self::polynomial(Bivariate::zero())
    }

    pub fn one() -> Self {
        Self::polynomial(Bivariate::one())
    }

    pub fn polynomial(numerator: Bivariate) -> Self {
        Self { numerator, denominator: Vec::new(), power: BigInt::ZERO }
    }

    pub fn in_theta(polynomial: Poly) -> Self {
        Self::polynomial(Bivariate::in_theta(polynomial))
    }

    /// A quotient of polynomials in θ. The denominator must be monic.
    pub fn fraction(field: &FiniteField, numerator: Poly, denominator: &[u64]) -> Self {
        Self::new(field, Bivariate::in_theta(numerator), denominator, BigInt::ZERO)
    }

    pub fn power_of_t_minus_theta(power: BigInt) -> Self {
        Self { power, ..Self::one() }
    }

    /// Whether it has no t, if it has its [highest power](Self::with_highest_power).
    pub fn is_in_theta(&self) -> bool {
        self.numerator.degrees().t == 0 && self.power.is_zero()
    }

    /// The numerator of an entry without t.
    pub fn into_polynomial_in_theta(self) -> Poly {
        debug_assert!(self.is_in_theta());
        self.numerator.into_coefficients().pop().unwrap_or_default()
    }

    /// In lowest terms. The denominator must be monic.
    pub fn new(field: &FiniteField, numerator: Bivariate, denominator: &[u64], power: BigInt) -> Self {
        if numerator.is_zero() {
            return Self::zero();
        }
        if denominator.len() == 1 {
            return Self { power, ..Self::polynomial(numerator) };
        }
        let common = Bivariate::content(field, denominator, [&numerator]);
        let denominator = poly::quotient(field, denominator, &common);
        Self { numerator: numerator.divided_by(field, &common), denominator, power }
    }

    pub fn denominator(&self) -> &[u64] {
        if self.denominator.is_empty() { &[1] } else { &self.denominator }
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The highest degrees of the numerator and the denominator.
    pub fn degrees(&self) -> Degrees {
        self.numerator.degrees().max(Degrees { t: 0, theta: self.denominator().len() - 1 })
    }

    pub fn add(&self, field: &FiniteField, other: &Self) -> Result<Self> {
        let common = CommonFactor::of(field, [self, other])?;
        common.check_quotients(1, [self, other])?;
        let sum = common.quotient(field, self).add(field, &common.quotient(field, other));
        Ok(Self::new(field, sum, &common.denominator, common.power))
    }

    pub fn neg(self, field: &FiniteField) -> Self {
        Self { numerator: self.numerator.neg(field), ..self }
    }

    pub fn mul(&self, field: &FiniteField, other: &Self) -> Result<Self> {
        let left = self.degrees();
        let right = other.degrees();
        check_size(1.0, (left.t + right.t) as f64, (left.theta + right.theta) as f64)?;
        let numerator = self.numerator.mul(field, &other.numerator);
        let denominator = poly::mul(field, self.denominator(), other.denominator());
        Ok(Self::new(field, numerator, &denominator, &self.power + &other.power))
    }

    /// The same entry, with all of its factors t − θ in the power.
    pub fn with_highest_power(self, field: &FiniteField) -> Self {
        let order = if self.is_zero() { 0 } else { self.numerator.order_at_theta(field) };
        Self { numerator: self.numerator.without_t_minus_theta(field, order), power: self.power + order, ..self }
    }

    /// The divisor is a unit times a primitive polynomial, and the latter must divide the numerator.
    pub fn div(&self, field: &FiniteField, divisor: Self) -> Result<Self> {
        if divisor.is_zero() {
            refuse!(Syntax, "division by zero (integers are read mod {})", field.characteristic());
        }
        let divisor = divisor.with_highest_power(field);
        let content = Bivariate::content(field, &[], [&divisor.numerator]);
        let primitive = divisor.numerator.divided_by(field, &content);
        let Some(numerator) = self.numerator.exact_quotient(field, &primitive) else {
            refuse!(NotAMotive, "a denominator may only be a polynomial in theta times a power of t - theta");
        };
        let inverse_unit =
            Self::new(field, Bivariate::in_theta(poly::copy(divisor.denominator())), &content, -&divisor.power);
        Self { numerator, ..self.clone() }.mul(field, &inverse_unit)
    }

    pub fn pow(self, field: &FiniteField, exponent: &BigInt) -> Result<Self> {
        if exponent.is_negative() {
            return Self::one().div(field, self)?.pow(field, &-exponent);
        }
        if exponent.is_zero() {
            return Ok(Self::one());
        }
        if self.is_zero() {
            return Ok(self);
        }
        let base = self.with_highest_power(field);
        let power = checked_twist(&base.power * exponent)?;
        let degrees = base.degrees();
        if degrees == Degrees::default() {
            let reduced = (exponent % (field.order() - 1)).to_u64().expect("a remainder is small");
            let constant = field.pow(&base.numerator.coefficients()[0][0], reduced);
            return Ok(Self::new(field, Bivariate::in_theta(vec![constant]), &[1], power));
        }
        check_size(1.0, degrees.t as f64 * magnitude(exponent), degrees.theta as f64 * magnitude(exponent))?;
        let times = exponent.to_u64().expect("the size was checked");
        let denominator = poly::pow(field, base.denominator(), times);
        Ok(Self { numerator: base.numerator.pow(field, times), denominator, power })
    }
}
