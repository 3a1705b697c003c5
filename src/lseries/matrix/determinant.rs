//! Builds the trace matrix, whole or by components, and takes its determinant.

use super::components::Component;
use super::entries::Entries;
use super::nucleus::Nucleus;
use super::plan::MatrixPlan;
use crate::backend::{ProductCoefficient, RingFamily};
use crate::charpoly::{Matrix, Pattern};
use crate::error::Result;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element, Scalar};
use crate::lseries::rings::in_capital_t;
use crate::poly::PolynomialInT;
use crate::series::{Coefficient, Multiplier, SeriesRing};

/// det(1 − U·A).
pub(crate) fn determinant<F: RingFamily>(
    problem: &Problem,
    plan: &MatrixPlan,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
) -> Result<PolynomialInT<Element<F>>> {
    let entries = Entries { problem, completion, multiplier };
    let matrix = match plan.components.as_deref() {
        _ if plan.degree() == 0 => Matrix::from_rows(Vec::new())?,
        None => whole_matrix(&entries, plan)?,
        Some(components) => return product_over_components(&entries, plan, components),
    };
    let algorithm = plan.algorithm_for(matrix.dimension(), plan.precision);
    completion.rings.determinant(multiplier, &matrix, algorithm).map(PolynomialInT)
}

fn whole_matrix<F: RingFamily>(entries: &Entries<F>, plan: &MatrixPlan) -> Result<Matrix<Element<F>>> {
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
        let pruned = by_exponent.pruned(|index| least[index], plan.precision, monitor)?;
        let numbered = pruned.numbered(&mut vec![Pattern::ZERO; requests.len()]);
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
    let pattern = pattern.pruned(|index| valuations[index], plan.precision, monitor)?;
    Ok(pattern.matrix(products.len(), ring.zero(), |index| std::mem::replace(&mut products[index], ring.zero())))
}

/// The K×K pattern that has, for each k and l, the position of q·k + q − 1 − l among the `exponents`.
fn pattern_of_exponents(nucleus: &Nucleus, exponents: &[usize]) -> Pattern {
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
fn spread_over_rank(by_exponent: &Pattern, rank: usize, count: usize) -> Pattern {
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

/// A polynomial in U as lists of digits, which belong to no ring.
type InDigits<F> = PolynomialInT<Vec<Scalar<F>>>;

fn to_digits<R: SeriesRing>(ring: &R, a: &[R::Element]) -> PolynomialInT<Vec<Coefficient<R>>> {
    a.iter().map(|coefficient| ring.coefficients(coefficient)).collect()
}

fn to_ring<R: SeriesRing>(ring: &R, a: &[Vec<Coefficient<R>>]) -> PolynomialInT<R::Element> {
    a.iter().map(|digits| ring.series(digits)).collect()
}

/// Each determinant is taken in a ring of its own precision.
fn product_over_components<F: RingFamily>(
    entries: &Entries<F>,
    plan: &MatrixPlan,
    components: &[Component],
) -> Result<PolynomialInT<Element<F>>> {
    let rings = entries.completion.rings;
    let multiplier = entries.multiplier;
    let ring = multiplier.ring;
    let used = UsedEntries::new(entries, plan, components)?;
    let mut factors = Vec::with_capacity(components.len());
    for component in components {
        let dimension = component.pattern.dimension;
        let algorithm = plan.algorithm_for(dimension, component.precision);
        if components.len() == 1 && component.precision == plan.precision {
            let matrix = used.into_matrix(ring, component);
            return rings.determinant(multiplier, &matrix, algorithm).map(PolynomialInT);
        }
        let own_ring = rings.ring(component.precision, dimension)?;
        let entry = |index| own_ring.series(&ring.coefficients(&used.products[used.position(index)]));
        let matrix = component.pattern.matrix(own_ring.zero(), entry);
        let determinant = rings.determinant(&multiplier.with_ring(&own_ring), &matrix, algorithm)?;
        factors.push(to_digits(&own_ring, &in_capital_t::trimmed(&own_ring, determinant)));
    }
    drop(used);
    Ok(to_ring(ring, &balanced_product(entries, factors)?))
}

/// The product of the halves' products, in a ring that is no longer than it.
fn balanced_product<F: RingFamily>(entries: &Entries<F>, mut factors: Vec<InDigits<F>>) -> Result<InDigits<F>> {
    if factors.len() == 1 {
        return Ok(factors.remove(0));
    }
    let second_half = factors.split_off(factors.len() / 2);
    let a = balanced_product(entries, factors)?;
    let b = balanced_product(entries, second_half)?;
    let longest = |factor: &InDigits<F>| factor.iter().map(Vec::len).max().unwrap_or(1);
    let precision = entries.multiplier.ring.precision().min(longest(&a) + longest(&b) - 1);
    let ring = entries.completion.rings.ring(precision, a.len().min(b.len()))?;
    let a = to_ring(&ring, &a);
    let b = to_ring(&ring, &b);
    Ok(to_digits(&ring, &in_capital_t::multiply(&entries.multiplier.with_ring(&ring), a, b, 1)?))
}

/// The coefficients of ρ·Φ at the powers of θ that stand in some component.
struct UsedEntries<E> {
    products: Vec<E>,
    /// For each entry exponent, its position among the used ones.
    positions: Vec<usize>,
    used_exponents: usize,
}

impl<E> UsedEntries<E> {
    fn new<F>(entries: &Entries<F>, plan: &MatrixPlan, components: &[Component]) -> Result<Self>
    where
        F: RingFamily<Ring: SeriesRing<Element = E>>,
    {
        let nucleus = &plan.nucleus;
        let exponents = nucleus.entry_exponents();
        let rho_exponents = nucleus.rho_exponents();
        let mut positions = vec![0; exponents.len()];
        let mut requests: Vec<ProductCoefficient> = Vec::new();
        for position in plan.used_exponents(components) {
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

    fn into_matrix<R: SeriesRing<Element = E>>(mut self, ring: &R, component: &Component) -> Matrix<E> {
        component.pattern.matrix(ring.zero(), |index| {
            let position = self.position(index);
            std::mem::replace(&mut self.products[position], ring.zero())
        })
    }
}
