//! The order of vanishing and the special value at T = 1.

use super::plan::{MethodPlan, Plan};
use super::problem::Target;
use super::run::{Output, announce, run};
use super::{SpecialValue, Variant};
use crate::completion::Place;
use crate::error::Result;
use crate::limits;
use crate::motive::Motive;
use crate::options::Options;
use crate::tuning::STREAMED_DIGITS;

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
        let _limit = options.memory_scope();
        // At infinity the polynomial costs no more than the series.
        if place.prime().is_none() {
            return match self.lpolynomial_in_reach(place, f64::INFINITY, options)? {
                Some(polynomial) => polynomial.approximate_value(precision),
                None => self.value_from_digits(place, precision, options),
            };
        }
        let value = self.value_from_digits(place, precision, options)?;
        if !value.proved
            && let Some(polynomial) = self.lpolynomial_for_proof(place, options)?
        {
            return polynomial.approximate_value(precision);
        }
        Ok(value)
    }

    /// The plan, if the value is to be summed while its terms are computed.
    pub(super) fn streamed_plan<'a>(
        &'a self,
        place: &'a Place,
        precision: usize,
        options: &'a Options,
    ) -> Result<Option<Plan<'a>>> {
        let is_long = precision * self.rank() * place.degree() >= STREAMED_DIGITS;
        if self.summands().count() > 1 || self.is_effective() || !is_long {
            return Ok(None);
        }
        let plan = self.plans(place, Target::Precision(precision), options)?.pop();
        Ok(plan.filter(|plan| matches!(plan.method, MethodPlan::Recurrence(_))))
    }

    /// The order and the value that the series shows at this precision.
    pub(crate) fn value_from_digits(&self, place: &Place, precision: usize, options: &Options) -> Result<SpecialValue> {
        let Some(plan) = self.streamed_plan(place, precision, options)? else {
            return Ok(self.lseries_with(place, precision, options)?.special_value());
        };
        // An order above 1 is rare, and costs another run. The sum for the last coefficient that is not zero is that one.
        let mut count = if place.prime().is_some() { 2 } else { 1 };
        loop {
            let _expected = announce(std::slice::from_ref(&plan), Output::AtOne(count), options, options)?;
            let sums = run(&plan, Output::AtOne(count), options, options)?;
            if let Some((order, value)) = sums.into_iter().enumerate().find(|(_, sum)| !sum.is_zero()) {
                return Ok(SpecialValue { order, value, proved: order == 0, variant: Variant::of(options) });
            }
            count *= 4;
        }
    }
}
