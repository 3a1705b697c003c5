//! The FLINT backend, behind the feature `flint`.
//!
//! FLINT is under the LGPL and is linked statically, so a program that is distributed with this feature must meet
//! the LGPL's terms. `docs/flint.md` says how to build it.
//!
//! Rust owns all the memory of a series, and every length is checked before FLINT sees it, so no input reaches
//! FLINT's abort. FLINT's thread-local caches are freed as each thread ends.

mod builtin;
mod combination;
mod dense;
mod family;
mod field;
mod kernels;
mod part;
mod product;
mod ring;
mod series;
mod sys;
mod transform;

pub(crate) use family::FlintRings;
pub use field::FlintField;
pub use ring::{FlintPrepared, FlintRing};
pub use series::FlintSeries;

/// Whether FLINT was built with `fft_small`. Without it, long products are several times slower.
pub fn has_fft_small() -> bool {
    cfg!(flint_needs_avx2) || sys::Nmod::new(3).wants_fft_small(1 << 20)
}
