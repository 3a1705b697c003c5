//! FLINT's rings as a family.

use super::{FlintRing, FlintSeries};
use crate::backend::RingFamily;
use crate::charpoly::{self, Algorithm, Matrix};
use crate::error::Result;
use crate::field::FiniteField;
use crate::series::{Multiplier, PackedCodes, SeriesRing};

pub(crate) struct FlintRings<'a> {
    pub field: &'a FiniteField,
}

impl RingFamily for FlintRings<'_> {
    type Ring = FlintRing;

    fn ring(&self, precision: usize, terms: usize) -> Result<FlintRing> {
        FlintRing::check_support(self.field)?;
        Ok(FlintRing::tuned(self.field, precision, terms.max(2)))
    }

    fn share(&self, ring: &mut FlintRing, threads: usize) {
        ring.threads = threads;
    }

    fn pack(&self, codes: Vec<u64>) -> PackedCodes {
        PackedCodes::new(codes, self.field.order())
    }

    fn flint_charpoly(
        &self,
        multiplier: &Multiplier<FlintRing>,
        matrix: &Matrix<FlintSeries>,
        algorithm: Algorithm,
    ) -> Result<Vec<FlintSeries>> {
        let ring = multiplier.ring;
        let n = matrix.dimension();
        let (own, may_overflow) = match algorithm {
            // It multiplies the polynomials of its blocks, of which the shorter has at most half of the degree.
            Algorithm::NmodMatCharpoly => (ring.nmod_mat_charpoly(matrix)?, ring.field().nmod.may_overflow(n / 2 + 1)),
            _ => (ring.builtin_charpoly(n, |i, j| &matrix[(i, j)])?, ring.builtin_may_overflow()),
        };
        // Its own products cannot be guarded, so where they may be wrong its result is only timed.
        if may_overflow { charpoly::run_hessenberg(multiplier, matrix) } else { Ok(own) }
    }
}
