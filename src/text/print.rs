//! Text for people. What is printed of a motive, a polynomial or a place reads back as the same.

use crate::field::{Field, FiniteField, digits_of};
use crate::lseries::{LPolynomial, LSeries, NewtonPolygon, Place, Series, SpecialValue};
use crate::motive::{Entry, LocalFactor, MaximalModel, Motive};
use crate::poly::{Polynomial, RationalFunction};
use num_bigint::BigInt;
use std::fmt::{Display, Formatter, Result, Write};

/// Σ coefficient·variable^exponent over the terms that are not "0".
fn sum(variable: &str, terms: impl Iterator<Item = (i64, String)>) -> String {
    let mut text = String::new();
    for (exponent, coefficient) in terms.filter(|term| term.1 != "0") {
        text.push_str(if text.is_empty() { "" } else { " + " });
        let _ = match (exponent, coefficient.as_str()) {
            (0, _) => text.write_str(&coefficient),
            (_, "1") => text.write_str(variable),
            _ => write!(text, "{}*{variable}", grouped(&coefficient)),
        };
        if exponent != 0 && exponent != 1 {
            let _ = write!(text, "^{exponent}");
        }
    }
    if text.is_empty() { "0".into() } else { text }
}

/// In parentheses, if it is a sum or a quotient.
fn grouped(text: &str) -> String {
    let mut depth = 0;
    let is_compound = text.bytes().any(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0 && (byte == b'+' || byte == b'/')
    });
    if is_compound { format!("({text})") } else { text.into() }
}

fn descending<T>(variable: &str, coefficients: &[T], text: impl Fn(&T) -> String) -> String {
    sum(variable, coefficients.iter().enumerate().rev().map(|(i, c)| (i as i64, text(c))))
}

fn element(field: &FiniteField, code: u64) -> String {
    if code < field.characteristic() { code.to_string() } else { descending("z", &field.digits(&code), u64::to_string) }
}

fn polynomial(field: &FiniteField, codes: &[u64], variable: &str) -> String {
    let terms = codes.iter().enumerate().rev().filter(|(_, code)| **code != 0);
    sum(variable, terms.map(|(i, &code)| (i as i64, element(field, code))))
}

fn fraction(numerator: String, denominator: &str) -> String {
    match denominator {
        "1" => numerator,
        _ if denominator.contains(['+', '*']) => format!("{}/({denominator})", grouped(&numerator)),
        _ => format!("{}/{denominator}", grouped(&numerator)),
    }
}

pub(super) fn entry(field: &FiniteField, entry: &Entry) -> String {
    let mut numerator = descending("t", &entry.numerator, |c| polynomial(field, c, "theta"));
    if entry.power != BigInt::ZERO {
        numerator = format!("{}*(t - theta)^{}", grouped(&numerator), entry.power);
    }
    fraction(numerator, &polynomial(field, entry.denominator(), "theta"))
}

fn matrix(field: &FiniteField, rows: &[Vec<Entry>]) -> String {
    let row = |row: &Vec<Entry>| format!("[{}]", row.iter().map(|x| entry(field, x)).collect::<Vec<_>>().join(", "));
    format!("[{}]", rows.iter().map(row).collect::<Vec<_>>().join(", "))
}

impl Polynomial {
    /// The polynomial as text in another variable than t, such as `theta`.
    pub fn to_string_in(&self, variable: &str) -> String {
        polynomial(self.field(), self.coefficients(), variable)
    }
}

impl Display for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&self.to_string_in("t"))
    }
}

impl Display for RationalFunction {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&fraction(self.numerator().to_string(), &self.denominator().to_string()))
    }
}

impl Display for Motive {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if !self.is_block_diagonal() {
            return f.write_str(&matrix(self.field(), &self.entries()));
        }
        for (i, block) in self.blocks().enumerate() {
            let (plus, rows) =
                (if i == 0 { "" } else { " + " }, matrix(self.field(), &block.entries_with_power(&BigInt::ZERO)));
            if block.twist == BigInt::ZERO {
                write!(f, "{plus}{rows}")?
            } else {
                write!(f, "{plus}twist({rows}, {})", block.twist)?
            }
        }
        Ok(())
    }
}

impl Display for MaximalModel {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let places: Vec<_> = self.bad_places().iter().map(|prime| prime.to_string_in("theta")).collect();
        writeln!(f, "maximal model: {}", self.motive())?;
        writeln!(f, "basis:         {}", matrix(self.motive().field(), &self.basis))?;
        writeln!(f, "discriminant:  {}", self.discriminant().to_string_in("theta"))?;
        write!(f, "bad places:    {}", if places.is_empty() { "none".into() } else { places.join(", ") })
    }
}

impl Display for LocalFactor {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&sum("T", (0..).step_by(self.degree()).zip(self.coefficients().iter().map(ToString::to_string))))
    }
}

impl Display for LPolynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&sum("T", (0..).zip(self.coefficients().iter().map(ToString::to_string))))
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&self.prime().map_or("inf".into(), ToString::to_string))
    }
}

impl Place {
    /// Says what the letters in a printed series stand for, such as `u = t - a, a^2 + 1 = 0`. With `v_adic`, that
    /// is for the alternate form `{:#}`.
    pub fn legend(&self, v_adic: bool) -> String {
        let field = self.field();
        let place = match self.prime() {
            None => "u = 1/t".into(),
            Some(prime) if v_adic => format!("v = {prime}"),
            Some(prime) if self.degree() == 1 => format!("u = {prime}"),
            Some(prime) => format!("u = t - a, {} = 0", prime.to_string_in("a")),
        };
        if field.degree() == 1 { place } else { format!("{place}, {} = 0", polynomial(field, field.modulus(), "z")) }
    }
}

/// The alternate form `{:#}` is Σ c_i(t)·v^i at a finite place, as [`Series::v_adic_digits`] gives it.
impl Display for Series {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let (place, field) = (self.place(), self.place().field());
        let expansion = if f.alternate() && place.prime().is_some() { self.v_adic_digits().ok() } else { None };
        let (variable, known) = match expansion {
            Some(digits) => ("v", sum("v", (self.valuation()..).zip(digits.iter().map(ToString::to_string)))),
            None => {
                let in_a = |code: u64| match place.degree() {
                    1 => element(field, code),
                    degree => polynomial(field, &digits_of(code, field.order()).take(degree).collect::<Vec<_>>(), "a"),
                };
                let terms = (self.valuation()..).zip(self.digits()).filter(|(_, code)| **code != 0);
                ("u", sum("u", terms.map(|(exponent, &code)| (exponent, in_a(code)))))
            }
        };
        if !self.is_zero() {
            write!(f, "{known} + ")?;
        }
        if self.precision() == 1 { write!(f, "O({variable})") } else { write!(f, "O({variable}^{})", self.precision()) }
    }
}

fn series(value: &Series, f: &Formatter<'_>) -> String {
    if f.alternate() { format!("{value:#}") } else { value.to_string() }
}

/// The alternate form `{:#}` prints the coefficients in that of [`Series`].
impl Display for LSeries {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        // Without another coefficient, a_0 shows the precision.
        if let [constant] = self.coefficients() {
            return f.write_str(&series(constant, f));
        }
        let terms = self.coefficients().iter().skip(1).map(|a| series(a, f));
        let text = sum("T", (0..).zip(["1".to_owned()].into_iter().chain(terms)));
        f.write_str(&text)
    }
}

/// The alternate form `{:#}` prints the value in that of [`Series`].
impl Display for SpecialValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let status = if self.is_proved() { "proved" } else { "an upper bound: a higher precision may lower it" };
        write!(f, "order at T = 1: {} ({status})\nspecial value:  {}", self.order(), series(self.value(), f))
    }
}

impl Display for NewtonPolygon {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{:>6}  {:>10}  {:>12}  certified", "n", "valuation", "slope")?;
        for (i, &(n, valuation)) in self.vertices().iter().enumerate() {
            let slope = i.checked_sub(1).map_or(String::new(), |before| {
                let (rise, run) = (valuation - self.vertices()[before].1, (n - self.vertices()[before].0) as i64);
                let common = num_integer::gcd(rise, run);
                fraction((rise / common).to_string(), &(run / common).to_string())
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
