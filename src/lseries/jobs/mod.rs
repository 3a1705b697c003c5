//! The public computations, each from a motive to its result.

pub(crate) mod class_formula;
pub(crate) mod estimate;
mod estimate_arithmetic;
mod evaluation;
mod exact;
mod interpolation;
mod own_rings;
mod pellarin;
mod series;
mod unit;
pub(crate) mod user_matrix;
mod value;
pub(crate) mod zeros;
