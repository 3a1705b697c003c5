//! Pellarin's L-series: in each local factor, T^d becomes 𝔭(x_1)···𝔭(x_S)·T^d.
//!
//! With roots ζ_i for the x_i, that is the series of the character 𝔭 ↦ 𝔭(ζ_1)···𝔭(ζ_S). The coefficient of T^n is symmetric in the
//! x_i, and has degree at most n in each. So it is interpolated from the characters whose roots are among n + 1 elements of a field.

use super::estimate::{Estimate, seconds};
use super::interpolation::{arrangements, interpolate, number_of_lists, sorted_lists};
use crate::character::Character;
use crate::completion::{Place, Series};
use crate::error::{Remedy, Result, refuse};
use crate::field::dense;
use crate::limits::{self, MAX_ENTRY_COEFFICIENTS, MAX_PRECISION, MAX_RANK};
use crate::lseries::plan::job::Job;
use crate::lseries::plan::route::check_fields;
use crate::lseries::problem::precision::for_series;
use crate::lseries::problem::statement::{pole_growth, valuation_bound_for_degree};
use crate::lseries::results::pellarin::{Monomial, PellarinSeries};
use crate::lseries::{LSeries, ValuationBound, Variant};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, monic_polynomials};
use crate::resources::memory;
use num_bigint::BigInt;
use num_integer::Integer;
use std::collections::BTreeMap;
use std::time::Instant;

/// The bytes of a monomial or a number, beside its digits.
const OVERHEAD_BYTES: f64 = 200.0;

/// The time that the interpolation takes to find a number in a table.
const LOOKUP_NANOSECONDS: f64 = 150.0;

/// The characters that a series is interpolated from.
struct Grid<'a> {
    place: &'a Place,
    /// The place, over a field that has `terms` elements or more.
    above: Place,
    /// S.
    count: usize,
    /// The coefficients of T^n from here on are zero at the precision.
    terms: usize,
    /// It holds for every character, and so for the coefficients, which are their combinations with constant factors.
    bound: ValuationBound,
    precision: usize,
    /// About the most bytes that are held beside one series.
    bytes: f64,
    /// About the time of the interpolation.
    nanoseconds: f64,
}

impl Motive {
    /// Pellarin's L-series in `count` variables, modulo u^precision. For ζ(n) it is Σ a(x_1)···a(x_S)·T^(deg a)/a^n.
    ///
    /// With b terms in T, it costs binom(b − 1 + S, S) L-series with a character, and has up to b^S monomials for each term.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let series = Motive::zeta(&f3, 1)?.pellarin(&Place::infinity(&f3)?, 4, 1, &Options::new())?;
    /// assert_eq!(series.monomials()[2].0, [1, 1]);
    /// assert_eq!(series.monomials()[2].1.to_string(), "2*u^3 + O(u^4)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`lseries_with`](Self::lseries_with), or if `count` is 0. A result that may be too large is refused before any work.
    pub fn pellarin(&self, place: &Place, precision: usize, count: usize, options: &Options) -> Result<PellarinSeries> {
        options.metered(|| Grid::new(self, place, precision, count, options)?.interpolated(self, options))
    }

    /// What [`pellarin`](Self::pellarin) would cost. The summands are those of one of its L-series.
    ///
    /// # Errors
    /// If the job would be refused before its work starts.
    pub fn estimate_pellarin(
        &self,
        place: &Place,
        precision: usize,
        count: usize,
        options: &Options,
    ) -> Result<Estimate> {
        let grid = options.metered(|| Grid::new(self, place, precision, count, options))?;
        let with_roots = |root| grid.options_at(&vec![root; count], options);
        // The first plan also makes the models and the tables that all the others share.
        let started = Instant::now();
        options.metered(|| Job::of_series(self, &grid.above, precision, &with_roots(0)?)?.settled().map(drop))?;
        let shared = started.elapsed().as_secs_f64();
        let mut estimate = self.estimate_lseries(&grid.above, precision, &with_roots(grid.terms - 1)?)?;
        let of_series = estimate.time.as_secs_f64() * number_of_lists(count, grid.terms);
        estimate.time = seconds(shared + of_series + grid.nanoseconds * 1e-9);
        estimate.memory += grid.bytes as u64;
        estimate.caveat = Some(format!("from one of the {:.0} characters", number_of_lists(count, grid.terms)));
        Ok(estimate)
    }

    /// The terms of the series that may be other than zero and the bound of their valuations, if each model is multiplied by a
    /// polynomial of this degree in θ.
    fn bounds_with_factor(
        &self,
        place: &Place,
        precision: usize,
        degree: usize,
        options: &Options,
    ) -> Result<(usize, ValuationBound)> {
        let mut bounds = Vec::new();
        let mut growths = Vec::new();
        for summand in self.summands() {
            let given;
            let (model, primes) = if options.as_given || summand.is_of_t_module {
                given = summand.given_model()?;
                (&given, Vec::new())
            } else {
                (summand.first_model(&options.monitor)?, summand.non_maximal_primes(&options.monitor)?.iter().collect())
            };
            bounds.push(valuation_bound_for_degree(place, &summand.twist, model, degree, &primes));
            growths.push(pole_growth(place, &summand.twist, model));
        }
        let bound = bounds.into_iter().reduce(ValuationBound::of_product).expect("a motive has a summand");
        Ok((for_series(precision, &growths.into_iter().max().unwrap_or_default(), bound, None)?.terms, bound))
    }
}

impl<'a> Grid<'a> {
    fn new(motive: &Motive, place: &'a Place, precision: usize, count: usize, options: &Options) -> Result<Self> {
        limits::check_precision(precision)?;
        check_fields(motive, place, options)?;
        if count == 0 {
            refuse!(InvalidArgument, "Pellarin's series has at least one variable");
        }
        limits::check("the number of variables", count as f64, MAX_RANK)?;
        let of_character = options.character.as_ref().map_or(0, |character| character.polynomial().len() - 1);
        let (terms, bound) = motive.bounds_with_factor(place, precision, count + of_character, options)?;

        let monomials: f64 = (1..=terms).map(|points| (points as f64).powi(count as i32)).sum();
        limits::check("the bound on the number of monomials", monomials, MAX_ENTRY_COEFFICIENTS)?;
        limits::check(
            "the bound on the number of digits",
            monomials * (precision * place.degree()) as f64,
            MAX_PRECISION,
        )?;
        let above = place_with_points(place, terms)?;
        let tables = (0..=count).map(|done| number_of_lists(done, terms) * number_of_lists(count - done, terms));
        let coordinates = (precision * place.degree()) as f64;
        let lookups = tables.clone().sum::<f64>() * terms as f64;
        let operations = lookups * terms as f64 * coordinates / 2.0;
        limits::check_operations("the interpolation", operations)?;
        let nanoseconds = operations + LOOKUP_NANOSECONDS * lookups;
        let number = |place: &Place| {
            OVERHEAD_BYTES + precision as f64 * place.digit_bytes().max(if precision > 32 { 0.0 } else { 8.0 })
        };
        // Most of the monomials vanish at the precision. Each variable about halves the share of the others.
        let bytes = 2.0 * monomials / 2f64.powi(count as i32) * number(place)
            + number_of_lists(count, terms) * terms as f64 * number(&above) / 2.0
            + tables.fold(0.0, f64::max) * (OVERHEAD_BYTES + 8.0 * coordinates);
        Ok(Self { place, above, count, terms, bound, precision, bytes, nanoseconds })
    }

    /// The series, from those of the motive with each character.
    fn interpolated(&self, motive: &Motive, options: &Options) -> Result<PellarinSeries> {
        let points: Vec<_> = sorted_lists(self.count, self.terms).collect();
        let mut at_points = BTreeMap::new();
        for point in &points {
            options.monitor.report("characters", at_points.len(), points.len())?;
            at_points
                .insert(point, motive.lseries_with(&self.above, self.precision, &self.options_at(point, options)?)?);
        }
        let mut monomials = Vec::new();
        for n in 0..self.terms {
            options.monitor.report("interpolation", n, self.terms)?;
            self.push_coefficient(n, &at_points, options, &mut monomials)?;
        }
        monomials.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        PellarinSeries::new(self.place, Variant::of(options), self.precision, monomials, Some(self.bound))
    }

    /// The options with the character whose roots have these codes, beside their own.
    fn options_at(&self, point: &[usize], options: &Options) -> Result<Options> {
        let own = options
            .character
            .iter()
            .flat_map(|character| character.factors())
            .map(|&(root, k)| (root, BigInt::from(k)));
        let factors: Vec<_> = point.iter().map(|&root| (root as u64, BigInt::from(1))).chain(own).collect();
        Ok(options.quiet().character(Character::new(self.above.field(), &factors)?))
    }

    /// Appends the monomials with T^n that are not zero.
    fn push_coefficient(
        &self,
        n: usize,
        at_points: &BTreeMap<&Vec<usize>, LSeries>,
        options: &Options,
        monomials: &mut Vec<Monomial>,
    ) -> Result<()> {
        let degree = self.place.degree();
        let points = || sorted_lists(self.count, n + 1).map(|point| (at_points[&point].coefficients().get(n), point));
        let numbers = || points().filter_map(|(a, _)| a).filter(|a| !a.is_zero());
        let Some(start) = numbers().map(Series::valuation).min() else { return Ok(()) };
        let end = numbers().map(|a| a.valuation() + a.len() as i64).max().unwrap_or(start);
        let mut values = BTreeMap::new();
        for (a, point) in points() {
            let mut coordinates = poly::zeros((end - start) as usize * degree);
            if let Some(a) = a.filter(|a| !a.is_zero()) {
                let digits = coordinates[(a.valuation() - start) as usize * degree..].chunks_mut(degree);
                for (target, digit) in digits.zip(a.coordinates()) {
                    target[..digit.len()].copy_from_slice(&digit);
                }
            }
            values.insert(point, coordinates);
        }
        for (exponents, coordinates) in interpolate(self.above.field(), n, values, &options.monitor)? {
            if coordinates.iter().any(|&code| code >= self.place.field().order()) {
                refuse!(Internal, "a coefficient of Pellarin's series is outside the completion");
            }
            let mut codes = Vec::new();
            for digit in coordinates.chunks(degree) {
                self.place.push_digit(digit, &mut codes);
            }
            let c = Series::normalized(self.place, start, codes, self.precision as i64);
            options.monitor.check()?;
            if c.is_zero() {
                continue;
            }
            for exponents in arrangements(exponents) {
                memory::reserve(monomials, 1);
                monomials.push(([vec![n], exponents].concat(), c.clone()));
            }
        }
        Ok(())
    }
}

/// The place over a field with at least `points` elements. The degree of that extension is prime to the place's, which so stays prime.
fn place_with_points(place: &Place, points: usize) -> Result<Place> {
    let field = place.field();
    if field.order() >= points as u64 {
        return Ok(place.clone());
    }
    if field.has_w() {
        refuse!(
            InvalidArgument[Remedy::Extension],
            "this series is interpolated from {points} elements of the field of coefficients, which has {}: choose a larger one",
            field.order()
        );
    }
    let is_enough = |&degree: &usize| {
        field.order().saturating_pow(degree as u32) >= points as u64 && degree.gcd(&place.degree()) == 1
    };
    let degree = (2..).find(is_enough).expect("a large prime is enough");
    let modulus = monic_polynomials(field.order(), degree)
        .find(|f| dense::is_irreducible(field, f))
        .expect("there are primes of each degree");
    let larger = field.coefficient_field(&modulus)?;
    match place.prime() {
        Some(prime) => Ok(Place::of_prime(&larger, prime.coefficients().to_vec(), true)),
        None => Place::infinity(&larger),
    }
}
