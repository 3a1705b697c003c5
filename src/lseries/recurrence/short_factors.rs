//! The two factors with short coefficients that complete the determinant of the recurrence: det(1 − T·A_0) and, at a
//! finite place v, the local factor P_v. The latter takes v out of the product over all primes.

use super::plan::RecurrencePlan;
use super::scaling::Scaling;
use super::sparse::{Sparse, SparseIn};
use super::step::Recurrence;
use crate::backend::RingFamily;
use crate::charpoly::{Matrix, Multiplier, Operand, Pattern, Resources, working_set};
use crate::error::Result;
use crate::field::{dense, power};
use crate::lseries::expansion::{Completion, Element, LocalEntry, Scalar};
use crate::lseries::matrix::faster_algorithm;
use crate::lseries::problem::Problem;
use crate::resources::monitor::Monitor;
use crate::series::{Coefficient, Combination, SeriesRing};
use crate::tuning::{MULTIPLES_PER_DOT, MULTIPLES_WITHOUT_ROOM};
use std::borrow::Cow;
use std::collections::VecDeque;

/// The term u^shift·series·T^degree of a factor, where the shift includes the scaling w(degree).
pub(super) struct FactorTerm<C> {
    degree: usize,
    shift: usize,
    digits: Vec<C>,
}

/// The terms of det(1 − T·A_0).
pub(super) fn nucleus_factor<F: RingFamily>(
    plan: &RecurrencePlan,
    recurrence: &dyn Recurrence<F::Ring>,
    rings: &F,
    outer: &Multiplier<F::Ring>,
) -> Result<Vec<FactorTerm<Scalar<F>>>> {
    let len = plan.nucleus_len;
    let rank = plan.rank;
    let ring = rings.ring(plan.short_precision, rank * len)?;
    // By j, then by i, then by the index of `nucleus_entries`.
    let mut lists = Vec::with_capacity(rank * rank);
    for j in 0..rank {
        outer.monitor.check()?;
        let unit = (0..rank).map(|i| if i == j { ring.one() } else { ring.zero() }).collect();
        lists.extend(recurrence.nucleus_entries(&ring, unit).rows);
    }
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
    let pattern = whole.pruned(|index| valuations[index], plan.short_precision, outer.monitor)?;
    let matrix =
        pattern.matrix(entries.len(), ring.zero(), |index| std::mem::replace(&mut entries[index], ring.zero()));
    let algorithm = faster_algorithm(plan.speed, matrix.dimension(), plan.short_precision);
    let determinant = rings.determinant(&outer.with_ring(&ring), &matrix, algorithm)?;
    let term = |(degree, c)| FactorTerm { degree, shift: plan.scaling.exponent(degree), digits: ring.coefficients(c) };
    Ok(determinant.iter().enumerate().map(term).collect())
}

/// The terms of P_v = det(1 − T^d·v(t)^(−h)·Φ(a^(q^(d−1)))···Φ(a)), where v(t) is u times a unit.
pub(super) fn local_factor<F: RingFamily>(
    problem: &Problem,
    plan: &RecurrencePlan,
    completion: &Completion<F>,
    conjugates: &[Scalar<F>],
    multiplier: &Multiplier<F::Ring>,
) -> Result<Vec<FactorTerm<Scalar<F>>>> {
    let rank = plan.rank;
    let degree = conjugates.len();
    let precision = plan.precision.min(1 + rank * degree * problem.model.degrees.t);
    let short_ring = completion.rings.ring(precision, rank)?;
    let frobenius = frobenius_matrix(plan, completion, conjugates, &short_ring, multiplier.monitor)?;
    let quiet = multiplier.monitor.without_progress();
    let short_multiplier = Multiplier::new(&short_ring, Resources { threads: 1, budget: None, monitor: &quiet });
    let determinant =
        completion.rings.determinant(&short_multiplier, &frobenius, faster_algorithm(plan.speed, rank, precision))?;
    let mut digits: Vec<_> = determinant.iter().map(|c| short_ring.coefficients(c)).collect();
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
    let excess = plan.scaling.step - plan.twist as usize;
    Ok(digits
        .into_iter()
        .enumerate()
        .map(|(n, digits)| FactorTerm { degree: n * degree, shift: n * excess, digits })
        .collect())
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

/// Multiplies a series in T by a polynomial while its coefficients arrive. It holds only as many as the degree asks for.
pub(super) struct RunningProduct<'m, R: SeriesRing> {
    multiplier: &'m Multiplier<'m, R>,
    scaling: Scaling,
    degrees: Vec<usize>,
    /// The exponent of the next coefficient.
    n: usize,
    form: Form<'m, R>,
}

/// The terms of the polynomial, and the latest coefficients of the series from the newest on.
enum Form<'m, R: SeriesRing> {
    Sparse(Vec<SparseIn<R>>, VecDeque<R::Element>),
    Dense(Vec<Operand<'m, R>>, VecDeque<Operand<'m, R>>),
}

impl<'m, R: SeriesRing> RunningProduct<'m, R> {
    /// `None` for the polynomial 1. A scalar costs as much as `scalar_cost` of the prime field.
    pub fn new(
        multiplier: &'m Multiplier<R>,
        plan: &RecurrencePlan,
        terms: Vec<FactorTerm<Coefficient<R>>>,
        scalar_cost: usize,
    ) -> Option<Self> {
        let ring = multiplier.ring;
        let mut degrees = Vec::new();
        let mut sparse = Vec::new();
        for term in terms.into_iter().filter(|term| term.degree < plan.terms) {
            let series = Sparse::new(ring.field(), (term.shift..ring.precision()).zip(term.digits));
            if series.len() > 0 {
                degrees.push(term.degree);
                sparse.push(series);
            }
        }
        if degrees.len() == 1 {
            return None;
        }
        let multiples = scalar_cost * sparse.iter().map(Sparse::len).sum::<usize>();
        let is_faster = multiples <= MULTIPLES_PER_DOT[0] + MULTIPLES_PER_DOT[1] * degrees.len();
        let operands = degrees.len() + degrees[degrees.len() - 1] + working_set(0, 1);
        let form = if is_faster || (multiples <= MULTIPLES_WITHOUT_ROOM && !multiplier.can_prepare(operands)) {
            Form::Sparse(sparse, VecDeque::new())
        } else {
            Form::Dense(
                multiplier.map(sparse, |series| multiplier.operand(Cow::Owned(series.to_series(ring)))),
                VecDeque::new(),
            )
        };
        Some(Self { multiplier, scaling: plan.scaling, degrees, n: 0, form })
    }

    /// Takes the next coefficient of the series, and gives that of the product.
    pub fn next(&mut self, coefficient: R::Element) -> Result<R::Element> {
        let Self { multiplier, scaling, n, .. } = *self;
        let degrees = &self.degrees[..self.degrees.partition_point(|&degree| degree <= n)];
        let still_needed = self.degrees[self.degrees.len() - 1];
        self.n += 1;
        let mut sums = match &mut self.form {
            Form::Sparse(terms, latest) => {
                latest.push_front(coefficient);
                let mut sum: Combination<R> = Vec::new();
                for (term, &degree) in terms.iter().zip(degrees) {
                    sum.extend(term.times(scaling.shift(n, degree), &latest[degree]));
                }
                let sums = multiplier.ring.combinations(&[sum]);
                latest.truncate(still_needed);
                sums
            }
            Form::Dense(terms, latest) => {
                latest.push_front(multiplier.operand(Cow::Owned(coefficient)));
                let row = |_| {
                    terms.iter().zip(degrees).map(|(term, &degree)| (scaling.shift(n, degree), (term, &latest[degree])))
                };
                let sums = scaling.dots(multiplier, 1, degrees.len(), row)?;
                latest.truncate(still_needed);
                sums
            }
        };
        Ok(sums.remove(0))
    }
}
