//! Approximant bases, by the divide and conquer of Giorgi, Jeannerod and Villard.
//!
//! For series f_1, …, f_k in x, the rows (p_1, …, p_k) with Σ p_i·f_i ≡ 0 modulo x^order are a free module of rank k. The basis
//! here is **reduced**: no row of the module has a lower degree than the least of its own.

use super::{Poly, copy, trimmed, zeros};
use crate::backend::native::{Cpu, NativeRing};
use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use crate::series::SeriesRing;
use crate::tuning::{SHORTEST_PIECE, STEPWISE_ORDER, STEPWISE_ORDER_PER_SERIES};
use std::ops::Range;

type Rows = Vec<Vec<Poly>>;

/// The rows of a reduced basis with their degrees, from the least degree on.
pub(crate) fn approximant_basis(field: &FiniteField, series: &[Poly], order: usize) -> Result<Vec<(usize, Vec<Poly>)>> {
    memory::check((series.len().pow(2) * size_of::<Poly>()) as f64)?;
    let mut degrees = vec![0; series.len()];
    let rows = basis(field, series, order, &mut degrees)?;
    let mut sorted: Vec<_> = degrees.into_iter().zip(rows).collect();
    sorted.sort_by_key(|(degree, _)| *degree);
    Ok(sorted)
}

/// A basis that is reduced if f_i counts with the degree `degrees[i]`. Those are replaced by the degrees of its rows.
fn basis(field: &FiniteField, series: &[Poly], order: usize, degrees: &mut [usize]) -> Result<Rows> {
    Monitor::of_thread().check()?;
    if order <= STEPWISE_ORDER.max(STEPWISE_ORDER_PER_SERIES * series.len()) {
        return step_by_step(field, series, order, degrees);
    }
    let half = order / 2;
    let first = basis(field, series, half, degrees)?;
    let rests = rests(field, &first, series, half..order)?;
    product(field, &basis(field, &rests, order - half, degrees)?, &first)
}

/// For each n, the row of least degree whose sum has a term x^n clears that term in the other rows, and is multiplied by x.
fn step_by_step(field: &FiniteField, series: &[Poly], order: usize, degrees: &mut [usize]) -> Result<Rows> {
    let count = series.len();
    // The coefficient of x^n in the entry j of a row stands at n·count + j.
    let mut rows = Vec::with_capacity(count);
    let mut sums = Vec::with_capacity(count);
    for (i, f) in series.iter().enumerate() {
        rows.push(zeros(count));
        rows[i][i] = 1;
        sums.push(zeros(order));
        sums[i].iter_mut().zip(f).for_each(|(target, code)| *target = *code);
    }
    for n in 0..order {
        Monitor::of_thread().check()?;
        let Some(source) = (0..count).filter(|&i| sums[i][n] != 0).min_by_key(|&i| degrees[i]) else { continue };
        let minus_inverse = field.neg(&field.inverse(&sums[source][n]).expect("the term is not zero"));
        for target in (0..count).filter(|&target| target != source) {
            let factor = field.mul(&sums[target][n], &minus_inverse);
            if factor != 0 {
                let [row, pivot_row] = rows.get_disjoint_mut([target, source]).expect("the rows differ");
                row.resize(row.len().max(pivot_row.len()), 0);
                field.add_multiple(row, pivot_row, &factor);
                let [sum, pivot] = sums.get_disjoint_mut([target, source]).expect("the rows differ");
                field.add_multiple(&mut sum[n..], &pivot[n..], &factor);
            }
        }
        rows[source].splice(..0, std::iter::repeat_n(0, count));
        sums[source].pop();
        sums[source].insert(0, 0);
        degrees[source] += 1;
    }
    let entries = |row: &Vec<u64>| {
        memory::claim::<Poly>(row.len());
        (0..count).map(|j| trimmed(field, row[j..].iter().step_by(count).copied().collect())).collect()
    };
    Ok(rows.iter().map(entries).collect())
}

fn longest(rows: &Rows) -> usize {
    rows.iter().flatten().map(Vec::len).max().unwrap_or(0).max(1)
}

/// These terms of Σ p_i·f_i, for each row. The f_i are cut into pieces as long as the p_i, which keeps the transforms short.
fn rests(field: &FiniteField, rows: &Rows, series: &[Poly], terms: Range<usize>) -> Result<Vec<Poly>> {
    let len = longest(rows).max(SHORTEST_PIECE);
    let start = terms.start.saturating_sub(longest(rows) - 1);
    let piece = |f: &Poly, from: usize| copy(&f[from.min(f.len())..(from + len).min(terms.end).min(f.len())]);
    let pieces: Rows =
        series.iter().map(|f| (start..terms.end).step_by(len).map(|from| piece(f, from)).collect()).collect();
    let mut rests = Vec::with_capacity(rows.len());
    for products in product(field, rows, &pieces)? {
        let mut sum = zeros((products.len() + 1) * len);
        for (number, product) in products.iter().enumerate() {
            field.add_multiple(&mut sum[number * len..], product, &1);
        }
        rests.push(copy(&sum[terms.start - start..terms.end - start]));
    }
    Ok(rests)
}

/// The product of two matrices. Each entry that is not zero is transformed once.
fn product(field: &FiniteField, left: &Rows, right: &Rows) -> Result<Rows> {
    let ring = NativeRing::tuned(field, longest(left) + longest(right) - 1, Cpu::best(), right.len());
    let prepared = |row: &Vec<Poly>| -> Vec<_> {
        memory::collected(row.iter().map(|entry| (!entry.is_empty()).then(|| ring.prepare(&ring.series(entry)))))
    };
    let right: Vec<_> = right.iter().map(prepared).collect();
    let mut rows = Vec::with_capacity(left.len());
    for row in left.iter().map(prepared) {
        Monitor::of_thread().check()?;
        let mut entries = Vec::new();
        for j in 0..right[0].len() {
            let terms: Vec<_> =
                row.iter().zip(&right).filter_map(|(a, of_right)| a.as_ref().zip(of_right[j].as_ref())).collect();
            entries.push(if terms.is_empty() {
                Vec::new()
            } else {
                trimmed(field, ring.coefficients(&ring.dot(&terms)))
            });
        }
        rows.push(entries);
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::{add, mul_low};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(30))]

        #[test]
        fn halving_gives_approximants_of_the_degrees_that_single_steps_give(
            q in prop::sample::select(vec![2u64, 3, 4, 9, 101]),
            codes in prop::collection::vec(prop::collection::vec(any::<u64>(), 0..700), 1..5),
            order in 0..700usize,
        ) {
            let field = FiniteField::new(q).unwrap();
            let series: Vec<Poly> = codes.iter().map(|f| trimmed(&field, f.iter().map(|code| code % q).collect())).collect();
            let mut expected = vec![0; series.len()];
            step_by_step(&field, &series, order, &mut expected).unwrap();
            expected.sort_unstable();
            for ((degree, row), expected) in approximant_basis(&field, &series, order).unwrap().into_iter().zip(expected) {
                prop_assert_eq!([degree + 1, row.iter().map(Vec::len).max().unwrap()], [expected + 1; 2]);
                let sum = row.iter().zip(&series).fold(Vec::new(), |sum, (p, f)| add(&field, &sum, &mul_low(&field, p, f, order)));
                prop_assert!(sum.is_empty());
            }
        }
    }
}
