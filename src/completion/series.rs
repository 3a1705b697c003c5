//! Numbers in the completion at a place.

use super::Place;
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_PRECISION};
use crate::poly;
use crate::resources::memory;
use crate::series::PackedCodes;

/// Valuations and precisions stay so far inside `i64` that a few of them can be added.
pub(super) const MAX_EXPONENT: usize = usize::MAX >> 16;

/// An element of the completion F_v((u)) at a [`Place`], known modulo u^precision.
///
/// Arithmetic tracks the precision, and never claims a digit that its operands do not decide. The operators +, −, × and ÷
/// work on references, and give a `Result`, which can be the left operand of the next. A number over F_q mixes with one over
/// F_q(w) whose place lies above its own, and the result is over F_q(w).
///
/// ```
/// use tmotive::{FiniteField, Motive, Place, Series};
/// let f3 = FiniteField::new(3)?;
/// let infinity = Place::infinity(&f3)?;
/// let zeta = Motive::parse(&f3, "twist(unit, 2)")?.special_value(&infinity, 40)?;
/// let ratio = (zeta.value() / &Series::period(&infinity, 40)?)?;
/// assert_eq!(ratio.rational()?.unwrap().to_string(), "2/(t^3 + 2*t)");
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    place: Place,
    valuation: i64,
    digits: PackedCodes,
    precision: i64,
}

impl Series {
    /// Σ digits\[i\]·u^(start + i) + O(u^precision), from codes in the residue field. At a large [`Place`], each digit is
    /// given by d codes in a row.
    ///
    /// # Errors
    /// If a code is not in the residue field, or an exponent is past 2^48.
    pub fn new(place: &Place, start: i64, digits: &[u64], precision: i64) -> Result<Self> {
        limits::check("an exponent of u", start.unsigned_abs().max(precision.unsigned_abs()) as f64, MAX_EXPONENT)?;
        Ok(Self::normalized(place, start, place.residue_field().checked_polynomial(digits)?, precision))
    }

    /// As `new`, for codes that are known to be in the field.
    pub(crate) fn normalized(place: &Place, start: i64, mut digits: Vec<u64>, precision: i64) -> Self {
        let zeros = digits.iter().take_while(|&&code| code == 0).count() / place.codes_per_digit();
        digits.drain(..zeros * place.codes_per_digit());
        Self::from_packed(
            place,
            start + zeros as i64,
            PackedCodes::new(digits, place.residue_field().order()),
            precision,
        )
    }

    /// From digits of which the first is not zero. Those from u^precision on are dropped.
    pub(crate) fn from_packed(place: &Place, valuation: i64, mut digits: PackedCodes, precision: i64) -> Self {
        let mut len = digits.len().min((precision - valuation).max(0) as usize * place.codes_per_digit());
        while len > 0 && digits.get(len - 1) == 0 {
            len -= 1;
        }
        digits.truncate(len);
        Self { place: place.clone(), valuation: if len == 0 { precision } else { valuation }, digits, precision }
    }

    /// The expansion of a polynomial in t over the residue field, which is exact.
    pub(crate) fn of_polynomial(place: &Place, polynomial: &[u64]) -> Self {
        let pole = if place.prime().is_some() { 0 } else { polynomial.len().saturating_sub(1) };
        Self::normalized(place, -(pole as i64), place.expand(polynomial, pole), MAX_EXPONENT as i64)
    }

    /// The expansion of numerator/denominator, two polynomials in t over the residue field.
    pub(crate) fn of_fraction(place: &Place, numerator: &[u64], denominator: &[u64], precision: i64) -> Result<Self> {
        check_unpacked((numerator.len() + denominator.len()) * place.codes_per_digit())?;
        Self::of_quotient(&Self::of_polynomial(place, numerator), &Self::of_polynomial(place, denominator), precision)
    }

    /// The exact number with these digits from u^0 on.
    pub(crate) fn of_polynomial_in_u(place: &Place, codes: Vec<u64>) -> Self {
        Self::normalized(place, 0, codes, MAX_EXPONENT as i64)
    }

    /// top/bottom, two exact numbers of which the second is not zero.
    pub(crate) fn of_quotient(top: &Self, bottom: &Self, precision: i64) -> Result<Self> {
        let place = top.place();
        if top.is_zero() {
            return Ok(Self::normalized(place, 0, Vec::new(), precision));
        }
        let valuation = top.valuation - bottom.valuation;
        let visible = (precision - valuation).max(0) as usize;
        let is_monomial = bottom.len() == 1;
        let len = if is_monomial { visible.min(top.len()) } else { visible };
        check_unpacked(len * place.codes_per_digit())?;
        let inverse = place.inverse(&bottom.codes(), if is_monomial { 1 } else { len });
        Ok(Self::normalized(place, valuation, place.mul_low(&top.codes(), &inverse, len), precision))
    }

    /// The number of digits from the first to the last that is not zero.
    pub(crate) fn len(&self) -> usize {
        self.digits.len().div_ceil(self.place.codes_per_digit())
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The exponent of the first digit. For zero it is the precision.
    pub fn valuation(&self) -> i64 {
        self.valuation
    }

    /// The codes of the coefficients of u^valuation, u^(valuation + 1), …, without trailing zeros.
    ///
    /// At a large [`Place`] each digit is d codes in a row: its [`coordinates`](Self::coordinates), with zeros to fill.
    ///
    /// A series is stored in as few bits as its field allows. The first call unpacks it to 8 bytes a digit, which it
    /// then holds; [`iter_digits`](Self::iter_digits) does not.
    pub fn digits(&self) -> &[u64] {
        self.digits.as_slice()
    }

    /// The [`digits`](Self::digits), one by one and in no further memory.
    pub fn iter_digits(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + Clone + '_ {
        self.digits.iter()
    }

    /// Each digit from u^valuation on as a polynomial in a over F_q: its codes, constant term first and without trailing
    /// zeros. That has the same meaning at every place.
    pub fn coordinates(&self) -> impl ExactSizeIterator<Item = Vec<u64>> + '_ {
        (0..self.len()).map(|index| self.coordinates_of(index))
    }

    pub(crate) fn coordinates_of(&self, index: usize) -> Vec<u64> {
        let width = self.place.codes_per_digit();
        let positions = index * width..self.digits.len().min((index + 1) * width);
        self.place.coordinates(positions.map(|position| self.digits.get(position)))
    }

    /// The polynomial in t = 1/u that a number at infinity is. It refuses if a digit after u^0 is not zero.
    pub(crate) fn to_polynomial(&self) -> Result<Vec<u64>> {
        if self.precision < 1 || (!self.is_zero() && self.valuation + self.len() as i64 > 1) {
            refuse!(Internal, "a number that must be a polynomial is none");
        }
        let mut codes = poly::zeros(if self.is_zero() { 0 } else { (1 - self.valuation) as usize });
        for (code, digit) in codes.iter_mut().rev().zip(self.iter_digits()) {
            *code = digit;
        }
        Ok(codes)
    }

    pub(crate) fn packed_digits(&self) -> &PackedCodes {
        &self.digits
    }

    pub(crate) fn codes(&self) -> Vec<u64> {
        self.digits.to_vec()
    }

    /// This many zeros, and then the codes of the digits.
    pub(super) fn codes_after(&self, zeros: usize) -> Vec<u64> {
        memory::claim::<u64>(zeros + self.iter_digits().len());
        std::iter::repeat_n(0, zeros).chain(self.iter_digits()).collect()
    }

    /// The exponent below which every digit is right.
    pub fn precision(&self) -> i64 {
        self.precision
    }

    /// Whether it is zero at its precision.
    pub fn is_zero(&self) -> bool {
        self.digits.len() == 0
    }

    /// The same number at a precision that is no higher than `precision`.
    #[must_use]
    pub fn truncated(self, precision: i64) -> Self {
        let precision = self.precision.min(precision).max(-(MAX_EXPONENT as i64));
        Self::from_packed(&self.place, self.valuation, self.digits, precision)
    }
}

/// The bytes that arithmetic holds for each digit: operands and result at 8 bytes, and their transforms.
pub(crate) const UNPACKED_BYTES: f64 = 64.0;

/// Refuses arithmetic on `len` digits, if it is past the limit or the memory.
pub(crate) fn check_unpacked(len: usize) -> Result<()> {
    limits::check("the number of digits", len as f64, 4 * MAX_PRECISION)?;
    memory::check(UNPACKED_BYTES * len as f64)
}
