//! What a job would cost, found without running it.

use crate::completion::{Place, Series, UNPACKED_BYTES, check_unpacked};
use crate::error::Result;
use crate::lseries::plan::job::{Job, Way};
use crate::lseries::plan::memory::fit;
use crate::lseries::plan::method::MethodPlan;
use crate::lseries::plan::route::Plan;
use crate::lseries::rings::context::Context;
use crate::lseries::rings::footprint::Footprint;
use crate::lseries::run::summand::run;
use crate::options::{Method, Options};
use crate::resources::memory;
use crate::tuning::{FRESH_BYTE_NANOSECONDS, LIKELY_SHARE_OF_NEEDED, LIKELY_SHARE_OF_PREPARED};
use std::time::{Duration, Instant};

/// A trial is a run that is expected to take less than this.
const TRIAL_NANOSECONDS: f64 = 2e7;
/// Or less than this, if no lower precision makes it shorter.
const LONGEST_TRIAL_NANOSECONDS: f64 = 1e9;
/// Below this precision the valuations prune the matrix so far that a trial says nothing of the job.
const LEAST_TRIAL_PRECISION: usize = 12;
/// Below these bytes the memory of a trial is mostly that of tables and lists.
const LEAST_TRIAL_BYTES: f64 = 1e6;
/// Arithmetic on numbers is timed at up to this precision.
pub(super) const TRIAL_DIGITS: usize = 4096;
/// What the program holds before any job.
pub(crate) const PROGRAM_BYTES: f64 = (10 << 20) as f64;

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

/// The estimate of the job that `plan` makes. The planning is timed, since the job would do it too.
pub(crate) fn estimate<'a>(options: &Options, plan: impl FnOnce() -> Result<Job<'a>>) -> Result<Estimate> {
    let started = Instant::now();
    options.metered(|| Estimate::of(plan()?, started))
}

impl Estimate {
    pub(super) fn of(job: Job, started: Instant) -> Result<Self> {
        let job = job.settled()?.with_footprint()?;
        let planning = started.elapsed().as_secs_f64();
        let mut summands: Vec<_> = job.plans.iter().map(SummandEstimate::of).collect();
        if let Way::Determinant { size, .. } = job.way {
            summands.push(SummandEstimate {
                method: Method::Matrix,
                rank: job.motive.rank(),
                dimension: size,
                terms: 1,
                working_precision: job.precision,
                corrected_primes: 0,
            });
        }
        // The costliest summand sets the pace for all, so that a long sum takes one trial.
        let costliest = job.plans.iter().max_by(|a, b| a.method.nanoseconds().total_cmp(&b.method.nanoseconds()));
        let of_planning = memory::peak();
        let pace = costliest.map_or(Ok(Pace::OF_MODEL), |plan| pace(plan, job.context.options))?;
        let budget = job.context.budget(job.footprint).map_or(f64::INFINITY, |bytes| bytes as f64);
        let of_costliest = costliest.map_or(0.0, |plan| likely_bytes(plan.footprint));
        let of_run =
            (likely_bytes(job.footprint) + (pace.memory - 1.0) * of_costliest).min(job.footprint.needed + budget);
        // Planning may itself be the peak, as with a large model or class module.
        let memory = (PROGRAM_BYTES + of_planning.max(of_run)) as u64;
        let time = seconds(planning + (pace.time * job.nanoseconds() + FRESH_BYTE_NANOSECONDS * of_run) / 1e9);
        Ok(Self { summands, time, memory, caveat: None })
    }

    /// The estimate with some products of numbers of these digits after the series.
    pub(super) fn with_products(mut self, count: f64, place: &Place, digits: usize) -> Result<Self> {
        let codes = digits * place.codes_per_digit();
        check_unpacked(codes)?;
        let tried = digits.min(TRIAL_DIGITS);
        let trial = Series::new(place, 0, &vec![1; tried * place.codes_per_digit()], tried as i64)?;
        let time = least_time(|| trial.times(&trial).map(drop))?;
        // The time of a product grows as N·log N.
        let cost = |digits: usize| digits as f64 * (digits as f64 + 1.0).log2();
        self.time = self.time.saturating_add(seconds(time.as_secs_f64() * count * cost(digits) / cost(tried)));
        self.memory = self.memory.max((PROGRAM_BYTES + UNPACKED_BYTES * codes as f64) as u64);
        Ok(self)
    }
}

pub(crate) fn seconds(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

/// The lesser time of two runs, or that of one if it is long. The first builds tables, which a long job would not notice.
pub(super) fn least_time(mut step: impl FnMut() -> Result<()>) -> Result<Duration> {
    let mut time = || -> Result<Duration> {
        let started = Instant::now();
        step().map(|()| started.elapsed())
    };
    let first = time()?;
    Ok(if first.as_nanos() as f64 > 5.0 * TRIAL_NANOSECONDS { first } else { first.min(time()?) })
}

fn likely_bytes(footprint: Footprint) -> f64 {
    LIKELY_SHARE_OF_NEEDED * footprint.needed + LIKELY_SHARE_OF_PREPARED * footprint.prepared
}

impl SummandEstimate {
    fn of(plan: &Plan) -> Self {
        let rank = plan.problem.rank();
        let (method, dimension) = match &plan.method {
            MethodPlan::Matrix(matrix) => (Method::Matrix, matrix.dimension()),
            MethodPlan::Recurrence(recurrence) => (Method::Recurrence, rank * (recurrence.nucleus_len + 1)),
            MethodPlan::AtOne(at_one) => (Method::Recurrence, rank * (at_one.recurrence.nucleus_len + 1)),
        };
        Self {
            method,
            rank,
            dimension,
            terms: plan.terms(),
            working_precision: plan.method.precision(),
            corrected_primes: plan.problem.corrected_primes.len(),
        }
    }
}

/// The time and the memory of a trial, over what the formulas say of it.
struct Pace {
    time: f64,
    memory: f64,
}

impl Pace {
    const OF_MODEL: Self = Self { time: 1.0, memory: 1.0 };
}

/// It is that of the model if no precision makes the job short enough.
fn pace(whole: &Plan, options: &Options) -> Result<Pace> {
    let options = options.quiet().method(SummandEstimate::of(whole).method).threads(1);
    let mut target = whole.problem.target;
    let mut plans = Vec::new();
    loop {
        let plan = whole.for_target(target, &options)?;
        let is_long = plan.method.nanoseconds() > TRIAL_NANOSECONDS;
        plans.push(plan);
        if !is_long || target.precision() < 3 * LEAST_TRIAL_PRECISION {
            break;
        }
        target = target.at_precision(target.precision().div_ceil(3));
    }
    // Where the model is too high, a trial shows that there is time for the next longer one.
    let mut pace = Pace::OF_MODEL;
    let mut limit = LONGEST_TRIAL_NANOSECONDS;
    for plan in plans.iter_mut().rev() {
        let modelled = plan.method.nanoseconds().max(1.0);
        if pace.time * modelled > limit {
            break;
        }
        let context = Context::of(&options);
        fit(plan, context)?;
        let bytes = memory::peak_of(|| {
            pace.time = least_time(|| run(plan, context).map(drop))?.as_nanos() as f64 / modelled;
            Ok(())
        })?;
        if bytes > LEAST_TRIAL_BYTES {
            // A short trial also holds tables that do not grow with it, so it corrects the formulas only within their error.
            pace.memory = (bytes / likely_bytes(plan.footprint)).clamp(0.5, 2.0);
        }
        limit = TRIAL_NANOSECONDS;
    }
    Ok(pace)
}
