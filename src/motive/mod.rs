//! Anderson t-motives over F_q(θ): their constructions, maximal models and local factors.
//!
//! A `Motive` is a list of `Summand`s. Each finds its first `Model`, the primes at which that is not maximal, and the
//! maximal model, when they are first asked for.

mod class_module;
mod constructions;
mod definition;
mod drinfeld;
mod entry;
mod euler;
mod exponential;
mod exponential_values;
mod frobenius;
mod infinite_prime;
mod lattice;
mod local_factor;
mod matrix_entry;
mod maximal_model;
mod model;
mod non_maximal;
mod origin;
mod pieces;
mod powers;
mod reduction;
mod saturation;
mod summand;
mod t_module;
#[cfg(test)]
mod tests;
mod triangular;
mod twist;

pub use class_module::ClassModule;
pub(crate) use class_module::action_bytes;
pub use definition::Motive;
pub(crate) use entry::Entry;
pub(crate) use infinite_prime::AtInfinitePrime;
pub use local_factor::LocalFactor;
pub use matrix_entry::MatrixEntry;
pub use maximal_model::MaximalModel;
pub(crate) use model::Model;
pub(crate) use non_maximal::NonMaximalPrime;
pub(crate) use summand::Summand;
pub(crate) use twist::magnitude;
