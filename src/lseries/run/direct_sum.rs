//! The L-series of a direct sum, which is the product of those of its summands.

use crate::backend::{RingFamily, RingTask};
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::lseries::rings::footprint::{Footprint, Sizes, resources};
use crate::lseries::rings::in_capital_t;
use crate::lseries::rings::source::RingSource;
use crate::options::Options;
use crate::poly::PolynomialInT;
use crate::series::{Multiplier, SeriesRing};
use crate::tuning::PARALLEL_BYTES;

/// About the terms in a dot product of a product of L-series.
const DOT_TERMS: usize = 16;

/// The highest order of a pole in the coefficients.
pub(crate) fn pole_order(coefficients: &[Series]) -> usize {
    coefficients.iter().map(|a| (-a.valuation()).max(0) as usize).max().unwrap_or(0)
}

/// The product modulo u^precision, of factors whose precisions make up for the poles of the others.
pub(crate) fn product(
    place: &Place,
    mut factors: Vec<PolynomialInT<Series>>,
    precision: usize,
    source: &impl RingSource,
    options: &Options,
) -> Result<Vec<Series>> {
    if factors.len() == 1 {
        return Ok(factors.remove(0).0);
    }
    let poles = factors.iter().map(|factor| pole_order(factor)).sum();
    let terms = factors.iter().map(|factor| factor.len()).sum();
    source.run(place, precision + poles, DOT_TERMS, Product { place, factors, terms, precision, poles, options })
}

/// Refuses a product with so many terms in all, if it would lack memory.
pub(crate) fn check_memory(
    place: &Place,
    terms: usize,
    precision: usize,
    source: &impl RingSource,
    options: &Options,
) -> Result<()> {
    let product = Product { place, factors: Vec::new(), terms, precision, poles: 0, options };
    source.run(place, precision, DOT_TERMS, product).map(drop)
}

/// Each factor is multiplied by the power of u that makes it integral, and the product is divided by u^poles.
struct Product<'a> {
    place: &'a Place,
    factors: Vec<PolynomialInT<Series>>,
    terms: usize,
    precision: usize,
    poles: usize,
    options: &'a Options,
}

impl RingTask for Product<'_> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let ring = rings.ring(self.precision + self.poles, DOT_TERMS)?;
        let digits = ring.precision() as f64;
        let packed = 2.0 * self.terms as f64 * digits * self.place.digit_bytes();
        let footprint = |threads| {
            Ok(Footprint::of_product(Sizes::of(&ring), self.terms, threads)
                .beside(packed + digits * rings.unpacked_bytes()))
        };
        let worth_sharing =
            !self.factors.is_empty() && Sizes::of(&ring).prepared * self.terms as f64 >= PARALLEL_BYTES as f64;
        let resources = resources(self.options, worth_sharing, &footprint)?;
        self.options.in_pool(resources.threads, || {
            let multiplier = Multiplier::new(&ring, resources);
            let mut product = PolynomialInT(vec![ring.one()]);
            for factor in &self.factors {
                product = in_capital_t::multiply(&multiplier, product, integral(rings, &ring, factor), 1)?;
            }
            let number = |c| {
                let valuation = ring.valuation(c) as i64 - self.poles as i64;
                Series::from_packed(self.place, valuation, rings.packed_digits(&ring, c), self.precision as i64)
            };
            Ok(product.iter().map(number).collect())
        })
    }
}

fn integral<F: RingFamily>(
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
