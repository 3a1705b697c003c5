//! Arithmetic on polynomials and fractions. A result is a polynomial where its operands make it one for sure.

use crate::jobs::{Outcome, exception, read, run};
use crate::results::Value;
use pyo3::prelude::*;
use tmotive::{Polynomial, RationalFunction};

/// Work on at most this many coefficients ends before a thread would have started for it.
const BRIEF_COEFFICIENTS: usize = 1 << 10;

fn size(x: &RationalFunction) -> usize {
    x.numerator().coefficients().len() + x.denominator().coefficients().len()
}

fn run_for(
    py: Python<'_>,
    coefficients: usize,
    work: impl FnOnce() -> Outcome<Value> + Send + 'static,
) -> PyResult<Value> {
    if coefficients <= BRIEF_COEFFICIENTS { work().map_err(exception) } else { run(py, work) }
}

fn as_polynomial_if(is_polynomial: bool, x: RationalFunction) -> Value {
    if is_polynomial { x.numerator().clone().into() } else { x.into() }
}

/// The text as a polynomial or a fraction over the field of `like`.
#[pyfunction]
pub fn exact_beside(py: Python<'_>, like: &Value, text: String) -> PyResult<Value> {
    let field = like.fraction()?.numerator().field().clone();
    let is_integer = text.len() < 100 && text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    run_for(py, if is_integer { 1 } else { usize::MAX }, move || {
        let x = read(&text, |text| RationalFunction::parse(&field, text))?;
        Ok(as_polynomial_if(x.denominator().degree() == Some(0), x))
    })
}

#[pyfunction]
pub fn exact_equal(first: &Value, second: &Value) -> PyResult<bool> {
    Ok(first.fraction()? == second.fraction()?)
}

/// `at` is the value of the first operand at the second.
#[pyfunction]
pub fn exact_operation(py: Python<'_>, operator: String, first: &Value, second: &Value) -> PyResult<Value> {
    let a = first.fraction()?;
    let b = second.fraction()?;
    let are_polynomials = first.is_polynomial() && second.is_polynomial();
    let coefficients = if operator == "at" { size(&a).saturating_mul(size(&b)) } else { size(&a) + size(&b) };
    run_for(py, coefficients, move || {
        let f = a.numerator();
        let g = b.numerator();
        let of_polynomials = |result: tmotive::Result<Polynomial>| result.map(Value::from);
        Ok(match (operator.as_str(), are_polynomials) {
            ("+", true) => of_polynomials(f + g)?,
            ("-", true) => of_polynomials(f - g)?,
            ("*", true) => of_polynomials(f * g)?,
            ("at", true) => of_polynomials(f.evaluate(g))?,
            ("//", _) => of_polynomials(f / g)?,
            ("%", _) => of_polynomials(f % g)?,
            ("gcd", _) => of_polynomials(f.gcd(g))?,
            ("+", false) => (&a + &b)?.into(),
            ("-", false) => (&a - &b)?.into(),
            ("*", false) => (&a * &b)?.into(),
            ("at", false) => a.evaluate(&b)?.into(),
            _ => (&a / &b)?.into(),
        })
    })
}

#[pyfunction]
pub fn exact_power(py: Python<'_>, base: &Value, exponent: i64) -> PyResult<Value> {
    let x = base.fraction()?;
    let is_polynomial = base.is_polynomial() && exponent >= 0;
    run_for(py, size(&x).saturating_mul(exponent.unsigned_abs() as usize), move || {
        Ok(as_polynomial_if(is_polynomial, x.pow(exponent)?))
    })
}

#[pyfunction]
pub fn exact_at_number(py: Python<'_>, function: &Value, number: &Value) -> PyResult<Value> {
    let f = function.fraction()?;
    let x = number.series()?;
    run(py, move || Ok(f.evaluate_at_number(&x)?.into()))
}
