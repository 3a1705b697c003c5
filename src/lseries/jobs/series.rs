//! The L-series of a motive: a plan for each summand, their runs, and the product.

use crate::completion::{Place, Series};
use crate::error::Result;
use crate::limits::{self, MAX_PRECISION};
use crate::lseries::plan::route::Plan;
use crate::lseries::problem::statement::Target;
use crate::lseries::results::series::bytes_of;
use crate::lseries::rings::source::RingSource;
use crate::lseries::run::direct_sum;
use crate::lseries::run::summand::{announce, check_run, run};
use crate::lseries::{LPolynomial, LSeries, ValuationBound, Variant};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::PolynomialInT;
use crate::resources::memory;

/// Above this q, an effective motive takes its L-series at a place of degree above 1 from its L-polynomial.
const MAX_DENSE_Q: u64 = 1 << 16;

impl Motive {
    /// The L-series at a place, with every coefficient right modulo u^precision.
    ///
    /// It has about b = r·(d_θ/(q − 1) + d + log_q N) coefficients of N digits. If τ has a pole at t = θ, a recurrence
    /// gives them in O(b·N) operations for rank 1, and with O(r³·b²) products of series for rank r. Otherwise they cost
    /// O(b³·N + b²·N log N). At infinity, poles of the coefficients raise N. See [`Motive`] for an example.
    ///
    /// # Errors
    /// If the precision is 0, the place is over another field, or the job is past a limit or the free memory.
    pub fn lseries(&self, place: &Place, precision: usize) -> Result<LSeries> {
        self.lseries_with(place, precision, &Options::default())
    }

    /// [`lseries`](Self::lseries), with options.
    ///
    /// # Errors
    /// As [`lseries`](Self::lseries), or if the options cannot be met or the job is cancelled.
    pub fn lseries_with(&self, place: &Place, precision: usize, options: &Options) -> Result<LSeries> {
        limits::check_precision(precision)?;
        let _limit = options.memory_scope();
        if let Some(polynomial) = self.polynomial_in_place_of_rho(place, options)? {
            return polynomial.approximate_series(precision);
        }
        self.lseries_from(options, place, precision, options)
    }

    /// The L-polynomial, where it is in reach and ρ would be long. That has a degree of about q·d, while L_v = L_∞·P_v costs
    /// only a local factor.
    pub(crate) fn polynomial_in_place_of_rho(&self, place: &Place, options: &Options) -> Result<Option<LPolynomial>> {
        if has_long_rho(place) {
            return self.lpolynomial_for_proof(place, options);
        }
        Ok(None)
    }

    pub(crate) fn lseries_from(
        &self,
        source: &impl RingSource,
        place: &Place,
        precision: usize,
        options: &Options,
    ) -> Result<LSeries> {
        limits::check_precision(precision)?;
        let plans = self.plans(place, Target::Precision(precision), options)?;
        let bound = bound_of_product(&plans);
        let coefficients = self.product_of_summands(plans, source, options)?;
        Ok(LSeries::new(place, Variant::of(options), precision, coefficients, bound))
    }

    /// Runs the plans of the summands, and multiplies what they give.
    pub(crate) fn product_of_summands<'a>(
        &'a self,
        mut plans: Vec<Plan<'a>>,
        source: &impl RingSource,
        options: &'a Options,
    ) -> Result<Vec<Series>> {
        let place = plans[0].problem.place;
        let target = plans[0].problem.target;
        if plans.len() > 1 {
            check_memory(&plans, source, options)?;
            if plans.iter().any(|plan| plan.problem.pole_growth > 0) {
                plans = self.plans_beside_poles(source, place, target, options)?;
            }
        }
        let _expected = announce(&plans, source, options)?;
        let mut factors = Vec::with_capacity(plans.len());
        for plan in &plans {
            let _held = memory::Scope::holding(factors.iter().map(|factor: &PolynomialInT<_>| bytes_of(factor)).sum());
            factors.push(PolynomialInT(run(plan, source, options)?));
        }
        direct_sum::product(place, factors, target.precision(), source, options)
    }

    /// The poles of one factor cost the others precision. A first pass at precision 1 finds them.
    fn plans_beside_poles<'a>(
        &'a self,
        source: &impl RingSource,
        place: &'a Place,
        target: Target,
        options: &'a Options,
    ) -> Result<Vec<Plan<'a>>> {
        let mut poles = Vec::new();
        for rough in self.plans(place, Target::Precision(1), options)? {
            let has_poles = rough.problem.pole_growth > 0;
            poles.push(if has_poles { direct_sum::pole_order(&run(&rough, source, options)?) } else { 0 });
        }
        let total = target.precision() + poles.iter().sum::<usize>();
        limits::check("the working precision", total as f64, MAX_PRECISION)?;
        let targets = poles.iter().map(|own| target.at_precision(total - own));
        self.summands().zip(targets).map(|(summand, target)| Plan::new(summand, place, target, options)).collect()
    }
}

pub(crate) fn has_long_rho(place: &Place) -> bool {
    place.root_degree() > 1 && (place.codes_per_digit() > 1 || place.q() > MAX_DENSE_Q)
}

pub(crate) fn bound_of_product(plans: &[Plan]) -> ValuationBound {
    plans.iter().map(|plan| plan.bound).reduce(ValuationBound::of_product).expect("a motive has a summand")
}

/// Refuses a sum if one of its runs, or the product of their results, would lack memory.
pub(crate) fn check_memory(plans: &[Plan], source: &impl RingSource, options: &Options) -> Result<()> {
    for plan in plans {
        check_run(plan, source, options)?;
    }
    let terms = plans.iter().map(Plan::terms).sum();
    let longest =
        plans.iter().map(|plan| plan.method.precision().max(plan.problem.target.precision())).max().unwrap_or(1);
    direct_sum::check_memory(plans[0].problem.place, terms, longest, source, options)
}
