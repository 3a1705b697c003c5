//! Polynomials over F_2, packed 64 coefficients to a word.

use super::super::shifts;
use crate::resources::memory::Charge;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// Short series stay off the heap.
pub(super) type WordVec = SmallVec<[u64; 4]>;

/// The last word is not zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::backend::native) struct Bits(WordVec, Charge);

impl Bits {
    /// The first `len` bits of `words`.
    pub(super) fn new(mut words: WordVec, len: usize) -> Self {
        words.truncate(len.div_ceil(64));
        if let Some(last) = words.get_mut(len / 64) {
            *last &= (1 << (len % 64)) - 1;
        }
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        let charge = Charge::of_heap(size_of_val(&words[..]));
        Self(words, charge)
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    pub(super) fn into_words(self) -> WordVec {
        self.0
    }

    /// The positions from the first to the last bit that is set.
    pub fn support(&self) -> Range<usize> {
        let words = self.words();
        let Some(first) = words.iter().position(|&word| word != 0) else { return 0..0 };
        64 * first + words[first].trailing_zeros() as usize
            ..64 * words.len() - words[words.len() - 1].leading_zeros() as usize
    }

    pub fn xor(&self, other: &Self) -> Self {
        let (long, short) = if self.0.len() >= other.0.len() { (self, other) } else { (other, self) };
        let mut words = WordVec::from_slice(&long.0);
        for (a, b) in words.iter_mut().zip(&short.0) {
            *a ^= b;
        }
        Self::new(words, 64 * long.0.len())
    }

    /// The bits in `window`, moved down to position 0.
    pub fn window(&self, window: Range<usize>) -> Self {
        let len = self.0.len().saturating_sub(window.start / 64).min(window.len().div_ceil(64));
        self.moved(len, -(window.start as isize), window.len())
    }

    /// The first `len` bits of self·x^shift.
    pub fn shifted_up(&self, shift: usize, len: usize) -> Self {
        self.moved((self.0.len() + shift / 64 + 1).min(len.div_ceil(64)), shift as isize, len)
    }

    fn moved(&self, words: usize, shift: isize, len: usize) -> Self {
        let mut moved: WordVec = smallvec![0; words];
        shifts::copy(&mut moved, &self.0, shift);
        Self::new(moved, len)
    }
}
