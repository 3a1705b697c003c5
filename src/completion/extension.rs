//! A completion of F_q(t) inside one of F_q(w)(t).
//!
//! A place of F_q(w)[t] lies above a prime v of F_q[t], and its root a is a root of v. So both completions have the same u, and a
//! digit over F_q, which is a polynomial in a, is only reduced by the smaller prime.

use super::series::check_unpacked;
use super::{Place, Series};
use crate::error::Result;
use crate::poly;
use std::borrow::Cow;

impl Place {
    /// Whether this is a place over some F_q(w) that lies above the other, over F_q.
    fn is_above(&self, other: &Self) -> bool {
        self.field().has_w()
            && self.field().constants() == other.field()
            && self.omitted_prime() == other.omitted_prime()
    }
}

impl Series {
    /// This number in the completion at `place`, if that lies above its own, and otherwise as it is.
    pub(super) fn lifted_to(&self, place: &Place) -> Result<Cow<'_, Self>> {
        if !place.is_above(self.place()) {
            return Ok(Cow::Borrowed(self));
        }
        check_unpacked(self.len() * place.codes_per_digit())?;
        let mut codes = Vec::new();
        for digit in self.coordinates() {
            match place.prime() {
                Some(prime) => {
                    place.push_digit(&poly::remainder(place.field(), &digit, prime.coefficients()), &mut codes)
                }
                None => place.push_digit(&digit, &mut codes),
            }
        }
        Ok(Cow::Owned(Self::normalized(place, self.valuation(), codes, self.precision())))
    }

    /// Both numbers in one completion. It refuses if neither place is the other or lies above it.
    pub(super) fn at_one_place<'a>(&'a self, other: &'a Self) -> Result<[Cow<'a, Self>; 2]> {
        let both = [self.lifted_to(other.place())?, other.lifted_to(self.place())?];
        both[0].place().check_same(both[1].place())?;
        Ok(both)
    }
}
