//! Builds the trace matrix, whole or by components.

use super::components::Component;
use super::entries::Entries;
use super::nucleus::Nucleus;
use super::plan::MatrixPlan;
use crate::backend::{ProductCoefficient, RingFamily};
use crate::charpoly::{Matrix, Pattern};
use crate::error::Result;
use crate::lseries::rings::expansion::Element;
use crate::resources::memory;
use crate::series::SeriesRing;

pub(super) fn whole_matrix<F: RingFamily>(entries: &Entries<F>, plan: &MatrixPlan) -> Result<Matrix<Element<F>>> {
    let nucleus = &plan.nucleus;
    let ring = entries.multiplier.ring;
    let monitor = entries.multiplier.monitor;
    let rho_exponents = nucleus.rho_exponents();
    let rho = entries.rho(nucleus, &rho_exponents, plan.precision)?;
    let exponents = nucleus.entry_exponents();
    let mut requests: Vec<_> = exponents.iter().map(|&m| nucleus.product_coefficient(&rho_exponents, m)).collect();
    let mut by_exponent = pattern_of_exponents(nucleus, &exponents);
    if nucleus.rank > 1 {
        // Φ is integral, so ρ alone shows of many powers of θ that their r² entries need not be computed.
        let of_rho: Vec<_> = rho.iter().map(|coefficient| ring.valuation(coefficient)).collect();
        let least: Vec<_> =
            requests.iter().map(|request| of_rho[request.indices()].iter().copied().min().unwrap_or(0)).collect();
        let pruned = by_exponent.pruned(&least, plan.precision, monitor)?;
        let numbered = pruned.numbered(&mut vec![Pattern::ZERO; requests.len()])?;
        requests = numbered.occurring.iter().map(|&index| requests[index].clone()).collect();
        by_exponent = Pattern { dimension: numbered.dimension, indices: numbered.positions.to_vec() };
    }
    let mut products = entries.products(rho, &requests)?;
    let mut pattern = spread_over_rank(&by_exponent, nucleus.rank, requests.len());
    if entries.problem.place.prime().is_some() {
        // The reduction starts from the powers of θ with the least valuations, which leaves the most terms to skip.
        pattern.indices.reverse();
    }
    let valuations: Vec<_> = products.iter().map(|entry| ring.valuation(entry)).collect();
    let pattern = pattern.pruned(&valuations, plan.precision, monitor)?;
    pattern.matrix(products.len(), ring.zero(), |index| std::mem::replace(&mut products[index], ring.zero()))
}

/// The K×K pattern that has, for each k and l, the position of q·k + q − 1 − l among the `exponents`.
pub(super) fn pattern_of_exponents(nucleus: &Nucleus, exponents: &[usize]) -> Pattern {
    let dimension = nucleus.len;
    let mut indices = vec![Pattern::ZERO; dimension * dimension];
    for (k, row) in indices.chunks_exact_mut(dimension).enumerate() {
        let top = nucleus.top_exponent(k);
        for (position, m) in exponents[..exponents.partition_point(|&m| m <= top)].iter().enumerate().rev() {
            let Some(target) = row.get_mut(top - m) else { break };
            *target = position as u32;
        }
    }
    Pattern { dimension, indices }
}

/// The pattern with r×r entries in the place of each, where the entries of each ρ·Φ_ij come `count` together. A position
/// from `count` on stands for zero.
pub(super) fn spread_over_rank(by_exponent: &Pattern, rank: usize, count: usize) -> Pattern {
    let dimension = rank * by_exponent.dimension;
    let mut indices = Vec::with_capacity(dimension * dimension);
    for row in by_exponent.indices.chunks(by_exponent.dimension.max(1)) {
        for i in 0..rank {
            for &position in row {
                let index = |j| {
                    if position as usize >= count { Pattern::ZERO } else { ((i * rank + j) * count) as u32 + position }
                };
                indices.extend((0..rank).map(index));
            }
        }
    }
    Pattern { dimension, indices }
}

/// The coefficients of ρ·Φ at the powers of θ that stand in some component.
pub(super) struct UsedEntries<E> {
    products: Vec<E>,
    /// For each entry exponent, its position among the used ones.
    positions: Vec<usize>,
    used_exponents: usize,
}

impl<E> UsedEntries<E> {
    pub fn new<F>(entries: &Entries<F>, plan: &MatrixPlan, components: &[Component]) -> Result<Self>
    where
        F: RingFamily<Ring: SeriesRing<Element = E>>,
    {
        let nucleus = &plan.nucleus;
        let exponents = nucleus.entry_exponents();
        let rho_exponents = nucleus.rho_exponents();
        let mut positions = vec![0; exponents.len()];
        let used = plan.used_exponents(components);
        let mut requests: Vec<ProductCoefficient> = memory::with_capacity(used.len());
        for position in used {
            positions[position] = requests.len();
            requests.push(nucleus.product_coefficient(&rho_exponents, exponents[position]));
        }
        let rho = entries.rho(nucleus, &rho_exponents, plan.precision)?;
        Ok(Self { products: entries.products(rho, &requests)?, positions, used_exponents: requests.len() })
    }

    /// Where the entry with this index of a pattern stands in `products`.
    fn position(&self, index: usize) -> usize {
        index / self.positions.len() * self.used_exponents + self.positions[index % self.positions.len()]
    }

    /// The matrix of a component over a ring of its own, from the job's `ring`.
    pub fn matrix_over<R: SeriesRing<Element = E>>(&self, own_ring: &R, ring: &R, component: &Component) -> Matrix<E> {
        let entry = |index| own_ring.series(&ring.coefficients(&self.products[self.position(index)]));
        component.pattern.matrix(own_ring.zero(), entry)
    }

    pub fn into_matrix<R: SeriesRing<Element = E>>(mut self, ring: &R, component: &Component) -> Matrix<E> {
        component.pattern.matrix(ring.zero(), |index| {
            let position = self.position(index);
            std::mem::replace(&mut self.products[position], ring.zero())
        })
    }
}
