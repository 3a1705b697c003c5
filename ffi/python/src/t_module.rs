//! The native t-module.

use crate::jobs::{Coefficients, Settings, read, run, run_job};
use crate::motive::{Motive, Text};
use crate::results::{Value, numbers, rows, values};
use pyo3::prelude::*;
use tmotive::{Latex, RationalFunction};

#[pyclass(frozen, eq, module = "tmotive._native")]
#[derive(PartialEq)]
pub struct TModule(tmotive::TModule);

#[pymethods]
impl TModule {
    #[new]
    fn new(py: Python<'_>, motive: &Motive) -> PyResult<Self> {
        let motive = motive.0.clone();
        run(py, move || Ok(Self(motive.t_module()?)))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self) -> String {
        self.0.latex().to_string()
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn integral_basis(&self, py: Python<'_>) -> PyResult<Vec<Vec<Value>>> {
        let module = self.0.clone();
        run(py, move || Ok(rows(&module.integral_basis()?)))
    }

    fn taelman_series(&self, py: Python<'_>) -> PyResult<Motive> {
        let module = self.0.clone();
        run(py, move || Ok(Motive(module.taelman_series()?)))
    }

    fn matrices(&self, py: Python<'_>) -> PyResult<Vec<Vec<Vec<Value>>>> {
        let module = self.0.clone();
        run(py, move || Ok(module.matrices()?.iter().map(|matrix| rows(matrix)).collect()))
    }

    /// The first coefficients of the exponential, or of its inverse.
    fn coefficients(&self, py: Python<'_>, count: usize, is_inverse: bool) -> PyResult<Vec<Vec<Vec<Value>>>> {
        let module = self.0.clone();
        run_job(py, move |options| {
            let matrices = if is_inverse {
                module.logarithm_coefficients(count, options)
            } else {
                module.exponential_coefficients(count, options)
            };
            Ok(matrices?.iter().map(|matrix| rows(matrix)).collect())
        })
    }

    /// The named map at a point of numbers. Only the action uses the polynomial `a`.
    fn map(&self, py: Python<'_>, name: String, a: Text, x: Vec<PyRef<'_, Value>>) -> PyResult<Vec<Value>> {
        let module = self.0.clone();
        let x = numbers(&x)?;
        run_job(py, move |options| {
            Ok(values(&match name.as_str() {
                "exponential" => module.exponential(&x, options)?,
                "logarithm" => module.logarithm(&x, options)?,
                "extended_logarithm" => module.extended_logarithm(&x, options)?,
                _ => module.action(&a.polynomial(module.field())?, &x, options)?,
            }))
        })
    }

    fn exact_action(&self, py: Python<'_>, a: Text, x: Vec<String>) -> PyResult<Vec<Value>> {
        let module = self.0.clone();
        run_job(py, move |options| {
            let x = x.iter().map(|text| read(text, |text| RationalFunction::parse(module.field(), text)));
            Ok(values(&module.exact_action(
                &a.polynomial(module.field())?,
                &x.collect::<Result<Vec<_>, _>>()?,
                options,
            )?))
        })
    }

    /// The named computation.
    fn compute(&self, py: Python<'_>, name: String, at: Text, precision: usize, settings: Settings) -> PyResult<Value> {
        let module = self.0.clone();
        let coefficients = Coefficients::of(&settings, &at.1);
        settings.run(py, move |options| {
            let (field, options) = &coefficients.applied(module.field(), options)?;
            Ok(match name.as_str() {
                "class_formula" => module.class_formula(&at.place(field)?, precision, options)?.into(),
                "closed_form" => module.closed_form(&at.place(field)?, precision, options)?.into(),
                _ => module.class_module(options)?.into(),
            })
        })
    }
}
