//! L-series and L-polynomials as values, and what is read off them.

pub(crate) mod newton;
pub(super) mod pellarin;
pub(crate) mod polynomial;
pub(crate) mod series;
pub(crate) mod side;
