//! L-series by Anderson's trace formula, and what is read off them. `docs/architecture.md` follows one through.
//!
//! For each call in `jobs`, `plan` makes a job, with a `problem` and a method (`matrix` or `recurrence`) for each summand. Then
//! `run` carries it out on some `rings`, and gives one of the `results`. An estimate reads the same job.

mod jobs;
mod matrix;
mod order;
mod plan;
mod problem;
mod recurrence;
mod residue;
mod results;
mod rings;
mod run;

pub use jobs::class_formula::ClassFormula;
pub use jobs::estimate::{Estimate, SummandEstimate};
pub(crate) use jobs::estimate::{PROGRAM_BYTES, seconds};
pub use jobs::user_matrix::CharacteristicPolynomial;
pub use jobs::zeros::{Side, Zeros};
pub(crate) use matrix::ShapePlans;
pub(crate) use order::OrderBound;
pub(crate) use plan::job::Job;
pub(crate) use problem::valuation_bound::ValuationBound;
pub(crate) use residue::ModuloPlace;
pub use results::newton::NewtonPolygon;
pub(crate) use results::newton::lower_hull;
pub use results::pellarin::PellarinSeries;
pub use results::polynomial::{ExactValue, LPolynomial};
pub(crate) use results::series::Variant;
pub use results::series::{LSeries, SpecialValue};
