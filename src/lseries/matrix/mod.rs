//! The paper's method: the L-series is det(1 − U·A) for the trace matrix A (its Theorems 1.3.4 and 2.2.5).
//!
//! Let G = ρ·Φ have degree D in θ. The operator f ↦ C(G·f), where C keeps the coefficients of θ^(q·k + q − 1), has the
//! polynomials of degree below K = ⌊D/(q − 1)⌋ as a **nucleus**. Its matrix there is
//!
//! A\[(k,i),(l,j)\] = coefficient of θ^(q·k + q − 1 − l) in G_ij, for 0 ≤ k, l < K.

mod blocks;
mod components;
mod determinant;
mod entries;
mod memory;
mod nucleus;
mod plan;
mod rho;
mod rho_series;
mod shape;
#[cfg(test)]
mod tests;
mod value;

pub(super) use determinant::determinant;
pub(super) use nucleus::Nucleus;
pub(super) use plan::{AtOne, MatrixPlan, faster_algorithm, work_of_determinant};
pub(crate) use shape::ShapePlans;
pub(super) use value::first_coefficient;
