//! Integer expressions: twists, exponents and q.

use super::lexer::{Kind, SUPERSCRIPTS};
use super::parser::Parser;
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_INTEGER_DIGITS};
use crate::motive::magnitude;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

fn check_digits(digits: f64) -> Result<()> {
    limits::check("the number of digits in an integer", digits.floor(), MAX_INTEGER_DIGITS)
}

fn digits(n: &BigInt) -> f64 {
    let shift = n.bits().saturating_sub(64);
    magnitude(&(n >> shift)).max(1.0).log10() + shift as f64 * std::f64::consts::LOG10_2
}

fn literal(text: &str) -> Result<BigInt> {
    check_digits(text.len() as f64)?;
    match text.parse::<i64>().map(BigInt::from).or_else(|_| text.parse()) {
        Ok(number) => Ok(number),
        Err(_) => refuse!(Syntax, "expected digits"),
    }
}

pub(super) fn power(base: BigInt, exponent: &BigInt) -> Result<BigInt> {
    if exponent.is_negative() {
        refuse!(Syntax, "a negative power is no integer");
    }
    if base.bits() <= 1 {
        return Ok(base.pow(if exponent.is_zero() { 0 } else { 2 - u32::from(exponent.is_odd()) }));
    }
    check_digits(digits(&base) * magnitude(exponent))?;
    Ok(base.pow(magnitude(exponent) as u32))
}

impl Parser<'_> {
    pub(super) fn integer(&mut self) -> Result<BigInt> {
        let first = self.integer_product()?;
        self.integer_sum_from(first)
    }

    pub(super) fn integer_sum_from(&mut self, mut sum: BigInt) -> Result<BigInt> {
        while matches!(self.token.kind, Kind::Symbol('+' | '-')) {
            sum += self.integer_product()?;
        }
        Ok(sum)
    }

    pub(super) fn integer_product(&mut self) -> Result<BigInt> {
        let start = self.token.span.start;
        let mut product = self.integer_power()?;
        while self.eat(Kind::Symbol('*'))? {
            product *= self.integer_power()?;
            let within = check_digits(digits(&product)).and_then(|()| self.spend(digits(&product) / 16.0));
            self.since(start, within)?;
        }
        Ok(product)
    }

    /// Signs, then a number or parentheses, then an exponent: `-2^2` is −4.
    pub(super) fn integer_power(&mut self) -> Result<BigInt> {
        let start = self.token.span.start;
        let negative = self.signs()?;
        let mut value = match self.token.kind {
            Kind::Number(text) => {
                self.advance().and_then(|token| literal(text).map_err(|error| error.at(token.span)))?
            }
            Kind::Symbol('(') => self.parenthesized(Self::integer)?,
            // Text that has integers only has no names, and no field of its own.
            Kind::Name("q") if !self.names.is_empty() => {
                self.advance().map(|_| self.field.constants().order().into())?
            }
            _ => return Err(self.expected("an integer")),
        };
        if let Some(exponent) = self.exponent()? {
            let raised = power(value, &exponent).and_then(|raised| self.spend(digits(&raised)).map(|()| raised));
            value = self.since(start, raised)?;
        }
        Ok(if negative { -value } else { value })
    }

    /// Reads any signs, and says whether they make a minus.
    pub(super) fn signs(&mut self) -> Result<bool> {
        let mut negative = false;
        while let Kind::Symbol(sign @ ('+' | '-')) = self.token.kind {
            negative ^= sign == '-';
            self.advance()?;
        }
        Ok(negative)
    }

    pub(super) fn exponent(&mut self) -> Result<Option<BigInt>> {
        if let Kind::Superscript(raised) = self.token.kind {
            let plain =
                |c| SUPERSCRIPTS.iter().position(|&s| s == c).map_or('-', |digit| char::from(b'0' + digit as u8));
            let span = self.advance()?.span;
            return literal(&raised.chars().map(plain).collect::<String>()).map(Some).map_err(|error| error.at(span));
        }
        if self.eat(Kind::Symbol('^'))? { self.nested(Self::integer_power).map(Some) } else { Ok(None) }
    }
}
