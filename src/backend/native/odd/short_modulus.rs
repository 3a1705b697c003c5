//! Reduction in 16 bits.

/// Reduction of 16-bit integers by a prime below 2^14.
#[derive(Clone, Copy)]
pub(super) struct ShortModulus {
    p: i16,
    /// The integer nearest to 2^16/p.
    reciprocal: i16,
}

impl ShortModulus {
    pub fn new(p: u64) -> Self {
        Self { p: p as i16, reciprocal: ((0x10000 + p as u32 / 2) / p as u32) as i16 }
    }

    /// The balanced residue.
    #[inline(always)]
    pub fn reduce(self, x: i16) -> i16 {
        // Before its floor is taken the quotient is within 1/4, so −p/4 ≤ remainder < 5p/4.
        let quotient = ((i32::from(x) * i32::from(self.reciprocal)) >> 16) as i16;
        let remainder = x.wrapping_sub(quotient.wrapping_mul(self.p));
        if remainder > self.p / 2 { remainder.wrapping_sub(self.p) } else { remainder }
    }
}

/// The products of balanced residues that may be added to one in 16 bits.
pub(super) fn narrow_room(p: u64) -> usize {
    ((i16::MAX as u64 - p / 2) / (p / 2).pow(2)) as usize
}
