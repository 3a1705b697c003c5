//! The rings F_q[a]/(v) of many monic v of one degree, side by side. One operation serves all of them.
//!
//! The lanes run along the v. A **column** is the v that one vector holds: a bit each over F_2, a bit in each of two vectors over
//! F_3, and 16 bits each over other primes.

mod fields;
mod kernels;

pub(crate) use fields::{Residue, ResidueFields};
