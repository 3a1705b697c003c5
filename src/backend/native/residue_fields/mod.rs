//! The rings F_q[a]/(v) of many monic v of one degree, side by side. One operation serves all of them.
//!
//! The lanes run along the v. A **column** is the v that are summed at once: a bit each of a vector over F_2, a bit in each of two over
//! F_3, and 16 bits each of a few vectors over other primes.

mod fields;
mod kernels;

pub(crate) use fields::{Residue, ResidueFields};
