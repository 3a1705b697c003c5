//! The invariant factors of a finite F_q[t]-module, by Smith's normal form.

use super::{Poly, div_rem, gcd, lcm, mul, remainder, sub};
use crate::error::Result;
use crate::field::FiniteField;
use crate::resources::monitor::Monitor;

/// The invariant factors that are not 1, each dividing the next. The relations are the rows of a lower triangular matrix, up to its diagonal.
pub(crate) fn invariant_factors(field: &FiniteField, mut rows: Vec<Vec<Poly>>, monitor: &Monitor) -> Result<Vec<Poly>> {
    // The determinant kills the module, so all entries may be reduced modulo it.
    let determinant = rows.iter().enumerate().fold(vec![1], |product, (i, row)| mul(field, &product, &row[i]));
    let size = rows.len();
    for row in &mut rows {
        row.resize(size, Vec::new());
    }
    let mut diagonal = Vec::with_capacity(size);
    while !rows.is_empty() {
        monitor.check()?;
        // Each round clears the last row and column, or leaves an entry of lower degree.
        move_least_to_the_corner(&mut rows);
        for _ in 0..2 {
            reduce_last_column(field, &mut rows, &determinant);
            rows = (0..rows.len()).map(|j| rows.iter_mut().map(|row| std::mem::take(&mut row[j])).collect()).collect();
        }
        let last = rows.len() - 1;
        if (0..last).all(|i| rows[i][last].is_empty() && rows[last][i].is_empty()) {
            diagonal.push(gcd(field, &determinant, &rows[last][last]));
            rows.truncate(last);
            for row in &mut rows {
                row.truncate(last);
            }
        }
    }
    diagonal.retain(|entry| entry.len() > 1);
    for i in 0..diagonal.len() {
        for j in i + 1..diagonal.len() {
            [diagonal[i], diagonal[j]] =
                [gcd(field, &diagonal[i], &diagonal[j]), lcm(field, &diagonal[i], &diagonal[j])];
        }
    }
    diagonal.retain(|entry| entry.len() > 1);
    Ok(diagonal)
}

fn move_least_to_the_corner(rows: &mut [Vec<Poly>]) {
    let size = rows.len();
    let positions = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
    let least = positions.filter(|&(i, j)| !rows[i][j].is_empty()).min_by_key(|&(i, j)| rows[i][j].len());
    if let Some((i, j)) = least {
        rows.swap(i, size - 1);
        for row in rows {
            row.swap(j, size - 1);
        }
    }
}

/// Leaves the remainders by the corner in the last column, by operations on rows.
fn reduce_last_column(field: &FiniteField, rows: &mut [Vec<Poly>], modulus: &[u64]) {
    let Some((pivot_row, others)) = rows.split_last_mut() else { return };
    let last = others.len();
    for row in others.iter_mut().filter(|row| !row[last].is_empty()) {
        let (quotient, _) = div_rem(field, &row[last], &pivot_row[last]);
        for (entry, above) in row.iter_mut().zip(pivot_row.iter()) {
            *entry = remainder(field, &sub(field, entry, &mul(field, &quotient, above)), modulus);
        }
    }
}
