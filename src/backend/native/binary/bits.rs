//! Polynomials over F_2, packed 64 coefficients to a word.

use super::super::shifts;
use crate::backend::buffer::Buffer;
use crate::resources::memory::Charge;
use crate::tuning::POOLED_WORDS;
use bytemuck::{cast_slice, cast_slice_mut};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// Short series stay off the heap.
pub(super) type WordVec = SmallVec<[u64; 4]>;

/// The last word is not zero.
#[derive(Clone)]
pub(in crate::backend::native) struct Bits(Storage);

#[derive(Clone)]
enum Storage {
    Listed(WordVec, Charge),
    /// The first words of a buffer. A long sum is written to one, which need not be cleared before.
    Pooled(Buffer, usize),
}

impl Bits {
    /// The first `len` bits of `words`.
    pub(super) fn new(words: WordVec, len: usize) -> Self {
        Self(Storage::Listed(words, Charge::default())).normalized(len)
    }

    /// Room for these words, all of which are to be written before `normalized`.
    pub(super) fn dirty(words: usize) -> Self {
        Self(match words {
            ..POOLED_WORDS => Storage::Listed(smallvec![0; words], Charge::default()),
            _ => Storage::Pooled(Buffer::dirty(words.div_ceil(8)), words),
        })
    }

    /// Its first `len` bits, without the words of zeros at the end.
    #[inline]
    pub(super) fn normalized(mut self, len: usize) -> Self {
        let words = self.words_mut();
        if let Some(last) = words.get_mut(len / 64) {
            *last &= (1 << (len % 64)) - 1;
        }
        let within = &words[..words.len().min(len.div_ceil(64))];
        let count = within.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        match &mut self.0 {
            Storage::Listed(words, charge) => {
                words.truncate(count);
                *charge = Charge::of_heap(size_of_val(&words[..]));
            }
            Storage::Pooled(_, words) => *words = count,
        }
        self
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        match &self.0 {
            Storage::Listed(words, _) => words,
            Storage::Pooled(buffer, words) => &cast_slice(buffer)[..*words],
        }
    }

    #[inline]
    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        match &mut self.0 {
            Storage::Listed(words, _) => words,
            Storage::Pooled(buffer, words) => &mut cast_slice_mut(buffer)[..*words],
        }
    }

    /// The positions from the first to the last bit that is set.
    pub fn support(&self) -> Range<usize> {
        let words = self.words();
        let Some(first) = words.iter().position(|&word| word != 0) else { return 0..0 };
        64 * first + words[first].trailing_zeros() as usize
            ..64 * words.len() - words[words.len() - 1].leading_zeros() as usize
    }

    pub fn xor(&self, other: &Self) -> Self {
        let (a, b) = (self.words(), other.words());
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let mut sum = Self::dirty(long.len());
        let (common, rest) = sum.words_mut().split_at_mut(short.len());
        for ((word, a), b) in common.iter_mut().zip(long).zip(short) {
            *word = a ^ b;
        }
        rest.copy_from_slice(&long[short.len()..]);
        sum.normalized(64 * long.len())
    }

    /// The bits in `window`, moved down to position 0.
    pub fn window(&self, window: Range<usize>) -> Self {
        let len = self.words().len().saturating_sub(window.start / 64).min(window.len().div_ceil(64));
        self.moved(len, -(window.start as isize), window.len())
    }

    /// The first `len` bits of self·x^shift.
    pub fn shifted_up(&self, shift: usize, len: usize) -> Self {
        self.moved((self.words().len() + shift / 64 + 1).min(len.div_ceil(64)), shift as isize, len)
    }

    fn moved(&self, words: usize, shift: isize, len: usize) -> Self {
        let mut moved = Self::dirty(words);
        shifts::copy(moved.words_mut(), self.words(), shift);
        moved.normalized(len)
    }
}

impl Default for Bits {
    fn default() -> Self {
        Self(Storage::Listed(WordVec::new(), Charge::default()))
    }
}

impl PartialEq for Bits {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl std::fmt::Debug for Bits {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Bits").field(&self.words()).finish()
    }
}
