//! The numerator F of G, and its product with a column.
//!
//! At a finite place F = Φ·Π (t_i − θ)^(e_i). At infinity F = u^(d_t)·Φ·Π (1 − θ·u^(q^i))^(e_i).

use super::plan::RecurrencePlan;
use super::sparse::{Sparse, SparseIn};
use crate::field::Field;
use crate::series::{Coefficient, Combination, Multiple, SeriesRing};

/// A column of r polynomials in θ, all with the same number of coefficients, which are series.
pub(super) struct Column<E> {
    pub rows: Vec<Vec<E>>,
}

impl<E> Column<E> {
    /// From the coefficients of one polynomial after the other.
    pub fn from_list(coefficients: Vec<E>, rank: usize) -> Self {
        let width = coefficients.len() / rank;
        let mut coefficients = coefficients.into_iter();
        Self { rows: (0..rank).map(|_| coefficients.by_ref().take(width).collect()).collect() }
    }

    /// The number of coefficients of each polynomial.
    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn polynomials(&self) -> Vec<&[E]> {
        self.rows.iter().map(Vec::as_slice).collect()
    }
}

/// The term scalar·x^power·θ^theta of the entry of Φ in some row and this column.
struct PhiTerm<C> {
    column: usize,
    power: usize,
    theta: usize,
    scalar: C,
}

/// The factor (constant + linear·θ)^exponent.
struct LinearFactor<C> {
    constant: Sparse<C>,
    linear: Sparse<C>,
    exponent: u64,
}

pub(super) struct Numerator<C> {
    /// For each row.
    phi: Vec<Vec<PhiTerm<C>>>,
    phi_degree: usize,
    /// t = a + u where x is t, and `None` where x is u.
    t: Option<Sparse<C>>,
    factors: Vec<LinearFactor<C>>,
}

impl<C: Clone> Numerator<C> {
    /// `t_power(i)` gives t_i at a finite place.
    pub fn new<F: Field<Element = C>>(
        field: &F,
        plan: &RecurrencePlan,
        t_power: Option<&dyn Fn(usize) -> Sparse<C>>,
    ) -> Self {
        let mut phi: Vec<Vec<PhiTerm<C>>> = (0..plan.rank).map(|_| Vec::new()).collect();
        for (index, entry) in plan.entries.iter().enumerate() {
            for (power, in_theta) in entry.by_power.iter().enumerate() {
                for (theta, &code) in in_theta.iter().enumerate().filter(|(_, code)| **code != 0) {
                    phi[index / plan.rank].push(PhiTerm {
                        column: index % plan.rank,
                        power,
                        theta,
                        scalar: field.of_code(code),
                    });
                }
            }
        }
        let minus_power_of_u = |exponent| Sparse::new(field, [(exponent, field.neg(&field.one()))]);
        let mut factors = Vec::new();
        for (i, &exponent) in plan.pole.excess_digits.iter().enumerate() {
            let (constant, linear) = match t_power {
                Some(t_power) => (t_power(i), minus_power_of_u(0)),
                None => (Sparse::new(field, [(0, field.one())]), minus_power_of_u(plan.pole.power_of_q(i))),
            };
            factors.push(LinearFactor { constant, linear, exponent });
        }
        let t = t_power.filter(|_| plan.scaling.period > 1).map(|t_power| t_power(0));
        Self { phi, phi_degree: plan.numerator_degree - plan.pole.excess_degree(), t, factors }
    }

    /// F·column, factor by factor.
    pub fn times<R: SeriesRing<Field: Field<Element = C>>>(
        &self,
        ring: &R,
        column: &Column<R::Element>,
    ) -> Column<R::Element> {
        let mut product = self.phi_times(ring, column);
        for factor in &self.factors {
            for _ in 0..factor.exponent {
                product = linear_times(ring, factor, &product);
            }
        }
        product
    }

    /// Where x is t, the column is multiplied by its powers first. So all other scalars stay in F_q.
    fn phi_times<R: SeriesRing<Field: Field<Element = C>>>(
        &self,
        ring: &R,
        column: &Column<R::Element>,
    ) -> Column<R::Element> {
        let mut times_t_powers: Vec<Column<R::Element>> = Vec::new();
        if let Some(t) = &self.t {
            for _ in 0..self.phi.iter().flatten().map(|term| term.power).max().unwrap_or(0) {
                times_t_powers.push(sparse_times(ring, t, times_t_powers.last().unwrap_or(column)));
            }
        }
        let width = column.width() + self.phi_degree;
        let mut sums: Vec<Combination<R>> = vec![Vec::new(); self.phi.len() * width];
        for (terms, sums) in self.phi.iter().zip(sums.chunks_mut(width)) {
            for term in terms {
                let (source, shift) = match term.power {
                    power if power > 0 && self.t.is_some() => (&times_t_powers[power - 1], 0),
                    power => (column, power),
                };
                for (sum, series) in sums[term.theta..].iter_mut().zip(&source.rows[term.column]) {
                    sum.push(Multiple::new(term.scalar.clone(), shift, series));
                }
            }
        }
        Column::from_list(ring.combinations(&sums), self.phi.len())
    }
}

fn sparse_times<R: SeriesRing>(ring: &R, factor: &SparseIn<R>, column: &Column<R::Element>) -> Column<R::Element> {
    let sums: Vec<Combination<R>> =
        column.rows.iter().flatten().map(|series| factor.times(0, series).collect()).collect();
    Column::from_list(ring.combinations(&sums), column.rows.len())
}

fn linear_times<R: SeriesRing>(
    ring: &R,
    factor: &LinearFactor<Coefficient<R>>,
    column: &Column<R::Element>,
) -> Column<R::Element> {
    let width = column.width() + 1;
    let mut sums: Vec<Combination<R>> = vec![Vec::new(); column.rows.len() * width];
    for (row, sums) in column.rows.iter().zip(sums.chunks_mut(width)) {
        for (j, series) in row.iter().enumerate() {
            sums[j].extend(factor.constant.times(0, series));
            sums[j + 1].extend(factor.linear.times(0, series));
        }
    }
    Column::from_list(ring.combinations(&sums), column.rows.len())
}
