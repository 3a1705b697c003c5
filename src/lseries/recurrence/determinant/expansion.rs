//! The determinant of a small matrix of truncated series in one variable: the scaled ones in T, or those in T − 1.

use super::arithmetic::{Arithmetic, Entry, Prepared};
use crate::error::Result;
use crate::lseries::recurrence::scaling::Scaling;
use crate::series::{Multiplier, SeriesRing};
use crate::tuning::{ALL_MINORS_SIZE, MINORS_SIZE};
use std::borrow::Cow;

/// The first `len` coefficients of the determinant of a matrix of size at least 2, given by rows, whose constant term is the identity.
pub(crate) fn determinant<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    scaling: Scaling,
    rows: Vec<Vec<Entry<R>>>,
    len: usize,
) -> Result<Entry<R>> {
    let size = rows.len();
    let arithmetic = Arithmetic::new(multiplier, scaling, len, size);
    let mut determinant = match size {
        3 if size <= MINORS_SIZE => arithmetic.by_minors(rows)?,
        _ => arithmetic.by_elimination(rows)?,
    };
    determinant.resize(len, multiplier.ring.zero());
    Ok(determinant)
}

/// The determinant of any matrix of series in T − 1, which all have one length.
pub(crate) fn determinant_at_one<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    mut rows: Vec<Vec<Entry<R>>>,
) -> Result<Entry<R>> {
    let len = rows[0][0].len();
    let arithmetic = Arithmetic::new(multiplier, Scaling { period: 1, step: 0 }, len, rows.len());
    match rows.len() {
        1 => Ok(rows.remove(0).remove(0)),
        2 => arithmetic.by_elimination(rows),
        3..=MINORS_SIZE => arithmetic.by_minors(rows),
        size if size <= ALL_MINORS_SIZE => arithmetic.by_all_minors(rows),
        _ => arithmetic.by_pivots(rows),
    }
}

impl<'m, R: SeriesRing> Arithmetic<'m, R> {
    /// a·d − b·c. Prepared entries are most of the memory, so only two exist at one time.
    fn two_by_two(&self, [a, b, c, d]: [Entry<R>; 4]) -> Result<Entry<R>> {
        let ad = self.product(&self.prepared(a), &self.prepared(d))?;
        let bc = self.product(&self.prepared(b), &self.prepared(c))?;
        Ok(self.difference(ad, bc))
    }

    /// The expansion along the first row, in nine products: a·(e·i − f·h) − b·(d·i − f·g) − c·(e·g − d·h).
    ///
    /// Each product in the minors shares a factor with the next. Again only two entries are prepared at one time.
    fn by_minors(&self, rows: Vec<Vec<Entry<R>>>) -> Result<Entry<R>> {
        let mut entries = rows.into_iter().flatten();
        let [a, b, c, d, e, f, g, h, i] = std::array::from_fn(|_| entries.next().expect("there are nine"));
        let i = self.prepared(i);
        let ei = self.product(&self.prepared_copy(&e), &i)?;
        let d = self.prepared(d);
        let di = self.product(&d, &i)?;
        drop(i);
        let h = self.prepared(h);
        let dh = self.product(&d, &h)?;
        drop(d);
        let f = self.prepared(f);
        let minor_a = self.difference(ei, self.product(&f, &h)?);
        drop(h);
        let g = self.prepared(g);
        let minor_b = self.difference(di, self.product(&f, &g)?);
        drop(f);
        let minus_minor_c = self.difference(self.product(&self.prepared(e), &g)?, dh);
        drop(g);
        let mut sum = self.product(&self.prepared(a), &self.prepared(minor_a))?;
        for (entry, minor) in [(b, minor_b), (c, minus_minor_c)] {
            let product = self.product(&self.prepared(entry), &self.prepared(minor))?;
            sum = self.difference(sum, product);
        }
        Ok(sum)
    }

    /// The minors of the first rows on every set of columns, each by its expansion along its last row. It divides by nothing.
    fn by_all_minors(&self, rows: Vec<Vec<Entry<R>>>) -> Result<Entry<R>> {
        let size = rows.len();
        // A set of columns is the number with those bits. The minors on sets of other sizes are empty.
        let mut minors: Vec<Entry<R>> = vec![Vec::new(); 1 << size];
        let mut rows = rows.into_iter();
        for (j, entry) in rows.next().into_iter().flatten().enumerate() {
            minors[1 << j] = entry;
        }
        for (last, row) in (1..).zip(rows) {
            let row: Vec<_> = row.into_iter().map(|entry| self.prepared(entry)).collect();
            let smaller: Vec<_> = minors.iter_mut().map(|minor| self.prepared(std::mem::take(minor))).collect();
            for set in (0..minors.len()).filter(|set| set.count_ones() == last + 1) {
                // The signs alternate, from + in the last column.
                let mut by_sign = [Vec::new(), Vec::new()];
                for (position, j) in (0..size).rev().filter(|j| set >> j & 1 == 1).enumerate() {
                    by_sign[position % 2].push((&row[j], &smaller[set ^ 1 << j]));
                }
                minors[set] = self.difference(self.sum_of_products(&by_sign[0])?, self.sum_of_products(&by_sign[1])?);
            }
        }
        Ok(minors.swap_remove((1 << size) - 1))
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
    fn negated_quotients(&self, mut dividends: Vec<Entry<R>>, pivot: &Prepared<'m, R>) -> Result<Vec<Prepared<'m, R>>> {
        self.count(dividends.len())?;
        let multiplier = self.multiplier;
        let ring = multiplier.ring;
        let mut quotients: Vec<Prepared<R>> = dividends.iter().map(|_| Vec::with_capacity(self.len)).collect();
        for dividend in &mut dividends {
            dividend.resize(self.len, ring.zero());
        }
        for n in 0..self.len {
            let known = &quotients;
            let terms = |row: usize| {
                (1..pivot.len().min(n + 1)).map(move |i| (self.scaling.shift(n, i), (&pivot[i], &known[row][n - i])))
            };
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
