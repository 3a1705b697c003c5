//! The L-polynomial of an effective motive, and its value at T = 1.

use super::series::{LSeries, ShiftedTerm, SpecialValue, Variant, first_coefficient_at_one};
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::lseries::problem::valuation_bound::ValuationBound;
use crate::options::Options;
use crate::poly::{Poly, Polynomial, PolynomialInT, RationalFunction};

/// The L-series of an effective motive: a polynomial in T over F_q\[t\].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LPolynomial {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) coefficients: Vec<Polynomial>,
}

/// The order of vanishing of an [`LPolynomial`] at T = 1, and the coefficient of (T − 1)^order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactValue {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) order: usize,
    pub(crate) value: Polynomial,
}

impl ExactValue {
    /// The order of vanishing.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The special value.
    pub fn value(&self) -> &Polynomial {
        &self.value
    }

    pub(crate) fn approximate(self, precision: usize) -> Result<SpecialValue> {
        let value = Series::of_fraction(&self.place, self.value.coefficients(), &[1], precision as i64)?;
        Ok(SpecialValue { order: self.order, value, lower_bound: self.order, variant: self.variant })
    }
}

impl LPolynomial {
    /// [`special_value`](Self::special_value), as a result that prints and is stored.
    pub fn exact_value(&self) -> ExactValue {
        let (order, value) = self.special_value();
        ExactValue { place: self.place.clone(), variant: self.variant.clone(), order, value }
    }

    /// The value at T = x, by Horner's rule.
    ///
    /// # Errors
    /// If x is over another field, or the value is past the limit on exact results.
    pub fn evaluate(&self, x: &RationalFunction) -> Result<RationalFunction> {
        let coefficients: Vec<_> = self.coefficients.iter().cloned().map(RationalFunction::from).collect();
        x.substituted_in(&coefficients, 1)
    }

    pub(crate) fn new(place: &Place, options: &Options, polynomial: PolynomialInT<Poly>) -> Self {
        let coefficients = polynomial.0.into_iter().map(|c| Polynomial::from_trimmed(place.field(), c)).collect();
        Self { place: place.clone(), variant: Variant::of(options), coefficients }
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The coefficients of T^0, T^1, …, up to the last that is not zero.
    pub fn coefficients(&self) -> &[Polynomial] {
        &self.coefficients
    }

    /// The order of vanishing at T = 1, and the special value: the coefficient of (T − 1)^order.
    pub fn special_value(&self) -> (usize, Polynomial) {
        let mut terms = Vec::new();
        for (n, c) in self.coefficients.iter().enumerate() {
            terms.push(ShiftedTerm { n, shift: 0, digits: c.coefficients().iter().copied() });
        }
        let (order, value) = first_coefficient_at_one(self.place.field(), &terms);
        (order, Polynomial::from_trimmed(self.place.field(), value))
    }

    /// The polynomial as a series. Its coefficients past the degree are zero, which is all that its bound says.
    pub(crate) fn approximate_series(&self, precision: usize) -> Result<LSeries> {
        let expand = |c: &Polynomial| Series::of_fraction(&self.place, c.coefficients(), &[1], precision as i64);
        let coefficients = self.coefficients.iter().map(expand).collect::<Result<Vec<_>>>()?;
        let offset = self.coefficients.len() as u64 - 1;
        let bound = ValuationBound { q: self.place.q(), rank: 1, offset, pole_growth: 0 };
        Ok(LSeries::new(&self.place, self.variant.clone(), precision, coefficients, bound))
    }
}
