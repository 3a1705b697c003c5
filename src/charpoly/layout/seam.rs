//! The operations on vectors and blocks that the algorithms are made of.

use crate::error::Result;
use crate::series::{Multiplier, SeriesRing};
use std::borrow::Cow;
use std::ops::Range;

/// Vectors and blocks for the work on one matrix A of dimension n. A layout may take the transpose for A, which has the same
/// determinants.
pub(in crate::charpoly) trait Layout<R: SeriesRing>: Sync {
    /// A list of series.
    type Vector: Send + Sync;
    /// A, ready for products by vectors.
    type Square: Send + Sync;
    /// A lower triangular matrix X of n rows with units on its diagonal, which grows by columns.
    type Triangle: Send + Sync;
    /// An upper triangular matrix P, which grows by columns.
    type Table: Send;

    fn multiplier(&self) -> &Multiplier<'_, R>;

    /// n.
    fn dimension(&self) -> usize;

    /// The vectors that are best reduced at one time. It may fall as the memory fills.
    fn block_width(&self) -> usize;

    /// An order of the rows and columns of A in which an elimination has little to do.
    fn sparse_order(&self) -> Vec<usize>;

    /// Whether about `terms` products of series are worth two threads.
    fn is_worth_sharing(&self, terms: usize) -> bool;

    fn zero_vector(&self, len: usize) -> Self::Vector;

    /// The entries of column j of A in these rows.
    fn column(&self, j: usize, rows: &[usize]) -> Self::Vector;

    fn entry<'v>(&self, vector: &'v Self::Vector, row: usize) -> Cow<'v, R::Element>;

    fn add_to_entry(&self, vector: &mut Self::Vector, row: usize, term: &R::Element);

    fn swap(&self, vector: &mut Self::Vector, i: usize, j: usize);

    /// The least valuation in these rows and a row that has it, unless all are zero.
    fn least_valuation(&self, vector: &Self::Vector, rows: Range<usize>) -> Option<(usize, usize)>;

    /// Divides these rows by u^shift.
    fn shift_down(&self, vector: &mut Self::Vector, rows: Range<usize>, shift: usize);

    fn square(&self) -> Self::Square;

    /// Swaps the rows i and j of A, and also its columns i and j.
    fn permute(&self, square: &mut Self::Square, i: usize, j: usize);

    /// A vector whose `rows` are those of the product of the first `len` columns of A by the first `len` entries of `vector`.
    fn product(
        &self,
        square: &Self::Square,
        rows: Range<usize>,
        len: usize,
        vector: Self::Vector,
    ) -> Result<Self::Vector>;

    /// X without a column.
    fn triangle(&self) -> Self::Triangle;

    /// Swaps two rows of X that are below the diagonal of all its columns.
    fn swap_rows(&self, triangle: &mut Self::Triangle, i: usize, j: usize);

    /// Makes the rows of the vector from j on the column j of X, where j is the next. Only the rows before j stay meaningful.
    fn push(&self, triangle: &mut Self::Triangle, vector: &mut Self::Vector);

    /// Adds to each vector the combination X·h of these columns that makes it zero in the rows of the same numbers. Then h takes
    /// the place of those zeros. The range ends with the last column.
    fn reduce(&self, triangle: &mut Self::Triangle, columns: Range<usize>, vectors: &mut [Self::Vector]) -> Result<()>;

    /// A·X_j for the last column X_j, reduced by all columns. No later step may use column j of A.
    ///
    /// It also runs `beside`, which is as much work as the substitution in X, where that would leave a thread idle.
    fn reduced_image(
        &self,
        square: &mut Self::Square,
        triangle: &mut Self::Triangle,
        beside: impl FnOnce() -> Result<()> + Send,
    ) -> Result<Self::Vector>;

    /// P without a column.
    fn table(&self) -> Self::Table;

    /// Makes the polynomial, which has degree k and this list of coefficients, the column k of P. Then it becomes
    /// T·polynomial + Σ u^shifts\[i\]·factors\[i\]·P_i, over the i from `first` to k, which is the last with a shift. No later step may use a column before `first`.
    fn extend(
        &self,
        table: &mut Self::Table,
        polynomial: &mut Self::Vector,
        factors: Self::Vector,
        first: usize,
        shifts: &[usize],
    ) -> Result<()>;
}
