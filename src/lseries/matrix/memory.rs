//! The memory of the matrix method.

use super::plan::MatrixPlan;
use crate::backend::RingFamily;
use crate::error::Result;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::footprint::{Footprint, Sizes};

/// What an entry that is zero takes in the list of entries.
const EMPTY_ENTRY_BYTES: f64 = 64.0;

pub(crate) fn footprint<F: RingFamily>(
    problem: &Problem,
    plan: &MatrixPlan,
    rings: &F,
    ring: &F::Ring,
    threads: usize,
) -> Result<Footprint> {
    let sizes = Sizes::of(ring);
    let nucleus = &plan.nucleus;
    let rho_count = nucleus.rho_exponents().len() as f64;
    let in_digits = rings.unpacked_bytes() * plan.precision as f64;
    // A thread lists the digits of a coefficient of ρ. At a place of higher degree there is a table of all of them.
    let lists = threads as f64 + if problem.place.root_degree() > 1 { rho_count } else { 0.0 };
    // ρ is copied once, for its products by scalars.
    let building = Footprint {
        needed: 2.0 * rho_count * sizes.plain + lists * in_digits,
        prepared: (rho_count + (problem.model.degrees.theta + 1) as f64) * sizes.prepared,
    };

    let Some(components) = &plan.components else {
        let entries = (nucleus.rank.pow(2) * nucleus.entry_exponents().len()) as f64;
        let algorithm = plan.algorithm_for(nucleus.dimension(), plan.precision);
        let determinant = Footprint::of_determinant(sizes, algorithm, nucleus.dimension(), entries, threads);
        return Ok(building.or(determinant).beside(entries * sizes.plain));
    };

    let mut stages = building;
    let mut patterns = 0.0;
    for component in components {
        let dimension = component.pattern.dimension;
        let own_sizes = Sizes::of(&rings.ring(component.precision, dimension)?);
        let algorithm = plan.algorithm_for(dimension, component.precision);
        let entries = component.entry_count as f64;
        let determinant = Footprint::of_determinant(own_sizes, algorithm, dimension, entries, threads);
        stages = stages.or(determinant.beside(entries * own_sizes.plain * component.entry_share()));
        patterns += 2.0 * size_of_val(&component.pattern.indices[..]) as f64;
    }
    if components.len() > 1 {
        let product = Footprint::of_product(sizes, plan.degree() + 2, threads);
        stages = stages.or(product.beside(plan.degree() as f64 * in_digits));
    }
    let longest_entry = components.iter().map(|component| component.entry_len).max().unwrap_or(0);
    let entry_bytes = EMPTY_ENTRY_BYTES + sizes.plain * longest_entry as f64 / plan.precision as f64;
    let entries = (nucleus.rank.pow(2) * plan.used_exponents(components).len()) as f64;
    Ok(stages.beside(entries * entry_bytes + patterns))
}
