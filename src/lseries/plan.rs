//! The choice of model, working precision and dimension for one summand, made before any series exists.

use super::weight::Weight;
use super::{Place, Series, Tail, engine};
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_DIMENSION, MAX_PRECISION};
use crate::motive::{Block, Model, Repair, magnitude};
use crate::options::{Options, Route};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use std::borrow::Cow;

/// Below this cost the local route ends sooner than a global model could be found.
const SMALL_COST: f64 = 4e6;

#[derive(Clone, Copy)]
pub(super) enum Target {
    Precision(usize),
    /// The polynomial of an effective motive at infinity.
    Exact,
}

/// The determinant is Σ c_n·U^n, and a_n = u^(−slope·n)·c_n.
pub(super) struct Plan<'a> {
    pub block: &'a Block,
    pub place: &'a Place,
    pub model: Cow<'a, Model>,
    /// The primes at which the local factor of `model` is to be replaced.
    pub repairs: Vec<&'a Repair>,
    pub weight: Weight,
    pub slope: i64,
    /// The precision of the result, and that of the c_n.
    pub wanted: usize,
    pub precision: usize,
    /// The powers of θ in the basis of the trace matrix.
    pub powers: usize,
    /// The number of c_n that are right and may matter.
    pub terms: usize,
    pub tail: Tail,
}

impl<'a> Plan<'a> {
    pub fn new(block: &'a Block, place: &'a Place, target: Target, options: &Options) -> Result<Self> {
        let monitor = &options.monitor;
        let with = |model, repairs| Self::for_model(block, place, model, repairs, target, options);
        if options.as_given {
            return with(Cow::Owned(block.given_model()?), Vec::new());
        }
        let first = block.first_model(monitor)?;
        let all = block.repairs(monitor)?;
        let elsewhere =
            all.iter().filter(|repair| place.prime().is_none_or(|v| v.coefficients() != repair.prime().as_slice()));
        let repairs: Vec<_> = elsewhere.collect();
        // The bound on the tail is that of the first model on either route, so that no result shows the route.
        let tail = tail_of(block, place, first, &repairs);
        let local = with(Cow::Borrowed(first), repairs);
        let maximal = match options.route {
            Route::Global => Some(block.maximal_model(monitor)?),
            Route::Cheaper if !all.is_empty() && !local.as_ref().is_ok_and(|plan| plan.cost() < SMALL_COST) => {
                block.compact_maximal_model(monitor)?
            }
            _ => None,
        };
        let Some(maximal) = maximal else { return local };
        let global = with(Cow::Borrowed(maximal), Vec::new()).map(|plan| Self { tail, ..plan });
        let cost = |plan: &Result<Self>| plan.as_ref().map_or(f64::INFINITY, Self::cost);
        if options.route == Route::Global || cost(&global) <= cost(&local) { global } else { local }
    }

    fn for_model(
        block: &'a Block,
        place: &'a Place,
        model: Cow<'a, Model>,
        repairs: Vec<&'a Repair>,
        target: Target,
        options: &Options,
    ) -> Result<Self> {
        let (q, rank, tail) = (place.field().order(), block.rank(), tail_of(block, place, &model, &repairs));
        let wanted = if let Target::Precision(precision) = target { precision } else { 1 };
        let slope = slope_of(block, place, &model);
        let polynomial = place.prime().is_none() && !block.twist.is_positive() && options.goss.is_none();
        let powers_for = |weight_degree: usize| (weight_degree + model.theta_degree) / (q as usize - 1);
        let degree_for = |weight_degree: usize| rank * powers_for(weight_degree) + repaired_degree(block, &repairs);
        let (mut precision, mut terms) = (f64::INFINITY, usize::MAX);
        if let Target::Precision(_) = target {
            precision = wanted as f64 + slope.min(0.0);
            if slope > 0.0 {
                let bound = |c: i32| (tail.rank * c as u64 + tail.offset) as f64;
                let enough = |&c: &i32| (q as f64).powi(c) >= wanted as f64 + slope * bound(c + 1);
                let last = bound((0..).find(enough).expect("powers of q reach infinity"));
                (precision, terms) = (wanted as f64 + slope * last, last as usize + 1);
            }
        }
        if polynomial {
            // With E = −h the dimension does not grow, and c_n is a polynomial of degree at most slope·n.
            let degree = degree_for(digit_sum(block.twist.abs(), q) as usize);
            if 1.0 + slope * degree as f64 <= precision || degree == 0 {
                (precision, terms) = (if degree == 0 { 1.0 } else { 1.0 + slope * degree as f64 }, degree + 1);
            }
        } else if let Target::Exact = target {
            refuse!(
                NotEffective,
                "the motive is not effective (tau has a pole at t = theta), so its L-series is no polynomial"
            );
        }
        limits::check("the working precision", precision, MAX_PRECISION)?;
        // Below 1, the twist alone makes every a_n but the first vanish.
        let (precision, terms) = if precision < 1.0 { (1, 1) } else { (precision as usize, terms) };
        let weight = Weight::new(place, &block.twist, options.goss.as_ref(), precision)?;
        let powers = if terms == 1 { 0 } else { powers_for(weight.degree) };
        limits::check("the dimension of the trace matrix", (rank * powers) as f64, MAX_DIMENSION)?;
        // A correction divides exactly only for the whole of ρ, which at infinity has more terms than N shows.
        let terms = terms.min(degree_for(if repairs.is_empty() { weight.degree } else { weight.whole_degree }) + 1);
        let slope = slope.clamp(-(MAX_PRECISION as f64), MAX_PRECISION as f64) as i64;
        Ok(Self { block, place, model, repairs, weight, slope, wanted, precision, powers, terms, tail })
    }

    pub fn dimension(&self) -> usize {
        self.block.rank() * self.powers
    }

    /// About the operations in F_v.
    pub fn cost(&self) -> f64 {
        let (n, repaired) = (self.dimension() as f64, (self.terms * repaired_degree(self.block, &self.repairs)) as f64);
        (n * n * (n + 32.0) + 2.0 * repaired) * (self.precision + 16) as f64
    }

    /// a_0, a_1, …, modulo u^wanted.
    pub fn coefficients(&self, options: &Options) -> Result<Vec<Series>> {
        let series =
            |(codes, n): (Vec<u64>, i64)| Series::normalized(self.place, -self.slope * n, codes, self.wanted as i64);
        Ok(engine::run(self, options)?.into_iter().zip(0..).map(series).collect())
    }
}

fn digit_sum(mut number: BigInt, base: u64) -> u64 {
    let mut sum = 0;
    while !number.is_zero() {
        sum += (&number % base).to_u64().expect("a digit is small");
        number /= base;
    }
    sum
}

fn slope_of(block: &Block, place: &Place, model: &Model) -> f64 {
    let slope = BigInt::from(model.t_degree) - &block.twist;
    if place.prime().is_some() {
        0.0
    } else {
        magnitude(&slope).min(1e200) * if slope.is_negative() { -1.0 } else { 1.0 }
    }
}

fn repaired_degree(block: &Block, repairs: &[&Repair]) -> usize {
    block.rank() * repairs.iter().map(|repair| repair.prime().len() - 1).sum::<usize>()
}

fn tail_of(block: &Block, place: &Place, model: &Model, repairs: &[&Repair]) -> Tail {
    let (q, rank) = (place.field().order(), block.rank());
    let per_row = model.theta_degree / (q as usize - 1)
        + place.prime().map_or(0, |_| place.degree())
        + usize::from(!repairs.is_empty());
    let offset = (rank * per_row + repaired_degree(block, repairs)) as u64;
    Tail { q, rank: rank as u64, offset, slope: slope_of(block, place, model).clamp(0.0, 1e15) as u64 }
}
