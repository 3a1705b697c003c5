//! A lower bound for the order of vanishing at T = 1, from exact linear algebra over F_q(t). `docs/recurrence.md` proves it.

mod bound;
mod eigenspace;
mod operator;

pub(crate) use bound::OrderBound;
