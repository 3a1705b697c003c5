//! Scans and families.

use crate::jobs::{Settings, exception, json};
use crate::motive::Motive;
use pyo3::prelude::*;
use std::fs::File;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use tmotive::scan::{Format, family};
use tmotive::{FiniteField, Options};

#[pyclass(frozen, module = "tmotive._native")]
pub struct Scan {
    plan: Plan,
    settings: Settings,
}

#[derive(Clone)]
struct Plan {
    field: FiniteField,
    max_degree: usize,
    precision: usize,
    variables: tmotive::Variables,
}

impl Plan {
    fn scan(&self, options: &Options) -> tmotive::Result<tmotive::scan::Scan> {
        Ok(tmotive::scan::Scan::new(&self.field, self.max_degree, self.precision, options)?.variables(&self.variables))
    }
}

#[pymethods]
impl Scan {
    #[new]
    fn new(unit: &Motive, max_degree: usize, precision: usize, variables: &str, settings: Settings) -> PyResult<Self> {
        Ok(Self {
            plan: Plan {
                field: unit.0.field().clone(),
                max_degree,
                precision,
                variables: variables.parse().map_err(exception)?,
            },
            settings,
        })
    }

    /// The JSON of the records of these lines.
    fn records(&self, py: Python<'_>, lines: String) -> PyResult<Vec<String>> {
        let plan = self.plan.clone();
        let mut records = Vec::new();
        self.settings.run(py, move |options| {
            plan.scan(options)?.for_each(lines.as_bytes(), |record| records.push(json(&record))).map(|_| records)
        })
    }

    /// The JSON of the summary.
    fn to_file(&self, py: Python<'_>, input: PathBuf, output: PathBuf, csv: bool) -> PyResult<String> {
        let plan = self.plan.clone();
        let input = File::open(input)?;
        let format = if csv { Format::Csv } else { Format::Json };
        self.settings.run(py, move |options| Ok(json(&plan.scan(options)?.run_to_file(input, &output, format)?)))
    }
}

#[pyclass(frozen, module = "tmotive._native")]
pub struct Family(Mutex<Box<dyn Iterator<Item = tmotive::Result<tmotive::Motive>> + Send>>);

#[pymethods]
impl Family {
    #[staticmethod]
    fn random(unit: &Motive, rank: usize, t_degree: usize, theta_degree: usize, seed: u64) -> Self {
        Self(Mutex::new(Box::new(family::random(unit.0.field(), rank, t_degree, theta_degree, seed))))
    }

    #[staticmethod]
    fn drinfeld(unit: &Motive, degrees: Vec<usize>) -> PyResult<Self> {
        let modules = family::drinfeld_modules(unit.0.field(), &degrees).map_err(exception)?;
        Ok(Self(Mutex::new(Box::new(modules.map(|coefficients| tmotive::Motive::drinfeld(&coefficients))))))
    }

    #[staticmethod]
    fn twists(motive: &Motive, degree: usize, monic: bool) -> PyResult<Self> {
        let factors = family::twisting_polynomials(motive.0.field(), degree, monic).map_err(exception)?;
        let motive = motive.0.clone();
        Ok(Self(Mutex::new(Box::new(factors.map(move |factor| motive.multiplied_by(&factor))))))
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Motive>> {
        py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).next())
            .transpose()
            .map(|next| next.map(Motive))
            .map_err(exception)
    }
}
