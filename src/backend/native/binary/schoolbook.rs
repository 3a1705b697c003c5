//! Dot products of short polynomials over F_2, word by word with carry-less products.

use super::super::cpu::Cpu;
use super::super::lanes::{WordKernel, Words, run_words};
use super::bits::{Bits, WordVec};
use crate::tuning::SCALAR_CARRYLESS_WORDS;
use smallvec::smallvec;
use std::ops::Range;

/// The zeros on each side of a factor that let any window of eight words be loaded.
pub(super) const PADDING: usize = 7;

pub(in crate::backend::native) struct Factor {
    words: WordVec,
    /// The words from the first to the last that is not zero, counted without the padding.
    support: Range<usize>,
}

impl Factor {
    /// A factor for products of `len` words.
    pub(super) fn new(bits: &Bits, len: usize) -> Self {
        let source = bits.words();
        let support = bits.support().start / 64..source.len();
        if len <= SCALAR_CARRYLESS_WORDS {
            return Self { words: WordVec::from_slice(source), support };
        }
        let mut words: WordVec = smallvec![0; source.len() + 2 * PADDING];
        words[PADDING..][..source.len()].copy_from_slice(source);
        Self { words, support }
    }
}

/// The first `len` words of the sum of the products.
pub(super) fn dot<'a>(cpu: Cpu, terms: impl Iterator<Item = (&'a Factor, &'a Factor)> + Clone, len: usize) -> WordVec {
    let mut sum: WordVec = smallvec![0; len];
    run_words(cpu, Dot { sum: &mut sum, terms });
    sum
}

/// The first word of a product.
pub(super) fn low_word(cpu: Cpu, mut a: u64, b: u64) -> u64 {
    run_words(cpu, LowWord(&mut a, b));
    a
}

struct LowWord<'a>(&'a mut u64, u64);

impl WordKernel for LowWord<'_> {
    #[inline(always)]
    fn run<W: Words>(self) {
        *self.0 = W::product(*self.0, self.1) as u64;
    }
}

struct Dot<'a, I> {
    sum: &'a mut [u64],
    terms: I,
}

impl<'a, I: Iterator<Item = (&'a Factor, &'a Factor)> + Clone> WordKernel for Dot<'_, I> {
    #[inline(always)]
    fn run<W: Words>(self) {
        match self.sum.len() {
            1 => self.by_words::<W, 1>(),
            2 => self.by_words::<W, 2>(),
            len if len <= SCALAR_CARRYLESS_WORDS => self.by_words::<W, SCALAR_CARRYLESS_WORDS>(),
            _ => self.by_lines::<W>(),
        }
    }
}

impl<'a, I: Iterator<Item = (&'a Factor, &'a Factor)> + Clone> Dot<'_, I> {
    #[inline(always)]
    fn by_words<W: Words, const LEN: usize>(self) {
        let mut sums = [0; LEN];
        for (a, b) in self.terms {
            for (i, &x) in a.words.iter().enumerate().take(LEN) {
                for (sum, &y) in sums[i..].iter_mut().zip(b.words.as_slice()) {
                    *sum ^= W::product(x, y);
                }
            }
        }
        let mut carry = 0;
        for (word, sum) in self.sum.iter_mut().zip(sums) {
            (*word, carry) = (sum as u64 ^ carry, (sum >> 64) as u64);
        }
    }

    #[inline(always)]
    fn by_lines<W: Words>(self) {
        let len = self.sum.len();
        let mut carry = 0;
        for (line, words) in self.sum.chunks_mut(8).enumerate() {
            let start = 8 * line;
            let mut sum = [W::zeroed(); 2];
            for (a, b) in self.terms.clone() {
                let first = b.support.start.max((start + 1).saturating_sub(a.support.end));
                let end = b.support.end.min((start + 8).min(len).saturating_sub(a.support.start));
                if first < end {
                    let windows = a.words[PADDING + start + 1 - end..PADDING + start + 8 - first].windows(8).rev();
                    for (window, &word) in windows.zip(&b.words[PADDING + first..PADDING + end]) {
                        let products = W::load(window).products(W::splat(word));
                        sum = [sum[0].xor(products[0]), sum[1].xor(products[1])];
                    }
                }
            }
            let [low, high]: [[u64; 8]; 2] = bytemuck::cast(W::halves(sum));
            for (i, word) in words.iter_mut().enumerate() {
                (*word, carry) = (low[i] ^ carry, high[i]);
            }
        }
    }
}
