//! det(1 − T·A) and det A for a square matrix A over any [`SeriesRing`](crate::SeriesRing).
//!
//! [`hessenberg()`] and [`berkowitz()`] return the n + 1 coefficients of T^0, …, T^n, exactly. Read backwards, they are those of the
//! characteristic polynomial det(T − A). Large jobs use rayon's current pool, and the result does not depend on it.
//! The rings of this crate take a matrix of short series in dense blocks, and any other ring by its dot products.
//!
//! ```
//! use tmotive::charpoly::{Matrix, berkowitz, hessenberg};
//! use tmotive::{FiniteField, NativeRing, SeriesRing};
//! let ring = NativeRing::new(&FiniteField::new(5)?, 10)?;
//! let (one, u) = (ring.one(), ring.series(&[0, 1]));
//! let matrix = Matrix::from_rows(vec![vec![u.clone(), one.clone()], vec![u, one]])?;
//! let determinant = hessenberg(&ring, &matrix);
//! assert_eq!(ring.coefficients(&determinant[1]), [4, 4]); // minus the trace
//! assert_eq!(determinant, berkowitz(&ring, &matrix));
//! # Ok::<(), tmotive::Error>(())
//! ```

mod algorithms;
mod berkowitz;
mod echelon;
mod elimination;
mod graph;
mod hessenberg;
mod krylov;
mod layout;
mod markowitz;
mod matrix;
mod minors;
mod pattern;
mod pencil;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use krylov::Krylov;
pub(crate) use layout::Planes;
pub use matrix::Matrix;
pub(crate) use pencil::Pencil;
pub(crate) use run::{hessenberg_in_planes, planes_for, run_berkowitz, run_determinant, run_hessenberg};

pub use algorithms::{Algorithm, berkowitz, determinant, hessenberg};
pub(crate) use graph::cyclic_components;
pub(crate) use pattern::{Numbered, Pattern};
