//! Interpolation of a symmetric polynomial in S variables, whose coefficients are lists over a field.
//!
//! It has degree at most n in each variable, and is given at the points whose coordinates are among the codes 0, …, n. The variables
//! are taken one at a time. In between, a table is symmetric in the exponents that are done and in the coordinates that are left, so
//! only sorted ones are held.

use crate::error::Result;
use crate::field::{Field, FiniteField, dense};
use crate::poly::Poly;
use crate::resources::monitor::Monitor;
use std::collections::BTreeMap;

/// The sorted lists of `count` numbers below `bound`, in lexicographic order.
pub(super) fn sorted_lists(count: usize, bound: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(vec![0; count]), move |list| {
        let last = list.iter().rposition(|&entry| entry + 1 < bound)?;
        Some([&list[..last], &vec![list[last] + 1; count - last]].concat())
    })
}

/// The number of those lists: binom(bound − 1 + count, count).
pub(super) fn number_of_lists(count: usize, bound: usize) -> f64 {
    let (small, large) = (count.min(bound - 1), count.max(bound - 1));
    (1..=small).map(|i| (large + i) as f64 / i as f64).product()
}

/// A sorted list and all its other arrangements, in lexicographic order.
pub(super) fn arrangements(sorted: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(sorted), |list| {
        let mut next = list.clone();
        let rise = next.windows(2).rposition(|pair| pair[0] < pair[1])?;
        let larger = next.iter().rposition(|&entry| entry > next[rise])?;
        next.swap(rise, larger);
        next[rise + 1..].reverse();
        Some(next)
    })
}

/// For each code i ≤ n, Lagrange's polynomial of degree n that is 1 there and 0 at the other codes.
fn lagrange_basis(field: &FiniteField, n: usize) -> Vec<Poly> {
    let linear = |code: u64| [field.neg(&code), 1];
    let all = (0..=n as u64).fold(vec![1], |product, code| dense::mul(field, &linear(code), &product));
    let mut basis = Vec::new();
    for code in 0..=n as u64 {
        let (others, _) = dense::div_rem(field, all.clone(), &linear(code));
        basis.push(dense::scale(
            field,
            &others,
            &field.inverse(&dense::evaluate(field, &others, &code)).expect("the codes differ"),
        ));
    }
    basis
}

/// The coefficients at the sorted exponents, from the `values` at the sorted points. All these lists have one length.
pub(super) fn interpolate(
    field: &FiniteField,
    n: usize,
    values: BTreeMap<Vec<usize>, Vec<u64>>,
    monitor: &Monitor,
) -> Result<BTreeMap<Vec<usize>, Vec<u64>>> {
    let (count, len) = values.first_key_value().map_or((0, 0), |(point, value)| (point.len(), value.len()));
    let basis = lagrange_basis(field, n);
    // A key is `done` exponents, and then the coordinates of the other variables.
    let mut table = values;
    for done in 1..=count {
        let mut next = BTreeMap::new();
        for exponents in sorted_lists(done, n + 1) {
            monitor.check()?;
            for rest in sorted_lists(count - done, n + 1) {
                let mut sum = vec![0; len];
                for (code, lagrange) in basis.iter().enumerate() {
                    let position = rest.partition_point(|&other| other < code);
                    let key = [&exponents[..done - 1], &rest[..position], &[code], &rest[position..]].concat();
                    field.add_multiple(&mut sum, &table[&key], &lagrange[exponents[done - 1]]);
                }
                next.insert([&exponents[..], &rest].concat(), sum);
            }
        }
        table = next;
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The polynomial is 3 + x·y² + x²·y over F_5.
    #[test]
    fn a_symmetric_polynomial_is_found_from_its_values() {
        let field = FiniteField::new(5).unwrap();
        let values =
            sorted_lists(2, 3).map(|p| (p.clone(), vec![(3 + p[0] * p[1] * (p[0] + p[1])) as u64 % 5])).collect();
        let mut found = interpolate(&field, 2, values, &Monitor::default()).unwrap();
        assert_eq!(found.len() as f64, number_of_lists(2, 3));
        found.retain(|_, c| c[0] != 0);
        assert_eq!(found, [(vec![0, 0], vec![3]), (vec![1, 2], vec![1])].into());
        assert!(arrangements(vec![0, 1, 1]).eq([[0, 1, 1], [1, 0, 1], [1, 1, 0]]));
    }
}
