//! det(T − H) for a Hessenberg matrix whose subdiagonal is powers of u, column by column and without division.
//!
//! With P_k the determinant for the leading k×k block, and u^W(i,k) the product of the subdiagonal between rows
//! i and k: P_(k+1) = T·P_k − Σ_(i≤k) H_ik·u^W(i,k)·P_i.

use super::layout::Layout;
use crate::error::Result;
use crate::series::SeriesRing;

pub(super) struct Minors<'l, R: SeriesRing, L: Layout<R>> {
    layout: &'l L,
    /// P_0, …, P_(k−1).
    earlier: L::Table,
    /// P_k.
    current: L::Vector,
    /// W(i,k) for each i ≤ k.
    shifts: Vec<usize>,
}

impl<'l, R: SeriesRing, L: Layout<R>> Minors<'l, R, L> {
    pub fn new(layout: &'l L) -> Self {
        let mut current = layout.zero_vector(layout.dimension() + 1);
        layout.add_to_entry(&mut current, 0, &layout.multiplier().ring.one());
        Self { layout, earlier: layout.table(), current, shifts: vec![0] }
    }

    /// Takes in column k of −H down to the diagonal, and the valuation of H_(k+1,k).
    pub fn extend(&mut self, column: L::Vector, subdiagonal: usize) -> Result<()> {
        let precision = self.layout.multiplier().ring.precision();
        let first = self.shifts.partition_point(|&shift| shift >= precision);
        self.layout.extend(&mut self.earlier, &mut self.current, column, first, &self.shifts)?;
        for shift in self.shifts[first..].iter_mut() {
            *shift += subdiagonal;
        }
        self.shifts.push(0);
        Ok(())
    }

    /// The coefficients of det(1 − T·H), which are those of det(T − H) backwards.
    pub fn finish(self) -> Vec<R::Element> {
        drop(self.earlier);
        (0..self.shifts.len()).rev().map(|degree| self.layout.entry(&self.current, degree).into_owned()).collect()
    }
}
