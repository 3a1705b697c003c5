//! The places of a scan.

use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::field::{FiniteField, same_field};
use crate::limits::{self, MAX_PRIME_DEGREE};
use crate::poly::{MonicList, Polynomial, Primes};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use crate::text::{Variables, list};
use std::io::Read;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The places of a list that make one part. Stored scans depend on it, so it never changes.
const LISTED_PER_PART: usize = 256;

/// All the finite places of some degrees, or a list of places. For a character with values in F_q(w), they are places of
/// F_q(w)(t).
///
/// ```
/// use tmotive::FiniteField;
/// use tmotive::scan::Places;
/// let places = Places::of_degrees(&FiniteField::new(2)?, 3..=4000)?;
/// let first: Vec<_> = places.primes().take(2).map(|prime| prime.to_string()).collect();
/// assert_eq!(first, ["t^3 + t + 1", "t^3 + t^2 + 1"]);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Places {
    pub(super) field: FiniteField,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    Degrees(Primes),
    List(Arc<[Place]>),
}

/// A place of a scan. Most places of a search are never more than their primes.
#[derive(Clone, Copy)]
pub(super) enum Candidate<'a> {
    Place(&'a Place),
    Prime(&'a FiniteField, &'a [u64]),
}

impl<'a> Candidate<'a> {
    /// The codes of the monic prime, which are none at infinity.
    pub fn prime(self) -> &'a [u64] {
        match self {
            Self::Place(place) => place.prime().map_or(&[], Polynomial::coefficients),
            Self::Prime(_, prime) => prime,
        }
    }

    /// Tables for the field of a place repay their cost only if it is kept.
    pub fn place(self, with_tables: bool) -> Place {
        match self {
            Self::Place(place) => place.clone(),
            Self::Prime(field, prime) => Place::of_prime(field, prime.to_vec(), with_tables),
        }
    }
}

/// The places of one part.
pub(super) enum Listed<'a> {
    Places(&'a [Place]),
    Primes(&'a FiniteField, Vec<MonicList>),
}

impl Listed<'_> {
    pub fn candidates(&self) -> Vec<Candidate<'_>> {
        match self {
            Self::Places(places) => memory::collected(places.iter().map(Candidate::Place)),
            Self::Primes(field, lists) => {
                let mut candidates = memory::with_capacity(lists.iter().map(|list| list.iter().len()).sum());
                candidates.extend(lists.iter().flat_map(MonicList::iter).map(|prime| Candidate::Prime(field, prime)));
                candidates
            }
        }
    }
}

impl Places {
    /// The finite places of these degrees: by degree, and then by coefficients from the top. They are found as they are
    /// needed, so there may be any number.
    ///
    /// # Errors
    /// If the range is empty, starts at 0 or ends above [`MAX_PRIME_DEGREE`].
    pub fn of_degrees(field: &FiniteField, degrees: RangeInclusive<usize>) -> Result<Self> {
        field.constants().check_constant_field()?;
        match (*degrees.start(), *degrees.end()) {
            (_, 0) => refuse!(InvalidArgument, "the largest degree of a place must be at least 1"),
            (0, _) => refuse!(InvalidArgument, "the least degree of a place must be at least 1"),
            (least, largest) if least > largest => {
                refuse!(InvalidArgument, "the least degree, {least}, is above the largest, {largest}")
            }
            (_, largest) => limits::check("the degree of a place", largest as f64, MAX_PRIME_DEGREE)?,
        }
        Ok(Self { field: field.clone(), source: Source::Degrees(Primes::new(field, degrees)) })
    }

    /// These places, in this order. Infinity may be among them.
    ///
    /// # Errors
    /// If there is none, or they are over different fields.
    pub fn list(places: Vec<Place>) -> Result<Self> {
        let Some(first) = places.first() else { refuse!(InvalidArgument, "the list of places is empty") };
        first.field().constants().check_constant_field()?;
        for place in &places {
            same_field(first.field(), place.field())?;
        }
        Ok(Self { field: first.field().clone(), source: Source::List(places.into()) })
    }

    /// The list with one place on each line, in UTF-8 or UTF-16. Blank lines and comments after `#` are skipped. CSV
    /// with a column `place`, a scan's own among them, and an array of strings in JSON or Python are read too.
    ///
    /// # Errors
    /// If reading fails, the CSV or the array is damaged, or an item is no place. The message has its number.
    pub fn read(field: &FiniteField, input: impl Read, variables: &Variables) -> Result<Self> {
        Self::list(list::places(input, field, variables)?)
    }

    /// The monic primes of the finite places, as a stream.
    pub fn primes(&self) -> Box<dyn Iterator<Item = Polynomial> + Send> {
        let field = self.field.clone();
        match self.source.clone() {
            Source::Degrees(primes) => Box::new(primes.all().map(move |prime| Polynomial::from_trimmed(&field, prime))),
            Source::List(list) => Box::new((0..list.len()).filter_map(move |i| list[i].prime().cloned())),
        }
    }

    pub(super) fn are_all_at_infinity(&self) -> bool {
        matches!(&self.source, Source::List(list) if list.iter().all(|place| place.prime().is_none()))
    }

    pub(super) fn degrees(&self) -> RangeInclusive<usize> {
        match &self.source {
            Source::Degrees(primes) => primes.degrees.clone(),
            Source::List(list) => 1..=list.iter().map(Place::degree).max().unwrap_or(1),
        }
    }

    /// What tells a list from another: its length, and the hash FNV-1a of its lines. It is empty for a range of degrees.
    pub(super) fn fingerprint(&self) -> String {
        let Source::List(list) = &self.source else { return String::new() };
        let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
        for byte in list.iter().flat_map(|place| format!("{place}\n").into_bytes()) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        format!("{}:{hash:016x}", list.len())
    }

    pub(super) fn has_infinity(&self) -> bool {
        matches!(&self.source, Source::List(list) if list.iter().any(|place| place.prime().is_none()))
    }

    pub(super) fn about_count(&self) -> f64 {
        match &self.source {
            Source::Degrees(primes) => primes.about_count(),
            Source::List(list) => list.len() as f64,
        }
    }

    pub(super) fn about_count_before(&self, part: u64) -> f64 {
        match &self.source {
            Source::Degrees(primes) => primes.about_count_before(part),
            Source::List(_) => part as f64 * LISTED_PER_PART as f64,
        }
    }

    pub(super) fn parts(&self) -> u64 {
        match &self.source {
            Source::Degrees(primes) => primes.segments(),
            Source::List(list) => list.len().div_ceil(LISTED_PER_PART) as u64,
        }
    }

    /// For each degree, about the number of its places and the places themselves. Of a range without tables only the highest
    /// four degrees are listed, and the few places below them count with the lowest.
    pub(super) fn by_degree(&self, with_tables: bool) -> Vec<(f64, Box<dyn Iterator<Item = Place> + '_>)> {
        let mut groups: Vec<(f64, Box<dyn Iterator<Item = Place>>)> = Vec::new();
        let degrees = self.degrees();
        let lowest = if with_tables { 0 } else { degrees.end().saturating_sub(3) }.max(*degrees.start());
        match &self.source {
            Source::Degrees(_) => {
                for degree in lowest..=*degrees.end() {
                    let counted = if degree == lowest { *degrees.start() } else { degree }..=degree;
                    let primes = Primes::new(&self.field, degree..=degree).all();
                    let places = primes.map(move |prime| Place::of_prime(&self.field, prime, with_tables));
                    groups.push((Primes::new(&self.field, counted).about_count(), Box::new(places)));
                }
            }
            Source::List(list) => {
                for degree in degrees {
                    let places = list.iter().filter(move |place| place.degree() == degree).cloned();
                    groups.push((places.clone().count() as f64, Box::new(places)));
                }
            }
        }
        groups
    }

    pub(super) fn part(&self, index: u64, monitor: &Monitor) -> Result<Listed<'_>> {
        Ok(match &self.source {
            Source::Degrees(primes) => {
                let lists = primes.segment(index).map(|list| monitor.check().map(|()| list));
                Listed::Primes(&self.field, lists.collect::<Result<_>>()?)
            }
            Source::List(list) => {
                let rest = &list[index as usize * LISTED_PER_PART..];
                Listed::Places(&rest[..rest.len().min(LISTED_PER_PART)])
            }
        })
    }
}
