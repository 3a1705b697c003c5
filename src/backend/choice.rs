//! The choice of a backend, and of the rings that it serves a job with.

use super::family::RingTask;
use super::native::{Cpu, InstructionSet, NativeRings, TinyRings};
use crate::error::Result;
use crate::field::FiniteField;

/// The arithmetic that an L-series is computed with. All backends give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Pure Rust with SIMD: [`NativeRing`](crate::NativeRing).
    #[default]
    Native,
    /// FLINT, which needs the feature `flint`.
    Flint,
}

impl Backend {
    /// The backends in this build.
    pub fn available() -> &'static [Self] {
        if cfg!(feature = "flint") { &[Self::Native, Self::Flint] } else { &[Self::Native] }
    }
}

crate::names::named!(Backend, "backend", Native = "native", Flint = "flint");

/// What a backend must know of a job to choose its rings.
#[derive(Clone, Copy)]
pub(crate) struct RingRequest<'a> {
    pub backend: Backend,
    pub instruction_set: Option<InstructionSet>,
    pub field: &'a FiniteField,
    /// The highest precision that the job asks for.
    pub precision: usize,
    /// The most terms in its dot products.
    pub dimension: usize,
}

impl RingRequest<'_> {
    /// Runs the task with the fastest rings that the backend has for it.
    pub fn run<T: RingTask>(self, task: T) -> Result<T::Output> {
        match self.backend {
            Backend::Native => {
                // The tiny rings run on any instructions, but those that were named must exist.
                let cpu = self.instruction_set.map_or(Ok(Cpu::best()), Cpu::new)?;
                match TinyRings::new(self.field, self.precision, self.dimension) {
                    Some(rings) => task.run(&rings),
                    None => task.run(&NativeRings { field: self.field, cpu }),
                }
            }
            #[cfg(feature = "flint")]
            Backend::Flint => task.run(&super::flint::FlintRings { field: self.field }),
            #[cfg(not(feature = "flint"))]
            Backend::Flint => crate::error::refuse!(
                Unavailable,
                "this build has no FLINT backend: run scripts/build-flint in a checkout, which builds with \
                 `--features flint` (see docs/flint.md)"
            ),
        }
    }
}
