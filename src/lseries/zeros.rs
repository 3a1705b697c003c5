//! The first zeros of an L-series.

use super::compute::raised;
use super::side::Segment;
use super::{LSeries, Variant};
use crate::completion::{Place, Series};
use crate::error::{Result, refuse};
use crate::limits;
use crate::motive::Motive;
use crate::options::Options;

/// A side that is not certified at this precision, beyond the digits asked for, is refused. It may not exist, since the
/// L-series may be a polynomial.
const MAX_SEARCH_PRECISION: usize = 1 << 21;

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

    /// Whether the L-series is known to have no other zero. There may then be fewer sides than were asked for.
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
        limits::check_precision(precision)?;
        if count == 0 {
            refuse!(InvalidArgument, "the number of sides must be at least 1");
        }
        let polynomial = self.lpolynomial_for_proof(place, options)?;
        let degree = polynomial.as_ref().map(|polynomial| polynomial.coefficients().len() - 1);
        let series_at = |working| match &polynomial {
            Some(polynomial) => polynomial.approximate_series(working),
            None => self.lseries_with(place, working, options),
        };
        let mut working = precision.min(32);
        let mut series = series_at(working)?;
        let (segments, complete) = loop {
            let polygon = series.newton_polygon();
            let vertices =
                &polygon.certified_vertices()[..polygon.certified_vertices().len().min(count.saturating_add(1))];
            let complete = vertices.last().map(|vertex| vertex.0) == degree;
            if complete || vertices.len() > count {
                break (vertices.windows(2).map(|ends| segment(ends, precision)).collect::<Vec<_>>(), complete);
            }
            if working >= MAX_SEARCH_PRECISION {
                refuse!(
                    TooLarge,
                    "only {} sides are certified at precision {working}: ask for no more than that",
                    vertices.len() - 1
                );
            }
            working = MAX_SEARCH_PRECISION.min(2 * working);
            series = series_at(working)?;
        };
        while let Some(missing @ 1..) = segments.iter().map(|segment| segment.missing_digits(&series)).max() {
            working = raised(working, missing)?;
            series = series_at(working)?;
        }
        let sides = segments.iter().map(|&segment| side(segment, &series, options)).collect::<Result<_>>()?;
        Ok(Zeros { place: place.clone(), variant: Variant::of(options), precision, sides, complete })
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
