//! L_v modulo v near T = 1, for a prime v of degree d ≥ 2 with the root a.
//!
//! Write the twist as G = F/(β − θ)^m with t = a and 1 ≤ m < q. Modulo v, the series is det(1 − T·A) for A: f ↦ C(G·f), on the
//! polynomials of degree below K and the simple poles at α_n = β^(q^n), for 1 ≤ n ≤ d. A pole moves from α_n to α_(n+1), and the one
//! at α_d = β ends there. All else returns to α_1 or is a polynomial. So the poles after the first are eliminated one by one, which
//! leaves a determinant of size r + r·K. It is taken at T = 1 + ε, and nothing is divided.

use super::ring::{InEpsilon, Residues};
use crate::backend::native::Residue;
use crate::error::Result;
use crate::field::{Binomials, Field, FiniteField};
use crate::lseries::problem::pole::{Coefficients, Pole};
use crate::motive::Model;

/// The coefficients of a polynomial in θ.
type InTheta = Vec<Residue>;

/// The operator A of one summand, over the residue fields.
pub(super) struct Operator<'a> {
    ring: &'a Residues<'a>,
    binomials: &'a Binomials,
    pole: &'a Pole,
    /// K.
    nucleus_len: usize,
    minus_one: u64,
    /// The powers of ε that are kept.
    count: usize,
    /// F, by rows.
    numerator: Vec<Vec<InTheta>>,
}

impl<'a> Operator<'a> {
    pub fn new(
        field: &FiniteField,
        ring: &'a Residues,
        binomials: &'a Binomials,
        model: &Model,
        pole: &'a Pole,
        count: usize,
    ) -> Self {
        let mut numerator = Vec::new();
        for row in model.matrix.rows() {
            let mut entries: Vec<_> =
                row.iter().map(|entry| ring.at_t(entry, ring.t_power(0), model.degrees.theta + 1)).collect();
            pole.multiply_by_excess(ring, &mut entries);
            numerator.push(entries);
        }
        let nucleus_len = pole.nucleus_len(model.degrees.theta + pole.excess_degree());
        Self { ring, binomials, pole, nucleus_len, minus_one: field.characteristic() - 1, count, numerator }
    }

    /// entry += sign·T^n·value.
    fn add_term(&self, entry: &mut InEpsilon, sign: u64, n: usize, value: &Residue) {
        for (j, sum) in entry.iter_mut().enumerate() {
            let factor = sign * self.binomials.get(n as u64, j as u64) % (self.minus_one + 1);
            if factor != 0 {
                *sum = self.ring.fields.plus_multiple(sum, value, factor);
            }
        }
    }

    /// Subtracts T^n·C(f) from the rows of a column that belong to the polynomials in coordinate i.
    fn subtract_cartier(&self, column: &mut [InEpsilon], i: usize, n: usize, f: &InTheta) {
        let rank = self.numerator.len();
        for (k, coefficient) in f.iter().skip(self.pole.q - 1).step_by(self.pole.q).enumerate() {
            self.add_term(&mut column[rank * (k + 1) + i], self.minus_one, n, coefficient);
        }
    }

    /// A column of the identity. Its first r rows are those of the pole at α_1, and then come r for each θ^k.
    fn unit_column(&self, index: usize) -> Vec<InEpsilon> {
        let mut column = vec![vec![Residue::default(); self.count]; self.numerator.len() * (self.nucleus_len + 1)];
        column[index][0] = self.ring.fields.constant(1);
        column
    }

    /// The column of 1 − T·A for θ^l in coordinate j.
    fn column_of_polynomial(&self, l: usize, j: usize) -> Vec<InEpsilon> {
        let mut column = self.unit_column(self.numerator.len() * (l + 1) + j);
        let mut f: Vec<_> =
            self.numerator.iter().map(|row| [&vec![Residue::default(); l], &row[j][..]].concat()).collect();
        for (i, remainder) in self.pole.divide(self.ring, &mut f).iter().enumerate() {
            if let Some(residue) = remainder.get(self.pole.order - 1) {
                self.add_term(&mut column[i], self.minus_one, 1, residue);
            }
            self.subtract_cartier(&mut column, i, 1, &f[i]);
        }
        column
    }

    /// The columns for the pole at α_1, each times Π_(n<d) (β − α_n)^m.
    ///
    /// Let F·y/(β − θ)^m = Q + R/(β − θ)^m. For α ≠ β, A sends y/(α − θ) to the pole (Q + ρ)(α)/(α^q − θ), where
    /// ρ = R/(β − α)^m, to the pole −ρ(α) at α_1, and to C of the quotient of Q by α − θ. For α = β the only pole is Q(β), at α_1.
    fn columns_of_pole(&self) -> Result<Vec<Vec<InEpsilon>>> {
        let degree = self.ring.conjugates.len();
        let fields = &self.ring.fields;
        let rank = self.numerator.len();
        let mut columns: Vec<_> = (0..rank).map(|j| self.unit_column(j)).collect();
        let mut poles: Vec<Vec<_>> =
            (0..rank).map(|j| (0..rank).map(|i| fields.constant(u64::from(i == j))).collect()).collect();
        let level = self.pole.level;
        for n in 1..=degree {
            self.ring.monitor.check()?;
            let difference = fields.sub(self.ring.t_power(level), self.ring.t_power(level + n));
            let denominator = fields.pow(&difference, self.pole.order as u64);
            for (column, y) in columns.iter_mut().zip(&mut poles) {
                let mut f: Vec<_> = self.numerator.iter().map(|row| self.row_times(row, y)).collect();
                let remainders = self.pole.divide(self.ring, &mut f);
                let quotient_at_alpha =
                    if f[0].is_empty() { vec![Residue::default(); rank] } else { self.ring.divide(level + n, &mut f) };
                for i in 0..rank {
                    self.subtract_cartier(column, i, n, &f[i]);
                    if n == degree {
                        self.add_term(&mut column[i], self.minus_one, n, &quotient_at_alpha[i]);
                    }
                }
                if n == degree {
                    continue;
                }
                for coefficient in column.iter_mut().flatten() {
                    *coefficient = fields.mul(coefficient, &denominator);
                }
                for (i, remainder) in remainders.iter().enumerate() {
                    let at_alpha = self.ring.value(remainder, &difference);
                    self.add_term(&mut column[i], 1, n, &at_alpha);
                    y[i] = fields.add(&fields.mul(&quotient_at_alpha[i], &denominator), &at_alpha);
                }
            }
        }
        Ok(columns)
    }

    /// A row of F times a vector of constants.
    fn row_times(&self, row: &[InTheta], y: &[Residue]) -> InTheta {
        let mut product = Vec::new();
        for power in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            let pairs: Vec<_> = row.iter().zip(y).filter_map(|(entry, y)| Some((entry.get(power)?, y))).collect();
            product.push(self.ring.fields.dot(&pairs));
        }
        product
    }

    /// The first coefficients of a unit times L_v modulo v.
    pub fn determinant(&self) -> Result<InEpsilon> {
        let rank = self.numerator.len();
        let mut x = self.columns_of_pole()?;
        x.extend((0..rank * self.nucleus_len).map(|index| self.column_of_polynomial(index / rank, index % rank)));
        self.ring.determinant(&x)
    }
}
