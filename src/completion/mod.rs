//! Places of F_q(t), and the numbers in their completions.

mod digits;
mod place;
mod series;
mod v_adic;

pub use place::Place;
pub use series::Series;
