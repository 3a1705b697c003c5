//! A lower triangular matrix X with units on its diagonal, which grows by columns, and substitution in it.
//!
//! Substitution goes entry by entry, which would leave the lanes empty. So the inverses of the diagonal tiles are kept, and every
//! step is a product of a matrix by vectors.

use super::ring::{PlaneRing, Rectangle};
use super::store::{Form, Store};
use super::vector::{TILE, Vector};
use crate::resources::parallel;
use crate::tuning::VECTORS_PER_PASS;
use std::ops::Range;

pub(crate) struct Triangular {
    dimension: usize,
    len: usize,
    entries: Box<dyn Store>,
    inverses: Inverses,
}

/// W, which is minus the inverse of each diagonal tile of X.
struct Inverses {
    entries: Box<dyn Store>,
    transposed: Box<dyn Store>,
}

impl Inverses {
    /// With x the part of row j of X that is `left` of the diagonal and in its tile, row j of W is scale·(x·W + e_j).
    fn push(&mut self, ring: &PlaneRing, j: usize, left: Vector, scale: &[u64]) {
        let first = j - j % TILE;
        let mut factor = [left];
        let mut row = [ring.zero_vector(j + 1)];
        row[0].set_entry(j, &[1]);
        ring.add_products(&*self.transposed, Rectangle { rows: first..j, columns: first..j }, &factor, &mut row);
        self.transposed.set_column(j, first..j + 1, &row[0]);
        row[0].clear(first..j + 1);
        factor[0].set_entry(j, scale);
        ring.add_products(&*self.transposed, Rectangle { rows: first..j + 1, columns: j..j + 1 }, &factor, &mut row);
        self.transposed.set_column(j, first..j + 1, &row[0]);
        self.entries.set_row(j, first..j + 1, &row[0]);
    }
}

impl Triangular {
    pub fn new(ring: &PlaneRing, dimension: usize) -> Self {
        Self {
            dimension,
            len: 0,
            entries: ring.zero_matrix(Form::Lower, dimension),
            inverses: Inverses {
                entries: ring.zero_matrix(Form::Tiles, dimension),
                transposed: ring.zero_matrix(Form::Tiles, dimension),
            },
        }
    }

    /// The columns so far.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Swaps two rows that are below the diagonal of all columns so far.
    pub fn swap_rows(&mut self, i: usize, j: usize) {
        self.entries.swap_rows(i, j, self.len);
    }

    /// Makes the rows of `column` from j on the column j, where j is the next. `scale` is the entry −1/X_jj.
    pub fn push(&mut self, ring: &PlaneRing, column: &Vector, scale: &[u64]) {
        let j = self.len;
        self.len += 1;
        let mut left = ring.zero_vector(j + 1);
        self.entries.row(j, j - j % TILE..j, &mut left);
        parallel::join(
            ring.is_worth_sharing(TILE * TILE),
            || self.entries.set_column(j, j..self.dimension, column),
            || self.inverses.push(ring, j, left, scale),
        );
    }

    /// Adds to each vector the combination X·h of these columns that makes it zero in the rows of the same numbers. Then h takes
    /// the place of those zeros.
    pub fn reduce(&self, ring: &PlaneRing, columns: Range<usize>, vectors: &mut [Vector]) {
        let whole = Rectangle { rows: columns.start..self.dimension, columns: columns.clone() };
        if vectors.len() > VECTORS_PER_PASS && ring.is_worth_sharing(whole.size() * vectors.len()) {
            // The vectors are independent, so threads that share them need not meet at each step of the substitution.
            let share = vectors.len().div_ceil(ring.threads).next_multiple_of(VECTORS_PER_PASS);
            let shares = vectors.chunks_mut(share).collect();
            parallel::map(true, shares, &|share| self.reduce_together(ring, columns.clone(), share));
        } else if !columns.is_empty() {
            self.reduce_together(ring, columns, vectors);
        }
    }

    fn reduce_together(&self, ring: &PlaneRing, columns: Range<usize>, vectors: &mut [Vector]) {
        self.solve(ring, columns.clone(), vectors);
        self.add_columns(ring, Rectangle { rows: columns.end..self.dimension, columns }, vectors);
    }

    /// Replaces these rows s of each vector by the h with s + X·h = 0, one half after the other.
    pub fn solve(&self, ring: &PlaneRing, rows: Range<usize>, vectors: &mut [Vector]) {
        let tiles = rows.start / TILE..rows.end.div_ceil(TILE);
        if tiles.len() == 1 {
            // The inverse of a diagonal block of a triangular matrix is that block of its inverse.
            let product = self.inverses.entries.times(rows.clone(), vectors);
            for vector in vectors.iter_mut() {
                vector.clear(rows.clone());
            }
            return ring.add(&*product, Rectangle { rows: rows.clone(), columns: rows }, vectors);
        }
        let middle = tiles.start.midpoint(tiles.end) * TILE;
        self.solve(ring, rows.start..middle, vectors);
        self.add_columns(ring, Rectangle { rows: middle..rows.end, columns: rows.start..middle }, vectors);
        self.solve(ring, middle..rows.end, vectors);
    }

    /// vector\[rows\] += X\[rows, columns\]·vector\[columns\].
    pub fn add_columns(&self, ring: &PlaneRing, rectangle: Rectangle, vectors: &mut [Vector]) {
        ring.add(&*self.entries.times(rectangle.columns.clone(), vectors), rectangle, vectors);
    }
}
