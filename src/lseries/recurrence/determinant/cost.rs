//! The work and the memory of the determinant, by each expansion of `expansion.rs`.

use crate::lseries::recurrence::sizes::RecurrencePlan;
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::tuning::{ALL_MINORS_SIZE, MINORS_SIZE};

impl RecurrencePlan {
    /// The terms of dot products and the transforms. Each coefficient of a factor takes one transform, and so does each
    /// coefficient of a product.
    pub(crate) fn work_of_determinant(&self) -> (f64, f64) {
        let size = self.columns() as f64;
        // The coefficients of the determinant, of an entry, and of a product of two entries.
        let all = self.terms as f64;
        let entry = self.entry_terms as f64;
        let minor = all.min(2.0 * entry - 1.0);
        // The pairs of terms in a product of a coefficients by b, which is cut off after `all`.
        let pairs = |a: f64, b: f64| a * b - (a + b - all).max(0.0).powi(2) / 2.0;
        // Terms with and without a carry are summed apart.
        let sums = if self.scaling.period > 1 { 2.0 } else { 1.0 };
        match self.columns() {
            1 => (0.0, 0.0),
            // Two products of four entries.
            2 => (2.0 * pairs(entry, entry), 4.0 * entry + sums * 2.0 * minor),
            // Six products make the three minors, and three more the result. One of the nine entries is prepared twice.
            3..=MINORS_SIZE => (
                6.0 * pairs(entry, entry) + 3.0 * pairs(entry, minor),
                10.0 * entry + 3.0 * minor + sums * (6.0 * minor + 3.0 * all),
            ),
            // Elimination takes s³/3 products, and s for the pivots. In s·(s − 1) of them one factor is from the first row, and as
            // short as an entry. Each entry is prepared once and summed once, and those of L, which are half, are summed again.
            _ => {
                let by_first_row = size * (size - 1.0);
                let others = size.powi(3) / 3.0 + size - by_first_row;
                let terms = by_first_row * pairs(entry, all) + others * pairs(all, all);
                (terms, all * (size * size * (1.0 + 1.5 * sums) + size))
            }
        }
    }

    /// Minors prepare two entries at a time. Elimination keeps what is known of L and U, which is at most half of the matrix.
    pub(crate) fn footprint_of_determinant(&self, sizes: Sizes) -> Footprint {
        let size = self.columns();
        let operands =
            if size <= MINORS_SIZE { 2 * self.entry_terms } else { (size * size / 2 + 2 * size) * self.terms };
        Footprint::of_products(
            sizes,
            (size * size * self.entry_terms + (size - 1) * self.terms) as f64,
            operands as f64,
        )
    }
}

/// The terms of dot products and the transforms of `determinant_at_one`, for entries of `len` coefficients.
pub(crate) fn work_at_one(size: usize, len: usize) -> (f64, f64) {
    let s = size as f64;
    let (products, transforms) = match size {
        1 => (0.0, 0.0),
        2 => (2.0, 6.0),
        3..=MINORS_SIZE => (9.0, 22.0),
        // Each minor is two sums, and is prepared once.
        _ if size <= ALL_MINORS_SIZE => (s * (s.exp2() / 2.0 - 1.0), s * s + 3.0 * (s.exp2() - s - 1.0)),
        // Each pivot also takes an inversion.
        _ if len == 1 => (s.powi(3) / 3.0, 3.0 * s * s + 8.0 * s),
        _ => (s.powi(3) / 3.0 + s * s / 2.0, s.powi(3) / 3.0 + 2.0 * s * s + 12.0 * s),
    };
    (products * (len * (len + 1) / 2) as f64, transforms * len as f64)
}

/// Its footprint, for a size above 1. Beside the matrix it holds a row of minors, or the prepared half of an elimination.
pub(crate) fn footprint_at_one(size: usize, len: usize, sizes: Sizes) -> Footprint {
    let operands = if size <= MINORS_SIZE { size } else { size * size / 2 + size };
    Footprint::of_products(sizes, ((size * size + operands) * len) as f64, (operands * len) as f64)
}
