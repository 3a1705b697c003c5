//! The order of vanishing and the special value at T = 1.

use super::{LSeries, Place, Series, Variant};
use crate::error::{ErrorKind, Result};
use crate::field::{Binomials, Field, FiniteField};
use crate::limits;
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, Poly};

/// The operations that are spent to prove an order at a finite place, through the L-polynomial: about a minute.
pub(crate) const MAX_PROOF_COST: f64 = 1e11;

/// The first coefficient of an L-series in powers of T − 1 that is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecialValue {
    pub(crate) order: usize,
    pub(crate) value: Series,
    pub(crate) proved: bool,
    pub(crate) variant: Variant,
}

impl SpecialValue {
    /// The order of vanishing at T = 1. Unless it [is proved](Self::is_proved), it is only an upper bound.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The coefficient of (T − 1)^order. For a proved order, it can be zero at the precision.
    pub fn value(&self) -> &Series {
        &self.value
    }

    /// Whether the order is exact: it is 0, or it comes from an L-polynomial.
    pub fn is_proved(&self) -> bool {
        self.proved
    }
}

/// The least m for which Σ binom(n, m)·x^shift·a is not zero over the terms (n, shift, a), and that sum.
/// Some term must not be zero.
pub(super) fn first_derivative(field: &FiniteField, terms: &[(usize, usize, &[u64])]) -> (usize, Poly) {
    let binomials = Binomials::of(field);
    let len = terms.iter().map(|(_, shift, codes)| shift + codes.len()).max().unwrap_or(0);
    let derivative = |m: usize| {
        let mut sum = vec![0; len];
        terms.iter().for_each(|&(n, shift, codes)| {
            field.add_multiple(&mut sum[shift..], codes, &binomials.get(n as u64, m as u64))
        });
        (m, poly::trimmed(field, sum))
    };
    (0..).map(derivative).find(|(_, sum)| !sum.is_empty()).expect("the last term survives alone")
}

impl LSeries {
    /// The order and the special value that these digits show. [`Motive::special_value`] can prove more.
    pub fn special_value(&self) -> SpecialValue {
        let start = self.coefficients.iter().map(Series::valuation).min().unwrap_or(0);
        let visible = self.coefficients.iter().enumerate().filter(|(_, a)| !a.is_zero());
        let terms: Vec<_> = visible.map(|(n, a)| (n, (a.valuation() - start) as usize, a.digits())).collect();
        let (order, digits) = first_derivative(self.place.residue_field(), &terms);
        let value = Series::normalized(&self.place, start, digits, self.precision as i64);
        SpecialValue { order, value, proved: order == 0, variant: self.variant.clone() }
    }
}

impl Motive {
    /// The order of vanishing at T = 1, and the special value modulo u^precision.
    ///
    /// It costs an L-series. For an effective motive a positive order is proved by the L-polynomial, unless a huge
    /// twist puts that out of reach.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f2 = FiniteField::new(2)?;
    /// let motive = Motive::parse(&f2, "[[theta+1, t+1], [t*theta+theta, t^2+theta]]")?;
    /// let value = motive.special_value(&Place::parse(&f2, "t")?, 20)?;
    /// assert_eq!((value.order(), value.is_proved()), (3, true));
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`lseries`](Self::lseries).
    pub fn special_value(&self, place: &Place, precision: usize) -> Result<SpecialValue> {
        self.special_value_with(place, precision, &Options::default())
    }

    /// [`special_value`](Self::special_value), with options.
    ///
    /// # Errors
    /// As [`lseries_with`](Self::lseries_with).
    pub fn special_value_with(&self, place: &Place, precision: usize, options: &Options) -> Result<SpecialValue> {
        limits::check_precision(precision)?;
        let exact = |max_cost| {
            if !self.is_effective() || options.goss.is_some() {
                return Ok(None);
            }
            match self.lpolynomial_within(place, max_cost, options) {
                Err(error) if error.kind() == ErrorKind::TooLarge && !error.is_for_memory() => Ok(None),
                polynomial => polynomial?.approximate_value(precision).map(Some),
            }
        };
        // At infinity the polynomial costs no more than the series.
        if place.prime().is_none()
            && let Some(value) = exact(f64::INFINITY)?
        {
            return Ok(value);
        }
        let value = self.lseries_with(place, precision, options)?.special_value();
        Ok(if value.proved || place.prime().is_none() { value } else { exact(MAX_PROOF_COST)?.unwrap_or(value) })
    }
}
