//! L-series by Anderson's trace formula, and what is read off them. `docs/algorithm.md` has the mathematics.

mod correction;
mod engine;
mod exact;
mod newton;
mod place;
mod plan;
#[cfg(feature = "plot")]
mod plot;
mod prune;
mod rings;
mod series;
mod tail;
mod trace;
mod user_matrix;
mod value;
mod weight;

pub use exact::LPolynomial;
pub use newton::NewtonPolygon;
pub(crate) use newton::lower_hull;
pub use place::Place;
pub use series::Series;
pub(crate) use tail::Tail;
pub(crate) use value::MAX_PROOF_COST;
pub use value::SpecialValue;

use crate::error::Result;
use crate::limits::{self, MAX_PRECISION};
use crate::motive::{Motive, same_field};
use crate::options::Options;
use crate::poly::{self, Poly};
use num_bigint::BigInt;
use plan::{Plan, Target};

/// What beside the motive and the place decides an L-series.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    pub as_given: bool,
    pub goss: Option<(BigInt, BigInt)>,
}

impl Variant {
    pub fn of(options: &Options) -> Self {
        Self { as_given: options.as_given, goss: options.goss.clone() }
    }
}

/// An L-series Σ a_n·T^n, with every coefficient known modulo u^precision.
#[derive(Clone, Debug)]
pub struct LSeries {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) precision: usize,
    pub(crate) coefficients: Vec<Series>,
    pub(crate) tail: Tail,
}

impl LSeries {
    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The precision N.
    pub fn precision(&self) -> usize {
        self.precision
    }

    /// a_0 = 1, a_1, …, up to the last that is not zero mod u^N. All the later ones are zero mod u^N.
    pub fn coefficients(&self) -> &[Series] {
        &self.coefficients
    }

    /// The value at T = x, to the precision that is guaranteed: it is below N if x has a pole or is imprecise.
    /// It costs one product for each coefficient.
    ///
    /// # Errors
    /// If x belongs to another place, or the work is past a limit.
    pub fn evaluate(&self, x: &Series) -> Result<Series> {
        self.place.check_same(x.place())?;
        let precision = self.tail.evaluation_precision(self.precision, x.valuation());
        let horner = |sum: Series, a: &Series| sum.times(x)?.plus(a);
        let (top, rest) = self.coefficients.split_last().expect("a_0 is 1");
        Ok(rest.iter().rev().try_fold(top.clone(), horner)?.truncated(precision))
    }
}

/// Equal series have the same place, precision and coefficients, however they were computed.
impl PartialEq for LSeries {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients == other.coefficients
    }
}

impl Eq for LSeries {}

impl Motive {
    /// The L-series at a place, with every coefficient right modulo u^precision.
    ///
    /// It is the determinant of a matrix of dimension n ≈ r·(d_θ/(q − 1) + d + log_q N) over series of length N,
    /// which costs O(n³·N + n²·N log N). At infinity, poles of the coefficients raise N. See [`Motive`] for an example.
    ///
    /// # Errors
    /// If the precision is 0, the place is over another field, or the job is past a limit or the free memory.
    pub fn lseries(&self, place: &Place, precision: usize) -> Result<LSeries> {
        self.lseries_with(place, precision, &Options::default())
    }

    /// [`lseries`](Self::lseries), with options.
    ///
    /// # Errors
    /// As that, or if the options cannot be met or the job is cancelled.
    pub fn lseries_with(&self, place: &Place, precision: usize, options: &Options) -> Result<LSeries> {
        limits::check_precision(precision)?;
        let mut plans = self.plans(place, Target::Precision(precision), options)?;
        let tail = tail_of_product(&plans);
        if plans.len() > 1 && plans.iter().any(|plan| plan.slope > 0) {
            // A factor's poles cost the other factors precision. A first pass at precision 1 finds them.
            let rough = self.plans(place, Target::Precision(1), options)?;
            let pole = |plan: &Plan| if plan.slope > 0 { Ok(pole_order(&plan.coefficients(options)?)) } else { Ok(0) };
            let poles = rough.iter().map(pole).collect::<Result<Vec<_>>>()?;
            let total = precision + poles.iter().sum::<usize>();
            limits::check("the working precision", total as f64, MAX_PRECISION)?;
            let replan = |(block, own): (_, &usize)| Plan::new(block, place, Target::Precision(total - own), options);
            plans = self.blocks().zip(&poles).map(replan).collect::<Result<_>>()?;
        }
        let factors = plans.iter().map(|plan| plan.coefficients(options)).collect::<Result<Vec<_>>>()?;
        let mut coefficients = product(place, factors, precision, options)?;
        coefficients.truncate(coefficients.iter().rposition(|a| !a.is_zero()).map_or(1, |last| last + 1));
        Ok(LSeries { place: place.clone(), variant: Variant::of(options), precision, coefficients, tail })
    }

    /// The value at the point that `x` expands to any precision, right modulo u^precision.
    pub(crate) fn evaluate_at(
        &self,
        x: impl Fn(usize) -> Result<Series>,
        precision: usize,
        options: &Options,
    ) -> Result<Series> {
        limits::check_precision(precision)?;
        let rough = x(precision)?;
        let plans = self.plans(rough.place(), Target::Precision(precision), options)?;
        let tail = tail_of_product(&plans);
        let raised = |working: usize, missing: i64| {
            limits::check("the working precision", working as f64 + missing as f64, MAX_PRECISION)
                .map(|()| working + missing as usize)
        };
        let mut working = precision;
        while let missing @ 1.. = precision as i64 - tail.evaluation_precision(working, rough.valuation()) {
            working = raised(working, missing)?;
        }
        loop {
            let value = self.lseries_with(rough.place(), working, options)?.evaluate(&x(working)?)?;
            match precision as i64 - value.precision() {
                missing @ 1.. => working = raised(working, missing)?,
                _ => return Ok(value.truncated(precision as i64)),
            }
        }
    }

    /// All are made before any is run, so that a job is refused before its work starts.
    fn plans<'a>(&'a self, place: &'a Place, target: Target, options: &Options) -> Result<Vec<Plan<'a>>> {
        same_field(self.field(), place.field())?;
        let plans = self.blocks().map(|block| Plan::new(block, place, target, options)).collect::<Result<Vec<_>>>()?;
        if plans.len() > 1 {
            let terms: usize = plans.iter().map(|plan| plan.terms).sum();
            let longest = plans.iter().map(|plan| plan.precision.max(plan.wanted)).max().unwrap_or(0);
            crate::memory::spare(24.0 * terms as f64 * longest as f64, 0.0, options.max_memory)?;
            plans.iter().try_for_each(|plan| engine::check(plan, options))?;
        }
        Ok(plans)
    }
}

fn tail_of_product(plans: &[Plan]) -> Tail {
    plans.iter().map(|plan| plan.tail).reduce(Tail::of_product).expect("a motive has a summand")
}

fn pole_order(coefficients: &[Series]) -> usize {
    coefficients.iter().map(|a| (-a.valuation()).max(0) as usize).max().unwrap_or(0)
}

/// The product of polynomials in T whose precisions make up for each other's poles.
fn product(place: &Place, mut factors: Vec<Vec<Series>>, precision: usize, options: &Options) -> Result<Vec<Series>> {
    if factors.len() == 1 {
        return Ok(factors.remove(0));
    }
    let poles: usize = factors.iter().map(|factor| pole_order(factor)).sum();
    let integral = |factor: Vec<Series>| -> Vec<Poly> {
        let pole = pole_order(&factor) as i64;
        let codes = |a: &Series| {
            if a.is_zero() { Vec::new() } else { [&vec![0; (a.valuation() + pole) as usize], a.digits()].concat() }
        };
        poly::bivariate::trimmed(factor.iter().map(codes).collect())
    };
    let scaled = engine::product(
        place.residue_field(),
        precision + poles,
        factors.into_iter().map(integral).collect(),
        options,
    )?;
    Ok(scaled.into_iter().map(|codes| Series::normalized(place, -(poles as i64), codes, precision as i64)).collect())
}
