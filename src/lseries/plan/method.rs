//! The choice between the trace matrix and the recurrence, for one problem.

use crate::budgets::WHOLE_DIMENSION;
use crate::error::Result;
use crate::lseries::matrix::{AtOne, MatrixPlan, Nucleus, work_of_determinant};
use crate::lseries::problem::statement::{Problem, Target};
use crate::lseries::recurrence::{AtOnePlan, RecurrencePlan};
use crate::lseries::rings::context::speed_of;
use crate::options::{Method, Options};
use crate::tuning::{
    HOPEFUL_GAIN, MEMORY_ALLOWANCE, NAMED_AT_ONE_NANOSECONDS, SUMMED_DIGIT_NANOSECONDS, UNRIVALLED_NANOSECONDS,
};

pub(crate) enum MethodPlan {
    Matrix(MatrixPlan),
    Recurrence(RecurrencePlan),
    /// The recurrence at T = 1.
    AtOne(AtOnePlan),
}

impl MethodPlan {
    /// The precision of the ring.
    pub fn precision(&self) -> usize {
        match self {
            Self::Matrix(plan) => plan.ring_precision(),
            Self::Recurrence(plan) => plan.precision,
            Self::AtOne(plan) => plan.recurrence.precision,
        }
    }

    /// Whether it finds the value at T = 1 without the series.
    pub fn is_at_one(&self) -> bool {
        match self {
            Self::Matrix(plan) => plan.at_one.is_some(),
            Self::Recurrence(_) => false,
            Self::AtOne(_) => true,
        }
    }

    /// About the most terms in a dot product.
    pub fn dot_terms(&self) -> usize {
        match self {
            Self::Matrix(plan) => plan.dimension(),
            Self::Recurrence(plan) => plan.dot_terms(),
            Self::AtOne(plan) => plan.dot_terms(),
        }
    }

    /// The estimated time on one thread.
    pub fn nanoseconds(&self) -> f64 {
        match self {
            Self::Matrix(plan) => plan.nanoseconds,
            Self::Recurrence(plan) => plan.nanoseconds(),
            Self::AtOne(plan) => plan.recurrence.nanoseconds(),
        }
    }
}

/// The method for a problem, and a slower one to take if the first lacks memory or gives up.
pub(crate) struct Choice {
    pub method: MethodPlan,
    pub fallback: Option<MethodPlan>,
}

impl Choice {
    fn of_recurrence(plan: RecurrencePlan) -> Self {
        Self { method: MethodPlan::Recurrence(plan), fallback: None }
    }
}

/// The trace matrix or the recurrence for the series, or the recurrence at T = 1 if that is all that is wanted and costs less.
pub(crate) fn choose_method(problem: &Problem, options: &Options) -> Result<Choice> {
    let of_series = method_for_series(problem, options);
    let Target::AtOne { count, .. } = problem.target else { return of_series };
    let is_named = options.method == Method::Recurrence;
    let is_allowed = is_named || !options.names_a_method();
    if !is_allowed || !problem.corrected_primes.is_empty() {
        return of_series;
    }
    let has_series = !of_series.as_ref().is_ok_and(|choice| choice.method.is_at_one());
    let digits = if has_series { problem.working.terms as f64 * problem.working.digits as f64 } else { 0.0 };
    let of_sum = SUMMED_DIGIT_NANOSECONDS * digits;
    let of_method = of_series.as_ref().map_or(f64::INFINITY, |choice| choice.method.nanoseconds());
    let series_time = MEMORY_ALLOWANCE * of_method + of_sum;
    let limit = if is_named { series_time.max(NAMED_AT_ONE_NANOSECONDS) } else { series_time };
    let speed = speed_of(problem.place, options);
    let time = |plan: &AtOnePlan| plan.recurrence.nanoseconds();
    let certain = match AtOnePlan::new(problem, count, speed) {
        Some(plan) if time(&plan) < limit => {
            Choice { method: MethodPlan::AtOne(plan), fallback: of_series.ok().map(|choice| choice.method) }
        }
        _ => of_series?,
    };
    // A plan with a hope needs another to fall back on.
    Ok(match AtOnePlan::hopeful(problem, count, speed) {
        Some(plan) if HOPEFUL_GAIN * time(&plan) < certain.method.nanoseconds() => {
            Choice { method: MethodPlan::AtOne(plan), fallback: Some(certain.method) }
        }
        _ => certain,
    })
}

/// The method that the options name, or else the one with the lower estimated time.
///
/// A plan takes time to make, and that of a large matrix much. So the cases in which the choice is clear come first, and
/// only the last one makes both plans.
fn method_for_series(problem: &Problem, options: &Options) -> Result<Choice> {
    let speed = speed_of(problem.place, options);
    let is_free_choice = !options.names_a_method();

    // 1. The recurrence is named, and applies.
    if options.method == Method::Recurrence
        && let Some(plan) = RecurrencePlan::new(problem, speed)
    {
        return Ok(Choice::of_recurrence(plan));
    }
    // 2. In a residue field without tables ρ is slow to build, while the recurrence of rank 1 is linear in the degree d.
    if is_free_choice
        && problem.rank() == 1
        && problem.place.lacks_tables()
        && let Some(plan) = RecurrencePlan::new(problem, speed).filter(|plan| plan.nucleus_len < problem.place.degree())
    {
        return Ok(Choice::of_recurrence(plan));
    }
    // 3. The matrix is named, or the recurrence is named and does not apply.
    let nucleus = Nucleus::new(problem)?;
    let at_one =
        matches!(problem.target, Target::AtOne { .. }).then(|| AtOne::new(problem, &nucleus, options)).flatten();
    if !is_free_choice {
        return Ok(Choice {
            method: MethodPlan::Matrix(MatrixPlan::new(problem, nucleus, at_one, speed, options)?),
            fallback: None,
        });
    }
    // 4. The matrix is large, and most of its dimension comes from ρ. Splitting it into components would then find little.
    let mut recurrence = None;
    if nucleus.dimension() > WHOLE_DIMENSION {
        let dense_time = speed.nanoseconds(match at_one {
            Some(at_one) => at_one.work(speed, nucleus.dimension() as f64, at_one.precision),
            None => work_of_determinant(speed, nucleus.dimension(), problem.working.digits),
        });
        match RecurrencePlan::new(problem, speed) {
            Some(plan) if 2 * plan.nucleus_len <= nucleus.len && plan.nanoseconds() < dense_time => {
                return Ok(Choice::of_recurrence(plan));
            }
            other => recurrence = other,
        }
    }
    // 5. The two are compared, unless the matrix takes less time than planning the recurrence would.
    let matrix = MatrixPlan::new(problem, nucleus, at_one, speed, options);
    let matrix_time = matrix.as_ref().map_or(f64::INFINITY, |plan| plan.nanoseconds);
    let coefficients = (problem.rank() as f64).powi(2) * problem.model.degrees.size();
    if recurrence.is_none() && matrix_time > UNRIVALLED_NANOSECONDS * (coefficients + 16.0) {
        recurrence = RecurrencePlan::new(problem, speed);
    }
    Ok(match recurrence {
        Some(plan) if plan.nanoseconds() < matrix_time => Choice::of_recurrence(plan),
        slower => Choice { method: MethodPlan::Matrix(matrix?), fallback: slower.map(MethodPlan::Recurrence) },
    })
}
