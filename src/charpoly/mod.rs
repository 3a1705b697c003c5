//! det(1 − T·A) for a square matrix A over any [`SeriesRing`].
//!
//! Both functions return the n + 1 coefficients of T^0, …, T^n, exactly. Read backwards, they are those of the
//! characteristic polynomial det(T − A). Large jobs use rayon's current pool, and the result does not depend on it.
//!
//! ```
//! use tmotive::charpoly::{Matrix, berkowitz, hessenberg};
//! use tmotive::{FiniteField, NativeRing, SeriesRing};
//! let ring = NativeRing::new(&FiniteField::new(5)?, 10)?;
//! let (one, u) = (ring.one(), ring.series(&[0, 1]));
//! let matrix = Matrix::from_rows(vec![vec![u.clone(), one.clone()], vec![u, one]])?;
//! let determinant = hessenberg(&ring, &matrix);
//! assert_eq!(ring.coefficients(&determinant[1]), [4, 4]); // minus the trace
//! assert_eq!(determinant, berkowitz(&ring, &matrix));
//! # Ok::<(), tmotive::Error>(())
//! ```

mod berkowitz;
mod hessenberg;
mod matrix;
mod minors;
mod workshop;

pub(crate) use berkowitz::run as run_berkowitz;
pub(crate) use hessenberg::run as run_hessenberg;
pub use matrix::Matrix;
pub(crate) use workshop::{Operand, Resources, Workshop, working_set};

use crate::error::Result;
use crate::monitor::{CancelToken, Monitor};
use crate::series::SeriesRing;

/// How a determinant is computed. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`hessenberg()`].
    #[default]
    Hessenberg,
    /// [`berkowitz()`].
    Berkowitz,
    /// FLINT's own `gr_mat_charpoly`, for comparison. It needs [`Backend::Flint`](crate::Backend::Flint), and
    /// neither reports progress nor can be cancelled.
    GrMatCharpoly,
}

crate::names::named!(
    Algorithm,
    "algorithm",
    Hessenberg = "hessenberg",
    Berkowitz = "berkowitz",
    GrMatCharpoly = "gr_mat_charpoly"
);

/// det(1 − T·A) by reduction to Hessenberg form, with pivots of least valuation, which loses no precision.
///
/// It costs at most n³ terms of dot products, about 6n² calls of `prepare` or `dot`, and n inversions. About n²
/// elements are prepared at one time.
pub fn hessenberg<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
    unmonitored(ring, |shop| run_hessenberg(shop, matrix))
}

/// det(1 − T·A) by Berkowitz's algorithm, which never divides. It costs about n⁴/4 terms of dot products.
pub fn berkowitz<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
    unmonitored(ring, |shop| run_berkowitz(shop, matrix))
}

fn unmonitored<R: SeriesRing>(ring: &R, job: impl FnOnce(&Workshop<R>) -> Result<Vec<R::Element>>) -> Vec<R::Element> {
    let monitor = Monitor { callback: None, cancel: Some(CancelToken::new()) };
    let resources = Resources { threads: crate::threads::count(0), budget: None, monitor: &monitor };
    job(&Workshop::new(ring, resources)).expect("only a cancellation can fail, and nobody else has the token")
}
