//! The product of a series in T with one of the short factors, a coefficient at a time.

use super::plan::RecurrencePlan;
use super::scaling::Scaling;
use super::short_factors::FactorTerm;
use super::sparse::{Sparse, SparseIn};
use crate::error::Result;
use crate::series::{Coefficient, Combination, Multiplier, Operand, SeriesRing, working_set};
use crate::tuning::{MULTIPLES_PER_DOT, MULTIPLES_PER_DOT_TERM, MULTIPLES_WITHOUT_ROOM};
use std::borrow::Cow;
use std::collections::VecDeque;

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
        // A coefficient costs one multiple for each digit of the polynomial, or one dot product. The latter needs room for the
        // transforms of the polynomial and of as many coefficients as its degree.
        let multiples = scalar_cost * sparse.iter().map(Sparse::len).sum::<usize>();
        let is_faster = multiples <= MULTIPLES_PER_DOT + MULTIPLES_PER_DOT_TERM * degrees.len();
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
