//! The memory of the recurrence.

use super::at_one_plan::AtOnePlan;
use super::plan::RecurrencePlan;
use crate::backend::RingFamily;
use crate::charpoly::Algorithm;
use crate::error::Result;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::footprint::{Footprint, Sizes};
use crate::tuning::{MINORS_SIZE, MULTIPLES_PER_DOT, MULTIPLES_WITHOUT_ROOM, SPARSE_QUOTIENTS};

/// A term in the list of a linear combination, with what a ring makes of it.
const TERM_BYTES: f64 = 64.0;

/// The bytes of the columns of P_n, and of what the steps on them hold on so many threads.
fn bytes_of_steps(problem: &Problem, plan: &RecurrencePlan, plain: f64, threads: usize) -> f64 {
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
    plain * (size as f64 * rank * width) + threads.min(size) as f64 * (plain * in_step + TERM_BYTES * listed_terms)
}

/// The footprint of det(1 − T·A_0), which is computed first, in a ring of its own.
fn footprint_of_nucleus(plan: &RecurrencePlan, rings: &impl RingFamily, threads: usize) -> Result<Footprint> {
    let dimension = plan.rank * plan.nucleus_len;
    let sizes = Sizes::of(&rings.ring(plan.short_precision(), dimension)?);
    let list_len = (plan.nucleus_len + 1 + plan.numerator_degree) as f64 + plan.pole.q as f64 * plan.nucleus_len as f64;
    let entries = (plan.rank * plan.rank) as f64 * list_len;
    Ok(Footprint::of_determinant(sizes, Algorithm::Hessenberg, dimension, entries, threads)
        .beside(entries * sizes.plain))
}

/// The footprint at T = 1, where an entry of W has `len` coefficients.
pub(crate) fn footprint_at_one<F: RingFamily>(
    problem: &Problem,
    plan: &AtOnePlan,
    len: usize,
    rings: &F,
    ring: &F::Ring,
    threads: usize,
) -> Result<Footprint> {
    let sizes = Sizes::of(ring);
    let size = plan.recurrence.columns();
    let entry_bytes = len as f64 * sizes.plain;
    let matrix = (size * size) as f64 * entry_bytes;
    let being_multiplied = Footprint::of_product(sizes, 0, threads).needed;
    let short = (plan.short_degree + 1) as f64 * plan.short_digits as f64 * rings.unpacked_bytes();
    // D is applied by linear combinations if it has few digits. For one column there is then no product at all.
    let has_products = plan.short_digits * plan.recurrence.speed.degree > MULTIPLES_PER_DOT
        || plan.recurrence.pole.order as u64 > SPARSE_QUOTIENTS;
    let in_steps = bytes_of_steps(problem, &plan.recurrence, sizes.plain, threads) + 2.0 * matrix + entry_bytes;
    let summing = Footprint::default().beside(in_steps + if has_products { being_multiplied } else { 0.0 });
    // The minors of one size are at most half of all 2^s, and those of two consecutive sizes at most three quarters.
    let (minors, prepared_entries) =
        if size <= MINORS_SIZE { (size, 2) } else { (3 << (size - 2), (1 << (size - 1)) + 2 * size) };
    let determinant = match size {
        1 if !has_products && plan.recurrence.scaling.period == 1 => Footprint::default(),
        _ => Footprint {
            needed: matrix + minors as f64 * entry_bytes + being_multiplied,
            prepared: (prepared_entries * len) as f64 * sizes.prepared,
        },
    };
    Ok(footprint_of_nucleus(&plan.recurrence, rings, threads)?.or(summing).or(determinant).beside(short))
}

/// The footprint of the whole series. Its stages are A_0, the steps, the determinant and the running products. With one column
/// there is no determinant, and the steps and the products take turns.
pub(crate) fn footprint<F: RingFamily>(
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
    let steps = bytes_of_steps(problem, plan, plain, threads);
    let nucleus = footprint_of_nucleus(plan, rings, threads)?;

    // The running products hold as many coefficients as the degrees of det(1 − T·A_0) and of P_v, beside their own.
    let local_degree = if at_infinity { 0 } else { plan.rank * plan.scaling.period };
    let held = (plan.rank * plan.nucleus_len + local_degree).min(2 * plan.terms) as f64;
    let factor_terms = (plan.rank * (plan.nucleus_len + 1) + 2) as f64;
    let sizes = Sizes::of(ring);
    let being_multiplied = Footprint::of_product(sizes, 0, threads).needed;
    let all_prepared = (held + factor_terms) * sizes.prepared;

    // Factors with few digits are applied as linear combinations if there is no room for transforms.
    let factor_digits = (plan.rank * plan.nucleus_len + 1) * plan.short_precision() * usize::from(plan.nucleus_len > 0)
        + (plan.rank + 1) * (plan.rank * problem.model.degrees.t + 1);
    let has_sparse_factors = plan.scaling.period == 1 && plan.speed.degree * factor_digits <= MULTIPLES_WITHOUT_ROOM;
    if size == 1 && has_sparse_factors && plan.pole.order as u64 <= SPARSE_QUOTIENTS {
        let is_always_sparse = plan.speed.degree * factor_digits <= MULTIPLES_PER_DOT;
        let prepared = if is_always_sparse { 0.0 } else { all_prepared + being_multiplied };
        return Ok(nucleus.or(Footprint { needed: steps + held * plain, prepared }));
    }
    // At a place of higher degree, the coefficients of P_v are as long as the series, and are held digit by digit.
    let local_digits =
        if plan.scaling.period > 1 { (rank + 2.0) * plan.precision as f64 * rings.unpacked_bytes() } else { 0.0 };
    let running =
        Footprint { needed: (held + factor_terms) * plain + being_multiplied + local_digits, prepared: all_prepared };
    if size == 1 {
        return Ok(nucleus.or(running.beside(steps)));
    }
    // Minors prepare two entries at a time. Elimination keeps what is known of L and U, which is at most half of the matrix.
    let series_bytes = plan.terms as f64 * plain;
    let matrix = (size * size * plan.entry_terms) as f64 * plain;
    let minor_terms = plan.terms.min((size - 1) * plan.entry_terms);
    let (held, prepared) = match size {
        2 => (matrix + series_bytes, 2 * plan.entry_terms),
        3..=MINORS_SIZE => (matrix + 2.0 * series_bytes, plan.entry_terms + minor_terms),
        _ => (
            matrix.max(size as f64 * series_bytes) + (size - 1) as f64 * series_bytes,
            (size * size / 2 + 2 * size) * plan.terms,
        ),
    };
    let determinant = Footprint { needed: held + being_multiplied, prepared: prepared as f64 * sizes.prepared };
    // With W, each thread multiplies an entry by D, and the determinant is divided s − 1 times.
    let times =
        |count: usize| Footprint { needed: count as f64 * running.needed, prepared: count as f64 * running.prepared };
    let by_short = match plan.entry_terms < plan.terms {
        true => times(threads.min(size * size)).beside(matrix).or(times(size - 1).beside(series_bytes)),
        false => running.beside(series_bytes),
    };
    Ok(nucleus.or(determinant).or(by_short).or(Footprint::default().beside(matrix + steps)))
}

/// The terms in a sum of coefficients of S in the first step, where the most of them are visible.
fn first_terms_of_s(plan: &RecurrencePlan) -> f64 {
    let visible = plan.pole.q.min(plan.precision.div_ceil(plan.pole.power_of_q(plan.pole.level + 1)));
    visible as f64 * (plan.nucleus_len + plan.numerator_degree + 1).min(12 * plan.pole.order) as f64
}
