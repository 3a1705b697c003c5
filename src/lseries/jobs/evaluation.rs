//! The value of an L-series at any point.

use super::series::bound_of_product;
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::limits::{self, MAX_PRECISION};
use crate::lseries::LPolynomial;
use crate::lseries::plan::route::Plan;
use crate::lseries::problem::statement::Target;
use crate::lseries::results::series::bytes_of;
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::Polynomial;
use crate::resources::memory;

impl Motive {
    /// The plans for L(x), if x is a polynomial in t and the recurrence at the point is the cheapest way to it.
    ///
    /// The model x·Φ has the series L(x·T), since its Frobenius at 𝔭 is x^(deg 𝔭) times that of Φ. So L(x) is its value at 1.
    pub(crate) fn plans_at_point<'a>(
        &'a self,
        place: &'a Place,
        x: Option<&Polynomial>,
        precision: usize,
        options: &'a Options,
    ) -> Result<Option<Vec<Plan<'a>>>> {
        let Some(x) = x.filter(|x| x.degree().is_some() && self.may_compute_at_one(place, precision, options)) else {
            return Ok(None);
        };
        let mut plans = Vec::new();
        for plan in self.plans(place, Target::AtOne { precision, count: 1 }, options)? {
            let Some(scaled) = plan.times_polynomial_in_t(x.coefficients(), options) else { return Ok(None) };
            plans.push(scaled);
        }
        // The poles of one summand would raise the precision of the others.
        let has_poles = plans.len() > 1 && plans.iter().any(|plan| plan.problem.pole_growth > 0);
        Ok((!has_poles && plans.iter().any(Plan::is_at_one)).then_some(plans))
    }

    /// The value at the point that `x` expands to any precision, right modulo u^precision. If the point is a polynomial in t,
    /// that is `exact`.
    pub(crate) fn evaluate_at(
        &self,
        x: impl Fn(usize) -> Result<Series>,
        exact: Option<&Polynomial>,
        precision: usize,
        options: &Options,
    ) -> Result<Series> {
        limits::check_precision(precision)?;
        let _limit = options.memory_scope();
        let rough = x(precision)?;
        if let Some(plans) = self.plans_at_point(rough.place(), exact, precision, options)? {
            return Ok(self.product_of_summands(plans, options, options)?.remove(0));
        }
        let polynomial = self.polynomial_in_place_of_rho(rough.place(), options)?;
        let mut working = self.precision_for_point(&rough, polynomial.as_ref(), precision, options)?;
        // The precision may still be too low for the point's own error, which the poles of the coefficients magnify.
        loop {
            let series = match &polynomial {
                Some(polynomial) => polynomial.approximate_series(working)?,
                None => self.lseries_from(options, rough.place(), working, options)?,
            };
            let _held = memory::Scope::holding(bytes_of(series.coefficients()));
            let value = series.evaluate(&x(working)?)?;
            match precision as i64 - value.precision() {
                missing @ 1.. => working = raised(working, missing)?,
                _ => return Ok(value.truncated(precision as i64)),
            }
        }
    }

    /// The precision of the series at which the coefficients that are left out do not show in its value at the point.
    pub(crate) fn precision_for_point(
        &self,
        rough: &Series,
        polynomial: Option<&LPolynomial>,
        precision: usize,
        options: &Options,
    ) -> Result<usize> {
        let bound = match polynomial {
            Some(polynomial) => polynomial.approximate_series(1)?.bound,
            None => bound_of_product(&self.plans(rough.place(), Target::Precision(precision), options)?),
        };
        let mut working = precision;
        while let missing @ 1.. = precision as i64 - bound.evaluation_precision(working, rough.valuation()) {
            working = raised(working, missing)?;
        }
        Ok(working)
    }
}

pub(crate) fn raised(working: usize, missing: i64) -> Result<usize> {
    limits::check("the working precision", working as f64 + missing as f64, MAX_PRECISION)?;
    Ok(working + missing as usize)
}
