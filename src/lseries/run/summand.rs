//! Carries out a plan: the method, the correction, and the step from the c_n to the result.

use super::correction;
use crate::backend::{RingFamily, RingTask};
use crate::completion::Series;
use crate::error::Result;
use crate::lseries::plan::memory::fit;
use crate::lseries::plan::method::MethodPlan;
use crate::lseries::plan::route::Plan;
use crate::lseries::problem::statement::Target;
use crate::lseries::results::series::first_at_one;
use crate::lseries::rings::context::{Context, RingSource};
use crate::lseries::rings::expansion::{Completion, Element};
use crate::lseries::{matrix, recurrence};
use crate::poly::PolynomialInT;
use crate::resources::memory::{self, within_memory};
use crate::series::{Multiplier, SeriesRing};
use crate::tuning::PARALLEL_NANOSECONDS;

/// The coefficients a_0, a_1, …, or those in powers of T − 1 if the plan's target is that.
pub(crate) fn run(plan: &mut Plan, context: Context<impl RingSource>) -> Result<Vec<Series>> {
    let by_method = |plan: &Plan| context.with_rings(plan.ring_request(), Run { plan, context });
    if plan.fallback.is_some() {
        if let Some(coefficients) = within_memory(|| by_method(plan))?.flatten() {
            return Ok(coefficients);
        }
        plan.swap_with_fallback();
        plan.fallback = None;
        fit(plan, context)?;
        memory::check(plan.footprint.needed)?;
    }
    Ok(by_method(plan)?.expect("only a plan with a fallback gives up"))
}

struct Run<'a, S> {
    plan: &'a Plan<'a>,
    context: Context<'a, S>,
}

impl<S: RingSource> RingTask for Run<'_, S> {
    /// `None` if the method gives up.
    type Output = Option<Vec<Series>>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Self::Output> {
        let Self { plan, context } = self;
        let ring = rings.ring(plan.method.precision(), plan.method.dot_terms())?;
        let is_worth_sharing = plan.method.nanoseconds() >= PARALLEL_NANOSECONDS;
        context.multiply(rings, ring, plan.footprint, is_worth_sharing, &|multiplier| plan.compute(rings, multiplier))
    }
}

impl Plan<'_> {
    fn compute<F: RingFamily>(&self, rings: &F, multiplier: &Multiplier<F::Ring>) -> Result<Option<Vec<Series>>> {
        let problem = &self.problem;
        let ring = multiplier.ring;
        let completion = &Completion { place: problem.place, rings, field: ring.field() };
        let needs_correction = !problem.corrected_primes.is_empty();
        let a = |n: usize, c: Element<F>| self.number(rings, ring, -problem.pole_growth * n as i64, &c);
        // Where nothing is left to do with a c_n, it is packed as soon as it comes.
        let mut coefficients = Vec::new();
        let mut series = PolynomialInT(Vec::new());
        match &self.method {
            MethodPlan::AtOne(plan) => {
                let found = recurrence::coefficients_at_one(problem, plan, completion, multiplier)?;
                return Ok(found
                    .map(|(pole, held)| held.iter().map(|c| self.number(rings, ring, -(pole as i64), c)).collect()));
            }
            MethodPlan::Matrix(plan) => {
                if let Some(at_one) = plan.at_one
                    && let Some(factor) = correction::at_one(problem, completion, multiplier)?
                {
                    let first = matrix::first_coefficient(problem, plan, at_one, completion, multiplier)?;
                    let value = self.number(rings, ring, -(first.pole as i64), &ring.mul(&first.value, &factor));
                    return Ok(Some(self.after_zeros(first.order, value)));
                }
                series = matrix::determinant(problem, plan, completion, multiplier)?;
            }
            MethodPlan::Recurrence(plan) => {
                let mut visit = |n, c| if needs_correction { series.0.push(c) } else { coefficients.push(a(n, c)) };
                recurrence::for_each_term(problem, plan, completion, multiplier, &mut visit)?;
            }
        }
        if needs_correction {
            series = correction::apply(problem, completion, multiplier, series)?;
        }
        coefficients.extend(series.0.into_iter().take(problem.working.terms).enumerate().map(|(n, c)| a(n, c)));
        Ok(Some(match problem.target {
            Target::AtOne { .. } => {
                let (order, value) = first_at_one(&coefficients);
                self.after_zeros(order, value)
            }
            _ => coefficients,
        }))
    }

    fn after_zeros(&self, order: usize, value: Series) -> Vec<Series> {
        let mut coefficients = vec![Series::normalized(self.problem.place, 0, Vec::new(), value.precision()); order];
        coefficients.push(value);
        coefficients
    }

    /// u^shift·c, at the precision of the result.
    fn number<F: RingFamily>(&self, rings: &F, ring: &F::Ring, shift: i64, c: &Element<F>) -> Series {
        let problem = &self.problem;
        let valuation = shift + ring.valuation(c) as i64;
        Series::from_packed(problem.place, valuation, rings.packed_digits(ring, c), problem.target.precision() as i64)
    }
}
