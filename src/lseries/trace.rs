//! The trace matrix: A[(k,i),(l,j)] is the coefficient of θ^(q·k + q − 1 − l) in ρ·Φ_ij.

use super::engine::Ring;
use super::plan::Plan;
use super::prune::pruned;
use super::weight::Expansion;
use crate::charpoly::{Matrix, Operand, Workshop};
use crate::error::Result;
use crate::poly::{self, bivariate};
use std::borrow::Cow;

/// The union of the ranges from q·k + q − 1 − reach to q·k + q − 1, up to `most`, in increasing order.
fn exponents(plan: &Plan, reach: usize, most: usize) -> Vec<usize> {
    let q = plan.place.field().order() as usize;
    (0..plan.powers).flat_map(|k| q * k + q - 1 - reach.min(q - 1)..(q * k + q).min(most + 1)).collect()
}

/// The powers of θ whose coefficients in ρ·Φ are entries.
pub(super) fn entry_exponents(plan: &Plan) -> Vec<usize> {
    exponents(plan, plan.powers.saturating_sub(1), plan.weight.degree + plan.model.theta_degree)
}

/// The powers of θ whose coefficients in ρ those need.
pub(super) fn weight_exponents(plan: &Plan) -> Vec<usize> {
    exponents(plan, plan.powers.saturating_sub(1) + plan.model.theta_degree, plan.weight.degree)
}

pub(super) fn build<R: Ring>(plan: &Plan, shop: &Workshop<R>) -> Result<Matrix<R::Element>> {
    let (ring, place, rank) = (shop.ring, plan.place, plan.block.rank());
    let (field, q) = (place.field(), place.field().order() as usize);
    let (needed, wanted) = (entry_exponents(plan), weight_exponents(plan));
    let expansion = Expansion::new(place, &plan.weight, ring.precision(), &wanted);
    let coefficient = |(index, &m): (usize, &usize)| shop.keep(Cow::Owned(expansion.coefficient(ring, index, m)));
    let weight = shop.map(wanted.iter().enumerate().collect(), coefficient);
    drop(expansion);

    let shift = place.root().filter(|_| place.degree() == 1).unwrap_or(0);
    let mut entries = Vec::with_capacity(rank * rank * needed.len() + 1);
    for (done, entry) in plan.model.matrix.iter().flatten().enumerate() {
        shop.monitor.report("trace matrix", done, rank * rank)?;
        let by_theta = bivariate::transposed(field, &bivariate::map(entry, |c| poly::taylor_shift(field, c, shift)));
        let operand = |c: &Vec<u64>| match c[..] {
            [] => Operand::zero(),
            _ => shop.keep(Cow::Owned(ring.series(&place.expand(c, plan.model.t_degree)))),
        };
        let factors = shop.map(by_theta.iter().collect(), operand);
        let terms = |row: usize| {
            let (m, factors) = (needed[row], &factors);
            let range = wanted.partition_point(|&w| w + factors.len() <= m)..wanted.partition_point(|&w| w <= m);
            let range = range.start.min(range.end)..range.end;
            weight[range.clone()].iter().zip(&wanted[range]).map(move |(rho, w)| (rho, &factors[m - w]))
        };
        entries.extend(shop.dots(needed.len(), factors.len().min(wanted.len()), terms)?);
    }
    entries.push(ring.zero());

    let n = plan.dimension();
    // The reduction starts from the powers of θ with the least valuations, which leaves the most terms to skip.
    let position = |k: usize, i: usize| if place.prime().is_some() { n - 1 - (k * rank + i) } else { k * rank + i };
    let mut indices = vec![entries.len() as u32 - 1; n * n];
    for (k, l) in (0..plan.powers).flat_map(|k| (0..plan.powers).map(move |l| (k, l))) {
        if let Some(slot) = (q * k + q - 1).checked_sub(l).and_then(|m| needed.binary_search(&m).ok()) {
            for (i, j) in (0..rank).flat_map(|i| (0..rank).map(move |j| (i, j))) {
                let (row, column) = (position(k, i), position(l, j));
                indices[row * n + column] = ((i * rank + j) * needed.len() + slot) as u32;
            }
        }
    }
    pruned(ring, n, entries, indices, shop.monitor)
}
