//! The L-series of a direct sum, which is the product of those of its summands.

use crate::backend::{RingFamily, RingTask};
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::lseries::rings::context::{Context, RingRequest, RingSource};
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::lseries::rings::in_capital_t;
use crate::poly::PolynomialInT;
use crate::series::SeriesRing;
use crate::tuning::{PARALLEL_BYTES, TYPICAL_TERMS};

/// The highest order of a pole in the coefficients.
pub(crate) fn pole_order(coefficients: &[Series]) -> usize {
    coefficients.iter().map(|a| (-a.valuation()).max(0) as usize).max().unwrap_or(0)
}

/// The product modulo u^precision, of factors whose precisions make up for the poles of the others.
pub(crate) fn product(
    place: &Place,
    mut factors: Vec<Vec<Series>>,
    precision: usize,
    context: Context<impl RingSource>,
) -> Result<Vec<Series>> {
    if factors.len() == 1 {
        return Ok(factors.remove(0));
    }
    let poles: usize = factors.iter().map(|factor| pole_order(factor)).sum();
    let request = RingRequest { place, precision: precision + poles, dot_terms: TYPICAL_TERMS };
    context.with_rings(request, Product { request, factors, poles, context })
}

/// Each factor is multiplied by the power of u that makes it integral, and the product is divided by u^poles.
struct Product<'a, S> {
    request: RingRequest<'a>,
    factors: Vec<Vec<Series>>,
    poles: usize,
    context: Context<'a, S>,
}

impl<S: RingSource> RingTask for Product<'_, S> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let RingRequest { place, precision, dot_terms } = self.request;
        let ring = rings.ring(precision, dot_terms)?;
        let terms = self.factors.iter().map(Vec::len).sum::<usize>() as f64;
        let footprint = Footprint::of_products(Sizes::of(rings, &ring), 2.0 * terms, terms);
        let is_worth_sharing = footprint.prepared >= PARALLEL_BYTES as f64;
        self.context.multiply(rings, ring, footprint, is_worth_sharing, &|multiplier| {
            let ring = multiplier.ring;
            let mut product = PolynomialInT(vec![ring.one()]);
            for factor in &self.factors {
                product = in_capital_t::multiply(multiplier, product, integral(rings, ring, factor), 1)?;
            }
            let number = |c| {
                let valuation = ring.valuation(c) as i64 - self.poles as i64;
                Series::from_packed(place, valuation, rings.packed_digits(ring, c), (precision - self.poles) as i64)
            };
            Ok(product.iter().map(number).collect())
        })
    }
}

/// The coefficients times u to the order of their pole.
pub(super) fn integral<F: RingFamily>(
    rings: &F,
    ring: &F::Ring,
    factor: &[Series],
) -> PolynomialInT<<F::Ring as SeriesRing>::Element> {
    let pole = pole_order(factor) as i64;
    let element = |a: &Series| {
        ring.shift_up(ring.series(&rings.unpack(ring, a.packed_digits())), (a.valuation() + pole) as usize)
    };
    in_capital_t::trimmed(ring, factor.iter().map(element).collect())
}
