//! An L-series at a precision, and its value at T = 1.

use crate::character::Character;
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::field::{Binomials, Field, FiniteField};
use crate::lseries::ValuationBound;
use crate::options::Options;
use crate::poly::{self, Poly};
use num_bigint::BigInt;

/// The digits of a term that are unpacked at a time, while it is added to a sum.
const SUMMED_CHUNK: usize = 1 << 10;

/// What beside the motive and the place decides an L-series.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    pub as_given: bool,
    pub goss: Option<(BigInt, BigInt)>,
    pub character: Option<Character>,
}

impl Variant {
    pub fn of(options: &Options) -> Self {
        Self { as_given: options.as_given, goss: options.goss.clone(), character: options.character.clone() }
    }
}

/// An L-series Σ a_n·T^n, with every coefficient known modulo u^precision.
#[derive(Clone, Debug)]
pub struct LSeries {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) precision: usize,
    pub(crate) coefficients: Vec<Series>,
    pub(crate) bound: ValuationBound,
}

impl LSeries {
    /// Drops the last coefficients as far as they are zero.
    pub(crate) fn new(
        place: &Place,
        variant: Variant,
        precision: usize,
        mut coefficients: Vec<Series>,
        bound: ValuationBound,
    ) -> Self {
        while coefficients.last().is_some_and(Series::is_zero) {
            coefficients.pop();
        }
        Self { place: place.clone(), variant, precision, coefficients, bound }
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The precision N.
    pub fn precision(&self) -> usize {
        self.precision
    }

    /// a_0 = 1, a_1, …, up to the last that is not zero mod u^N. All the later ones are zero mod u^N.
    pub fn coefficients(&self) -> &[Series] {
        &self.coefficients
    }

    /// The value at T = x, to the precision that is guaranteed: it is below N if x has a pole or is imprecise.
    /// It costs one product for each coefficient.
    ///
    /// # Errors
    /// If x belongs to another place, or the work is past a limit.
    pub fn evaluate(&self, x: &Series) -> Result<Series> {
        self.place.check_same(x.place())?;
        let precision = self.bound.evaluation_precision(self.precision, x.valuation());
        let (last, others) = self.coefficients.split_last().expect("a_0 is 1");
        let mut value = last.clone();
        for a in others.iter().rev() {
            value = value.times(x)?.plus(a)?;
        }
        Ok(value.truncated(precision))
    }
}

/// Equal series have the same place, precision and coefficients, however they were computed.
impl PartialEq for LSeries {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients == other.coefficients
    }
}

impl Eq for LSeries {}

/// The first coefficient of an L-series in powers of T − 1 that is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecialValue {
    pub(crate) order: usize,
    pub(crate) value: Series,
    pub(crate) lower_bound: usize,
    pub(crate) variant: Variant,
}

impl SpecialValue {
    /// The order of vanishing at T = 1. Unless it [is proved](Self::is_proved), it is only an upper bound.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The coefficient of (T − 1)^order. For a proved order, it can be zero at the precision.
    pub fn value(&self) -> &Series {
        &self.value
    }

    /// A lower bound for the order, which is a theorem: see [`Motive::order_lower_bound`](crate::Motive::order_lower_bound).
    pub fn order_lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether the order is exact, since its two bounds meet.
    pub fn is_proved(&self) -> bool {
        self.lower_bound == self.order
    }
}

/// The term digits·x^shift·T^n of a polynomial in T, where x is t or u.
pub(crate) struct ShiftedTerm<I> {
    pub n: usize,
    pub shift: usize,
    pub digits: I,
}

/// The least m for which Σ binom(n, m)·a_n is not zero, and that sum: the first coefficient in powers of T − 1.
/// Some term must not be zero.
pub(crate) fn first_coefficient_at_one<I>(field: &FiniteField, terms: &[ShiftedTerm<I>]) -> (usize, Poly)
where
    I: ExactSizeIterator<Item = u64> + Clone,
{
    let mut sums = (0..).map(|order| (order, coefficient_at_one(field, terms, order)));
    sums.find(|(_, sum)| !sum.is_empty()).expect("at the order of the last term, that term is alone")
}

/// Σ binom(n, order)·a_n, which is the coefficient of (T − 1)^order.
fn coefficient_at_one<I>(field: &FiniteField, terms: &[ShiftedTerm<I>], order: usize) -> Poly
where
    I: ExactSizeIterator<Item = u64> + Clone,
{
    let binomials = Binomials::of(field);
    let mut sum = poly::zeros(terms.iter().map(|term| term.shift + term.digits.len()).max().unwrap_or(0));
    let mut chunk = Vec::new();
    for term in terms {
        let binomial = binomials.get(term.n as u64, order as u64);
        if binomial != 0 {
            let mut digits = term.digits.clone();
            for sums in sum[term.shift..][..digits.len()].chunks_mut(SUMMED_CHUNK) {
                chunk.clear();
                chunk.extend(digits.by_ref().take(sums.len()));
                field.add_multiple(sums, &chunk, &binomial);
            }
        }
    }
    poly::trimmed(field, sum)
}

/// The coefficients of (T − 1)^0, (T − 1)^1, … in Σ a_n·T^n, without end. There is a_0, and all have its precision.
fn coefficients_at_one(a: &[Series]) -> impl Iterator<Item = Series> {
    let place = a[0].place();
    let start = a.iter().map(Series::valuation).min().unwrap_or(0);
    let mut terms = Vec::new();
    for (n, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
        let shift = (a.valuation() - start) as usize * place.codes_per_digit();
        terms.push(ShiftedTerm { n, shift, digits: a.iter_digits() });
    }
    let sum = move |order| coefficient_at_one(place.residue_field(), &terms, order);
    (0..).map(sum).map(move |digits| Series::normalized(place, start, digits, a[0].precision()))
}

/// The first of those coefficients that is not zero, with its index.
pub(crate) fn first_at_one(a: &[Series]) -> (usize, Series) {
    let first = coefficients_at_one(a).enumerate().find(|(_, sum)| !sum.is_zero());
    first.expect("at the order of the last term, that term is alone")
}

impl LSeries {
    /// The order and the special value that these digits show. [`Motive::special_value`](crate::Motive::special_value)
    /// can prove more.
    pub fn special_value(&self) -> SpecialValue {
        let (order, value) = first_at_one(&self.coefficients);
        SpecialValue { order, value, lower_bound: 0, variant: self.variant.clone() }
    }
}
