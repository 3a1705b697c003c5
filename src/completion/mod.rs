//! Places of F_q(t), and the numbers in their completions.

mod approximants;
mod arithmetic;
mod digits;
mod extension;
mod native;
mod place;
mod rational;
mod relation;
mod relations;
mod series;
mod v_adic;

pub use place::Place;
pub use relation::Relation;
pub use relations::Relations;
pub use series::Series;
pub(crate) use series::{UNPACKED_BYTES, check_unpacked};
