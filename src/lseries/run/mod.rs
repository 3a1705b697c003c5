//! Carries out the plans of the summands, and multiplies their series.

mod correction;
pub(crate) mod direct_sum;
pub(crate) mod summand;
