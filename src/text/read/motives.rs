//! Expressions that denote motives.

use super::lexer::Kind;
use super::state::{Meaning, Parser};
use crate::error::{Error, ErrorKind, Remedy, Result, refuse};
use crate::field::FiniteField;
use crate::limits::{self, MAX_RANK};
use crate::motive::{FunctionField, Motive, Relative, magnitude};
use crate::poly::{Bivariate, check_size};
use num_bigint::BigInt;
use num_traits::{One, Signed};
use std::ops::Range;
use std::sync::Arc;

/// A motive, and whether its text is a single matrix.
struct Operand {
    motive: Relative,
    notation: Option<Notation>,
}

/// Where the spelling of a matrix comes from. That tells what an operator beside it is meant as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Notation {
    /// `[[a, b], [c, d]]`, whose operators are those of motives.
    Own,
    /// The notation of a computer algebra system, whose operators are those of matrices.
    System,
    Latex,
}

/// The words for an operator that has one meaning on motives and another on matrices.
struct Clash {
    warning: &'static str,
    refusal: &'static str,
}

const SUM: Clash = Clash {
    warning: "`+` between matrices is their direct sum here, and not the sum of their entries. Write ⊕ to say so",
    refusal: "`+` between two matrices in LaTeX adds their entries: write \\oplus for the direct sum, or add them first",
};

const PRODUCT: Clash = Clash {
    warning: "`*` between matrices is their tensor product here, and not the product of matrices. Write ⊗ to say so",
    refusal: "this sign between two matrices stands for the product of matrices: write \\otimes or ⊗ for the tensor \
              product, or multiply them first",
};

const POWER: Clash = Clash {
    warning: "a power of a matrix is its tensor power here, and not the power of a matrix. Write M^⊗n or dual(M) to say so",
    refusal: "a power of a matrix in LaTeX is no tensor power: write M^{\\otimes n} or M^\\vee, or multiply it out first",
};

impl Operand {
    fn of(motive: Relative) -> Self {
        Self { motive, notation: None }
    }

    /// The more foreign of the notations, if both operands are matrices.
    fn notation_with(&self, other: &Self) -> Option<Notation> {
        Some(self.notation?.max(other.notation?))
    }
}

impl Parser<'_> {
    pub(crate) fn motive_with_warning(&mut self) -> Result<Motive> {
        let mut motive = self.motive()?.rational()?.clone();
        motive.origin.warning = self.warning.map(Into::into);
        Ok(motive)
    }

    fn motive(&mut self) -> Result<Relative> {
        Ok(self.direct_sum()?.motive)
    }

    /// Warns of an operator on matrices in a system's notation, and refuses one in LaTeX.
    fn settle(&mut self, notation: Option<Notation>, clash: &Clash, span: Range<usize>) -> Result<()> {
        match notation {
            Some(Notation::Latex) => return Err(Error::new(ErrorKind::Syntax, clash.refusal).at(span)),
            Some(Notation::System) => self.warning = self.warning.or(Some(clash.warning)),
            _ => {}
        }
        Ok(())
    }

    fn direct_sum(&mut self) -> Result<Operand> {
        let start = self.token.span.start;
        let mut last = self.tensor_product()?;
        let mut summands = Vec::new();
        let mut rank = last.motive.rank();
        while rank <= MAX_RANK && self.token.kind == Kind::Symbol('+') {
            let is_plain = self.spelling() == "+";
            let sign = self.take_token()?.span;
            let next = self.tensor_product()?;
            if is_plain && last.motive.rank() == next.motive.rank() {
                self.settle(last.notation_with(&next), &SUM, sign)?;
            }
            rank += next.motive.rank();
            summands.push(std::mem::replace(&mut last, next).motive);
        }
        if summands.is_empty() {
            return Ok(last);
        }
        summands.push(last.motive);
        self.built(start, Relative::sum_of(self.field, &summands)).map(Operand::of)
    }

    fn built(&mut self, start: usize, motive: Result<Relative>) -> Result<Relative> {
        let paid = motive.and_then(|motive| self.spend(motive.size()).map(|()| motive));
        self.since(start, paid)
    }

    fn tensor_product(&mut self) -> Result<Operand> {
        let start = self.token.span.start;
        let mut product = self.tensor_power()?;
        while self.token.kind == Kind::Symbol('*') {
            let spelling = self.spelling();
            let sign = self.take_token()?.span;
            let next = self.tensor_power()?;
            // With a factor of rank 1, the product of the matrices is their tensor product.
            let products_differ = product.motive.rank() > 1 && next.motive.rank() > 1;
            match spelling {
                "⊗" | "\\otimes" => {}
                "*" | "∗" if products_differ => self.settle(product.notation_with(&next), &PRODUCT, sign)?,
                _ if products_differ => self.settle(Some(Notation::Latex), &PRODUCT, sign)?,
                "×" | "\\times" => {
                    let remark = "× between motives is their tensor product here. Write ⊗ to say so, or ⊕ for their direct product";
                    self.warning = self.warning.or(Some(remark));
                }
                _ => {}
            }
            // A scalar multiple of a matrix is still a matrix in its author's mind.
            let notation = product.notation.max(next.notation).filter(|_| !products_differ);
            product = Operand { motive: self.built(start, product.motive.tensor(&next.motive))?, notation };
        }
        Ok(product)
    }

    fn primary(&mut self) -> Result<Operand> {
        let start = self.token.span.start;
        if self.is_at_matrix() {
            let rows = self.matrix()?;
            let motive = self.built(start, Relative::of_rows(self.field, self.over.as_ref(), rows))?;
            return Ok(Operand { motive, notation: Some(notation_of(&self.text[start..self.position])) });
        }
        if self.token.kind == Kind::Symbol('(') {
            return self.parenthesized(Self::direct_sum);
        }
        let motive = self.call();
        self.built(start, motive).map(Operand::of)
    }

    fn tensor_power(&mut self) -> Result<Operand> {
        let start = self.token.span.start;
        let base = self.primary()?;
        if self.token.kind != Kind::Symbol('^') {
            return self.plain_power(start, base);
        }
        let is_braced = self.is_at(&['^', '(']);
        let mark = self.ahead().nth(1 + usize::from(is_braced));
        let rule: fn(&mut Self, &Relative) -> Result<Relative> = match mark
            .map(|mark| (mark.kind, &self.text[mark.span]))
        {
            Some((Kind::Symbol('∨'), _)) => |_, base| base.dual(),
            Some((_, "⊕" | "\\oplus")) if is_braced => {
                |parser, base| repeated(parser.field, base, &parser.integer()?)
            }
            Some((_, "⊕" | "\\oplus")) => |parser, base| repeated(parser.field, base, &parser.integer_power()?),
            Some((_, "⊗" | "\\otimes")) if is_braced => |parser, base| base.tensor_power(parser.integer()?),
            Some((_, "⊗" | "\\otimes")) => |parser, base| base.tensor_power(parser.integer_power()?),
            Some((Kind::Symbol('*') | Kind::Name("T" | "t"), _)) => {
                let advice = "write dual(M) for the dual, transpose(M) for a matrix by columns, M^⊗n for a tensor power \
                              and M^⊕n for a direct sum";
                return Err(self.error(format!("this exponent has several meanings: {advice}")));
            }
            _ => return self.plain_power(start, base),
        };
        self.advance()?;
        let after_mark = |parser: &mut Self| parser.advance().and_then(|()| rule(parser, &base.motive));
        let power = if is_braced { self.parenthesized(after_mark) } else { after_mark(self) };
        self.built(start, power).map(Operand::of)
    }

    fn plain_power(&mut self, start: usize, base: Operand) -> Result<Operand> {
        let sign = self.token.span.start;
        let Some(exponent) = self.exponent()? else { return Ok(base) };
        if base.motive.rank() > 1 && !exponent.is_one() {
            self.settle(base.notation, &POWER, sign..self.position)?;
        }
        self.built(start, base.motive.tensor_power(exponent)).map(Operand::of)
    }

    /// `Sym^n(M)` or `\wedge^n M`, from the exponent on.
    fn functor(&mut self, power: fn(&Relative, BigInt) -> Result<Relative>) -> Result<Relative> {
        let n = self.exponent()?.unwrap_or_default();
        let is_enclosed = self.token.kind == Kind::Symbol('(');
        let argument = self.nested(Self::primary)?;
        if !is_enclosed && matches!(self.token.kind, Kind::Symbol('^' | '*') | Kind::Superscript(_)) {
            return Err(self.error("this may belong to the power or to its argument: put the argument in parentheses"));
        }
        power(&argument.motive, n)
    }

    fn call(&mut self) -> Result<Relative> {
        let name = if let Kind::Name(name) = self.token.kind { name.to_ascii_lowercase() } else { String::new() };
        let next = self.ahead().nth(1).map(|token| token.kind);
        let is_raised = matches!(next, Some(Kind::Symbol('^') | Kind::Superscript(_)));
        let rule: fn(&mut Self) -> Result<Relative> = match name.as_str() {
            _ if self.is_at_printed_module() => return self.drinfeld(),
            "carlitzmodule" => return self.drinfeld(),
            "sym" if is_raised => return self.advance().and_then(|()| self.functor(symmetric_power)),
            "wedge" if is_raised => return self.advance().and_then(|()| self.functor(exterior_power)),
            "unit" => return self.advance().and_then(|()| Motive::unit(self.field)).map(Relative::Rational),
            "carlitz" => return self.advance().and_then(|()| Motive::carlitz(self.field)).map(Relative::Rational),
            "dual" => |parser| parser.motive()?.dual(),
            "det" => |parser| parser.motive()?.determinant(),
            "zeta" | "ζ" => |parser| Motive::zeta(parser.field, parser.twist()?).map(Relative::Rational),
            "twist" => |parser| parser.motive()?.twist(parser.expect(',').and_then(|()| parser.twist())?),
            "sym" => |parser| symmetric_power(&parser.motive()?, parser.second_argument()?),
            "wedge" => |parser| exterior_power(&parser.motive()?, parser.second_argument()?),
            "drinfeld" => Self::drinfeld,
            "taelman" => Self::taelman,
            "over" => Self::restriction,
            "drinfeldmodule" => |parser| parser.skip_ring().and_then(|()| parser.drinfeld()),
            _ => return Err(self.expected(
                "a motive (a matrix such as [[t - theta]], unit, carlitz, zeta, drinfeld, taelman, over, dual, twist, sym, wedge or det)",
            )),
        };
        self.advance()?;
        // A construction's own error is raised after its parenthesis, so that it points at the whole call.
        self.parenthesized(|parser| match rule(parser) {
            Err(error) if error.span().is_some() => Err(error),
            result => Ok(result),
        })?
    }

    /// The arguments of `over(f, M)`.
    fn restriction(&mut self) -> Result<Relative> {
        let start = self.token.span.start;
        let over = self.function_field();
        let over = Arc::new(self.since(start, over)?);
        self.expect(',')?;
        let outer = self.over.replace(over.clone());
        let inner = self.motive();
        self.over = outer;
        Motive::restricted(over, inner?).map(Relative::Rational)
    }

    /// A polynomial or an equation in y and θ. It is read with y in the place of t.
    fn function_field(&mut self) -> Result<FunctionField> {
        if self.names.iter().all(|known| known.1 != Meaning::Y) {
            let message =
                "another variable has the name y, so the generator of a function field needs a name of its own";
            return Err(self.error(message).with_remedy(Remedy::Rename { renaming: Some("y=x".into()) }));
        }
        let others = self.names.iter().filter(|known| known.1 != Meaning::T).cloned();
        let names = others.map(|(name, meaning)| (name, if meaning == Meaning::Y { Meaning::T } else { meaning }));
        self.names_outside_equation = Some(self.names.clone());
        let f = self.with_names(names.collect(), true, Self::equation);
        self.names_outside_equation = None;
        let f = f?.with_highest_power(self.field);
        if f.power.is_negative() {
            refuse!(Syntax, "a function field is given by a polynomial in y, and this has y in a denominator");
        }
        let degrees = f.numerator.degrees();
        let power = magnitude(&f.power);
        check_size(1.0, degrees.t as f64 + power, degrees.theta as f64 + power)?;
        let whole = f.numerator.mul(self.field, &Bivariate::t_minus_theta_power(self.field, power as usize));
        FunctionField::new(self.field, whole.into_coefficients())
    }

    fn second_argument(&mut self) -> Result<BigInt> {
        self.expect(',')?;
        self.integer()
    }

    fn twist(&mut self) -> Result<BigInt> {
        let start = self.token.span.start;
        let twist = self.ratio()?.to_integer().map_err(|_| {
            let message = "a twist is an integer. For a fraction y, leave the twist out and give y as Goss's exponent";
            Error::new(ErrorKind::Syntax, message).with_remedy(Remedy::GossExponent)
        });
        self.since(start, twist)
    }
}

fn notation_of(matrix: &str) -> Notation {
    let mut symbols =
        matrix.trim_start_matches("transpose").trim_start_matches('(').chars().filter(|c| !c.is_whitespace());
    if matrix.contains('\\') && matrix.contains("\\begin") {
        Notation::Latex
    } else if symbols.next() == Some('[') && symbols.next() == Some('[') {
        Notation::Own
    } else {
        Notation::System
    }
}

/// The direct sum of n copies.
fn repeated(field: &FiniteField, motive: &Relative, n: &BigInt) -> Result<Relative> {
    if !n.is_positive() {
        refuse!(InvalidArgument, "a direct sum has at least one summand");
    }
    limits::check("the rank", magnitude(n) * motive.rank() as f64, MAX_RANK)?;
    Relative::sum_of(field, &vec![motive.clone(); magnitude(n) as usize])
}

fn symmetric_power(motive: &Relative, n: BigInt) -> Result<Relative> {
    if motive.rank() == 1 && !n.is_negative() { motive.tensor_power(n) } else { motive.symmetric_power(count(&n)?) }
}

fn exterior_power(motive: &Relative, n: BigInt) -> Result<Relative> {
    motive.exterior_power(count(&n)?)
}

fn count(n: &BigInt) -> Result<usize> {
    if n.is_negative() {
        refuse!(InvalidArgument, "sym and wedge take a power that is at least 0: use dual for the rest");
    }
    limits::check("the power", magnitude(n), limits::MAX_COEFFICIENTS).map(|()| magnitude(n) as usize)
}
