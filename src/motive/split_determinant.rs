//! The determinant Δ(θ)·(t − θ)^m of the matrix of a motive, and the proof that a matrix has such a determinant.
//!
//! The determinant has about r² times the coefficients of an entry, so a large matrix avoids it. At t = θ + 1 it would be Δ. Its
//! difference from Δ(θ)·(t − θ)^m has a known degree in each variable, so it is zero if it vanishes at more values of one variable
//! than that degree. A value in an extension of F_q stands for all its conjugates.

use crate::charpoly::Matrix;
use crate::error::{Error, ErrorKind, Result};
use crate::field::{Binomials, Field, FiniteField};
use crate::limits;
use crate::poly::{self, Bivariate, Degrees, Poly, PolyMatrix, check_size, factor, nanoseconds_of_determinant};
use crate::resources::monitor::Monitor;
use crate::resources::{memory, parallel, threads};
use crate::tuning::{
    BAREISS_NANOSECONDS, EVALUATION_NANOSECONDS, LEAST_BAREISS_NANOSECONDS, PARALLEL_NANOSECONDS,
    TABULATED_RESIDUE_ORDER,
};

/// The determinant Δ(θ)·(t − θ)^order of a matrix Φ.
#[derive(Debug, PartialEq)]
pub(super) struct SplitDeterminant {
    pub delta: Poly,
    pub order: usize,
}

/// The variable that takes values.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Variable {
    T,
    Theta,
}

pub(super) fn zero_determinant() -> Error {
    Error::new(ErrorKind::NotAMotive, "the matrix is no t-motive: its determinant is zero")
}

fn other_determinant() -> Error {
    let message = "the matrix is no t-motive: its determinant is not a function of theta times a power of t - theta";
    Error::new(ErrorKind::NotAMotive, message)
}

impl SplitDeterminant {
    /// Refuses a determinant of another form.
    pub fn new(field: &FiniteField, determinant: &Bivariate) -> Result<Self> {
        let delta = determinant.coefficients().last().ok_or_else(zero_determinant)?;
        let order = determinant.degrees().t;
        if determinant.order_at_theta(field) != order {
            return Err(other_determinant());
        }
        Ok(Self { delta: delta.clone(), order })
    }

    /// Refuses a matrix whose determinant has another form.
    pub fn of_matrix(field: &FiniteField, matrix: &PolyMatrix, monitor: &Monitor) -> Result<Self> {
        if matrix.rank() == 1 {
            return Self::new(field, &matrix[0][0]);
        }
        let of_bareiss = nanoseconds_of_bareiss(matrix);
        if of_bareiss > LEAST_BAREISS_NANOSECONDS {
            let [of_t, of_theta] =
                [Variable::T, Variable::Theta].map(|variable| nanoseconds_of_values(field, matrix, variable));
            if of_t.min(of_theta) < of_bareiss {
                limits::check_operations("the determinant", of_t.min(of_theta))?;
                let variable = if of_t < of_theta { Variable::T } else { Variable::Theta };
                let requested = if of_t.min(of_theta) < PARALLEL_NANOSECONDS { 1 } else { threads::request_of_job() };
                let is_shared = threads::checked_count(requested)? > 1;
                return threads::in_pool(requested, || Self::by_values(field, matrix, variable, is_shared, monitor));
            }
        }
        Self::new(field, &matrix.determinant(field, monitor)?)
    }

    fn by_values(
        field: &FiniteField,
        matrix: &PolyMatrix,
        variable: Variable,
        is_shared: bool,
        monitor: &Monitor,
    ) -> Result<Self> {
        let bounds = matrix.minor_degrees(matrix.rank());
        let count = 1 + variable.degree_in(bounds);
        let extension = extension_for(field, count)?;
        let values = representatives(field, &extension, count);
        let determinants = || {
            let entries = Expansion::new(matrix.entries(), matrix.degrees(), variable);
            parallel::map(is_shared, values.clone(), &|value| {
                monitor.check()?;
                let mut at_value = entries.at(&extension, value).into_iter();
                let at_value = Matrix::from_fn(matrix.rank(), |_, _| at_value.next().unwrap_or_default())?;
                poly::determinant(&extension, &at_value, monitor)
            })
        };
        let (delta, determinants) = parallel::join(is_shared, || delta(field, matrix, monitor), determinants);
        let delta = delta?;
        let binomials = Binomials::of(field);
        let of_delta = Bivariate::in_theta(delta.clone());
        let of_delta = Expansion::new([&of_delta].into_iter(), of_delta.degrees(), variable);
        let mut order = None;
        for (&value, found) in values.iter().zip(determinants) {
            let found = found?;
            let of_delta = of_delta.at(&extension, value).remove(0);
            let mut expected = Vec::new();
            if !of_delta.is_empty() {
                let m = *order.get_or_insert(found.len().saturating_sub(of_delta.len()));
                // This is (x − value)^m, which is (t − θ)^m or (θ − t)^m.
                let power = binomials.linear_power(&extension, &extension.neg(&value), m);
                let sign = if variable == Variable::T && m % 2 == 1 { field.neg(&1) } else { 1 };
                expected = poly::scale(&extension, &poly::mul(&extension, &of_delta, &power), &sign);
            }
            if found != expected {
                return Err(other_determinant());
            }
        }
        // Only a Δ that is zero vanishes at all those values, or one whose degree the true determinant cannot have.
        match order {
            None if delta.is_empty() => Err(zero_determinant()),
            Some(order) if order <= bounds.t && delta.len() - 1 + order <= bounds.theta => Ok(Self { delta, order }),
            _ => Err(other_determinant()),
        }
    }
}

/// The determinant at t = θ + 1, which is Δ for the matrix of a motive.
pub(super) fn delta(field: &FiniteField, matrix: &PolyMatrix, monitor: &Monitor) -> Result<Poly> {
    let values = matrix.map(|entry| Bivariate::in_theta(entry.at_t(field, &[1, 1])));
    let of_bareiss = nanoseconds_of_bareiss(&values);
    if of_bareiss <= LEAST_BAREISS_NANOSECONDS {
        return Ok(values.determinant(field, monitor)?.into_coefficients().pop().unwrap_or_default());
    }
    let rank = matrix.rank();
    let degree = values.minor_degrees(rank).theta;
    check_size(1.0, 0.0, degree as f64)?;
    limits::check_operations("the determinant", nanoseconds_of_determinant(field, 1, rank, degree).min(of_bareiss))?;
    let in_theta = |i: usize, j: usize| values[i][j].coefficients().first().map_or(Vec::new(), |c| poly::copy(c));
    poly::determinant(field, &Matrix::from_fn(rank, in_theta)?, monitor)
}

impl Variable {
    fn degree_in(self, degrees: Degrees) -> usize {
        if self == Self::T { degrees.t } else { degrees.theta }
    }
}

/// Some polynomials, by the powers of the variable that takes values.
struct Expansion {
    /// For each power, `width` coefficients of one polynomial after the other.
    by_power: Vec<Vec<u64>>,
    width: usize,
}

impl Expansion {
    fn new<'a>(polynomials: impl Iterator<Item = &'a Bivariate>, degrees: Degrees, variable: Variable) -> Self {
        let polynomials: Vec<_> = polynomials.collect();
        let width = degrees.t + degrees.theta - variable.degree_in(degrees) + 1;
        let mut by_power = memory::table(0, variable.degree_in(degrees) + 1, polynomials.len() * width);
        for (index, polynomial) in polynomials.iter().enumerate() {
            for (i, in_theta) in polynomial.coefficients().iter().enumerate() {
                for (j, &code) in in_theta.iter().enumerate() {
                    let (power, other) = if variable == Variable::T { (i, j) } else { (j, i) };
                    by_power[power][index * width + other] = code;
                }
            }
        }
        Self { by_power, width }
    }

    /// The polynomials in the other variable that this value gives.
    fn at(&self, extension: &FiniteField, value: u64) -> Vec<Poly> {
        let mut sums = poly::zeros(self.by_power[0].len());
        let mut power = 1;
        for codes in &self.by_power {
            extension.add_multiple(&mut sums, codes, &power);
            power = extension.mul(&power, &value);
        }
        sums.chunks(self.width).map(|codes| poly::trimmed(extension, codes.to_vec())).collect()
    }
}

/// The least degree of an extension with so many elements.
fn extension_degree(field: &FiniteField, count: usize) -> usize {
    (count as u64 - 1).checked_ilog(field.order()).map_or(1, |log| log as usize + 1)
}

fn extension_for(field: &FiniteField, count: usize) -> Result<FiniteField> {
    let mut candidates = poly::monic_polynomials(field.order(), extension_degree(field, count));
    field.extension(&candidates.find(|f| factor::is_irreducible(field, f)).expect("each degree has a prime"))
}

/// Values that are not conjugate over F_q, and have at least `count` conjugates in all.
fn representatives(field: &FiniteField, extension: &FiniteField, count: usize) -> Vec<u64> {
    let mut values = Vec::new();
    let mut missing = count;
    let mut value = 0;
    while missing > 0 {
        if let Some(conjugates) = conjugates_from(field, extension, value) {
            missing = missing.saturating_sub(conjugates);
            values.push(value);
        }
        value += 1;
    }
    values
}

/// The number of conjugates of the value over F_q, unless one of them has a lower code.
fn conjugates_from(field: &FiniteField, extension: &FiniteField, value: u64) -> Option<usize> {
    let mut conjugate = value;
    for count in 1.. {
        conjugate = extension.pow(&conjugate, field.order());
        if conjugate <= value {
            return (conjugate == value).then_some(count);
        }
    }
    None
}

/// Bareiss's elimination skips zeros, and a matrix with few entries stays sparse as a rule.
fn nanoseconds_of_bareiss(matrix: &PolyMatrix) -> f64 {
    let rank = matrix.rank();
    if rank <= 2 {
        return 0.0;
    }
    let entries = matrix.entries().filter(|entry| !entry.is_zero()).count() as f64;
    BAREISS_NANOSECONDS * entries.powi(2) / rank as f64 * (matrix.minor_degrees(rank).size() + 64.0)
}

fn nanoseconds_of_values(field: &FiniteField, matrix: &PolyMatrix, variable: Variable) -> f64 {
    let bounds = matrix.minor_degrees(matrix.rank());
    let count = 1 + variable.degree_in(bounds);
    let other_degree = bounds.t + bounds.theta - variable.degree_in(bounds);
    let degree = extension_degree(field, count);
    let has_tables = degree == 1 || field.order().saturating_pow(degree as u32) <= TABULATED_RESIDUE_ORDER;
    let of_entries = EVALUATION_NANOSECONDS[usize::from(has_tables)] * matrix.size();
    (count as f64 / degree as f64).ceil()
        * (of_entries + nanoseconds_of_determinant(field, degree, matrix.rank(), other_degree))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(120))]

        /// Operations on rows keep the determinant of a diagonal matrix. Then one entry may be spoilt, or one row repeated.
        #[test]
        fn values_decide_as_the_whole_determinant_does(
            q in prop::sample::select(vec![2u64, 3, 4, 5, 101]),
            diagonal in prop::collection::vec((0..3usize, prop::collection::vec(0..101u64, 0..3)), 1..6),
            operations in prop::collection::vec((0..6usize, 0..6usize, 0..2usize, 0..3usize), 0..12),
            fault in 0..4usize,
        ) {
            let field = FiniteField::new(q).unwrap();
            let rank = diagonal.len();
            let mut matrix = PolyMatrix::identity(rank);
            for (i, (order, codes)) in diagonal.iter().enumerate() {
                let in_theta: Poly = codes.iter().map(|code| code % q).chain([q - 1]).collect();
                matrix[i][i] = Bivariate::t_minus_theta_power(&field, *order).multiplied_by(&field, &in_theta);
            }
            for &(i, j, t, theta) in operations.iter().filter(|operation| operation.0 % rank != operation.1 % rank) {
                matrix.add_row_multiple(&field, i % rank, j % rank, &Bivariate::monomial(1, Degrees { t, theta }));
            }
            // The first fault is a multiple of t − θ − 1, which leaves Δ as it is.
            let unseen = Bivariate::t_minus_theta_power(&field, 1).sub(&field, &Bivariate::one());
            match fault {
                0 => matrix[0][0] = matrix[0][0].add(&field, &unseen),
                1 if rank > 1 => (0..rank).for_each(|j| matrix[1][j] = matrix[0][j].clone()),
                _ => {}
            }
            let monitor = Monitor::default();
            let outcome = |split: Result<SplitDeterminant>| split.map_err(|error| error.to_string());
            let expected = outcome(SplitDeterminant::new(&field, &matrix.determinant(&field, &monitor).unwrap()));
            for variable in [Variable::T, Variable::Theta] {
                prop_assert_eq!(&outcome(SplitDeterminant::by_values(&field, &matrix, variable, fault % 2 == 0, &monitor)), &expected);
            }
        }
    }
}
