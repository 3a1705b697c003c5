//! Left-looking reduction to Hessenberg form: A·X = X·H, with X lower triangular and invertible.
//!
//! Column j + 1 of X comes from A·X_j, as `echelon.rs` describes, so no precision is lost. X is not scaled to a unit diagonal: that
//! leaves the monomials u^w below the diagonal of H, which saves the products by them in the recurrence of `minors.rs`.

use super::echelon::Echelon;
use super::layout::Layout;
use super::minors::Minors;
use crate::error::Result;
use crate::series::SeriesRing;

/// The coefficients of det(1 − T·A).
pub(super) fn by_hessenberg<R: SeriesRing, L: Layout<R>>(layout: &L) -> Result<Vec<R::Element>> {
    let multiplier = layout.multiplier();
    let n = layout.dimension();
    let mut minors = Minors::new(layout);
    if n == 0 {
        return Ok(minors.finish());
    }
    let mut square = layout.square();
    let mut basis = Echelon::new(layout);
    let mut image = layout.zero_vector(n);
    for j in 0..n {
        multiplier.monitor.report("characteristic polynomial", j, n)?;
        // 1. What remains of A·X_(j−1) gives X_j. If nothing does, the columns so far span a stable subspace, and X_j is e_j.
        let subdiagonal = match basis.append(&mut image) {
            Some(pivot) => pivot.valuation,
            None => {
                layout.add_to_entry(&mut image, j, &multiplier.ring.one());
                basis.append(&mut image);
                multiplier.ring.precision()
            }
        };
        if basis.swaps[j] != j {
            layout.permute(&mut square, j, basis.swaps[j]);
        }
        // 2. The reduction of A·X_j gives column j of −H. Beside it, the minors take in the column before.
        let extend = || if j > 0 { minors.extend(image, subdiagonal) } else { Ok(()) };
        image = layout.reduced_image(&mut square, &mut basis.triangle, extend)?;
    }
    drop((square, basis));
    minors.extend(image, 0)?;
    multiplier.monitor.report("characteristic polynomial", n, n)?;
    Ok(minors.finish())
}
