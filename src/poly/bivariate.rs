//! The ring F_q[t, θ].

use super::{Poly, kronecker};
use crate::field::{Binomials, Field, FiniteField, dense, power};
use crate::resources::memory;
use std::borrow::Cow;

/// A polynomial in t and θ, as its coefficients of t^0, t^1, …, which are polynomials in θ. The last is not zero.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Bivariate(Vec<Poly>);

impl Clone for Bivariate {
    fn clone(&self) -> Self {
        Self(memory::collected(self.0.iter().map(|c| super::copy(c))))
    }
}

/// Degrees in t and in θ. Those of zero are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Degrees {
    pub t: usize,
    pub theta: usize,
}

impl Degrees {
    pub fn max(self, other: Self) -> Self {
        Self { t: self.t.max(other.t), theta: self.theta.max(other.theta) }
    }

    /// The number of coefficients of a polynomial of these degrees, for estimates.
    pub fn size(self) -> f64 {
        (self.t + 1) as f64 * (self.theta + 1) as f64
    }
}

/// c·θ^exponent.
fn monomial(c: u64, exponent: usize) -> Poly {
    let mut codes = super::zeros(exponent + 1);
    codes[exponent] = c;
    codes
}

impl Bivariate {
    pub fn new(coefficients: Vec<Poly>) -> Self {
        Self(kronecker::trimmed(coefficients))
    }

    pub fn zero() -> Self {
        Self(Vec::new())
    }

    pub fn one() -> Self {
        Self(vec![vec![1]])
    }

    /// A polynomial in θ alone.
    pub fn in_theta(a: Poly) -> Self {
        Self::new(vec![a])
    }

    /// c·t^i·θ^j, for a c that is not zero.
    pub fn monomial(c: u64, exponents: Degrees) -> Self {
        let mut coefficients = memory::filled(Vec::new(), exponents.t + 1);
        coefficients[exponents.t] = monomial(c, exponents.theta);
        Self(coefficients)
    }

    /// (t − θ)^exponent.
    pub fn t_minus_theta_power(field: &FiniteField, exponent: usize) -> Self {
        let mut coefficients = memory::with_capacity(exponent + 1);
        for (i, c) in Binomials::of(field).linear_power(field, &field.neg(&1), exponent).into_iter().enumerate() {
            coefficients.push(if c == 0 { Vec::new() } else { monomial(c, exponent - i) });
        }
        Self(coefficients)
    }

    /// The coefficients of t^0, t^1, ….
    pub fn coefficients(&self) -> &[Poly] {
        &self.0
    }

    pub fn into_coefficients(self) -> Vec<Poly> {
        self.0
    }

    /// The coefficient of θ^exponent, as a polynomial in t.
    pub fn of_theta_power(&self, field: &FiniteField, exponent: usize) -> Poly {
        super::trimmed(field, self.0.iter().map(|in_theta| in_theta.get(exponent).copied().unwrap_or(0)).collect())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degrees(&self) -> Degrees {
        Degrees { t: self.0.len().saturating_sub(1), theta: kronecker::width(&self.0).saturating_sub(1) }
    }

    /// Replaces each coefficient in F_q[θ] by its image.
    pub fn map(&self, image: impl Fn(&Poly) -> Poly) -> Self {
        Self::new(self.0.iter().map(image).collect())
    }

    pub fn add(&self, field: &FiniteField, other: &Self) -> Self {
        Self(kronecker::add_multiple(field, &self.0, &other.0, 1))
    }

    pub fn sub(&self, field: &FiniteField, other: &Self) -> Self {
        Self(kronecker::add_multiple(field, &self.0, &other.0, field.neg(&1)))
    }

    pub fn neg(&self, field: &FiniteField) -> Self {
        Self::zero().sub(field, self)
    }

    pub fn mul(&self, field: &FiniteField, other: &Self) -> Self {
        Self(kronecker::mul_low(field, &self.0, &other.0, usize::MAX))
    }

    /// Σ a·b over the terms.
    pub fn dot<'a>(field: &FiniteField, terms: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Self {
        let mut sum = Self::zero();
        for (a, b) in terms {
            if !a.is_zero() && !b.is_zero() {
                let product = a.mul(field, b);
                sum = if sum.is_zero() { product } else { sum.add(field, &product) };
            }
        }
        sum
    }

    pub fn pow(&self, field: &FiniteField, exponent: u64) -> Self {
        power(Self::one(), self, exponent, |x, y| x.mul(field, y))
    }

    /// self·factor(θ).
    pub fn multiplied_by(&self, field: &FiniteField, factor: &[u64]) -> Self {
        self.map(|c| super::mul(field, c, factor))
    }

    /// self/divisor(θ), which must be exact.
    pub fn divided_by(&self, field: &FiniteField, divisor: &[u64]) -> Self {
        self.map(|c| super::quotient(field, c, divisor))
    }

    /// self/divisor, if the divisor, which is not zero, divides it.
    pub fn exact_quotient(&self, field: &FiniteField, divisor: &Self) -> Option<Self> {
        kronecker::exact_quotient(field, &self.0, &divisor.0).map(Self)
    }

    /// σ(self): θ goes to θ^q.
    pub fn frobenius(&self, field: &FiniteField) -> Self {
        self.map(|c| super::inflate(c, field.order() as usize))
    }

    /// The polynomial in θ that t = value(θ) gives.
    pub fn at_t(&self, field: &FiniteField, value: &[u64]) -> Poly {
        // Each round joins the neighbours c_2i + c_(2i+1)·t into the coefficients of a polynomial in t², so the time is quasilinear.
        let mut coefficients = Cow::Borrowed(self.coefficients());
        let mut power = value.to_vec();
        while coefficients.len() > 1 {
            let mut joined = Vec::new();
            memory::reserve(&mut joined, coefficients.len().div_ceil(2));
            for pair in coefficients.chunks(2) {
                let higher = pair.get(1).map_or(Vec::new(), |c| super::mul(field, c, &power));
                joined.push(super::add(field, &pair[0], &higher));
            }
            coefficients = Cow::Owned(joined);
            if coefficients.len() > 1 {
                power = super::mul(field, &power, &power);
            }
        }
        coefficients.to_mut().pop().unwrap_or_default()
    }

    /// The polynomial at t + c·θ in the place of t. It is quadratic in the degree in t.
    pub fn sheared(&self, field: &FiniteField, c: u64) -> Self {
        let mut coefficients = self.clone().0;
        for done in 1..coefficients.len() {
            for i in (done..coefficients.len()).rev() {
                let times_theta = [&[0], &coefficients[i][..]].concat();
                coefficients[i - 1] = dense::add_multiple(field, &coefficients[i - 1], &times_theta, &c);
            }
        }
        Self(coefficients)
    }

    /// The highest i + j among its terms t^i·θ^j.
    pub fn total_degree(&self) -> usize {
        self.0.iter().enumerate().filter(|(_, c)| !c.is_empty()).map(|(i, c)| i + c.len() - 1).max().unwrap_or(0)
    }

    /// The largest m for which (t − θ)^m divides it, and `usize::MAX` for zero.
    pub fn order_at_theta(&self, field: &FiniteField) -> usize {
        if self.0.len() == 1 {
            return 0;
        }
        // t − θ is homogeneous: it divides each homogeneous part as often as x − 1 divides that part at θ = 1.
        let width = kronecker::width(&self.0);
        let mut least = usize::MAX;
        for degree in 0..self.0.len() + width {
            let t_exponents = (degree + 1).saturating_sub(width)..self.0.len().min(degree + 1);
            let part = t_exponents.map(|i| self.0[i].get(degree - i).copied().unwrap_or(0)).collect();
            let part = super::trimmed(field, part);
            if !part.is_empty() {
                let (order, _) = super::remove_factor(field, &part, &[field.neg(&1), 1]);
                least = least.min(order);
            }
            if least == 0 {
                break;
            }
        }
        least
    }

    /// self/(t − θ)^order, for an order that is at most its own.
    pub fn without_t_minus_theta(self, field: &FiniteField, order: usize) -> Self {
        if order == 0 {
            return self;
        }
        self.exact_quotient(field, &Self::t_minus_theta_power(field, order)).expect("the power divides")
    }

    /// The monic gcd of `start` and of all the coefficients in F_q[θ] of the polynomials.
    pub fn content<'a>(field: &FiniteField, start: &[u64], polynomials: impl IntoIterator<Item = &'a Self>) -> Poly {
        let mut common = super::copy(start);
        for coefficient in polynomials.into_iter().flat_map(Self::coefficients) {
            if common.len() == 1 {
                break;
            }
            common = super::gcd(field, coefficient, &common);
        }
        common
    }
}
