//! The memory of the recurrence.

use super::plan::RecurrencePlan;
use crate::backend::RingFamily;
use crate::charpoly::Algorithm;
use crate::error::Result;
use crate::lseries::footprint::{Footprint, Sizes};
use crate::lseries::problem::Problem;
use crate::tuning::{MINORS_SIZE, MULTIPLES_PER_DOT, MULTIPLES_WITHOUT_ROOM, SPARSE_QUOTIENTS};

/// A term in the list of a linear combination, with what a ring makes of it.
const TERM_BYTES: f64 = 64.0;

pub(in crate::lseries) fn footprint<F: RingFamily>(
    problem: &Problem,
    plan: &RecurrencePlan,
    rings: &F,
    ring: &F::Ring,
    threads: usize,
) -> Result<Footprint> {
    let plain = Sizes::plain(ring);
    let rank = plan.rank as f64;
    let size = plan.columns();
    let at_infinity = problem.place.prime().is_none();

    // A step holds its column, that column times the powers of t, F·P_n, and the next column with y and a temporary.
    let width = (plan.nucleus_len + 1) as f64;
    let product_width = width + plan.numerator_degree as f64;
    let t_powers = if plan.scaling.period > 1 { problem.model.degrees.t as f64 * width } else { 0.0 };
    // A linear factor of F makes a second copy of the product. So does a pass for all of S, which has up to q·(K + 1) terms.
    let second_copy = if plan.pole.excess_degree() > 0 || (at_infinity && plan.numerator_degree > 10) {
        2.0 * product_width
    } else {
        0.0
    };
    let in_step = rank * (t_powers + product_width + second_copy + width + 2.0);
    let listed_terms =
        rank * width * (rank * problem.model.degrees.size() + if at_infinity { first_terms_of_s(plan) } else { 0.0 });
    let steps =
        plain * (size as f64 * rank * width) + threads.min(size) as f64 * (plain * in_step + TERM_BYTES * listed_terms);

    let short_sizes = Sizes::of(&rings.ring(plan.short_precision, plan.rank * plan.nucleus_len)?);
    let short_entries = rank * rank * (product_width + plan.pole.q as f64 * plan.nucleus_len as f64);
    let nucleus = Footprint::of_determinant(
        short_sizes,
        Algorithm::Hessenberg,
        plan.rank * plan.nucleus_len,
        short_entries,
        threads,
    )
    .beside(short_entries * short_sizes.plain);

    // The running products hold as many coefficients as the degrees of det(1 − T·A_0) and of P_v, beside their own.
    let local_degree = if at_infinity { 0 } else { plan.rank * plan.scaling.period };
    let held = (plan.rank * plan.nucleus_len + local_degree).min(2 * plan.terms) as f64;
    let factor_terms = (plan.rank * (plan.nucleus_len + 1) + 2) as f64;
    let sizes = Sizes::of(ring);
    let being_multiplied = Footprint::of_product(sizes, 0, threads).needed;
    let all_prepared = (held + factor_terms) * sizes.prepared;

    // Factors with few digits are applied as linear combinations if there is no room for transforms.
    let factor_digits = (plan.rank * plan.nucleus_len + 1) * plan.short_precision * usize::from(plan.nucleus_len > 0)
        + (plan.rank + 1) * (plan.rank * problem.model.degrees.t + 1);
    let has_sparse_factors = plan.scaling.period == 1 && plan.speed.degree * factor_digits <= MULTIPLES_WITHOUT_ROOM;
    if size == 1 && has_sparse_factors && plan.pole.order as u64 <= SPARSE_QUOTIENTS {
        let is_always_sparse = plan.speed.degree * factor_digits <= MULTIPLES_PER_DOT[0];
        let prepared = if is_always_sparse { 0.0 } else { all_prepared + being_multiplied };
        return Ok(nucleus.or(Footprint { needed: steps + held * plain, prepared }));
    }
    let local_digits =
        if plan.scaling.period > 1 { (rank + 2.0) * plan.precision as f64 * rings.unpacked_bytes() } else { 0.0 };
    let running =
        Footprint { needed: (held + factor_terms) * plain + being_multiplied + local_digits, prepared: all_prepared };
    if size == 1 {
        return Ok(nucleus.or(running.beside(steps)));
    }
    let entry_bytes = plan.terms as f64 * plain;
    let matrix = (size * size) as f64 * entry_bytes;
    let prepared_entries = if size <= MINORS_SIZE { 2 } else { size * size / 2 + 2 * size };
    let determinant = Footprint {
        needed: matrix + (size - 1) as f64 * entry_bytes + being_multiplied,
        prepared: (prepared_entries * plan.terms) as f64 * sizes.prepared + running.prepared,
    };
    Ok(nucleus.or(determinant).or(running.beside(entry_bytes)).or(Footprint::default().beside(matrix + steps)))
}

/// The terms in a sum of coefficients of S in the first step, where the most of them are visible.
fn first_terms_of_s(plan: &RecurrencePlan) -> f64 {
    let visible = plan.pole.q.min(plan.precision.div_ceil(plan.pole.power_of_q(plan.pole.level + 1)));
    visible as f64 * (plan.nucleus_len + plan.numerator_degree + 1).min(12 * plan.pole.order) as f64
}
