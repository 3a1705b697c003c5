//! The characteristic polynomial of a user's own matrix over the completion at a place.

use super::rings::{determinant, with_ring};
use super::{Place, Series};
use crate::charpoly::{Matrix, Resources, Workshop, working_set};
use crate::error::Result;
use crate::options::Options;
use crate::series::SeriesRing;
use crate::{limits, memory};

impl Place {
    /// The n + 1 coefficients of det(1 − T·A) over F_v\[u\]/u^precision, where `entry(i, j)` gives the codes of
    /// A's entries from u^0 on. It is [`charpoly`](crate::charpoly) with the backend, memory limit and
    /// monitoring of `options`.
    ///
    /// # Errors
    /// If a code is not in the residue field, or as [`Motive::lseries_with`](crate::Motive::lseries_with).
    pub fn charpoly<'a>(
        &self,
        n: usize,
        precision: usize,
        entry: impl Fn(usize, usize) -> &'a [u64],
        options: &Options,
    ) -> Result<Vec<Series>> {
        limits::check_precision(precision)?;
        limits::check("the dimension of the matrix", n as f64, limits::MAX_DIMENSION)?;
        let field = self.residue_field();
        with_ring!(options, field, precision, n.max(2), ring => {
            let (count, threads) = (2.0 * (n * n + 2 * n) as f64, options.in_pool(Ok)?);
            let (element, prepared) = ((ring.element_bytes() + 64) as f64, ring.prepared_bytes(None) as f64);
            let codes = 8.0 * (n + 2) as f64 * precision as f64;
            let needed = count * element + working_set(n, threads) as f64 * prepared + codes;
            let budget = Some(memory::spare(needed, needed + count * prepared, options.max_memory)? as usize);
            let row = |i| (0..n).map(|j| Ok(ring.series(&field.checked_polynomial(entry(i, j))?))).collect();
            let matrix = Matrix::from_rows((0..n).map(row).collect::<Result<_>>()?)?;
            let shop = Workshop::new(ring, Resources { threads, budget, monitor: &options.monitor });
            let series = options.in_pool(|_| determinant(&shop, matrix, options.algorithm))?;
            Ok(series.iter().map(|c| Series::normalized(self, 0, ring.coefficients(c), precision as i64)).collect())
        })
    }
}
