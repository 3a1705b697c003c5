//! The pole that stands for the twist, and the rank of its residue.

use crate::field::{Field, FiniteField, dense};
use crate::lseries::problem::exponents::digits;
use crate::lseries::rings::expansion::LocalEntry;
use crate::poly::{Poly, RowStep, add_shifted_line, reduce_rows};
use std::convert::Infallible;

/// (t − θ)^(−h) has the same norms as Π (t_i − θ)^(e_i)/(t_c − θ)^m, where t_i = t^(q^i), if m·q^c − Σ e_i·q^i = h.
pub(crate) struct Pole {
    /// c: the least with q^(c+1) ≥ h.
    pub level: usize,
    /// m = ⌈h/q^c⌉, which is at most q.
    pub order: usize,
    /// The digits e_i of m·q^c − h in base q.
    pub excess_digits: Vec<u64>,
    pub q: usize,
}

impl Pole {
    pub fn new(q: u64, twist: u64) -> Self {
        let level = (twist - 1).checked_ilog(q).unwrap_or(0);
        let order = twist.div_ceil(q.pow(level));
        let excess_digits = digits(order * q.pow(level) - twist, q);
        Self { level: level as usize, order: order as usize, excess_digits, q: q as usize }
    }

    /// q^i. If that does not fit, a number that is past every precision, and stays so when one is taken off.
    pub fn power_of_q(&self, i: usize) -> usize {
        self.q.saturating_pow(i.min(64) as u32).min(usize::MAX / 4)
    }

    /// q^c, the valuation of t_c − a_c.
    pub fn valuation(&self) -> usize {
        self.power_of_q(self.level)
    }

    /// The least n_0 ≥ 1 from which on the steps do not see u^(q^(c+n)) at this precision: q^(c+n_0) ≥ precision + m·q^c.
    pub fn varying_steps(&self, precision: usize) -> usize {
        let mut steps = 1;
        while self.power_of_q(self.level + steps) < precision + self.order * self.valuation() {
            steps += 1;
        }
        steps
    }

    /// K = max(0, ⌊(deg F − m)/(q − 1)⌋), for a numerator F of this degree in θ.
    pub fn nucleus_len(&self, numerator_degree: usize) -> usize {
        numerator_degree.saturating_sub(self.order) / (self.q - 1)
    }

    /// Σ e_i, which is the degree in θ that F has beside that of Φ.
    pub fn excess_degree(&self) -> usize {
        self.excess_digits.iter().sum::<u64>() as usize
    }
}

/// For h = 1, Y_n is Φ(t, t) times a matrix. If Φ(t, t) = left·right with s < r columns in `left`, only those columns need
/// the recurrence, and det(1 − left·X) = det(1 − X·left) has size s. For the dual of a Drinfeld module, s = 1.
pub(super) struct ResidueFactors {
    /// The columns of the left factor. Their entries are polynomials in the x of `LocalEntry`.
    pub left: Vec<Vec<Poly>>,
    /// The rows of the right factor.
    pub right: Vec<Vec<Poly>>,
}

impl ResidueFactors {
    /// `None` if the rank is full. At infinity `theta_degree` is given, and θ = 1/u is cleared by that power of u.
    pub fn new(field: &FiniteField, entries: &[LocalEntry], rank: usize, theta_degree: Option<usize>) -> Option<Self> {
        let mut right: Vec<Vec<Poly>> = Vec::with_capacity(rank);
        for row in entries.chunks(rank) {
            right.push(row.iter().map(|entry| at_the_pole(field, entry, theta_degree)).collect());
        }
        let unit_column = |j| (0..rank).map(|i| if i == j { vec![1] } else { Vec::new() }).collect();
        let mut factors = Self { left: (0..rank).map(unit_column).collect(), right };
        let Self { left, right } = &mut factors;
        // Adding c times a row of `right` to another takes c times the latter's column from the former's in `left`.
        let Ok(()) = reduce_rows::<Infallible>(field, right, &mut |step| {
            add_shifted_line(
                field,
                left,
                RowStep { target: step.source, source: step.target, factor: field.neg(&step.factor), ..step },
            );
            Ok(())
        });
        let is_kept: Vec<bool> = factors.right.iter().map(|row| row.iter().any(|entry| !entry.is_empty())).collect();
        for lines in [&mut factors.left, &mut factors.right] {
            let mut flags = is_kept.iter();
            lines.retain(|_| flags.next() == Some(&true));
        }
        (1..rank).contains(&factors.right.len()).then_some(factors)
    }
}

/// The entry at θ = t. At infinity that is θ = 1/u, and the value is multiplied by u^theta_degree.
fn at_the_pole(field: &FiniteField, entry: &LocalEntry, theta_degree: Option<usize>) -> Poly {
    let mut value = Vec::new();
    for (power, in_theta) in entry.by_power.iter().enumerate() {
        for (j, code) in in_theta.iter().enumerate().filter(|(_, code)| **code != 0) {
            let exponent = power + theta_degree.map_or(j, |degree| degree - j);
            value.resize(value.len().max(exponent + 1), 0);
            value[exponent] = field.add(&value[exponent], code);
        }
    }
    dense::trimmed(field, value)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At θ = x the rows (x, θ²) and (θ, x·θ) are equal.
    #[test]
    fn the_factors_multiply_to_the_residue() {
        let field = FiniteField::new(3).unwrap();
        let by_power = [vec![vec![], vec![1]], vec![vec![0, 0, 1]], vec![vec![0, 1]], vec![vec![], vec![0, 1]]];
        let entries = by_power.map(|by_power| LocalEntry { by_power });
        let ResidueFactors { left, right } = ResidueFactors::new(&field, &entries, 2, None).unwrap();
        assert_eq!(left.len(), 1);
        for entry in &left[0] {
            let row = [0, 1].map(|j| crate::poly::mul(&field, entry, &right[0][j]));
            assert_eq!(row, [vec![0, 1], vec![0, 0, 1]]);
        }
    }
}
