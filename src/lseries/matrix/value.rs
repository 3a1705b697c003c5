//! The special value as a determinant. With B = u^(−k)·A, the L-series is det(1 − T·B), so its value at T = 1 is det(1 − B).
//!
//! For k > 0 that is u^(−k·n)·det(u^k − A), and the working precision makes up for the pole. It is a product over the components. Only
//! one whose determinant is zero at the precision needs its series, to find its first coefficient in powers of T − 1. Where the
//! product of the first coefficients is not zero at the precision, it is the first coefficient of the product.

use super::blocks::{UsedEntries, whole_matrix};
use super::entries::Entries;
use super::plan::{AtOne, MatrixPlan};
use crate::backend::RingFamily;
use crate::charpoly::{Matrix, Pencil, planes_for, run_determinant};
use crate::dense::Task;
use crate::error::Result;
use crate::field::{Binomials, Field};
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element};
use crate::series::{Multiple, Multiplier, SeriesRing};

/// u^(−pole)·value·(T − 1)^order.
pub(crate) struct FirstCoefficient<E> {
    pub order: usize,
    pub pole: usize,
    pub value: E,
}

/// The first coefficient of det(1 − T·B) in powers of T − 1. If its value is zero, the precision hides it.
pub(crate) fn first_coefficient<F: RingFamily>(
    problem: &Problem,
    plan: &MatrixPlan,
    at_one: AtOne,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
) -> Result<FirstCoefficient<Element<F>>> {
    let ring = multiplier.ring;
    let entries = Entries { problem, completion, multiplier };
    let block = |multiplier, matrix| Block { plan, at_one, completion, multiplier, matrix }.first_coefficient();
    let mut product = FirstCoefficient { order: 0, pole: 0, value: ring.one() };
    let components = match plan.components.as_deref() {
        _ if plan.degree() == 0 => return Ok(product),
        None => return block(multiplier, whole_matrix(&entries, plan)?),
        Some(components) => components,
    };
    let used = UsedEntries::new(&entries, plan, components)?;
    if let [component] = components {
        return block(multiplier, used.into_matrix(ring, component));
    }
    for component in components {
        let dimension = component.pattern.dimension;
        let own_ring = completion.rings.ring(at_one.precision_for(dimension, component.precision), dimension)?;
        let multiplier = &multiplier.with_ring(&own_ring);
        let matrix = used.matrix_over(&own_ring, ring, component);
        let factor = Block { plan, at_one, completion, multiplier, matrix }.first_coefficient()?;
        product.order += factor.order;
        product.pole += factor.pole;
        product.value = ring.mul(&product.value, &ring.series(&own_ring.coefficients(&factor.value)));
    }
    Ok(product)
}

/// A diagonal block of A, over the ring of its value.
struct Block<'a, F: RingFamily> {
    plan: &'a MatrixPlan,
    at_one: AtOne,
    completion: &'a Completion<'a, F>,
    multiplier: &'a Multiplier<'a, F::Ring>,
    matrix: Matrix<Element<F>>,
}

impl<F: RingFamily> Block<'_, F> {
    /// The k of u^k − A, which is 0 where B itself is integral.
    fn pole_of_row(&self) -> usize {
        self.at_one.pole_growth.max(0) as usize
    }

    fn first_coefficient(mut self) -> Result<FirstCoefficient<Element<F>>> {
        let ring = self.multiplier.ring;
        let n = self.matrix.dimension();
        if self.at_one.pole_growth < 0 {
            let decay = self.at_one.pole_growth.unsigned_abs() as usize;
            self.matrix = self.matrix.map(|entry| ring.shift_up(entry.clone(), decay));
        }
        // det(c − A) = (−1)^n·det(A − c).
        let diagonal = ring.neg(&ring.shift_up(ring.one(), self.pole_of_row()));
        let determinant = match self.by_pencil(&diagonal)? {
            Some(determinant) => determinant,
            None => run_determinant(self.multiplier, &self.matrix, &diagonal)?,
        };
        let pole = n * self.pole_of_row();
        if ring.valuation(&determinant) < ring.precision() {
            let value = if n.is_multiple_of(2) { determinant } else { ring.neg(&determinant) };
            return Ok(FirstCoefficient { order: 0, pole, value });
        }
        let (order, value) = self.by_series()?;
        Ok(FirstCoefficient { order, pole, value })
    }

    /// det(A + diagonal), if a pencil is the faster way to it.
    fn by_pencil(&self, diagonal: &Element<F>) -> Result<Option<Element<F>>> {
        let rings = self.completion.rings;
        let ring = self.multiplier.ring;
        let n = self.matrix.dimension();
        if self.at_one.work_of_pencil(self.plan.speed, n as f64, ring.precision()).is_none() {
            return Ok(None);
        }
        let constants = rings.ring(1, n)?;
        let multiplier = &self.multiplier.with_ring(&constants);
        let Some(form) = &planes_for(multiplier, Task::Hessenberg, n * self.pole_of_row()) else { return Ok(None) };
        let codes = |entry: &Element<F>| rings.pack(ring.coefficients(entry)).iter().collect::<Vec<_>>();
        let pencil = Pencil { multiplier, form, matrix: &self.matrix.map(codes), diagonal: &codes(diagonal) };
        Ok(Some(ring.series(&self.completion.embed(pencil.determinant()?))))
    }

    /// With det(1 − U·A) = Σ c_j·U^j, the coefficient of (T − 1)^m is u^(−k·n)·Σ binom(j, m)·u^(k·(n − j))·c_j.
    fn by_series(&self) -> Result<(usize, Element<F>)> {
        let ring = self.multiplier.ring;
        let n = self.matrix.dimension();
        let algorithm = self.plan.algorithm_for(n, ring.precision());
        let series = self.completion.rings.determinant(self.multiplier, &self.matrix, algorithm)?;
        let binomials = Binomials::of(self.completion.place.field());
        for order in 1..=n {
            let binomial = |j: usize| self.completion.field.of_code(binomials.get(j as u64, order as u64));
            let terms = (order..=n).map(|j| Multiple::new(binomial(j), self.pole_of_row() * (n - j), &series[j]));
            let sum = ring.combinations(&[terms.collect()]).remove(0);
            if ring.valuation(&sum) < ring.precision() {
                return Ok((order, sum));
            }
        }
        Ok((0, ring.zero()))
    }
}
