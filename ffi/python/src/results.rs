//! What is done with a result, from its JSON.

use crate::jobs::{exception, json, refusal};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use std::fmt::Display;
use tmotive::{LPolynomial, LSeries, LocalFactor, MaximalModel, Place, Polynomial, Series, SpecialValue};

fn read<T: DeserializeOwned>(data: &str) -> PyResult<T> {
    serde_json::from_str(data).map_err(refusal)
}

/// The text of a result of this class.
#[pyfunction]
pub fn render(py: Python<'_>, class: &str, data: &str, v_adic: bool) -> PyResult<String> {
    let show = |value: &dyn Display| if v_adic { format!("{value:#}") } else { value.to_string() };
    py.detach(|| {
        Ok(match class {
            "LSeries" => show(&read::<LSeries>(data)?),
            "LPolynomial" => show(&read::<LPolynomial>(data)?),
            "SpecialValue" => show(&read::<SpecialValue>(data)?),
            "Series" => show(&read::<Series>(data)?),
            "LocalFactor" => show(&read::<LocalFactor>(data)?),
            "Model" => show(&read::<MaximalModel>(data)?),
            "NewtonPolygon" => show(&read::<LSeries>(data)?.newton_polygon()),
            "Polynomial" => read::<Polynomial>(data)?.to_string(),
            _ => read::<Place>(data)?.legend(v_adic),
        })
    })
}

/// Something that follows from an L-series or an L-polynomial.
#[pyfunction]
pub fn derive(py: Python<'_>, name: &str, data: &str, argument: &str) -> PyResult<String> {
    py.detach(|| {
        if name == "exact_value" {
            return Ok(json(&read::<LPolynomial>(data)?.special_value()));
        }
        let series: LSeries = read(data)?;
        let evaluate = || series.evaluate(&Series::parse(series.place(), argument, series.precision())?);
        Ok(match name {
            "value" => json(&series.special_value()),
            "evaluate" => json(&evaluate().map_err(exception)?),
            "evaluate_series" => json(&series.evaluate(&read(argument)?).map_err(exception)?),
            "svg" => series.newton_polygon().to_svg(argument).map_err(exception)?,
            _ => json(&series.newton_polygon()),
        })
    })
}
