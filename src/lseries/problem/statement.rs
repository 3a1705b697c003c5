//! What a method is asked for: the Euler product of one model at one place, to a working precision.

use super::exponents::digit_sum;
use super::precision::{self, WorkingPrecision};
use crate::character::Character;
use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::lseries::ValuationBound;
use crate::motive::{Model, NonMaximalPrime};
use crate::options::Options;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use std::borrow::Cow;

/// A larger k is refused unless the L-series is 1, for which every bound holds. Results state this one then.
const MAX_STATED_GROWTH: u64 = 1_000_000_000_000_000;

/// What the caller wants of an L-series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    /// Its coefficients modulo this power of u.
    Precision(usize),
    /// Its coefficients in powers of T − 1 modulo u^precision, of which `count` are expected to reach the first that is not zero.
    /// The recurrence at T = 1 gives that many, and any other method all up to that first one.
    AtOne { precision: usize, count: usize },
    /// The polynomial of an effective motive at infinity.
    Exact,
}

impl Target {
    /// The same at another precision.
    pub fn at_precision(self, precision: usize) -> Self {
        match self {
            Self::Precision(_) => Self::Precision(precision),
            Self::AtOne { count, .. } => Self::AtOne { precision, count },
            Self::Exact => Self::Exact,
        }
    }

    /// The precision, which is 1 for a polynomial in t, since that is past every digit.
    pub fn precision(self) -> usize {
        match self {
            Self::Precision(precision) | Self::AtOne { precision, .. } => precision,
            Self::Exact => 1,
        }
    }
}

/// The series Σ c_n·U^n of a model, with a_n = u^(−k·n)·c_n, and the primes at which its factors are to be corrected.
pub(crate) struct Problem<'a> {
    pub place: &'a Place,
    pub twist: &'a BigInt,
    pub goss: Option<&'a (BigInt, BigInt)>,
    /// The model has it as a factor already, and the correction needs it again.
    pub character: Option<&'a Character>,
    pub model: Cow<'a, Model>,
    pub corrected_primes: Vec<&'a NonMaximalPrime>,
    /// k. It has no meaning, and is 0, if the series [is constant](Self::is_constant).
    pub pole_growth: i64,
    pub working: WorkingPrecision,
    pub target: Target,
}

impl<'a> Problem<'a> {
    pub fn new(
        place: &'a Place,
        twist: &'a BigInt,
        model: Cow<'a, Model>,
        corrected_primes: Vec<&'a NonMaximalPrime>,
        target: Target,
        options: &'a Options,
    ) -> Result<Self> {
        let goss = options.goss.as_ref();
        let k = pole_growth(place, twist, &model);
        let is_polynomial = place.prime().is_none() && !twist.is_positive() && goss.is_none();
        let degree = is_polynomial.then(|| degree_of_polynomial(place, twist, &model, &corrected_primes));
        let working = match (target, degree) {
            (Target::Precision(precision) | Target::AtOne { precision, .. }, _) => {
                let bound = valuation_bound(place, twist, &model, &corrected_primes);
                precision::for_series(precision, &k, bound, degree)?
            }
            (Target::Exact, Some(degree)) => precision::for_polynomial(&k, degree)?,
            (Target::Exact, None) => refuse!(
                NotEffective,
                "the motive is not effective (tau has a pole at t = theta), so its L-series is no polynomial"
            ),
        };
        let pole_growth = if working.terms == 1 { 0 } else { k.to_i64().expect("k is below a precision in size") };
        Ok(Self {
            place,
            twist,
            goss,
            character: options.character.as_ref(),
            model,
            corrected_primes,
            pole_growth,
            working,
            target,
        })
    }

    pub fn q(&self) -> u64 {
        self.place.q()
    }

    pub fn rank(&self) -> usize {
        self.model.rank()
    }

    /// Whether the series is 1 at its precision. Then k may be past any limit, and no method that computes with k applies.
    pub fn is_constant(&self) -> bool {
        self.working.terms == 1
    }

    /// The terms of the model's own series, before any correction, that are needed and may be other than zero.
    pub fn uncorrected_terms(&self) -> usize {
        let own_bound = valuation_bound(self.place, self.twist, &self.model, &[]);
        self.working.terms.min(own_bound.visible_terms(self.working.digits))
    }

    /// The degree in T of the local factors that the correction multiplies by.
    pub fn corrected_degree(&self) -> usize {
        corrected_degree(&self.model, &self.corrected_primes)
    }
}

/// The k of a_n = u^(−k·n)·c_n.
pub(crate) fn pole_growth(place: &Place, twist: &BigInt, model: &Model) -> BigInt {
    if place.prime().is_some() { BigInt::ZERO } else { model.degrees.t - twist }
}

fn corrected_degree(model: &Model, primes: &[&NonMaximalPrime]) -> usize {
    model.rank() * primes.iter().map(|prime| prime.degree()).sum::<usize>()
}

/// For an effective motive at infinity. With E = −h, the degree of ρ is the sum of the digits of −h.
fn degree_of_polynomial(place: &Place, twist: &BigInt, model: &Model, primes: &[&NonMaximalPrime]) -> usize {
    let q = place.q();
    let nucleus_len = (digit_sum(twist.magnitude(), q) + model.degrees.theta as u128) / u128::from(q - 1);
    model.rank() * nucleus_len as usize + corrected_degree(model, primes)
}

/// The bound for the series of a model after its correction at these primes.
///
/// The correction multiplies by local factors, of degree r·Σ deg 𝔭 in all, and divides by others. The Newton polygon
/// of the quotient lies above that of the product. So b(c) becomes b(c + 1) + r·Σ deg 𝔭.
pub(crate) fn valuation_bound(
    place: &Place,
    twist: &BigInt,
    model: &Model,
    primes: &[&NonMaximalPrime],
) -> ValuationBound {
    valuation_bound_for_degree(place, twist, model, 0, primes)
}

/// The bound for the model times any polynomial of this degree in θ.
pub(crate) fn valuation_bound_for_degree(
    place: &Place,
    twist: &BigInt,
    model: &Model,
    degree: usize,
    primes: &[&NonMaximalPrime],
) -> ValuationBound {
    let q = place.q();
    let for_theta = (model.degrees.theta + degree) / (q as usize - 1);
    let for_place = if place.prime().is_some() { place.root_degree() } else { 0 };
    let for_correction = usize::from(!primes.is_empty());
    let offset = model.rank() * (for_theta + for_place + for_correction) + corrected_degree(model, primes);
    let k = pole_growth(place, twist, model);
    let pole_growth = if k.is_positive() { k.to_u64().unwrap_or(u64::MAX).min(MAX_STATED_GROWTH) } else { 0 };
    ValuationBound { q, rank: model.rank() as u64, offset: offset as u64, pole_growth }
}
