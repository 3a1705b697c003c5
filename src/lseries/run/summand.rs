//! Carries out a plan: the method, the correction, and the step from the c_n to the result.

use super::correction;
use crate::backend::{RingFamily, RingTask};
use crate::completion::Series;
use crate::error::Result;
use crate::lseries::matrix;
use crate::lseries::plan::method::MethodPlan;
use crate::lseries::plan::route::{Plan, nanoseconds};
use crate::lseries::problem::statement::Target;
use crate::lseries::recurrence;
use crate::lseries::results::series::coefficients_at_one;
use crate::lseries::rings::expansion::{Completion, Element};
use crate::lseries::rings::footprint::{Footprint, Sizes, resources};
use crate::lseries::rings::source::RingSource;
use crate::options::Options;
use crate::poly::PolynomialInT;
use crate::resources::monitor::Expectation;
use crate::series::{Multiplier, SeriesRing};
use crate::tuning::PARALLEL_NANOSECONDS;

/// The coefficients a_0, a_1, …, or those in powers of T − 1 if the plan's target is that.
pub(crate) fn run(plan: &Plan, source: &impl RingSource, options: &Options) -> Result<Vec<Series>> {
    let with_method = |method| {
        let job = Job { plan, method, options };
        source.run(plan.problem.place, job.method.precision(), method.dot_terms(), job)
    };
    or_fallback(plan, with_method)
}

/// Refuses what [`run`] would refuse for its memory, and computes nothing.
pub(crate) fn check_run(plan: &Plan, source: &impl RingSource, options: &Options) -> Result<()> {
    rehearse(plan, source, options).map(drop)
}

/// Tells the monitor how long the plans will take. A job that lacks the memory is refused first.
pub(crate) fn announce<'a>(plans: &[Plan], source: &impl RingSource, options: &'a Options) -> Result<Expectation<'a>> {
    if options.monitor.announces(nanoseconds(plans)) {
        for plan in plans {
            check_run(plan, source, options)?;
        }
    }
    options.monitor.expect(nanoseconds(plans))
}

/// The method that [`run`] would take, and about the most bytes that it would hold. It refuses as that does.
pub(crate) fn rehearse<'a>(
    plan: &'a Plan,
    source: &impl RingSource,
    options: &Options,
) -> Result<(&'a MethodPlan, f64)> {
    let with_method = |method| {
        let job = Job { plan, method, options };
        Ok((method, source.run(plan.problem.place, job.method.precision(), method.dot_terms(), Rehearsal(job))?))
    };
    or_fallback(plan, with_method)
}

fn or_fallback<'a, T>(plan: &'a Plan, with_method: impl Fn(&'a MethodPlan) -> Result<T>) -> Result<T> {
    match (with_method(&plan.method), &plan.fallback) {
        (Err(error), Some(fallback)) if error.is_for_memory() => with_method(fallback),
        (result, _) => result,
    }
}

struct Rehearsal<'a>(Job<'a>);

impl RingTask for Rehearsal<'_> {
    type Output = f64;

    fn run<F: RingFamily>(self, rings: &F) -> Result<f64> {
        let Self(job) = self;
        let ring = rings.ring(job.method.precision(), job.method.dot_terms())?;
        job.footprint(rings, &ring, 1)?.likely_peak(job.options.max_memory)
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    plan: &'a Plan<'a>,
    method: &'a MethodPlan,
    options: &'a Options,
}

impl RingTask for Job<'_> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let mut ring = rings.ring(self.method.precision(), self.method.dot_terms())?;
        let worth_sharing = self.method.nanoseconds() >= PARALLEL_NANOSECONDS;
        let resources = resources(self.options, worth_sharing, &|threads| self.footprint(rings, &ring, threads))?;
        rings.share(&mut ring, resources.threads);
        let _arena = if worth_sharing {
            self.footprint(rings, &ring, resources.threads)?.arena(self.options.max_memory)
        } else {
            None
        };
        self.options.in_pool(resources.threads, || {
            let _limit = self.options.memory_scope();
            self.compute(rings, &Multiplier::new(&ring, resources))
        })
    }
}

impl Job<'_> {
    fn footprint<F: RingFamily>(&self, rings: &F, ring: &F::Ring, threads: usize) -> Result<Footprint> {
        let problem = &self.plan.problem;
        let terms = self.plan.terms_by(self.method);
        let mut stages = match self.method {
            MethodPlan::Matrix(plan) => matrix::footprint(problem, plan, rings, ring, threads)?,
            MethodPlan::Recurrence(plan) => recurrence::footprint(problem, plan, rings, ring, threads)?,
            MethodPlan::AtOne(plan) => recurrence::footprint_at_one(problem, plan, plan.count, rings, ring, threads)?,
        };
        if !problem.corrected_primes.is_empty() {
            let product = Footprint::of_product(Sizes::of(ring), terms + problem.corrected_degree(), threads);
            stages = stages.beside(terms as f64 * Sizes::plain(ring)).or(product);
        }
        let packed = self.method.precision() as f64 * problem.place.digit_bytes();
        Ok(stages.beside(terms as f64 * packed))
    }

    fn compute<F: RingFamily>(&self, rings: &F, multiplier: &Multiplier<F::Ring>) -> Result<Vec<Series>> {
        let problem = &self.plan.problem;
        let ring = multiplier.ring;
        let completion = &Completion { place: problem.place, rings, field: ring.field() };
        let needs_correction = !problem.corrected_primes.is_empty();
        let a = |n: usize, c: Element<F>| self.number(rings, ring, -problem.pole_growth * n as i64, &c);
        // Where nothing is left to do with a c_n, it is packed as soon as it comes.
        let mut coefficients = Vec::new();
        let mut series = PolynomialInT(Vec::new());
        match self.method {
            MethodPlan::AtOne(plan) => {
                let max_memory = self.options.max_memory;
                let (pole, held) = recurrence::coefficients_at_one(problem, plan, completion, multiplier, max_memory)?;
                return Ok(held.iter().map(|c| self.number(rings, ring, -(pole as i64), c)).collect());
            }
            MethodPlan::Matrix(plan) => series = matrix::determinant(problem, plan, completion, multiplier)?,
            MethodPlan::Recurrence(plan) => {
                let mut visit = |n, c| if needs_correction { series.0.push(c) } else { coefficients.push(a(n, c)) };
                recurrence::for_each_term(problem, plan, completion, multiplier, &mut visit)?;
            }
        }
        if needs_correction {
            series = correction::apply(problem, completion, multiplier, series)?;
        }
        coefficients.extend(series.0.into_iter().take(problem.working.terms).enumerate().map(|(n, c)| a(n, c)));
        Ok(match problem.target {
            Target::AtOne { count, .. } => coefficients_at_one(&coefficients).take(count).collect(),
            _ => coefficients,
        })
    }

    /// u^shift·c, at the precision of the result.
    fn number<F: RingFamily>(&self, rings: &F, ring: &F::Ring, shift: i64, c: &Element<F>) -> Series {
        let problem = &self.plan.problem;
        let valuation = shift + ring.valuation(c) as i64;
        Series::from_packed(problem.place, valuation, rings.packed_digits(ring, c), problem.target.precision() as i64)
    }
}
