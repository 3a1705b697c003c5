//! det(1 − U·A) for the trace matrix, as the product over its components.

use super::blocks::{UsedEntries, whole_matrix};
use super::components::Component;
use super::entries::Entries;
use super::plan::MatrixPlan;
use crate::backend::RingFamily;
use crate::charpoly::Matrix;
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
        let matrix = used.matrix_over(&own_ring, ring, component);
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
