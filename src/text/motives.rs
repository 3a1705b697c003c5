//! Expressions that denote motives.

use super::lexer::Kind;
use super::parser::Parser;
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_DIMENSION};
use crate::motive::{Motive, magnitude};
use num_bigint::BigInt;
use num_traits::Signed;

impl Parser<'_> {
    pub(super) fn motive(&mut self) -> Result<Motive> {
        let start = self.token.span.start;
        let mut summands = Vec::new();
        let mut rank = 0;
        loop {
            summands.push(self.tensor_product()?);
            rank += summands[summands.len() - 1].rank();
            if rank > MAX_DIMENSION || !self.eat(Kind::Symbol('+'))? {
                return if summands.len() == 1 {
                    Ok(summands.remove(0))
                } else {
                    self.built(start, Motive::sum_of(self.field, &summands))
                };
            }
        }
    }

    fn built(&mut self, start: usize, motive: Result<Motive>) -> Result<Motive> {
        let size = |motive: &Motive| motive.summands().map(|summand| summand.size() / 2.0 + 64.0).sum();
        let paid = motive.and_then(|motive| self.spend(size(&motive)).map(|()| motive));
        self.since(start, paid)
    }

    fn tensor_product(&mut self) -> Result<Motive> {
        let start = self.token.span.start;
        let mut product = self.tensor_power()?;
        while self.eat(Kind::Symbol('*'))? {
            let next = product.tensor(&self.tensor_power()?);
            product = self.built(start, next)?;
        }
        Ok(product)
    }

    fn tensor_power(&mut self) -> Result<Motive> {
        let start = self.token.span.start;
        let base = match self.token.kind {
            _ if self.is_at_matrix() => {
                let rows = self.matrix()?;
                self.built(start, Motive::from_entries(self.field, rows))?
            }
            Kind::Symbol('(') => self.parenthesized(Self::motive)?,
            _ => {
                let motive = self.call();
                self.built(start, motive)?
            }
        };
        if self.is_at(&['^', '∨']) || self.is_at(&['^', '(', '∨', ')']) {
            self.advance()?;
            if !self.eat(Kind::Symbol('∨'))? {
                self.parenthesized(Self::advance)?;
            }
            return self.built(start, base.dual());
        }
        if self.is_at(&['^', '(', '*']) {
            // M^{⊗n}.
            self.advance()?;
            let exponent = self.parenthesized(|parser| parser.advance().and_then(|_| parser.integer()))?;
            return self.built(start, base.tensor_power(exponent));
        }
        match self.exponent()? {
            Some(exponent) => self.built(start, base.tensor_power(exponent)),
            None => Ok(base),
        }
    }

    fn call(&mut self) -> Result<Motive> {
        let name = if let Kind::Name(name) = self.token.kind { name.to_ascii_lowercase() } else { String::new() };
        let rule: fn(&mut Self) -> Result<Motive> = match name.as_str() {
            _ if self.is_at_printed_module() => return self.drinfeld(),
            "unit" => return self.advance().and_then(|_| Motive::unit(self.field)),
            "carlitz" => return self.advance().and_then(|_| Motive::carlitz(self.field)),
            "dual" => |parser| parser.motive()?.dual(),
            "det" => |parser| parser.motive()?.determinant(),
            "twist" => |parser| parser.motive()?.twist(parser.second_argument()?),
            "sym" => |parser| {
                let motive = parser.motive()?;
                let n = parser.second_argument()?;
                if motive.rank() == 1 && !n.is_negative() {
                    motive.tensor_power(n)
                } else {
                    motive.symmetric_power(count(&n)?)
                }
            },
            "wedge" => |parser| parser.motive()?.exterior_power(count(&parser.second_argument()?)?),
            "drinfeld" => Self::drinfeld,
            "taelman" => Self::taelman,
            "drinfeldmodule" => |parser| parser.skip_ring().and_then(|()| parser.drinfeld()),
            _ => return Err(self.expected(
                "a motive (a matrix such as [[t - theta]], unit, carlitz, drinfeld, taelman, dual, twist, sym, wedge or det)",
            )),
        };
        self.advance()?;
        // A construction's own error is raised after its parenthesis, so that it points at the whole call.
        self.parenthesized(|parser| match rule(parser) {
            Err(error) if error.span().is_some() => Err(error),
            result => Ok(result),
        })?
    }

    fn second_argument(&mut self) -> Result<BigInt> {
        self.expect(',')?;
        self.integer()
    }
}

fn count(n: &BigInt) -> Result<usize> {
    if n.is_negative() {
        refuse!(InvalidArgument, "sym and wedge take a power that is at least 0: use dual for the rest");
    }
    limits::check("the power", magnitude(n), limits::MAX_COEFFICIENTS).map(|()| magnitude(n) as usize)
}
