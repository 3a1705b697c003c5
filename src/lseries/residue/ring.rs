//! The residue fields of some places, with what the operator and the local factor both need of them.

use crate::backend::native::{Residue, ResidueFields};
use crate::error::Result;
use crate::lseries::problem::pole::{Coefficients, Pair, Sign};
use crate::poly::Bivariate;
use crate::resources::monitor::Monitor;

/// The first coefficients of a series in ε.
pub(super) type InEpsilon = Vec<Residue>;

/// The residue fields as the coefficients of polynomials in θ. There t_i is a conjugate of a.
pub(super) struct Residues<'a> {
    pub fields: ResidueFields,
    /// a, a^q, …, a^(q^(d−1)).
    pub conjugates: Vec<Residue>,
    pub monitor: &'a Monitor,
}

impl Residues<'_> {
    pub fn t_power(&self, i: usize) -> &Residue {
        &self.conjugates[i % self.conjugates.len()]
    }

    /// The first `len` coefficients in θ of a polynomial at t = x.
    pub fn at_t(&self, polynomial: &Bivariate, x: &Residue, len: usize) -> Vec<Residue> {
        let fields = &self.fields;
        let mut sums = vec![Residue::default(); len];
        for in_theta in polynomial.coefficients().iter().rev() {
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = fields.add(&fields.mul(sum, x), &fields.constant(*in_theta.get(j).unwrap_or(&0)));
            }
        }
        sums
    }

    /// The value at x of the polynomial with these coefficients.
    pub fn value(&self, coefficients: &[Residue], x: &Residue) -> Residue {
        coefficients.iter().rfold(Residue::default(), |sum, c| self.fields.add(&self.fields.mul(&sum, x), c))
    }

    /// The determinant of a matrix whose entries have one length, up to its sign.
    ///
    /// By Bird's algorithm, the determinant of X is ±(Y_n)_00, where Y_1 = X and Y_(k+1) = μ(Y_k)·X. Here μ(Y) is Y above the
    /// diagonal, 0 below it, and has −Σ_(j>i) Y_jj in position (i, i).
    pub fn determinant(&self, x: &[Vec<InEpsilon>]) -> Result<InEpsilon> {
        let size = x.len();
        let count = x[0][0].len();
        let mut y = x.to_vec();
        // After each step one more row is zero, and only the part on and above the diagonal is read.
        for rows in (1..size).rev() {
            let mut later_diagonal = vec![Residue::default(); count];
            for i in (0..=rows).rev() {
                let next = later_diagonal.iter().zip(&y[i][i]).map(|(sum, c)| self.fields.sub(sum, c)).collect();
                y[i][i] = std::mem::replace(&mut later_diagonal, next);
            }
            for (i, row) in y.iter_mut().enumerate().take(rows) {
                self.monitor.check()?;
                let mut products = Vec::new();
                for j in i..if rows == 1 { 1 } else { size } {
                    let mut product = Vec::with_capacity(count);
                    for n in 0..count {
                        let mut terms = Vec::with_capacity((size - i) * (n + 1));
                        for (entry, row_of_x) in row.iter().zip(x).skip(i) {
                            terms.extend(entry[..=n].iter().zip(row_of_x[j][..=n].iter().rev()));
                        }
                        product.push(self.fields.dot(&terms));
                    }
                    products.push(product);
                }
                row.truncate(i);
                row.append(&mut products);
            }
        }
        Ok(y.swap_remove(0).swap_remove(0))
    }
}

impl Coefficients for Residues<'_> {
    type Element = Residue;

    fn linear(&self, i: usize, sign: Sign, pairs: &[Pair<Residue>]) -> Vec<Residue> {
        let zero = Residue::default();
        let mut results = Vec::with_capacity(pairs.len());
        for (x, y) in pairs {
            let product = self.fields.mul(x.unwrap_or(&zero), self.t_power(i));
            let y = y.unwrap_or(&zero);
            results.push(match sign {
                Sign::Plus => self.fields.sub(&product, y),
                Sign::Minus => self.fields.sub(y, &product),
            });
        }
        results
    }
}
