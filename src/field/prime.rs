//! Arithmetic modulo a prime.

/// The primes below this are **small**: a product of two residues fits in 32 bits.
pub(crate) const SMALL_PRIMES: u64 = 1 << 16;

/// A small prime.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prime {
    p: u32,
    /// ⌊2^32/p⌋, whose quotient is at most one too small.
    reciprocal: u32,
}

impl Prime {
    pub fn new(p: u64) -> Self {
        Self { p: p as u32, reciprocal: ((1 << 32) / p) as u32 }
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.subtract_once((a + b) as u32)
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.subtract_once(a as u32 + self.p - b as u32)
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.subtract_once(self.p - a as u32)
    }

    /// a·b + c, which is below p² < 2^32.
    #[inline]
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        self.reduce(a as u32 * b as u32 + c as u32)
    }

    #[inline]
    pub fn reduce(self, x: u32) -> u64 {
        let quotient = ((u64::from(x) * u64::from(self.reciprocal)) >> 32) as u32;
        self.subtract_once(x - quotient * self.p)
    }

    #[inline]
    fn subtract_once(self, x: u32) -> u64 {
        // The baseline instructions have no unsigned minimum.
        let less = x.wrapping_sub(self.p);
        u64::from(less.wrapping_add((less as i32 >> 31) as u32 & self.p))
    }
}

/// a·b + c mod p, for any p.
#[inline]
pub(super) fn wide_mul_add(a: u64, b: u64, c: u64, p: u64) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(p)) as u64
}
