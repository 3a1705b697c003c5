//! The value of an L-series at any point.

use super::estimate::Estimate;
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::limits;
use crate::lseries::plan::job::{Job, Way, raised};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, Polynomial, RationalFunction};
use std::time::Instant;

impl Motive {
    /// The value of the L-series at T = `point`, a polynomial or a fraction in t, right modulo u^precision. The series is computed to the
    /// precision that this takes, which is higher if the point has a pole. At a polynomial, the recurrence gives a high precision
    /// without the series, as for a [special value](Self::special_value).
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place, Polynomial};
    /// let f3 = FiniteField::new(3)?;
    /// let t = Polynomial::new(&f3, &[0, 1])?;
    /// let value = Motive::parse(&f3, "carlitz^2")?.evaluate(&Place::infinity(&f3)?, &t, 5, &Options::new())?;
    /// assert_eq!(value.to_string(), "2*u^-1 + 1 + O(u^5)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the point is over another field than the place's or its F_q, or as [`lseries_with`](Self::lseries_with).
    pub fn evaluate(
        &self,
        place: &Place,
        point: impl Into<RationalFunction>,
        precision: usize,
        options: &Options,
    ) -> Result<Series> {
        let point = point.into();
        place.check_scalars(point.numerator().field())?;
        let is_polynomial = point.denominator().degree() == Some(0);
        let exact = is_polynomial
            .then(|| Polynomial::from_trimmed(place.field(), poly::copy(point.numerator().coefficients())));
        self.evaluate_at(
            |precision| Series::expand(place, &point, precision as i64),
            exact.as_ref(),
            precision,
            options,
        )
    }

    /// The value at the point that `x` expands to any precision, right modulo u^precision. A point that has a
    /// precision of its own gives the digits that it decides. If the point is a polynomial in t, that is `exact`.
    pub(crate) fn evaluate_at(
        &self,
        x: impl Fn(usize) -> Result<Series>,
        exact: Option<&Polynomial>,
        precision: usize,
        options: &Options,
    ) -> Result<Series> {
        limits::check_precision(precision)?;
        options.metered(|| {
            let rough = x(precision)?;
            let job = Job::at_point(self, &rough, exact, precision, options)?;
            if matches!(job.way, Way::AtPoint) {
                return job.at_its_point();
            }
            let mut rising = job.rising()?;
            // The precision may still be too low for the point's own error, which the poles of the coefficients magnify.
            let mut earlier = None;
            loop {
                let working = rising.series.precision();
                let point = x(working)?;
                let value = rising.series.evaluate(&point)?;
                let has_gained = earlier.replace(value.precision()) != Some(value.precision());
                match precision as i64 - value.precision() {
                    missing @ 1.. if has_gained || point.precision() >= working as i64 => {
                        rising.raise_to(raised(working, missing)?)?
                    }
                    _ => return Ok(value.truncated(precision as i64)),
                }
            }
        })
    }

    /// What `evaluate_at` would cost at this point, of which the valuation counts, and whether it is `exact`.
    pub(crate) fn estimate_at(
        &self,
        point: &Series,
        exact: Option<&Polynomial>,
        precision: usize,
        options: &Options,
    ) -> Result<Estimate> {
        limits::check_precision(precision)?;
        let started = Instant::now();
        options.metered(|| {
            let job = Job::at_point(self, point, exact, precision, options)?;
            // Horner's rule takes a product for each term after the first.
            let products: usize = job.plans.iter().map(|plan| plan.result_terms() - 1).sum();
            let working = job.precision;
            let estimate = Estimate::of(job, started)?;
            if products == 0 { Ok(estimate) } else { estimate.with_products(products as f64, point.place(), working) }
        })
    }
}
