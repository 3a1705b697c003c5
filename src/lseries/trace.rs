//! The trace matrix: A[(k,i),(l,j)] is the coefficient of θ^(q·k + q − 1 − l) in ρ·Φ_ij.

use super::plan::Plan;
use super::prune::Pattern;
use super::rings::Ring;
use super::weight::Expansion;
use crate::charpoly::{Matrix, Operand, Workshop};
use crate::error::Result;
use crate::poly::{self, Poly, bivariate};
use crate::series::Diagonal;
use crate::tuning::{ROWS_PER_BATCH, SCALAR_THETA_DEGREE};
use smallvec::SmallVec;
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
    let (ring, rank) = (shop.ring, plan.block.rank());
    let (needed, wanted) = (entry_exponents(plan), weight_exponents(plan));
    let expansion = Expansion::new(plan.place, &plan.weight, ring.precision(), &wanted);
    let rho = shop.map(wanted.iter().enumerate().collect(), |(index, &m)| expansion.coefficient(ring, index, m));
    drop(expansion);

    let mut diagonals: Vec<_> = needed.iter().map(|&m| diagonal(&wanted, m, plan.model.theta_degree)).collect();
    let mut blocks = block_pattern(plan, &needed);
    if rank > 1 {
        // Φ is integral, so ρ alone tells of many blocks that they are out of sight, before they are computed.
        let valuations: Vec<_> = rho.iter().map(|c| ring.valuation(c)).collect();
        let least = |diagonal: &Diagonal| valuations[diagonal.indices()].iter().copied().min().unwrap_or(0);
        blocks.prune(&mut diagonals, least, ring.precision(), shop.monitor)?;
    }

    let mut entries = products(plan, shop, rho, &diagonals)?;
    let mut pattern = entry_pattern(plan, &blocks, diagonals.len());
    pattern.prune(&mut entries, |entry| ring.valuation(entry), ring.precision(), shop.monitor)?;
    entries.push(ring.zero());
    Ok(Matrix::shared(pattern.dimension, entries, pattern.indices))
}

/// The coefficient of θ^m in ρ·Φ. All the powers of θ that it takes from ρ are `wanted`, so they are neighbours there.
fn diagonal(wanted: &[usize], m: usize, theta_degree: usize) -> Diagonal {
    let last = wanted.partition_point(|&w| w <= m) - 1;
    let least = m - wanted[last];
    Diagonal { top: last + least, degrees: least..theta_degree.min(m) + 1 }
}

/// The position in `needed` of q·k + q − 1 − l, for each k and l.
fn block_pattern(plan: &Plan, needed: &[usize]) -> Pattern {
    let (q, dimension) = (plan.place.field().order() as usize, plan.powers);
    let mut indices = vec![needed.len() as u32; dimension * dimension];
    for (row, top) in indices.chunks_exact_mut(dimension).zip((q - 1..).step_by(q)) {
        for (index, m) in needed[..needed.partition_point(|&m| m <= top)].iter().enumerate().rev() {
            let Some(target) = row.get_mut(top - m) else { break };
            *target = index as u32;
        }
    }
    Pattern { dimension, indices }
}

/// Each block spread over the rank, for entries that come `count` to an entry of Φ.
fn entry_pattern(plan: &Plan, blocks: &Pattern, count: usize) -> Pattern {
    let rank = plan.block.rank();
    let (dimension, zero) = (rank * blocks.dimension, rank * rank * count);
    let mut indices = Vec::with_capacity(dimension * dimension);
    for (row, i) in blocks.indices.chunks(blocks.dimension.max(1)).flat_map(|row| (0..rank).map(move |i| (row, i))) {
        for index in row.iter().map(|&index| index as usize) {
            indices.extend((0..rank).map(|j| if index < count { (i * rank + j) * count + index } else { zero } as u32));
        }
    }
    // The reduction starts from the powers of θ with the least valuations, which leaves the most terms to skip.
    if plan.place.prime().is_some() {
        indices.reverse();
    }
    Pattern { dimension, indices }
}

/// An entry of Φ as a polynomial in u over F_v\[θ\]. At a place of degree 1, θ is moved as it is in ρ.
fn localized(plan: &Plan, entry: &[Poly]) -> Vec<Poly> {
    let place = plan.place;
    let Some(root) = place.root() else {
        return (0..=plan.model.t_degree).rev().map(|i| entry.get(i).cloned().unwrap_or_default()).collect();
    };
    let moved =
        bivariate::map(entry, |c| poly::taylor_shift(place.field(), c, if place.degree() == 1 { root } else { 0 }));
    bivariate::taylor_shift(place.residue_field(), moved, root)
}

/// The `diagonals` of ρ·Φ_ij, for one entry of Φ after the other.
fn products<R: Ring>(
    plan: &Plan,
    shop: &Workshop<R>,
    rho: Vec<R::Element>,
    diagonals: &[Diagonal],
) -> Result<Vec<R::Element>> {
    let (ring, rank) = (shop.ring, plan.block.rank());
    let mut entries = Vec::with_capacity(rank * rank * diagonals.len() + 1);
    if plan.model.theta_degree <= SCALAR_THETA_DEGREE
        && let Some(times) = ring.short_products(&rho, plan.model.t_degree + 1)
    {
        drop(rho);
        // Each batch lists the multiples of its entry anew, so there are just enough for a few threads.
        let batch_len = diagonals.len().div_ceil(if rank > 1 { 1 } else { 4 }).max(ROWS_PER_BATCH);
        for (done, row) in plan.model.matrix.iter().enumerate() {
            shop.monitor.report("trace matrix", done, rank)?;
            let row: Vec<_> = row.iter().map(|entry| localized(plan, entry)).collect();
            let batches = row.iter().flat_map(|entry| diagonals.chunks(batch_len).map(move |batch| (entry, batch)));
            let product = |(entry, batch): (&Vec<Poly>, _)| shop.monitor.check().map(|()| times(entry, batch));
            for batch in shop.map(batches.collect(), product) {
                entries.append(&mut batch?);
            }
        }
        return Ok(entries);
    }
    let mut used = vec![false; rho.len()];
    diagonals.iter().for_each(|diagonal| used[diagonal.indices()].fill(true));
    let operand = |(c, used)| if used { shop.keep(Cow::Owned(c)) } else { Operand::zero() };
    let rho = shop.map(rho.into_iter().zip(used).collect(), operand);
    for (done, entry) in plan.model.matrix.iter().flatten().enumerate() {
        shop.monitor.report("trace matrix", done, rank * rank)?;
        let by_u = localized(plan, entry);
        let factors = shop.map((0..bivariate::theta_len(&by_u)).collect(), |degree| {
            let codes: SmallVec<[u64; 8]> = by_u.iter().map(|c| c.get(degree).copied().unwrap_or(0)).collect();
            let Some(last) = codes.iter().rposition(|&code| code != 0) else { return Operand::zero() };
            shop.keep(Cow::Owned(ring.series(&codes[..=last])))
        });
        let terms = |row: usize| {
            let diagonal = &diagonals[row];
            rho[diagonal.indices()].iter().rev().zip(factors.get(diagonal.degrees.start..).unwrap_or_default())
        };
        entries.extend(shop.dots(diagonals.len(), factors.len().min(rho.len()), terms)?);
    }
    Ok(entries)
}
