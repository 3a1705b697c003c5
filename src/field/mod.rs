//! Finite fields, chosen at run time: a field is a value that operates on plain elements.

mod binomial;
mod conway;
mod definition;
pub(crate) mod dense;
mod finite;
mod integers;
pub(crate) mod presentation;
mod prime;
mod tables;
mod tower;

pub(crate) use binomial::Binomials;
pub use finite::FiniteField;
pub(crate) use finite::same_field;
pub(crate) use integers::is_prime;
pub(crate) use prime::SMALL_PRIMES;

pub use definition::Field;
pub(crate) use definition::{digits_of, number_from, power};
