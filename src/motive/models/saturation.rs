//! Enlarges a model at one prime 𝔭 until it is maximal there (the paper's section 2.1).
//!
//! 1. While some x has σ(x)·Φ ≡ 0 mod 𝔭^q, adjoin x/𝔭. The maximal model then lies in 𝔭⁻¹ times the model.
//! 2. Shrink to the largest sublattice on which Φ ≡ 0 mod 𝔭^(q−1).
//! 3. Divide that sublattice by 𝔭.
//!
//! The same code serves globally, and locally on coefficients that are kept modulo a power of 𝔭.

use super::lattice::Lattice;
use crate::error::{Result, refuse, within_limits};
use crate::field::{FiniteField, dense, power};
use crate::poly::{self, Bivariate, Composer, ExtensionField, Modulus, Poly, PolyMatrix};
use crate::resources::monitor::Monitor;
use crate::tuning::QUICK_PASSES;
use std::cell::OnceCell;
use std::cmp::Reverse;

/// The work at one prime.
pub(super) struct Saturation<'a> {
    residue: &'a ExtensionField,
    /// The exponent of 𝔭 in Δ, divided by q − 1. Each step of the index takes 𝔭^(q−1) out of Δ (Lemma 2.1.5).
    max_index: usize,
    /// In the local version, the power of 𝔭 that the coefficients are reduced by.
    truncation: Option<Modulus>,
    /// The most coefficients that the matrix may swell to.
    max_size: f64,
    qth_root: OnceCell<Composer<'a>>,
    monitor: &'a Monitor,
}

/// A model that is maximal at 𝔭, and the exponent of 𝔭 in the index of the old model in it.
pub(super) struct Saturated {
    pub lattice: Lattice,
    pub index: usize,
}

/// The change of e_target to e_target + factor·e_source.
struct Transvection {
    target: usize,
    source: usize,
    factor: Bivariate,
}

/// The least 𝔭-adic valuation in some rows, and a column that has it.
struct Pivot {
    valuation: usize,
    column: usize,
}

/// The leading 𝔭-adic digit of an entry of the pivot's column: a polynomial in t over F_𝔭.
struct Digit {
    row: usize,
    value: dense::Poly<ExtensionField>,
}

impl<'a> Saturation<'a> {
    /// For a model whose Δ has the prime with this multiplicity.
    pub fn global(residue: &'a ExtensionField, multiplicity: usize, max_size: f64, monitor: &'a Monitor) -> Self {
        let max_index = multiplicity / (residue.base().order() as usize - 1);
        Self { residue, max_index, truncation: None, max_size, qth_root: OnceCell::new(), monitor }
    }

    /// The version for this rank whose result is only right modulo 𝔭.
    pub fn local(mut self, rank: usize) -> Self {
        // A pass of step 1 loses q digits, one of step 2 loses one, and step 3 needs q.
        self.truncation = Some(self.modulus(self.q() * (self.max_index + 1) + rank + 1));
        self
    }

    fn field(&self) -> &'a FiniteField {
        self.residue.base()
    }

    fn q(&self) -> usize {
        self.field().order() as usize
    }

    fn prime_power(&self, exponent: usize) -> Poly {
        poly::pow(self.field(), self.residue.prime(), exponent as u64)
    }

    fn modulus(&self, exponent: usize) -> Modulus {
        Modulus::new(self.field(), self.prime_power(exponent))
    }

    /// The three steps. With index 0 the model was maximal, and the lattice of the result is to be ignored.
    pub fn run(&self, mut lattice: Lattice) -> Result<Saturated> {
        let mut index = 0;
        while index < self.max_index {
            let in_kernel = self.kernel(&mut lattice, self.q())?;
            if !in_kernel.contains(&true) {
                break;
            }
            index += in_kernel.iter().filter(|&&inside| inside).count();
            lattice.enlarge(self.field(), self.residue.prime(), &in_kernel);
        }
        let larger = if index < self.max_index { self.larger_model(lattice.clone())? } else { None };
        Ok(match larger {
            Some(larger) => Saturated { lattice: larger.lattice, index: index + larger.index },
            None => Saturated { lattice, index },
        })
    }

    /// Whether a quick test proves that the model is maximal.
    ///
    /// A larger model would stay larger when t takes a value in F_q, since σ fixes that. Then the row reductions are over a field,
    /// where no degree in t can grow. As a rule two passes of step 2 lose the whole rank.
    pub fn proves_maximal(mut self, matrix: &PolyMatrix) -> Result<bool> {
        // At a root of the prime, the determinant would gain powers of it.
        let value: &[u64] = if self.residue.prime()[0] == 0 { &[1] } else { &[] };
        let matrix = matrix.map(|entry| Bivariate::in_theta(entry.at_t(self.field(), value)));
        let mut lattice = Lattice { matrix, basis: None };
        // Each pass needs q − 1 digits, and loses one.
        self.truncation = Some(self.modulus(self.q() - 2 + QUICK_PASSES));
        let mut lost = 0;
        for _ in 0..QUICK_PASSES {
            let in_kernel = self.kernel(&mut lattice, self.q() - 1)?;
            lost += in_kernel.iter().filter(|&&inside| !inside).count();
            if lost >= in_kernel.len() || !in_kernel.contains(&false) {
                break;
            }
            lattice.shrink(self.field(), self.residue.prime(), &in_kernel);
        }
        Ok(lost >= lattice.matrix.rank())
    }

    /// For a matrix that may be singular. It may have no maximal model, since a vector that τ kills can be divided by 𝔭 without end.
    /// So steps 2 and 3 are repeated, at most `max_index` times, and as long as the matrix keeps within its size.
    ///
    /// After n rounds the model contains each model that lies in 𝔭^(−n) times the first.
    pub fn run_on_singular(&self, lattice: Lattice) -> Result<Saturated> {
        let mut saturated = Saturated { lattice, index: 0 };
        for _ in 0..self.max_index {
            let Some(larger) = within_limits(self.larger_model(saturated.lattice.clone()))?.flatten() else { break };
            saturated = Saturated { lattice: larger.lattice, index: saturated.index + larger.index };
        }
        Ok(saturated)
    }

    /// Steps 2 and 3: the largest model within 𝔭⁻¹ times this one, unless it is this one.
    fn larger_model(&self, mut lattice: Lattice) -> Result<Option<Saturated>> {
        let prime = self.residue.prime();
        let rank = lattice.matrix.rank();
        let mut lost = 0;
        // The result contains the model, so after losing the whole rank it is the model.
        while lost < rank {
            let in_kernel = self.kernel(&mut lattice, self.q() - 1)?;
            if !in_kernel.contains(&false) {
                lattice.enlarge(self.field(), prime, &in_kernel);
                return Ok(Some(Saturated { lattice, index: rank - lost }));
            }
            lost += in_kernel.iter().filter(|&&inside| !inside).count();
            lattice.shrink(self.field(), prime, &in_kernel);
        }
        Ok(None)
    }

    /// Changes the basis so that the marked vectors span the solutions of σ(x)·Φ ≡ 0 mod 𝔭^order, for order ≤ q.
    ///
    /// σ(x) is constant mod 𝔭^q, so the leading 𝔭-adic digits of the rows are F_𝔭[t]-linear in σ(x): this is
    /// row reduction over F_𝔭[t], one leading digit at a time. The rows that never hold a pivot end as zero.
    fn kernel(&self, lattice: &mut Lattice, order: usize) -> Result<Vec<bool>> {
        let modulus = self.modulus(order);
        let mut rows = reduced(&lattice.matrix, &modulus);
        let mut in_kernel = vec![true; rows.rank()];
        let mut steps = Vec::new();
        while let Some(pivot) = self.best_pivot(&rows, &in_kernel) {
            let mut digits = self.leading_digits(&rows, &in_kernel, &pivot);
            // Euclid's algorithm, until one row is left with a digit.
            loop {
                self.monitor.check()?;
                digits.retain(|digit| !digit.value.is_empty());
                digits.sort_by_key(|digit| (digit.value.len(), theta_degree_of_row(&lattice.matrix[digit.row])));
                let (least, others) = digits.split_first_mut().expect("the least valuation is attained");
                if others.is_empty() {
                    in_kernel[least.row] = false;
                    break;
                }
                for digit in others {
                    steps.push(self.reduce_digit(&mut rows, &modulus, digit, least));
                }
            }
        }
        if in_kernel.contains(&true) {
            self.apply(lattice, &steps)?;
        }
        Ok(in_kernel)
    }

    /// Among the entries of least valuation in the `active` rows, the one whose digit has the least degree in t.
    fn best_pivot(&self, rows: &PolyMatrix, active: &[bool]) -> Option<Pivot> {
        let mut candidates = Vec::new();
        for (row, _) in rows.rows().zip(active).filter(|(_, active)| **active) {
            for (column, entry) in row.iter().enumerate() {
                let terms = entry.coefficients().iter().enumerate().filter(|(_, c)| !c.is_empty());
                let leading = terms.map(|(t_degree, c)| (self.valuation(c), Reverse(t_degree))).min();
                candidates.extend(leading.map(|(valuation, Reverse(t_degree))| (valuation, t_degree, column)));
            }
        }
        candidates.into_iter().min().map(|(valuation, _, column)| Pivot { valuation, column })
    }

    fn valuation(&self, polynomial: &[u64]) -> usize {
        let (valuation, _) = poly::remove_factor(self.field(), polynomial, self.residue.prime());
        valuation
    }

    fn leading_digits(&self, rows: &PolyMatrix, active: &[bool], pivot: &Pivot) -> Vec<Digit> {
        let power = self.prime_power(pivot.valuation);
        let mut digits = Vec::new();
        for row in (0..rows.rank()).filter(|&row| active[row]) {
            let digit = self.residue.reduce(&rows[row][pivot.column].divided_by(self.field(), &power));
            digits.push(Digit { row, value: digit.into_coefficients() });
        }
        digits
    }

    /// Replaces a digit by its remainder modulo `divisor`, through a change of basis by the q-th root of the quotient.
    fn reduce_digit(
        &self,
        rows: &mut PolyMatrix,
        modulus: &Modulus,
        digit: &mut Digit,
        divisor: &Digit,
    ) -> Transvection {
        let field = self.field();
        let (quotient, remainder) = dense::div_rem(self.residue, std::mem::take(&mut digit.value), &divisor.value);
        digit.value = remainder;
        let mut factor = Bivariate::new(quotient).neg(field);
        if self.residue.modulus().degree() > 1 {
            let qth_root = self.qth_root.get_or_init(|| qth_root(self.residue));
            factor = factor.map(|c| qth_root.apply(c));
        }
        rows.add_row_multiple(field, digit.row, divisor.row, &factor.frobenius(field));
        for entry in &mut rows[digit.row] {
            *entry = entry.map(|c| modulus.reduce(c));
        }
        Transvection { target: digit.row, source: divisor.row, factor }
    }

    fn apply(&self, lattice: &mut Lattice, steps: &[Transvection]) -> Result<()> {
        let rank = lattice.matrix.rank();
        if let Some(truncation) = self.truncation.as_ref().filter(|_| !steps.is_empty()) {
            lattice.matrix = reduced(&lattice.matrix, truncation);
        }
        let mut degrees = lattice.matrix.degrees();
        for step in steps {
            self.monitor.check()?;
            lattice.transvect(self.field(), step.target, step.source, &step.factor);
            // A step changes one row and one column.
            for (i, j) in (0..rank).flat_map(|k| [(step.target, k), (k, step.source)]) {
                let entry = &mut lattice.matrix[i][j];
                if let Some(truncation) = &self.truncation {
                    *entry = entry.map(|c| truncation.reduce(c));
                }
                degrees = degrees.max(entry.degrees());
            }
            if (rank * rank) as f64 * degrees.size() <= self.max_size {
                continue;
            }
            // Degrees that have fallen since do not count.
            degrees = lattice.matrix.degrees();
            let size = lattice.matrix.size();
            if size > self.max_size {
                refuse!(
                    TooLarge,
                    "the maximal model swells to {size} coefficients, and the limit is {}",
                    self.max_size
                );
            }
        }
        Ok(())
    }
}

fn reduced(matrix: &PolyMatrix, modulus: &Modulus) -> PolyMatrix {
    matrix.map(|entry| entry.map(|c| modulus.reduce(c)))
}

fn theta_degree_of_row(row: &[Bivariate]) -> Option<usize> {
    row.iter().filter(|entry| !entry.is_zero()).map(|entry| entry.degrees().theta).max()
}

/// The q-th root in F_𝔭, which is the Frobenius applied deg 𝔭 − 1 times.
fn qth_root(residue: &ExtensionField) -> Composer<'_> {
    let modulus = residue.modulus();
    let compose = |a: &Poly, b: &Poly| Composer::new(modulus, b, 1).apply(a);
    let image = power(modulus.reduce(&[0, 1]), &modulus.frobenius(&[0, 1]), modulus.degree() as u64 - 1, compose);
    Composer::new(modulus, &image, 8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Degrees;
    use chacha20::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    /// Powers of the prime on the diagonal, hidden by operations on rows. Then the basis is changed.
    #[test]
    fn the_quick_test_passes_only_maximal_models() {
        let mut outcomes = [[0; 2]; 2];
        for seed in 0..200 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (q, prime) =
                [(2, &[0, 1][..]), (2, &[1, 1, 1]), (3, &[1, 1]), (3, &[1, 0, 1]), (4, &[0, 1])][seed as usize % 5];
            let field = FiniteField::new(q).unwrap();
            let rank = rng.random_range(2..5);
            let mut lattice = Lattice { matrix: PolyMatrix::identity(rank), basis: None };
            let mut multiplicity = 0;
            for i in 0..rank {
                let exponent = rng.random_range(0..q);
                multiplicity += exponent as usize;
                lattice.matrix[i][i] = Bivariate::t_minus_theta_power(&field, rng.random_range(0..2))
                    .multiplied_by(&field, &poly::pow(&field, prime, exponent));
            }
            for step in 0..3 * rank {
                let source = (step + rng.random_range(1..rank)) % rank;
                let factor =
                    Bivariate::monomial(1, Degrees { t: usize::from(step % 4 == 0), theta: rng.random_range(0..2) });
                match step / rank {
                    2 => lattice.transvect(&field, step % rank, source, &factor),
                    _ => lattice.matrix.add_row_multiple(&field, step % rank, source, &factor),
                }
            }
            let residue = ExtensionField::of_prime(&field, prime.to_vec());
            let monitor = Monitor::default();
            let saturation = || Saturation::global(&residue, multiplicity, f64::INFINITY, &monitor);
            let is_clear = saturation().proves_maximal(&lattice.matrix).unwrap();
            let is_maximal = saturation().local(rank).run(lattice).unwrap().index == 0;
            outcomes[usize::from(is_clear)][usize::from(is_maximal)] += 1;
        }
        assert!(outcomes[1][0] == 0 && outcomes[0][0] > 10 && outcomes[1][1] > outcomes[0][1], "{outcomes:?}");
    }
}
