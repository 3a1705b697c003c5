//! The memory of the recurrence.

use super::plan::RecurrencePlan;
use crate::backend::RingFamily;
use crate::charpoly::Algorithm;
use crate::error::Result;
use crate::lseries::footprint::{Footprint, Sizes};
use crate::lseries::problem::Problem;
use crate::tuning::{MINORS_SIZE, SPARSE_QUOTIENTS};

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

    // The running products hold as many coefficients as the degrees of det(1 − T·A_0) and of P_v.
    let local_degree = if at_infinity { 0 } else { plan.rank * plan.scaling.period };
    let held = (plan.rank * plan.nucleus_len + local_degree).min(2 * plan.terms) as f64;
    let has_long_products = size > 1
        || plan.nucleus_len > 0
        || plan.scaling.period > 1
        || plan.pole.order as u64 > SPARSE_QUOTIENTS
        || (plan.rank * problem.model.degrees.t > 8);
    if !has_long_products {
        return Ok(Footprint { needed: steps + held * plain, prepared: 0.0 });
    }
    let sizes = Sizes::of(ring);
    let local_digits =
        if plan.scaling.period > 1 { 3.0 * rank * plan.precision as f64 * rings.unpacked_bytes() } else { 0.0 };
    let running = Footprint::of_product(sizes, held as usize, threads).beside(local_digits);
    if size == 1 {
        return Ok(nucleus.or(Footprint { prepared: 2.0 * running.prepared, ..running }.beside(steps)));
    }
    let entry_bytes = plan.terms as f64 * plain;
    let matrix = (size * size) as f64 * entry_bytes;
    let prepared_entries = if size <= MINORS_SIZE { 2 } else { size * size / 2 + 2 * size };
    let determinant = Footprint {
        needed: matrix + (size - 1) as f64 * entry_bytes + Footprint::of_product(sizes, 0, threads).needed,
        prepared: (prepared_entries * plan.terms) as f64 * sizes.prepared + running.prepared,
    };
    Ok(nucleus.or(determinant).or(running.beside(entry_bytes)).or(Footprint::default().beside(matrix + steps)))
}

/// The terms in a sum of coefficients of S in the first step, where the most of them are visible.
fn first_terms_of_s(plan: &RecurrencePlan) -> f64 {
    let visible = plan.pole.q.min(plan.precision.div_ceil(plan.pole.power_of_q(plan.pole.level + 1)));
    visible as f64 * (plan.nucleus_len + plan.numerator_degree + 1).min(12 * plan.pole.order) as f64
}
