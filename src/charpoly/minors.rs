//! det(1 − T·H) for a Hessenberg matrix whose subdiagonal is powers of u, column by column and without division.
//!
//! With Q_k the determinant for the leading k×k block, and u^W(i,k) the product of the subdiagonal between rows
//! i and k: Q_(k+1) = Q_k − Σ_(i≤k) H_ik·u^W(i,k)·T^(k−i+1)·Q_i.

use crate::error::Result;
use crate::series::{Multiplier, Operand, SeriesRing};
use std::borrow::Cow;
use std::collections::VecDeque;

/// A series, plain and prepared.
pub(super) type Entry<'a, R> = (<R as SeriesRing>::Element, Operand<'a, R>);

pub(super) struct Column<'a, R: SeriesRing> {
    /// −H_0k, …, −H_kk.
    pub negated: Vec<Entry<'a, R>>,
    /// The valuation of H_(k,k−1).
    pub subdiagonal: usize,
}

pub(super) struct Minors<'a, R: SeriesRing> {
    multiplier: &'a Multiplier<'a, R>,
    /// Q_k, Q_(k−1), …, each with its W(i,k), as long as that is below the precision.
    recent: VecDeque<(usize, Vec<Operand<'a, R>>)>,
    current: Vec<R::Element>,
}

impl<'a, R: SeriesRing> Minors<'a, R> {
    pub fn new(multiplier: &'a Multiplier<'a, R>) -> Self {
        Self {
            multiplier,
            recent: VecDeque::from([(0, vec![multiplier.operand(Cow::Owned(multiplier.ring.one()))])]),
            current: vec![multiplier.ring.one()],
        }
    }

    pub fn extend(&mut self, column: Column<'a, R>, more_follow: bool) -> Result<()> {
        let multiplier = self.multiplier;
        let ring = self.multiplier.ring;
        for (shift, _) in self.recent.iter_mut().skip(1) {
            *shift += column.subdiagonal;
        }
        self.recent.retain(|(shift, _)| *shift < ring.precision());
        let shifted = column.negated.into_iter().rev().zip(self.recent.iter().map(|(shift, _)| *shift)).collect();
        let factors = multiplier.map(shifted, |((entry, operand), shift)| match shift {
            0 => operand,
            _ => multiplier.shared_operand(Cow::Owned(ring.shift_up(entry, shift))),
        });
        let terms = |degree: usize| {
            let minors = self.recent.iter().zip((0..=degree).rev());
            minors.zip(&factors).map(|(((_, minor), index), factor)| (&minor[index], factor))
        };
        let changes = multiplier.dots(self.current.len(), factors.len(), terms)?;
        drop(factors);
        self.current.push(ring.zero());
        for (coefficient, change) in self.current[1..].iter_mut().zip(changes) {
            if ring.valuation(&change) < ring.precision() {
                *coefficient = ring.add(coefficient, &change);
            }
        }
        if more_follow {
            let prepared =
                multiplier.map(self.current.iter().collect(), |coefficient| multiplier.operand_from(coefficient));
            self.recent.push_front((0, prepared));
        }
        Ok(())
    }

    pub fn finish(self) -> Vec<R::Element> {
        self.current
    }
}
