//! Series in T whose coefficients have poles, held as integral ones.
//!
//! At a finite place of degree d, each d-th step of the recurrence divides by a series of valuation m·q^c. So the
//! coefficient of T^n is held multiplied by u^w(n), where w(n) = m·q^c·⌊n/d⌋. A product of the terms at T^i and T^j is then
//! shifted by w(i + j) − w(i) − w(j), which is m·q^c if i mod d and j mod d **carry**, and 0 otherwise.

use crate::error::Result;
use crate::field::Field;
use crate::series::{Factors, Multiple, Multiplier, SeriesRing};

#[derive(Clone, Copy)]
pub(super) struct Scaling {
    /// d.
    pub period: usize,
    /// m·q^c, or 0 at infinity.
    pub step: usize,
}

impl Scaling {
    /// w(n).
    pub fn exponent(self, n: usize) -> usize {
        self.step * (n / self.period)
    }

    /// The shift of a term of the product at T^n that has a factor at T^i.
    pub fn shift(self, n: usize, i: usize) -> usize {
        if i % self.period > n % self.period { self.step } else { 0 }
    }

    /// For each row, a coefficient of a sum of products. `terms(row)` gives about `width` terms, each with its `shift`.
    pub fn dots<'o, 'm: 'o, R: SeriesRing + 'm, I>(
        self,
        multiplier: &Multiplier<R>,
        count: usize,
        width: usize,
        terms: impl Fn(usize) -> I + Sync,
    ) -> Result<Vec<R::Element>>
    where
        I: Iterator<Item = (usize, Factors<'o, 'm, R>)>,
    {
        let with_shift = |wanted: usize| {
            multiplier.dots(count, width, |row| terms(row).filter(move |term| term.0 == wanted).map(|term| term.1))
        };
        let mut sums = with_shift(0)?;
        if self.period > 1 {
            let one = multiplier.ring.field().one();
            for (sum, carried) in sums.iter_mut().zip(with_shift(self.step)?) {
                let both = vec![Multiple::new(one.clone(), 0, &*sum), Multiple::new(one.clone(), self.step, &carried)];
                *sum = multiplier.ring.combinations(&[both]).remove(0);
            }
        }
        Ok(sums)
    }
}
