//! The pole that stands for the twist, and the rank of its residue.

use crate::field::{Field, FiniteField, dense};
use crate::lseries::expansion::LocalEntry;
use crate::lseries::exponents::digits;
use crate::poly::Poly;

/// (t − θ)^(−h) has the same norms as Π (t_i − θ)^(e_i)/(t_c − θ)^m, where t_i = t^(q^i), if m·q^c − Σ e_i·q^i = h.
pub(super) struct Pole {
    /// c: the least with q^(c+1) ≥ h.
    pub level: usize,
    /// m = ⌈h/q^c⌉, which is at most q.
    pub order: usize,
    /// The e_i.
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

    /// Σ e_i.
    pub fn excess_degree(&self) -> usize {
        self.excess_digits.iter().sum::<u64>() as usize
    }
}

/// For h = 1, Y_n is Φ(t, t) times a matrix. If Φ(t, t) = left·right with s < r columns in `left`, only those columns need
/// the recurrence, and det(1 − left·X) = det(1 − X·left) has size s. For the dual of a Drinfeld module, s = 1.
pub(super) struct ResidueFactors {
    /// By columns. The entries are polynomials in the x of `LocalEntry`.
    pub left: Vec<Vec<Poly>>,
    /// By rows.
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
        factors.reduce_rows(field);
        let is_kept: Vec<bool> = factors.right.iter().map(|row| leading_column(row).is_some()).collect();
        for lines in [&mut factors.left, &mut factors.right] {
            let mut flags = is_kept.iter();
            lines.retain(|_| flags.next() == Some(&true));
        }
        (1..rank).contains(&factors.right.len()).then_some(factors)
    }

    /// Mulders and Storjohann's reduction, which raises no degree. At its end the rows of `right` that are not zero have
    /// different leading columns, so they are independent.
    fn reduce_rows(&mut self, field: &FiniteField) {
        let mut row_of_column = vec![None; self.right.len()];
        for start in 0..self.right.len() {
            let mut row = start;
            while let Some(column) = leading_column(&self.right[row]) {
                let Some(mut other) = row_of_column[column] else {
                    row_of_column[column] = Some(row);
                    break;
                };
                if self.right[row][column].len() < self.right[other][column].len() {
                    row_of_column[column] = Some(row);
                    std::mem::swap(&mut row, &mut other);
                }
                self.cancel(field, row, other, column);
            }
        }
    }

    /// Takes from a row of `right` the multiple of `other` that cancels its leading term, and keeps left·right.
    fn cancel(&mut self, field: &FiniteField, row: usize, other: usize, column: usize) {
        let high = &self.right[row][column];
        let low = &self.right[other][column];
        let shift = high.len() - low.len();
        let ratio = field.mul(&high[high.len() - 1], &field.inverse(&low[low.len() - 1]).expect("it is trimmed"));
        add_shifted_line(field, &mut self.right, row, other, field.neg(&ratio), shift);
        add_shifted_line(field, &mut self.left, other, row, ratio, shift);
    }
}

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

/// The last column of highest degree, unless the row is zero.
fn leading_column(row: &[Poly]) -> Option<usize> {
    (0..row.len()).filter(|&column| !row[column].is_empty()).max_by_key(|&column| row[column].len())
}

/// lines[target] += factor·x^shift·lines[source].
fn add_shifted_line(
    field: &FiniteField,
    lines: &mut [Vec<Poly>],
    target: usize,
    source: usize,
    factor: u64,
    shift: usize,
) {
    let [target, source] = lines.get_disjoint_mut([target, source]).expect("the lines differ");
    for (sum, term) in target.iter_mut().zip(source).filter(|(_, term)| !term.is_empty()) {
        sum.resize(sum.len().max(shift + term.len()), 0);
        field.add_multiple(&mut sum[shift..], term, &factor);
        *sum = dense::trimmed(field, std::mem::take(sum));
    }
}
