//! The determinant of a small matrix over the scaled series in T, whose constant term is the identity.
//!
//! Each product of two entries is a dot product for each power of T, so every coefficient is prepared once for all of them.

use super::scaling::Scaling;
use crate::charpoly::{Multiplier, Operand};
use crate::error::Result;
use crate::lseries::products::operands;
use crate::series::SeriesRing;
use crate::tuning::MINORS_SIZE;
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The coefficients of an entry. All entries have as many.
pub(super) type Entry<R> = Vec<<R as SeriesRing>::Element>;

type Prepared<'m, R> = Vec<Operand<'m, R>>;

struct Arithmetic<'m, R: SeriesRing> {
    multiplier: &'m Multiplier<'m, R>,
    scaling: Scaling,
    /// The coefficients of an entry.
    len: usize,
    /// For the progress, in products of entries.
    done: AtomicUsize,
    total: usize,
}

/// The determinant of a matrix of size at least 2, given by rows.
pub(super) fn determinant<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    scaling: Scaling,
    rows: Vec<Vec<Entry<R>>>,
) -> Result<Entry<R>> {
    let size = rows.len();
    let total = if size == 2 { 2 } else { (size.pow(3) + 2 * size) / 3 - 2 };
    let arithmetic = Arithmetic { multiplier, scaling, len: rows[0][0].len(), done: AtomicUsize::new(0), total };
    match size {
        3 if size <= MINORS_SIZE => arithmetic.by_minors(rows),
        _ => arithmetic.by_elimination(rows),
    }
}

impl<'m, R: SeriesRing> Arithmetic<'m, R> {
    fn prepared(&self, entry: Entry<R>) -> Prepared<'m, R> {
        operands(self.multiplier, entry)
    }

    fn negated(&self, entry: Entry<R>) -> Entry<R> {
        let ring = self.multiplier.ring;
        self.multiplier.map(entry, |coefficient| ring.neg(&coefficient))
    }

    fn count(&self, products: usize) -> Result<()> {
        self.multiplier.monitor.report(
            "determinant",
            self.done.fetch_add(products, Relaxed).min(self.total),
            self.total,
        )
    }

    /// Σ a·b over the pairs.
    fn sum_of_products(&self, pairs: &[(&Prepared<'m, R>, &Prepared<'m, R>)]) -> Result<Entry<R>> {
        self.count(pairs.len())?;
        let scaling = self.scaling;
        let terms = |n: usize| {
            pairs.iter().flat_map(move |(a, b)| (0..=n).map(move |i| (scaling.shift(n, i), (&a[i], &b[n - i]))))
        };
        scaling.dots(self.multiplier, self.len, pairs.len() * self.len / 2, terms)
    }

    /// entry + Σ a·b over the pairs.
    fn plus_products(&self, entry: Entry<R>, pairs: &[(&Prepared<'m, R>, &Prepared<'m, R>)]) -> Result<Entry<R>> {
        if pairs.is_empty() {
            return Ok(entry);
        }
        let ring = self.multiplier.ring;
        Ok(self
            .multiplier
            .map(entry.into_iter().zip(self.sum_of_products(pairs)?).collect(), |(a, b)| ring.add(&a, &b)))
    }

    /// a·d − b·c.
    fn two_by_two(&self, [a, b, c, d]: [Entry<R>; 4]) -> Result<Entry<R>> {
        let [a, minus_b, c, d] = [a, self.negated(b), c, d].map(|entry| self.prepared(entry));
        self.sum_of_products(&[(&a, &d), (&minus_b, &c)])
    }

    /// The expansion along the first row, in nine products. At most four entries are prepared at one time.
    fn by_minors(&self, rows: Vec<Vec<Entry<R>>>) -> Result<Entry<R>> {
        let mut entries = rows.into_iter().flatten();
        let [a, b, c, d, e, f, g, h, i] = std::array::from_fn(|_| entries.next().expect("there are nine"));
        // The cofactors of a, b and c are e·i − f·h, f·g − d·i and d·h − e·g.
        let [minus_d, minus_e] = [d, e].map(|entry| self.negated(entry));
        let [f, i] = [f, i].map(|entry| self.prepared(entry));
        let minus_cofactor_a = {
            let [minus_e, h] = [&minus_e, &h].map(|entry| self.prepared_copy(entry));
            self.sum_of_products(&[(&minus_e, &i), (&f, &h)])?
        };
        let [minus_d, g] = [minus_d, g].map(|entry| self.prepared(entry));
        let cofactor_b = self.sum_of_products(&[(&f, &g), (&minus_d, &i)])?;
        drop((f, i));
        let minus_cofactor_c = {
            let [e, h] = [self.negated(minus_e), h].map(|entry| self.prepared(entry));
            self.sum_of_products(&[(&minus_d, &h), (&e, &g)])?
        };
        drop((minus_d, g));
        let of_b = {
            let [b, cofactor_b] = [b, cofactor_b].map(|entry| self.prepared(entry));
            self.sum_of_products(&[(&b, &cofactor_b)])?
        };
        let [minus_a, minus_c] = [a, c].map(|entry| self.prepared(self.negated(entry)));
        let [for_a, for_c] = [minus_cofactor_a, minus_cofactor_c].map(|entry| self.prepared(entry));
        self.plus_products(of_b, &[(&minus_a, &for_a), (&minus_c, &for_c)])
    }

    fn prepared_copy(&self, entry: &Entry<R>) -> Prepared<'m, R> {
        self.multiplier.map(entry.iter().collect(), |coefficient| self.multiplier.operand_from(coefficient))
    }

    /// Crout's elimination, in which each entry is one sum of products. Every pivot has constant term 1, so none is
    /// searched for. The last two rows are left to `two_by_two`, which needs no division.
    fn by_elimination(&self, mut rows: Vec<Vec<Entry<R>>>) -> Result<Entry<R>> {
        let size = rows.len();
        // For each row the entries of −L, and for each column those of U, as far as they are known.
        let mut lower: Vec<Vec<Prepared<R>>> = (0..size).map(|_| Vec::new()).collect();
        let mut upper: Vec<Vec<Prepared<R>>> = (0..size).map(|_| Vec::new()).collect();
        let mut product_of_pivots: Option<Prepared<R>> = None;
        let mut reduced = |lower: &[Vec<Prepared<'m, R>>], upper: &[Vec<Prepared<'m, R>>], i: usize, j: usize| {
            let pairs: Vec<_> = lower[i].iter().zip(&upper[j]).collect();
            self.plus_products(std::mem::take(&mut rows[i][j]), &pairs)
        };
        for k in 0..size - 2 {
            let pivot = self.prepared(reduced(&lower, &upper, k, k)?);
            let column: Vec<_> = (k + 1..size).map(|i| reduced(&lower, &upper, i, k)).collect::<Result<_>>()?;
            for j in k + 1..size {
                let entry = self.prepared(reduced(&lower, &upper, k, j)?);
                upper[j].push(entry);
            }
            lower[k].clear();
            upper[k].clear();
            for (row, quotient) in lower[k + 1..].iter_mut().zip(self.negated_quotients(column, &pivot)?) {
                row.push(quotient);
            }
            product_of_pivots = Some(match product_of_pivots {
                Some(earlier) => self.prepared(self.sum_of_products(&[(&earlier, &pivot)])?),
                None => pivot,
            });
        }
        let [a, b, c, d] = [(2, 2), (2, 1), (1, 2), (1, 1)].map(|(i, j)| reduced(&lower, &upper, size - i, size - j));
        drop((lower, upper));
        let last = self.two_by_two([a?, b?, c?, d?])?;
        match product_of_pivots {
            Some(pivots) => self.sum_of_products(&[(&pivots, &self.prepared(last))]),
            None => Ok(last),
        }
    }

    /// −a/pivot for each dividend a, by x_n = −(a_n + Σ_(i≥1) pivot_i·x_(n−i)).
    fn negated_quotients(&self, dividends: Vec<Entry<R>>, pivot: &Prepared<'m, R>) -> Result<Vec<Prepared<'m, R>>> {
        self.count(dividends.len())?;
        let multiplier = self.multiplier;
        let ring = multiplier.ring;
        let mut quotients: Vec<Prepared<R>> = dividends.iter().map(|_| Vec::with_capacity(self.len)).collect();
        for n in 0..self.len {
            let known = &quotients;
            let terms = |row: usize| (1..=n).map(move |i| (self.scaling.shift(n, i), (&pivot[i], &known[row][n - i])));
            let sums = self.scaling.dots(multiplier, dividends.len(), n, terms)?;
            let pairs = sums.into_iter().zip(&dividends).collect();
            let next =
                multiplier.map(pairs, |(sum, a)| multiplier.operand(Cow::Owned(ring.neg(&ring.add(&a[n], &sum)))));
            for (quotient, coefficient) in quotients.iter_mut().zip(next) {
                quotient.push(coefficient);
            }
        }
        Ok(quotients)
    }
}
