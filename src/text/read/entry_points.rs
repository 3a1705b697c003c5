//! The public functions that read text.

use super::entries::univariate;
use super::integers;
use super::lexer::Kind;
use super::state::{Meaning, Name, Parser};
use crate::character::Character;
use crate::completion::{Place, Series};
use crate::error::{Error, Remedy, Result, refuse};
use crate::field::{Field, FiniteField};
use crate::limits::{self, MAX_Q};
use crate::lseries::Estimate;
use crate::motive::{Entry, Motive, TModule, magnitude};
use crate::options::Options;
use crate::poly::{self, Polynomial, RationalFunction};
use crate::text::Variables;

impl FiniteField {
    /// Reads q, such as `9` or `3^2`, and a modulus in `z` or `x`, such as `z^2 + 1`, if there is one.
    ///
    /// # Errors
    /// If either does not parse, or as [`with_modulus`](Self::with_modulus).
    pub fn parse(q: &str, modulus: Option<&str>) -> Result<Self> {
        Self::parse_with(q, modulus, &Variables::default())
    }

    /// [`parse`](Self::parse), where the modulus may also use the name that `variables` gives to z.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_with(q: &str, modulus: Option<&str>, variables: &Variables) -> Result<Self> {
        let order = Parser::of_integers(&without_field_symbol(q), |parser| {
            if !parser.ahead().any(|token| token.kind == Kind::Symbol(',')) {
                return parser.integer();
            }
            // Magma's GF(p, e).
            parser.parenthesized(|parser| {
                let p = parser.integer()?;
                parser.expect(',')?;
                integers::power(p, &parser.integer()?)
            })
        })?;
        limits::check("q", magnitude(&order), MAX_Q as usize)?;
        let Ok(order) = u64::try_from(order) else { refuse!(InvalidField, "q is negative, and must be a prime power") };
        let Some(modulus) = modulus else { return Self::new(order) };
        let (prime_field, degree) = Self::prime_field_and_degree(order)?;
        let sage_generator = format!("z{degree}");
        let names = variables.generator().into_iter().chain(["z", "x", "a", "t", &sage_generator]);
        let names = names.map(|name| (name.to_owned().into(), Meaning::T)).collect();
        let entry = Parser::run(modulus, &prime_field, names, Parser::equation)?;
        Self::with_modulus(order, &univariate(&entry)?)
    }
}

impl FiniteField {
    /// The [field of coefficients](Self::coefficient_field) of an irreducible polynomial in w.
    ///
    /// # Errors
    /// As [`coefficient_field`](Self::coefficient_field), or if the text is no such polynomial.
    pub fn parse_extension(&self, text: &str, variables: &Variables) -> Result<Self> {
        let constants =
            variables.names(self).into_iter().filter(|(_, meaning)| !matches!(meaning, Meaning::T | Meaning::Theta));
        let names = [("w".into(), Meaning::T)].into_iter().chain(constants).collect();
        self.coefficient_field(&univariate(&Parser::run(text, self, names, Parser::equation)?)?)
    }
}

/// q with blanks for its symbol of a field, such as `GF` or `\mathbb{F}_`, so that errors point at the right place.
fn without_field_symbol(q: &str) -> String {
    const SYMBOLS: [&str; 9] =
        ["GF", "FiniteField", "F_", "F", "𝔽_", "𝔽", "\\mathbb{F}_", "\\mathbf{F}_", "\\Bold{F}_"];
    let bare = q.trim_start().trim_start_matches('$');
    let rest = SYMBOLS.iter().find_map(|symbol| bare.strip_prefix(symbol)).unwrap_or(q);
    format!("{}{rest}", " ".repeat(q.len() - rest.len()))
}

/// The names z and w, as far as the field has them.
fn generators(field: &FiniteField) -> impl Iterator<Item = Name> {
    let z = (field.constants().degree() > 1).then(|| ("z".into(), Meaning::Constant(field.characteristic())));
    z.into_iter().chain(field.has_w().then(|| ("w".into(), Meaning::Constant(field.constants().order()))))
}

/// The names t, T, z and w. Only θ may stand in a denominator, so t is read as θ.
fn names_in_a_number(field: &FiniteField) -> Vec<Name> {
    ["t", "T"].into_iter().map(|name| (name.into(), Meaning::Theta)).chain(generators(field)).collect()
}

impl Character {
    /// Reads `ROOT:K,ROOT:K`, such as `w:3,w+1:1`, with roots in `field`.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the text is not of that form.
    pub fn parse(field: &FiniteField, text: &str) -> Result<Self> {
        Self::parse_with(field, text, &Variables::default())
    }

    /// [`parse`](Self::parse), with another name for z.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_with(field: &FiniteField, text: &str, variables: &Variables) -> Result<Self> {
        let mut factors = Vec::new();
        for pair in text.split(',') {
            let pair = pair.trim();
            let Some((root, exponent)) = pair.split_once(':') else {
                refuse!(Syntax, "`{pair}` is no pair ROOT:K. Write w:3,w+1:1 for the character p(w)^3*p(w+1)");
            };
            let root = match Polynomial::parse_with(field, root, variables) {
                Ok(constant) if constant.degree() <= Some(0) => constant.coefficients().first().copied().unwrap_or(0),
                _ if field.has_w() => refuse!(
                    Syntax,
                    "`{root}` is no element of F_q(w). A root is a polynomial in w, and for a conductor that is no prime each factor gives one"
                ),
                _ => refuse!(
                    Syntax[Remedy::Extension],
                    "`{root}` is no element of {field}. For a root w outside it, give its minimal polynomial as the extension"
                ),
            };
            let in_pair = |error: Error| error.within(format_args!("the exponent in `{pair}`"));
            factors.push((root, Parser::of_integers(exponent, |parser| parser.integer()).map_err(in_pair)?));
        }
        Self::new(field, &factors)
    }
}

impl RationalFunction {
    /// Reads a rational function in t.
    ///
    /// # Errors
    /// As [`Polynomial::parse`].
    pub fn parse(field: &FiniteField, text: &str) -> Result<Self> {
        field.constants().check_constant_field()?;
        let entry = Parser::run_in(text, field, names_in_a_number(field), Parser::entry)?;
        Ok(Self::in_lowest_terms(
            field,
            entry.numerator.coefficients().first().map_or(&[], Vec::as_slice),
            entry.denominator(),
        ))
    }
}

impl std::str::FromStr for FiniteField {
    type Err = Error;

    fn from_str(q: &str) -> Result<Self> {
        Self::parse(q, None)
    }
}

impl Motive {
    /// Reads an expression such as `dual(carlitz)^2` or `[[t, 1], [theta, 1]]`. `docs/input.md` has the grammar.
    ///
    /// The cost is linear in the length of the text, beside that of the constructions in it.
    ///
    /// # Errors
    /// If the text does not parse, is no t-motive or is past a limit. [`Error::span`] says where.
    pub fn parse(field: &FiniteField, text: &str) -> Result<Self> {
        Self::parse_with(field, text, &Variables::default())
    }

    /// [`parse`](Self::parse), with other names for the variables.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_with(field: &FiniteField, text: &str, variables: &Variables) -> Result<Self> {
        field.check_constant_field()?;
        Parser::run(text, field, variables.names(field), Parser::motive_with_warning)
    }

    /// [`evaluate`](Self::evaluate) at a point as [`Series::parse`] reads it, which may hold u and a. If the point has an `O(u^n)`, the value has the
    /// precision that this allows.
    ///
    /// # Errors
    /// If the point does not parse, or as [`lseries_with`](Self::lseries_with).
    pub fn evaluate_expression(
        &self,
        place: &Place,
        point: &str,
        precision: usize,
        options: &Options,
    ) -> Result<Series> {
        let exact = polynomial_in_t(place, point);
        self.evaluate_at(|precision| Series::parse(place, point, precision), exact.as_ref(), precision, options)
    }

    /// What [`evaluate_expression`](Self::evaluate_expression) would cost.
    ///
    /// # Errors
    /// If the point does not parse, or as [`estimate_lseries`](Self::estimate_lseries).
    pub fn estimate_evaluation(
        &self,
        place: &Place,
        point: &str,
        precision: usize,
        options: &Options,
    ) -> Result<Estimate> {
        let number = Series::parse(place, point, precision.min(1 << 12))?;
        self.estimate_at(&number, polynomial_in_t(place, point).as_ref(), precision, options)
    }
}

impl TModule {
    /// The [t-module](Motive::t_module) of the motive that [`Motive::parse`] reads.
    ///
    /// # Errors
    /// As those two.
    pub fn parse(field: &FiniteField, text: &str) -> Result<Self> {
        Motive::parse(field, text)?.t_module()
    }
}

/// The polynomial that a number is written as, if its text has nothing but t, the constants of the field, and arithmetic.
fn polynomial_in_t(place: &Place, text: &str) -> Option<Polynomial> {
    let is_plain = text.chars().all(|c| c.is_ascii_digit() || "tz+-*^() ".contains(c));
    is_plain.then(|| Polynomial::parse(place.field(), text).ok()).flatten()
}

impl Polynomial {
    /// Reads a polynomial in `t` or in `theta`.
    ///
    /// # Errors
    /// If the text does not parse, or is no polynomial in one variable.
    pub fn parse(field: &FiniteField, text: &str) -> Result<Self> {
        Self::parse_with(field, text, &Variables::default())
    }

    /// [`parse`](Self::parse), with other names for the variables.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_with(field: &FiniteField, text: &str, variables: &Variables) -> Result<Self> {
        let entry = Parser::run(text, field, variables.names(field), Parser::entry)?;
        Ok(Self::from_trimmed(field, univariate(&entry).map_err(|error| error.at(0..text.len()))?))
    }
}

/// Reads one entry of a matrix, in the usual names.
pub(crate) fn parse_entry(field: &FiniteField, text: &str) -> Result<Entry> {
    Parser::run(text, field, Variables::default().names(field), Parser::entry)
}

impl Place {
    /// Reads `inf`, or an irreducible polynomial in `t` or in `theta`.
    ///
    /// # Errors
    /// If the text does not parse, or as [`finite`](Self::finite).
    pub fn parse(field: &FiniteField, text: &str) -> Result<Self> {
        Self::parse_with(field, text, &Variables::default())
    }

    /// [`parse`](Self::parse), with other names for the variables.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_with(field: &FiniteField, text: &str, variables: &Variables) -> Result<Self> {
        let bare: String =
            text.to_lowercase().chars().filter(|c| !c.is_whitespace() && !"+()\\".contains(*c)).collect();
        let bare = bare.strip_prefix("place").unwrap_or(&bare);
        if ["inf", "infty", "infinity", "oo", "∞"].contains(&bare)
            || (["1/t", "1/theta", "1/θ"].contains(&bare) && !text.contains('+'))
        {
            return Self::infinity(field);
        }
        // SageMath prints a place as `Place (t^2 + 1)`.
        let text =
            if text.trim_start().starts_with("Place") { text.replacen("Place", "     ", 1) } else { text.to_owned() };
        let prime = Polynomial::parse_with(field, &text, variables)?;
        if prime.degree() <= Some(0) {
            let point = prime.to_string();
            let linear = Polynomial::new(field, &[field.neg(prime.coefficients().first().unwrap_or(&0)), 1])?;
            let message = format!(
                "a place is `inf` or an irreducible polynomial, and this one is constant. For the place where t = {point}, write {linear}"
            );
            return Err(Error::new(crate::error::ErrorKind::InvalidPlace, message).at(0..text.len()));
        }
        Self::finite(&prime).map_err(|error| with_a_factor(error, &prime).at(0..text.len()))
    }
}

/// Names a factor of a place that splits in a field of coefficients.
fn with_a_factor(error: Error, prime: &Polynomial) -> Error {
    let may_split = prime.field().has_w() && error.kind() == crate::error::ErrorKind::InvalidPlace;
    match may_split.then(|| prime.factor().ok()?.into_iter().next()).flatten() {
        Some((factor, _)) => Error::new(error.kind(), format!("{error}, such as {factor}")),
        None => error,
    }
}

impl Series {
    /// [`parse`](Self::parse) at this number's place, at a precision at which no operation with this number loses a digit.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_beside(&self, text: &str) -> Result<Self> {
        let digits = (self.precision() - self.valuation()).max(1);
        let mut precision = self.precision().max(1);
        loop {
            let other = Self::parse(self.place(), text, precision as usize)?;
            // What is still zero at the largest degree of an expression is zero.
            precision = match other.is_zero() {
                _ if other.precision() < precision => return Ok(other),
                true if precision > limits::MAX_COEFFICIENTS as i64 => return Ok(other),
                true => 2 * precision,
                false if other.valuation() + digits <= precision => return Ok(other),
                false => other.valuation() + digits,
            };
        }
    }

    /// Reads a rational function in `t`, `u` and `a`, such as `1/(t + 1)` or `1 + a*u^2`, and expands it at the place. If it ends
    /// in `+ O(u^n)`, as a number is printed, it has at most that precision.
    ///
    /// # Errors
    /// If the text does not parse, or the expansion is past a limit.
    pub fn parse(place: &Place, text: &str, precision: usize) -> Result<Self> {
        limits::check_precision(precision)?;
        let Some((digits, error)) = split_at_big_o(text) else { return Self::parse_exact(place, text, precision) };
        let known = Self::parse_exact(place, &error, precision)?.valuation();
        Ok(Self::parse_exact(place, digits, precision)?.truncated(known))
    }

    fn parse_exact(place: &Place, text: &str, precision: usize) -> Result<Self> {
        let field = place.residue_field();
        if place.codes_per_digit() > 1 {
            return Self::parse_at_large_place(place, text, precision as i64);
        }
        let mut names = names_in_a_number(place.field());
        // In t, each power of u in a long sum would have to be multiplied out.
        let is_in_u = !text.contains(['t', 'T']);
        names.push(("u".into(), if is_in_u { Meaning::Theta } else { Meaning::Uniformizer(place.root()) }));
        names.extend(place.root().map(|root| ("a".into(), Meaning::Constant(root))));
        let entry = Parser::run_in(text, field, names, Parser::entry)?;
        let numerator = entry.numerator.coefficients().first().map_or(&[][..], Vec::as_slice);
        if is_in_u {
            let [top, bottom] =
                [numerator, entry.denominator()].map(|codes| Self::of_polynomial_in_u(place, poly::copy(codes)));
            return Self::of_quotient(&top, &bottom, precision as i64);
        }
        Self::of_fraction(place, numerator, &poly::monic(field, entry.denominator()), precision as i64)
    }

    /// There the root a has no code. So it is read as t, and t as θ, which gives Σ f_i(t)·a^i·(−u)^power.
    fn parse_at_large_place(place: &Place, text: &str, precision: i64) -> Result<Self> {
        let field = place.field();
        let mut names = names_in_a_number(field);
        names.extend([("a".into(), Meaning::T), ("u".into(), Meaning::Difference)]);
        let entry = Parser::run_in(text, field, names, Parser::entry)?;
        limits::check("an exponent of u", magnitude(&entry.power), limits::MAX_PRECISION)?;
        let power = i64::try_from(&entry.power).expect("it is below the limit");
        let exact = 1 << 40;
        let root = Self::new(place, 0, &[0, 1], exact)?;
        let mut sum = Self::new(place, 0, &[], precision - power)?;
        for in_t in entry.numerator.coefficients().iter().rev() {
            sum = sum.times(&root)?.plus(&Self::of_fraction(place, in_t, entry.denominator(), precision - power)?)?;
        }
        let sign = if power % 2 == 0 { 1 } else { field.neg(&1) };
        sum.times(&Self::new(place, power, &[sign], exact)?)
    }
}

/// The x and the y of `x + O(y)` or `O(y)`. Blanks stand before y, so that its errors point at the right place.
fn split_at_big_o(text: &str) -> Option<(&str, String)> {
    let (before, inside) = text.trim_end().strip_suffix(')')?.rsplit_once("O(")?;
    let digits = if before.trim().is_empty() { "0" } else { before.trim_end().strip_suffix('+')? };
    // With its parentheses left out, a text such as `O(u)*(u)` is no expression.
    Some((digits, format!("{}{inside}", " ".repeat(before.len() + 2))))
}

impl Options {
    /// Sets the [Goss exponent](Self::goss_exponent) from an integer or a fraction, such as `-1/2` or `3^40`.
    ///
    /// # Errors
    /// If the text does not parse.
    pub fn parse_goss_exponent(self, text: &str) -> Result<Self> {
        let exponent = Parser::of_integers(text, |parser| parser.ratio())?;
        Ok(self.goss_exponent(exponent.numerator, exponent.denominator))
    }
}
