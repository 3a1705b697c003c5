//! Vectors and blocks as planes, for the short series of a ring that has them.

use super::seam::Layout;
use crate::charpoly::matrix::Matrix;
use crate::dense::{Form, InPlanes, PlaneRing, Rectangle, Store, Triangular, Vector};
use crate::error::Result;
use crate::resources::{memory, parallel};
use crate::series::{Multiplier, PackedCodes, SeriesRing};
use crate::tuning::{BLOCK_PLANES, VECTORS_PER_PASS};
use std::borrow::Cow;
use std::ops::Range;
use std::slice;

/// Sets a vector to the entries of column j in these rows.
pub(crate) type Columns<'a> = Box<dyn Fn(usize, &[usize], &mut Vector) + Sync + 'a>;

pub(crate) struct Planes<'a, R: SeriesRing> {
    multiplier: &'a Multiplier<'a, R>,
    pub(in crate::charpoly) form: &'a InPlanes<R, R::Element>,
    dimension: usize,
    columns: Columns<'a>,
}

pub(crate) struct Triangle {
    pub(in crate::charpoly) matrix: Triangular,
    /// Its last column, from the diagonal on.
    last: Vector,
}

impl<'a, R: SeriesRing> Planes<'a, R> {
    pub fn new(
        multiplier: &'a Multiplier<'a, R>,
        form: &'a InPlanes<R, R::Element>,
        dimension: usize,
        columns: Columns<'a>,
    ) -> Self {
        Self { multiplier, form, dimension, columns }
    }

    /// It takes the transpose, since the matrix is stored by rows.
    pub fn of_matrix(
        multiplier: &'a Multiplier<'a, R>,
        form: &'a InPlanes<R, R::Element>,
        matrix: &'a Matrix<R::Element>,
    ) -> Self {
        let n = matrix.dimension;
        let planes = form.ring.shape.planes();
        let write = move |element, entry: &mut [u64]| form.write_entry(multiplier.ring, element, entry);
        if matrix.entries.len() > n * n / 4 {
            let columns = move |j: usize, rows: &[usize], vector: &mut Vector| {
                let mut entries = vec![0; rows.len() * planes];
                for (entry, &i) in entries.chunks_exact_mut(planes).zip(rows) {
                    write(&matrix.entries[matrix.index(j, i)], entry);
                }
                vector.gather(&entries, rows.len(), |row| row);
            };
            return Self::new(multiplier, form, n, Box::new(columns));
        }
        // Entries that are repeated are converted once.
        let mut table = memory::filled(0, matrix.entries.len() * planes);
        for (element, entry) in matrix.entries.iter().zip(table.chunks_mut(planes)) {
            write(element, entry);
        }
        let columns = move |j: usize, rows: &[usize], vector: &mut Vector| {
            let indices = &matrix.indices[j * n..][..n];
            vector.gather(&table, rows.len(), |row| indices[rows[row]] as usize);
        };
        Self::new(multiplier, form, n, Box::new(columns))
    }

    /// It takes the transpose of the matrix whose rows have these codes, with all the digits of the ring for each entry.
    pub fn of_codes(
        multiplier: &'a Multiplier<'a, R>,
        form: &'a InPlanes<R, R::Element>,
        codes: &'a [PackedCodes],
    ) -> Self {
        let shape = form.ring.shape;
        let columns = move |j: usize, rows: &[usize], vector: &mut Vector| {
            let mut residues = codes[j].to_vec();
            if shape.degree > 1 {
                let mut entry = vec![0; shape.planes()];
                for digits in std::mem::take(&mut residues).chunks(shape.precision) {
                    entry[..shape.precision].copy_from_slice(digits);
                    form.ring.spread_codes(&mut entry);
                    residues.extend_from_slice(&entry);
                }
            }
            vector.gather(&residues, rows.len(), |row| rows[row]);
        };
        Self::new(multiplier, form, codes.len(), Box::new(columns))
    }

    pub(in crate::charpoly) fn ring(&self) -> &PlaneRing {
        &self.form.ring
    }

    fn entry_of(&self, element: &R::Element) -> Vec<u64> {
        let mut entry = vec![0; self.ring().shape.planes()];
        self.form.write_entry(self.multiplier.ring, element, &mut entry);
        entry
    }

    fn times(&self, matrix: &dyn Store, rectangle: Rectangle, vector: &Vector) -> Vector {
        let mut product = self.ring().zero_vector(rectangle.rows.end);
        self.ring().add_products(matrix, rectangle, slice::from_ref(vector), slice::from_mut(&mut product));
        product
    }
}

impl<R: SeriesRing> Layout<R> for Planes<'_, R> {
    type Vector = Vector;
    type Square = Box<dyn Store>;
    type Triangle = Triangle;
    type Table = Box<dyn Store>;

    fn multiplier(&self) -> &Multiplier<'_, R> {
        self.multiplier
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn block_width(&self) -> usize {
        let passes = BLOCK_PLANES.div_ceil(VECTORS_PER_PASS * self.ring().shape.planes());
        // Each thread needs a pass, and up to four get a whole block. More would cost much memory.
        let threads = self.ring().threads;
        VECTORS_PER_PASS * threads.max(passes * threads.min(4))
    }

    /// Planes skip only whole groups of zeros, which another order would scatter.
    fn sparse_order(&self) -> Vec<usize> {
        (0..self.dimension).collect()
    }

    fn is_worth_sharing(&self, terms: usize) -> bool {
        self.ring().is_worth_sharing(terms)
    }

    fn zero_vector(&self, len: usize) -> Vector {
        self.ring().zero_vector(len)
    }

    fn column(&self, j: usize, rows: &[usize]) -> Vector {
        let mut vector = self.zero_vector(rows.len());
        (self.columns)(j, rows, &mut vector);
        vector
    }

    fn entry<'v>(&self, vector: &'v Vector, row: usize) -> Cow<'v, R::Element> {
        Cow::Owned(self.form.element(self.multiplier.ring, &vector.entry(row)))
    }

    fn add_to_entry(&self, vector: &mut Vector, row: usize, term: &R::Element) {
        self.ring().add_to_entry(vector, row, &self.entry_of(term));
    }

    fn swap(&self, vector: &mut Vector, i: usize, j: usize) {
        vector.swap(i, j);
    }

    fn least_valuation(&self, vector: &Vector, rows: Range<usize>) -> Option<(usize, usize)> {
        vector.first_residue(rows).map(|(plane, row)| (plane / self.ring().shape.degree, row))
    }

    fn shift_down(&self, vector: &mut Vector, rows: Range<usize>, shift: usize) {
        vector.lower(rows, shift * self.ring().shape.degree);
    }

    fn square(&self) -> Self::Square {
        let n = self.dimension;
        let rows: Vec<usize> = (0..n).collect();
        let mut square = self.ring().zero_matrix(Form::Full, n);
        let is_shared = self.is_worth_sharing(n * n);
        let mut stored = vec![self.zero_vector(n); if is_shared { self.block_width() } else { 1 }];
        let mut gathered = stored.clone();
        let mut waiting = 0..0;
        // One block of columns is gathered while the one before it is stored.
        while waiting.start < n {
            let next = waiting.end..n.min(waiting.end + gathered.len());
            parallel::join(
                is_shared,
                || waiting.zip(&stored).for_each(|(j, column)| square.set_column(j, 0..n, column)),
                || next.clone().zip(&mut gathered).for_each(|(j, column)| (self.columns)(j, &rows, column)),
            );
            std::mem::swap(&mut stored, &mut gathered);
            waiting = next;
        }
        square
    }

    fn permute(&self, square: &mut Self::Square, i: usize, j: usize) {
        square.swap_rows(i, j, self.dimension);
        square.swap_columns(i, j);
    }

    fn product(&self, square: &Self::Square, rows: Range<usize>, len: usize, vector: Vector) -> Result<Vector> {
        Ok(self.times(&**square, Rectangle { rows, columns: 0..len }, &vector))
    }

    fn triangle(&self) -> Triangle {
        Triangle { matrix: Triangular::new(self.ring(), self.dimension), last: self.zero_vector(self.dimension) }
    }

    fn swap_rows(&self, triangle: &mut Triangle, i: usize, j: usize) {
        triangle.matrix.swap_rows(i, j);
    }

    fn push(&self, triangle: &mut Triangle, vector: &mut Vector) {
        let ring = self.multiplier.ring;
        let inverse = ring.inverse(&self.entry(vector, triangle.matrix.len())).expect("the pivot is a unit");
        triangle.matrix.push(self.ring(), vector, &self.entry_of(&ring.neg(&inverse)));
        triangle.last.clone_from(vector);
    }

    fn reduce(&self, triangle: &mut Triangle, columns: Range<usize>, vectors: &mut [Vector]) -> Result<()> {
        triangle.matrix.reduce(self.ring(), columns, vectors);
        self.multiplier.monitor.check()
    }

    fn reduced_image(
        &self,
        square: &mut Self::Square,
        triangle: &mut Triangle,
        beside: impl FnOnce() -> Result<()> + Send,
    ) -> Result<Vector> {
        let n = self.dimension;
        let len = triangle.matrix.len();
        let mut image = self.times(&**square, Rectangle { rows: 0..n, columns: len - 1..n }, &triangle.last);
        let solve = || triangle.matrix.solve(self.ring(), 0..len, slice::from_mut(&mut image));
        parallel::join(self.is_worth_sharing(len * len), solve, beside).1?;
        triangle.matrix.add_columns(
            self.ring(),
            Rectangle { rows: len..n, columns: 0..len },
            slice::from_mut(&mut image),
        );
        Ok(image)
    }

    fn table(&self) -> Self::Table {
        self.ring().zero_matrix(Form::Upper, self.dimension)
    }

    fn extend(
        &self,
        table: &mut Self::Table,
        polynomial: &mut Vector,
        mut factors: Vector,
        first: usize,
        shifts: &[usize],
    ) -> Result<()> {
        let len = shifts.len();
        table.set_column(len - 1, 0..len, polynomial);
        polynomial.insert_zero(len);
        for i in (first..len).filter(|&i| shifts[i] > 0) {
            factors.raise(i, shifts[i] * self.ring().shape.degree);
        }
        let rectangle = Rectangle { rows: 0..len, columns: first..len };
        self.ring().add_products(&**table, rectangle, &[factors], slice::from_mut(polynomial));
        Ok(())
    }
}
