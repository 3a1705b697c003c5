//! The L-polynomial of an effective motive.

use super::plan::{Plan, Target};
use super::value::first_derivative;
use super::{Place, Series, SpecialValue, Variant, engine};
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::motive::{Motive, same_field};
use crate::options::Options;
use crate::poly::{self, ExtensionField, Poly, Polynomial, bivariate};

/// The L-series of an effective motive: a polynomial in T over F_q\[t\].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LPolynomial {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) coefficients: Vec<Polynomial>,
}

impl LPolynomial {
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
        let terms: Vec<_> = self.coefficients.iter().enumerate().map(|(n, c)| (n, 0, c.coefficients())).collect();
        let (order, value) = first_derivative(self.place.field(), &terms);
        (order, Polynomial::from_trimmed(self.place.field(), value))
    }

    pub(super) fn approximate_value(&self, precision: usize) -> Result<SpecialValue> {
        let (order, value) = self.special_value();
        let value = Series::of_fraction(&self.place, value.coefficients(), &[1], precision as i64)?;
        Ok(SpecialValue { order, value, proved: true, variant: self.variant.clone() })
    }
}

impl Motive {
    /// The exact L-series of an effective motive, at any place.
    ///
    /// With k the degree of τ in t, it costs what [`lseries`](Self::lseries) does at precision about n·k.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let polynomial = Motive::parse(&f3, "carlitz^2")?.lpolynomial(&Place::infinity(&f3)?)?;
    /// assert_eq!(polynomial.to_string(), "1 + 2*T");
    /// assert_eq!(polynomial.special_value().0, 1);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the motive is not effective, the place is over another field, or the job is past a limit.
    pub fn lpolynomial(&self, place: &Place) -> Result<LPolynomial> {
        self.lpolynomial_with(place, &Options::default())
    }

    /// [`lpolynomial`](Self::lpolynomial), with options.
    ///
    /// # Errors
    /// As that, or if the options cannot be met or the job is cancelled.
    pub fn lpolynomial_with(&self, place: &Place, options: &Options) -> Result<LPolynomial> {
        self.lpolynomial_within(place, f64::INFINITY, options)
    }

    /// The local factor of an effective motive, which is what L_v has beside L_∞.
    pub(crate) fn local_polynomial(&self, place: &Place, options: &Options) -> Result<LPolynomial> {
        let field = self.field();
        let mut coefficients = vec![Polynomial::from_trimmed(field, vec![1])];
        if let Some(prime) = place.prime() {
            let factor =
                self.local_factor_in(&ExtensionField::of_prime(field, prime.coefficients().to_vec()), options)?;
            for c in &factor.coefficients()[1..] {
                coefficients
                    .resize(coefficients.len() + place.degree() - 1, Polynomial::from_trimmed(field, Vec::new()));
                coefficients.push(c.numerator().clone());
            }
        }
        Ok(LPolynomial { place: place.clone(), variant: Variant::of(options), coefficients })
    }

    /// Also refuses if the estimated operations pass `max_cost`.
    pub(crate) fn lpolynomial_within(&self, place: &Place, max_cost: f64, options: &Options) -> Result<LPolynomial> {
        same_field(self.field(), place.field())?;
        options.refuse_goss("an L-polynomial")?;
        let (field, infinity) = (self.field(), Place::infinity(self.field())?);
        let plans = self.plans(&infinity, Target::Exact, options)?;
        let cost: f64 = plans.iter().map(Plan::cost).sum();
        if cost > max_cost {
            refuse!(TooLarge, "the L-polynomial would take about {cost:.1e} operations");
        }
        if plans.len() > 1 {
            let (terms, degree) = plans.iter().fold((0, 0), |sum, plan| (sum.0 + plan.terms, sum.1 + plan.precision));
            limits::check("the size of the L-polynomial", terms as f64 * degree as f64, 8 * MAX_COEFFICIENTS)?;
        }
        let mut product: Vec<Poly> =
            self.local_polynomial(place, options)?.coefficients.iter().map(|c| c.coefficients().to_vec()).collect();
        for plan in &plans {
            let in_t = |(n, mut codes): (usize, Poly)| {
                codes.resize(n * plan.slope as usize + 1, 0);
                codes.reverse();
                poly::trimmed(field, codes)
            };
            let factor = bivariate::trimmed(engine::run(plan, options)?.into_iter().enumerate().map(in_t).collect());
            product = bivariate::mul(field, &product, &factor);
        }
        let coefficients = product.into_iter().map(|c| Polynomial::from_trimmed(field, c)).collect();
        Ok(LPolynomial { place: place.clone(), variant: Variant::of(options), coefficients })
    }
}
