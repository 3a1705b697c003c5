//! The native motive.

use crate::jobs::{Settings, json, refusal, run};
use pyo3::prelude::*;
use tmotive::{BigInt, FiniteField, Place, Polynomial, Variables};

#[pyclass(frozen, eq, module = "tmotive._native")]
#[derive(PartialEq)]
pub struct Motive(pub tmotive::Motive);

#[pymethods]
impl Motive {
    #[new]
    fn new(py: Python<'_>, q: String, text: String, modulus: Option<String>, variables: String) -> PyResult<Self> {
        run(py, move || {
            tmotive::Motive::parse_with(&FiniteField::parse(&q, modulus.as_deref())?, &text, &variables.parse()?)
                .map(Self)
        })
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    /// q, the modulus as text, the rank, and whether it is effective.
    fn facts(&self) -> PyResult<(u64, String, usize, bool)> {
        let field = self.0.field();
        let modulus = Polynomial::new(field, field.modulus()).map_err(refusal)?.to_string_in("z");
        Ok((field.order(), modulus, self.0.rank(), self.0.is_effective()))
    }

    fn combine(&self, py: Python<'_>, other: &Self, tensor: bool) -> PyResult<Self> {
        let (a, b) = (self.0.clone(), other.0.clone());
        run(py, move || if tensor { a.tensor(&b) } else { a.direct_sum(&b) }.map(Self))
    }

    /// `n` comes as signed little-endian bytes, which Python writes for integers of any size.
    fn construct(&self, py: Python<'_>, name: String, n: &[u8]) -> PyResult<Self> {
        let (motive, n) = (self.0.clone(), BigInt::from_signed_bytes_le(n));
        let count = usize::try_from(&n).unwrap_or(usize::MAX);
        let build = move || match name.as_str() {
            "dual" => motive.dual(),
            "det" => motive.determinant(),
            "twist" => motive.twist(n),
            "sym" => motive.symmetric_power(count),
            "wedge" => motive.exterior_power(count),
            _ => motive.tensor_power(n),
        };
        run(py, build).map(Self)
    }

    /// The JSON of the named computation. `at` is a place or a prime, and `point` a value of T.
    fn compute(
        &self,
        py: Python<'_>,
        name: String,
        at: (String, String),
        size: usize,
        point: String,
        settings: Settings,
    ) -> PyResult<String> {
        let motive = self.0.clone();
        settings.run(py, move |options| {
            let (field, variables): (_, Variables) = (motive.field(), at.1.parse()?);
            let (place, prime) =
                (|| Place::parse_with(field, &at.0, &variables), || Polynomial::parse_with(field, &at.0, &variables));
            Ok(match name.as_str() {
                "lseries" => json(&motive.lseries_with(&place()?, size, options)?),
                "lpolynomial" => json(&motive.lpolynomial_with(&place()?, options)?),
                "value" => json(&motive.special_value_with(&place()?, size, options)?),
                "evaluate" => json(&motive.evaluate_expression(&place()?, &point, size, options)?),
                "local_factor" => json(&motive.local_factor_with(&prime()?, options)?),
                "discriminant" => json(&motive.discriminant()?),
                "bad_places" => json(&motive.bad_places()?),
                "has_good_reduction" => json(&motive.has_good_reduction(&prime()?)?),
                "euler_product" => json(
                    &motive
                        .euler_product(place()?.prime(), size, options)?
                        .iter()
                        .map(ToString::to_string)
                        .collect::<Vec<_>>(),
                ),
                _ => json(&motive.maximal_model_with(options)?),
            })
        })
    }
}
