//! The public computations, each from a motive to its result, with its estimate beside it.

pub(crate) mod class_formula;
pub(crate) mod estimate;
mod evaluation;
mod exact;
mod interpolation;
mod multizeta;
mod own_rings;
mod pellarin;
mod series;
mod side_search;
mod unit;
pub(crate) mod user_matrix;
mod value;
pub(crate) mod zeros;
