//! Square matrices over F_q[t, θ].

use super::{Bivariate, Degrees, kronecker};
use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use crate::tuning::{SHEARED_DEGREE, SHEARED_RANK};

/// A square matrix over F_q[t, θ]. `matrix[i][j]` is in row i and column j.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PolyMatrix {
    rows: Vec<Vec<Bivariate>>,
}

impl std::ops::Index<usize> for PolyMatrix {
    type Output = [Bivariate];

    fn index(&self, row: usize) -> &[Bivariate] {
        &self.rows[row]
    }
}

impl std::ops::IndexMut<usize> for PolyMatrix {
    fn index_mut(&mut self, row: usize) -> &mut [Bivariate] {
        &mut self.rows[row]
    }
}

impl PolyMatrix {
    pub fn from_fn(rank: usize, mut entry: impl FnMut(usize, usize) -> Bivariate) -> Self {
        memory::claim::<Bivariate>(rank * rank);
        Self { rows: (0..rank).map(|i| (0..rank).map(|j| entry(i, j)).collect()).collect() }
    }

    pub fn try_from_fn(rank: usize, mut entry: impl FnMut(usize, usize) -> Result<Bivariate>) -> Result<Self> {
        memory::claim::<Bivariate>(rank * rank);
        Ok(Self { rows: (0..rank).map(|i| (0..rank).map(|j| entry(i, j)).collect()).collect::<Result<_>>()? })
    }

    pub fn identity(rank: usize) -> Self {
        Self::from_fn(rank, |i, j| if i == j { Bivariate::one() } else { Bivariate::zero() })
    }

    /// The number of rows.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Bivariate]> {
        self.rows.iter().map(Vec::as_slice)
    }

    pub fn into_rows(self) -> impl Iterator<Item = Vec<Bivariate>> {
        self.rows.into_iter()
    }

    /// All entries, by rows.
    pub fn entries(&self) -> impl Iterator<Item = &Bivariate> {
        self.rows.iter().flatten()
    }

    pub fn map(&self, image: impl Fn(&Bivariate) -> Bivariate) -> Self {
        Self::from_fn(self.rank(), |i, j| image(&self[i][j]))
    }

    pub fn mul(&self, field: &FiniteField, other: &Self) -> Self {
        Self::from_fn(self.rank(), |i, j| Bivariate::dot(field, self[i].iter().zip(other.rows().map(|row| &row[j]))))
    }

    /// Adds `factor` times row `source` to row `target`.
    pub fn add_row_multiple(&mut self, field: &FiniteField, target: usize, source: usize, factor: &Bivariate) {
        for j in 0..self.rank() {
            self[target][j] = self[target][j].add(field, &factor.mul(field, &self[source][j]));
        }
    }

    /// The highest degrees of the entries.
    pub fn degrees(&self) -> Degrees {
        self.entries().map(Bivariate::degrees).fold(Degrees::default(), Degrees::max)
    }

    /// The number of coefficients when it is written densely, for estimates.
    pub fn size(&self) -> f64 {
        self.rank().pow(2) as f64 * self.degrees().size()
    }

    /// Bounds on the degrees of the minors with `size` rows: the sum of the highest degrees of `size` rows, or of `size`
    /// columns.
    pub fn minor_degrees(&self, size: usize) -> Degrees {
        let mut of_rows = vec![Degrees::default(); self.rank()];
        let mut of_columns = of_rows.clone();
        for (i, row) in self.rows().enumerate() {
            for (j, degrees) in row.iter().map(Bivariate::degrees).enumerate() {
                of_rows[i] = of_rows[i].max(degrees);
                of_columns[j] = of_columns[j].max(degrees);
            }
        }
        let bound = |part: fn(&Degrees) -> usize| {
            sum_of_highest(of_rows.iter().map(part), size).min(sum_of_highest(of_columns.iter().map(part), size))
        };
        Degrees { t: bound(|degrees| degrees.t), theta: bound(|degrees| degrees.theta) }
    }

    /// The determinant, by Bareiss's fraction-free elimination.
    pub fn determinant(&self, field: &FiniteField, monitor: &Monitor) -> Result<Bivariate> {
        self.check_elimination()?;
        eliminate(field, &mut self.rows.clone(), false, monitor)
    }

    /// The determinant over some power of t − θ, and that quotient times the inverse if it is not zero.
    pub fn adjugate(&self, field: &FiniteField, monitor: &Monitor) -> Result<(Bivariate, Self)> {
        self.check_elimination()?;
        let degrees = self.degrees();
        let total_degree = self.entries().map(Bivariate::total_degree).max().unwrap_or(0);
        if self.rank() < SHEARED_RANK
            || degrees.t > SHEARED_DEGREE
            || total_degree > degrees.theta + degrees.theta / 4 + 1
        {
            return self.whole_adjugate(field, monitor);
        }
        // The minors of a motive have high powers of t − θ. With that as the variable, they cost nothing.
        let (determinant, adjugate) = self.map(|entry| entry.sheared(field, 1)).whole_adjugate(field, monitor)?;
        let present = adjugate.entries().chain([&determinant]).filter(|entry| !entry.is_zero());
        let common = present.map(|entry| kronecker::valuation(entry.coefficients())).min().unwrap_or(0);
        let restored = |entry: &Bivariate| {
            Bivariate::new(entry.coefficients().get(common..).unwrap_or_default().to_vec())
                .sheared(field, field.neg(&1))
        };
        Ok((restored(&determinant), adjugate.map(restored)))
    }

    /// The determinant d, and d times the inverse if d is not zero.
    fn whole_adjugate(&self, field: &FiniteField, monitor: &Monitor) -> Result<(Bivariate, Self)> {
        let mut rows = self.rows.clone();
        for (row, unit_row) in rows.iter_mut().zip(Self::identity(self.rank()).rows) {
            row.extend(unit_row);
        }
        let determinant = eliminate(field, &mut rows, true, monitor)?;
        Ok((determinant, Self { rows: rows.into_iter().map(|mut row| row.split_off(self.rank())).collect() }))
    }

    fn check_elimination(&self) -> Result<()> {
        if self.rank() <= 1 {
            return Ok(());
        }
        let degrees = self.minor_degrees(self.rank());
        check_elimination(self.rank(), degrees.t as f64, degrees.theta as f64)
    }
}

fn sum_of_highest(numbers: impl Iterator<Item = usize>, count: usize) -> usize {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_unstable();
    numbers.iter().rev().take(count).sum()
}

/// About the bytes that a product of polynomials holds for each coefficient of its result: the factors, their transforms
/// and the result.
pub(crate) const PRODUCT_BYTES: f64 = 48.0;

/// Refuses a matrix of this rank and these degrees if it would have too many coefficients.
pub(crate) fn check_size(rank: f64, t_degree: f64, theta_degree: f64) -> Result<()> {
    let entry = (t_degree + 1.0) * (theta_degree + 1.0);
    limits::check("the number of coefficients in one polynomial", entry, limits::MAX_ENTRY_COEFFICIENTS)?;
    // The header of a list takes as much room as three coefficients.
    let coefficients = rank * rank * (t_degree + 1.0) * (theta_degree + 1.0).max(2.0);
    limits::check("the number of coefficients", coefficients, MAX_COEFFICIENTS)?;
    // The degrees are those of the longest entry, so half of what dense products would hold is nearer the truth.
    memory::check_bound(8.0 * coefficients + PRODUCT_BYTES / 2.0 * entry)
}

/// Refuses an elimination in dimension n whose minors reach these degrees, if it would take too long.
pub(crate) fn check_elimination(n: usize, t_degree: f64, theta_degree: f64) -> Result<()> {
    check_size(1.0, t_degree, theta_degree)?;
    let minor = (t_degree + 1.0) * (theta_degree + 1.0);
    limits::check_operations("the determinant", (n as f64).powi(3) * (minor + 8.0) * 16.0)
}

/// About the coefficients that a product by it has to go through.
fn size_of_pivot(pivot: &Bivariate) -> usize {
    let coefficients = pivot.coefficients();
    (coefficients.len() - kronecker::valuation(coefficients)) * kronecker::width(coefficients)
}

/// Clears the first n columns of n rows, below the diagonal or `above_too`, and returns their determinant. After step
/// k each entry is a minor with k + 1 rows, so the division by the pivot before is exact.
fn eliminate(
    field: &FiniteField,
    rows: &mut [Vec<Bivariate>],
    above_too: bool,
    monitor: &Monitor,
) -> Result<Bivariate> {
    let n = rows.len();
    let mut previous_pivot = Bivariate::one();
    for k in 0..n {
        let candidates = (k..n).filter(|&i| !rows[i][k].is_zero());
        let Some(smallest) = candidates.min_by_key(|&i| size_of_pivot(&rows[i][k])) else {
            return Ok(Bivariate::zero());
        };
        if smallest != k {
            rows.swap(k, smallest);
            for entry in &mut rows[smallest] {
                *entry = entry.neg(field);
            }
        }
        let pivot_row = rows[k].clone();
        let first = if above_too { 0 } else { k };
        for i in (first..n).filter(|&i| i != k) {
            monitor.check()?;
            let factor = std::mem::take(&mut rows[i][k]).neg(field);
            for (entry, in_pivot_row) in rows[i].iter_mut().zip(&pivot_row).skip(k + 1) {
                let cross = Bivariate::dot(field, [(&*entry, &pivot_row[k]), (&factor, in_pivot_row)]);
                *entry =
                    if k == 0 { cross } else { cross.exact_quotient(field, &previous_pivot).expect("minors divide") };
            }
        }
        previous_pivot = pivot_row[k].clone();
    }
    Ok(previous_pivot)
}
