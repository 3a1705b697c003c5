//! The work and the memory of the short factors, and of the running products with them.

use super::running_product::{is_sparse, multiples_of_dot};
use crate::backend::Work;
use crate::dense::Task;
use crate::lseries::matrix::work_of_determinant;
use crate::lseries::problem::statement::Problem;
use crate::lseries::recurrence::sizes::RecurrencePlan;
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::tuning::SHORT_FACTOR_BOOKKEEPING;

/// Beside its entries, a conjugate of Φ takes about as long as this number of entries more, as measured.
const STEPS_PER_CONJUGATE: usize = 6;

impl RecurrencePlan {
    /// The determinant of A_0, and the product of d matrices for P_v.
    pub(crate) fn work_on_short_factors(&self, problem: &Problem) -> Work {
        let work = work_of_determinant(self.speed, self.rank * self.nucleus_len, self.short_precision());
        let conjugates = problem.place.prime().map_or(0, |_| self.scaling.period);
        let of_nucleus = self.rank * self.rank * (self.numerator_degree + 1) * usize::from(self.nucleus_len > 0);
        let bookkeeping = work.bookkeeping
            + SHORT_FACTOR_BOOKKEEPING
                * (of_nucleus + conjugates * (self.rank * self.rank + STEPS_PER_CONJUGATE)) as f64;
        Work { bookkeeping, ..work }
    }

    /// The footprint of det(1 − T·A_0), which is computed first, in a ring of its own.
    pub(crate) fn footprint_of_nucleus(&self, sizes: Sizes) -> Footprint {
        let entries = (self.rank * self.rank) as f64 * (self.nucleus_len + self.numerator_degree) as f64;
        let dimension = self.rank * self.nucleus_len;
        let indices = (size_of::<u32>() * dimension * dimension) as f64;
        let short = sizes.at(self.short_precision());
        Footprint::of_task(short, self.speed.pricing(), Task::Hessenberg, dimension, entries).beside(indices)
    }

    /// For det(1 − T·A_0) and for P_v: about the multiples that its digits stand for, and its terms in T.
    fn short_factors(&self, problem: &Problem) -> [(usize, usize); 2] {
        let dimension = self.rank * self.nucleus_len;
        // About an eighth of the digits of the first are not zero. At a place of higher degree the second is as long as the series.
        let of_nucleus = self.speed.degree * self.short_precision() * dimension / 8;
        let of_local_factor = match problem.place.prime() {
            None => 0,
            Some(_) if self.scaling.period > 1 => usize::MAX,
            Some(_) => self.speed.degree * self.rank * (self.rank * problem.model.degrees.t / 2 + 1),
        };
        [(of_nucleus, dimension), (of_local_factor, self.rank)]
    }

    /// The multiples that one coefficient of a series costs in the running products.
    pub(crate) fn multiples_of_running_products(&self, problem: &Problem) -> f64 {
        self.short_factors(problem)
            .iter()
            .map(|&(multiples, terms)| multiples.min(multiples_of_dot(terms)) as f64)
            .sum()
    }

    /// The running products hold as many coefficients as the degree of D. A dense factor is held as series too.
    pub(crate) fn footprint_of_running_products(&self, problem: &Problem, sizes: Sizes) -> Footprint {
        let held = self.short_degree(problem).min(2 * self.terms) as f64;
        let mut footprint = Footprint::default().beside(held * sizes.plain);
        for (multiples, terms) in self.short_factors(problem) {
            let dense = Footprint::of_products(sizes, held + terms as f64, held + terms as f64);
            if !is_sparse(multiples, terms, || false) {
                footprint = footprint.or(dense);
            } else if !is_sparse(multiples, terms, || true) {
                footprint.prepared = footprint.prepared.max(dense.needed + dense.prepared);
            }
        }
        // At a place of higher degree, the coefficients of P_v are also listed digit by digit.
        footprint.beside(if self.scaling.period > 1 { (self.rank + 2) as f64 * sizes.listed } else { 0.0 })
    }
}
