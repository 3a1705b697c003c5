//! The determinant of size s, whose entries are series in T or in T − 1.

pub(super) mod arithmetic;
pub(super) mod cost;
pub(super) mod expansion;
mod pivoting;
