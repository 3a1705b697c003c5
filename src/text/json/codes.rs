//! The digits of a series in JSON, where a code is an integer of any size.

use crate::completion::{Place, Series};
use crate::error::{Result, refuse};
use crate::resources::memory;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use serde::de::{Error, MapAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

/// The name of the type for which serde_json hands over its text. Other formats see an ordinary wrapper, and read codes
/// of 64 bits. The feature `arbitrary_precision` would do too, but changes how every dependent reads its own numbers.
const RAW_TEXT: &str = "$serde_json::private::RawValue";

/// No code is longer: q^d is below 2^(62·4096).
const MAX_CODE_DIGITS: usize = 77_000;

pub(crate) enum Codes<'a> {
    /// Written one by one, so that no list of them is held.
    Of(&'a Series),
    Small(Vec<u64>),
    Large(Vec<BigUint>),
}

impl Codes<'_> {
    /// The series with these digits from u^valuation on.
    pub fn series(&self, place: &Place, valuation: i64, precision: i64) -> Result<Series> {
        let codes = match self {
            Self::Of(series) => return Ok((*series).clone()),
            Self::Small(codes) if place.codes_per_digit() == 1 => {
                return Series::new(place, valuation, codes, precision);
            }
            Self::Small(codes) => split(place, codes.iter().map(|&code| code.into()))?,
            Self::Large(codes) => split(place, codes.iter().cloned())?,
        };
        Series::new(place, valuation, &codes, precision)
    }
}

/// The codes of 64 bits that a series takes for these digits.
fn split(place: &Place, digits: impl Iterator<Item = BigUint>) -> Result<Vec<u64>> {
    let base = place.residue_field().order();
    let mut codes = Vec::new();
    for mut rest in digits {
        for _ in 0..place.codes_per_digit() {
            codes.push((&rest % base).to_u64().expect("a remainder is small"));
            rest /= base;
        }
        if !rest.is_zero() {
            refuse!(InvalidArgument, "a digit is not the code of an element of the residue field");
        }
    }
    Ok(codes)
}

impl Serialize for Codes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let long = |code: &BigUint| RawValue::from_string(code.to_string()).map_err(serde::ser::Error::custom);
        let series = match self {
            Self::Of(series) => series,
            Self::Small(codes) => return codes.serialize(serializer),
            Self::Large(codes) => return codes.iter().map(long).collect::<Result<Vec<_>, _>>()?.serialize(serializer),
        };
        if series.place().codes_per_digit() == 1 {
            return serializer.collect_seq(series.iter_digits());
        }
        let q = series.place().field().order();
        let mut list = serializer.serialize_seq(Some(series.len()))?;
        for coordinates in series.coordinates() {
            let code = coordinates.iter().rev().fold(BigUint::ZERO, |code, &coordinate| code * q + coordinate);
            list.serialize_element(&long(&code)?)?;
        }
        list.end()
    }
}

impl<'de> Deserialize<'de> for Codes<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(RAW_TEXT, CodesVisitor)
    }
}

struct CodesVisitor;

impl<'de> Visitor<'de> for CodesVisitor {
    type Value = Codes<'static>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list of codes")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        Vec::deserialize(deserializer).map(Codes::Small)
    }

    fn visit_seq<A: serde::de::SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
        self.visit_newtype_struct(serde::de::value::SeqAccessDeserializer::new(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let Some((_, text)) = map.next_entry::<String, String>()?.filter(|(key, _)| key == RAW_TEXT) else {
            return Err(A::Error::custom("the digits must be a list of codes"));
        };
        // The list doubles as it is read.
        memory::claim::<u64>((text.matches(',').count() + 1).next_power_of_two());
        if let Ok(small) = serde_json::from_str(&text) {
            return Ok(Codes::Small(small));
        }
        let numbers: Vec<&RawValue> = serde_json::from_str(&text).map_err(A::Error::custom)?;
        let read = |number: &RawValue| Some(number.get()).filter(|text| text.len() <= MAX_CODE_DIGITS)?.parse().ok();
        let codes: Option<_> = numbers.into_iter().map(read).collect();
        codes.map(Codes::Large).ok_or_else(|| A::Error::custom("a code must be a whole number that is not negative"))
    }
}
