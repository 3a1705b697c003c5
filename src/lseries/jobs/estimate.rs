//! What a job would cost, found without running it.

use super::exact::MAX_PROOF_OPERATIONS;
use super::series::{check_memory, has_long_rho};
use crate::completion::Place;
use crate::error::Result;
use crate::limits;
use crate::lseries::plan::method::MethodPlan;
use crate::lseries::plan::route::Plan;
use crate::lseries::problem::statement::Target;
use crate::lseries::run::summand::{rehearse, run};
use crate::motive::{Motive, Summand};
use crate::options::{Method, Options};
use std::time::{Duration, Instant};

/// A trial is a run that is expected to take less than this.
const TRIAL_NANOSECONDS: f64 = 2e7;
/// Or less than this, if no lower precision makes it shorter.
const LONGEST_TRIAL_NANOSECONDS: f64 = 1e9;
/// What the program holds before any job.
pub(crate) const PROGRAM_BYTES: f64 = (8 << 20) as f64;

/// The method, the sizes and the likely cost of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// One for each summand of the motive.
    pub summands: Vec<SummandEstimate>,
    /// About the time on one thread of this machine, without parsing and printing.
    pub time: Duration,
    /// About the peak memory of a process that runs only this job, in bytes.
    pub memory: u64,
    /// What the figures leave out or have had to guess, if anything.
    pub caveat: Option<String>,
}

/// How one summand would be computed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SummandEstimate {
    /// The matrix or the recurrence.
    pub method: Method,
    /// The rank of the summand.
    pub rank: usize,
    /// The dimension of the largest determinant.
    pub dimension: usize,
    /// The most coefficients of the series in T.
    pub terms: usize,
    /// The precision of the ring in which they are computed.
    pub working_precision: usize,
    /// The primes whose local factors are exchanged afterwards.
    pub corrected_primes: usize,
}

impl Motive {
    /// What [`lseries_with`](Self::lseries_with) would cost.
    ///
    /// It finds the models, as the job would. Then it times the job at a precision at which that takes some
    /// milliseconds, and scales the time by the cost model.
    ///
    /// ```
    /// use tmotive::{FiniteField, Method, Motive, Options, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let zeta = Motive::parse(&f3, "dual(carlitz)")?;
    /// let estimate = zeta.estimate_lseries(&Place::infinity(&f3)?, 1_000_000, &Options::new())?;
    /// assert_eq!(estimate.summands[0].method, Method::Recurrence);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the job would be refused before its work starts.
    pub fn estimate_lseries(&self, place: &Place, precision: usize, options: &Options) -> Result<Estimate> {
        limits::check_precision(precision)?;
        if has_long_rho(place)
            && let Some(estimate) =
                self.if_in_reach(options, || self.estimate_exact(place, MAX_PROOF_OPERATIONS, options))?
        {
            return Ok(estimate);
        }
        let started = Instant::now();
        let target = Target::Precision(precision);
        let plans = self.plans(place, target, options)?;
        if plans.len() > 1 {
            check_memory(&plans, options, options)?;
        }
        self.estimate(&plans, target, started, options)
    }

    /// What [`special_value_with`](Self::special_value_with) would cost, without the proof of a positive order. That has a small
    /// budget of its own.
    ///
    /// # Errors
    /// As [`estimate_lseries`](Self::estimate_lseries).
    pub fn estimate_special_value(&self, place: &Place, precision: usize, options: &Options) -> Result<Estimate> {
        limits::check_precision(precision)?;
        if place.prime().is_none()
            && let Some(estimate) = self.if_in_reach(options, || self.estimate_lpolynomial(place, options))?
        {
            return Ok(estimate);
        }
        let started = Instant::now();
        match self.plans_at_one(place, precision, options)? {
            Some(plans) => self.estimate(&plans, plans[0].problem.target, started, options),
            None => self.estimate_lseries(place, precision, options),
        }
    }

    /// What [`lpolynomial_with`](Self::lpolynomial_with) would cost, without the local factor at a finite place.
    ///
    /// # Errors
    /// As [`estimate_lseries`](Self::estimate_lseries), or if the motive is not effective.
    pub fn estimate_lpolynomial(&self, place: &Place, options: &Options) -> Result<Estimate> {
        self.estimate_exact(place, f64::INFINITY, options)
    }

    fn estimate_exact(&self, place: &Place, max_operations: f64, options: &Options) -> Result<Estimate> {
        let started = Instant::now();
        if place.prime().is_some() && self.is_effective() {
            self.check_local_factor(place.root_degree())?;
        }
        let infinity = Place::infinity(place.field())?;
        let plans = self.exact_plans(&infinity, max_operations, options)?;
        self.estimate(&plans, Target::Exact, started, options)
    }

    /// `started` is when the planning began, which the job would do too.
    pub(super) fn estimate(
        &self,
        plans: &[Plan],
        target: Target,
        started: Instant,
        options: &Options,
    ) -> Result<Estimate> {
        let mut seconds = started.elapsed().as_secs_f64();
        let mut peak: f64 = 0.0;
        let mut summands = Vec::new();
        // The costliest summand sets the pace for all, so that a long sum takes one trial.
        let mut costliest = None;
        let mut modelled = 0.0;
        for (summand, plan) in self.summands().zip(plans) {
            let (method, bytes) = rehearse(plan, options, options)?;
            let estimate = SummandEstimate::of(plan, method);
            peak = peak.max(bytes);
            modelled += method.nanoseconds();
            if costliest.is_none_or(|(_, _, most)| most < method.nanoseconds()) {
                costliest = Some((summand, estimate.method, method.nanoseconds()));
            }
            summands.push(estimate);
        }
        let (summand, method, _) = costliest.expect("a motive has a summand");
        seconds += modelled / 1e9 * pace(summand, plans[0].problem.place, target, method, options)?;
        let time = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Ok(Estimate { summands, time, memory: (PROGRAM_BYTES + peak) as u64, caveat: None })
    }
}

impl SummandEstimate {
    fn of(plan: &Plan, method: &MethodPlan) -> Self {
        let rank = plan.problem.rank();
        let (name, dimension) = match method {
            MethodPlan::Matrix(matrix) => (Method::Matrix, matrix.dimension()),
            MethodPlan::Recurrence(recurrence) => (Method::Recurrence, rank * (recurrence.nucleus_len + 1)),
            MethodPlan::AtOne(at_one) => (Method::Recurrence, rank * (at_one.recurrence.nucleus_len + 1)),
        };
        Self {
            method: name,
            rank,
            dimension,
            terms: plan.terms_by(method),
            working_precision: method.precision(),
            corrected_primes: plan.problem.corrected_primes.len(),
        }
    }
}

/// The time of a trial over what the cost model says of it. It is 1 if no precision makes the job short enough.
fn pace(summand: &Summand, place: &Place, mut target: Target, method: Method, options: &Options) -> Result<f64> {
    let options = Options { method, threads: 1, monitor: options.monitor.without_progress(), ..options.clone() };
    let mut plans = Vec::new();
    loop {
        let plan = Plan::new(summand, place, target, &options)?;
        let is_long = plan.method.nanoseconds() > TRIAL_NANOSECONDS;
        plans.push(plan);
        if !is_long || target.precision() == 1 {
            break;
        }
        target = target.at_precision(target.precision().div_ceil(3));
    }
    // Where the model is too high, a trial shows that there is time for the next longer one.
    let mut pace = 1.0;
    let mut limit = LONGEST_TRIAL_NANOSECONDS;
    for plan in plans.iter().rev() {
        let modelled = plan.method.nanoseconds().max(1.0);
        if pace * modelled > limit {
            break;
        }
        // The first run builds tables, which a long job would not notice.
        let mut least = Duration::MAX;
        for _ in 0..2 {
            let started = Instant::now();
            run(plan, &options, &options)?;
            least = least.min(started.elapsed());
        }
        pace = least.as_nanos() as f64 / modelled;
        limit = TRIAL_NANOSECONDS;
    }
    Ok(pace)
}
