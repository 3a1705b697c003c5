//! Arithmetic modulo a prime below 2^16.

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
    pub fn neg(self, a: u64) -> u64 {
        self.subtract_once(self.p - a as u32)
    }

    /// a·b + c, which is below p² < 2^32.
    #[inline]
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        let x = a as u32 * b as u32 + c as u32;
        let quotient = ((u64::from(x) * u64::from(self.reciprocal)) >> 32) as u32;
        self.subtract_once(x - quotient * self.p)
    }

    #[inline]
    fn subtract_once(self, x: u32) -> u64 {
        u64::from(x.min(x.wrapping_sub(self.p)))
    }
}

/// The distinct primes of `number`, in increasing order, by trial division.
pub(super) fn prime_divisors(mut number: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut trial = 2;
    while trial * trial <= number {
        if number.is_multiple_of(trial) {
            primes.push(trial);
            while number.is_multiple_of(trial) {
                number /= trial;
            }
        }
        trial += 1;
    }
    primes.extend((number > 1).then_some(number));
    primes
}
