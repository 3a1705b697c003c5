//! Runs the recurrence, and assembles the c_n.

use super::determinant::{Entry, determinant};
use super::numerator::Column;
use super::plan::RecurrencePlan;
use super::running_product::RunningProduct;
use super::setting::Setting;
use super::short_factors::{local_factor, nucleus_factor};
use super::step::Recurrence;
use crate::backend::RingFamily;
use crate::error::{Result, refuse};
use crate::field::Field;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element};
use crate::series::{Multiplier, SeriesRing};

/// Hands n and c_n to `visit`, in order. With one column, each c_n comes as soon as Y_n does, and none is held.
pub(crate) fn for_each_term<F: RingFamily>(
    problem: &Problem,
    plan: &RecurrencePlan,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
    visit: &mut dyn FnMut(usize, Element<F>),
) -> Result<()> {
    let ring = multiplier.ring;
    let field = completion.field;
    let setting = Setting::new(plan, completion)?;
    let recurrence = &*setting.recurrence(plan, field);

    let mut factors = Vec::new();
    if plan.nucleus_len > 0 {
        factors.push(nucleus_factor(plan, recurrence, completion.rings, multiplier)?);
    }
    if problem.place.prime().is_some() {
        factors.push(local_factor(problem, plan, completion, &setting.conjugates, multiplier)?);
    }
    let products = factors.into_iter().filter_map(|terms| RunningProduct::new(multiplier, plan, terms, field.degree()));
    let mut products: Vec<_> = products.collect();
    let mut complete = |n: usize, mut coefficient: Element<F>| {
        for product in &mut products {
            coefficient = product.next(coefficient)?;
        }
        if ring.valuation(&coefficient) < plan.scaling.exponent(n) {
            refuse!(Internal, "the recurrence gave a coefficient that is not integral");
        }
        visit(n, ring.shift_down(coefficient, plan.scaling.exponent(n)));
        Ok(())
    };

    let mut columns = setting.first_columns(plan, ring, recurrence.first_power());
    if columns.len() == 1 {
        let mut column = columns.remove(0);
        complete(0, ring.one())?;
        for n in 1..plan.terms {
            multiplier.monitor.report("recurrence", n - 1, plan.terms - 1)?;
            let mut advanced = recurrence.advance(ring, n, column);
            column = advanced.next;
            complete(n, advanced.returned.remove(0))?;
        }
        return Ok(());
    }
    let matrix = whole_matrix(plan, recurrence, multiplier, columns)?;
    for (n, coefficient) in determinant(multiplier, plan.scaling, matrix)?.into_iter().enumerate() {
        multiplier.monitor.check()?;
        complete(n, coefficient)?;
    }
    Ok(())
}

/// The transpose of 1 − Σ Y_n·T^n, which has the same determinant.
fn whole_matrix<R: SeriesRing>(
    plan: &RecurrencePlan,
    recurrence: &dyn Recurrence<R>,
    multiplier: &Multiplier<R>,
    mut columns: Vec<Column<R::Element>>,
) -> Result<Vec<Vec<Entry<R>>>> {
    let ring = multiplier.ring;
    let size = columns.len();
    let constant = |i: usize, j: usize| vec![if i == j { ring.one() } else { ring.zero() }];
    let mut matrix: Vec<Vec<Entry<R>>> = (0..size).map(|j| (0..size).map(|i| constant(i, j)).collect()).collect();
    for n in 1..plan.terms {
        multiplier.monitor.report("recurrence", n - 1, plan.terms - 1)?;
        let steps = multiplier.map_columns(std::mem::take(&mut columns), |column| recurrence.advance(ring, n, column));
        for (entries, advanced) in matrix.iter_mut().zip(steps) {
            columns.push(advanced.next);
            for (entry, coefficient) in entries.iter_mut().zip(advanced.returned) {
                entry.push(coefficient);
            }
        }
    }
    Ok(matrix)
}
