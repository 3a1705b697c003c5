//! The matrices over F_q(θ) of a motive or a t-module over K, in the basis b_i of an order. Each entry becomes a block.
//!
//! A motive with the basis e_j gets the basis b_i·e_j, and τ(b_i·e_j) = Σ_k b_i^q·Φ_jk·e_k. A t-module gets the matrices of
//! x ↦ A_k·x^(q^k).

use super::function_field::InY;
use super::matrices::{Rows, entries_of, product};
use super::order::Order;
use crate::error::{Result, refuse};
use crate::field::FiniteField;
use crate::motive::definition::check_rank;
use crate::motive::entry::{CommonFactor, Entry};
use crate::motive::modules::terms::{Term, Terms};
use crate::poly::{self, Polynomial, check_size};
use crate::resources::memory;

fn scaled(field: &FiniteField, rows: &[Vec<Entry>], factor: &Entry) -> Result<Rows> {
    rows.iter().map(|row| row.iter().map(|entry| entry.mul(field, factor)).collect()).collect()
}

/// Gives the coordinates of the b_i^(q^k)·x, for elements x of K[t].
struct Blocks<'a> {
    integers: &'a Order,
    /// The coordinates of the b_i^(q^k), for k = 0, 1, ….
    powers: Vec<Rows>,
    /// The b_i. They are found for the first x that has y.
    elements: Vec<InY>,
}

impl<'a> Blocks<'a> {
    fn new(integers: &'a Order) -> Self {
        let n = integers.basis.len();
        let unit_row = |i| (0..n).map(|j| if i == j { Entry::one() } else { Entry::zero() }).collect();
        Self {
            integers,
            powers: vec![(0..n).map(unit_row).collect(), entries_of(&integers.frobenius)],
            elements: Vec::new(),
        }
    }

    /// Row i has the coordinates of b_i^(q^k)·x.
    fn of(&mut self, x: &InY, k: usize) -> Result<Rows> {
        let over = &*self.integers.over;
        let field = &over.field;
        let q = field.order();
        while self.powers.len() <= k {
            // If b^(q^(k−1)) = G·b, then b^(q^k) = σ(G)·b^q.
            let last = &self.powers[self.powers.len() - 1];
            let degree = last.iter().flatten().map(|entry| entry.degrees().theta).max().unwrap_or(0);
            check_size(last.len() as f64, 0.0, q as f64 * degree as f64)?;
            let twisted =
                |row: &Vec<Entry>| row.iter().map(|g| Entry::polynomial(g.numerator.frobenius(field))).collect();
            self.powers.push(product(field, &last.iter().map(twisted).collect::<Vec<_>>(), &self.powers[1])?);
        }
        if !x.has_y() {
            return scaled(field, &self.powers[k], &x.clone().into_constant());
        }
        if self.elements.is_empty() {
            self.elements = self.integers.elements()?;
        }
        // Without its denominator, x keeps the products of the matrices free of most gcds.
        let denominator = CommonFactor::of(field, x.coefficients())?.denominator;
        let whole = x.map(|c| c.mul(field, &Entry::in_theta(poly::copy(&denominator))))?;
        let multiples = self.elements.iter().map(|b| self.integers.first_coordinates(&over.mul(b, &whole)?));
        let of_whole = product(field, &multiples.collect::<Result<Vec<_>>>()?, &entries_of(&self.integers.inverse))?;
        scaled(field, &product(field, &self.powers[k], &of_whole)?, &Entry::fraction(field, vec![1], &denominator))
    }
}

impl Order {
    /// The matrix of τ, where b_i·e_j is the basis vector number i·r + j.
    pub(super) fn matrix_of_motive(&self, phi: &[Vec<InY>]) -> Result<Rows> {
        let rank = phi.len();
        let size = rank * self.basis.len();
        let mut blocks = Blocks::new(self);
        let mut rows = memory::table(Entry::zero(), size, size);
        for (j, row) in phi.iter().enumerate() {
            for (k, x) in row.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
                for (i, coordinates) in blocks.of(x, 1)?.into_iter().enumerate() {
                    for (l, entry) in coordinates.into_iter().enumerate() {
                        rows[i * rank + j][l * rank + k] = entry;
                    }
                }
            }
        }
        Ok(rows)
    }

    /// A t-module over F_q\[θ\], as one over this ring.
    pub(in crate::motive) fn module_of(&self, module: &Terms) -> Result<Terms> {
        let in_k = |term: &Term| {
            let [numerator, denominator] = [term.coefficient.numerator(), term.coefficient.denominator()];
            let entry =
                Entry::fraction(&module.field, poly::copy(numerator.coefficients()), denominator.coefficients());
            ([term.power, term.row, term.column], entry.into())
        };
        self.module(module.dimension, module.terms.iter().map(in_k))
    }

    /// The t-module with the matrices A_0, …, A_s over this ring.
    pub(in crate::motive) fn module_of_matrices(&self, matrices: &[Vec<Vec<InY>>]) -> Result<Terms> {
        let mut terms = Vec::new();
        for (power, rows) in matrices.iter().enumerate() {
            for (row, entries) in rows.iter().enumerate() {
                for (column, entry) in entries.iter().enumerate() {
                    let minus_theta = Entry::in_theta(vec![0, 1]).neg(&self.over.field).into();
                    let has_theta = power == 0 && row == column;
                    let entry = if has_theta { entry.add(&self.over.field, &minus_theta)? } else { entry.clone() };
                    terms.push(([power, row, column], entry));
                }
            }
        }
        self.module(matrices[0].len(), terms.into_iter())
    }

    /// From the terms of φ_t − θ, each with its power of τ, its row and its column. Coordinate j·n + i belongs to b_i·e_j.
    fn module(&self, dimension: usize, terms: impl Iterator<Item = ([usize; 3], InY)>) -> Result<Terms> {
        let field = &self.over.field;
        let n = self.basis.len();
        check_rank((dimension * n) as f64)?;
        let mut blocks = Blocks::new(self);
        let mut module = Terms::new(field, dimension * n);
        for ([power, row, column], x) in terms.filter(|(_, x)| !x.is_zero()) {
            for (i, coordinates) in blocks.of(&x, power)?.into_iter().enumerate() {
                for (l, entry) in coordinates.into_iter().enumerate() {
                    // The b_i^(q^k) span a lattice that holds 1, so this is the case just if x is not integral.
                    if entry.denominator().len() > 1 {
                        refuse!(
                            NotAMotive,
                            "the coefficients of a t-module are integral over F_q[theta], and one of tau^{power} is not"
                        );
                    }
                    let coefficient = Polynomial::from_trimmed(field, entry.into_polynomial_in_theta());
                    module.push(power, row * n + l, column * n + i, coefficient.into());
                }
            }
        }
        Ok(module)
    }
}
