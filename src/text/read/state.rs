//! The state that the grammars of integers, entries and motives share, and its guards.

use super::lexer::{Gap, Kind, Token, any_token_at, plain_token_at, token_at};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::field::{Field, FiniteField};
use crate::limits::{self, MAX_COEFFICIENTS, MAX_NESTING};
use crate::motive::FunctionField;
use crate::resources::memory;
use crate::resources::threads;
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    T,
    Theta,
    /// The generator of a function field.
    Y,
    Constant(u64),
    /// θ − root, or 1/θ.
    Uniformizer(Option<u64>),
    /// θ − t.
    Difference,
    /// The generator's name, over a prime field.
    NoGenerator,
}

/// A name that is known, and what it stands for.
pub(crate) type Name = (Cow<'static, str>, Meaning);

pub(crate) struct Parser<'a> {
    pub text: &'a str,
    pub token: Token<'a>,
    /// The end of the token before.
    pub position: usize,
    pub field: &'a FiniteField,
    pub names: Vec<Name>,
    /// The function field of the innermost `over`.
    pub over: Option<Arc<FunctionField>>,
    /// While the polynomial of a function field is read, with y in the place of t, the names that hold around it.
    pub names_outside_equation: Option<Vec<Name>>,
    /// The name that t has had so far.
    pub name_of_t: Option<&'a str>,
    /// Whether a space may separate entries here, as in the rows that SageMath prints.
    pub spaces_separate: bool,
    /// Whether [`Variables`](crate::text::Variables) decide the names here.
    pub is_renamable: bool,
    /// The first remark on a spelling that another system reads in another way.
    pub warning: Option<&'static str>,
    depth: usize,
    max_depth: usize,
    too_deep: bool,
    /// The coefficients that may still be computed, which keeps the time linear in the text.
    allowance: f64,
}

/// Nesting up to this depth is read on the caller's stack, which may be as small as 128 KiB.
const SHALLOW_NESTING: usize = 8;

/// The stack for deeper nesting: 64 KiB a level, which is ample also without optimisation.
const DEEP_STACK_BYTES: usize = MAX_NESTING << 16;

impl<'a> Parser<'a> {
    pub fn run<T: Send>(
        text: &'a str,
        field: &'a FiniteField,
        names: Vec<Name>,
        rule: fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        field.constants().check_constant_field()?;
        Self::run_in(text, field, names, rule)
    }

    /// Over any field, also a residue field.
    pub fn run_in<T: Send>(
        text: &'a str,
        field: &'a FiniteField,
        names: Vec<Name>,
        rule: fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        limits::check_expression(text)?;
        let mut shallow = Self::new(text, field, names, SHALLOW_NESTING)?;
        let result = shallow.whole(rule);
        if !shallow.too_deep {
            return result;
        }
        let mut deep = Self::new(text, field, shallow.names, MAX_NESTING)?;
        threads::on_large_stack(DEEP_STACK_BYTES, move || deep.whole(rule))
    }

    fn new(text: &'a str, field: &'a FiniteField, names: Vec<Name>, max_depth: usize) -> Result<Self> {
        Ok(Self {
            text,
            token: token_at(text, 0)?,
            position: 0,
            field,
            // Only the names of a motive's variables have both t and θ, and no uniformizer.
            is_renamable: [Meaning::T, Meaning::Theta]
                .iter()
                .all(|meaning| names.iter().any(|name| name.1 == *meaning))
                && names.iter().all(|name| name.1 != Meaning::Difference),
            warning: None,
            names,
            over: None,
            names_outside_equation: None,
            name_of_t: None,
            spaces_separate: false,
            depth: 0,
            max_depth,
            too_deep: false,
            allowance: 1.5 * MAX_COEFFICIENTS as f64 + 16.0 * text.len() as f64,
        })
    }

    fn whole<T>(&mut self, rule: fn(&mut Self) -> Result<T>) -> Result<T> {
        let result = rule(self)?;
        self.eat(Kind::Symbol(';'))?;
        if self.token.kind != Kind::End {
            return Err(self.expected("an operator or the end"));
        }
        Ok(result)
    }

    pub fn advance(&mut self) -> Result<()> {
        memory::checkpoint()?;
        let end = self.token.span.end;
        // A plain token goes straight into its place. Through a `Result` it would stall the loads that copy it.
        match plain_token_at(self.text, end) {
            Some(token) => self.token = token,
            None => self.token = any_token_at(self.text, end)?,
        }
        self.position = end;
        Ok(())
    }

    /// Advances, and gives the token that was passed.
    pub fn take_token(&mut self) -> Result<Token<'a>> {
        let token = self.token.clone();
        self.advance().map(|()| token)
    }

    /// The tokens from the current one on, as far as they can be read.
    pub fn ahead(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let text = self.text;
        let mut end = self.token.span.end;
        let later = std::iter::from_fn(move || token_at(text, end).ok().inspect(|token| end = token.span.end));
        std::iter::once(self.token.clone()).chain(later).take_while(|token| token.kind != Kind::End)
    }

    /// Whether the next tokens are these symbols.
    pub fn is_at(&self, symbols: &[char]) -> bool {
        self.ahead().map(|token| token.kind).take(symbols.len()).eq(symbols.iter().map(|&symbol| Kind::Symbol(symbol)))
    }

    /// The current token as it is written, which tells apart the spellings of one symbol.
    #[inline]
    pub fn spelling(&self) -> &'a str {
        &self.text[self.token.span.clone()]
    }

    /// What a name stands for, if it is known. That of y is known only inside `over`.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let meaning = self.names.iter().find(|known| known.0 == name)?.1;
        (meaning != Meaning::Y || self.over.is_some()).then_some(meaning)
    }

    /// Passes over a first argument that names a ring, such as `GF(3)['T']`, and its comma.
    pub fn skip_ring(&mut self) -> Result<()> {
        let end = self.end_of_ring()?;
        if !self.text[end..].starts_with(',') {
            return Err(self.expected("a ring, and a comma after it"));
        }
        self.token.span.end = end + 1;
        self.advance()
    }

    /// Passes over those of SageMath's `CarlitzModule(A)` or `CarlitzModule(A, 'z')`.
    pub fn skip_arguments_of_carlitz(&mut self) -> Result<()> {
        let mut end = self.end_of_ring()?;
        if let Some(rest) = self.text[end..].strip_prefix(',') {
            let base = &rest[..rest.find(')').unwrap_or(rest.len())];
            let name = base.trim().trim_start_matches("base").trim_start_matches([' ', '=']);
            if !name.starts_with(['"', '\'']) {
                let message = "this base may be any field or element: write carlitz, or drinfeld(theta, 1)";
                return Err(Error::new(ErrorKind::Syntax, message).at(end + 1..end + 1 + base.len()));
            }
            end += 1 + base.len();
        }
        self.token.span.end = end;
        self.advance()
    }

    /// Where an argument that names a ring ends. The ring is checked.
    fn end_of_ring(&self) -> Result<usize> {
        let start = self.token.span.start;
        let mut depth = 0;
        for (offset, c) in self.text[start..].char_indices() {
            if depth == 0 && (c == ',' || (c == ')' && offset > 0)) {
                self.check_ring(&self.text[start..start + offset]).map_err(|error| error.at(start..start + offset))?;
                return Ok(start + offset);
            }
            depth += i32::from("([<".contains(c)) - i32::from(")]>".contains(c));
            if depth < 0 {
                break;
            }
        }
        Err(self.expected("a ring"))
    }

    /// Refuses a ring that is written over a finite field, unless that is F_q or F_p.
    fn check_ring(&self, ring: &str) -> Result<()> {
        let Some((_, arguments)) = ring.split_once("GF(").or_else(|| ring.split_once("FiniteField(")) else {
            return Ok(());
        };
        let numbers = arguments.split(')').next().unwrap_or_default().split([',', '^', '*']).map(str::trim);
        let numbers: Vec<u64> = numbers.filter(|word| !word.is_empty()).map_while(|word| word.parse().ok()).collect();
        let order = match numbers[..] {
            [] => return Ok(()),
            [order] => Some(order),
            [p, degree, ..] => u32::try_from(degree).ok().and_then(|degree| p.checked_pow(degree)),
        };
        if order != Some(self.field.order()) && order != Some(self.field.characteristic()) {
            refuse!(Syntax, "this ring is over another field than {}: check q", self.field);
        }
        Ok(())
    }

    #[inline]
    pub fn eat(&mut self, kind: Kind) -> Result<bool> {
        if self.token.kind == kind { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, symbol: char) -> Result<()> {
        if self.eat(Kind::Symbol(symbol))? { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.token.kind {
            Kind::End => "the end".into(),
            _ => format!("`{}`", self.spelling().chars().take(24).collect::<String>()),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.token.span.clone())
    }

    /// Points an error at the text from `start` to the last token read.
    pub fn since<T>(&self, start: usize, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(start..self.position.max(start)))
    }

    /// Whether the token starts a new entry of a printed row: `[t -1]` has two, and `[t - 1]` one.
    pub fn at_separating_sign(&self) -> bool {
        self.spaces_separate
            && self.token.gap > Gap::None
            && !self.text[self.token.span.end..].starts_with(char::is_whitespace)
    }

    /// `rule` with other names, which a renaming decides only if `is_renamable`.
    pub fn with_names<T>(
        &mut self,
        names: Vec<Name>,
        is_renamable: bool,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer_names = std::mem::replace(&mut self.names, names);
        let outer_name_of_t = self.name_of_t.take();
        let was_renamable = self.is_renamable;
        self.is_renamable &= is_renamable;
        let result = rule(self);
        self.is_renamable = was_renamable;
        self.names = outer_names;
        self.name_of_t = outer_name_of_t;
        result
    }

    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.too_deep |= self.depth > self.max_depth;
        limits::check("the depth of nesting", self.depth as f64, self.max_depth)
            .map_err(|error| error.at(self.token.span.clone()))?;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// `rule` between parentheses, inside which spaces separate nothing.
    pub fn parenthesized<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect('(')?;
        let outer = std::mem::take(&mut self.spaces_separate);
        let result = self.nested(rule)?;
        self.spaces_separate = outer;
        self.expect(')').map(|()| result)
    }

    #[inline]
    pub fn spend(&mut self, coefficients: f64) -> Result<()> {
        self.allowance -= coefficients;
        if self.allowance < 0.0 {
            let message = format!(
                "expanding the expression would pass through more than {MAX_COEFFICIENTS} coefficients, which is the limit"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(())
    }
}

impl Parser<'_> {
    /// For text that has integers only.
    pub fn of_integers<T: Send>(text: &str, rule: for<'p> fn(&mut Parser<'p>) -> Result<T>) -> Result<T> {
        Parser::run(text, &FiniteField::new(2)?, Vec::new(), rule)
    }
}
