//! Enlarging a model at one prime 𝔭 until it is maximal there.
//!
//! 1. While some x has σ(x)·Φ ≡ 0 mod 𝔭^q, adjoin x/𝔭. The maximal model then lies in 𝔭⁻¹ times the model.
//! 2. Shrink to the largest sublattice on which Φ ≡ 0 mod 𝔭^(q−1), and divide it by 𝔭.
//!
//! The same code serves globally, and locally on coefficients that are kept modulo a power of 𝔭.

use crate::error::{Result, refuse};
use crate::field::{FiniteField, dense};
use crate::monitor::Monitor;
use crate::poly::bivariate::{self, Bivariate};
use crate::poly::matrix::{self, PolyMatrix};
use crate::poly::{self, Composer, ExtensionField, Modulus, Poly};

/// A model, and its basis in terms of the first one.
#[derive(Clone, Debug)]
pub(super) struct Lattice {
    pub matrix: PolyMatrix,
    /// The basis is this matrix over `denominator`. Empty if nobody will ask for it.
    pub basis: PolyMatrix,
    pub denominator: Poly,
}

impl Lattice {
    /// Replaces e_target by e_target + factor·e_source.
    pub fn transvect(&mut self, field: &FiniteField, target: usize, source: usize, factor: &Bivariate) {
        add_row(field, &mut self.matrix, target, source, &bivariate::frobenius(field, factor));
        for row in &mut self.matrix {
            row[source] = bivariate::sub(field, &row[source], &bivariate::mul(field, factor, &row[target]));
        }
        if !self.basis.is_empty() {
            add_row(field, &mut self.basis, target, source, factor);
        }
    }
}

fn add_row(field: &FiniteField, rows: &mut PolyMatrix, target: usize, source: usize, factor: &Bivariate) {
    let sum = |(a, b): (&Bivariate, &Bivariate)| bivariate::add(field, a, &bivariate::mul(field, factor, b));
    rows[target] = rows[target].iter().zip(&rows[source]).map(sum).collect();
}

pub(super) struct AtPrime<'a> {
    pub residue: &'a ExtensionField,
    /// The most coefficients that the matrix may swell to.
    pub max_size: f64,
    pub monitor: &'a Monitor,
}

impl AtPrime<'_> {
    fn field(&self) -> &FiniteField {
        &self.residue.modulus().field
    }

    fn power(&self, exponent: usize) -> Poly {
        poly::pow(self.field(), &self.residue.modulus().polynomial, exponent as u64)
    }

    /// The maximal model and the exponent of 𝔭 in its index, given the exponent of 𝔭 in Δ. A `local` result is
    /// only right modulo 𝔭. With index 0, the result is to be ignored.
    pub fn saturate(&self, mut lattice: Lattice, multiplicity: usize, local: bool) -> Result<(Lattice, usize)> {
        let (q, rank) = (self.field().order() as usize, lattice.matrix.len());
        // A pass of step 1 loses q digits, one of step 2 loses one, and the end needs q.
        let precision =
            local.then(|| Modulus::new(self.field(), self.power(q * (multiplicity / (q - 1) + 1) + rank + 1)));
        let (mut index, most) = (0, multiplicity / (q - 1));
        while index < most {
            let kernel = self.kernel(&mut lattice, q, precision.as_ref())?;
            if !kernel.contains(&true) {
                break;
            }
            index += kernel.iter().filter(|&&inside| inside).count();
            self.shrink(&mut lattice, &kernel, true);
        }
        let (before, mut lost) = (lattice.clone(), 0);
        // The result contains the model, so losing the whole rank means that it is the model.
        while index < most && lost < rank {
            let kernel = self.kernel(&mut lattice, q - 1, precision.as_ref())?;
            if !kernel.contains(&false) {
                self.shrink(&mut lattice, &kernel, true);
                return Ok((lattice, index + rank - lost));
            }
            lost += kernel.iter().filter(|&&inside| !inside).count();
            self.shrink(&mut lattice, &kernel, false);
        }
        Ok((before, index))
    }

    /// Multiplies the basis vectors that are not `kept` by 𝔭, and then all by 1/𝔭 if `divide`.
    fn shrink(&self, lattice: &mut Lattice, kept: &[bool], divide: bool) {
        let (field, q) = (self.field(), self.field().order() as isize);
        let exponent = |i: usize| isize::from(!kept[i]) - isize::from(divide);
        let [once, almost, whole] = [1, q - 1, q].map(|n| self.power(n as usize));
        lattice.matrix = matrix::from_fn(kept.len(), |i, j| {
            let (entry, change) = (&lattice.matrix[i][j], q * exponent(i) - exponent(j));
            let power = if change.abs() == 1 {
                &once
            } else if change.abs() == q {
                &whole
            } else {
                &almost
            };
            match change.signum() {
                0 => entry.clone(),
                1 => bivariate::scale(field, entry, power),
                _ => bivariate::unscale(field, entry, power),
            }
        });
        for (row, _) in lattice.basis.iter_mut().zip(kept).filter(|(_, kept)| !**kept) {
            row.iter_mut().for_each(|entry| *entry = bivariate::scale(field, entry, &once));
        }
        if divide {
            lattice.denominator = poly::mul(field, &lattice.denominator, &once);
        }
    }

    /// Changes the basis so that the marked vectors span the solutions of σ(x)·Φ ≡ 0 mod 𝔭^order.
    ///
    /// σ(x) is constant mod 𝔭^q, so the leading 𝔭-adic digits of the rows are F_𝔭[t]-linear in σ(x): this is
    /// row reduction over F_𝔭[t], one leading digit at a time.
    fn kernel(&self, lattice: &mut Lattice, order: usize, precision: Option<&Modulus>) -> Result<Vec<bool>> {
        let (field, rank) = (self.field(), lattice.matrix.len());
        let modulus = Modulus::new(field, self.power(order));
        let reduced =
            |rows: &PolyMatrix, by: &Modulus| matrix::map(rows, |entry| bivariate::map(entry, |c| by.reduce(c)));
        let mut rows = reduced(&lattice.matrix, &modulus);
        let (mut active, mut steps, mut roots) = (vec![true; rank], Vec::new(), None);
        while let Some((valuation, column)) = self.best_pivot(&rows, &active) {
            let power = self.power(valuation);
            let digit = |entry: &Bivariate| self.residue.reduce(&bivariate::unscale(field, entry, &power));
            let mut digits: Vec<_> = (0..rank).filter(|&i| active[i]).map(|i| (i, digit(&rows[i][column]))).collect();
            loop {
                self.monitor.check()?;
                digits.retain(|(_, digit)| !digit.is_empty());
                digits.sort_by_key(|(i, digit)| {
                    (digit.len(), lattice.matrix[*i].iter().map(|x| bivariate::theta_len(x)).max())
                });
                let ((source, pivot), others) = digits.split_first_mut().expect("the least valuation is attained");
                if others.is_empty() {
                    active[*source] = false;
                    break;
                }
                for (target, digit) in others {
                    let (quotient, rest) = dense::div_rem(self.residue, std::mem::take(digit), pivot);
                    let roots: &Composer = roots.get_or_insert_with(|| self.inverse_frobenius());
                    let factor = bivariate::neg(field, &bivariate::map(&quotient, |c| roots.apply(c)));
                    add_row(field, &mut rows, *target, *source, &bivariate::frobenius(field, &factor));
                    rows[*target].iter_mut().for_each(|entry| *entry = bivariate::map(entry, |c| modulus.reduce(c)));
                    steps.push((*target, *source, factor));
                    *digit = rest;
                }
            }
        }
        for (target, source, factor) in steps.iter().filter(|_| active.contains(&true)) {
            self.monitor.check()?;
            lattice.transvect(field, *target, *source, factor);
            if let Some(precision) = precision {
                lattice.matrix = reduced(&lattice.matrix, precision);
            }
            let (t, theta) = matrix::degrees(&lattice.matrix);
            let size = (rank * rank) as f64 * (t + 1) as f64 * (theta + 1) as f64;
            if size > self.max_size {
                refuse!(
                    TooLarge,
                    "the maximal model swells to {size} coefficients, and the limit is {}",
                    self.max_size
                );
            }
        }
        Ok(active)
    }

    /// The least valuation in the active rows, and the column where it has the digit of least degree in t.
    fn best_pivot(&self, rows: &PolyMatrix, active: &[bool]) -> Option<(usize, usize)> {
        let prime = &self.residue.modulus().polynomial;
        let entries =
            rows.iter().zip(active).filter(|(_, active)| **active).flat_map(|(row, _)| row.iter().enumerate());
        let leading = entries.filter_map(|(column, entry)| {
            let terms = entry.iter().enumerate().filter(|(_, c)| !c.is_empty());
            let (valuation, degree) =
                terms.map(|(i, c)| (poly::remove_factor(self.field(), c, prime).0, std::cmp::Reverse(i))).min()?;
            Some((valuation, degree.0, column))
        });
        leading.min().map(|(valuation, _, column)| (valuation, column))
    }

    /// The q-th root in F_𝔭, which is the Frobenius applied deg 𝔭 − 1 times.
    fn inverse_frobenius(&self) -> Composer<'_> {
        let modulus = self.residue.modulus();
        let compose = |a: &Poly, b: &Poly| Composer::new(modulus, b, 1).apply(a);
        let root = crate::field::power(
            modulus.reduce(&[0, 1]),
            &modulus.frobenius(&[0, 1]),
            modulus.degree() as u64 - 1,
            compose,
        );
        Composer::new(modulus, &root, 8)
    }
}
