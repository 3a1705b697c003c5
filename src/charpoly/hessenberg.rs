//! Left-looking reduction to Hessenberg form: A·X = X·H, with X lower triangular and invertible.
//!
//! Column j + 1 of X is what remains of A·X_j after X_0, …, X_j are taken out, divided by the largest power u^w
//! that divides it. Its entry of least valuation is then a unit, and becomes the pivot. Any quotient by u^w
//! satisfies the equation exactly, so no precision is lost. X is not scaled to a unit diagonal: that leaves the
//! monomials u^w below the diagonal of H, which saves the products by them in the recurrence of `minors`.

use super::Matrix;
use super::minors::{Column, Minors};
use super::workshop::{Factors, Operand, Workshop};
use crate::error::Result;
use crate::series::SeriesRing;
use crate::tuning::{PANEL_BYTES, PANEL_DIMENSION, ROWS_PER_BATCH};
use std::borrow::Cow;

struct Reduction<'a, R: SeriesRing> {
    shop: &'a Workshop<'a, R>,
    matrix: &'a Matrix<R::Element>,
    entries: Vec<Operand<'a, R>>,
    /// How often each entry stands in the columns that are still needed.
    uses: Vec<u32>,
    /// The row and column of A at each position, as the pivots order them.
    order: Vec<usize>,
    /// The rows of X by position, up to the diagonal and the current column.
    rows: Vec<Vec<Operand<'a, R>>>,
    /// −1/X_ii.
    scales: Vec<Operand<'a, R>>,
}

pub(crate) fn run<R: SeriesRing>(shop: &Workshop<R>, matrix: &Matrix<R::Element>) -> Result<Vec<R::Element>> {
    let n = matrix.dimension;
    let mut minors = Minors::new(shop);
    if n == 0 {
        return Ok(minors.finish());
    }
    let mut reduction = Reduction::new(shop, matrix);
    let mut pending = None;
    let mut subdiagonal = 0;
    for j in 0..n {
        shop.monitor.report("characteristic polynomial", j, n)?;
        // The solve is sequential, so the recurrence of the column before runs beside it.
        let extend = || pending.take().map_or(Ok(()), |column| minors.extend(column, true));
        let (column, extended) = shop.join(j * n, || reduction.solve(j), extend);
        let column = Column { negated: column?, subdiagonal };
        extended?;
        if j + 1 < n {
            subdiagonal = reduction.advance(j, &column)?;
        }
        pending = Some(column);
    }
    drop(reduction);
    pending.map_or(Ok(()), |column| minors.extend(column, false))?;
    shop.monitor.report("characteristic polynomial", n, n)?;
    Ok(minors.finish())
}

impl<'a, R: SeriesRing> Reduction<'a, R> {
    fn new(shop: &'a Workshop<'a, R>, matrix: &'a Matrix<R::Element>) -> Self {
        let (n, ring) = (matrix.dimension, shop.ring);
        let mut uses = vec![0; matrix.entries.len()];
        matrix.indices.iter().for_each(|&index| uses[index as usize] += 1);
        let used = matrix.entries.iter().zip(&uses).collect();
        let entries =
            shop.map(used, |(entry, &uses)| if uses > 0 { shop.keep(Cow::Borrowed(entry)) } else { Operand::zero() });
        let first = |i| if i == 0 { shop.pin(Cow::Owned(ring.one())) } else { Operand::zero() };
        let rows = (0..n).map(|i| vec![first(i)]).collect();
        let scales = vec![shop.keep(Cow::Owned(ring.neg(&ring.one())))];
        Self { shop, matrix, entries, uses, order: (0..n).collect(), rows, scales }
    }

    /// The terms of row i of A·X_j.
    fn image(&self, i: usize, j: usize) -> impl Iterator<Item = Factors<'_, 'a, R>> {
        let indices = &self.matrix.indices[self.order[i] * self.matrix.dimension..];
        self.order[j..].iter().zip(&self.rows[j..]).map(move |(&m, row)| (&self.entries[indices[m] as usize], &row[j]))
    }

    /// The terms of row i of −X·H_j that come from the entries `start..` of the column, as far as it is known.
    fn taken_out<'s>(
        &'s self,
        i: usize,
        start: usize,
        column: &'s [(R::Element, Operand<'a, R>)],
    ) -> impl Iterator<Item = Factors<'s, 'a, R>> {
        self.rows[i][start..].iter().zip(&column[start..]).map(|(x, (_, h))| (x, h))
    }

    /// Column j of −H down to the diagonal, by forward substitution.
    fn solve(&self, j: usize) -> Result<Vec<(R::Element, Operand<'a, R>)>> {
        let (shop, n) = (self.shop, self.matrix.dimension);
        let panel = if n >= PANEL_DIMENSION || (n >= PANEL_DIMENSION / 4 && shop.bytes_of(n) >= PANEL_BYTES) {
            2 * ROWS_PER_BATCH
        } else {
            1
        };
        let mut column = Vec::with_capacity(j + 1);
        for start in (0..=j).step_by(panel) {
            let known = |i: usize| self.image(start + i, j).chain(self.taken_out(start + i, 0, &column));
            let sums = shop.dots(panel.min(j + 1 - start), n - j + start, known)?;
            for (i, mut sum) in (start..).zip(sums) {
                if i > start {
                    sum = shop.ring.add(&sum, &shop.dot(self.taken_out(i, start, &column)));
                }
                let entry = shop.dot([(&shop.pin(Cow::Owned(sum)), &self.scales[i])].into_iter());
                column.push((entry.clone(), shop.pin(Cow::Owned(entry))));
            }
        }
        Ok(column)
    }

    /// Finds column j + 1 of X and its pivot, and returns the valuation of H_(j+1,j).
    fn advance(&mut self, j: usize, column: &Column<'a, R>) -> Result<usize> {
        let (shop, ring, n) = (self.shop, self.shop.ring, self.matrix.dimension);
        let below = |i: usize| self.image(j + 1 + i, j).chain(self.taken_out(j + 1 + i, 0, &column.negated));
        let mut rest = shop.dots(n - j - 1, n, below)?;
        self.release(j);

        let valuations = rest.iter().map(|entry| ring.valuation(entry)).zip(0..);
        let (valuation, pivot) = valuations.min().expect("there is a row below the diagonal");
        rest.swap(0, pivot);
        self.order.swap(j + 1, j + 1 + pivot);
        self.rows.swap(j + 1, j + 1 + pivot);
        let mut rest: Vec<_> = rest.into_iter().map(|entry| ring.shift_down(entry, valuation)).collect();
        if valuation >= ring.precision() {
            rest[0] = ring.one();
        }
        let unit = rest[0].clone();
        let invert = || shop.keep(Cow::Owned(ring.neg(&ring.inverse(&unit).expect("the pivot is a unit"))));
        let (scale, operands) = shop.join(8 * (n - j), invert, || shop.map(rest, |entry| shop.pin(Cow::Owned(entry))));
        self.scales.push(scale);
        self.rows[j + 1..].iter_mut().zip(operands).for_each(|(row, operand)| row.push(operand));
        Ok(valuation)
    }

    /// Frees what step j was the last to need.
    fn release(&mut self, j: usize) {
        for row in 0..self.matrix.dimension {
            let index = self.matrix.index(row, self.order[j]);
            self.uses[index] -= 1;
            if self.uses[index] == 0 {
                self.entries[index] = Operand::zero();
            }
        }
        self.rows[j][j] = Operand::zero();
        self.rows[j + 1..].iter_mut().for_each(|row| row[j].unpin());
    }
}
