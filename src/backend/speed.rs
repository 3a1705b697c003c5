//! The kind of ring that a backend serves a job with.

use super::Backend;
use super::native::{Cpu, InstructionSet, TinyRings};
use super::prices::{Pricing, RingKind, Work};
use crate::dense::Task;
use crate::tuning::{BRIEF_JOB_PRECISION, BRIEF_JOB_TERMS, NEW_FIELD_NANOSECONDS, TINY_DIMENSION};

/// What is ready of the arithmetic in a residue field.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Readiness {
    /// It is F_q, or has tables.
    Tabulated,
    /// It has no tables, and its rings have been set up.
    Used,
    /// It has no tables, and no ring over it has been made.
    New,
    /// Its elements have no codes.
    Large,
}

/// A backend over a field of this characteristic and degree.
#[derive(Clone, Copy)]
pub(crate) struct Speed {
    pub backend: Backend,
    /// The instruction set whose kernels the caller wants.
    pub instruction_set: Option<InstructionSet>,
    pub characteristic: u64,
    pub degree: usize,
    pub readiness: Readiness,
    /// The highest precision of the job, and the most terms in its dot products. They decide its rings.
    pub sizes: [usize; 2],
    /// Whether its code is compiled for the tiny rings.
    pub takes_tiny_rings: bool,
}

impl Speed {
    pub fn for_sizes(self, precision: usize, dot_terms: usize) -> Self {
        Self { sizes: [precision, dot_terms], ..self }
    }

    pub fn kind(self) -> RingKind {
        let [precision, dot_terms] = self.sizes;
        // A brief job ends before the native rings over a field without tables would be set up.
        let is_brief =
            precision <= BRIEF_JOB_PRECISION && dot_terms <= BRIEF_JOB_TERMS && self.instruction_set.is_none();
        match self.readiness {
            _ if self.backend == Backend::Flint => RingKind::Flint,
            Readiness::Large => RingKind::LongDigits,
            Readiness::Used | Readiness::New if is_brief => RingKind::Polynomials,
            _ if self.takes_tiny_rings
                && TinyRings::suit(self.characteristic, self.degree, precision, dot_terms)
                && !self.planes_beat_tiny_rings() =>
            {
                RingKind::Tiny
            }
            _ => self.native(),
        }
    }

    fn native(self) -> RingKind {
        // A set that the CPU lacks is refused when the rings are made.
        let named = self.instruction_set.and_then(|set| Cpu::new(set).ok());
        named.unwrap_or_else(Cpu::best).ring_kind()
    }

    /// The tiny rings have no planes.
    fn planes_beat_tiny_rings(self) -> bool {
        let [precision, dimension] = self.sizes;
        let time = |kind| {
            let pricing = self.pricing_of(kind);
            pricing.nanoseconds(pricing.work(Task::Hessenberg, dimension as f64, precision))
        };
        dimension > TINY_DIMENSION / 2 && time(self.native()) < time(RingKind::Tiny)
    }

    /// The time to make the job's first ring.
    pub fn setup_nanoseconds(self) -> f64 {
        let is_needed = self.readiness == Readiness::New && self.kind() != RingKind::Polynomials;
        if is_needed { NEW_FIELD_NANOSECONDS * (self.degree as f64).powi(3) } else { 0.0 }
    }

    pub fn pricing(self) -> Pricing {
        self.pricing_of(self.kind())
    }

    fn pricing_of(self, kind: RingKind) -> Pricing {
        let is_tabulated = self.readiness == Readiness::Tabulated;
        Pricing { kind, characteristic: self.characteristic, degree: self.degree, is_tabulated }
    }

    /// The time on one thread.
    pub fn nanoseconds(self, work: Work) -> f64 {
        self.pricing().nanoseconds(work)
    }
}
