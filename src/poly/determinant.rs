//! The determinant of a matrix of polynomials in one variable.

use super::Poly;
use crate::backend::Pricing;
use crate::backend::native::{Cpu, NativeRing};
use crate::charpoly::{Matrix, Pencil, run_determinant};
use crate::dense::Task;
use crate::error::Result;
use crate::field::FiniteField;
use crate::limits;
use crate::resources::monitor::Monitor;
use crate::series::{Multiplier, Resources, SeriesRing};

/// By a pencil, or as a series whose precision is past its degree, whichever is the faster.
pub(crate) fn determinant(field: &FiniteField, matrix: &Matrix<Poly>, monitor: &Monitor) -> Result<Poly> {
    let n = matrix.dimension();
    let degree_of_row = |i: usize| (0..n).map(|j| matrix[(i, j)].len().saturating_sub(1)).max().unwrap_or(0);
    let degree: usize = (0..n).map(degree_of_row).sum();
    limits::check_precision(degree + 1)?;
    let quiet = monitor.without_progress();
    if pricing(field).pencil_if_faster(n as f64, degree as f64, degree + 1).is_some() {
        let ring = NativeRing::new(field, 1)?;
        let multiplier = &Multiplier::new(&ring, Resources::alone(&quiet));
        return Pencil { multiplier, form: &ring.planes(), matrix, diagonal: &[] }.determinant();
    }
    let ring = NativeRing::tuned(field, degree + 1, Cpu::best(), n / 2);
    let multiplier = Multiplier::new(&ring, Resources::alone(&quiet));
    Ok(ring.coefficients(&run_determinant(&multiplier, &matrix.map(|entry| ring.series(entry)), &ring.zero())?))
}

fn pricing(field: &FiniteField) -> Pricing {
    Pricing::of(Cpu::best().ring_kind(), field)
}

/// About the time of [`determinant`] over the extension of this degree, where the degrees of the rows add up to `degree`.
pub(crate) fn nanoseconds_of_determinant(
    field: &FiniteField,
    extension: usize,
    dimension: usize,
    degree: usize,
) -> f64 {
    let base = pricing(field);
    let pricing = Pricing { degree: base.degree * extension, ..base };
    let n = dimension as f64;
    let by_series = || pricing.work(Task::Elimination, n, degree + 1);
    pricing.nanoseconds(pricing.pencil_if_faster(n, degree as f64, degree + 1).unwrap_or_else(by_series))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::{self, Bivariate, PolyMatrix};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(150))]

        /// Most coefficients are zero, so that the constant terms and the whole are often singular.
        #[test]
        fn pencils_and_series_agree_with_bareiss(
            q in prop::sample::select(vec![2u64, 3, 4, 9, 65521]),
            n in 0..11usize,
            lens in prop::collection::vec(1..5usize, 10),
            codes in prop::collection::vec(prop_oneof![Just(0u64), 0..65521u64], 400),
            diagonal in prop::collection::vec(0..2u64, 0..3),
        ) {
            let field = FiniteField::new(q).unwrap();
            let monitor = Monitor::default();
            let entry = |i: usize, j: usize| {
                poly::trimmed(&field, codes[40 * i + 4 * j..][..lens[i]].iter().map(|code| code % q).collect())
            };
            let diagonal = poly::trimmed(&field, diagonal);
            let moved = |i: usize, j: usize| poly::add(&field, &entry(i, j), if i == j { &diagonal } else { &[] });
            let expected = PolyMatrix::from_fn(n, |i, j| Bivariate::in_theta(moved(i, j))).determinant(&field, &monitor);
            let expected = expected.unwrap().into_coefficients().pop().unwrap_or_default();
            prop_assert_eq!(&determinant(&field, &Matrix::from_fn(n, moved).unwrap(), &monitor).unwrap(), &expected);

            let ring = NativeRing::new(&field, 1).unwrap();
            let multiplier = &Multiplier::new(&ring, Resources::alone(&monitor));
            let matrix = &Matrix::from_fn(n, entry).unwrap();
            let pencil = Pencil { multiplier, form: &ring.planes(), matrix, diagonal: &diagonal };
            prop_assert_eq!(pencil.determinant().unwrap(), expected);
        }
    }
}
