//! The ring and the algorithm that the options name.

use crate::backend::native::{NativeRing, TinyRing};
use crate::charpoly::{self, Algorithm, Matrix, Workshop};
use crate::error::{Result, refuse};
use crate::field::Field;
use crate::series::{SeriesRing, ShortProducts};

/// A backend's ring: its coefficients are codes.
pub(super) trait Ring: SeriesRing<Field: Field<Element = u64>> {
    fn gr_mat_charpoly(&self, _: &Matrix<Self::Element>) -> Result<Vec<Self::Element>> {
        refuse!(InvalidArgument, "the algorithm gr_mat_charpoly is FLINT's own, and needs the backend flint");
    }

    /// As [`NativeRing::times_short`].
    fn short_products(&self, _: &[Self::Element], _: usize) -> Option<ShortProducts<'_, Self::Element>> {
        None
    }
}

impl Ring for NativeRing {
    fn short_products(&self, rho: &[Self::Element], len: usize) -> Option<ShortProducts<'_, Self::Element>> {
        self.times_short(rho, len)
    }
}

impl Ring for TinyRing {}

#[cfg(feature = "flint")]
impl Ring for crate::backend::flint::FlintRing {
    fn gr_mat_charpoly(&self, matrix: &Matrix<Self::Element>) -> Result<Vec<Self::Element>> {
        let own =
            self.builtin_charpoly(matrix.dimension(), |i, j| matrix.get(i, j).expect("the position is inside"))?;
        Ok(if self.builtin_may_overflow() { charpoly::hessenberg(self, matrix) } else { own })
    }
}

/// Evaluates `body` with the ring of the backend that `options` names.
macro_rules! with_ring {
    ($options:expr, $field:expr, $precision:expr, $terms:expr, $ring:ident => $body:expr) => {
        match $options.backend {
            crate::backend::Backend::Native => {
                let $ring = &crate::backend::native::NativeRing::tuned($field, $precision, $options.cpu()?, $terms);
                $body
            }
            #[cfg(feature = "flint")]
            crate::backend::Backend::Flint => {
                let $ring = &crate::backend::flint::FlintRing::tuned($field, $precision, $terms);
                $body
            }
            #[cfg(not(feature = "flint"))]
            crate::backend::Backend::Flint => crate::error::refuse!(
                Unavailable,
                "this build has no FLINT backend: run scripts/build-flint in a checkout, which builds with \
                 `--features flint` (see docs/flint.md)"
            ),
        }
    };
}
pub(super) use with_ring;

/// The coefficients of det(1 − T·matrix).
pub(super) fn determinant<R: Ring>(
    shop: &Workshop<R>,
    matrix: Matrix<R::Element>,
    algorithm: Algorithm,
) -> Result<Vec<R::Element>> {
    match algorithm {
        Algorithm::Hessenberg => charpoly::run_hessenberg(shop, &matrix),
        Algorithm::Berkowitz => charpoly::run_berkowitz(shop, &matrix),
        Algorithm::GrMatCharpoly => shop.ring.gr_mat_charpoly(&matrix),
    }
}
