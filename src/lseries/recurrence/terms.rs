//! Runs the recurrence, and assembles the c_n. With X = 1 − Σ Y_n·T^n of size s, and the product D of the short factors,
//!
//! L = D·det X = det W/D^(s−1),   where W = D·X.
//!
//! At the precision, W is a polynomial with about 1/s of the terms of L. So it takes fewer steps, and fewer long products.

use super::determinant::arithmetic::Entry;
use super::determinant::expansion::determinant;
use super::short::factors::{local_factor, nucleus_factor};
use super::short::running_product::{Exponent, RunningProduct};
use super::sizes::RecurrencePlan;
use super::steps::numerator::Column;
use super::steps::setting::Setting;
use super::steps::step::Recurrence;
use crate::backend::RingFamily;
use crate::error::{Result, refuse};
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element};
use crate::series::{Multiplier, SeriesRing};

/// Hands n and c_n to `visit`, in order. With one column, each c_n comes as soon as Y_n does, and none is held.
pub(crate) fn for_each_term<F: RingFamily>(
    problem: &Problem,
    plan: &RecurrencePlan,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
    visit: &mut (dyn FnMut(usize, Element<F>) + Send),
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
    let running = |exponent| -> Vec<_> {
        factors.iter().filter_map(|terms| RunningProduct::new(multiplier, plan, terms, exponent)).collect()
    };
    let mut complete = |n: usize, products: &mut [RunningProduct<F::Ring>], coefficient: Element<F>| {
        let coefficient = through(products, coefficient)?;
        if ring.valuation(&coefficient) < plan.scaling.exponent(n) {
            refuse!(Internal, "the recurrence gave a coefficient that is not integral");
        }
        visit(n, ring.shift_down(coefficient, plan.scaling.exponent(n)));
        Ok(())
    };

    let mut columns = setting.first_columns(plan, ring, recurrence.first_power());
    if columns.len() == 1 {
        let mut column = columns.remove(0);
        let mut products = running(Exponent::One);
        let mut coefficient = ring.one();
        for n in 1..plan.terms {
            multiplier.monitor.report("recurrence", n - 1, plan.terms - 1)?;
            let (mut advanced, completed) = multiplier
                .join_columns(|| recurrence.advance(ring, n, column), || complete(n - 1, &mut products, coefficient));
            completed?;
            column = advanced.next;
            coefficient = advanced.returned.remove(0);
        }
        return complete(plan.terms - 1, &mut products, coefficient);
    }
    let size = columns.len();
    let mut matrix = whole_matrix(plan, recurrence, multiplier, columns)?;
    let is_of_w = plan.entry_terms < plan.terms;
    if is_of_w {
        let times_short = |entry: Entry<F::Ring>| -> Result<Entry<F::Ring>> {
            multiplier.monitor.check()?;
            let mut products = running(Exponent::One);
            entry.into_iter().map(|coefficient| through(&mut products, coefficient)).collect()
        };
        let mut entries = multiplier.map_columns(matrix.into_iter().flatten().collect(), times_short).into_iter();
        matrix = (0..size).map(|_| entries.by_ref().take(size).collect()).collect::<Result<_>>()?;
    }
    let determinant = determinant(multiplier, plan.scaling, matrix, plan.terms)?;
    let mut products =
        if is_of_w { (1..size).flat_map(|_| running(Exponent::MinusOne)).collect() } else { running(Exponent::One) };
    for (n, coefficient) in determinant.into_iter().enumerate() {
        multiplier.monitor.check()?;
        complete(n, &mut products, coefficient)?;
    }
    Ok(())
}

/// The next coefficient of a series times all the products, from its own.
fn through<R: SeriesRing>(products: &mut [RunningProduct<R>], mut coefficient: R::Element) -> Result<R::Element> {
    for product in products {
        coefficient = product.next(coefficient)?;
    }
    Ok(coefficient)
}

/// The first terms of the transpose of X, which has the same determinant.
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
    for n in 1..plan.entry_terms {
        multiplier.monitor.report("recurrence", n - 1, plan.entry_terms - 1)?;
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
