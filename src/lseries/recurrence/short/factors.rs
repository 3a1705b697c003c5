//! The two factors with short coefficients that complete the determinant of the recurrence: det(1 − T·A_0) and, at a
//! finite place v, the local factor P_v. The latter takes v out of the product over all primes.

use crate::backend::RingFamily;
use crate::charpoly::{Matrix, Pattern};
use crate::error::Result;
use crate::field::{dense, power};
use crate::lseries::matrix::faster_algorithm;
use crate::lseries::problem::statement::Problem;
use crate::lseries::recurrence::sizes::RecurrencePlan;
use crate::lseries::recurrence::sparse::Sparse;
use crate::lseries::recurrence::steps::step::Recurrence;
use crate::lseries::rings::expansion::{Completion, Element, LocalEntry, Scalar};
use crate::resources::monitor::Monitor;
use crate::series::{Combination, Multiplier, Resources, SeriesRing};

/// The term u^shift·series·T^degree of a factor, where the shift includes the scaling w(degree).
pub(crate) struct FactorTerm<C> {
    pub degree: usize,
    pub shift: usize,
    pub digits: Vec<C>,
}

/// The terms of det(1 − T·A_0).
pub(crate) fn nucleus_factor<F: RingFamily>(
    plan: &RecurrencePlan,
    recurrence: &dyn Recurrence<F::Ring>,
    rings: &F,
    outer: &Multiplier<F::Ring>,
) -> Result<Vec<FactorTerm<Scalar<F>>>> {
    let len = plan.nucleus_len;
    let rank = plan.rank;
    let ring = rings.ring(plan.short_precision(), rank * len)?;
    // By j, then by i, then by the index of `nucleus_entries`.
    let mut lists = Vec::with_capacity(rank * rank);
    for j in 0..rank {
        outer.monitor.check()?;
        let unit = (0..rank).map(|i| if i == j { ring.one() } else { ring.zero() }).collect();
        lists.extend(recurrence.nucleus_entries(&ring, unit).rows);
    }
    // A_0 is a block Toeplitz matrix with the stride q, so its (r·K)² entries are taken from r² lists.
    let width = lists[0].len();
    let mut entries: Vec<_> = lists.into_iter().flatten().collect();
    let mut indices = Vec::with_capacity((rank * len).pow(2));
    for row in 0..rank * len {
        for column in 0..rank * len {
            let index = plan.pole.q * (row / rank) + len - 1 - column / rank;
            let list = column % rank * rank + row % rank;
            indices.push(if index < width { (list * width + index) as u32 } else { Pattern::ZERO });
        }
    }
    let whole = Pattern { dimension: rank * len, indices };
    let valuations: Vec<_> = entries.iter().map(|entry| ring.valuation(entry)).collect();
    let pattern = whole.pruned(&valuations, plan.short_precision(), outer.monitor)?;
    let matrix =
        pattern.matrix(entries.len(), ring.zero(), |index| std::mem::replace(&mut entries[index], ring.zero()))?;
    let algorithm = faster_algorithm(plan.speed, matrix.dimension(), plan.short_precision());
    let determinant = rings.determinant(&outer.with_ring(&ring), &matrix, algorithm)?;
    let term = |(degree, c)| FactorTerm { degree, shift: plan.scaling.exponent(degree), digits: ring.coefficients(c) };
    Ok(determinant.iter().enumerate().map(term).collect())
}

/// The terms of P_v = det(1 − T^d·v(t)^(−h)·Φ(a^(q^(d−1)))···Φ(a)), where v(t) is u times a unit.
pub(crate) fn local_factor<F: RingFamily>(
    problem: &Problem,
    plan: &RecurrencePlan,
    completion: &Completion<F>,
    conjugates: &[Scalar<F>],
    multiplier: &Multiplier<F::Ring>,
) -> Result<Vec<FactorTerm<Scalar<F>>>> {
    let degree = conjugates.len();
    let mut digits = digits_of_local_factor(problem, plan, completion, conjugates, multiplier.monitor)?;
    if degree > 1 {
        let ring = multiplier.ring;
        let prime = problem.place.omitted_prime();
        let unit = ring.series(&completion.expand(prime, 0, plan.precision + 1)?[1..]);
        let twist_factor =
            power(ring.one(), &ring.inverse(&unit).expect("v is separable"), plan.twist, |x, y| ring.mul(x, y));
        let mut twist_power = ring.one();
        for coefficient in &mut digits[1..] {
            twist_power = ring.mul(&twist_power, &twist_factor);
            *coefficient = ring.coefficients(&ring.mul(&ring.series(coefficient), &twist_power));
        }
    }
    // The term at T^(n·d) has the pole u^(−n·h), and is held times u^(n·m·q^c).
    let excess = plan.scaling.step - plan.twist as usize;
    Ok(digits
        .into_iter()
        .enumerate()
        .map(|(n, digits)| FactorTerm { degree: n * degree, shift: n * excess, digits })
        .collect())
}

/// The digits of the coefficients of det(1 − X·Φ(a^(q^(d−1)))···Φ(a)). The n-th is a polynomial in u of degree at most n·d·d_t.
///
/// They are cut off at the precision of the job. At a place of high degree that is far less than the exact local factor has.
pub(super) fn digits_of_local_factor<F: RingFamily>(
    problem: &Problem,
    plan: &RecurrencePlan,
    completion: &Completion<F>,
    conjugates: &[Scalar<F>],
    monitor: &Monitor,
) -> Result<Vec<Vec<Scalar<F>>>> {
    let precision = plan.precision.min(1 + plan.rank * conjugates.len() * problem.model.degrees.t);
    let ring = completion.rings.ring(precision, plan.rank)?;
    let frobenius = frobenius_matrix(plan, completion, conjugates, &ring, monitor)?;
    let quiet = monitor.without_progress();
    let multiplier = Multiplier::new(&ring, Resources::alone(&quiet));
    let algorithm = faster_algorithm(plan.speed, plan.rank, precision);
    let determinant = completion.rings.determinant(&multiplier, &frobenius, algorithm)?;
    Ok(determinant.iter().map(|c| ring.coefficients(c)).collect())
}

/// Φ(a^(q^(d−1)))···Φ(a), with t = a + u.
fn frobenius_matrix<F: RingFamily>(
    plan: &RecurrencePlan,
    completion: &Completion<F>,
    conjugates: &[Scalar<F>],
    ring: &F::Ring,
    monitor: &Monitor,
) -> Result<Matrix<Element<F>>> {
    let rank = plan.rank;
    let field = completion.field;
    let expanded: Vec<_> =
        plan.entries.iter().map(|entry| completion.expand_entry(LocalEntry::clone(entry))).collect::<Result<_>>()?;
    let mut product: Vec<_> =
        (0..rank * rank).map(|index| if index % (rank + 1) == 0 { ring.one() } else { ring.zero() }).collect();
    for conjugate in conjugates {
        monitor.check()?;
        let mut sums: Vec<Combination<F::Ring>> = vec![Vec::new(); rank * rank];
        for (index, by_u) in expanded.iter().enumerate() {
            let entry = Sparse::from_digits(
                field,
                by_u.iter().map(|in_theta| dense::evaluate(field, in_theta, conjugate)).collect(),
            );
            for j in 0..rank {
                sums[index / rank * rank + j].extend(entry.times(0, &product[index % rank * rank + j]));
            }
        }
        product = ring.combinations(&sums);
    }
    let mut entries = product.into_iter();
    Matrix::from_rows((0..rank).map(|_| entries.by_ref().take(rank).collect()).collect())
}
