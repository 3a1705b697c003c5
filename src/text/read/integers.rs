//! Integer expressions: twists, exponents and q.

use super::lexer::{FROBENIUS_TWIST, Kind, SUPERSCRIPTS};
use super::state::Parser;
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_INTEGER_DIGITS};
use crate::motive::magnitude;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

fn check_digits(digits: f64) -> Result<()> {
    limits::check("the number of digits in an integer", digits.floor(), MAX_INTEGER_DIGITS)
}

fn digits(n: &BigInt) -> f64 {
    let shift = n.bits().saturating_sub(64);
    magnitude(&(n >> shift)).max(1.0).log10() + shift as f64 * std::f64::consts::LOG10_2
}

pub(crate) fn literal(text: &str) -> Result<BigInt> {
    check_digits(text.len() as f64)?;
    match text.parse::<i64>().map(BigInt::from).or_else(|_| text.parse()) {
        Ok(number) => Ok(number),
        Err(_) => refuse!(Syntax, "expected digits"),
    }
}

pub(crate) fn power(base: BigInt, exponent: &BigInt) -> Result<BigInt> {
    if exponent.is_negative() {
        refuse!(Syntax, "a negative power is no integer");
    }
    if base.bits() <= 1 {
        return Ok(base.pow(if exponent.is_zero() { 0 } else { 2 - u32::from(exponent.is_odd()) }));
    }
    check_digits(digits(&base) * magnitude(exponent))?;
    Ok(base.pow(magnitude(exponent) as u32))
}

/// A quotient of integers, whose denominator is not zero.
pub(crate) struct Ratio {
    pub numerator: BigInt,
    pub denominator: BigInt,
}

impl Ratio {
    pub fn to_integer(&self) -> Result<BigInt> {
        if !self.numerator.is_multiple_of(&self.denominator) {
            refuse!(Syntax, "this division is not exact, and an integer is needed here");
        }
        Ok(&self.numerator / &self.denominator)
    }
}

impl Parser<'_> {
    pub(crate) fn integer(&mut self) -> Result<BigInt> {
        let start = self.token.span.start;
        let value = self.ratio()?;
        self.since(start, value.to_integer())
    }

    /// A sum of quotients of products.
    pub(crate) fn ratio(&mut self) -> Result<Ratio> {
        let start = self.token.span.start;
        let mut sum = self.quotient()?;
        while matches!(self.token.kind, Kind::Symbol('+' | '-')) {
            let term = self.quotient()?;
            sum.numerator = sum.numerator * &term.denominator + term.numerator * &sum.denominator;
            sum.denominator *= term.denominator;
            self.pay_for(start, &sum.denominator)?;
        }
        Ok(sum)
    }

    fn quotient(&mut self) -> Result<Ratio> {
        let start = self.token.span.start;
        let mut value = Ratio { numerator: self.integer_power()?, denominator: BigInt::one() };
        while let Kind::Symbol(operator @ ('*' | '/')) = self.token.kind {
            let rounds = self.spelling() == "//";
            self.advance()?;
            let factor = self.integer_power()?;
            if operator == '*' {
                value.numerator *= factor;
            } else {
                value.denominator *= self.divisor(start, factor)?;
            }
            // Python rounds a quotient by `//` and Julia does not, so only an exact one has a single meaning.
            if rounds {
                value = Ratio { numerator: self.since(start, value.to_integer())?, denominator: BigInt::one() };
            }
            self.pay_for(start, &value.numerator)?;
            self.pay_for(start, &value.denominator)?;
        }
        Ok(value)
    }

    fn divisor(&self, start: usize, divisor: BigInt) -> Result<BigInt> {
        let check = || if divisor.is_zero() { refuse!(Syntax, "division by zero") } else { Ok(()) };
        self.since(start, check()).map(|()| divisor)
    }

    /// Counts an integer that the text from `start` on has led to, against the limits.
    fn pay_for(&mut self, start: usize, n: &BigInt) -> Result<()> {
        let within = check_digits(digits(n)).and_then(|()| self.spend(digits(n) / 16.0));
        self.since(start, within)
    }

    /// Signs, then a number or parentheses, then an exponent: `-2^2` is −4.
    pub(crate) fn integer_power(&mut self) -> Result<BigInt> {
        let start = self.token.span.start;
        let negative = self.signs()?;
        let mut value = match self.token.kind {
            Kind::Number(text) => {
                self.take_token().and_then(|token| literal(text).map_err(|error| error.at(token.span)))?
            }
            Kind::Symbol('(') => self.parenthesized(Self::integer)?,
            Kind::Symbol('½') => {
                self.advance()?;
                let numerator = self.parenthesized(Self::integer)?;
                let denominator = self.parenthesized(Self::integer)?;
                let fraction = Ratio { numerator, denominator: self.divisor(start, denominator)? };
                self.since(start, fraction.to_integer())?
            }
            // Text that has integers only has no names, and no field of its own.
            Kind::Name("q") if !self.names.is_empty() => {
                self.advance().map(|()| self.field.constants().order().into())?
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
    pub(crate) fn signs(&mut self) -> Result<bool> {
        let mut negative = false;
        while let Kind::Symbol(sign @ ('+' | '-')) = self.token.kind {
            if matches!(self.spelling(), "⊕" | "\\oplus") {
                return Err(self.error("a direct sum is one of motives, and is no sign"));
            }
            negative ^= sign == '-';
            self.advance()?;
        }
        Ok(negative)
    }

    pub(crate) fn exponent(&mut self) -> Result<Option<BigInt>> {
        if let Kind::Superscript(raised) = self.token.kind {
            let plain =
                |c| SUPERSCRIPTS.iter().position(|&s| s == c).map_or('-', |digit| char::from(b'0' + digit as u8));
            let span = self.take_token()?.span;
            return literal(&raised.chars().map(plain).collect::<String>()).map(Some).map_err(|error| error.at(span));
        }
        if !self.eat(Kind::Symbol('^'))? {
            return Ok(None);
        }
        if self.is_at_frobenius_twist() {
            return Err(self.error(FROBENIUS_TWIST));
        }
        self.nested(Self::integer_power).map(Some)
    }

    /// Whether LaTeX's braces stand here around a pair of parentheses, as in `\theta^{(2)}`.
    fn is_at_frobenius_twist(&self) -> bool {
        if self.spelling() != "{" {
            return false;
        }
        let mut inside = self.ahead().skip(1);
        if inside.next().is_none_or(|token| &self.text[token.span] != "(") {
            return false;
        }
        let mut depth = 1;
        while depth > 0
            && let Some(token) = inside.next()
        {
            depth += i32::from(token.kind == Kind::Symbol('(')) - i32::from(token.kind == Kind::Symbol(')'));
        }
        inside.next().is_some_and(|token| token.kind == Kind::Symbol(')'))
    }
}
