//! The order of vanishing and the special value at T = 1.

use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::limits;
use crate::lseries::order::OrderBound;
use crate::lseries::plan::route::{Plan, nanoseconds};
use crate::lseries::problem::statement::Target;
use crate::lseries::results::series::{SpecialValue, Variant};
use crate::motive::Motive;
use crate::options::{Method, Options};
use crate::tuning::{AT_ONE_DIGITS, TRIAL_PRECISION};

impl Motive {
    /// The order of vanishing at T = 1, and the special value modulo u^precision.
    ///
    /// Where τ has a pole, a high precision costs far less than the L-series: the recurrence is summed at T = 1. The digits give
    /// an upper bound for the order. It is proved where it meets the [lower bound](Self::order_lower_bound), or by the
    /// L-polynomial of an effective motive.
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
        if place.prime().is_none()
            && let Some(polynomial) = self.lpolynomial_in_reach(place, f64::INFINITY, options)?
        {
            return polynomial.approximate_value(precision);
        }
        let value = self.value_from_digits(place, precision, options)?;
        if !value.is_proved()
            && place.prime().is_some()
            && let Some(polynomial) = self.lpolynomial_for_proof(place, options)?
        {
            return polynomial.approximate_value(precision);
        }
        OrderBound::new(self, options).apply(value)
    }

    /// Whether the recurrence at T = 1 is worth planning.
    pub(crate) fn may_compute_at_one(&self, place: &Place, precision: usize, options: &Options) -> bool {
        let digits = precision * place.degree().min(2) * self.rank().min(4);
        !self.is_effective() && (digits >= AT_ONE_DIGITS || options.method == Method::Recurrence)
    }

    /// The plans of the summands, if some of them are best computed at T = 1.
    pub(crate) fn plans_at_one<'a>(
        &'a self,
        place: &'a Place,
        precision: usize,
        options: &'a Options,
    ) -> Result<Option<Vec<Plan<'a>>>> {
        if !self.may_compute_at_one(place, precision, options) {
            return Ok(None);
        }
        let plans = |target| self.plans(place, target, options);
        let cheapest = plans(Target::AtOne { precision, count: 1 })?;
        if !cheapest.iter().any(Plan::is_at_one) {
            return Ok(None);
        }
        // A coefficient that is not zero at a low precision stays so. With large poles, even that precision is costly.
        let trial_precision = TRIAL_PRECISION.min(precision);
        if options.method != Method::Recurrence {
            let trial_time = nanoseconds(&plans(Target::Precision(trial_precision))?);
            let series_time = plans(Target::Precision(precision)).map_or(f64::INFINITY, |plans| nanoseconds(&plans));
            if 2.0 * trial_time > series_time {
                return Ok(None);
            }
        }
        match self.lseries_with(place, trial_precision, &options.quiet())?.special_value().order {
            0 => Ok(Some(cheapest)),
            order => plans(Target::AtOne { precision, count: order + 1 }).map(Some),
        }
    }

    /// The order and the value that the series shows at this precision.
    pub(crate) fn value_from_digits(&self, place: &Place, precision: usize, options: &Options) -> Result<SpecialValue> {
        let Some(plans) = self.plans_at_one(place, precision, options)? else {
            return Ok(self.lseries_with(place, precision, options)?.special_value());
        };
        let target = plans[0].problem.target;
        let coefficients = self.product_of_summands(plans, options, options)?;
        match (target, coefficients.into_iter().enumerate().find(|(_, c)| !c.is_zero())) {
            (Target::AtOne { count, .. }, Some((order, value))) if order < count => {
                Ok(SpecialValue { order, value, lower_bound: 0, variant: Variant::of(options) })
            }
            _ => refuse!(Internal, "a coefficient at T = 1 has lost the digits that a lower precision showed"),
        }
    }
}
