//! The choice of a model and of a method for one summand. A plan is plain data, made before any series exists.

use super::ValuationBound;
use super::matrix::{MatrixPlan, Nucleus, work_of_determinant};
use super::problem::{Problem, Target, valuation_bound};
use super::recurrence::RecurrencePlan;
use crate::backend::Speed;
use crate::completion::Place;
use crate::error::Result;
use crate::field::{Field, same_field};
use crate::motive::{Model, Motive, NonMaximalPrime, Summand};
use crate::options::{Method, Options, Route};
use crate::poly::check_size;
use crate::tuning::{LOCAL_ROUTE_OPERATIONS, UNRIVALLED_NANOSECONDS, WHOLE_DIMENSION};
use std::borrow::Cow;

pub(super) struct Plan<'a> {
    pub problem: Problem<'a>,
    pub method: MethodPlan,
    /// A slower method, for the case that the first lacks memory.
    pub fallback: Option<MethodPlan>,
    /// The bound that the result states. It is the first model's on either route, so that no result shows the route.
    pub bound: ValuationBound,
}

pub(super) enum MethodPlan {
    Matrix(MatrixPlan),
    Recurrence(RecurrencePlan),
}

impl MethodPlan {
    /// The precision of the ring.
    pub fn precision(&self) -> usize {
        match self {
            Self::Matrix(plan) => plan.precision,
            Self::Recurrence(plan) => plan.precision,
        }
    }

    /// About the most terms in a dot product.
    pub fn dot_terms(&self) -> usize {
        match self {
            Self::Matrix(plan) => plan.dimension(),
            Self::Recurrence(plan) => plan.dot_terms(),
        }
    }

    /// The estimated time on one thread.
    pub fn nanoseconds(&self) -> f64 {
        match self {
            Self::Matrix(plan) => plan.nanoseconds(),
            Self::Recurrence(plan) => plan.nanoseconds(),
        }
    }
}

/// The estimated time of all the plans, on one thread.
pub(super) fn nanoseconds(plans: &[Plan]) -> f64 {
    plans.iter().map(|plan| plan.method.nanoseconds()).sum()
}

/// Refuses a motive, a place and a character that do not belong together.
pub(super) fn check_fields(motive: &Motive, place: &Place, options: &Options) -> Result<()> {
    same_field(motive.field(), place.field().constants())?;
    options.character.as_ref().map_or(Ok(()), |character| same_field(character.field(), place.field()))
}

/// The model times the polynomial whose norms are the character.
fn with_character<'m>(model: Cow<'m, Model>, options: &Options) -> Result<Cow<'m, Model>> {
    let Some(character) = &options.character else { return Ok(model) };
    let factor = character.polynomial();
    check_size(model.rank() as f64, model.degrees.t as f64, (model.degrees.theta + factor.len()) as f64)?;
    Ok(Cow::Owned(Model::new(model.matrix.map(|entry| entry.multiplied_by(character.field(), &factor)))))
}

impl Motive {
    /// One for each summand. All are made before any is run, so that a job is refused before its work starts.
    pub(super) fn plans<'a>(&'a self, place: &'a Place, target: Target, options: &'a Options) -> Result<Vec<Plan<'a>>> {
        check_fields(self, place, options)?;
        self.summands().map(|summand| Plan::new(summand, place, target, options)).collect()
    }
}

impl<'a> Plan<'a> {
    /// Takes the global maximal model, or the first model with a correction, whichever is estimated to cost less.
    pub fn new(summand: &'a Summand, place: &'a Place, target: Target, options: &'a Options) -> Result<Self> {
        let monitor = &options.monitor;
        let for_model = |model, primes| Self::for_model(summand, place, model, primes, target, options);
        if options.as_given || summand.is_of_t_module {
            return for_model(Cow::Owned(summand.given_model()?), Vec::new());
        }
        let first = summand.first_model(monitor)?;
        let non_maximal = summand.non_maximal_primes(monitor)?;
        let elsewhere: Vec<_> = non_maximal.iter().filter(|at| at.prime() != place.omitted_prime()).collect();
        let bound =
            valuation_bound(place, &summand.twist, &*with_character(Cow::Borrowed(first), options)?, &elsewhere);
        let local = for_model(Cow::Borrowed(first), elsewhere);
        let is_small = local.as_ref().is_ok_and(|plan| plan.operations() < LOCAL_ROUTE_OPERATIONS);
        let maximal = match options.route {
            Route::Global => Some(summand.maximal_model(monitor)?),
            Route::Cheaper if !non_maximal.is_empty() && !is_small => summand.compact_maximal_model(monitor)?,
            _ => None,
        };
        let Some(maximal) = maximal else { return local };
        let global = for_model(Cow::Borrowed(maximal), Vec::new()).map(|plan| Self { bound, ..plan });
        let operations = |plan: &Result<Self>| plan.as_ref().map_or(f64::INFINITY, Self::operations);
        if options.route == Route::Global || operations(&global) <= operations(&local) { global } else { local }
    }

    fn for_model(
        summand: &'a Summand,
        place: &'a Place,
        model: Cow<'a, Model>,
        corrected_primes: Vec<&'a NonMaximalPrime>,
        target: Target,
        options: &'a Options,
    ) -> Result<Self> {
        let model = with_character(model, options)?;
        let bound = valuation_bound(place, &summand.twist, &model, &corrected_primes);
        let problem = Problem::new(place, &summand.twist, model, corrected_primes, target, options)?;
        let (method, fallback) = choose_method(&problem, options)?;
        Ok(Self { problem, method, fallback, bound })
    }

    /// The most terms that the result can have.
    pub fn terms(&self) -> usize {
        match &self.method {
            MethodPlan::Matrix(plan) if self.problem.corrected_primes.is_empty() => {
                self.problem.working.terms.min(plan.degree() + 1)
            }
            _ => self.problem.working.terms,
        }
    }

    /// About the operations in F_v, whatever the backend.
    pub fn operations(&self) -> f64 {
        let of_method = match &self.method {
            MethodPlan::Matrix(plan) => plan.operations(),
            MethodPlan::Recurrence(plan) => plan.operations(),
        };
        let correction_terms = 2 * self.problem.working.terms * self.problem.corrected_degree();
        of_method + correction_terms as f64 * (self.problem.working.digits + 16) as f64
    }
}

/// The method that the options name or that is faster, and the other one if it needs less memory.
fn choose_method(problem: &Problem, options: &Options) -> Result<(MethodPlan, Option<MethodPlan>)> {
    let field = problem.place.field();
    let degree = field.degree() * problem.place.degree();
    let speed = Speed { backend: options.backend, characteristic: field.characteristic(), degree };
    // Without tables ρ is slow to build, and the recurrence of rank 1 is linear in the degree of the place.
    let is_plain_choice = options.algorithm.is_none() && problem.rank() == 1 && problem.place.lacks_tables();
    if (options.method == Method::Recurrence || (options.method == Method::Auto && is_plain_choice))
        && let Some(recurrence) = RecurrencePlan::new(problem, speed)
        && (options.method == Method::Recurrence || recurrence.nucleus_len < problem.place.degree())
    {
        return Ok((MethodPlan::Recurrence(recurrence), None));
    }
    let nucleus = Nucleus::new(problem)?;
    if options.method != Method::Auto || options.algorithm.is_some() {
        return Ok((MethodPlan::Matrix(MatrixPlan::new(problem, nucleus, speed, options)?), None));
    }
    let mut recurrence = None;
    if nucleus.dimension() > WHOLE_DIMENSION {
        // Splitting a large matrix takes time, and finds little where most of the dimension comes from ρ.
        let dense_time = speed.nanoseconds(work_of_determinant(speed, nucleus.dimension(), problem.working.digits));
        match RecurrencePlan::new(problem, speed) {
            Some(plan) if 2 * plan.nucleus_len <= nucleus.len && plan.nanoseconds() < dense_time => {
                return Ok((MethodPlan::Recurrence(plan), None));
            }
            other => recurrence = other,
        }
    }
    let matrix = MatrixPlan::new(problem, nucleus, speed, options);
    let matrix_time = matrix.as_ref().map_or(f64::INFINITY, MatrixPlan::nanoseconds);
    let coefficients = (problem.rank() as f64).powi(2) * problem.model.degrees.size();
    if recurrence.is_none() && matrix_time > UNRIVALLED_NANOSECONDS * (coefficients + 16.0) {
        recurrence = RecurrencePlan::new(problem, speed);
    }
    Ok(match recurrence {
        Some(plan) if plan.nanoseconds() < matrix_time => (MethodPlan::Recurrence(plan), None),
        other => (MethodPlan::Matrix(matrix?), other.map(MethodPlan::Recurrence)),
    })
}
