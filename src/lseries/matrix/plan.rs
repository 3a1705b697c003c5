//! The plan for the trace matrix: its nucleus, its components and the algorithm for their determinants.

use super::components::{self, Component};
use super::nucleus::Nucleus;
use super::rho_series::class_ranges;
use crate::backend::{Speed, Work};
use crate::budgets::{WHOLE_DIMENSION, determinant_operations, product_operations};
use crate::charpoly::Algorithm;
use crate::dense::Task;
use crate::error::Result;
use crate::limits::{self, MAX_COEFFICIENTS, MAX_ENTRY_COEFFICIENTS};
use crate::lseries::problem::statement::Problem;
use crate::options::Options;
use crate::tuning::{
    ENTRY_MULTIPLES, ENTRY_MULTIPLES_IN_EXTENSION, MATRIX_BOOKKEEPING, RHO_BOOKKEEPING, TAYLOR_SHIFT_TERMS,
};
use num_traits::Signed;

pub(crate) struct MatrixPlan {
    pub(super) nucleus: Nucleus,
    /// `None` for a small matrix, which is taken whole, and pruned by the valuations of its entries once they exist.
    pub(super) components: Option<Vec<Component>>,
    /// The algorithm that the options name. Otherwise each determinant takes the faster.
    pub(super) algorithm: Option<Algorithm>,
    pub(super) speed: Speed,
    /// The operations in F_v to multiply ρ out, at a place of degree above 1.
    rho_operations: f64,
    /// The digits of A and of its series: the working precision, or less if the determinant is a shorter polynomial.
    pub precision: usize,
    /// It is there if the plan is for the value at T = 1, and not for the series.
    pub at_one: Option<AtOne>,
    /// The estimated time on one thread.
    pub nanoseconds: f64,
}

/// What the value at T = 1 needs beside the matrix A. It is det(1 − u^(−k)·A).
#[derive(Clone, Copy)]
pub(crate) struct AtOne {
    /// k.
    pub pole_growth: i64,
    /// The precision of the ring.
    pub precision: usize,
    /// Whether the entries of A are polynomials in u of degree at most k.
    is_polynomial: bool,
}

impl AtOne {
    /// `None` where the value needs the series, or the options name an algorithm for that.
    pub fn new(problem: &Problem, nucleus: &Nucleus, options: &Options) -> Option<Self> {
        let pole_growth = problem.pole_growth;
        // With k > 0 the working precision makes up for the poles of `terms` coefficients, and not for those of a correction.
        let has_digits =
            pole_growth <= 0 || (nucleus.dimension() < problem.working.terms && problem.corrected_primes.is_empty());
        let precision = problem.working.digits + pole_growth.min(0).unsigned_abs() as usize;
        let is_polynomial = problem.place.prime().is_none() && !problem.twist.is_positive() && problem.goss.is_none();
        (has_digits && !problem.is_constant() && options.algorithm.is_none()).then_some(Self {
            pole_growth,
            precision,
            is_polynomial,
        })
    }

    /// The precision for the value of a block whose series needs `precision`. If that is below the working precision, it is past
    /// the degree of each coefficient, and each row adds at most |k| to the degree of the value.
    pub(super) fn precision_for(self, dimension: usize, precision: usize) -> usize {
        self.precision.min(precision.saturating_add(dimension.saturating_mul(self.pole_growth.unsigned_abs() as usize)))
    }

    /// The work of a pencil for the value of a block of this dimension, if that is faster than elimination at this precision.
    pub(super) fn work_of_pencil(self, speed: Speed, dimension: f64, precision: usize) -> Option<Work> {
        let degree = dimension * self.pole_growth as f64;
        self.is_polynomial.then(|| speed.pricing().pencil_if_faster(dimension, degree, precision)).flatten()
    }

    /// The work of the value of a block of this dimension, at this precision.
    pub fn work(self, speed: Speed, dimension: f64, precision: usize) -> Work {
        let by_elimination = || speed.pricing().work(Task::Elimination, dimension, precision);
        self.work_of_pencil(speed, dimension, precision).unwrap_or_else(by_elimination)
    }
}

pub(super) fn task_of(algorithm: Algorithm) -> Task {
    if algorithm == Algorithm::Hessenberg { Task::Hessenberg } else { Task::Berkowitz }
}

/// The faster of Hessenberg and Berkowitz, for a matrix of this dimension.
pub(crate) fn faster_algorithm(speed: Speed, dimension: usize, precision: usize) -> Algorithm {
    let pricing = speed.pricing();
    let time = |task| pricing.nanoseconds(pricing.work(task, dimension as f64, precision));
    if time(Task::Berkowitz) < time(Task::Hessenberg) { Algorithm::Berkowitz } else { Algorithm::Hessenberg }
}

/// The work of det(1 − T·A) by the faster algorithm.
pub(crate) fn work_of_determinant(speed: Speed, dimension: usize, precision: usize) -> Work {
    speed.pricing().work(task_of(faster_algorithm(speed, dimension, precision)), dimension as f64, precision)
}

impl MatrixPlan {
    pub fn new(
        problem: &Problem,
        nucleus: Nucleus,
        at_one: Option<AtOne>,
        speed: Speed,
        options: &Options,
    ) -> Result<Self> {
        let mut precision = problem.working.digits;
        limits::check("the dimension of the trace matrix", nucleus.dimension() as f64, MAX_ENTRY_COEFFICIENTS)?;
        let mut rho_operations = 0.0;
        if problem.place.root_degree() > 1 && nucleus.len > 0 {
            // There ρ is dense in θ, and is multiplied out for each class.
            let classes: f64 =
                class_ranges(&nucleus.rho, problem.q(), precision).iter().map(|&range| range as f64).product();
            limits::check(
                "the size of the twist's polynomial in theta",
                classes * nucleus.rho.degree as f64,
                8 * MAX_COEFFICIENTS,
            )?;
            let passes =
                classes * nucleus.rho.series_digits[0].min(precision.min(TAYLOR_SHIFT_TERMS) as u64) as f64 + 4.0;
            rho_operations = passes * nucleus.rho.degree as f64;
        }
        let mut components = None;
        if nucleus.dimension() > WHOLE_DIMENSION {
            let parts = components::split(problem, &nucleus, &options.monitor)?;
            if problem.corrected_primes.is_empty() {
                precision = precision.min(1 + parts.iter().map(|part| part.precision - 1).sum::<usize>());
            }
            components = Some(parts);
        }
        let algorithm = options.algorithm;
        let plan =
            Self { nucleus, components, algorithm, speed, rho_operations, precision, at_one: None, nanoseconds: 0.0 };
        Ok(plan.with_goal(problem, at_one))
    }

    /// The same matrix, for the value at T = 1 or else for the series.
    pub fn with_goal(mut self, problem: &Problem, at_one: Option<AtOne>) -> Self {
        self.at_one = at_one.map(|at_one| {
            let degrees =
                self.determinants().map(|(dimension, precision)| at_one.precision_for(dimension, precision) - 1);
            let of_product = if problem.corrected_primes.is_empty() { 1 + degrees.sum::<usize>() } else { usize::MAX };
            AtOne { precision: at_one.precision.min(of_product).max(self.precision), ..at_one }
        });
        self.speed = self.speed.for_sizes(self.ring_precision(), self.dimension());
        let of_work: f64 = self.likely_work().map(|work| self.speed.nanoseconds(work)).sum();
        self.nanoseconds = self.speed.setup_nanoseconds() + of_work;
        self
    }

    pub fn nucleus(&self) -> &Nucleus {
        &self.nucleus
    }

    /// The precision of the ring.
    pub fn ring_precision(&self) -> usize {
        self.at_one.map_or(self.precision, |at_one| at_one.precision)
    }

    /// The dimension and the precision of each determinant.
    pub(super) fn determinants(&self) -> impl Iterator<Item = (usize, usize)> {
        let whole = self.components.is_none().then(|| (self.nucleus.dimension(), self.precision));
        whole.into_iter().chain(self.components.iter().flatten().map(|part| (part.pattern.dimension, part.precision)))
    }

    /// The largest dimension of a determinant.
    pub fn dimension(&self) -> usize {
        self.determinants().map(|(dimension, _)| dimension).max().unwrap_or(0)
    }

    /// A bound on the degree of the whole determinant.
    pub fn degree(&self) -> usize {
        self.determinants().map(|(dimension, _)| dimension).sum()
    }

    /// The positions, among the entry exponents, of those that stand in some component.
    pub(super) fn used_exponents(&self, components: &[Component]) -> Vec<usize> {
        let count = self.nucleus.entry_exponents().len();
        let mut is_used = vec![false; count];
        for index in components.iter().flat_map(|part| &part.pattern.occurring) {
            is_used[index % count] = true;
        }
        (0..count).filter(|&position| is_used[position]).collect()
    }

    pub(super) fn algorithm_for(&self, dimension: usize, precision: usize) -> Algorithm {
        self.algorithm.unwrap_or_else(|| faster_algorithm(self.speed, dimension, precision))
    }

    fn work_of_entries(&self) -> Work {
        let entries: f64 = self.determinants().map(|(dimension, _)| (dimension as f64).powi(2)).sum();
        let is_extension = self.nucleus.rho.residue_digits.len() > 1;
        let each = if is_extension { ENTRY_MULTIPLES_IN_EXTENSION } else { ENTRY_MULTIPLES };
        // Each digit of ρ is found on its own.
        let per_digit = if is_extension { RHO_BOOKKEEPING[1] * self.speed.degree as f64 } else { RHO_BOOKKEEPING[0] };
        let of_rho = if self.nucleus.len > 0 { per_digit * self.precision as f64 } else { 0.0 };
        let of_entries = if self.components.is_none() { self.nucleus.products_for_entries() } else { 0.0 };
        Work {
            precision: self.precision,
            multiples: each * entries,
            bookkeeping: MATRIX_BOOKKEEPING + of_rho + of_entries,
            scalars: self.rho_operations,
            ..Work::default()
        }
    }

    /// The degree of the product of the components' determinants, or 0 if there is nothing to multiply.
    fn degree_of_product(&self) -> usize {
        if self.determinants().count() > 1 { self.degree() } else { 0 }
    }

    /// The last steps of that product cost the most.
    fn work_of_product(&self) -> Work {
        let degree = self.degree_of_product() as f64;
        Work { precision: self.precision, terms: degree * degree / 4.0, transforms: 3.0 * degree, ..Work::default() }
    }

    /// The operations by the frozen count, which decides whether an L-polynomial is in reach.
    pub fn operations(&self) -> f64 {
        let each = self.determinants().map(|(dimension, precision)| determinant_operations(dimension, precision));
        each.sum::<f64>() + product_operations(self.degree_of_product(), self.precision)
    }

    fn likely_work(&self) -> impl Iterator<Item = Work> {
        let each = self.determinants().map(|(dimension, precision)| {
            let n = if self.components.is_none() { self.nucleus.likely_dimension(precision) } else { dimension as f64 };
            match self.at_one {
                Some(at_one) => at_one.work(self.speed, n, at_one.precision_for(dimension, precision)),
                None => {
                    self.speed.pricing().work(task_of(self.algorithm_for(n.ceil() as usize, precision)), n, precision)
                }
            }
        });
        each.chain([self.work_of_entries()]).chain(self.at_one.is_none().then(|| self.work_of_product()))
    }
}
