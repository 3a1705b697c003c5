//! Series with few terms, and what the recurrence does with them: products, values of polynomials, and quotients.

use crate::field::{Field, power};
use crate::lseries::problem::exponents::digits;
use crate::resources::memory;
use crate::series::{Coefficient, Combination, Multiple, SeriesRing};
use crate::tuning::SPARSE_QUOTIENTS;

/// Σ c·u^n over its terms (n, c), whose exponents increase and whose coefficients are not zero.
#[derive(Clone)]
pub(super) struct Sparse<C>(Vec<(usize, C)>);

/// A sparse series for the ring `R`.
pub(super) type SparseIn<R> = Sparse<Coefficient<R>>;

impl<C: Clone> Sparse<C> {
    pub fn new<F: Field<Element = C>>(field: &F, terms: impl IntoIterator<Item = (usize, C)>) -> Self {
        let mut kept = Vec::new();
        for term in terms.into_iter().filter(|(_, c)| !field.is_zero(c)) {
            memory::reserve(&mut kept, 1);
            kept.push(term);
        }
        Self(kept)
    }

    pub fn from_digits<F: Field<Element = C>>(field: &F, digits: Vec<C>) -> Self {
        Self::new(field, digits.into_iter().enumerate())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The terms below u^precision.
    fn visible(&self, precision: usize) -> &[(usize, C)] {
        &self.0[..self.0.partition_point(|(exponent, _)| *exponent < precision)]
    }

    pub fn neg<F: Field<Element = C>>(&self, field: &F) -> Self {
        Self(memory::collected(self.0.iter().map(|(exponent, c)| (*exponent, field.neg(c)))))
    }

    /// The terms of self·u^shift·series.
    pub fn times<'a, E>(&self, shift: usize, series: &'a E) -> impl Iterator<Item = Multiple<'a, C, E>> {
        self.0.iter().map(move |(exponent, c)| Multiple::new(c.clone(), exponent.saturating_add(shift), series))
    }

    pub fn to_series<R: SeriesRing<Field: Field<Element = C>>>(&self, ring: &R) -> R::Element {
        ring.sparse_series(&self.0)
    }
}

/// The term 1·u^shift·series.
pub(super) fn shifted<'a, R: SeriesRing>(
    ring: &R,
    shift: usize,
    series: &'a R::Element,
) -> Multiple<'a, Coefficient<R>, R::Element> {
    Multiple::new(ring.field().one(), shift, series)
}

/// The value at `point` of each polynomial, whose coefficients are series. Horner's rule takes all of them in step.
pub(super) fn values<R: SeriesRing>(ring: &R, polynomials: &[&[R::Element]], point: &SparseIn<R>) -> Vec<R::Element> {
    let field = ring.field();
    let visible = point.visible(ring.precision());
    if visible.len() <= 1 {
        // The powers of a monomial are monomials, so one sum is enough.
        let (exponent, c) = visible.first().cloned().unwrap_or((ring.precision(), field.zero()));
        let mut rows: Vec<Combination<R>> = vec![Vec::new(); polynomials.len()];
        let mut c_power = field.one();
        let longest = polynomials.iter().map(|polynomial| polynomial.len()).max().unwrap_or(0);
        for j in (0..longest).take_while(|j| j * exponent < ring.precision()) {
            for (row, polynomial) in rows.iter_mut().zip(polynomials) {
                row.extend(polynomial.get(j).map(|series| Multiple::new(c_power.clone(), j * exponent, series)));
            }
            c_power = field.mul(&c_power, &c);
        }
        return ring.combinations(&rows);
    }
    let mut sums = vec![ring.zero(); polynomials.len()];
    for j in (0..polynomials.iter().map(|polynomial| polynomial.len()).max().unwrap_or(0)).rev() {
        let mut rows: Vec<Combination<R>> = Vec::with_capacity(sums.len());
        for (sum, polynomial) in sums.iter().zip(polynomials) {
            rows.push(point.times(0, sum).chain(polynomial.get(j).map(|series| shifted(ring, 0, series))).collect());
        }
        sums = ring.combinations(&rows);
    }
    sums
}

/// Each dividend over unit^exponent, for a sparse unit.
///
/// With exponent = Σ m_i·p^i, that is m_i quotients by the p^i-th power of the unit, which is as sparse as the unit.
pub(super) fn quotients<R: SeriesRing>(
    ring: &R,
    mut dividends: Vec<R::Element>,
    unit: &SparseIn<R>,
    exponent: u64,
) -> Vec<R::Element> {
    let field = ring.field();
    let p = field.characteristic();
    let ((_, constant), higher) = unit.visible(ring.precision()).split_first().expect("a unit is not zero");
    let mut terms = higher.to_vec();
    if *constant != field.one() {
        let inverse = field.inverse(constant).expect("its terms are not zero");
        for (_, c) in &mut terms {
            *c = field.mul(c, &inverse);
        }
        let scalar = field.pow(&inverse, exponent);
        let rows: Vec<_> = dividends.iter().map(|dividend| vec![Multiple::new(scalar.clone(), 0, dividend)]).collect();
        dividends = ring.combinations(&rows);
    }
    for digit in digits(exponent, p) {
        if terms.is_empty() {
            break;
        }
        if digit > SPARSE_QUOTIENTS {
            let inverse = power(ring.one(), &ring.sparse_quotient(ring.one(), &terms), digit, |x, y| ring.mul(x, y));
            dividends = dividends.iter().map(|dividend| ring.mul(dividend, &inverse)).collect();
        } else {
            for _ in 0..digit {
                dividends = dividends.into_iter().map(|dividend| ring.sparse_quotient(dividend, &terms)).collect();
            }
        }
        terms.retain(|(exponent, _)| exponent.saturating_mul(p as usize) < ring.precision());
        for (exponent, c) in &mut terms {
            *exponent *= p as usize;
            *c = field.pow(c, p);
        }
    }
    dividends
}

/// Each series times unit^exponent, for a sparse unit.
pub(super) fn times_power<R: SeriesRing>(
    ring: &R,
    mut series: Vec<R::Element>,
    unit: &SparseIn<R>,
    exponent: u64,
) -> Vec<R::Element> {
    if unit.visible(ring.precision()) == [(0, ring.field().one())] {
        return series;
    }
    if exponent > SPARSE_QUOTIENTS {
        let power = ring.pow(&unit.to_series(ring), exponent);
        return series.iter().map(|series| ring.mul(series, &power)).collect();
    }
    for _ in 0..exponent {
        let rows: Vec<Combination<R>> = series.iter().map(|series| unit.times(0, series).collect()).collect();
        series = ring.combinations(&rows);
    }
    series
}
