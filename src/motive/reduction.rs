//! Lowering the degrees of a model by changes of basis over F_q[t, θ]. Each degree in θ costs rows in the trace matrix.

use super::lattice::Lattice;
use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::monitor::Monitor;
use crate::poly::bivariate::Bivariate;
use crate::poly::matrix;

/// The search is a heuristic, and gives up after touching this many coefficients.
const EFFORT: usize = 1 << 25;

/// The exponents of θ and of t, the column and the coefficient of a row's greatest term, θ first.
fn leading_term(row: &[Bivariate]) -> (usize, usize, usize, u64) {
    let terms = row.iter().enumerate().flat_map(|(column, entry)| {
        entry.iter().enumerate().filter_map(move |(t, c)| Some((c.len().checked_sub(1)?, t, column, *c.last()?)))
    });
    terms.max().expect("an invertible matrix has no zero row")
}

/// It falls with each step that is kept, so the search ends.
fn potential(lattice: &Lattice) -> (usize, usize, usize) {
    let terms = lattice.matrix.iter().map(|row| leading_term(row));
    terms.fold((0, 0, 0), |sum, term| (sum.0 + term.0, sum.1 + term.1, sum.2 + term.2))
}

/// Cancels leading terms of rows by σ(monomial) times other rows, as long as that helps.
pub(super) fn lower_degrees(field: &FiniteField, lattice: &mut Lattice, monitor: &Monitor) -> Result<()> {
    let (rank, q) = (lattice.matrix.len(), field.order() as usize);
    let (mut effort, mut improved) = (0, true);
    while std::mem::take(&mut improved) {
        for (target, source) in (0..rank).flat_map(|i| (0..rank).map(move |j| (i, j))).filter(|(i, j)| i != j) {
            let (high, low) = (leading_term(&lattice.matrix[target]), leading_term(&lattice.matrix[source]));
            if high.2 != low.2 || high.0 < low.0 || high.1 < low.1 || (high.0 - low.0) % q != 0 {
                continue;
            }
            let (t, theta) = matrix::degrees(&lattice.matrix);
            effort += rank * rank * (t + 1) * (theta + 8);
            if effort > EFFORT {
                return Ok(());
            }
            monitor.check()?;
            let ratio = field.mul(&high.3, &field.inverse(&low.3).expect("a leading coefficient is not zero"));
            let mut factor = vec![Vec::new(); high.1 - low.1];
            factor.push([vec![0; (high.0 - low.0) / q], vec![field.neg(&ratio)]].concat());
            let mut trial = lattice.clone();
            trial.transvect(field, target, source, &factor);
            if potential(&trial) < potential(lattice) {
                (*lattice, improved) = (trial, true);
            }
        }
    }
    Ok(())
}
