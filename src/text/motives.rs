//! Expressions that denote motives.

use super::lexer::{Gap, Kind};
use super::parser::Parser;
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_DIMENSION};
use crate::motive::{Entry, Motive, magnitude};
use crate::poly::{Polynomial, check_size};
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
            Kind::Symbol('(') => self.parenthesized(Self::motive)?,
            Kind::Symbol('[') => {
                let rows = self.nested(Self::matrix)?;
                self.built(start, Motive::from_entries(self.field, rows))?
            }
            _ => {
                let motive = self.call();
                self.built(start, motive)?
            }
        };
        match self.exponent()? {
            Some(exponent) => self.built(start, base.tensor_power(exponent)),
            None => Ok(base),
        }
    }

    fn call(&mut self) -> Result<Motive> {
        let name = if let Kind::Name(name) = self.token.kind { name.to_ascii_lowercase() } else { String::new() };
        let rule: fn(&mut Self) -> Result<Motive> = match name.as_str() {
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
            // How SageMath and Magma wrap a list of rows, and PARI a single entry.
            "matrix" | "mat" => |parser| match parser.token.kind {
                Kind::Symbol('[') => parser.motive(),
                _ => Motive::from_entries(parser.field, vec![vec![parser.entry()?]]),
            },
            _ => return Err(self.expected(
                "a motive (a matrix such as [[t - theta]], unit, carlitz, drinfeld, dual, twist, sym, wedge or det)",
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

    fn taelman(&mut self) -> Result<Motive> {
        let mut matrices: Vec<Vec<Vec<Polynomial>>> = Vec::new();
        while matrices.is_empty() || self.eat(Kind::Symbol(','))? {
            let start = self.token.span.start;
            let is_matrix = self.token.kind == Kind::Symbol('[');
            let rows = if is_matrix { self.nested(Self::matrix)? } else { vec![vec![self.entry()?]] };
            let in_theta = |entry: Entry| {
                let entry = entry.with_highest_power(self.field);
                if entry.numerator.degrees().t > 0 || entry.power != BigInt::ZERO || entry.denominator().len() > 1 {
                    refuse!(
                        NotAMotive,
                        "the coefficients of a t-module are polynomials in theta, without t or a denominator"
                    );
                }
                Ok(Polynomial::from_trimmed(self.field, entry.numerator.into_coefficients().pop().unwrap_or_default()))
            };
            let rows = rows.into_iter().map(|row| row.into_iter().map(in_theta).collect()).collect();
            matrices.push(self.since(start, rows)?);
            self.since(start, limits::check("the degree in tau", matrices.len() as f64 - 1.0, MAX_DIMENSION))?;
        }
        // Beside matrices, a polynomial stands for its multiple of the identity.
        let dimension = matrices.iter().map(Vec::len).max().unwrap_or(1);
        check_size(dimension as f64, matrices.len() as f64, 0.0)?;
        let zero = Polynomial::from_trimmed(self.field, Vec::new());
        for rows in matrices.iter_mut().filter(|rows| rows.len() == 1 && rows[0].len() == 1) {
            let scalar = rows[0].remove(0);
            *rows = (0..dimension)
                .map(|i| (0..dimension).map(|j| if i == j { &scalar } else { &zero }.clone()).collect())
                .collect();
        }
        Motive::taelman(&matrices)
    }

    fn drinfeld(&mut self) -> Result<Motive> {
        let mut coefficients = Vec::new();
        while coefficients.is_empty() || self.eat(Kind::Symbol(','))? {
            let start = self.token.span.start;
            let entry = self.entry()?.with_highest_power(self.field);
            let check = || {
                if coefficients.is_empty()
                    && (entry.numerator.coefficients() != [[0, 1]] || entry.denominator().len() > 1)
                {
                    refuse!(
                        NotAMotive,
                        "the first argument of drinfeld must be theta: phi_t = theta + g1*tau + ... + gr*tau^r"
                    );
                }
                if entry.numerator.degrees().t > 0 || entry.power != BigInt::ZERO {
                    refuse!(NotAMotive, "a coefficient of a Drinfeld module is a function of theta, without t");
                }
                limits::check("the rank", coefficients.len() as f64, MAX_DIMENSION)
            };
            self.since(start, check())?;
            coefficients.push(entry);
        }
        Motive::drinfeld_of_entries(self.field, coefficients.split_off(1))
    }

    /// `[[a, b], [c, d]]`, `[a, b; c, d]`, or the printed `[a b] [c d]`.
    fn matrix(&mut self) -> Result<Vec<Vec<Entry>>> {
        self.expect('[')?;
        let mut rows = Vec::new();
        if self.token.kind == Kind::Symbol('[') {
            while self.eat(Kind::Symbol('['))? {
                rows.push(self.row()?);
                self.expect(']')?;
                if !self.eat(Kind::Symbol(','))? {
                    break;
                }
            }
        } else if self.has_separators() {
            while rows.is_empty() || self.eat(Kind::Symbol(';'))? {
                rows.push(self.row()?);
            }
        } else {
            self.spaces_separate = true;
            loop {
                rows.push(self.row()?);
                self.expect(']')?;
                if !self.eat(Kind::Symbol('['))? {
                    self.spaces_separate = false;
                    return Ok(rows);
                }
            }
        }
        self.expect(']').map(|()| rows)
    }

    fn row(&mut self) -> Result<Vec<Entry>> {
        let mut row = vec![self.entry()?];
        while if self.spaces_separate { self.token.gap > Gap::None } else { self.eat(Kind::Symbol(','))? } {
            if self.token.kind == Kind::Symbol(']') {
                break;
            }
            row.push(self.entry()?);
            self.since(self.position, limits::check("the length of a row", row.len() as f64, MAX_DIMENSION))?;
        }
        Ok(row)
    }

    /// Whether a comma or a semicolon outside parentheses comes before the closing bracket.
    fn has_separators(&self) -> bool {
        let mut token = Ok(self.token.clone());
        let mut depth = 0;
        while let Ok(current) = token {
            match current.kind {
                Kind::Symbol(',' | ';') if depth == 0 => return true,
                Kind::Symbol('(') => depth += 1,
                Kind::Symbol(')') => depth -= 1,
                Kind::Symbol(']') | Kind::End => break,
                _ => {}
            }
            token = super::lexer::token_at(self.text, current.span.end);
        }
        false
    }
}

fn count(n: &BigInt) -> Result<usize> {
    if n.is_negative() {
        refuse!(InvalidArgument, "sym and wedge take a power that is at least 0: use dual for the rest");
    }
    limits::check("the power", magnitude(n), limits::MAX_COEFFICIENTS).map(|()| magnitude(n) as usize)
}
