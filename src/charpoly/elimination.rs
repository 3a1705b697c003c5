//! A determinant by elimination in blocks of columns.
//!
//! The columns of A go into an echelon basis X one after the other. So A = X·U, where U is upper triangular and has the powers
//! u^w of the pivots on its diagonal. The determinant is the product of the pivots, with the sign of the swaps.

use super::echelon::Echelon;
use super::layout::Layout;
use crate::error::Result;
use crate::resources::parallel;
use crate::series::SeriesRing;

/// det(A + c·1), where c is `diagonal`. It takes n³/3 products.
pub(super) fn by_elimination<R: SeriesRing, L: Layout<R>>(layout: &L, diagonal: &R::Element) -> Result<R::Element> {
    let multiplier = layout.multiplier();
    let ring = multiplier.ring;
    let n = layout.dimension();
    // The same order for the rows and the columns leaves the determinant as it is.
    let columns = layout.sparse_order();
    let mut basis = Echelon::new(layout);
    basis.order.clone_from(&columns);
    let mut valuation = 0;
    let mut unit = ring.one();
    for indices in columns.chunks(layout.block_width()) {
        let first = basis.len();
        // Column j takes j·(n − j/2) products.
        multiplier.monitor.report("determinant", first * first * (3 * n - first), 2 * n * n * n)?;
        let order = &basis.order;
        let mut block = parallel::map(indices.len() > 1 && layout.is_worth_sharing(n * n), indices.to_vec(), &|j| {
            let mut column = layout.column(j, order);
            let position = order.iter().position(|&row| row == j).expect("the order has every row");
            layout.add_to_entry(&mut column, position, diagonal);
            column
        });
        for pivot in basis.insert(&mut block)? {
            let Some(pivot) = pivot.filter(|pivot| valuation + pivot.valuation < ring.precision()) else {
                return Ok(ring.zero());
            };
            valuation += pivot.valuation;
            unit = ring.mul(&unit, &pivot.unit);
        }
    }
    Ok(ring.shift_up(if basis.is_odd() { ring.neg(&unit) } else { unit }, valuation))
}
