//! How the residues modulo an odd prime lie in words.

use super::super::lanes::BYTE_PRIMES;

/// The words of a cache line.
pub(super) const LINE_WORDS: usize = 8;

/// A layer has room for a whole number of groups of this many digits, which is what the widest vector holds in 16 bits.
pub(super) const GROUP_TERMS: usize = 32;

/// How a residue is held.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Encoding {
    /// For p = 3, as a bit in each of two layers: that of the digits 1, and that of the digits −1.
    Trits,
    /// As an `i8`.
    Bytes,
    /// As an `i16`.
    #[default]
    Shorts,
}

impl Encoding {
    pub fn of(p: u64) -> Self {
        match p {
            3 => Self::Trits,
            4..BYTE_PRIMES => Self::Bytes,
            _ => Self::Shorts,
        }
    }

    /// The layers of a plane.
    #[inline(always)]
    pub fn layers(self) -> usize {
        if self == Self::Trits { 2 } else { 1 }
    }

    /// The bits of a digit in one layer.
    #[inline(always)]
    pub fn bits(self) -> usize {
        1 << self.log_bits()
    }

    #[inline(always)]
    pub fn log_bits(self) -> u32 {
        match self {
            Self::Trits => 0,
            Self::Bytes => 3,
            Self::Shorts => 4,
        }
    }

    /// The word with its first digit in the lowest bits, or the reverse of that. Bytes lie in the order of the memory.
    #[inline(always)]
    pub fn in_order(self, word: u64) -> u64 {
        if self == Self::Trits { word } else { word.to_le() }
    }

    /// The digits of a layer in this many words.
    #[inline(always)]
    pub fn terms(self, words: usize) -> usize {
        (64 * words) >> self.log_bits()
    }

    /// The words of a layer with room for `len` terms. Unless it is shorter than a line, it is whole lines.
    #[inline(always)]
    pub fn words(self, len: usize) -> usize {
        let words = (len.next_multiple_of(GROUP_TERMS) << self.log_bits()).div_ceil(64);
        if words > LINE_WORDS { words.next_multiple_of(LINE_WORDS) } else { words }
    }
}
