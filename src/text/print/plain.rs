//! Text for people. What is printed of a motive, a polynomial or a place reads back as the same.
//!
//! A precision n in the format, as in `{:.10}`, abridges every result to about n terms in each sum.

use super::abridge::abridged;
use super::terms::{Coefficients, TERM_BYTES, is_compound, push_summand, push_term, write_in_chunks};
use crate::completion::{Place, Series};
use crate::field::{Field, FiniteField, digits_of};
use crate::lseries::{CharacteristicPolynomial, ExactValue, LPolynomial, LSeries, NewtonPolygon, SpecialValue, Zeros};
use crate::motive::{Entry, InY, LocalFactor, MatrixEntry, MaximalModel, Motive, Relative};
use crate::poly::{Polynomial, RationalFunction};
use crate::resources::memory::{self, printed};
use crate::tuning::{TABULATED_TEXTS, TEXT_CHUNK_BYTES};
use num_bigint::BigInt;
use std::fmt::{Display, Formatter, Result, from_fn};
use std::rc::Rc;

/// Σ coefficient·variable^exponent over the terms that are not "0".
pub(super) fn sum(variable: &str, terms: impl Iterator<Item = (i64, impl AsRef<str>)>) -> String {
    let mut text = String::new();
    for (exponent, coefficient) in terms.filter(|term| term.1.as_ref() != "0") {
        let needed = text.len() + coefficient.as_ref().len() + TERM_BYTES;
        if needed > text.capacity() {
            let capacity = needed.max(2 * text.capacity());
            memory::claim::<u8>(capacity - text.capacity());
            text.reserve_exact(capacity - text.len());
        }
        text.push_str(if text.is_empty() { "" } else { " + " });
        push_term(&mut text, variable, exponent, coefficient.as_ref());
    }
    if text.is_empty() { "0".into() } else { text }
}

/// The items with a separator between them, written as they come.
pub(super) fn separated(items: impl Iterator<Item: Display> + Clone, separator: &str) -> impl Display {
    from_fn(move |f| {
        for (i, item) in items.clone().enumerate() {
            write!(f, "{}{item}", if i == 0 { "" } else { separator })?;
        }
        Ok(())
    })
}

/// The text of a code, for a list of `len` codes. One that is small enough to come often is written only once.
fn remembered(len: usize, text: impl Fn(u64) -> String) -> impl FnMut(u64) -> Rc<str> {
    let mut known = vec![None; (len / 2).min(1 << 14)];
    move |code| match known.get_mut(code as usize) {
        Some(slot) => Rc::clone(slot.get_or_insert_with(|| text(code).into())),
        None => text(code).into(),
    }
}

/// The text, abridged if the formatter has a precision.
pub(crate) fn shown(f: &Formatter<'_>, text: String) -> String {
    f.precision().map(|count| abridged(&text, count)).unwrap_or(text)
}

/// In parentheses, if it is a sum or a quotient.
pub(super) fn grouped(text: &str) -> String {
    memory::claim::<u8>(text.len());
    if is_compound(text) { ["(", text, ")"].concat() } else { text.into() }
}

fn descending<T>(variable: &str, coefficients: &[T], text: impl Fn(&T) -> String) -> String {
    sum(variable, coefficients.iter().enumerate().rev().map(|(i, c)| (i as i64, text(c))))
}

fn element(field: &FiniteField, code: u64) -> String {
    if field.has_w() {
        let constants = field.constants();
        return polynomial(
            constants,
            &digits_of(code, constants.order()).take(field.modulus().len()).collect::<Vec<_>>(),
            "w",
        );
    }
    if code < field.characteristic() { code.to_string() } else { descending("z", &field.digits(&code), u64::to_string) }
}

fn polynomial(field: &FiniteField, codes: &[u64], variable: &str) -> String {
    let terms = codes.iter().enumerate().rev().filter(|(_, code)| **code != 0);
    let mut text = remembered(codes.len(), |code| element(field, code));
    sum(variable, terms.map(|(i, &code)| (i as i64, text(code))))
}

pub(super) fn fraction(numerator: String, denominator: &str) -> String {
    match denominator {
        "1" => numerator,
        _ if denominator.contains(['+', '*']) => printed(format_args!("{}/({denominator})", grouped(&numerator))),
        _ => printed(format_args!("{}/{denominator}", grouped(&numerator))),
    }
}

pub(crate) fn entry(field: &FiniteField, entry: &Entry) -> String {
    let mut numerator = descending("t", entry.numerator.coefficients(), |c| polynomial(field, c, "theta"));
    if entry.power != BigInt::ZERO {
        numerator = printed(format_args!("{}*(t - theta)^{}", grouped(&numerator), entry.power));
    }
    fraction(numerator, &polynomial(field, entry.denominator(), "theta"))
}

fn in_y(field: &FiniteField, x: &InY) -> String {
    descending("y", x.coefficients(), |c| entry(field, c))
}

fn table<T>(rows: &[impl AsRef<[T]>], text: &dyn Fn(&T) -> String) -> String {
    let texts = rows.iter().map(|row| separated(row.as_ref().iter().map(text), ", "));
    printed(format_args!("[[{}]]", separated(texts, "], [")))
}

pub(crate) fn matrix(field: &FiniteField, rows: &[Vec<Entry>]) -> String {
    table(rows, &|x| entry(field, x))
}

/// The matrices of a t-module. Those of dimension 1 are written as their entries.
fn matrices_of_module<T>(matrices: &[Vec<impl AsRef<[T]>>], text: &dyn Fn(&T) -> String) -> String {
    let texts =
        matrices.iter().map(|rows| if rows.len() == 1 { text(&rows[0].as_ref()[0]) } else { table(rows, text) });
    printed(separated(texts, ", "))
}

impl Polynomial {
    /// The polynomial as text in another variable than t, such as `theta`.
    pub fn to_string_in(&self, variable: &str) -> String {
        polynomial(self.field(), self.coefficients(), variable)
    }
}

impl Display for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&shown(f, self.to_string_in("t")))
    }
}

impl Display for RationalFunction {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&shown(f, fraction(self.numerator().to_string_in("t"), &self.denominator().to_string_in("t"))))
    }
}

/// An entry that holds an error shows its message.
impl Display for MatrixEntry {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.value {
            Ok(value) => f.write_str(&shown(f, entry(&self.field, value))),
            Err(error) => write!(f, "(error: {error})"),
        }
    }
}

impl Display for Motive {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if f.precision().is_some() {
            // Without a precision this branch is not taken, so the recursion ends.
            return f.write_str(&shown(f, printed(self)));
        }
        if let Some(restriction) = &self.restriction {
            let field = self.field();
            let equation = descending("y", &restriction.integers.over.equation, |a| polynomial(field, a, "theta"));
            return match &restriction.inner {
                Relative::Rational(motive) => write!(f, "over({equation}, {motive})"),
                Relative::Matrix { module: Some(matrices), .. } => {
                    write!(f, "over({equation}, drinfeld({}))", matrices_of_module(matrices, &|x| in_y(field, x)))
                }
                Relative::Matrix { rows, .. } => write!(f, "over({equation}, {})", table(rows, &|x| in_y(field, x))),
                Relative::Module(matrices) => {
                    write!(f, "over({equation}, taelman({}))", matrices_of_module(matrices, &|x| in_y(field, x)))
                }
            };
        }
        if let Some(matrices) = &self.t_module {
            let matrices: Vec<Vec<_>> = matrices.iter().map(|a| a.rows().collect()).collect();
            return write!(
                f,
                "taelman({})",
                matrices_of_module(&matrices, &|x| entry(self.field(), &Entry::polynomial(x.clone())))
            );
        }
        if !self.has_consecutive_summands() {
            return f.write_str(&matrix(self.field(), &self.entries()));
        }
        for (i, summand) in self.summands().enumerate() {
            let plus = if i == 0 { "" } else { " + " };
            let rows = matrix(self.field(), &summand.entries_with_power(&BigInt::ZERO));
            if summand.twist == BigInt::ZERO {
                write!(f, "{plus}{rows}")?
            } else {
                write!(f, "{plus}twist({rows}, {})", summand.twist)?
            }
        }
        Ok(())
    }
}

impl Display for MaximalModel {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let places: Vec<_> = self.bad_places().iter().map(|prime| prime.to_string_in("theta")).collect();
        let places = if places.is_empty() { "none".into() } else { shown(f, places.join(", ")) };
        writeln!(f, "maximal model: {}", shown(f, printed(self.motive())))?;
        writeln!(f, "basis:         {}", shown(f, matrix(self.motive().field(), &self.basis)))?;
        writeln!(f, "discriminant:  {}", shown(f, self.discriminant().to_string_in("theta")))?;
        write!(f, "bad places:    {places}")
    }
}

impl Display for LocalFactor {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let terms = (0..).step_by(self.degree()).zip(self.coefficients().iter().map(printed));
        f.write_str(&shown(f, sum("T", terms)))
    }
}

impl Display for LPolynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&shown(f, sum("T", (0..).zip(self.coefficients().iter().map(|c| c.to_string_in("t"))))))
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(self.text())
    }
}

impl Place {
    pub(crate) fn text(&self) -> &str {
        self.text_by(|| self.prime().map_or("inf".into(), |prime| prime.to_string_in("t")))
    }

    /// Says what the letters in a printed series stand for, such as `u = t - a, a^2 + 1 = 0`. With `v_adic`, that
    /// is for the alternate form `{:#}`.
    pub fn legend(&self, v_adic: bool) -> String {
        let mut equations = vec![self.equations_of_uniformizer(v_adic)];
        equations.extend(self.field().equations_of_generators());
        equations.join(", ")
    }

    pub(crate) fn equations_of_uniformizer(&self, v_adic: bool) -> String {
        match self.prime() {
            None => "u = 1/t".into(),
            Some(prime) if v_adic => format!("v = {prime}"),
            Some(prime) if self.degree() == 1 => format!("u = {prime}"),
            Some(prime) => format!("u = t - a, {} = 0", prime.to_string_in("a")),
        }
    }
}

impl FiniteField {
    /// Those of w and z, if the field has them.
    pub(crate) fn equations_of_generators(&self) -> impl Iterator<Item = String> {
        let constants = self.constants();
        let of_w = self.has_w().then(|| polynomial(constants, self.modulus(), "w"));
        let of_z = (constants.degree() > 1).then(|| polynomial(constants, constants.modulus(), "z"));
        of_w.into_iter().chain(of_z).map(|modulus| format!("{modulus} = 0"))
    }
}

/// Writes Σ coefficient·variable^exponent, with " + " after each term, as the terms come. None of them is "0".
/// The formatter's precision is the most terms that are written, and dots stand for the rest.
fn write_terms(f: &mut Formatter<'_>, variable: &str, terms: impl Iterator<Item = (i64, String)>) -> Result {
    let mut text = String::new();
    for (count, (exponent, coefficient)) in terms.enumerate() {
        if f.precision() == Some(count) {
            text.push_str("... + ");
            break;
        }
        let short = f.precision().map(|count| abridged(&coefficient, count));
        push_summand(&mut text, variable, exponent, short.as_deref().unwrap_or(&coefficient));
        if text.len() >= TEXT_CHUNK_BYTES {
            f.write_str(&text)?;
            text.clear();
        }
    }
    f.write_str(&text)
}

/// `{:#}` prints it as a sum of c_i(t)·v^i. `{:.10}` prints ten terms at most, and dots for the rest.
impl Display for Series {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let place = self.place();
        let variable = match place.prime() {
            Some(_) if f.alternate() && place.degree() == 1 => "v",
            Some(_)
                if f.alternate()
                    && let Ok(digits) = self.v_adic_digits() =>
            {
                let terms = (self.valuation()..).zip(&digits).filter(|(_, digit)| digit.degree().is_some());
                write_terms(f, "v", terms.map(|(exponent, digit)| (exponent, digit.to_string())))?;
                return write_error_term(f, "v", self.precision());
            }
            _ => "u",
        };
        write_digits(f, variable, self)?;
        write_error_term(f, variable, self.precision())
    }
}

/// Writes the terms of a series, with " + " after each.
fn write_digits(f: &mut Formatter<'_>, variable: &str, series: &Series) -> Result {
    let place = series.place();
    let in_a = |digit: &[u64]| polynomial(place.field(), digit, "a");
    let terms = |digits: std::ops::Range<usize>| {
        let digits = digits.map(|index| (series.valuation() + index as i64, series.coordinates_of(index)));
        digits.filter(|(_, digit)| !digit.is_empty()).map(|(exponent, digit)| (exponent, in_a(&digit)))
    };
    if f.precision().is_some() {
        return write_terms(f, variable, terms(0..series.len()));
    }
    let order = place.residue_field().order();
    if place.codes_per_digit() == 1 && order <= TABULATED_TEXTS.min(series.len() as u64) {
        let texts = (0..order).map(|code| in_a(&place.coordinates([code].into_iter()))).collect();
        let coefficients = Coefficients::new(variable, texts);
        return write_in_chunks(f, series.len(), coefficients.term_bytes(), &|digits, text| {
            coefficients.append(series.packed_digits(), series.valuation(), digits, text)
        });
    }
    write_in_chunks(f, series.len(), TERM_BYTES + 12 * place.degree() * place.field().degree(), &|digits, text| {
        for (exponent, coefficient) in terms(digits) {
            push_summand(text, variable, exponent, &coefficient);
        }
    })
}

fn write_error_term(f: &mut Formatter<'_>, variable: &str, precision: i64) -> Result {
    if precision == 1 { write!(f, "O({variable})") } else { write!(f, "O({variable}^{precision})") }
}

/// `{:#}` and `{:.10}` apply to each coefficient, as for a [`Series`].
impl Display for LSeries {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write_in_capital_t(f, self.coefficients())
    }
}

/// Whether an abridged text has dots for this one of `len` items. It keeps twice the formatter's precision, and the last.
pub(crate) fn is_left_out(f: &Formatter<'_>, index: usize, len: usize) -> bool {
    f.precision().is_some_and(|count| index > 2 * count && index + 1 < len)
}

/// A polynomial in T whose constant term is 1.
pub(crate) fn write_in_capital_t(f: &mut Formatter<'_>, coefficients: &[Series]) -> Result {
    // Without another coefficient, a_0 shows the precision.
    if let [constant] = coefficients {
        return constant.fmt(f);
    }
    f.write_str("1")?;
    for (n, a) in coefficients.iter().enumerate().skip(1) {
        if is_left_out(f, n, coefficients.len()) {
            f.write_str(if is_left_out(f, n - 1, coefficients.len()) { "" } else { " + ..." })?;
            continue;
        }
        f.write_str(if a.is_zero() { " + " } else { " + (" })?;
        a.fmt(f)?;
        f.write_str(if a.is_zero() { "*T" } else { ")*T" })?;
        if n > 1 {
            write!(f, "^{n}")?;
        }
    }
    Ok(())
}

impl Display for CharacteristicPolynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let power = |n: usize| if n == 1 { "T".into() } else { format!("T^{n}") };
        f.write_str(&power(self.len() - 1))?;
        for n in (0..self.len() - 1).rev() {
            f.write_str(" + (")?;
            self[n].fmt(f)?;
            f.write_str(&if n == 0 { ")".into() } else { format!(")*{}", power(n)) })?;
        }
        Ok(())
    }
}

pub(crate) fn ratio(top: i64, bottom: usize) -> String {
    let common = num_integer::gcd(top, bottom as i64);
    fraction((top / common).to_string(), &(bottom as i64 / common).to_string())
}

impl Display for Zeros {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (i, side) in self.sides().iter().enumerate() {
            f.write_str(if i > 0 { "\n" } else { "" })?;
            if let Some(zero) = &side.zero {
                write!(f, "zero {}: ", side.start + 1)?;
                zero.fmt(f)?;
            } else {
                let valuation = ratio(-side.rise, side.length);
                write!(
                    f,
                    "zeros {} to {}, of valuation {valuation}, are those of ",
                    side.start + 1,
                    side.start + side.length
                )?;
                write_in_capital_t(f, &side.factor)?;
            }
        }
        match self.sides() {
            [] => f.write_str("there is no zero"),
            _ if self.is_complete() => f.write_str("\nthere is no other zero"),
            _ => Ok(()),
        }
    }
}

impl Display for ExactValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "order at T = 1: {} (proved)\nspecial value:  ", self.order())?;
        self.value().fmt(f)
    }
}

impl Display for SpecialValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if self.is_proved() {
            write!(f, "order at T = 1: {} (proved)", self.order())?;
        } else {
            let lower = self.order_lower_bound();
            write!(
                f,
                "order at T = 1: between {lower} and {} (a higher precision may lower the upper bound)",
                self.order()
            )?;
        }
        f.write_str("\nspecial value:  ")?;
        self.value().fmt(f)
    }
}

impl Display for NewtonPolygon {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{:>6}  {:>10}  {:>12}  certified", "n", "valuation", "slope")?;
        for (i, &(n, valuation)) in self.vertices().iter().enumerate() {
            if is_left_out(f, i, self.vertices().len()) {
                f.write_str(if is_left_out(f, i - 1, self.vertices().len()) { "" } else { "\n   ..." })?;
                continue;
            }
            let slope = i.checked_sub(1).map_or(String::new(), |before| {
                let (earlier_n, earlier_valuation) = self.vertices()[before];
                ratio(valuation - earlier_valuation, n - earlier_n)
            });
            write!(
                f,
                "\n{n:>6}  {valuation:>10}  {slope:>12}  {}",
                if i < self.certified_vertices().len() { "yes" } else { "no" }
            )?;
        }
        Ok(())
    }
}
