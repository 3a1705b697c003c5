//! Left-looking reduction to Hessenberg form: A·X = X·H, with X lower triangular and invertible.
//!
//! Column j + 1 of X is what remains of A·X_j after X_0, …, X_j are taken out, divided by the largest power u^w
//! that divides it. Its entry of least valuation is then a unit, and becomes the pivot. Any quotient by u^w
//! satisfies the equation exactly, so no precision is lost. X is not scaled to a unit diagonal: that leaves the
//! monomials u^w below the diagonal of H, which saves the products by them in the recurrence of `minors`.

use super::Matrix;
use super::minors::{Column, Entry, Minors};
use crate::error::Result;
use crate::series::{Factors, Multiplier, Operand, SeriesRing};
use crate::tuning::{PANEL_BYTES, PANEL_DIMENSION, ROWS_PER_BATCH};
use std::borrow::Cow;

struct Reduction<'a, R: SeriesRing> {
    multiplier: &'a Multiplier<'a, R>,
    matrix: &'a Matrix<R::Element>,
    entries: Vec<Operand<'a, R>>,
    /// How often each entry stands in the columns that are still needed.
    uses: Vec<u32>,
    /// The row and column of A at each position, as the pivots order them.
    order: Vec<usize>,
    /// The rows of X by position, up to the diagonal and the current column.
    rows: Vec<Vec<Operand<'a, R>>>,
    /// −1/X_ii, for the columns before the current one.
    scales: Vec<Operand<'a, R>>,
}

pub(crate) fn run_hessenberg<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    matrix: &Matrix<R::Element>,
) -> Result<Vec<R::Element>> {
    let n = matrix.dimension;
    let mut minors = Minors::new(multiplier);
    if n == 0 {
        return Ok(minors.finish());
    }
    let mut reduction = Reduction::new(multiplier, matrix);
    let mut pending = None;
    let mut subdiagonal = 0;
    let mut pivot = multiplier.ring.one();
    for j in 0..n {
        multiplier.monitor.report("characteristic polynomial", j, n)?;
        // The solve is sequential, so the pivot's inversion and the recurrence of the column before run beside it.
        let extend = || pending.take().map_or(Ok(()), |column| minors.extend(column, true));
        let invert = || negated_inverse(multiplier, &pivot);
        let (solved, (scale, extended)) =
            multiplier.join(j * n, || reduction.solve(j), || multiplier.join(j * n, invert, extend));
        let (mut negated, last) = solved?;
        extended?;
        reduction.scales.push(scale);
        negated.push(reduction.scaled(j, last));
        let column = Column { negated, subdiagonal };
        if j + 1 < n {
            (subdiagonal, pivot) = reduction.advance(j, &column)?;
        }
        pending = Some(column);
    }
    drop(reduction);
    pending.map_or(Ok(()), |column| minors.extend(column, false))?;
    multiplier.monitor.report("characteristic polynomial", n, n)?;
    Ok(minors.finish())
}

fn negated_inverse<'a, R: SeriesRing>(multiplier: &'a Multiplier<'a, R>, unit: &R::Element) -> Operand<'a, R> {
    let ring = multiplier.ring;
    let inverse = if *unit == ring.one() { ring.one() } else { ring.inverse(unit).expect("the pivot is a unit") };
    multiplier.operand(Cow::Owned(ring.neg(&inverse)))
}

impl<'a, R: SeriesRing> Reduction<'a, R> {
    fn new(multiplier: &'a Multiplier<'a, R>, matrix: &'a Matrix<R::Element>) -> Self {
        let n = matrix.dimension;
        let ring = multiplier.ring;
        let mut uses = vec![0; matrix.entries.len()];
        for &index in matrix.indices.iter() {
            uses[index as usize] += 1;
        }
        let entries = multiplier.map(matrix.entries.iter().collect(), |entry| multiplier.operand(Cow::Borrowed(entry)));
        let row = |i: usize| {
            let mut row = Vec::with_capacity(n.min(PANEL_DIMENSION));
            row.push(if i == 0 { multiplier.shared_operand(Cow::Owned(ring.one())) } else { Operand::zero() });
            row
        };
        let rows = (0..n).map(row).collect();
        Self { multiplier, matrix, entries, uses, order: (0..n).collect(), rows, scales: Vec::with_capacity(n) }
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
        column: &'s [Entry<'a, R>],
    ) -> impl Iterator<Item = Factors<'s, 'a, R>> {
        self.rows[i][start..].iter().zip(&column[start..]).map(|(x, (_, h))| (x, h))
    }

    /// Column j of −H above the diagonal, by forward substitution, and what is left in row j.
    fn solve(&self, j: usize) -> Result<(Vec<Entry<'a, R>>, R::Element)> {
        let multiplier = self.multiplier;
        let n = self.matrix.dimension;
        let in_panels = n >= PANEL_DIMENSION || (n >= PANEL_DIMENSION / 4 && multiplier.bytes_of(n) >= PANEL_BYTES);
        let mut column = Vec::with_capacity(j + 1);
        let mut panel = Vec::new().into_iter();
        let mut start = 0;
        loop {
            let i = column.len();
            let known = |i: usize| self.image(i, j).chain(self.taken_out(i, 0, &column));
            if in_panels && panel.len() == 0 {
                start = i;
                panel =
                    multiplier.dots((2 * ROWS_PER_BATCH).min(j + 1 - i), n - j + i, |row| known(i + row))?.into_iter();
            }
            let sum = match panel.next() {
                Some(sum) if i == start => sum,
                Some(sum) => multiplier.ring.add(&sum, &multiplier.dot(self.taken_out(i, start, &column))),
                None => multiplier.monitor.check().map(|()| multiplier.dot(known(i)))?,
            };
            if i == j {
                return Ok((column, sum));
            }
            column.push(self.scaled(i, sum));
        }
    }

    /// The entry of −H that takes `sum` out of row i.
    fn scaled(&self, i: usize, sum: R::Element) -> Entry<'a, R> {
        let multiplier = self.multiplier;
        let entry = match i {
            0 => multiplier.ring.neg(&sum),
            _ => multiplier.dot([(&multiplier.shared_operand(Cow::Owned(sum)), &self.scales[i])].into_iter()),
        };
        let operand = multiplier.shared_operand_from(&entry);
        (entry, operand)
    }

    /// Finds column j + 1 of X, and returns the valuation of H_(j+1,j) and the pivot.
    fn advance(&mut self, j: usize, column: &Column<'a, R>) -> Result<(usize, R::Element)> {
        let multiplier = self.multiplier;
        let ring = self.multiplier.ring;
        let n = self.matrix.dimension;
        let below = |i: usize| self.image(j + 1 + i, j).chain(self.taken_out(j + 1 + i, 0, &column.negated));
        let mut rest = multiplier.dots(n - j - 1, n, below)?;
        self.release(j);

        let valuations = rest.iter().map(|entry| ring.valuation(entry)).zip(0..);
        let (valuation, pivot) = valuations.min().expect("there is a row below the diagonal");
        rest.swap(0, pivot);
        self.order.swap(j + 1, j + 1 + pivot);
        self.rows.swap(j + 1, j + 1 + pivot);
        let shift = if valuation < ring.precision() {
            valuation
        } else {
            rest[0] = ring.one();
            0
        };
        let unit = ring.shift_down(rest[0].clone(), shift);
        let operands =
            multiplier.map(rest, |entry| multiplier.shared_operand(Cow::Owned(ring.shift_down(entry, shift))));
        for (row, operand) in self.rows[j + 1..].iter_mut().zip(operands) {
            row.push(operand);
        }
        Ok((valuation, unit))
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
        for row in self.rows[j + 1..].iter_mut() {
            row[j].end_sharing();
        }
    }
}
