//! An echelon basis X, which is lower triangular once the rows are in the order of its pivots.
//!
//! A new column is what remains of a vector after the earlier columns are taken out, divided by the largest power u^w that divides
//! it. Its entry of least valuation is then a unit, and becomes the pivot. Any quotient by u^w gives the vector back exactly, so
//! no precision is lost.

use super::layout::Layout;
use crate::error::Result;
use crate::series::SeriesRing;

pub(super) struct Echelon<'l, R: SeriesRing, L: Layout<R>> {
    layout: &'l L,
    pub triangle: L::Triangle,
    /// The row of the given matrix at each position.
    pub order: Vec<usize>,
    /// For each column j, the position that was swapped with j to bring its pivot there.
    pub swaps: Vec<usize>,
    /// Pivots are sought in this many first rows. The others only follow the operations on columns.
    pub pivot_rows: usize,
}

/// The entry u^valuation·unit of a vector that has become the pivot of a column.
pub(super) struct Pivot<E> {
    pub valuation: usize,
    pub unit: E,
}

impl<'l, R: SeriesRing, L: Layout<R>> Echelon<'l, R, L> {
    pub fn new(layout: &'l L) -> Self {
        let n = layout.dimension();
        Self {
            layout,
            triangle: layout.triangle(),
            order: (0..n).collect(),
            swaps: Vec::with_capacity(n),
            pivot_rows: n,
        }
    }

    /// The columns so far.
    pub fn len(&self) -> usize {
        self.swaps.len()
    }

    /// Whether the order of the rows is an odd permutation.
    pub fn is_odd(&self) -> bool {
        (0..self.len()).filter(|&j| self.swaps[j] != j).count() % 2 == 1
    }

    /// Makes a column of what remains of a reduced vector, unless that is zero. The vector keeps its coefficients h.
    pub fn append(&mut self, reduced: &mut L::Vector) -> Option<Pivot<R::Element>> {
        let layout = self.layout;
        let j = self.len();
        let (valuation, position) = layout.least_valuation(reduced, j..self.pivot_rows)?;
        if position != j {
            layout.swap(reduced, j, position);
            layout.swap_rows(&mut self.triangle, j, position);
            self.order.swap(j, position);
        }
        self.swaps.push(position);
        layout.shift_down(reduced, j..layout.dimension(), valuation);
        let unit = layout.entry(reduced, j).into_owned();
        layout.push(&mut self.triangle, reduced);
        Some(Pivot { valuation, unit })
    }

    /// Reduces and appends each vector in turn, and gives their pivots. Their rows are in the present order.
    pub fn insert(&mut self, vectors: &mut [L::Vector]) -> Result<Vec<Option<Pivot<R::Element>>>> {
        let mut pivots = Vec::with_capacity(vectors.len());
        self.insert_from(0, vectors, &mut pivots)?;
        Ok(pivots)
    }

    /// The vectors are already reduced by the columns before `first`. They go in by halves, so that most products are of blocks.
    fn insert_from(
        &mut self,
        first: usize,
        vectors: &mut [L::Vector],
        pivots: &mut Vec<Option<Pivot<R::Element>>>,
    ) -> Result<()> {
        let len = self.len();
        self.layout.reduce(&mut self.triangle, first..len, vectors)?;
        if vectors.len() <= 1 {
            pivots.extend(vectors.iter_mut().map(|vector| self.append(vector)));
            return Ok(());
        }
        let (earlier, later) = vectors.split_at_mut(vectors.len() / 2);
        self.insert_from(len, earlier, pivots)?;
        for j in (len..self.len()).filter(|&j| self.swaps[j] != j) {
            for vector in later.iter_mut() {
                self.layout.swap(vector, j, self.swaps[j]);
            }
        }
        self.insert_from(len, later, pivots)
    }
}
