//! Arithmetic on numbers, with their precision.

use super::series::{MAX_EXPONENT, check_unpacked};
use super::{Place, Series};
use crate::error::{Error, Result, refuse};
use crate::field::{Binomials, Field};
use crate::limits;
use crate::poly::{self, Polynomial, RationalFunction};
use crate::resources::memory;
use crate::resources::monitor::Monitor;

fn checked_exponent(exponent: i128) -> Result<i64> {
    limits::check("an exponent of u", exponent.unsigned_abs() as f64, MAX_EXPONENT).map(|()| exponent as i64)
}

impl Series {
    /// The expansion of a fraction or a polynomial in t, modulo u^precision. It is quasilinear in the digits.
    ///
    /// # Errors
    /// If it is over another field than the place's or its F_q, or the digits are past a limit or the free memory.
    pub fn expand(place: &Place, x: impl Into<RationalFunction>, precision: i64) -> Result<Self> {
        let x = x.into();
        place.check_scalars(x.numerator().field())?;
        Self::of_fraction(
            place,
            x.numerator().coefficients(),
            x.denominator().coefficients(),
            checked_exponent(precision.into())?,
        )
    }

    /// π̃^(q−1) = −t^q·Π_(i≥1) (1 − t^(1−q^i))^(1−q), the power of Carlitz's period that lies in F_q((1/t)).
    ///
    /// # Errors
    /// If the place is not infinity, or q + precision is past the limit on the precision or the free memory.
    pub fn period(place: &Place, precision: usize) -> Result<Self> {
        if place.prime().is_some() {
            refuse!(InvalidPlace, "the period is a number at infinity");
        }
        let field = place.field();
        let q = place.q() as usize;
        let len = precision.saturating_add(q);
        limits::check_precision(len)?;
        check_unpacked(len)?;
        let mut product = vec![1];
        for power in (1..).map(|i| q.saturating_pow(i)).take_while(|&power| power <= len) {
            product = poly::sub(field, &product, &[&vec![0; power - 1][..], &product].concat());
            product.truncate(len);
        }
        let unit = place.pow_low(&place.inverse(&product, len), q as u64 - 1, len);
        Ok(Self::normalized(place, -(q as i64), unit, precision as i64).negated())
    }

    /// The coefficient of u^n as a polynomial in a, or `None` from the precision on.
    pub fn digit(&self, n: i64) -> Option<Polynomial> {
        let index = n.checked_sub(self.valuation()).and_then(|index| usize::try_from(index).ok());
        let codes =
            index.filter(|&index| index < self.len()).map(|index| self.coordinates_of(index)).unwrap_or_default();
        (n < self.precision()).then(|| Polynomial::from_trimmed(self.place().field(), codes))
    }

    /// The digits that are known from the valuation on.
    fn relative_precision(&self) -> i64 {
        self.precision() - self.valuation()
    }

    /// Whether both lie in one completion, and no digit that is known of both tells them apart. That is how SageMath
    /// compares series. `==` also asks for the same precision. The time is linear in the digits.
    ///
    /// ```
    /// use tmotive::{FiniteField, Place, Series};
    /// let place = Place::infinity(&FiniteField::new(3)?)?;
    /// let short = Series::parse(&place, "1/(t + 1)", 5)?;
    /// let long = Series::parse(&place, "1/(t + 1)", 50)?;
    /// assert!(short.agrees_with(&long) && short != long);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    pub fn agrees_with(&self, other: &Self) -> bool {
        let precision = self.precision().min(other.precision());
        let [a, b] = [self, other].map(|x| x.clone().truncated(precision));
        a == b || a.at_one_place(&b).is_ok_and(|[a, b]| a == b)
    }

    /// −self.
    #[must_use]
    pub fn negated(&self) -> Self {
        let field = self.place().residue_field();
        let digits = memory::collected(self.iter_digits().map(|code| field.neg(&code)));
        Self::normalized(self.place(), self.valuation(), digits, self.precision())
    }

    /// The sum, at the lower precision, in linear time.
    ///
    /// # Errors
    /// If the places differ and neither lies above the other, or the digits are past a limit or the free memory.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        if self.place() != other.place() {
            return self.at_one_place(other).and_then(|[a, b]| a.plus(&b));
        }
        let width = self.place().codes_per_digit();
        let start = self.valuation().min(other.valuation());
        let precision = self.precision().min(other.precision());
        let terms = [self, other].map(|x| x.clone().truncated(precision));
        let ends = terms.iter().filter(|x| !x.is_zero()).map(|x| x.valuation() + x.len() as i64);
        check_unpacked(ends.max().map_or(0, |end| (end - start) as usize * width))?;
        let [a, b] =
            terms.map(|x| x.codes_after(if x.is_zero() { 0 } else { (x.valuation() - start) as usize * width }));
        Ok(Self::normalized(self.place(), start, poly::add(self.place().residue_field(), &a, &b), precision))
    }

    /// The difference.
    ///
    /// # Errors
    /// As [`plus`](Self::plus).
    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&other.negated())
    }

    /// The product, with as many digits as the factor that has fewer. It is quasilinear in them.
    ///
    /// # Errors
    /// As [`plus`](Self::plus).
    pub fn times(&self, other: &Self) -> Result<Self> {
        if self.place() != other.place() {
            return self.at_one_place(other).and_then(|[a, b]| a.times(&b));
        }
        let start = self.valuation() + other.valuation();
        let len = self.relative_precision().min(other.relative_precision());
        let codes = self.iter_digits().len() + other.iter_digits().len();
        // Only `len` digits of the product are computed, but both factors are unpacked.
        check_unpacked(codes.min(len as usize * self.place().codes_per_digit()).max(codes / 4))?;
        Self::new(self.place(), start, &self.place().mul_low(&self.codes(), &other.codes(), len as usize), start + len)
    }

    /// The quotient, with as many digits as the operand that has fewer. It is quasilinear in them.
    ///
    /// # Errors
    /// As [`plus`](Self::plus), or if the divisor is zero at its precision.
    pub fn divided_by(&self, divisor: &Self) -> Result<Self> {
        self.times(&divisor.clone().truncated(divisor.valuation() + self.relative_precision().max(1)).inverse()?)
    }

    /// The number times u^shift.
    pub(crate) fn shifted(self, shift: i64) -> Self {
        let precision = self.precision().saturating_add(shift).min(MAX_EXPONENT as i64);
        Self::from_packed(self.place(), self.valuation() + shift, self.packed_digits().clone(), precision)
    }

    /// The hyperderivative of this order in t, which takes (t − a)^n to binom(n, order)·(t − a)^(n − order).
    pub(crate) fn hyperderivative(&self, order: usize) -> Self {
        let place = self.place();
        let field = place.residue_field();
        let binomials = Binomials::of(field);
        // At infinity u^n is t^(−n).
        let sign = if place.prime().is_some() { 1 } else { -1 };
        let mut codes = self.codes();
        for (digit, n) in codes.chunks_mut(place.codes_per_digit()).zip(self.valuation()..) {
            let binomial = match u64::try_from(sign * n) {
                Ok(top) => binomials.get(top, order as u64),
                Err(_) if order.is_multiple_of(2) => binomials.get(n.unsigned_abs() + order as u64 - 1, order as u64),
                Err(_) => field.neg(&binomials.get(n.unsigned_abs() + order as u64 - 1, order as u64)),
            };
            digit.iter_mut().for_each(|code| *code = field.mul(code, &binomial));
        }
        let shift = -sign * order as i64;
        Self::normalized(place, self.valuation() + shift, codes, self.precision() + shift)
    }

    pub(crate) fn inverse(&self) -> Result<Self> {
        if self.is_zero() {
            refuse!(InvalidArgument, "the divisor is zero at its precision, O(u^{})", self.precision());
        }
        let len = if self.len() == 1 { 1 } else { self.relative_precision() as usize };
        check_unpacked(len * self.place().codes_per_digit())?;
        let digits = self.place().inverse(&self.codes(), len);
        Self::new(self.place(), -self.valuation(), &digits, self.relative_precision() - self.valuation())
    }

    /// The power, with as many digits as this number, in O(log |exponent|) products. The power 0 is 1.
    ///
    /// # Errors
    /// As [`divided_by`](Self::divided_by), or if an exponent of u would pass 2^48.
    pub fn pow(&self, exponent: i64) -> Result<Self> {
        if exponent == 0 {
            return Self::new(self.place(), 0, &[1], self.relative_precision().max(1));
        }
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let start = checked_exponent(i128::from(self.valuation()) * i128::from(exponent))?;
        let len = (self.relative_precision() as usize)
            .min(base.len().saturating_sub(1).saturating_mul(exponent.unsigned_abs() as usize).saturating_add(1));
        check_unpacked(len * self.place().codes_per_digit())?;
        let digits = self.place().pow_low(&base.codes(), exponent.unsigned_abs(), len);
        Self::new(self.place(), start, &digits, start + self.relative_precision())
    }

    /// The q-th power, whose precision is q times as high.
    ///
    /// # Errors
    /// If the digits are past a limit or the free memory.
    pub fn frobenius(&self) -> Result<Self> {
        self.frobenius_up_to(i128::MAX)
    }

    /// The q-th power, at a precision that is no higher than this.
    pub(crate) fn frobenius_up_to(&self, precision: i128) -> Result<Self> {
        let place = self.place();
        let q = place.q();
        let width = place.codes_per_digit();
        let start = checked_exponent(i128::from(self.valuation()) * i128::from(q))?;
        let precision = checked_exponent(precision.min(i128::from(self.precision()) * i128::from(q)))?;
        let len = self.len().saturating_sub(1).saturating_mul(q as usize).saturating_add(1).saturating_mul(width);
        check_unpacked(len)?;
        let mut codes = poly::zeros(len);
        for (n, digit) in self.codes().chunks(width).enumerate() {
            let image = &mut codes[n * q as usize * width..];
            match place.large_field() {
                Some(field) => {
                    let power = field.pow(&poly::trimmed(place.field(), digit.to_vec()), q);
                    image[..power.len()].copy_from_slice(&power);
                }
                None => image[0] = place.residue_field().pow(&digit[0], q),
            }
        }
        Ok(Self::normalized(place, start, codes, precision))
    }
}

impl RationalFunction {
    /// The value at t = x, by Horner's rule with a product for each degree. Every digit is decided by those of x.
    ///
    /// # Errors
    /// If this is over another field than the place's or its F_q, the denominator is zero at the precision, or as [`Series::plus`].
    pub fn evaluate_at_number(&self, x: &Series) -> Result<Series> {
        let place = x.place();
        place.check_scalars(self.numerator().field())?;
        let constant = |code: u64| Series::of_polynomial(place, &[code]);
        let horner = |f: &Polynomial| {
            let mut value = constant(f.coefficients().last().copied().unwrap_or(0));
            for &code in f.coefficients().iter().rev().skip(1) {
                Monitor::of_thread().check()?;
                value = value.times(x)?.plus(&constant(code))?;
            }
            Ok::<_, Error>(value)
        };
        match (self.numerator().degree(), self.denominator().degree()) {
            // A constant gets as many digits as x has.
            (None | Some(0), Some(0)) => Ok(horner(self.numerator())?.truncated(x.relative_precision().max(1))),
            _ => horner(self.numerator())?.divided_by(&horner(self.denominator())?),
        }
    }
}

poly::operators!(Series: Add add Series::plus, Sub sub Series::minus, Mul mul Series::times, Div div Series::divided_by);

impl std::ops::Neg for &Series {
    type Output = Series;

    fn neg(self) -> Series {
        self.negated()
    }
}
