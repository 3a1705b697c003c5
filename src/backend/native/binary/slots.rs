//! Kronecker substitution for F_(2^k): each coefficient has a slot wide enough for a product's 2k − 1 bits.

use super::bits::{Bits, WordVec};

#[derive(Clone, Copy)]
pub(super) struct Slots {
    /// A slot has 2^log bits, so that none straddles a pair of words.
    pub log: u32,
    degree: usize,
    modulus: u64,
    /// The lowest bit of each slot in a pair of words.
    ones: u128,
}

impl Slots {
    pub fn new(modulus: &[i64]) -> Self {
        let degree = modulus.len() - 1;
        let log = (2 * degree - 1).next_power_of_two().ilog2();
        let ones = (0..128).step_by(1 << log).fold(0, |ones, bit| ones | 1 << bit);
        Self { log, degree, modulus: modulus.iter().rev().fold(0, |bits, &c| bits << 1 | c as u64), ones }
    }

    pub fn get(self, words: &[u64], index: usize) -> u64 {
        let bit = index << self.log;
        words[bit / 64] >> (bit % 64) & ((1 << self.degree) - 1)
    }

    /// The exponents from the first to the last term.
    pub fn support(self, series: &Bits) -> std::ops::Range<usize> {
        let bits = series.support();
        bits.start >> self.log..(bits.end + (1 << self.log) - 1) >> self.log
    }

    /// The words that `len` coefficients take.
    pub fn words(self, len: usize) -> usize {
        (len << self.log).div_ceil(64)
    }

    /// The first `len` coefficients of a product, each reduced by the field's modulus.
    pub fn reduced(self, mut words: WordVec, len: usize) -> Bits {
        self.reduce(&mut words);
        Bits::new(words, len << self.log)
    }

    /// Reduces each slot of these words by the field's modulus. They start at a slot.
    #[inline(always)]
    pub fn reduce(self, words: &mut [u64]) {
        // The highest bit comes first. There is one a slot, so its integer product by the modulus has no carries.
        for excess in (0..self.degree - 1).rev() {
            if self.log <= 6 {
                for word in words.iter_mut() {
                    *word ^= (*word >> (self.degree + excess) & self.ones as u64).wrapping_mul(self.modulus << excess);
                }
                continue;
            }
            for pair in words.as_chunks_mut::<2>().0 {
                let mut value = u128::from(pair[0]) | u128::from(pair[1]) << 64;
                value ^= ((value >> (self.degree + excess) & self.ones) * u128::from(self.modulus)) << excess;
                *pair = [value as u64, (value >> 64) as u64];
            }
        }
    }
}
