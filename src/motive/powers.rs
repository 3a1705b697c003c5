//! Symmetric and exterior powers.

use super::{Entry, Motive, check_rank, split};
use crate::error::{Result, refuse};
use crate::limits;
use crate::monitor::Monitor;
use crate::poly::bivariate::{self, Bivariate};
use crate::poly::matrix::{self, check_size};
use crate::poly::{self};
use num_bigint::BigInt;
use std::collections::BTreeMap;

impl Motive {
    /// The n-th symmetric power, on the monomials of degree n in lexicographic order.
    ///
    /// # Errors
    /// If the result or the work is past a limit.
    pub fn symmetric_power(&self, n: usize) -> Result<Self> {
        if self.rank() == 1 { self.tensor_power(n) } else { self.power(n, false) }
    }

    /// The n-th exterior power, on the subsets of n basis vectors in lexicographic order.
    ///
    /// # Errors
    /// If n is above the rank, or the result or the work is past a limit.
    pub fn exterior_power(&self, n: usize) -> Result<Self> {
        if n > self.rank() {
            refuse!(
                InvalidArgument,
                "the exterior power {n} of a motive of rank {} is zero, which is no t-motive",
                self.rank()
            );
        }
        if n == self.rank() { self.determinant() } else { self.power(n, true) }
    }

    /// The highest exterior power.
    ///
    /// # Errors
    /// If the result or the work is past a limit.
    pub fn determinant(&self) -> Result<Self> {
        let field = &self.field;
        let mut product = Entry::polynomial(bivariate::one());
        for block in self.blocks() {
            let numerator = matrix::determinant(field, &block.numerator, &Monitor::of_thread())?;
            let denominator = poly::pow(field, &block.denominator, block.rank() as u64);
            product = product.mul(&Entry::new(field, numerator, &denominator, -&block.twist * block.rank()), field)?;
        }
        Self::from_entries(field, vec![vec![product]])
    }

    fn power(&self, n: usize, alternating: bool) -> Result<Self> {
        let (field, r) = (&self.field, self.rank());
        let (top, bottom) =
            if alternating { (r as f64, n.min(r - n)) } else { (n as f64 + r as f64 - 1.0, n.min(r - 1)) };
        let rank = (0..bottom).fold(1.0, |count, i| count * (top - i as f64) / (i + 1) as f64).round();
        check_rank(rank)?;
        let (t, theta) =
            self.blocks().map(|block| block.degrees()).fold((0f64, 0f64), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        let (t, theta) = (t * n as f64, theta * n as f64);
        check_size(rank, t, theta)?;
        let per_entry = if alternating { (n as f64).powi(3) } else { (n * r) as f64 };
        limits::check_operations("the power", rank * rank * per_entry * ((t + 1.0) * (theta + 1.0) + 8.0) * 16.0)?;

        // Each row keeps its own denominator and twist, so summands of very different twists stay apart.
        let mut numerator = matrix::from_fn(r, |_, _| Vec::new());
        let mut scalars = vec![(&[1u64][..], BigInt::ZERO); r];
        for summand in self.summands.iter() {
            for (&i, row) in summand.positions.iter().zip(&summand.block.numerator) {
                scalars[i] = (&summand.block.denominator, -&summand.block.twist);
                summand.positions.iter().zip(row).for_each(|(&j, entry)| numerator[i][j] = entry.clone());
            }
        }
        let basis = tuples(r, n, alternating);
        let minor = |rows: &[usize], columns: &Vec<usize>| {
            matrix::determinant(
                field,
                &matrix::from_fn(n, |i, j| numerator[rows[i]][columns[j]].clone()),
                &Monitor::of_thread(),
            )
        };
        let monitor = Monitor::of_thread();
        let image = |rows: &Vec<usize>| {
            monitor.check()?;
            let images: Vec<Bivariate> = if alternating {
                basis.iter().map(|columns| minor(rows, columns)).collect::<Result<_>>()?
            } else {
                let mut product = self.product_of_rows(rows.iter().map(|&i| &numerator[i]));
                basis.iter().map(|monomial| product.remove(monomial).unwrap_or_default()).collect()
            };
            let denominator = rows.iter().fold(vec![1], |product, &i| poly::mul(field, &product, scalars[i].0));
            let power: BigInt = rows.iter().map(|&i| &scalars[i].1).sum();
            Ok(images.into_iter().map(|x| Entry::new(field, x, &denominator, power.clone())).collect())
        };
        let rows = basis.iter().map(image).collect::<Result<_>>()?;
        Self::assemble(field, split(field, rows, &(0..basis.len()).collect::<Vec<_>>())?)
    }

    /// The product of linear forms in the basis vectors, by sorted tuple of indices.
    fn product_of_rows<'a>(&self, rows: impl Iterator<Item = &'a Vec<Bivariate>>) -> BTreeMap<Vec<usize>, Bivariate> {
        rows.fold(BTreeMap::from([(Vec::new(), bivariate::one())]), |product, row| {
            let mut next = BTreeMap::<_, Bivariate>::new();
            for (monomial, coefficient) in &product {
                for (j, entry) in row.iter().enumerate().filter(|(_, entry)| !entry.is_empty()) {
                    let mut longer = monomial.clone();
                    longer.insert(monomial.partition_point(|&i| i < j), j);
                    let sum = next.entry(longer).or_default();
                    *sum = bivariate::add(&self.field, sum, &bivariate::mul(&self.field, coefficient, entry));
                }
            }
            next
        })
    }
}

/// The increasing tuples of n indices below r, in lexicographic order.
fn tuples(r: usize, n: usize, strictly: bool) -> Vec<Vec<usize>> {
    let step = usize::from(strictly);
    let next = |tuple: &Vec<usize>| {
        let last = (0..n).rfind(|&i| tuple[i] + step * (n - 1 - i) + 1 < r)?;
        Some((0..n).map(|i| if i < last { tuple[i] } else { tuple[last] + 1 + step * (i - last) }).collect())
    };
    std::iter::successors(Some((0..n).map(|i| step * i).collect()), next).collect()
}
