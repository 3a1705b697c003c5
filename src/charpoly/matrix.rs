//! Square matrices that store a repeated entry once.

use crate::error::{Result, refuse};
use crate::limits::{self, MAX_DIMENSION};
use std::sync::Arc;

/// A square matrix of series.
#[derive(Clone, Debug)]
pub struct Matrix<E> {
    pub(super) dimension: usize,
    pub(super) entries: Vec<E>,
    /// For each position, by rows, an index into `entries`. The algorithms prepare each entry once.
    pub(super) indices: Arc<Vec<u32>>,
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
        Ok(Self::shared(
            dimension,
            rows.into_iter().flatten().collect(),
            Arc::new((0..(dimension * dimension) as u32).collect()),
        ))
    }

    /// The matrix with `entry(i, j)` in row i and column j, counted from 0.
    ///
    /// # Errors
    /// If the dimension is above [`MAX_DIMENSION`].
    pub fn from_fn(dimension: usize, mut entry: impl FnMut(usize, usize) -> E) -> Result<Self> {
        Self::try_from_fn(dimension, |i, j| Ok(entry(i, j)))
    }

    /// The matrix with `entry(i, j)` in row i and column j, where making an entry can fail.
    ///
    /// # Errors
    /// The first error of an entry, or if the dimension is above [`MAX_DIMENSION`].
    pub fn try_from_fn(dimension: usize, mut entry: impl FnMut(usize, usize) -> Result<E>) -> Result<Self> {
        limits::check("the dimension of the matrix", dimension as f64, MAX_DIMENSION)?;
        let mut rows = Vec::with_capacity(dimension);
        for i in 0..dimension {
            rows.push((0..dimension).map(|j| entry(i, j)).collect::<Result<_>>()?);
        }
        Self::from_rows(rows)
    }

    pub(crate) fn shared(dimension: usize, entries: Vec<E>, indices: Arc<Vec<u32>>) -> Self {
        Self { dimension, entries, indices }
    }

    /// The matrix of the images of the entries. One that is repeated is mapped once.
    pub(crate) fn map<T>(&self, image: impl FnMut(&E) -> T) -> Matrix<T> {
        Matrix::shared(self.dimension, self.entries.iter().map(image).collect(), self.indices.clone())
    }

    /// The distinct entries, and by rows the position of each entry among them.
    pub(crate) fn entries_and_positions(&self) -> (&[E], &[u32]) {
        (&self.entries, &self.indices)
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

/// `matrix[(i, j)]` is the entry in row i and column j. Like a slice it panics outside, where [`get`](Matrix::get) does not.
impl<E> std::ops::Index<(usize, usize)> for Matrix<E> {
    type Output = E;

    fn index(&self, (row, column): (usize, usize)) -> &E {
        self.get(row, column).expect("the position is outside the matrix")
    }
}

/// One row on each line, in brackets.
impl<E: std::fmt::Display> std::fmt::Display for Matrix<E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for i in 0..self.dimension {
            f.write_str(if i == 0 { "[" } else { "\n[" })?;
            for j in 0..self.dimension {
                f.write_str(if j == 0 { "" } else { ", " })?;
                self[(i, j)].fmt(f)?;
            }
            f.write_str("]")?;
        }
        Ok(())
    }
}
