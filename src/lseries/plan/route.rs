//! The plan for one summand, and the choice of its model, which is its route.

use super::method::{Choice, MethodPlan, choose_method};
use crate::budgets::LOCAL_ROUTE_OPERATIONS;
use crate::completion::Place;
use crate::error::Result;
use crate::field::same_field;
use crate::lseries::ValuationBound;
use crate::lseries::matrix::AtOne;
use crate::lseries::problem::statement::{Problem, Target, valuation_bound};
use crate::lseries::rings::context::RingRequest;
use crate::lseries::rings::footprint::Footprint;
use crate::motive::{Model, Motive, NonMaximalPrime, Summand};
use crate::options::{Options, Route};
use crate::poly::{Bivariate, check_size};
use crate::resources::memory::within_memory;
use std::borrow::Cow;

pub(crate) struct Plan<'a> {
    pub summand: &'a Summand,
    pub problem: Problem<'a>,
    pub method: MethodPlan,
    /// A slower method, for the case that the first lacks memory or gives up.
    pub fallback: Option<MethodPlan>,
    /// The bound that the result states. It is the first model's on either route, so that no result shows the route.
    pub bound: ValuationBound,
    /// About the memory of the method, once a job has fitted it.
    pub footprint: Footprint,
}

/// The estimated time of all the plans, on one thread.
pub(crate) fn nanoseconds(plans: &[Plan]) -> f64 {
    plans.iter().map(|plan| plan.method.nanoseconds()).sum()
}

/// Refuses a motive, a place and a character that do not belong together.
pub(crate) fn check_fields(motive: &Motive, place: &Place, options: &Options) -> Result<()> {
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
    pub(crate) fn plans<'a>(&'a self, place: &'a Place, target: Target, options: &'a Options) -> Result<Vec<Plan<'a>>> {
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
            Route::Cheaper if non_maximal.is_empty() || is_small => None,
            // The operations of an L-polynomial decide whether an order is proved, so the memory must not change its route.
            Route::Cheaper if target == Target::Exact => summand.compact_maximal_model(monitor)?,
            Route::Cheaper => within_memory(|| summand.compact_maximal_model(monitor))?.flatten(),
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
        let Choice { method, fallback } = choose_method(&problem, options)?;
        Ok(Self { summand, problem, method, fallback, bound, footprint: Footprint::default() })
    }

    /// The plan of the same summand at the same place, for another target.
    pub fn for_target(&self, target: Target, options: &'a Options) -> Result<Self> {
        Self::new(self.summand, self.problem.place, target, options)
    }

    /// Exchanges the method and its fallback, and says whether there is one.
    pub fn swap_with_fallback(&mut self) -> bool {
        self.fallback.as_mut().map(|fallback| std::mem::swap(&mut self.method, fallback)).is_some()
    }

    pub fn ring_request(&self) -> RingRequest<'a> {
        RingRequest {
            place: self.problem.place,
            precision: self.method.precision(),
            dot_terms: self.method.dot_terms(),
        }
    }

    /// Whether the method finds the value at T = 1 without the series.
    pub fn is_at_one(&self) -> bool {
        self.method.is_at_one()
    }

    /// Whether it must be told the order at T = 1 beforehand.
    pub fn needs_order(&self) -> bool {
        matches!(self.method, MethodPlan::AtOne(_))
    }

    /// A plan for an L-polynomial, made into one for its value at T = 1 where the method allows that.
    pub fn for_exact_value(mut self, options: &Options) -> Self {
        if let MethodPlan::Matrix(plan) = self.method {
            // The value of a corrected series is a quotient, which is not exact in a ring of series.
            let at_one =
                AtOne::new(&self.problem, plan.nucleus(), options).filter(|_| self.problem.corrected_primes.is_empty());
            self.method = MethodPlan::Matrix(plan.with_goal(&self.problem, at_one));
        }
        self
    }

    /// The plan for the model times a polynomial in t, unless that has corrections or is past a limit.
    pub fn times_polynomial_in_t(self, factor: &[u64], options: &'a Options) -> Option<Self> {
        let Problem { place, twist, model, corrected_primes, target, .. } = self.problem;
        let t_degree = model.degrees.t + factor.len();
        if !corrected_primes.is_empty()
            || check_size(model.rank() as f64, t_degree as f64, model.degrees.theta as f64).is_err()
        {
            return None;
        }
        let factor = Bivariate::new(factor.iter().map(|&c| if c == 0 { Vec::new() } else { vec![c] }).collect());
        let model = Model::new(model.matrix.map(|entry| entry.mul(place.field(), &factor)));
        let problem = Problem::new(place, twist, Cow::Owned(model), Vec::new(), target, options).ok()?;
        let Choice { method, fallback } = choose_method(&problem, options).ok()?;
        Some(Self { problem, method, fallback, ..self })
    }

    /// The most terms that the method computes.
    pub fn terms(&self) -> usize {
        match &self.method {
            MethodPlan::Matrix(plan) if self.problem.corrected_primes.is_empty() => {
                self.problem.working.terms.min(plan.degree() + 1)
            }
            MethodPlan::AtOne(plan) => plan.count,
            _ => self.problem.working.terms,
        }
    }

    /// The most terms of the result.
    pub fn result_terms(&self) -> usize {
        match self.problem.target {
            Target::AtOne { count, .. } => count,
            _ if self.is_at_one() => 1,
            _ => self.terms(),
        }
    }

    pub fn result_bytes(&self) -> f64 {
        self.result_terms() as f64 * self.method.precision() as f64 * self.problem.place.digit_bytes()
    }

    /// About the operations in F_v, whatever the backend.
    pub fn operations(&self) -> f64 {
        let of_method = match &self.method {
            MethodPlan::Matrix(plan) => plan.operations(),
            MethodPlan::Recurrence(plan) => plan.operations(),
            MethodPlan::AtOne(plan) => plan.recurrence.operations(),
        };
        let correction_terms = 2 * self.problem.working.terms * self.problem.corrected_degree();
        of_method + correction_terms as f64 * (self.problem.working.digits + 16) as f64
    }
}
