//! Square matrices over F_q[θ][t].

use super::bivariate::{self, Bivariate};
use crate::error::Result;
use crate::field::FiniteField;
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::monitor::Monitor;

pub(crate) type PolyMatrix = Vec<Vec<Bivariate>>;

pub(crate) fn from_fn(n: usize, mut entry: impl FnMut(usize, usize) -> Bivariate) -> PolyMatrix {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

pub(crate) fn identity(n: usize) -> PolyMatrix {
    from_fn(n, |i, j| if i == j { bivariate::one() } else { Vec::new() })
}

pub(crate) fn map(a: &PolyMatrix, image: impl Fn(&Bivariate) -> Bivariate) -> PolyMatrix {
    from_fn(a.len(), |i, j| image(&a[i][j]))
}

pub(crate) fn mul(field: &FiniteField, a: &PolyMatrix, b: &PolyMatrix) -> PolyMatrix {
    from_fn(a.len(), |i, j| bivariate::dot(field, a[i].iter().zip(b.iter().map(|row| &row[j]))))
}

/// The degrees in t and in θ.
pub(crate) fn degrees(a: &PolyMatrix) -> (usize, usize) {
    let lens = a.iter().flatten().fold((1, 1), |(t, theta), x| (t.max(x.len()), theta.max(bivariate::theta_len(x))));
    (lens.0 - 1, lens.1 - 1)
}

/// Bounds on the degrees in t and in θ of the minors of this size: the sum of the highest degrees of so many rows, or
/// of so many columns.
pub(crate) fn minor_degrees(a: &PolyMatrix, size: usize) -> (usize, usize) {
    let n = a.len();
    let bound = |degree: fn(&Bivariate) -> usize| {
        let of_rows = (0..n).map(|i| (0..n).map(|j| degree(&a[i][j])).max().unwrap_or(0)).collect();
        let of_columns = (0..n).map(|j| (0..n).map(|i| degree(&a[i][j])).max().unwrap_or(0)).collect();
        sum_of_highest(of_rows, size).min(sum_of_highest(of_columns, size))
    };
    (bound(|x| x.len().saturating_sub(1)), bound(|x| bivariate::theta_len(x).saturating_sub(1)))
}

fn sum_of_highest(mut numbers: Vec<usize>, count: usize) -> usize {
    numbers.sort_unstable();
    numbers.iter().rev().take(count).sum()
}

/// Refuses a matrix of this rank and these degrees if it would have too many coefficients.
pub(crate) fn check_size(rank: f64, t_degree: f64, theta_degree: f64) -> Result<()> {
    let entry = (t_degree + 1.0) * (theta_degree + 1.0);
    limits::check("the number of coefficients in one polynomial", entry, limits::MAX_ENTRY_COEFFICIENTS)?;
    // The header of a list takes as much room as three coefficients.
    limits::check(
        "the number of coefficients",
        rank * rank * (t_degree + 1.0) * (theta_degree + 1.0).max(2.0),
        MAX_COEFFICIENTS,
    )
}

/// The determinant, by Bareiss's fraction-free elimination.
pub(crate) fn determinant(field: &FiniteField, a: &PolyMatrix, monitor: &Monitor) -> Result<Bivariate> {
    eliminate(field, &mut a.clone(), false, monitor)
}

/// The determinant d, and d·a⁻¹ if d is not zero.
pub(crate) fn adjugate(field: &FiniteField, a: &PolyMatrix, monitor: &Monitor) -> Result<(Bivariate, PolyMatrix)> {
    let n = a.len();
    let mut rows: PolyMatrix = a.iter().zip(identity(n)).map(|(row, unit)| [row.clone(), unit].concat()).collect();
    let determinant = eliminate(field, &mut rows, true, monitor)?;
    Ok((determinant, rows.into_iter().map(|mut row| row.split_off(n)).collect()))
}

/// Refuses an elimination in dimension n whose minors reach these degrees, if it would take too long.
pub(crate) fn check_elimination(n: usize, t_degree: f64, theta_degree: f64) -> Result<()> {
    check_size(1.0, t_degree, theta_degree)?;
    limits::check_operations(
        "the determinant",
        (n as f64).powi(3) * ((t_degree + 1.0) * (theta_degree + 1.0) + 8.0) * 16.0,
    )
}

fn eliminate(field: &FiniteField, rows: &mut PolyMatrix, above_too: bool, monitor: &Monitor) -> Result<Bivariate> {
    let n = rows.len();
    if n > 1 {
        let (t_degree, theta_degree) = minor_degrees(rows, n);
        check_elimination(n, t_degree as f64, theta_degree as f64)?;
    }
    let mut previous = bivariate::one();
    for k in 0..n {
        let size = |i: &usize| rows[*i][k].len() * bivariate::theta_len(&rows[*i][k]);
        let Some(best) = (k..n).filter(|&i| !rows[i][k].is_empty()).min_by_key(size) else { return Ok(Vec::new()) };
        if best != k {
            rows.swap(k, best);
            rows[best].iter_mut().for_each(|x| *x = bivariate::neg(field, x));
        }
        let pivot_row = rows[k].clone();
        for i in (if above_too { 0 } else { k }..n).filter(|&i| i != k) {
            monitor.check()?;
            let factor = bivariate::neg(field, &std::mem::take(&mut rows[i][k]));
            for (entry, other) in rows[i].iter_mut().zip(&pivot_row).skip(k + 1) {
                let cross = bivariate::dot(field, [(&*entry, &pivot_row[k]), (&factor, other)].into_iter());
                *entry = if k == 0 {
                    cross
                } else {
                    bivariate::exact_quotient(field, &cross, &previous).expect("minors divide")
                };
            }
        }
        previous = pivot_row[k].clone();
    }
    Ok(previous)
}
