//! The algorithms by name, and their public entry points.

use super::matrix::Matrix;
use super::run::{run_berkowitz, run_determinant, run_hessenberg};
use crate::error::Result;
use crate::resources::monitor::{CancelToken, Monitor};
use crate::series::{Multiplier, Resources, SeriesRing};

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
    /// FLINT's own `nmod_mat_charpoly`, likewise. It takes only a matrix over F_p: a prime field, and a working precision of 1.
    NmodMatCharpoly,
}

crate::names::named!(
    Algorithm,
    "algorithm",
    Hessenberg = "hessenberg",
    Berkowitz = "berkowitz",
    GrMatCharpoly = "gr_mat_charpoly",
    NmodMatCharpoly = "nmod_mat_charpoly"
);

/// det(1 − T·A) by reduction to Hessenberg form, with pivots of least valuation, which loses no precision.
///
/// It costs at most n³ terms of dot products, about 6n² calls of `prepare` or `dot`, and n inversions. About n²
/// elements are prepared at one time. For short series, this crate's rings take n³·N²/2 products in the field instead, in dense blocks.
pub fn hessenberg<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
    unmonitored(ring, |multiplier| run_hessenberg(multiplier, matrix))
}

/// det(1 − T·A) by Berkowitz's algorithm, which never divides. It costs about n⁴/4 terms of dot products.
pub fn berkowitz<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> Vec<R::Element> {
    unmonitored(ring, |multiplier| run_berkowitz(multiplier, matrix))
}

/// det A by elimination, with pivots of least valuation, which loses no precision. The determinant of no rows is 1.
///
/// It costs n³/3 terms of dot products, about 3n² calls of `prepare` or `dot`, and n inversions. Like [`hessenberg()`], it takes the
/// short series of this crate's rings in dense blocks.
///
/// ```
/// use tmotive::charpoly::{Matrix, determinant};
/// use tmotive::{FiniteField, NativeRing, SeriesRing};
/// let ring = NativeRing::new(&FiniteField::new(5)?, 10)?;
/// let u = ring.series(&[0, 1]);
/// let matrix = Matrix::from_rows(vec![vec![ring.zero(), u.clone()], vec![u.clone(), u]])?;
/// assert_eq!(ring.coefficients(&determinant(&ring, &matrix)), [0, 0, 4]); // −u²
/// # Ok::<(), tmotive::Error>(())
/// ```
pub fn determinant<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>) -> R::Element {
    unmonitored(ring, |multiplier| run_determinant(multiplier, matrix, &ring.zero()))
}

fn unmonitored<R: SeriesRing, T>(ring: &R, job: impl FnOnce(&Multiplier<R>) -> Result<T>) -> T {
    let monitor = Monitor { listener: None, cancel: Some(CancelToken::new()) };
    let resources = Resources { threads: crate::resources::threads::count(0), budget: None, monitor: &monitor };
    crate::resources::memory::unmetered(|| job(&Multiplier::new(ring, resources)))
        .expect("only a cancellation can fail, and nobody else has the token")
}
