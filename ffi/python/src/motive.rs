//! The native motive.

use crate::jobs::{Coefficients, Outcome, Settings, exception, read, refusal, run};
use crate::results::{Value, values};
use pyo3::prelude::*;
use tmotive::limits::MAX_ENTRY_COEFFICIENTS;
use tmotive::{BigInt, FiniteField, Latex, Place, Polynomial};

/// numerator·(t − θ)^power/denominator, where the numerator has the code of t^k·θ^l at `[k][l]`.
type EntryParts = (Vec<Vec<u64>>, i32, Vec<u64>);

#[pyclass(frozen, eq, module = "tmotive._native")]
#[derive(PartialEq)]
pub struct Motive(pub tmotive::Motive);

#[pymethods]
impl Motive {
    #[new]
    fn new(py: Python<'_>, q: String, text: String, modulus: Option<String>, variables: String) -> PyResult<Self> {
        run(py, move || {
            let variables = variables.parse()?;
            // A mistake in the text of q shows with any modulus.
            let is_q_misspelt = || FiniteField::parse(&q, Some("z")).is_err_and(|error| error.span().is_some());
            let at_fault = modulus.as_ref().filter(|_| !is_q_misspelt()).unwrap_or(&q);
            let field = read(at_fault, |_| FiniteField::parse_with(&q, modulus.as_deref(), &variables))?;
            read(&text, |text| tmotive::Motive::parse_with(&field, text, &variables)).map(Self)
        })
    }

    #[staticmethod]
    fn of_model(model: &Value) -> PyResult<Self> {
        Ok(Self(model.model()?.motive().clone()))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self) -> String {
        self.0.latex().to_string()
    }

    fn warning(&self) -> Option<&str> {
        self.0.warning()
    }

    /// The matrix of τ, by rows.
    fn entries(&self) -> PyResult<Vec<Vec<EntryParts>>> {
        let mut rows = vec![Vec::new(); self.0.rank()];
        for (i, row) in rows.iter_mut().enumerate() {
            for entry in (0..).map_while(|j| self.0.entry(i, j)) {
                let (numerator, power, denominator) = entry.parts().map_err(exception)?;
                let power =
                    i32::try_from(power).ok().filter(|power| power.unsigned_abs() as usize <= MAX_ENTRY_COEFFICIENTS);
                let power = power.ok_or_else(|| refusal("the twist is too large to be multiplied out in a matrix"))?;
                row.push((numerator.to_vec(), power, denominator.to_vec()));
            }
        }
        Ok(rows)
    }

    /// The JSON of the estimate for an L-series.
    fn estimate(&self, py: Python<'_>, at: Text, precision: usize, settings: Settings) -> PyResult<String> {
        let motive = self.0.clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (field, options) = &coefficients.applied(motive.field(), options)?;
            Ok(crate::jobs::json(&motive.estimate_lseries(&at.place(field)?, precision, options)?))
        })
    }

    /// q, the modulus as text, the rank, and whether it is effective.
    fn facts(&self) -> PyResult<(u64, String, usize, bool)> {
        let field = self.0.field();
        let modulus = Polynomial::new(field, field.modulus()).map_err(refusal)?.to_string_in("z");
        Ok((field.order(), modulus, self.0.rank(), self.0.is_effective()))
    }

    fn combine(&self, py: Python<'_>, other: &Self, tensor: bool) -> PyResult<Self> {
        let a = self.0.clone();
        let b = other.0.clone();
        run(py, move || Ok(Self(if tensor { a.tensor(&b) } else { a.direct_sum(&b) }?)))
    }

    /// `n` comes as signed little-endian bytes, which Python writes for integers of any size.
    fn construct(&self, py: Python<'_>, name: String, n: &[u8]) -> PyResult<Self> {
        let motive = self.0.clone();
        let n = BigInt::from_signed_bytes_le(n);
        let count = usize::try_from(&n).unwrap_or(usize::MAX);
        let build = move || match name.as_str() {
            "dual" => motive.dual(),
            "det" => motive.determinant(),
            "twist" => motive.twist(n),
            "sym" => motive.symmetric_power(count),
            "wedge" => motive.exterior_power(count),
            _ => motive.tensor_power(n),
        };
        run(py, move || Ok(Self(build()?)))
    }

    /// The named computation. `at` is a place or a prime, and `point` a value of T, or the number of sides or of variables.
    fn compute(
        &self,
        py: Python<'_>,
        name: String,
        at: Text,
        precision: usize,
        point: String,
        settings: Settings,
    ) -> PyResult<Value> {
        let motive = self.0.clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (field, options) = &coefficients.applied(motive.field(), options)?;
            Ok(match name.as_str() {
                "lseries" => motive.lseries_with(&at.place(field)?, precision, options)?.into(),
                "lpolynomial" => motive.lpolynomial_with(&at.place(field)?, options)?.into(),
                "value" => motive.special_value_with(&at.place(field)?, precision, options)?.into(),
                "evaluate" => {
                    let place = at.place(field)?;
                    read(&point, |point| motive.evaluate_expression(&place, point, precision, options))?.into()
                }
                "zeros" => motive.zeros(&at.place(field)?, precision, point.parse().unwrap_or(0), options)?.into(),
                "expand" => {
                    let place = at.place(field)?;
                    read(&point, |point| tmotive::Series::parse(&place, point, precision))?.into()
                }
                "period" => tmotive::Series::period(&at.place(field)?, precision)?.into(),
                "class_formula" => motive.class_formula(precision, options)?.into(),
                "class_formula_with_unit" => motive.class_formula_with_unit(precision, options)?.into(),
                "pellarin" => {
                    motive.pellarin(&at.place(field)?, precision, point.parse().unwrap_or(0), options)?.into()
                }
                "class_module" => motive.class_module(options)?.into(),
                "local_factor" => motive.local_factor_with(&at.polynomial(motive.field())?, options)?.into(),
                "discriminant" => motive.discriminant()?.into(),
                _ => motive.maximal_model_with(options)?.into(),
            })
        })
    }

    /// The exponential at a number, or its inverse.
    fn exponential(&self, py: Python<'_>, x: &Value, is_inverse: bool) -> PyResult<Value> {
        let motive = self.0.clone();
        let x = x.series()?;
        run(py, move || Ok(if is_inverse { motive.logarithm(&x) } else { motive.exponential(&x) }?.into()))
    }

    /// The first coefficients of the exponential, or of its inverse.
    fn exponential_coefficients(&self, py: Python<'_>, count: usize, is_inverse: bool) -> PyResult<Vec<Value>> {
        let motive = self.0.clone();
        run(py, move || {
            Ok(values(&if is_inverse {
                motive.logarithm_coefficients(count)
            } else {
                motive.exponential_coefficients(count)
            }?))
        })
    }

    fn order_lower_bound(&self, py: Python<'_>, at: Text, settings: Settings) -> PyResult<usize> {
        let motive = self.0.clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (field, options) = &coefficients.applied(motive.field(), options)?;
            Ok(motive.order_lower_bound(&at.place(field)?, options)?)
        })
    }

    fn differs_from_taelman(&self, py: Python<'_>, at: Text, settings: Settings) -> PyResult<bool> {
        let motive = self.0.clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (field, options) = &coefficients.applied(motive.field(), options)?;
            Ok(motive.differs_from_taelman(&at.place(field)?, options)?)
        })
    }

    /// The JSON of a place.
    fn place_json(&self, py: Python<'_>, at: Text, settings: Settings) -> PyResult<String> {
        let field = self.0.field().clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| Ok(crate::jobs::json(&at.place(&coefficients.applied(&field, options)?.0)?)))
    }

    /// The multizeta values over its field.
    fn multizetas(
        &self,
        py: Python<'_>,
        indices: Vec<Vec<i64>>,
        at: Text,
        precision: usize,
        settings: Settings,
    ) -> PyResult<Vec<Value>> {
        let field = self.0.field().clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (field, options) = &coefficients.applied(&field, options)?;
            let values = tmotive::Series::multizetas(&at.place(field)?, &indices, precision, options)?;
            Ok(values.into_iter().map(Value::from).collect())
        })
    }

    /// The cyclotomic polynomial of a conductor over its field.
    fn cyclotomic(&self, py: Python<'_>, conductor: Text) -> PyResult<Vec<Value>> {
        let field = self.0.field().clone();
        run(py, move || Ok(values(&conductor.polynomial(&field)?.cyclotomic()?)))
    }

    fn bad_places(&self, py: Python<'_>) -> PyResult<Vec<Value>> {
        let motive = self.0.clone();
        run(py, move || Ok(values(&motive.bad_places()?)))
    }

    fn has_good_reduction(&self, py: Python<'_>, at: Text) -> PyResult<bool> {
        let motive = self.0.clone();
        run(py, move || Ok(motive.has_good_reduction(&at.polynomial(motive.field())?)?))
    }

    fn euler_product(&self, py: Python<'_>, at: Text, degree: usize, settings: Settings) -> PyResult<Vec<String>> {
        let motive = self.0.clone();
        let twist = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (_, options) = &twist.applied(motive.field(), options)?;
            let coefficients = motive.euler_product(at.place(motive.field())?.prime(), degree, options)?;
            Ok(coefficients.iter().map(ToString::to_string).collect())
        })
    }
}

/// An expression, and the names of its variables.
#[derive(FromPyObject)]
pub struct Text(String, pub String);

impl Text {
    pub fn place(&self, field: &FiniteField) -> Outcome<Place> {
        read(&self.0, |text| Place::parse_with(field, text, &self.1.parse()?))
    }

    pub fn polynomial(&self, field: &FiniteField) -> Outcome<Polynomial> {
        read(&self.0, |text| Polynomial::parse_with(field, text, &self.1.parse()?))
    }
}
