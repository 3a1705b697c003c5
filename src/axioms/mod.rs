//! The test suites that every [`Field`](crate::Field) and [`SeriesRing`](crate::SeriesRing) must pass, for your own
//! implementations too. They need the feature `axioms`.
//!
//! ```
//! use rand::SeedableRng;
//! use tmotive::{FiniteField, NativeRing, axioms};
//! let ring = NativeRing::new(&FiniteField::new(9)?, 50)?;
//! axioms::check_ring(&ring, 10, &mut chacha20::ChaCha8Rng::seed_from_u64(1));
//! # Ok::<(), tmotive::Error>(())
//! ```

mod plain;
mod suites;

pub use plain::PlainRing;
pub use suites::{check_field, check_ring, random_coefficients, random_element};
