//! Carries out a plan: the method, the correction, and the step from the c_n to the result.

use super::expansion::{Completion, Element};
use super::footprint::{Footprint, Sizes, resources};
use super::plan::{MethodPlan, Plan, nanoseconds};
use super::source::RingSource;
use super::{correction, matrix, recurrence};
use crate::backend::{RingFamily, RingTask};
use crate::charpoly::Multiplier;
use crate::completion::Series;
use crate::error::Result;
use crate::field::{Binomials, Field};
use crate::options::Options;
use crate::poly::PolynomialInT;
use crate::resources::monitor::Expectation;
use crate::series::{Multiple, SeriesRing};
use crate::tuning::PARALLEL_NANOSECONDS;

/// What a run returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Output {
    /// a_0, a_1, ….
    Coefficients,
    /// So many of the coefficients in powers of T − 1, which are Σ_n binom(n, m)·a_n. No a_n is held for them.
    AtOne(usize),
}

pub(super) fn run(plan: &Plan, output: Output, source: &impl RingSource, options: &Options) -> Result<Vec<Series>> {
    let with_method = |method| {
        let job = Job { plan, method, output, options };
        source.run(plan.problem.place, job.ring_precision(), method.dot_terms(), job)
    };
    or_fallback(plan, with_method)
}

/// Refuses what [`run`] would refuse for its memory, and computes nothing.
pub(super) fn check_run(plan: &Plan, output: Output, source: &impl RingSource, options: &Options) -> Result<()> {
    rehearse(plan, output, source, options).map(drop)
}

/// Tells the monitor how long the plans will take. A job that lacks the memory is refused first.
pub(super) fn announce<'a>(
    plans: &[Plan],
    output: Output,
    source: &impl RingSource,
    options: &'a Options,
) -> Result<Expectation<'a>> {
    if options.monitor.announces(nanoseconds(plans)) {
        for plan in plans {
            check_run(plan, output, source, options)?;
        }
    }
    options.monitor.expect(nanoseconds(plans))
}

/// The method that [`run`] would take, and about the most bytes that it would hold. It refuses as that does.
pub(super) fn rehearse<'a>(
    plan: &'a Plan,
    output: Output,
    source: &impl RingSource,
    options: &Options,
) -> Result<(&'a MethodPlan, f64)> {
    let with_method = |method| {
        let job = Job { plan, method, output, options };
        Ok((method, source.run(plan.problem.place, job.ring_precision(), method.dot_terms(), Rehearsal(job))?))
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
        let ring = rings.ring(job.ring_precision(), job.method.dot_terms())?;
        job.footprint(rings, &ring, 1)?.likely_peak(job.options.max_memory)
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    plan: &'a Plan<'a>,
    method: &'a MethodPlan,
    output: Output,
    options: &'a Options,
}

impl RingTask for Job<'_> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let ring = rings.ring(self.ring_precision(), self.method.dot_terms())?;
        let worth_sharing = self.method.nanoseconds() >= PARALLEL_NANOSECONDS;
        let resources = resources(self.options, worth_sharing, &|threads| self.footprint(rings, &ring, threads))?;
        self.options.in_pool(resources.threads, || {
            let _limit = self.options.memory_scope();
            self.compute(rings, &Multiplier::new(&ring, resources))
        })
    }
}

impl Job<'_> {
    fn ring_precision(&self) -> usize {
        match self.output {
            Output::AtOne(_) => self.method.precision().max(self.plan.problem.precision + self.highest_pole()),
            _ => self.method.precision(),
        }
    }

    /// The order of the pole that u^(−k·n) has for the last n.
    fn highest_pole(&self) -> usize {
        self.plan.problem.pole_growth.max(0) as usize * (self.plan.problem.working.terms - 1)
    }

    fn footprint<F: RingFamily>(&self, rings: &F, ring: &F::Ring, threads: usize) -> Result<Footprint> {
        let problem = &self.plan.problem;
        let terms = self.plan.terms();
        let mut stages = match self.method {
            MethodPlan::Matrix(plan) => matrix::footprint(problem, plan, rings, ring, threads)?,
            MethodPlan::Recurrence(plan) => recurrence::footprint(problem, plan, rings, ring, threads)?,
        };
        if !problem.corrected_primes.is_empty() {
            let product = Footprint::of_product(Sizes::of(ring), terms + problem.corrected_degree(), threads);
            stages = stages.beside(terms as f64 * Sizes::plain(ring)).or(product);
        }
        let packed = self.method.precision() as f64 * problem.place.digit_bytes();
        Ok(stages.beside(match self.output {
            Output::AtOne(count) => (count + 1) as f64 * Sizes::plain(ring) + count as f64 * packed,
            _ => terms as f64 * packed,
        }))
    }

    fn compute<F: RingFamily>(&self, rings: &F, multiplier: &Multiplier<F::Ring>) -> Result<Vec<Series>> {
        let problem = &self.plan.problem;
        let ring = multiplier.ring;
        let completion = Completion { place: problem.place, rings, field: ring.field() };
        let Output::AtOne(count) = self.output else {
            let mut coefficients = Vec::new();
            self.for_each_term(&completion, multiplier, &mut |n, c| {
                coefficients.push(self.number(rings, ring, -problem.pole_growth * n as i64, &c));
            })?;
            return Ok(coefficients);
        };
        // The sums are held times u^highest_pole, which makes them integral.
        let binomials = Binomials::of(problem.place.field());
        let mut sums = vec![ring.zero(); count];
        self.for_each_term(&completion, multiplier, &mut |n, c| {
            let shift = (self.highest_pole() as i64 - problem.pole_growth * n as i64) as usize;
            for (m, sum) in sums.iter_mut().enumerate() {
                let scalar = ring.field().of_code(binomials.get(n as u64, m as u64));
                let terms = vec![Multiple::new(ring.field().one(), 0, &*sum), Multiple::new(scalar, shift, &c)];
                *sum = ring.combinations(&[terms]).remove(0);
            }
        })?;
        Ok(sums.iter().map(|sum| self.number(rings, ring, -(self.highest_pole() as i64), sum)).collect())
    }

    /// Hands n and c_n to `visit`, for each n that may matter and in order.
    fn for_each_term<F: RingFamily>(
        &self,
        completion: &Completion<F>,
        multiplier: &Multiplier<F::Ring>,
        visit: &mut dyn FnMut(usize, Element<F>),
    ) -> Result<()> {
        let problem = &self.plan.problem;
        let needs_correction = !problem.corrected_primes.is_empty();
        let mut series = PolynomialInT(Vec::new());
        match self.method {
            MethodPlan::Matrix(plan) => series = matrix::determinant(problem, plan, completion, multiplier)?,
            MethodPlan::Recurrence(plan) if needs_correction => {
                recurrence::for_each_term(problem, plan, completion, multiplier, &mut |_, c| series.0.push(c))?;
            }
            MethodPlan::Recurrence(plan) => {
                return recurrence::for_each_term(problem, plan, completion, multiplier, visit);
            }
        }
        if needs_correction {
            series = correction::apply(problem, completion, multiplier, series)?;
        }
        for (n, c) in series.0.into_iter().take(problem.working.terms).enumerate() {
            visit(n, c);
        }
        Ok(())
    }

    /// u^shift·c, at the precision of the result.
    fn number<F: RingFamily>(&self, rings: &F, ring: &F::Ring, shift: i64, c: &Element<F>) -> Series {
        let problem = &self.plan.problem;
        let valuation = shift + ring.valuation(c) as i64;
        Series::from_packed(problem.place, valuation, rings.packed_digits(ring, c), problem.precision as i64)
    }
}
