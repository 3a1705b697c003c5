//! Rational reconstruction.
//!
//! A number with N digits is a power of v times a residue X modulo v^N. Euclid's algorithm on v^N and X passes through all
//! fractions f/g ≡ X of low degrees, and one has deg f + deg g = deg v^N − deg Q, where Q is the next quotient. So a long
//! quotient shows a fraction that is much shorter than its digits (Monagan's rule).

use super::Series;
use crate::error::Result;
use crate::field::FiniteField;
use crate::poly::{self, Poly, RationalFunction};
use crate::resources::monitor::Monitor;

/// The search is quadratic, so it takes at most this many coefficients. The fraction is then checked against all digits.
const MAX_DEGREE: usize = 1 << 15;

/// A fraction or a relation is reported only if random digits would have one so short with a probability of about 2^−this.
pub(super) const CONFIDENCE_BITS: f64 = 14.0;

impl Series {
    /// The fraction in t of least degree that has these digits, if it is so short that this is unlikely to be chance.
    ///
    /// It agrees with every digit that is known, which is evidence and no proof that the number is this fraction. **It may be
    /// a mere approximation**, as one of ζ(1) is at many precisions: [`Relation::of_fraction`](super::Relation::of_fraction) tells whether
    /// the evidence is strong. The cost is quadratic in the digits, up to 2^15 of them. See [`Series`] for an example.
    ///
    /// # Errors
    /// If the valuation or the digits are past a limit or the free memory.
    pub fn rational(&self) -> Result<Option<RationalFunction>> {
        let place = self.place();
        let field = place.field();
        if self.is_zero() {
            let is_telling = self.precision() as f64 * (field.order() as f64).log2() >= CONFIDENCE_BITS;
            return Ok(is_telling.then(|| RationalFunction::in_lowest_terms(field, &[], &[1])));
        }
        let size = self.valuation().unsigned_abs() as f64 * place.degree() as f64;
        crate::limits::check("the degree of the fraction", size, crate::limits::MAX_ENTRY_COEFFICIENTS)?;
        let len = ((self.precision() - self.valuation()) as usize).min(MAX_DEGREE / place.degree());
        // At infinity the variable is u, and v = u.
        let prime = place.prime().map_or(&[0, 1][..], |prime| prime.coefficients());
        let residue = self.clone().truncated(self.valuation() + len as i64).unit_part()?;
        let Some(mut fraction) = shortest_fraction(field, poly::pow(field, prime, len as u64), residue)? else {
            return Ok(None);
        };
        let side = &mut fraction[usize::from(self.valuation() < 0)];
        *side = poly::mul(field, side, &poly::pow(field, prime, self.valuation().unsigned_abs()));
        if place.prime().is_none() {
            let width = fraction[0].len().max(fraction[1].len());
            for side in &mut fraction {
                side.resize(width, 0);
                *side = poly::trimmed(field, side.iter().rev().copied().collect());
            }
        }
        let [numerator, denominator] = fraction;
        let agrees = Self::of_fraction(place, &numerator, &denominator, self.precision())? == *self;
        Ok(agrees.then(|| RationalFunction::in_lowest_terms(field, &numerator, &denominator)))
    }
}

/// The f and g with f ≡ g·residue before the longest quotient, if that is long enough.
fn shortest_fraction(field: &FiniteField, modulus: Poly, residue: Poly) -> Result<Option<[Poly; 2]>> {
    let needed = (CONFIDENCE_BITS + (modulus.len() as f64).log2()) / (field.order() as f64).log2();
    let mut longest = needed.ceil() as usize + 1;
    let mut best = None;
    let mut high = [modulus, Vec::new()];
    let mut low = [residue, vec![1]];
    while !low[0].is_empty() {
        Monitor::of_thread().check()?;
        let (quotient, remainder) = poly::div_rem(field, &high[0], &low[0]);
        if quotient.len() > longest {
            longest = quotient.len();
            best = Some(low.clone());
        }
        let next = [remainder, poly::sub(field, &high[1], &poly::mul(field, &quotient, &low[1]))];
        high = std::mem::replace(&mut low, next);
    }
    Ok(best)
}
