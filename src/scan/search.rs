//! A scan, and what it does with one motive.

use super::record::Settings;
use super::{PlaceReport, Record, Report};
use crate::completion::Place;
use crate::error::{ErrorKind, Result, refuse};
use crate::field::{FiniteField, same_field};
use crate::limits;
use crate::lseries::Variant;
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, ExtensionField, Polynomial};
use crate::text::Variables;
use crate::text::json::Header;

/// Before a disagreement is reported, the precision is multiplied by each of these.
const RETRIES: [usize; 3] = [4, 16, 64];

/// The settings of a scan, with its places and their fields.
#[derive(Clone, Debug)]
pub struct Scan {
    pub(super) infinity: Place,
    pub(super) places: Vec<(Place, ExtensionField)>,
    pub(super) variables: Variables,
    pub(super) settings: Settings,
    pub(super) options: Options,
}

impl Scan {
    /// A scan of all finite places up to `max_degree`, at the given starting precision.
    ///
    /// # Errors
    /// If the degree or the precision is 0, there are more than [`MAX_PLACES`](limits::MAX_PLACES) places, or the
    /// options cannot be met or have a Goss exponent.
    pub fn new(field: &FiniteField, max_degree: usize, precision: usize, options: &Options) -> Result<Self> {
        limits::check_precision(precision)?;
        options.refuse_goss("a scan")?;
        if max_degree == 0 {
            refuse!(InvalidArgument, "the largest degree of a place must be at least 1");
        }
        let infinity = Place::infinity(field)?;
        // Options that no motive can meet are refused once, not on every line.
        Motive::unit(field)?.lseries_with(&infinity, 1, &Options { max_memory: None, ..options.clone() })?;
        let place = |prime: Vec<u64>| {
            options.monitor.check()?;
            Ok((
                Place::finite(&Polynomial::from_trimmed(field, prime.clone()))?,
                ExtensionField::of_prime(field, prime),
            ))
        };
        let places = poly::primes(field, max_degree)?.into_iter().map(place).collect::<Result<_>>()?;
        let settings = Settings {
            header: Header::new(field, &Variant::of(options)),
            max_degree,
            precision,
            variables: String::new(),
        };
        Ok(Self { infinity, places, variables: Variables::default(), settings, options: options.clone() })
    }

    /// The same scan, reading its lines with these names.
    #[must_use]
    pub fn variables(mut self, variables: &Variables) -> Self {
        self.settings.variables = variables.to_string();
        Self { variables: variables.clone(), ..self }
    }

    /// The orders of one motive. Its model is found once, and so is its L-polynomial if it is effective. Otherwise
    /// each place costs an L-series, and a disagreement is tried again at up to 64 times the precision.
    ///
    /// # Errors
    /// As [`Motive::lseries_with`].
    pub fn motive(&self, motive: &Motive) -> Result<Report> {
        self.report(motive, &self.options)
    }

    /// The record for line `number` of an input, or `None` if the line is blank or a comment.
    ///
    /// # Errors
    /// Only if the scan is cancelled: a bad line gives a record with its error.
    pub fn line(&self, number: u64, text: &str) -> Result<Option<Record>> {
        expression(text).map(|_| self.record(number, text, &self.options)).transpose()
    }

    pub(super) fn record(&self, line: u64, text: &str, options: &Options) -> Result<Record> {
        let outcome = match Motive::parse_with(self.infinity.field(), text, &self.variables)
            .and_then(|motive| self.report(&motive, options))
        {
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Err(error) => Err(match error.span() {
                Some(span) => format!("column {}: {error}", text[..span.start].chars().count() + 1),
                None => error.to_string(),
            }),
            Ok(report) => Ok(report),
        };
        Ok(Record { settings: self.settings.clone(), line, motive: label(text).into(), outcome })
    }

    fn report(&self, motive: &Motive, options: &Options) -> Result<Report> {
        same_field(self.infinity.field(), motive.field())?;
        let exact = motive.lpolynomial_for_proof(&self.infinity, options)?.map(|polynomial| polynomial.special_value());
        let approximate = |place: &Place, local_order, precision| {
            let special = motive.value_from_digits(place, precision, options)?;
            let order = special.order();
            let proved = special.is_proved();
            let valuation = special.value().valuation();
            Ok(PlaceReport { place: place.clone(), local_order, order, proved, valuation, precision: Some(precision) })
        };
        let at = |(place, residue): &(Place, ExtensionField)| {
            let Some((order, value)) = &exact else {
                return approximate(place, motive.local_order(residue, options)?, self.settings.precision);
            };
            // L_v = L_∞·P_v.
            let prime = &residue.modulus().polynomial;
            let valuation =
                |value: &Polynomial| poly::remove_factor(place.field(), value.coefficients(), prime).0 as i64;
            let (local_order, local_value) = motive.local_polynomial(place, options)?.special_value();
            let order = order + local_order;
            let valuation = valuation(value) + valuation(&local_value);
            Ok(PlaceReport { place: place.clone(), local_order, order, proved: true, valuation, precision: None })
        };
        let mut places = self.places.iter().map(at).collect::<Result<Vec<_>>>()?;
        for precision in RETRIES.map(|factor| factor * self.settings.precision) {
            // An order can only fall, so only the places above the least difference need another look.
            let least = places.iter().map(PlaceReport::difference).min();
            for report in places.iter_mut().filter(|report| !report.proved && Some(report.difference()) != least) {
                *report = approximate(&report.place, report.local_order, precision)?;
            }
        }
        let agree = places.iter().all(|report| report.difference() == places[0].difference());
        Ok(Report { places, agree })
    }
}

/// The line without its comment and the blanks around it, unless nothing is left.
pub(super) fn expression(line: &str) -> Option<&str> {
    let code = line.split('#').next().unwrap_or(line);
    Some(code.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')).filter(|code| !code.is_empty())
}

/// What a record keeps of its line.
pub(super) fn label(line: &str) -> &str {
    let text = expression(line).unwrap_or_default();
    if line.len() > limits::MAX_EXPRESSION_BYTES { &text[..text.floor_char_boundary(200)] } else { text }
}
