//! Makes the plan for the recurrence, and adds up the work and the memory of its parts.

use super::residue_factors::ResidueFactors;
use super::scaling::Scaling;
use super::sizes::RecurrencePlan;
use super::steps::denominator::Denominator;
use crate::backend::{Speed, Work};
use crate::limits::{MAX_COEFFICIENTS, MAX_DIMENSION, MAX_PRECISION};
use crate::lseries::problem::pole::Pole;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::LocalEntry;
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::tuning::STEP_BOOKKEEPING;
use num_traits::ToPrimitive;

/// The residue is factored if that takes at most this many operations, at r³ for each degree squared.
const MAX_FACTORING_OPERATIONS: f64 = 1e9;

impl RecurrencePlan {
    /// At their precisions the matrix nearly always wins, and another copy of the recurrence would add much to a build.
    pub const TAKES_TINY_RINGS: bool = false;

    /// `None` where the recurrence does not apply, or would be past a limit.
    pub fn new(problem: &Problem, speed: Speed) -> Option<Self> {
        let speed = Speed { takes_tiny_rings: Self::TAKES_TINY_RINGS, ..speed };
        let twist = problem.twist.to_u64().filter(|&twist| (1..=2 * MAX_PRECISION as u64).contains(&twist))?;
        let terms = problem.uncorrected_terms();
        if problem.goss.is_some() || terms == 1 {
            return None;
        }
        let place = problem.place;
        let rank = problem.rank();
        let degrees = problem.model.degrees;
        let pole = Pole::new(problem.q(), twist);
        let step = if place.prime().is_some() { pole.order * pole.valuation() } else { 0 };
        let scaling = Scaling { period: place.root_degree(), step };
        let precision = problem.working.digits.checked_add(step.checked_mul((terms - 1) / place.root_degree())?)?;
        let numerator_degree = degrees.theta + pole.excess_degree();
        let nucleus_len = pole.nucleus_len(numerator_degree);
        let fits = rank * nucleus_len <= MAX_DIMENSION && rank * numerator_degree <= MAX_COEFFICIENTS;
        // The scaling may pass the limit on what the user asks for, by an eighth.
        if !fits || precision > MAX_PRECISION + MAX_PRECISION / 8 || step > MAX_PRECISION {
            return None;
        }

        let entries: Vec<_> =
            problem.model.matrix.entries().map(|entry| LocalEntry::new(place, degrees.t, entry)).collect();
        let factoring = (rank as f64).powi(3) * ((degrees.t + degrees.theta + 1) as f64).powi(2);
        let mut residue_factors = None;
        if twist == 1 && rank > 1 && factoring <= MAX_FACTORING_OPERATIONS {
            residue_factors =
                ResidueFactors::new(place.field(), &entries, rank, place.prime().is_none().then_some(degrees.theta));
        }
        // An entry of A_0 is a sum of coefficients of F, of degree at most d_t + q^c in u, times powers of β or of b.
        let powers = if place.prime().is_some() { numerator_degree + nucleus_len } else { pole.q * nucleus_len };
        let entry_degree = (powers + 1).saturating_mul(pole.valuation()).saturating_add(degrees.t);
        let nucleus_digits = entry_degree.saturating_mul(rank * nucleus_len).saturating_add(1);
        let mut plan = Self {
            twist,
            pole,
            entries,
            residue_factors,
            scaling,
            denominator: Denominator::Divided,
            rank,
            nucleus_len,
            numerator_degree,
            terms,
            entry_terms: terms,
            precision,
            nucleus_digits,
            speed,
            work: Default::default(),
        };
        // After n_0 steps the state lies in a space of dimension r·K + r·d. So L has a degree of at most s·n_0 + r·K + r·d at this precision.
        let varying_steps = plan.pole.varying_steps(precision);
        let short_degree = plan.short_degree(problem);
        plan.terms = terms.min(plan.columns() * varying_steps + short_degree + 1);
        plan.precision = problem.working.digits + scaling.exponent(plan.terms - 1);
        plan.entry_terms = plan.terms;
        let of_series = plan.work_on_long_series(problem);
        plan.entry_terms = plan.terms.min(varying_steps + short_degree + 1);
        let mut work = plan.work_on_long_series(problem);
        // Operations do not depend on the backend, so that the backends race on the same work.
        if of_series.operations() < work.operations() {
            plan.entry_terms = plan.terms;
            work = of_series;
        }
        plan.speed = speed.for_sizes(plan.precision, plan.dot_terms());
        plan.work = [work, plan.work_on_short_factors(problem)];
        Some(plan)
    }

    /// Its stages are A_0, the steps, the determinant and the running products. With one column there is no determinant, and
    /// the steps and the products take turns.
    pub fn footprint(&self, problem: &Problem, sizes: Sizes) -> Footprint {
        let steps = self.bytes_of_steps(problem, sizes.plain);
        let running = self.footprint_of_running_products(problem, sizes);
        let nucleus = self.footprint_of_nucleus(sizes);
        if self.columns() == 1 {
            return nucleus.or(running.beside(steps));
        }
        let matrix = (self.columns().pow(2) * self.entry_terms) as f64 * sizes.plain;
        nucleus
            .or(running.or(Footprint::default().beside(steps)).beside(matrix))
            .or(self.footprint_of_determinant(sizes))
    }

    fn work_on_long_series(&self, problem: &Problem) -> Work {
        let size = self.columns() as f64;
        let steps = self.entry_terms as f64;
        let (combinations, multiples) = self.work_of_step(problem);
        let (terms, transforms) = self.work_of_determinant();
        // D meets each coefficient of the determinant, or else each one of W, and those of det W in s − 1 quotients.
        let by_short = match self.entry_terms < self.terms {
            true => size * size * steps + (size - 1.0) * self.terms as f64,
            false => steps,
        };
        // At a place of higher degree, P_v takes about 5 products for the inverse and the power of a long unit, and 2 for each of its r
        // coefficients. A product on its own costs about 4 transforms.
        let of_local_factor = 4.0 * (5.0 + 2.0 * self.rank as f64);
        Work {
            precision: self.precision,
            multiples: steps * size * multiples + by_short * self.multiples_of_running_products(problem),
            combinations: steps * (size * combinations + 2.0) + 2.0 * by_short,
            terms,
            transforms: transforms + if self.scaling.period > 1 { of_local_factor } else { 0.0 },
            bookkeeping: STEP_BOOKKEEPING * steps * size,
            ..Work::default()
        }
    }
}
