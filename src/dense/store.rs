//! What a backend supplies: a matrix of planes that can be multiplied by vectors.

use super::vector::{Strip, TILE, Vector};
use std::ops::Range;

/// The planes of a series over F_p\[α\], where α has the degree e. That of α^i·u^n has the index n·e + i.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub p: u64,
    pub degree: usize,
    pub precision: usize,
}

impl Shape {
    pub fn planes(self) -> usize {
        self.degree * self.precision
    }

    /// The powers of α in a product that is not reduced by the modulus.
    pub fn product_degree(self) -> usize {
        2 * self.degree - 1
    }
}

/// Which entries of a square matrix may be other than zero.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Full,
    Lower,
    Upper,
    /// Those whose row and column are in the same tile.
    Tiles,
}

impl Form {
    /// The columns that a store keeps for this tile of rows. They are whole tiles.
    pub fn columns(self, tile: usize, dimension: usize) -> Range<usize> {
        let end = dimension.next_multiple_of(TILE);
        match self {
            Self::Full => 0..end,
            Self::Lower => 0..(tile + 1) * TILE,
            Self::Upper => tile * TILE..end,
            Self::Tiles => tile * TILE..(tile + 1) * TILE,
        }
    }
}

/// A square matrix of some [`Shape`] and [`Form`], which starts as zero. Only entries within the form may be named.
pub(crate) trait Store: Send + Sync {
    /// Copies these columns of a row into the rows of the vector that have the same numbers. They lie in one tile.
    fn row(&self, row: usize, columns: Range<usize>, vector: &mut Vector);

    /// Copies these rows of the vector into the columns of a row that have the same numbers. They lie in one tile.
    fn set_row(&mut self, row: usize, columns: Range<usize>, vector: &Vector);

    /// Copies these rows of the vector into a column.
    fn set_column(&mut self, column: usize, rows: Range<usize>, vector: &Vector);

    /// Swaps two rows in the first `columns` columns. The later columns of both are zero.
    fn swap_rows(&mut self, i: usize, j: usize, columns: usize);

    /// Swaps two columns of a matrix of the full form.
    fn swap_columns(&mut self, i: usize, j: usize);

    /// The products of these columns by the same rows of each vector. It keeps its own copy of the vectors.
    fn times(&self, columns: Range<usize>, vectors: &[Vector]) -> Box<dyn Product + '_>;
}

/// The products of a matrix by some vectors, which are computed a tile at a time.
pub(crate) trait Product: Sync {
    /// Adds these rows of a tile of each product to its target. The modulus of α is not applied, so a target has the plane
    /// of α^i·u^n at the index n·(2e − 1) + i.
    fn add_to(&self, tile: usize, rows: Range<usize>, targets: &mut [&mut [Strip]]);
}
