//! FLINT's rings as a family.

use super::{FlintRing, FlintSeries};
use crate::backend::RingFamily;
use crate::charpoly::{self, Matrix};
use crate::error::Result;
use crate::field::FiniteField;
use crate::series::{Multiplier, PackedCodes};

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

    fn gr_mat_charpoly(
        &self,
        multiplier: &Multiplier<FlintRing>,
        matrix: &Matrix<FlintSeries>,
    ) -> Result<Vec<FlintSeries>> {
        let ring = multiplier.ring;
        let own =
            ring.builtin_charpoly(matrix.dimension(), |i, j| matrix.get(i, j).expect("the position is inside"))?;
        // Its own products cannot be guarded, so where they may be wrong its result is only timed.
        if ring.builtin_may_overflow() { charpoly::run_hessenberg(multiplier, matrix) } else { Ok(own) }
    }
}
