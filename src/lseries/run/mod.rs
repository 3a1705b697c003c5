//! Carries out a job: the plans of its summands, and the product of their results.

mod correction;
pub(crate) mod direct_sum;
mod job;
pub(crate) mod multizeta;
pub(crate) mod rising;
pub(crate) mod summand;
