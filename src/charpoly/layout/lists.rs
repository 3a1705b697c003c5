//! Vectors and blocks as lists of series, for any ring. Each entry of a product is one dot product of prepared series.

use super::seam::Layout;
use crate::charpoly::markowitz::markowitz_order;
use crate::charpoly::matrix::Matrix;
use crate::error::Result;
use crate::resources::parallel;
use crate::series::{Factors, Multiplier, Operand, SeriesRing};
use crate::tuning::{COLUMNS_PER_THREAD, PANEL_BYTES, PANEL_DIMENSION, ROWS_PER_BATCH};
use std::borrow::Cow;
use std::ops::Range;

pub(in crate::charpoly) struct Lists<'a, R: SeriesRing> {
    pub multiplier: &'a Multiplier<'a, R>,
    pub matrix: &'a Matrix<R::Element>,
}

pub(in crate::charpoly) struct Vector<'a, R: SeriesRing> {
    entries: Vec<R::Element>,
    /// The first entries, if a reduction has prepared them.
    prepared: Vec<Operand<'a, R>>,
}

pub(in crate::charpoly) struct Square<'a, R: SeriesRing> {
    /// The distinct entries.
    entries: Vec<Operand<'a, R>>,
    /// How often each stands in the columns that are still needed.
    uses: Vec<u32>,
    /// The row and column of the given matrix at each position.
    order: Vec<usize>,
}

/// −1/X_ii, or `None` where that is −1.
type Scale<'a, R> = Option<Operand<'a, R>>;

pub(in crate::charpoly) struct Triangle<'a, R: SeriesRing> {
    /// Each up to the diagonal and the last column.
    rows: Vec<Vec<Operand<'a, R>>>,
    /// That of the last column is found only when it is needed.
    scales: Vec<Scale<'a, R>>,
    /// The diagonal entry of the last column, until then.
    pivot: Option<R::Element>,
}

impl<R: SeriesRing> Vector<'_, R> {
    fn new(entries: Vec<R::Element>) -> Self {
        Self { entries, prepared: Vec::new() }
    }
}

impl<'a, R: SeriesRing> Triangle<'a, R> {
    /// The columns so far.
    fn len(&self) -> usize {
        self.scales.len() + usize::from(self.pivot.is_some())
    }

    /// After a reduction, the last column has its scale and is no longer a factor of every row.
    fn finish_column(&mut self, scale: Option<Scale<'a, R>>) {
        let last = self.len() - 1;
        self.pivot = None;
        self.scales.extend(scale);
        self.rows[last][last] = Operand::zero();
        for row in self.rows[last + 1..].iter_mut() {
            row[last].end_sharing();
        }
    }
}

/// What is being reduced: A·X_j for the last column X_j, or a given vector.
enum Source<'s, 'a, R: SeriesRing> {
    Image(&'s Square<'a, R>),
    Given(&'s [R::Element]),
}

/// One reduction, by the columns of X from `first` to `last`. Each entry of its result is a single dot product.
struct Reduction<'s, 'a, R: SeriesRing> {
    lists: &'s Lists<'a, R>,
    triangle: &'s Triangle<'a, R>,
    source: Source<'s, 'a, R>,
    first: usize,
    last: usize,
}

impl<'a, R: SeriesRing> Reduction<'_, 'a, R> {
    /// The terms of row i of A·X_j, if that is the source.
    fn image(&self, i: usize) -> impl Iterator<Item = Factors<'_, 'a, R>> {
        let matrix = self.lists.matrix;
        let j = self.last;
        let (entries, columns, indices) = match self.source {
            Source::Image(square) => {
                (&square.entries[..], &square.order[j..], &matrix.indices[square.order[i] * matrix.dimension..])
            }
            Source::Given(_) => Default::default(),
        };
        columns.iter().zip(&self.triangle.rows[j..]).map(move |(&m, row)| (&entries[indices[m] as usize], &row[j]))
    }

    /// The terms of row i of X·h that come from the columns `start..`, as far as h is known.
    fn taken_out<'t>(
        &'t self,
        i: usize,
        start: usize,
        h: &'t Vector<'a, R>,
    ) -> impl Iterator<Item = Factors<'t, 'a, R>> {
        self.triangle.rows[i][start..].iter().zip(&h.prepared[start - self.first..])
    }

    /// All the terms of row i.
    fn terms<'t>(&'t self, i: usize, h: &'t Vector<'a, R>) -> impl Iterator<Item = Factors<'t, 'a, R>> {
        self.image(i).chain(self.taken_out(i, self.first, h))
    }

    /// About the terms in row i.
    fn width(&self, i: usize) -> usize {
        let of_image = if let Source::Image(_) = self.source { self.lists.matrix.dimension - self.last } else { 0 };
        of_image + i.min(self.last + 1) - self.first
    }

    fn plus_given(&self, i: usize, sum: R::Element) -> R::Element {
        if let Source::Given(entries) = self.source { self.lists.multiplier.ring.add(&entries[i], &sum) } else { sum }
    }

    /// The reduced vector from the row `first` on, and the scale of the last column if it was still to be found.
    fn run(&self) -> Result<(Vector<'a, R>, Option<Scale<'a, R>>)> {
        let Lists { multiplier, matrix } = self.lists;
        let n = matrix.dimension;
        // The substitution is sequential, so the pivot's inversion runs beside it.
        let invert = || self.triangle.pivot.as_ref().map(|pivot| self.lists.scale_for(pivot));
        let (solved, scale) = multiplier.join(self.last * n, || self.solve(), invert);
        let (mut h, left) = solved?;
        self.push_scaled(&mut h, left, scale.as_ref().unwrap_or_else(|| &self.triangle.scales[self.last]));
        let below = self.last + 1;
        let rest = multiplier.dots(n - below, self.width(below), |row| self.terms(below + row, &h))?;
        h.entries.extend((below..).zip(rest).map(|(i, sum)| self.plus_given(i, sum)));
        Ok((h, scale))
    }

    /// h without its last entry, by forward substitution, and what is left in the row of that entry.
    fn solve(&self) -> Result<(Vector<'a, R>, R::Element)> {
        let multiplier = self.lists.multiplier;
        let n = self.lists.matrix.dimension;
        let in_panels = n >= PANEL_DIMENSION || (n >= PANEL_DIMENSION / 4 && multiplier.bytes_of(n) >= PANEL_BYTES);
        let mut h = Vector { entries: Vec::with_capacity(n), prepared: Vec::with_capacity(self.last + 1) };
        let mut panel = Vec::new().into_iter();
        let mut start = 0;
        loop {
            let i = self.first + h.entries.len();
            if in_panels && panel.len() == 0 {
                start = i;
                let count = (2 * ROWS_PER_BATCH).min(self.last + 1 - i);
                panel = multiplier.dots(count, self.width(i), |row| self.terms(i + row, &h))?.into_iter();
            }
            let sum = match panel.next() {
                Some(sum) if i == start => sum,
                Some(sum) => multiplier.ring.add(&sum, &multiplier.dot(self.taken_out(i, start, &h))),
                None => multiplier.monitor.check().map(|()| multiplier.dot(self.terms(i, &h)))?,
            };
            let sum = self.plus_given(i, sum);
            if i == self.last {
                return Ok((h, sum));
            }
            self.push_scaled(&mut h, sum, &self.triangle.scales[i]);
        }
    }

    /// Appends the entry of h that takes `sum` out of a row with this scale.
    fn push_scaled(&self, h: &mut Vector<'a, R>, sum: R::Element, scale: &Scale<'a, R>) {
        let multiplier = self.lists.multiplier;
        let entry = match scale {
            None => multiplier.ring.neg(&sum),
            Some(scale) => multiplier.dot([(&multiplier.shared_operand(Cow::Owned(sum)), scale)].into_iter()),
        };
        h.prepared.push(multiplier.shared_operand_from(&entry));
        h.entries.push(entry);
    }
}

impl<'a, R: SeriesRing> Lists<'a, R> {
    fn scale_for(&self, pivot: &R::Element) -> Scale<'a, R> {
        let ring = self.multiplier.ring;
        let negated_inverse = || ring.neg(&ring.inverse(pivot).expect("the pivot is a unit"));
        (*pivot != ring.one()).then(|| self.multiplier.operand(Cow::Owned(negated_inverse())))
    }

    /// The source, reduced by the columns from `first` on. It starts with the row `first`.
    fn reduced(
        &self,
        triangle: &mut Triangle<'a, R>,
        first: usize,
        source: Source<'_, 'a, R>,
    ) -> Result<Vector<'a, R>> {
        let last = triangle.len() - 1;
        let (reduced, scale) = Reduction { lists: self, triangle, source, first, last }.run()?;
        triangle.finish_column(scale);
        Ok(reduced)
    }

    fn shared(&self, entries: Vec<R::Element>) -> Vec<Operand<'a, R>> {
        let multiplier = self.multiplier;
        multiplier.map(entries, |entry| multiplier.shared_operand(Cow::Owned(entry)))
    }
}

impl<'a, R: SeriesRing> Layout<R> for Lists<'a, R> {
    type Vector = Vector<'a, R>;
    type Square = Square<'a, R>;
    type Triangle = Triangle<'a, R>;
    /// The columns, of which those that are no longer needed are empty.
    type Table = Vec<Vec<Operand<'a, R>>>;

    fn multiplier(&self) -> &Multiplier<'_, R> {
        self.multiplier
    }

    fn dimension(&self) -> usize {
        self.matrix.dimension
    }

    /// A substitution is sequential, so each thread takes a column of its own. Each doubling of the block costs another transform
    /// for half of the entries, and each column is prepared whatever the budget.
    fn block_width(&self) -> usize {
        let n = self.matrix.dimension;
        let width = self.multiplier.threads_for(n * n).min(n / COLUMNS_PER_THREAD);
        if self.multiplier.can_prepare(n * n) { width.max(1) } else { 1 }
    }

    fn sparse_order(&self) -> Vec<usize> {
        let ring = self.multiplier.ring;
        let is_present: Vec<bool> =
            self.matrix.entries.iter().map(|entry| ring.valuation(entry) < ring.precision()).collect();
        markowitz_order(self.matrix.dimension, |i, j| is_present[self.matrix.index(i, j)])
    }

    fn is_worth_sharing(&self, terms: usize) -> bool {
        self.multiplier.threads_for(terms) > 1
    }

    fn zero_vector(&self, len: usize) -> Self::Vector {
        Vector::new(vec![self.multiplier.ring.zero(); len])
    }

    fn column(&self, j: usize, rows: &[usize]) -> Self::Vector {
        Vector::new(rows.iter().map(|&i| self.matrix.entries[self.matrix.index(i, j)].clone()).collect())
    }

    fn entry<'v>(&self, vector: &'v Self::Vector, row: usize) -> Cow<'v, R::Element> {
        Cow::Borrowed(&vector.entries[row])
    }

    fn add_to_entry(&self, vector: &mut Self::Vector, row: usize, term: &R::Element) {
        vector.entries[row] = self.multiplier.ring.add(&vector.entries[row], term);
    }

    fn swap(&self, vector: &mut Self::Vector, i: usize, j: usize) {
        vector.entries.swap(i, j);
    }

    fn least_valuation(&self, vector: &Self::Vector, rows: Range<usize>) -> Option<(usize, usize)> {
        let ring = self.multiplier.ring;
        let least = rows.map(|row| (ring.valuation(&vector.entries[row]), row)).min();
        least.filter(|&(valuation, _)| valuation < ring.precision())
    }

    fn shift_down(&self, vector: &mut Self::Vector, rows: Range<usize>, shift: usize) {
        let ring = self.multiplier.ring;
        for entry in vector.entries[rows].iter_mut().filter(|_| shift > 0) {
            *entry = ring.shift_down(std::mem::replace(entry, ring.zero()), shift);
        }
    }

    fn square(&self) -> Self::Square {
        let Self { multiplier, matrix } = *self;
        let mut uses = vec![0; matrix.entries.len()];
        for &index in matrix.indices.iter() {
            uses[index as usize] += 1;
        }
        let entries = multiplier.map(matrix.entries.iter().collect(), |entry| multiplier.operand(Cow::Borrowed(entry)));
        Square { entries, uses, order: (0..matrix.dimension).collect() }
    }

    fn permute(&self, square: &mut Self::Square, i: usize, j: usize) {
        square.order.swap(i, j);
    }

    fn product(
        &self,
        square: &Self::Square,
        rows: Range<usize>,
        len: usize,
        mut vector: Self::Vector,
    ) -> Result<Self::Vector> {
        vector.entries.truncate(len);
        let operands = self.shared(vector.entries);
        let terms = |row: usize| {
            let i = square.order[rows.start + row];
            square.order.iter().zip(&operands).map(move |(&j, x)| (&square.entries[self.matrix.index(i, j)], x))
        };
        let mut entries = self.multiplier.dots(rows.len(), len, terms)?;
        if rows.start > 0 {
            entries.splice(..0, self.zero_vector(rows.start).entries);
        }
        Ok(Vector::new(entries))
    }

    fn triangle(&self) -> Self::Triangle {
        let n = self.matrix.dimension;
        let rows = (0..n).map(|_| Vec::with_capacity(n.min(PANEL_DIMENSION))).collect();
        Triangle { rows, scales: Vec::with_capacity(n), pivot: None }
    }

    fn swap_rows(&self, triangle: &mut Self::Triangle, i: usize, j: usize) {
        triangle.rows.swap(i, j);
    }

    fn push(&self, triangle: &mut Self::Triangle, vector: &mut Self::Vector) {
        let j = triangle.len();
        let column = vector.entries.split_off(j);
        triangle.scales.extend(triangle.pivot.replace(column[0].clone()).map(|earlier| self.scale_for(&earlier)));
        for (row, operand) in triangle.rows[j..].iter_mut().zip(self.shared(column)) {
            row.push(operand);
        }
    }

    fn reduce(&self, triangle: &mut Self::Triangle, columns: Range<usize>, vectors: &mut [Self::Vector]) -> Result<()> {
        let Some(last) = columns.clone().last() else { return Ok(()) };
        let first = columns.start;
        let results = parallel::map(vectors.len() > 1, vectors.iter_mut().collect(), &|vector| -> Result<_> {
            let source = Source::Given(&vector.entries);
            let (mut reduced, scale) = Reduction { lists: self, triangle, source, first, last }.run()?;
            vector.entries.truncate(first);
            vector.entries.append(&mut reduced.entries);
            Ok(scale)
        });
        // Each has found the same scale.
        let mut scales = results.into_iter().collect::<Result<Vec<_>>>()?;
        triangle.finish_column(scales.pop().flatten());
        Ok(())
    }

    fn reduced_image(
        &self,
        square: &mut Self::Square,
        triangle: &mut Self::Triangle,
        beside: impl FnOnce() -> Result<()> + Send,
    ) -> Result<Self::Vector> {
        let terms = (triangle.len() - 1) * self.matrix.dimension;
        let (reduced, done) = self.multiplier.join(terms, || self.reduced(triangle, 0, Source::Image(square)), beside);
        done?;
        let column = square.order[triangle.len() - 1];
        for row in 0..self.matrix.dimension {
            let index = self.matrix.index(row, column);
            square.uses[index] -= 1;
            if square.uses[index] == 0 {
                square.entries[index] = Operand::zero();
            }
        }
        reduced
    }

    fn table(&self) -> Self::Table {
        Vec::with_capacity(self.matrix.dimension)
    }

    fn extend(
        &self,
        table: &mut Self::Table,
        polynomial: &mut Self::Vector,
        factors: Self::Vector,
        first: usize,
        shifts: &[usize],
    ) -> Result<()> {
        let multiplier = self.multiplier;
        let ring = multiplier.ring;
        let k = table.len();
        table[..first].fill_with(Vec::new);
        let coefficients = &mut polynomial.entries;
        coefficients.truncate(k + 1);
        table.push(multiplier.map(coefficients.iter().collect(), |coefficient| multiplier.operand_from(coefficient)));
        let shifted = factors.entries.into_iter().zip(factors.prepared).zip(shifts).skip(first).collect();
        let factors = multiplier.map(shifted, |((entry, operand), &shift)| match shift {
            0 => operand,
            _ => multiplier.shared_operand(Cow::Owned(ring.shift_up(entry, shift))),
        });
        let terms = |degree: usize| {
            let start = first.max(degree);
            table[start..].iter().zip(&factors[start - first..]).map(move |(column, factor)| (&column[degree], factor))
        };
        let changes = multiplier.dots(k + 1, factors.len(), terms)?;
        coefficients.insert(0, ring.zero());
        for (coefficient, change) in coefficients.iter_mut().zip(changes) {
            if ring.valuation(&change) < ring.precision() {
                *coefficient = ring.add(coefficient, &change);
            }
        }
        Ok(())
    }
}
