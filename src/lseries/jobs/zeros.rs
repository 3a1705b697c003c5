//! The first zeros of an L-series.

use super::evaluation::raised;
use crate::completion::{Place, Series, check_unpacked};
use crate::error::{Result, refuse};
use crate::limits;
use crate::lseries::results::series::bytes_of;
use crate::lseries::results::side::Segment;
use crate::lseries::{LPolynomial, LSeries, Variant};
use crate::motive::Motive;
use crate::options::Options;
use crate::resources::memory;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

/// A side that is not certified at this precision, beyond the digits asked for, is refused. It may not exist, since the
/// L-series may be a polynomial.
pub(crate) const MAX_SEARCH_PRECISION: usize = 1 << 21;

/// Up to this precision, the degree of a polynomial is found even if the sides that are asked for need less.
const CHEAP_PRECISION: usize = 1 << 10;

/// Newton's iteration for a side holds the series, its part that matters, and a quotient of that.
const HELD_COPIES: f64 = 3.0;

/// The first sides of the Newton polygon of an L-series, which are certified, with their zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zeros {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) precision: usize,
    pub(crate) sides: Vec<Side>,
    pub(crate) complete: bool,
}

/// One side of a Newton polygon. The L-series has `length` zeros of the valuation −rise/length.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Side {
    /// The n of its left vertex.
    pub start: usize,
    /// The number of its zeros.
    pub length: usize,
    /// The valuation at its right vertex, less that at its left.
    pub rise: i64,
    /// The coefficients of the polynomial in T that has these zeros, and the constant term 1.
    pub factor: Vec<Series>,
    /// The zero, if the length is 1.
    pub zero: Option<Series>,
}

impl Zeros {
    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The sides, from the left.
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// The zeros of the sides of length 1.
    pub fn zeros(&self) -> impl Iterator<Item = &Series> {
        self.sides.iter().filter_map(|side| side.zero.as_ref())
    }

    /// Whether the L-series is known to have no other zero. There may then be fewer sides than were asked for. That can be known for
    /// an effective motive, and for an integer [exponent](Options::goss_exponent) y whose twist by y is effective.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}

impl Motive {
    /// The first `count` sides of the Newton polygon. Each zero has `precision` digits from its valuation on, and each
    /// coefficient of a factor as many from its side on.
    ///
    /// The working precision rises until all that is certified. It ends near `precision` plus the valuation at the next
    /// vertex, which grows about as q^(count/rank).
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let zeros = Motive::parse(&f3, "twist(unit, 6)")?.zeros(&Place::infinity(&f3)?, 7, 2, &Options::new())?;
    /// assert_eq!(zeros.zeros().next().unwrap().to_string(), "2*u^-18 + 2*u^-12 + O(u^-11)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`lseries_with`](Self::lseries_with), or if `count` is 0, or a side is not found up to the precision 2^21.
    pub fn zeros(&self, place: &Place, precision: usize, count: usize, options: &Options) -> Result<Zeros> {
        let _limit = options.memory_scope();
        let mut search = SideSearch::new(self, place, precision, count, options)?;
        while !search.is_done() {
            search.double()?;
        }
        let segments = search.segments();
        let complete = search.is_complete();
        while let Some(missing @ 1..) = segments.iter().map(|segment| segment.missing_digits(&search.series)).max() {
            search.raise_to(raised(search.series.precision, missing)?)?;
        }
        let _held = memory::Scope::holding(HELD_COPIES * bytes_of(search.series.coefficients()));
        let sides = segments.iter().map(|&segment| side(segment, &search.series, options)).collect::<Result<_>>()?;
        Ok(Zeros { place: place.clone(), variant: Variant::of(options), precision, sides, complete })
    }
}

/// The L-series at a precision that rises until its polygon has `count` certified sides.
pub(crate) struct SideSearch<'a> {
    motive: &'a Motive,
    options: &'a Options,
    digits: usize,
    count: usize,
    pub polynomial: Option<LPolynomial>,
    pub series: LSeries,
    /// For a polynomial with Goss's exponent, the precision that shows its degree, if that is in reach.
    precision_of_degree: Option<usize>,
    /// The certified vertices, up to that which ends the last side that is asked for.
    pub vertices: Vec<(usize, i64)>,
}

impl<'a> SideSearch<'a> {
    pub fn new(motive: &'a Motive, place: &Place, digits: usize, count: usize, options: &'a Options) -> Result<Self> {
        limits::check_precision(digits)?;
        if count == 0 {
            refuse!(InvalidArgument, "the number of sides must be at least 1");
        }
        let polynomial = motive.lpolynomial_for_proof(place, options)?;
        let series = series_at(motive, place, polynomial.as_ref(), digits.min(32), options)?;
        let precision_of_degree = valuation_growth(motive, place, options)
            .and_then(|growth| usize::try_from(series.bound.precision_of_polynomial(growth)).ok())
            .filter(|&precision| precision <= MAX_SEARCH_PRECISION);
        let mut search =
            Self { motive, options, digits, count, polynomial, series, precision_of_degree, vertices: Vec::new() };
        if let Some(precision) =
            precision_of_degree.filter(|n| (search.series.precision + 1..=CHEAP_PRECISION).contains(n))
        {
            search.raise_to(precision)?;
        }
        search.find_vertices();
        if search.polynomial.is_none() && precision_of_degree.is_none() {
            // Each side ends at a coefficient that shows, and the valuation bound says how many can.
            let runs = search.series.bound.runs(1);
            let hidden = runs.windows(2).rfind(|pair| pair[1].least_valuation < MAX_SEARCH_PRECISION as i128);
            let most = hidden.map_or(runs[0].last, |pair| pair[1].last);
            if count as i128 > most {
                refuse!(
                    TooLarge,
                    "at most {most} sides can be certified up to the precision {MAX_SEARCH_PRECISION}: ask for no more than that"
                );
            }
        }
        if !search.is_complete() || search.vertices.len() > 1 {
            check_unpacked(digits * place.codes_per_digit())?;
        }
        Ok(search)
    }

    fn find_vertices(&mut self) {
        self.vertices = self.series.newton_polygon().certified_vertices().to_vec();
        self.vertices.truncate(self.count.saturating_add(1));
    }

    fn raise_to(&mut self, precision: usize) -> Result<()> {
        // The old digits would only take memory.
        self.series.coefficients.clear();
        self.series = series_at(self.motive, &self.series.place, self.polynomial.as_ref(), precision, self.options)?;
        Ok(())
    }

    pub fn double(&mut self) -> Result<()> {
        let precision = self.series.precision;
        if precision >= MAX_SEARCH_PRECISION {
            let sides = self.vertices.len() - 1;
            refuse!(TooLarge, "only {sides} sides are certified at precision {precision}: ask for no more than that");
        }
        self.raise_to(MAX_SEARCH_PRECISION.min(2 * precision))?;
        self.find_vertices();
        Ok(())
    }

    /// Whether the L-series is a polynomial, and the vertices reach its degree.
    fn is_complete(&self) -> bool {
        let terms = match (&self.polynomial, self.precision_of_degree) {
            (Some(polynomial), _) => polynomial.coefficients().len(),
            (None, Some(precision)) if self.series.precision >= precision => self.series.coefficients().len(),
            (None, _) => return false,
        };
        self.vertices.last().is_some_and(|vertex| vertex.0 + 1 == terms)
    }

    pub fn is_done(&self) -> bool {
        self.is_complete() || self.vertices.len() > self.count
    }

    pub fn segments(&self) -> Vec<Segment> {
        self.vertices.windows(2).map(|ends| segment(ends, self.digits)).collect()
    }
}

/// A κ such that a_n is zero or has a valuation of at most κ·n, if Goss's exponent is an integer y and the twist by y is effective.
///
/// At infinity ⟨𝔭⟩ = 𝔭/t^d, so a_n is t^(y·n) times a polynomial in t. At a finite place ⟨𝔭⟩ = 𝔭(t)/𝔭(a), so a_n is a polynomial in u.
/// Its degree is at most n times that of the twist's τ, as in every local factor.
fn valuation_growth(motive: &Motive, place: &Place, options: &Options) -> Option<u32> {
    let (y, _) = options.goss.as_ref().filter(|(_, denominator)| denominator.is_one())?;
    let degree = motive.effective_degree_after_twist(y)?;
    if place.prime().is_some() { degree } else { BigInt::ZERO.max(-y) }.to_u32()
}

fn series_at(
    motive: &Motive,
    place: &Place,
    polynomial: Option<&LPolynomial>,
    precision: usize,
    options: &Options,
) -> Result<LSeries> {
    match polynomial {
        Some(polynomial) => polynomial.approximate_series(precision),
        None => motive.lseries_with(place, precision, options),
    }
}

fn segment(ends: &[(usize, i64)], precision: usize) -> Segment {
    let (start, valuation) = ends[0];
    let (end, end_valuation) = ends[1];
    Segment { start, valuation, len: end - start, rise: end_valuation - valuation, digits: precision as i64 }
}

fn side(segment: Segment, series: &LSeries, options: &Options) -> Result<Side> {
    let lower = segment.monic_factor(series, &options.monitor)?;
    let inverse = lower[0].pow(-1)?;
    let mut factor = lower.iter().map(|c| c.times(&inverse)).collect::<Result<Vec<_>>>()?;
    factor.push(inverse);
    let zero = (segment.len == 1).then(|| lower[0].negated());
    Ok(Side { start: segment.start, length: segment.len, rise: segment.rise, factor, zero })
}
