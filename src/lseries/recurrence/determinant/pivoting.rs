//! The determinant of any matrix of series in ε = T − 1, modulo a power of ε.
//!
//! An entry can be a pivot if its constant term divides all the coefficients in its column. The column is then divided by that power
//! of u, and any quotient gives it back exactly, so no precision is lost. What is left without a pivot is finished without a division.

use super::arithmetic::{Arithmetic, Entry, Prepared};
use crate::charpoly::{Matrix, run_determinant};
use crate::error::Result;
use crate::series::SeriesRing;

impl<'m, R: SeriesRing> Arithmetic<'m, R> {
    /// It takes s³/3 products for the size s, and m⁴/3 more if m columns are left without a pivot.
    pub(super) fn by_pivots(&self, mut rows: Vec<Vec<Entry<R>>>) -> Result<Entry<R>> {
        let ring = self.multiplier.ring;
        if self.len == 1 {
            let numbers = rows.into_iter().map(|row| row.into_iter().flatten().collect()).collect();
            return Ok(vec![run_determinant(self.multiplier, &Matrix::from_rows(numbers)?, &ring.zero())?]);
        }
        let mut product = vec![ring.one()];
        while let Some((i, j, valuation)) = self.pivot(&rows).filter(|_| rows.len() > 1) {
            let unit_part =
                |entry: Entry<R>| -> Entry<R> { entry.into_iter().map(|c| ring.shift_down(c, valuation)).collect() };
            let mut pivot_row = rows.remove(i);
            let pivot = pivot_row.remove(j);
            let signed = if (i + j) % 2 == 0 { pivot.clone() } else { self.negated(&pivot) };
            product = self.product(&self.prepared(product), &self.prepared(signed))?;
            let minus_inverse = self.prepared(self.negated_inverse(unit_part(pivot)));
            let pivot_row: Vec<_> = pivot_row.into_iter().map(|entry| self.prepared(entry)).collect();
            for row in &mut rows {
                let factor = self.prepared(self.product(&self.prepared(unit_part(row.remove(j))), &minus_inverse)?);
                for (entry, above) in row.iter_mut().zip(&pivot_row) {
                    *entry = self.plus_products(std::mem::take(entry), &[(&factor, above)])?;
                }
            }
        }
        self.product(&self.prepared(product), &self.prepared(self.without_division(rows)?))
    }

    /// The row, the column and the valuation of a pivot.
    fn pivot(&self, rows: &[Vec<Entry<R>>]) -> Option<(usize, usize, usize)> {
        let ring = self.multiplier.ring;
        (0..rows.len()).find_map(|j| {
            let least = rows.iter().flat_map(|row| &row[j]).map(|c| ring.valuation(c)).min()?;
            let i = rows.iter().position(|row| ring.valuation(&row[j][0]) == least)?;
            (least < ring.precision()).then_some((i, j, least))
        })
    }

    fn negated(&self, entry: &Entry<R>) -> Entry<R> {
        entry.iter().map(|c| self.multiplier.ring.neg(c)).collect()
    }

    /// x = −1/a, by x_0 = −1/a_0 and x_n = x_0·Σ_(i≥1) a_i·x_(n−i).
    fn negated_inverse(&self, a: Entry<R>) -> Entry<R> {
        let ring = self.multiplier.ring;
        let mut x = vec![ring.neg(&ring.inverse(&a[0]).expect("the pivot is a unit"))];
        for _ in 1..self.len {
            let products = a[1..].iter().zip(x.iter().rev()).map(|(a, x)| ring.mul(a, x));
            x.push(ring.mul(&x[0], &products.fold(ring.zero(), |sum, product| ring.add(&sum, &product))));
        }
        x
    }

    /// Bird's algorithm. Let μ(F) be F above the diagonal, with minus the sum of the later diagonal entries of F on it, and zero below.
    /// From F = A, after m − 1 steps F ← μ(F)·A the first entry of F is (−1)^(m−1)·det A.
    fn without_division(&self, mut rows: Vec<Vec<Entry<R>>>) -> Result<Entry<R>> {
        let m = rows.len();
        let matrix: Vec<Vec<Prepared<'m, R>>> =
            rows.iter().map(|row| row.iter().map(|entry| self.prepared_copy(entry)).collect()).collect();
        for _ in 1..m {
            let mut minus_sum = vec![self.multiplier.ring.zero()];
            for i in (0..m).rev() {
                let next_sum = self.difference(minus_sum.clone(), std::mem::take(&mut rows[i][i]));
                rows[i][i] = std::mem::replace(&mut minus_sum, next_sum);
                let of_mu: Vec<_> = rows[i][i..].iter().map(|entry| self.prepared_copy(entry)).collect();
                for j in i..m {
                    let pairs: Vec<_> = of_mu.iter().zip(&matrix[i..]).map(|(factor, row)| (factor, &row[j])).collect();
                    rows[i][j] = self.sum_of_products(&pairs)?;
                }
            }
        }
        Ok(if m % 2 == 1 { rows[0].swap_remove(0) } else { self.negated(&rows[0][0]) })
    }
}
