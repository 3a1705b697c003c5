//! The characteristic polynomial of a user's own matrix over the completion at a place.

use super::footprint::{Footprint, Sizes};
use super::source::RingSource;
use crate::backend::{RingFamily, RingTask};
use crate::charpoly::{Matrix, Multiplier, Resources};
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::limits;
use crate::options::Options;
use crate::series::{PackedCodes, SeriesRing};
use crate::threads;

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
        options.run(self, precision, n, Charpoly { place: self, n, precision, entry: &entry, options })
    }
}

struct Charpoly<'a, 'e> {
    place: &'a Place,
    n: usize,
    precision: usize,
    entry: &'a dyn Fn(usize, usize) -> &'e [u64],
    options: &'a Options,
}

impl RingTask for Charpoly<'_, '_> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let Self { place, n, precision, entry, options } = self;
        let ring = rings.ring(precision, 2 * n)?;
        let algorithm = options.algorithm.unwrap_or_default();
        let threads = threads::count(options.threads);
        let sizes = Sizes::of(&ring);
        let entries = (n * n) as f64;
        let result = (n + 1) as f64 * precision as f64 * place.digit_bytes();
        let footprint = Footprint::of_determinant(sizes, algorithm, n, entries, threads);
        let being_read = 2.0 * precision as f64 * rings.unpacked_bytes();
        let budget = footprint.beside(entries * sizes.plain + being_read + result).budget(options.max_memory)?;

        let mut rows = vec![Vec::with_capacity(n); n];
        for (i, row) in rows.iter_mut().enumerate() {
            for j in 0..n {
                let codes = place.residue_field().checked_polynomial(entry(i, j))?;
                row.push(ring.series(&rings.unpack(&ring, &PackedCodes::new(codes, u64::MAX))));
            }
        }
        let matrix = Matrix::from_rows(rows)?;
        let multiplier = Multiplier::new(&ring, Resources { threads, budget, monitor: &options.monitor });
        let determinant = options.in_pool(|_| rings.determinant(&multiplier, &matrix, algorithm))?;
        let number =
            |c| Series::from_packed(place, ring.valuation(c) as i64, rings.packed_digits(&ring, c), precision as i64);
        Ok(determinant.iter().map(number).collect())
    }
}
