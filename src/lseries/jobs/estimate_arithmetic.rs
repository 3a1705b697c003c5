//! The cost of the jobs that do more than one L-series: zeros, values at a point, and the class formula.

use super::estimate::{Estimate, PROGRAM_BYTES, SummandEstimate};
use super::zeros::{MAX_SEARCH_PRECISION, SideSearch};
use crate::completion::{Place, Series, UNPACKED_BYTES, check_unpacked};
use crate::error::Result;
use crate::limits;
use crate::motive::{Motive, action_bytes};
use crate::options::{Method, Options};
use crate::poly::Polynomial;
use std::time::{Duration, Instant};

/// The search for sides is run for about this long. What it has not found by then is extrapolated.
const SEARCH_TIME: Duration = Duration::from_millis(100);

/// Arithmetic on numbers is timed at up to so many digits.
const TRIAL_DIGITS: usize = 4096;

/// A determinant over F_q is timed up to this size.
const TRIAL_SIZE: usize = 256;

/// By what the time of a product grows from `TRIAL_DIGITS` to these, as N·log N does.
fn growth(digits: usize) -> f64 {
    let cost = |digits: usize| digits as f64 * (digits as f64).log2();
    cost(digits.max(TRIAL_DIGITS)) / cost(TRIAL_DIGITS)
}

impl Estimate {
    /// With arithmetic on numbers of so many digits after the series, which took `trial` at `TRIAL_DIGITS` or fewer.
    fn with_arithmetic(mut self, place: &Place, digits: usize, trial: Duration) -> Result<Self> {
        let codes = digits * place.codes_per_digit();
        check_unpacked(codes)?;
        self.time = self.time.saturating_add(trial.mul_f64(growth(digits)));
        self.memory = self.memory.max((UNPACKED_BYTES * codes as f64) as u64);
        Ok(self)
    }
}

impl Motive {
    /// What [`zeros`](Self::zeros) would cost. It runs the search for the sides for a moment, and extrapolates the
    /// valuations of the vertices from there.
    ///
    /// # Errors
    /// If the job would be refused before its work starts.
    pub fn estimate_zeros(&self, place: &Place, precision: usize, count: usize, options: &Options) -> Result<Estimate> {
        let _limit = options.memory_scope();
        let options = &options.quiet();
        let started = Instant::now();
        let mut search = SideSearch::new(self, place, precision, count, options)?;
        while !search.is_done() && started.elapsed() < SEARCH_TIME {
            search.double()?;
        }
        let searching = started.elapsed();
        let reached = search.series.precision();
        let of_sides = if search.is_done() { reached } else { extrapolated(&search.vertices, count, reached) };
        let missing = search.segments().iter().map(|segment| segment.missing_digits(&search.series)).max().unwrap_or(0);
        let working = of_sides.max(reached + missing.max(0) as usize);
        limits::check_precision(working)?;
        let mut estimate = match search.polynomial {
            Some(_) => self.estimate_lpolynomial(place, options)?,
            None => self.estimate_lseries(place, working, options)?,
        };
        // The doublings before the last cost as much as it does.
        estimate.time = estimate.time.mul_f64(1.0 + of_sides as f64 / working as f64).saturating_add(searching);
        estimate.caveat = (!search.is_done()).then(|| match of_sides {
            MAX_SEARCH_PRECISION => format!(
                "{} sides are certified at precision {reached}. The others may not be up to {MAX_SEARCH_PRECISION}, and the job is then refused",
                search.vertices.len() - 1
            ),
            _ => format!("the working precision is extrapolated from the sides that are certified at {reached}"),
        });
        let started = Instant::now();
        if precision > TRIAL_DIGITS && search.vertices.len() > 1 && searching < SEARCH_TIME {
            self.zeros(place, TRIAL_DIGITS, search.vertices.len() - 1, options)?;
        }
        estimate.with_arithmetic(place, precision, started.elapsed())
    }

    /// What `evaluate_at` would cost at this point, of which the valuation counts, and whether it is `exact`.
    pub(crate) fn estimate_at(
        &self,
        point: &Series,
        exact: Option<&Polynomial>,
        precision: usize,
        options: &Options,
    ) -> Result<Estimate> {
        let _limit = options.memory_scope();
        let place = point.place();
        limits::check_precision(precision)?;
        let started = Instant::now();
        if let Some(plans) = self.plans_at_point(place, exact, precision, options)? {
            return self.estimate(&plans, plans[0].problem.target, started, options);
        }
        let polynomial = self.polynomial_in_place_of_rho(place, options)?;
        let working = self.precision_for_point(point, polynomial.as_ref(), precision, options)?;
        let estimate = self.estimate_lseries(place, working, options)?;
        // Horner's rule takes a product for each term.
        let terms: usize = estimate.summands.iter().map(|summand| summand.terms).sum();
        let trial = Series::new(place, 0, &vec![1; working.min(TRIAL_DIGITS)], working as i64)?;
        let started = Instant::now();
        trial.times(&trial)?;
        estimate.with_arithmetic(place, working, started.elapsed() * terms as u32)
    }

    /// What [`class_formula`](Self::class_formula) would cost. It finds the class module, as the job would.
    ///
    /// # Errors
    /// If the job would be refused before its L-series starts.
    pub fn estimate_class_formula(&self, precision: usize, options: &Options) -> Result<Estimate> {
        let _limit = options.memory_scope();
        let started = Instant::now();
        let taelman = self.with_taelman_series(precision, options)?;
        self.class_module(options)?;
        let of_class_module = started.elapsed();
        let infinity = Place::infinity(self.field())?;
        let mut estimate = match self.size_of_cheaper_determinant(&taelman, precision, options)? {
            None => taelman.estimate_special_value(&infinity, precision, options)?,
            Some(size) => {
                let trial_size = size.min(TRIAL_SIZE);
                let started = Instant::now();
                self.taelman_determinant(trial_size, &options.quiet().monitor)?;
                let time = started.elapsed().mul_f64((size as f64 / trial_size as f64).powi(3));
                let summand = SummandEstimate {
                    method: Method::Matrix,
                    rank: taelman.rank(),
                    dimension: size,
                    terms: 1,
                    working_precision: precision,
                    corrected_primes: 0,
                };
                Estimate {
                    summands: vec![summand],
                    time,
                    memory: (PROGRAM_BYTES + action_bytes(size)) as u64,
                    caveat: None,
                }
            }
        };
        estimate.time = estimate.time.saturating_add(of_class_module);
        estimate.with_arithmetic(&infinity, precision, Duration::ZERO)
    }
}

/// The precision at which the side `count` is likely to be certified: the valuation of the vertex after it, if the
/// valuations grow by the ratio of the last two. Without two positive ones it is the highest that is tried.
fn extrapolated(vertices: &[(usize, i64)], count: usize, reached: usize) -> usize {
    let [.., (_, before @ 1..), (_, last)] = vertices[..] else { return MAX_SEARCH_PRECISION };
    let steps = (count + 2 - vertices.len()) as f64;
    let valuation = last as f64 * (last as f64 / before as f64).powf(steps);
    (valuation as usize).max(2 * reached).min(MAX_SEARCH_PRECISION).next_power_of_two()
}
