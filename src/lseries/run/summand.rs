//! Carries out a plan: the method, the correction, and the step from the c_n to the result.

use super::correction;
use crate::backend::{RingFamily, RingTask};
use crate::completion::Series;
use crate::error::Result;
use crate::lseries::matrix::{self, MatrixPlan};
use crate::lseries::plan::memory::fit;
use crate::lseries::plan::method::MethodPlan;
use crate::lseries::plan::route::Plan;
use crate::lseries::problem::statement::Target;
use crate::lseries::recurrence::{self, AtOnePlan, RecurrencePlan};
use crate::lseries::results::series::first_at_one;
use crate::lseries::rings::context::{Context, RingSource};
use crate::lseries::rings::expansion::{Completion, Element};
use crate::poly::PolynomialInT;
use crate::resources::memory::{self, within_memory};
use crate::series::{Multiplier, SeriesRing};
use crate::tuning::PARALLEL_NANOSECONDS;

/// The coefficients a_0, a_1, …, or those in powers of T − 1 if the plan's target is that.
pub(crate) fn run(plan: &mut Plan, context: Context<impl RingSource>) -> Result<Vec<Series>> {
    let by_method = |plan: &Plan| match &plan.method {
        MethodPlan::Matrix(way) => context.with_rings(plan.ring_request(), Run { plan, way, context }),
        MethodPlan::Recurrence(way) => context.with_rings(plan.ring_request(), Run { plan, way, context }),
        MethodPlan::AtOne(way) => context.with_rings(plan.ring_request(), Run { plan, way, context }),
    };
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

/// The plan of one method.
trait Way: Sync {
    const TAKES_TINY_RINGS: bool;

    /// `None` if the method gives up.
    fn compute<F: RingFamily>(
        &self,
        plan: &Plan,
        completion: &Completion<F>,
        multiplier: &Multiplier<F::Ring>,
    ) -> Result<Option<Vec<Series>>>;
}

struct Run<'a, S, W> {
    plan: &'a Plan<'a>,
    way: &'a W,
    context: Context<'a, S>,
}

impl<S: RingSource, W: Way> RingTask for Run<'_, S, W> {
    type Output = Option<Vec<Series>>;
    const TAKES_TINY_RINGS: bool = W::TAKES_TINY_RINGS;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Self::Output> {
        let Self { plan, way, context } = self;
        let ring = rings.ring(plan.method.precision(), plan.method.dot_terms())?;
        let is_worth_sharing = plan.method.nanoseconds() >= PARALLEL_NANOSECONDS;
        context.multiply(rings, ring, plan.footprint, is_worth_sharing, &|multiplier| {
            way.compute(
                plan,
                &Completion { place: plan.problem.place, rings, field: multiplier.ring.field() },
                multiplier,
            )
        })
    }
}

impl Way for MatrixPlan {
    const TAKES_TINY_RINGS: bool = true;

    fn compute<F: RingFamily>(
        &self,
        plan: &Plan,
        completion: &Completion<F>,
        multiplier: &Multiplier<F::Ring>,
    ) -> Result<Option<Vec<Series>>> {
        let problem = &plan.problem;
        let ring = multiplier.ring;
        if let Some(at_one) = self.at_one
            && let Some(factor) = correction::at_one(problem, completion, multiplier)?
        {
            let first = matrix::first_coefficient(problem, self, at_one, completion, multiplier)?;
            let value = plan.number(completion.rings, ring, -(first.pole as i64), &ring.mul(&first.value, &factor));
            return Ok(Some(plan.after_zeros(first.order, value)));
        }
        let series = matrix::determinant(problem, self, completion, multiplier)?;
        Ok(Some(plan.as_wanted(plan.corrected(completion, multiplier, series)?)))
    }
}

impl Way for RecurrencePlan {
    const TAKES_TINY_RINGS: bool = RecurrencePlan::TAKES_TINY_RINGS;

    fn compute<F: RingFamily>(
        &self,
        plan: &Plan,
        completion: &Completion<F>,
        multiplier: &Multiplier<F::Ring>,
    ) -> Result<Option<Vec<Series>>> {
        let problem = &plan.problem;
        let ring = multiplier.ring;
        let needs_correction = !problem.corrected_primes.is_empty();
        // Where nothing is left to do with a c_n, it is packed as soon as it comes.
        let mut coefficients = Vec::new();
        let mut series = PolynomialInT(Vec::new());
        let mut visit = |n, c| {
            if needs_correction {
                series.0.push(c)
            } else {
                coefficients.push(plan.coefficient(completion.rings, ring, n, &c))
            }
        };
        recurrence::for_each_term(problem, self, completion, multiplier, &mut visit)?;
        coefficients.append(&mut plan.corrected(completion, multiplier, series)?);
        Ok(Some(plan.as_wanted(coefficients)))
    }
}

impl Way for AtOnePlan {
    const TAKES_TINY_RINGS: bool = RecurrencePlan::TAKES_TINY_RINGS;

    fn compute<F: RingFamily>(
        &self,
        plan: &Plan,
        completion: &Completion<F>,
        multiplier: &Multiplier<F::Ring>,
    ) -> Result<Option<Vec<Series>>> {
        let ring = multiplier.ring;
        let found = recurrence::coefficients_at_one(&plan.problem, self, completion, multiplier)?;
        Ok(found
            .map(|(pole, held)| held.iter().map(|c| plan.number(completion.rings, ring, -(pole as i64), c)).collect()))
    }
}

impl Plan<'_> {
    /// The a_n of a series, after its correction.
    fn corrected<F: RingFamily>(
        &self,
        completion: &Completion<F>,
        multiplier: &Multiplier<F::Ring>,
        mut series: PolynomialInT<Element<F>>,
    ) -> Result<Vec<Series>> {
        if !self.problem.corrected_primes.is_empty() {
            series = correction::apply(&self.problem, completion, multiplier, series)?;
        }
        let terms = series.0.into_iter().take(self.problem.working.terms).enumerate();
        Ok(terms.map(|(n, c)| self.coefficient(completion.rings, multiplier.ring, n, &c)).collect())
    }

    /// a_n, from c_n.
    fn coefficient<F: RingFamily>(&self, rings: &F, ring: &F::Ring, n: usize, c: &Element<F>) -> Series {
        self.number(rings, ring, -self.problem.pole_growth * n as i64, c)
    }

    /// The a_n themselves, or the first coefficients in powers of T − 1.
    fn as_wanted(&self, coefficients: Vec<Series>) -> Vec<Series> {
        let Target::AtOne { .. } = self.problem.target else { return coefficients };
        let (order, value) = first_at_one(&coefficients);
        self.after_zeros(order, value)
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
