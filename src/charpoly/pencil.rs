//! The determinant of a matrix M(x) = Σ M_i·x^i of polynomials, as the characteristic polynomial of one constant matrix.
//!
//! 1. Constant operations on columns bring M_0 to echelon form. A column whose constant term becomes zero is divided by x, and goes
//!    in again. That ends with det M = ±x^w·det X(x), where X_0 is triangular and invertible, or with a column that is zero.
//! 2. With H_i = −X_0^(−1)·X_i, det X = det X_0·det(1 − Σ H_i·x^i).
//! 3. The latter is det(1 − x·C) for the companion matrix C. It has a row (j, i) for 1 ≤ i ≤ d_j, where d_j is the degree of column j.
//!    Its column (j, i) has H_i\[m, j\] in each row (m, 1), and 1 in the row (j, i + 1).

use super::echelon::Echelon;
use super::layout::{Layout, Planes};
use super::matrix::Matrix;
use super::run::hessenberg_in_planes;
use crate::dense::{InPlanes, Vector};
use crate::error::Result;
use crate::resources::memory;
use crate::series::{Multiplier, SeriesRing};
use std::collections::VecDeque;

/// A row that no vector has, and that `Vector::permuted` reads as zero.
const NO_ROW: usize = usize::MAX;

/// M + c(x)·1, over the field of a ring of precision 1.
pub(crate) struct Pencil<'a, R: SeriesRing> {
    pub multiplier: &'a Multiplier<'a, R>,
    pub form: &'a InPlanes<R, R::Element>,
    /// Each entry is the list of the codes of its coefficients.
    pub matrix: &'a Matrix<Vec<u64>>,
    /// c.
    pub diagonal: &'a [u64],
}

/// The result of step 1.
struct Reduced<E> {
    /// w.
    valuation: usize,
    /// ±det X_0.
    scalar: E,
    /// For each column j, the columns j of H_1, …, H_(d_j).
    quotients: Vec<Vec<Vector>>,
}

/// The columns with these lengths, from the shortest on. None has a vector yet.
fn by_degree(lens: &[usize]) -> VecDeque<(usize, Option<Vector>)> {
    let mut columns: Vec<usize> = (0..lens.len()).collect();
    columns.sort_by_key(|&j| lens[j]);
    columns.into_iter().map(|j| (j, None)).collect()
}

impl<R: SeriesRing> Pencil<'_, R> {
    /// The codes of the determinant. With D the sum of the degrees of the rows, it costs about D³ operations in the field.
    pub fn determinant(&self) -> Result<Vec<u64>> {
        let ring = self.multiplier.ring;
        let Some(Reduced { valuation, scalar, quotients }) = self.reduced()? else { return Ok(Vec::new()) };
        // The rows (j, 1) come first, then the rows (j, 2), and so on.
        let mut states = Vec::new();
        for i in 0..quotients.iter().map(Vec::len).max().unwrap_or(0) {
            states.extend((0..quotients.len()).filter(|&j| i < quotients[j].len()).map(|j| (j, i)));
        }
        let sources: Vec<usize> = states.iter().map(|&(m, i)| if i == 0 { m } else { NO_ROW }).collect();
        let column = |index: usize, rows: &[usize], vector: &mut Vector| {
            let (j, i) = states[index];
            *vector = quotients[j][i].permuted(&rows.iter().map(|&row| sources[row]).collect::<Vec<_>>());
            if let Some(position) = rows.iter().position(|&row| states[row] == (j, i + 1)) {
                vector.set_entry(position, &[1]);
            }
        };
        let companion = Planes::new(self.multiplier, self.form, states.len(), Box::new(column));
        let coefficients = hessenberg_in_planes(&companion)?;
        let mut codes = vec![0; valuation + coefficients.len()];
        for (code, c) in codes[valuation..].chunks_mut(1).zip(&coefficients) {
            (self.form.codes)(ring, &ring.mul(c, &scalar), code);
        }
        codes.truncate(codes.iter().rposition(|&code| code != 0).map_or(0, |degree| degree + 1));
        Ok(codes)
    }

    /// The columns of M_0, M_1, … on top of each other, for the transpose of M.
    fn stacked(&self, blocks: usize) -> Planes<'_, R> {
        let Self { multiplier, form, matrix, diagonal } = *self;
        let n = matrix.dimension;
        let planes = form.ring.shape.planes();
        // The planes of each distinct entry, and last those of c.
        let width = blocks * planes;
        let mut table = memory::filled(0, (matrix.entries.len() + 1) * width);
        for (codes, entries) in matrix.entries.iter().map(Vec::as_slice).chain([diagonal]).zip(table.chunks_mut(width))
        {
            for (&code, entry) in codes.iter().zip(entries.chunks_mut(planes)) {
                entry[0] = code;
                form.ring.spread_codes(entry);
            }
        }
        let column = move |j: usize, rows: &[usize], vector: &mut Vector| {
            for (position, &i) in rows[..n].iter().enumerate() {
                for (block, entry) in table[matrix.index(j, i) * width..][..width].chunks(planes).enumerate() {
                    // Only the rows of M_0 change their order.
                    let row = if block == 0 { position } else { block * n + i };
                    vector.set_entry(row, entry);
                    if i == j {
                        form.ring.add_to_entry(vector, row, &table[table.len() - width + block * planes..][..planes]);
                    }
                }
            }
        };
        Planes::new(multiplier, form, blocks * n, Box::new(column))
    }

    /// `None` if the determinant is zero.
    fn reduced(&self) -> Result<Option<Reduced<R::Element>>> {
        let ring = self.multiplier.ring;
        let n = self.matrix.dimension;
        let len_of_column = |j: usize| (0..n).map(|i| self.matrix[(j, i)].len()).fold(self.diagonal.len(), usize::max);
        let lens: Vec<usize> = (0..n).map(len_of_column).collect();
        let blocks = lens.iter().copied().fold(1, usize::max);
        let layout = self.stacked(blocks);
        let mut basis = Echelon::new(&layout);
        basis.pivot_rows = n;
        // A column takes multiples of the earlier ones, so those of low degrees go first.
        let mut waiting = by_degree(&lens);
        let mut sequence = Vec::with_capacity(n);
        let mut columns = Vec::with_capacity(n);
        let mut valuation = 0;
        let mut product = ring.one();
        while !waiting.is_empty() {
            self.multiplier.monitor.report("pencil", basis.len(), n)?;
            let mut numbers = Vec::new();
            let mut block = Vec::new();
            for (j, undivided) in waiting.drain(..layout.block_width().min(waiting.len())) {
                numbers.push(j);
                block.push(match undivided {
                    None => layout.column(j, &basis.order),
                    Some(column) => divided(&column, &basis.order, n),
                });
            }
            let pivots = basis.insert(&mut block)?;
            for ((j, column), pivot) in numbers.into_iter().zip(block).zip(pivots) {
                if let Some(pivot) = pivot {
                    product = ring.mul(&product, &pivot.unit);
                    sequence.push(j);
                    columns.push(column);
                    continue;
                }
                valuation += 1;
                // The degree of a determinant that is not zero is below the sum of the lengths.
                if column.first_residue(n..blocks * n).is_none() || valuation >= lens.iter().sum() {
                    return Ok(None);
                }
                waiting.push_front((j, Some(column)));
            }
        }
        let scalar = if basis.is_odd() == is_odd(sequence) { product } else { ring.neg(&product) };
        Ok(Some(Reduced { valuation, scalar, quotients: self.quotients(&layout, &basis, columns)? }))
    }

    /// Step 2.
    fn quotients(
        &self,
        layout: &Planes<R>,
        basis: &Echelon<R, Planes<R>>,
        columns: Vec<Vector>,
    ) -> Result<Vec<Vec<Vector>>> {
        let n = self.matrix.dimension;
        let mut degrees = Vec::with_capacity(n);
        let mut parts = Vec::new();
        for column in columns {
            let has_block = |&i: &usize| column.first_residue(i * n..(i + 1) * n).is_some();
            let degree = (1..layout.dimension() / n).rfind(has_block).unwrap_or(0);
            for i in 1..=degree {
                parts.push(column.permuted(&basis.order[..n].iter().map(|row| i * n + row).collect::<Vec<_>>()));
            }
            degrees.push(degree);
        }
        for block in parts.chunks_mut(layout.block_width()) {
            self.multiplier.monitor.check()?;
            basis.triangle.matrix.solve(layout.ring(), 0..n, block);
        }
        let mut parts = parts.into_iter();
        Ok(degrees.into_iter().map(|degree| parts.by_ref().take(degree).collect()).collect())
    }
}

/// A column without a constant term, divided by x. Its new constant term gets the `order` of the pivots.
fn divided(column: &Vector, order: &[usize], n: usize) -> Vector {
    let source = |&row: &usize| if row + n < order.len() { row + n } else { NO_ROW };
    column.permuted(&order.iter().map(source).collect::<Vec<_>>())
}

fn is_odd(mut permutation: Vec<usize>) -> bool {
    let mut is_odd = false;
    for i in 0..permutation.len() {
        while permutation[i] != i {
            let target = permutation[i];
            permutation.swap(i, target);
            is_odd = !is_odd;
        }
    }
    is_odd
}
