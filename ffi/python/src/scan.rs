//! Scans and families.

use crate::jobs::{Coefficients, Outcome, Settings, exception, json, run};
use crate::motive::Motive;
use crate::results::Value;
use pyo3::prelude::*;
use std::fs::File;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use tmotive::Options;
use tmotive::scan::{Format, Places, Report, family};

#[pyclass(frozen, module = "tmotive._native")]
pub struct Scan {
    plan: Plan,
    settings: Settings,
}

/// The attributes of `tmotive._scan._Selection`.
#[derive(FromPyObject)]
pub struct Selection {
    min_degree: usize,
    max_degree: usize,
    /// One a line, in the usual names.
    places: Option<String>,
    positive_valuation: bool,
    values: bool,
}

#[derive(Clone)]
struct Plan {
    places: Places,
    positive_valuation: bool,
    values: bool,
    field: tmotive::FiniteField,
    coefficients: Coefficients,
    precision: usize,
    variables: tmotive::Variables,
}

impl Plan {
    fn scan(&self, options: &Options) -> Outcome<tmotive::scan::Scan> {
        let (_, options) = &self.coefficients.applied(&self.field, options)?;
        let scan = tmotive::scan::Scan::over(self.places.clone(), self.precision, options)?.variables(&self.variables);
        let scan = if self.values { scan.with_values() } else { scan };
        Ok(if self.positive_valuation { scan.positive_valuation_only() } else { scan })
    }
}

#[pymethods]
impl Scan {
    #[new]
    fn new(
        py: Python<'_>,
        unit: &Motive,
        selection: Selection,
        precision: usize,
        variables: &str,
        settings: Settings,
    ) -> PyResult<Self> {
        let coefficients = Coefficients::of(&settings, variables);
        let (field, _) = &py.detach(|| coefficients.applied(unit.0.field(), &Options::new())).map_err(exception)?;
        let places = py.detach(|| match &selection.places {
            Some(lines) => Places::read(field, lines.as_bytes(), &tmotive::Variables::default()),
            None => Places::of_degrees(field, selection.min_degree..=selection.max_degree),
        });
        let plan = Plan {
            places: places.map_err(exception)?,
            positive_valuation: selection.positive_valuation,
            values: selection.values,
            field: unit.0.field().clone(),
            coefficients,
            precision,
            variables: variables.parse().map_err(exception)?,
        };
        Ok(Self { plan, settings })
    }

    /// The number of records of a motive, if the scan is in parts.
    fn parts(&self, py: Python<'_>) -> PyResult<Option<u64>> {
        let plan = self.plan.clone();
        self.settings.run(py, move |options| Ok(plan.scan(options)?.parts()))
    }

    /// Whether a line without an expression is an item all the same, as `#N/A` is.
    fn is_item(&self, py: Python<'_>, line: String) -> PyResult<bool> {
        let plan = self.plan.clone();
        self.settings.run(py, move |options| Ok(plan.scan(options)?.line(1, &line)?.is_some()))
    }

    /// The JSON of the records of an array in JSON, in which no item can pass for a header or for another item.
    fn records(&self, py: Python<'_>, array: String) -> PyResult<Vec<String>> {
        let plan = self.plan.clone();
        let mut records = Vec::new();
        self.settings.run(py, move |options| {
            plan.scan(options)?.for_each(array.as_bytes(), |record| records.push(json(&record)))?;
            Ok(records)
        })
    }

    /// The JSON of one part of a line, whether that ends the line, and its places with L_v(1) = 0 in a search.
    fn part(&self, py: Python<'_>, number: u64, line: String, part: u64) -> PyResult<(String, bool, u64)> {
        let plan = self.plan.clone();
        self.settings.run(py, move |options| {
            let record = plan.scan(options)?.part(number, &line, part)?;
            let vanishing = record.outcome().ok().and_then(Report::vanishing_places).unwrap_or(0);
            Ok((json(&record), record.ends_line(), vanishing))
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

/// A stream of primes.
#[pyclass(frozen, module = "tmotive._native")]
pub struct Primes(Arc<PrimeStream>);

struct PrimeStream {
    rest: Mutex<Box<dyn Iterator<Item = tmotive::Polynomial> + Send>>,
    /// The primes that were found and not yet handed over. After Ctrl-C, the search that goes on leaves its prime here.
    found: Mutex<Vec<Value>>,
}

#[pymethods]
impl Primes {
    #[new]
    fn new(unit: &Motive, min_degree: usize, max_degree: usize) -> PyResult<Self> {
        let places = Places::of_degrees(unit.0.field(), min_degree..=max_degree).map_err(exception)?;
        Ok(Self(Arc::new(PrimeStream { rest: Mutex::new(places.primes()), found: Mutex::default() })))
    }

    /// The next primes: as many as are found in a moment, and none at the end.
    fn next_batch(&self, py: Python<'_>) -> PyResult<Vec<Value>> {
        const MOMENT: Duration = Duration::from_millis(2);
        let stream = self.0.clone();
        run(py, move || {
            let started = Instant::now();
            // A search that was stopped in the middle of a prime would go on without it.
            let stopped = |_| {
                tmotive::Error::from(std::io::Error::other("this list of primes has lacked memory: start it again"))
            };
            for prime in stream.rest.lock().map_err(stopped)?.by_ref() {
                stream.found.lock().unwrap_or_else(PoisonError::into_inner).push(prime.into());
                if started.elapsed() > MOMENT {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(std::mem::take(&mut self.0.found.lock().unwrap_or_else(PoisonError::into_inner)))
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
    fn drinfeld(unit: &Motive, degrees: Vec<usize>, is_taelman: bool) -> PyResult<Self> {
        let theta = tmotive::Polynomial::new(unit.0.field(), &[0, 1]).map_err(exception)?;
        let modules = family::drinfeld_modules(unit.0.field(), &degrees).map_err(exception)?;
        Ok(Self(Mutex::new(Box::new(modules.map(move |coefficients| {
            if !is_taelman {
                return tmotive::Motive::drinfeld(&coefficients);
            }
            let matrices: Vec<_> = [theta.clone()].into_iter().chain(coefficients).map(|g| vec![vec![g]]).collect();
            tmotive::Motive::taelman(&matrices)
        })))))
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
