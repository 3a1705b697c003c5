//! The characteristic polynomial of a user's own matrix over the completion at a place.

use crate::backend::{RingFamily, RingTask};
use crate::charpoly::{Algorithm, Matrix, Planes, hessenberg_in_planes, planes_for};
use crate::completion::{Place, Series};
use crate::dense::Task;
use crate::error::{Result, refuse};
use crate::limits;
use crate::lseries::rings::context::{Context, RingRequest, speed_of};
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::options::Options;
use crate::resources::memory;
use crate::series::{PackedCodes, SeriesRing};

/// The characteristic polynomial det(T − A) of a matrix of numbers. `polynomial[n]` is the coefficient of T^n.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharacteristicPolynomial(Vec<Series>);

impl std::ops::Deref for CharacteristicPolynomial {
    type Target = [Series];

    fn deref(&self) -> &[Series] {
        &self.0
    }
}

impl Matrix<Series> {
    /// The characteristic polynomial, in about n³ products of series. If the entries are known modulo u^N and have valuations
    /// of at least v, the coefficient of T^(n−k) is known modulo u^(N + (k − 1)·v). `examples/charpoly.rs` is a whole program.
    ///
    /// # Errors
    /// If there is no entry, the places of the entries differ, or as [`Place::charpoly`].
    pub fn charpoly(&self, options: &Options) -> Result<CharacteristicPolynomial> {
        options.metered(|| self.charpoly_of_integral_multiple(options))
    }

    fn charpoly_of_integral_multiple(&self, options: &Options) -> Result<CharacteristicPolynomial> {
        let n = self.dimension();
        let entries: Vec<&Series> = (0..n * n).map(|index| &self[(index / n, index % n)]).collect();
        let Some(place) = entries.first().map(|entry| entry.place()) else {
            refuse!(InvalidArgument, "a matrix without entries has no place");
        };
        let precision = entries.iter().map(|entry| entry.precision()).min().unwrap_or(0);
        let valuation = entries.iter().map(|entry| entry.valuation()).fold(precision - 1, i64::min);
        let digits = (precision - valuation) as usize;
        limits::check_precision(digits)?;
        memory::check((n * n * place.codes_per_digit() * size_of::<u64>()) as f64 * digits as f64)?;

        // The matrix u^(−v)·A is integral, and its coefficient of T^(n−k) is u^(−k·v) times that of A.
        let width = digits * place.codes_per_digit();
        let mut integral = memory::filled(0, n * n * width);
        for (entry, codes) in entries.into_iter().zip(integral.chunks_mut(width)) {
            place.check_same(entry.place())?;
            let zeros = (entry.valuation().min(precision) - valuation) as usize * place.codes_per_digit();
            for (code, digit) in codes[zeros..].iter_mut().zip(entry.iter_digits()) {
                *code = digit;
            }
        }
        let mut coefficients = Vec::with_capacity(n + 1);
        for (k, c) in (0..).zip(place.charpoly(n, digits, |i, j| &integral[(i * n + j) * width..][..width], options)?) {
            coefficients.push(Series::new(
                place,
                c.valuation() + k * valuation,
                &c.codes(),
                c.precision() + k * valuation,
            )?);
        }
        coefficients.reverse();
        Ok(CharacteristicPolynomial(coefficients))
    }
}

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
        let request = RingRequest { place: self, precision, dot_terms: n };
        let field = self.residue_field();
        let codes_of_row = |i: usize| {
            let mut codes = memory::filled(0, n * precision);
            for (j, digits) in codes.chunks_exact_mut(precision).enumerate() {
                let known = entry(i, j);
                field.check_codes(known)?;
                for (index, digit) in digits.iter_mut().enumerate() {
                    *digit = known.get(index).copied().unwrap_or(0);
                }
            }
            Ok(PackedCodes::new(codes, bound_of_codes(self)))
        };
        let task = Charpoly { place: self, n, precision, entry: &entry, codes_of_row: &codes_of_row, options };
        options.metered(|| Context::of(options).with_rings(request, task))
    }
}

/// The bound that the codes of a matrix are packed for. Whole bytes are the fastest to unpack.
fn bound_of_codes(place: &Place) -> u64 {
    place.residue_field().order().max(256)
}

struct Charpoly<'a, 'e> {
    place: &'a Place,
    n: usize,
    precision: usize,
    entry: &'a dyn Fn(usize, usize) -> &'e [u64],
    /// All digits of each entry of a row, one entry after the other.
    codes_of_row: &'a dyn Fn(usize) -> Result<PackedCodes>,
    options: &'a Options,
}

impl RingTask for Charpoly<'_, '_> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let Self { place, n, precision, entry, codes_of_row, options } = self;
        let ring = rings.ring(precision, 2 * n)?;
        let algorithm = options.algorithm.unwrap_or_default();
        let sizes = Sizes::of(rings, &ring);
        let pricing = speed_of(place, options).for_sizes(precision, n).pricing();
        let numbers = |ring: &F::Ring, coefficients: Vec<_>| {
            let number = |c| {
                Series::from_packed(place, ring.valuation(c) as i64, rings.packed_digits(ring, c), precision as i64)
            };
            coefficients.iter().map(number).collect()
        };
        // Short entries would take longer to become series than their matrix takes in planes.
        if algorithm == Algorithm::Hessenberg && ring.in_planes(Task::Hessenberg, n).is_some() {
            let bits = (n * n) as f64 * (precision * PackedCodes::width(bound_of_codes(place))) as f64;
            let footprint = Footprint::of_task(sizes, pricing, Task::Hessenberg, n, 0.0).beside(bits / 8.0);
            memory::check(footprint.needed)?;
            let codes = (0..n).map(codes_of_row).collect::<Result<Vec<_>>>()?;
            return Context::of(options).multiply(rings, ring, footprint, true, &|multiplier| {
                let form = planes_for(multiplier, Task::Hessenberg, n).expect("the ring has offered its planes");
                Ok(numbers(multiplier.ring, hessenberg_in_planes(&Planes::of_codes(multiplier, &form, &codes))?))
            });
        }
        let footprint = Footprint::of_determinant(sizes, pricing, algorithm, n, (n * n) as f64);
        memory::check(footprint.needed)?;

        let mut rows = vec![Vec::with_capacity(n); n];
        for (i, row) in rows.iter_mut().enumerate() {
            for j in 0..n {
                let codes = place.residue_field().checked_polynomial(entry(i, j))?;
                row.push(ring.series(&rings.unpack(&ring, &PackedCodes::new(codes, u64::MAX))));
            }
        }
        let matrix = Matrix::from_rows(rows)?;
        Context::of(options).multiply(rings, ring, footprint, true, &|multiplier| {
            Ok(numbers(multiplier.ring, rings.determinant(multiplier, &matrix, algorithm)?))
        })
    }
}
