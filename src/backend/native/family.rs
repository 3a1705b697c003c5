//! The native rings as families.

use super::tiny::TinyRing;
use super::{Cpu, NativeRing, NativeSeries};
use crate::backend::{RingFamily, ShortProducts};
use crate::charpoly::{Algorithm, Matrix};
use crate::error::Result;
use crate::field::FiniteField;
use crate::series::{Multiplier, PackedCodes, SeriesRing};
use crate::tuning::TINY_DIMENSION;

pub(crate) struct NativeRings<'a> {
    pub field: &'a FiniteField,
    pub cpu: Cpu,
}

impl RingFamily for NativeRings<'_> {
    type Ring = NativeRing;

    fn ring(&self, precision: usize, terms: usize) -> Result<NativeRing> {
        NativeRing::check_lift(self.field, precision)?;
        // Valuations make about half of the terms vanish or shrink.
        Ok(NativeRing::tuned(self.field, precision, self.cpu, (terms / 2).max(2)))
    }

    fn share(&self, ring: &mut NativeRing, threads: usize) {
        ring.threads = threads;
    }

    fn pack(&self, codes: Vec<u64>) -> PackedCodes {
        PackedCodes::new(codes, self.field.order())
    }

    fn packed_digits(&self, ring: &NativeRing, a: &NativeSeries) -> PackedCodes {
        ring.packed_digits(a)
    }

    fn short_products<'a>(
        &self,
        ring: &'a NativeRing,
        polynomial: &[NativeSeries],
        short_len: usize,
    ) -> Option<ShortProducts<'a, NativeRing>> {
        ring.times_short(polynomial, short_len)
    }
}

/// The rings of the lowest precisions.
pub(crate) struct TinyRings<'a> {
    pub field: &'a FiniteField,
}

impl TinyRings<'_> {
    /// Whether they reach this precision over the field of order p^degree, and are the faster for matrices of this dimension.
    pub fn suit(p: u64, degree: usize, precision: usize, dimension: usize) -> bool {
        let is_small = dimension <= TINY_DIMENSION;
        let is_faster = if p == 2 { degree <= 2 && is_small } else { degree <= 2 || is_small };
        is_faster && TinyRing::exists(p, degree, precision)
    }
}

impl RingFamily for TinyRings<'_> {
    type Ring = TinyRing;

    fn ring(&self, precision: usize, _: usize) -> Result<TinyRing> {
        Ok(TinyRing::new(self.field, precision).expect("a lower precision leaves more room"))
    }

    fn determinant(
        &self,
        multiplier: &Multiplier<TinyRing>,
        matrix: &Matrix<<TinyRing as SeriesRing>::Element>,
        algorithm: Algorithm,
    ) -> Result<Vec<<TinyRing as SeriesRing>::Element>> {
        if algorithm == Algorithm::Berkowitz && multiplier.ring.has_determinant(matrix.dimension()) {
            let (entries, positions) = matrix.entries_and_positions();
            return Ok(multiplier.ring.determinant(matrix.dimension(), entries, positions));
        }
        self.generic_determinant(multiplier, matrix, algorithm)
    }

    fn polynomial_product(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        NativeRings { field: self.field, cpu: Cpu::best() }.polynomial_product(a, b)
    }

    fn pack(&self, codes: Vec<u64>) -> PackedCodes {
        PackedCodes::new(codes, self.field.order())
    }
}
