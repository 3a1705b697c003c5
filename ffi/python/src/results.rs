//! Results, as the library made them.

use crate::jobs::{Settings, exception, json, read, refusal, run};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::io::{BufWriter, Write};
use std::sync::Arc;
use tmotive::charpoly::Matrix;
use tmotive::{
    ClassFormula, ClassModule, LPolynomial, LSeries, Latex, LocalFactor, MaximalModel, NewtonPolygon, PellarinSeries,
    Picture, Place, Polynomial, RationalFunction, Relation, Relations, Series, SpecialValue, Zeros, metered_text,
};

/// A result of any class.
#[pyclass(frozen, module = "tmotive._native")]
#[derive(Clone)]
pub struct Value(Arc<Held>);

/// Defines `Held`, with a variant for each Python class, and what all of them can do.
macro_rules! classes {
    ($($class:ident($type:ty)),+) => {
        enum Held {
            $($class($type)),+
        }

        $(impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self(Arc::new(Held::$class(value)))
            }
        })+

        impl Value {
            fn read(class: &str, data: &str) -> PyResult<Self> {
                match class {
                    $(stringify!($class) => serde_json::from_str::<$type>(data).map(Self::from).map_err(refusal),)+
                    _ => Err(refusal(format!("there is no result of the class {class}"))),
                }
            }

            fn write(&self, text: &mut dyn Write) -> serde_json::Result<()> {
                match &*self.0 {
                    $(Held::$class(value) => serde_json::to_writer(BufWriter::new(text), value)),+
                }
            }

            fn formula(&self) -> &dyn Latex {
                match &*self.0 {
                    $(Held::$class(value) => value),+
                }
            }

            fn display(&self) -> &dyn std::fmt::Display {
                match &*self.0 {
                    $(Held::$class(value) => value),+
                }
            }
        }
    };
}

classes!(
    Basis(Relations),
    ClassFormula(ClassFormula),
    ClassModule(ClassModule),
    LPolynomial(LPolynomial),
    LSeries(LSeries),
    LocalFactor(LocalFactor),
    Model(MaximalModel),
    NewtonPolygon(NewtonPolygon),
    PellarinSeries(PellarinSeries),
    Polynomial(Polynomial),
    RationalFunction(RationalFunction),
    Relation(Relation),
    Series(Series),
    SpecialValue(SpecialValue),
    Zeros(Zeros)
);

pub fn values<T: Clone + Into<Value>>(items: &[T]) -> Vec<Value> {
    items.iter().cloned().map(Into::into).collect()
}

pub fn rows<T: Clone + Into<Value>>(rows: &[Vec<T>]) -> Vec<Vec<Value>> {
    rows.iter().map(|row| values(row)).collect()
}

pub fn numbers(values: &[PyRef<'_, Value>]) -> PyResult<Vec<Series>> {
    values.iter().map(|value| value.series()).collect()
}

fn monomials(pairs: &[(Vec<usize>, Series)]) -> Vec<(&[usize], Value)> {
    pairs.iter().map(|(exponents, c)| (&exponents[..], c.clone().into())).collect()
}

impl Value {
    fn place(&self) -> PyResult<&Place> {
        match &*self.0 {
            Held::LPolynomial(polynomial) => Ok(polynomial.place()),
            Held::LSeries(series) => Ok(series.place()),
            Held::PellarinSeries(series) => Ok(series.place()),
            Held::Series(series) => Ok(series.place()),
            Held::SpecialValue(special) => Ok(special.value().place()),
            Held::Zeros(zeros) => Ok(zeros.place()),
            Held::ClassFormula(formula) => Ok(formula.value().place()),
            _ => Err(refusal("this result has no place")),
        }
    }

    pub fn model(&self) -> PyResult<&MaximalModel> {
        let Held::Model(model) = &*self.0 else { return Err(refusal("this result is no model")) };
        Ok(model)
    }

    pub fn series(&self) -> PyResult<Series> {
        let Held::Series(series) = &*self.0 else { return Err(refusal("this result is no series")) };
        Ok(series.clone())
    }

    pub fn fraction(&self) -> PyResult<RationalFunction> {
        match &*self.0 {
            Held::Polynomial(polynomial) => Ok(polynomial.into()),
            Held::RationalFunction(fraction) => Ok(fraction.clone()),
            _ => Err(refusal("this result is no fraction")),
        }
    }

    fn coefficients(&self) -> PyResult<&[Series]> {
        let Held::LSeries(series) = &*self.0 else { return Err(refusal("this result is no L-series")) };
        Ok(series.coefficients())
    }

    fn lseries(&self) -> PyResult<LSeries> {
        let Held::LSeries(series) = &*self.0 else { return Err(refusal("this result is no L-series")) };
        Ok(series.clone())
    }
}

#[pymethods]
impl Value {
    #[new]
    fn new(py: Python<'_>, class: &str, data: &str) -> PyResult<Self> {
        py.detach(|| Self::read(class, data))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| metered_text(|text| Ok(self.write(text)?))).map_err(exception)
    }

    /// `terms` is the most that are printed of each series.
    fn text(&self, py: Python<'_>, v_adic: bool, latex: bool, terms: Option<u16>) -> PyResult<String> {
        let write = |text: &mut dyn Write| {
            let formula = std::fmt::from_fn(|f| self.formula().fmt_latex(f));
            let shown = if latex { &formula } else { self.display() };
            match (v_adic, terms.map(usize::from)) {
                (false, None) => write!(text, "{shown}"),
                (true, None) => write!(text, "{shown:#}"),
                (false, Some(terms)) => write!(text, "{shown:.terms$}"),
                (true, Some(terms)) => write!(text, "{shown:#.terms$}"),
            }
        };
        py.detach(|| metered_text(write)).map_err(exception)
    }

    /// Whether the text has more bytes than this. It costs no more than printing those bytes.
    fn is_longer(&self, bytes: usize) -> bool {
        write!(&mut vec![0; bytes][..], "{}", self.display()).is_err()
    }

    fn legend(&self, v_adic: bool, latex: bool) -> PyResult<String> {
        Ok(if latex { self.place()?.latex_legend(v_adic) } else { self.place()?.legend(v_adic) })
    }

    pub fn is_polynomial(&self) -> bool {
        matches!(*self.0, Held::Polynomial(_))
    }

    /// Whether two polynomials or fractions are over one field.
    fn has_field_of(&self, other: &Self) -> bool {
        let field = |value: &Self| match &*value.0 {
            Held::Polynomial(polynomial) => Some(polynomial.field().clone()),
            Held::RationalFunction(fraction) => Some(fraction.numerator().field().clone()),
            _ => None,
        };
        field(self) == field(other)
    }

    /// The number of coefficients of an L-series.
    fn count(&self) -> PyResult<usize> {
        Ok(self.coefficients()?.len())
    }

    fn coefficient(&self, n: usize) -> PyResult<Option<Self>> {
        Ok(self.coefficients()?.get(n).cloned().map(Self::from))
    }

    /// The JSON of the field and the place.
    fn place_json(&self) -> PyResult<String> {
        Ok(json(self.place()?))
    }

    /// The named part of the result, at a cost that is linear in that part.
    fn get(&self, py: Python<'_>, name: &str) -> PyResult<Py<PyAny>> {
        match (&*self.0, name) {
            (Held::Polynomial(polynomial), "coefficients") => polynomial.coefficients().into_py_any(py),
            (Held::Polynomial(polynomial), "degree") => polynomial.degree().into_py_any(py),
            (Held::Polynomial(polynomial), "is_zero") => polynomial.degree().is_none().into_py_any(py),
            (Held::RationalFunction(x), "is_zero") => x.numerator().degree().is_none().into_py_any(py),
            (Held::Basis(found), "basis") => values(found.basis()).into_py_any(py),
            (Held::Basis(found), "dimension") => found.dimension().into_py_any(py),
            (Held::Basis(found), "further_degree") => found.further_degree().into_py_any(py),
            (Held::Series(series), "precision") => series.precision().into_py_any(py),
            (Held::Series(series), "valuation") => series.valuation().into_py_any(py),
            (Held::Series(series), "codes_per_digit") => series.place().codes_per_digit().into_py_any(py),
            (Held::Series(series), "digits") => series.iter_digits().collect::<Vec<_>>().into_py_any(py),
            (Held::SpecialValue(special), "precision") => special.value().precision().into_py_any(py),
            (Held::SpecialValue(special), "order") => special.order().into_py_any(py),
            (Held::SpecialValue(special), "order_lower_bound") => special.order_lower_bound().into_py_any(py),
            (Held::SpecialValue(special), "proved") => special.is_proved().into_py_any(py),
            (Held::SpecialValue(special), "value") => Self::from(special.value().clone()).into_py_any(py),
            (Held::NewtonPolygon(polygon), "vertices") => polygon.vertices().into_py_any(py),
            (Held::NewtonPolygon(polygon), "certified") => polygon.certified_vertices().into_py_any(py),
            (Held::LSeries(series), "precision") => series.precision().into_py_any(py),
            (Held::LSeries(series), "coefficients") => values(series.coefficients()).into_py_any(py),
            (Held::LSeries(series), "special_value") => {
                Self::from(py.detach(|| series.special_value())).into_py_any(py)
            }
            (Held::LSeries(series), "newton_polygon") => Self::from(series.newton_polygon()).into_py_any(py),
            (Held::LPolynomial(polynomial), "coefficients") => values(polynomial.coefficients()).into_py_any(py),
            (Held::LPolynomial(polynomial), "special_value") => {
                let (order, value) = py.detach(|| polynomial.special_value());
                (order, Self::from(value)).into_py_any(py)
            }
            (Held::LocalFactor(factor), "degree") => factor.degree().into_py_any(py),
            (Held::LocalFactor(factor), "coefficients") => {
                let pairs =
                    factor.coefficients().iter().map(|c| values(&[c.numerator().clone(), c.denominator().clone()]));
                pairs.collect::<Vec<_>>().into_py_any(py)
            }
            (Held::Series(series), "is_zero") => series.is_zero().into_py_any(py),
            (Held::RationalFunction(x), "parts") => {
                values(&[x.numerator().clone(), x.denominator().clone()]).into_py_any(py)
            }
            (Held::ClassModule(module), "class_polynomial") => {
                Self::from(module.class_polynomial().clone()).into_py_any(py)
            }
            (Held::ClassModule(module), "invariant_factors") => values(module.invariant_factors()).into_py_any(py),
            (Held::ClassFormula(formula), "class_module") => Self::from(formula.class_module().clone()).into_py_any(py),
            (Held::ClassFormula(formula), "precision") => formula.value().precision().into_py_any(py),
            (Held::ClassFormula(formula), "value") => Self::from(formula.value().clone()).into_py_any(py),
            (Held::ClassFormula(formula), "regulator") => Self::from(formula.regulator().clone()).into_py_any(py),
            (Held::ClassFormula(formula), "unit") => formula.unit().map(values).into_py_any(py),
            (Held::ClassFormula(formula), "units") => {
                formula.units().map(|units| units.iter().map(|points| rows(points)).collect::<Vec<_>>()).into_py_any(py)
            }
            (Held::PellarinSeries(series), "precision") => series.precision().into_py_any(py),
            (Held::PellarinSeries(series), "monomials") => monomials(series.monomials()).into_py_any(py),
            (Held::PellarinSeries(series), "value") => monomials(series.value()).into_py_any(py),
            (Held::Relation(relation), "coefficients") => relation.coefficients().map(values).into_py_any(py),
            (Held::Relation(relation), "spare_digits") => relation.spare_digits().into_py_any(py),
            (Held::Relation(relation), "least_degree") => relation.least_degree().into_py_any(py),
            (Held::Relation(relation), "is_strong") => relation.is_strong().into_py_any(py),
            (Held::Relation(relation), "strong_precision") => relation.strong_precision().into_py_any(py),
            (Held::Zeros(zeros), "complete") => zeros.is_complete().into_py_any(py),
            (Held::Zeros(zeros), "sides") => {
                let side = |side: &tmotive::Side| {
                    (side.start, side.length, side.rise, values(&side.factor), side.zero.clone().map(Self::from))
                };
                zeros.sides().iter().map(side).collect::<Vec<_>>().into_py_any(py)
            }
            (Held::Model(model), "basis") => {
                let row =
                    |i| (0..).map_while(|j| model.basis_entry(i, j)).map(|(top, bottom)| (top, 0, bottom)).collect();
                (0..model.motive().rank()).map(row).collect::<Vec<Vec<_>>>().into_py_any(py)
            }
            (Held::Model(model), "discriminant") => Self::from(model.discriminant().clone()).into_py_any(py),
            (Held::Model(model), "bad_places") => values(model.bad_places()).into_py_any(py),
            _ => Err(refusal(format!("this result has no {name}"))),
        }
    }

    /// The value of an L-series at a rational function.
    fn evaluate_text(&self, py: Python<'_>, point: String) -> PyResult<Self> {
        let series = self.lseries()?;
        run(py, move || {
            Ok(series.evaluate(&read(&point, |text| Series::parse(series.place(), text, series.precision()))?)?.into())
        })
    }

    /// The value of an L-series at a series.
    fn evaluate(&self, py: Python<'_>, point: &Self) -> PyResult<Self> {
        let series = self.lseries()?;
        let point = point.series()?;
        run(py, move || Ok(series.evaluate(&point)?.into()))
    }

    /// The value of Pellarin's series at one number for each variable.
    fn evaluate_in_several(&self, py: Python<'_>, points: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let Held::PellarinSeries(series) = &*self.0 else { return Err(refusal("this result has one variable")) };
        let series = series.clone();
        let points = numbers(&points)?;
        run(py, move || Ok(series.evaluate(&points)?.into()))
    }

    /// The value of an L-polynomial or a local factor at a rational function.
    fn evaluate_exactly(&self, py: Python<'_>, point: String) -> PyResult<Option<Self>> {
        let held = self.0.clone();
        run(py, move || {
            Ok(match &*held {
                Held::LPolynomial(polynomial) => Some(
                    polynomial
                        .evaluate(&read(&point, |text| RationalFunction::parse(polynomial.place().field(), text))?)?
                        .into(),
                ),
                Held::LocalFactor(factor) => {
                    // With a character, the coefficients are over a larger field than the prime.
                    let field =
                        factor.coefficients().first().map_or(factor.prime(), RationalFunction::numerator).field();
                    Some(factor.evaluate(&read(&point, |text| RationalFunction::parse(field, text))?)?.into())
                }
                _ => None,
            })
        })
    }

    /// A rational function, expanded far enough for arithmetic with this series.
    fn beside(&self, py: Python<'_>, text: String) -> PyResult<Self> {
        let series = self.series()?;
        run(py, move || Ok(read(&text, |text| series.parse_beside(text))?.into()))
    }

    fn agrees_with(&self, other: &Self) -> PyResult<bool> {
        Ok(self.series()?.agrees_with(&other.series()?))
    }

    fn operate(&self, py: Python<'_>, operator: char, other: &Self) -> PyResult<Self> {
        let a = self.series()?;
        let b = other.series()?;
        let operation = match operator {
            '+' => Series::plus,
            '-' => Series::minus,
            '*' => Series::times,
            _ => Series::divided_by,
        };
        run(py, move || Ok(operation(&a, &b)?.into()))
    }

    /// The coefficients of the characteristic polynomial of a matrix of series, constant term first.
    #[staticmethod]
    fn charpoly(py: Python<'_>, rows: Vec<Vec<PyRef<'_, Self>>>, settings: Settings) -> PyResult<Vec<Self>> {
        let rows = rows.iter().map(|row| numbers(row)).collect::<PyResult<_>>()?;
        settings.run(py, move |options| Ok(values(&Matrix::<Series>::from_rows(rows)?.charpoly(options)?)))
    }

    /// The relation of least degree, or a basis of all.
    #[staticmethod]
    fn relations(py: Python<'_>, x: Vec<PyRef<'_, Self>>, is_basis: bool, settings: Settings) -> PyResult<Self> {
        let x = numbers(&x)?;
        settings.run(py, move |options| {
            Ok(if is_basis {
                Series::relations(&x, options)?.into()
            } else {
                Series::relation_with(&x, options)?.into()
            })
        })
    }

    /// This relation, tested on other numbers.
    fn check(&self, py: Python<'_>, x: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let Held::Relation(relation) = &*self.0 else { return Err(refusal("this result is no relation")) };
        let relation = relation.clone();
        let x = numbers(&x)?;
        run(py, move || Ok(relation.check(&x)?.into()))
    }

    /// The power, or the Frobenius for `None`.
    fn power(&self, py: Python<'_>, exponent: Option<i64>) -> PyResult<Self> {
        let series = self.series()?;
        run(py, move || Ok(exponent.map_or_else(|| series.frobenius(), |n| series.pow(n))?.into()))
    }

    fn truncated(&self, precision: i64) -> PyResult<Self> {
        Ok(self.series()?.truncated(precision).into())
    }

    /// The coordinates of a digit and the order of their field, or `None` from the precision on.
    fn digit(&self, n: i64) -> Option<(Vec<u64>, u64)> {
        let Held::Series(series) = &*self.0 else { return None };
        series.digit(n).map(|digit| (digit.coefficients().to_vec(), digit.field().order()))
    }

    /// The fraction and, unless the evidence for it is strong, the precision that would test it.
    fn rational(&self, py: Python<'_>) -> PyResult<Option<(Self, Option<u64>)>> {
        let series = self.series()?;
        run(py, move || {
            let Some(fraction) = series.rational()? else { return Ok(None) };
            let precision = Relation::of_fraction(&series, &fraction)?.strong_precision();
            Ok(Some((fraction.into(), precision)))
        })
    }

    fn svg(&self, title: Option<&str>, log: bool) -> PyResult<String> {
        let Held::NewtonPolygon(polygon) = &*self.0 else { return Err(refusal("only a polygon has a picture")) };
        Ok(polygon.draw(&title.into_iter().fold(Picture::new().logarithmic(log), Picture::title)))
    }
}
