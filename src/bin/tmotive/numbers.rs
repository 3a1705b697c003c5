//! The numbers that a command is given, and their expansion to the precision that its result needs.

use crate::arguments::DEFAULT_PRECISION;
use crate::failure::{Failure, Outcome};
use tmotive::ErrorKind::InvalidArgument;
use tmotive::{FiniteField, Place, RationalFunction, Series};

/// A coordinate that is zero is expanded up to this precision, before a point is refused as outside a disc.
const ZERO_DIGITS: usize = 1 << 16;

/// A number, with what a legend calls it.
pub struct Number {
    pub name: String,
    pub value: Value,
}

pub enum Value {
    /// A rational function in t, u and a.
    Expression(String),
    Fraction(RationalFunction),
    Series(Series),
}

impl Number {
    /// The number, if it is known to some precision only.
    pub fn series(&self) -> Option<&Series> {
        if let Value::Series(series) = &self.value { Some(series) } else { None }
    }

    /// The number modulo u^precision, or as far as it is known.
    pub fn at(&self, place: &Place, precision: usize) -> Outcome<Series> {
        match &self.value {
            Value::Expression(text) => {
                Series::parse(place, text, precision).map_err(|error| in_expression(error, text))
            }
            Value::Fraction(fraction) => Ok(Series::expand(place, fraction, precision as i64)?),
            Value::Series(series) => Ok(series.clone().truncated(precision as i64)),
        }
    }

    /// The number with all its digits. An exact one gets so many that arithmetic with `other` loses none.
    pub fn beside(&self, other: &Series) -> Outcome<Series> {
        match &self.value {
            Value::Expression(text) => other.parse_beside(text).map_err(|error| in_expression(error, text)),
            Value::Fraction(fraction) => {
                // The expansion refuses a fraction over another field, which its text would not show.
                Series::expand(other.place(), fraction, 1)?;
                Ok(other.parse_beside(&fraction.to_string())?)
            }
            Value::Series(series) => Ok(series.clone()),
        }
    }

    pub fn exact(&self, field: &FiniteField) -> Outcome<RationalFunction> {
        match &self.value {
            Value::Expression(text) => RationalFunction::parse(field, text).map_err(|error| in_expression(error, text)),
            Value::Fraction(fraction) => Ok(fraction.clone()),
            Value::Series(_) => {
                Err(Failure::refused(format!("{} is known to a precision, and is not exact", self.name)))
            }
        }
    }
}

fn in_expression(error: tmotive::Error, text: &str) -> Failure {
    Failure::in_text(error, "a number", text)
}

/// The number among these that is known to the highest precision, unless all are exact.
pub fn most_precise(numbers: &[Number]) -> Option<&Series> {
    numbers.iter().filter_map(Number::series).max_by_key(|series| series.precision())
}

/// A function of a point and its working precision. It gives an inner error if that may be for the point's being outside a disc.
pub type Map<'a> = dyn Fn(&[Series], usize) -> Outcome<tmotive::Result<Vec<Series>>> + 'a;

/// What `map` gives at the numbers, which are expanded as far as the precision `wanted` needs.
/// Without one that is wanted, the image has all the digits that those of the numbers decide.
pub fn image(numbers: &[Number], place: &Place, wanted: Option<usize>, map: &Map) -> Outcome<Vec<Series>> {
    let known = most_precise(numbers).map(|series| series.precision().max(1) as usize);
    let goal = wanted.or(known).unwrap_or(DEFAULT_PRECISION);
    let mut working = goal;
    let mut earlier = None;
    loop {
        let x = numbers.iter().map(|number| number.at(place, working)).collect::<Outcome<Vec<_>>>()?;
        let image = match map(&x, working)? {
            // A coordinate that is still zero may be within the disc, as further digits would show.
            Err(error) if x.iter().any(Series::is_zero) && working < ZERO_DIGITS && error.kind() == InvalidArgument => {
                working *= 4;
                continue;
            }
            image => image?,
        };
        let reached = image.iter().map(Series::precision).min().unwrap_or(0);
        let is_at_its_best = x.iter().any(|x| x.precision() < working as i64) && earlier == Some(reached);
        if reached >= goal as i64 || (is_at_its_best && wanted.is_none()) {
            return Ok(image.into_iter().map(|y| y.truncated(goal as i64)).collect());
        }
        if is_at_its_best {
            return Err(Failure::refused(format!(
                "the digits of the point decide the result modulo u^{reached} only, and --prec asks for {goal}"
            )));
        }
        earlier = Some(reached);
        working = working.saturating_add(((goal as i64 - reached) as usize).min(working.max(ZERO_DIGITS)));
    }
}
