//! Square matrices that store a repeated entry once.

use crate::error::{Result, refuse};
use crate::limits::{self, MAX_DIMENSION};

/// A square matrix of series.
#[derive(Clone, Debug)]
pub struct Matrix<E> {
    pub(super) dimension: usize,
    pub(super) entries: Vec<E>,
    /// For each position, by rows, an index into `entries`. The algorithms prepare each entry once.
    pub(super) indices: Vec<u32>,
}

impl<E> Matrix<E> {
    /// The matrix with these rows. There may be none.
    ///
    /// # Errors
    /// If the matrix is not square, or its dimension is above [`MAX_DIMENSION`].
    pub fn from_rows(rows: Vec<Vec<E>>) -> Result<Self> {
        let dimension = rows.len();
        limits::check("the dimension of the matrix", dimension as f64, MAX_DIMENSION)?;
        if let Some(i) = rows.iter().position(|row| row.len() != dimension) {
            refuse!(
                InvalidArgument,
                "the matrix is not square: it has {dimension} rows, and row {} has {} entries",
                i + 1,
                rows[i].len()
            );
        }
        Ok(Self::shared(dimension, rows.into_iter().flatten().collect(), (0..(dimension * dimension) as u32).collect()))
    }

    pub(crate) fn shared(dimension: usize, entries: Vec<E>, indices: Vec<u32>) -> Self {
        Self { dimension, entries, indices }
    }

    /// The number of rows.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The entry at this position, counted from 0, or `None` outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> Option<&E> {
        (row < self.dimension && column < self.dimension).then(|| &self.entries[self.index(row, column)])
    }

    pub(super) fn index(&self, row: usize, column: usize) -> usize {
        self.indices[row * self.dimension + column] as usize
    }
}
