//! Thakur's multizeta values, from their power sums. With S_n(s) the coefficient of T^n in the L-series of ζ(s),
//!
//! ```text
//! ζ(s_1, …, s_r) = Σ S_(n_1)(s_1)···S_(n_r)(s_r),   over n_1 > … > n_r ≥ 0.
//! ```
//!
//! Let Z_n(s_1, …, s_r) be the part with n_1 < n. Then Z_0 = 0 and Z_(n+1)(s_1, …, s_r) = Z_n(s_1, …, s_r) + S_n(s_1)·Z_n(s_2, …, s_r).
//! So indices that end alike share their partial sums.

use super::direct_sum::{integral, pole_order};
use crate::backend::{RingFamily, RingTask};
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::lseries::rings::context::{Context, RingRequest};
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::lseries::rings::in_capital_t::operands;
use crate::resources::memory;
use crate::series::{Multiplier, Operand, SeriesRing};
use crate::tuning::PARALLEL_BYTES;
use std::collections::{BTreeMap, BTreeSet};

/// Each S_n(s) is multiplied by the power of u that makes all those of its s integral. A value is then divided by the powers of its
/// index, for which the working precision makes up.
pub(crate) struct Multizetas<'a> {
    pub place: &'a Place,
    pub indices: &'a [Vec<i64>],
    /// S_0(s), S_1(s), … for each s of the indices, up to the last that is not zero modulo u^working.
    pub power_sums: BTreeMap<i64, Vec<Series>>,
    pub working: usize,
    pub precision: usize,
    pub context: Context<'a>,
}

impl Multizetas<'_> {
    /// The value of each index.
    pub fn values(self) -> Result<Vec<Series>> {
        let request = RingRequest { place: self.place, precision: self.working, dot_terms: self.terms() };
        self.context.with_rings(request, self)
    }

    /// Every S_n(s) is zero at the working precision from this n on.
    fn terms(&self) -> usize {
        self.power_sums.values().map(Vec::len).max().unwrap_or(1)
    }

    fn in_ring<F: RingFamily>(&self, rings: &F, multiplier: &Multiplier<F::Ring>) -> Result<Vec<Series>> {
        let Self { place, indices, precision, .. } = *self;
        let ring = multiplier.ring;
        let terms = self.terms();
        let mut power_sums = BTreeMap::new();
        let mut pole_orders = BTreeMap::new();
        for (s, sums) in &self.power_sums {
            power_sums.insert(s, integral(rings, ring, sums).0);
            pole_orders.insert(s, pole_order(sums));
        }
        // Only an integer before the last is ever a factor.
        let mut factors = BTreeMap::new();
        for s in indices.iter().flat_map(|index| &index[..index.len() - 1]) {
            factors.entry(s).or_insert_with(|| operands(multiplier, power_sums[s].clone()));
        }
        memory::claim::<(usize, Series)>(indices.len());
        // An index of more integers than there are terms has a factor in each product that is zero at the working precision.
        let mut order: Vec<usize> = (0..indices.len()).filter(|&i| indices[i].len() <= terms).collect();
        order.sort_by(|&a, &b| indices[a].iter().rev().cmp(indices[b].iter().rev()));

        let mut values = vec![Series::normalized(place, 0, Vec::new(), precision as i64); indices.len()];
        // For each r ≥ 1, the Z_0, …, Z_(terms − 1) of the last r integers of `ending`.
        let mut partial_sums: Vec<Vec<Operand<F::Ring>>> = Vec::new();
        let mut ending: &[i64] = &[];
        for (done, &position) in order.iter().enumerate() {
            multiplier.monitor.report("multizeta values", done, order.len())?;
            let index = &indices[position];
            let shared = index[1..].iter().rev().zip(ending.iter().rev()).take_while(|(a, b)| a == b).count();
            ending = &index[1..];
            partial_sums.truncate(shared);
            for s in ending.iter().rev().skip(shared) {
                let sums = match partial_sums.last() {
                    Some(inner) => {
                        let product = |n: usize| factors[s].get(n).zip(inner.get(n)).into_iter();
                        running_sums(ring, &multiplier.dots(terms - 1, 1, product)?, terms)
                    }
                    None => running_sums(ring, &power_sums[s], terms),
                };
                partial_sums.push(operands(multiplier, sums));
            }
            let sum = match partial_sums.last() {
                Some(inner) => multiplier.dot(factors[&index[0]].iter().zip(inner)),
                None => power_sums[&index[0]].iter().fold(ring.zero(), |sum, term| ring.add(&sum, term)),
            };
            let poles: usize = index.iter().map(|s| pole_orders[s]).sum();
            let valuation = ring.valuation(&sum) as i64 - poles as i64;
            values[position] = Series::from_packed(place, valuation, rings.packed_digits(ring, &sum), precision as i64);
        }
        Ok(values)
    }
}

impl RingTask for Multizetas<'_> {
    type Output = Vec<Series>;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Vec<Series>> {
        let terms = self.terms();
        let ring = rings.ring(self.working, terms)?;
        let footprint = footprint(Sizes::of(rings, &ring), self.indices, terms);
        let is_worth_sharing = footprint.prepared >= PARALLEL_BYTES as f64;
        self.context.multiply(rings, ring, footprint, is_worth_sharing, &|multiplier| self.in_ring(rings, multiplier))
    }
}

/// The series that are prepared at one time: the S_n(s) of each s before the last of an index, and the partial sums of one ending.
pub(crate) fn prepared_series(indices: &[Vec<i64>], terms: usize) -> usize {
    let visible = || indices.iter().filter(|index| index.len() <= terms);
    let factors: BTreeSet<_> = visible().flat_map(|index| &index[..index.len() - 1]).collect();
    let depth = visible().map(Vec::len).max().unwrap_or(0);
    // The partial sums of r integers are zero below n = r.
    factors.len() * terms + (1..depth).map(|r| terms - r).sum::<usize>()
}

/// Beside the power sums and the values, a step holds its products and their running sums.
pub(crate) fn footprint(sizes: Sizes, indices: &[Vec<i64>], terms: usize) -> Footprint {
    Footprint::of_products(sizes, 2.0 * terms as f64, prepared_series(indices, terms) as f64)
}

/// The sums of the first 0, 1, …, count − 1 terms. Those that are missing are zero.
fn running_sums<R: SeriesRing>(ring: &R, terms: &[R::Element], count: usize) -> Vec<R::Element> {
    let mut sums = vec![ring.zero()];
    for n in 1..count {
        sums.push(terms.get(n - 1).map_or_else(|| sums[n - 1].clone(), |term| ring.add(&sums[n - 1], term)));
    }
    sums
}
