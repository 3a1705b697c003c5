//! Sums and products of truncated series in one variable: the scaled ones in T, or those in T − 1.
//!
//! Each product of two entries is a dot product for each power of T, so every coefficient is prepared once for all of them.

use crate::error::Result;
use crate::lseries::recurrence::scaling::Scaling;
use crate::lseries::rings::in_capital_t::operands;
use crate::series::{Multiplier, Operand, SeriesRing};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The coefficients of an entry, of which there is at least one. Those that are left out are zero.
pub(crate) type Entry<R> = Vec<<R as SeriesRing>::Element>;

pub(super) type Prepared<'m, R> = Vec<Operand<'m, R>>;

pub(super) struct Arithmetic<'m, R: SeriesRing> {
    pub multiplier: &'m Multiplier<'m, R>,
    pub scaling: Scaling,
    /// The coefficients that are wanted of the determinant.
    pub len: usize,
    /// For the progress, in products of entries.
    done: AtomicUsize,
    total: usize,
}

impl<'m, R: SeriesRing> Arithmetic<'m, R> {
    /// For a determinant of this size.
    pub fn new(multiplier: &'m Multiplier<'m, R>, scaling: Scaling, len: usize, size: usize) -> Self {
        let total = if size <= 2 { 2 } else { (size.pow(3) + 2 * size) / 3 - 2 };
        Self { multiplier, scaling, len, done: AtomicUsize::new(0), total }
    }

    pub fn prepared_copy(&self, entry: &Entry<R>) -> Prepared<'m, R> {
        self.multiplier.map(entry.iter().collect(), |coefficient| self.multiplier.operand_from(coefficient))
    }

    pub fn prepared(&self, entry: Entry<R>) -> Prepared<'m, R> {
        operands(self.multiplier, entry)
    }

    pub fn count(&self, products: usize) -> Result<()> {
        self.multiplier.monitor.report(
            "determinant",
            self.done.fetch_add(products, Relaxed).min(self.total),
            self.total,
        )
    }

    /// Σ a·b over the pairs.
    pub fn sum_of_products(&self, pairs: &[(&Prepared<'m, R>, &Prepared<'m, R>)]) -> Result<Entry<R>> {
        self.count(pairs.len())?;
        let scaling = self.scaling;
        let len = pairs.iter().map(|(a, b)| a.len() + b.len() - 1).max().unwrap_or(1).min(self.len);
        let terms = |n: usize| {
            pairs.iter().flat_map(move |(a, b)| {
                let indices = (n + 1).saturating_sub(b.len())..a.len().min(n + 1);
                indices.map(move |i| (scaling.shift(n, i), (&a[i], &b[n - i])))
            })
        };
        scaling.dots(self.multiplier, len, pairs.len() * len / 2, terms)
    }

    /// The operation on each pair of coefficients.
    fn termwise(
        &self,
        mut a: Entry<R>,
        mut b: Entry<R>,
        operation: fn(&R, &R::Element, &R::Element) -> R::Element,
    ) -> Entry<R> {
        let ring = self.multiplier.ring;
        a.resize(a.len().max(b.len()), ring.zero());
        b.resize(a.len(), ring.zero());
        self.multiplier.map(a.into_iter().zip(b).collect(), |(a, b)| operation(ring, &a, &b))
    }

    /// entry + Σ a·b over the pairs.
    pub fn plus_products(&self, entry: Entry<R>, pairs: &[(&Prepared<'m, R>, &Prepared<'m, R>)]) -> Result<Entry<R>> {
        if pairs.is_empty() {
            return Ok(entry);
        }
        Ok(self.termwise(entry, self.sum_of_products(pairs)?, R::add))
    }

    pub fn product(&self, a: &Prepared<'m, R>, b: &Prepared<'m, R>) -> Result<Entry<R>> {
        self.sum_of_products(&[(a, b)])
    }

    pub fn difference(&self, a: Entry<R>, b: Entry<R>) -> Entry<R> {
        self.termwise(a, b, R::sub)
    }
}
