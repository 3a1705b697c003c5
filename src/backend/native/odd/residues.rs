//! The digits of planes as 16-bit integers and as doubles, which is how the products take them.

use super::super::lanes::Lanes;
use super::encoding::{Encoding, GROUP_TERMS};
use bytemuck::{cast, cast_slice, cast_slice_mut};
use wide::{i8x16, i16x8};

/// For each eight bits, their values in 16 bits.
static OF_BITS: [i16x8; 256] = {
    let mut table = [0i16; 2048];
    let mut i = 0;
    while i < table.len() {
        table[i] = ((i / 8) >> (i % 8) & 1) as i16;
        i += 1;
    }
    bytemuck::must_cast(table)
};

/// The planes of a series, as kernels read and write them in other forms.
#[derive(Clone, Copy)]
pub(super) struct Residues<Words> {
    pub words: Words,
    /// The words of a layer.
    pub stride: usize,
    pub encoding: Encoding,
}

impl Residues<&[u64]> {
    /// The digits of a plane from group `first` on. Those past its room are zero.
    #[inline(always)]
    pub fn read(self, plane: usize, first: usize, groups: &mut [[i16; GROUP_TERMS]]) {
        let present = (self.encoding.terms(self.stride) / GROUP_TERMS).saturating_sub(first).min(groups.len());
        let (groups, absent) = groups.split_at_mut(present);
        absent.fill([0; GROUP_TERMS]);
        if present == 0 {
            return;
        }
        let words = &self.words[plane * self.encoding.layers() * self.stride..];
        match self.encoding {
            Encoding::Trits => {
                for (group, index) in groups.iter_mut().zip(first..) {
                    let plus = (words[index / 2] >> (index % 2 * GROUP_TERMS)).to_le_bytes();
                    let minus = (words[self.stride + index / 2] >> (index % 2 * GROUP_TERMS)).to_le_bytes();
                    let mut digits = [i16x8::ZERO; 4];
                    for i in 0..4 {
                        digits[i] = OF_BITS[usize::from(plus[i])] - OF_BITS[usize::from(minus[i])];
                    }
                    *group = cast(digits);
                }
            }
            Encoding::Bytes => {
                let bytes: &[i8] = &cast_slice(words)[first * GROUP_TERMS..];
                for (digit, &byte) in groups.as_flattened_mut().iter_mut().zip(bytes) {
                    *digit = byte.into();
                }
            }
            Encoding::Shorts => groups.copy_from_slice(&cast_slice(words)[first..][..present]),
        }
    }

    /// The digits of a plane that fill two vectors. They start at a multiple of their number.
    #[inline(always)]
    pub fn load<L: Lanes>(self, plane: usize, at: usize) -> [L; 2] {
        let mut shorts = [0; 16];
        let shorts = &mut shorts[..2 * L::COUNT];
        match self.encoding {
            Encoding::Trits => {
                let plus = self.words[2 * plane * self.stride + at / 64] >> (at % 64);
                let minus = self.words[(2 * plane + 1) * self.stride + at / 64] >> (at % 64);
                let high = L::of_bits(plus >> L::COUNT).sub(L::of_bits(minus >> L::COUNT));
                return [L::of_bits(plus).sub(L::of_bits(minus)), high];
            }
            Encoding::Bytes => {
                let bytes: &[i8] = &cast_slice(self.words)[8 * plane * self.stride + at..][..2 * L::COUNT];
                for i in 0..2 * L::COUNT {
                    shorts[i] = bytes[i].into();
                }
            }
            Encoding::Shorts => {
                shorts.copy_from_slice(&cast_slice(self.words)[4 * plane * self.stride + at..][..2 * L::COUNT])
            }
        }
        [L::load_integers(shorts), L::load_integers(&shorts[L::COUNT..])]
    }
}

impl Residues<&mut [u64]> {
    #[inline(always)]
    pub fn shared(&self) -> Residues<&[u64]> {
        Residues { words: self.words, stride: self.stride, encoding: self.encoding }
    }

    /// Sets one digit that was zero.
    #[inline(always)]
    pub fn set(&mut self, plane: usize, at: usize, digit: i16) {
        match self.encoding {
            Encoding::Trits => {
                let layer = 2 * plane + usize::from(digit < 0);
                self.words[layer * self.stride + at / 64] |= u64::from(digit != 0) << (at % 64);
            }
            Encoding::Bytes => cast_slice_mut(self.words)[8 * plane * self.stride + at] = digit as i8,
            Encoding::Shorts => cast_slice_mut(self.words)[4 * plane * self.stride + at] = digit,
        }
    }

    /// Sets the digits of a plane from the even group `first` on, and may clear the rest of the last word.
    #[inline(always)]
    pub fn write(&mut self, plane: usize, first: usize, groups: &[[i16; GROUP_TERMS]]) {
        let words = &mut self.words[plane * self.encoding.layers() * self.stride..];
        match self.encoding {
            Encoding::Trits => {
                for (pair, index) in groups.chunks(2).zip(first / 2..) {
                    let mut plus = 0;
                    let mut minus = 0;
                    for (quarter, &digits) in pair.as_flattened().as_chunks::<16>().0.iter().enumerate() {
                        let bytes = i8x16::from_i16x16_saturate(cast(digits));
                        plus |= u64::from((-bytes).to_bitmask()) << (16 * quarter);
                        minus |= u64::from(bytes.to_bitmask()) << (16 * quarter);
                    }
                    words[index] = plus;
                    words[self.stride + index] = minus;
                }
            }
            Encoding::Bytes => {
                let bytes: &mut [i8] = &mut cast_slice_mut(words)[first * GROUP_TERMS..];
                for (byte, &digit) in bytes.iter_mut().zip(groups.as_flattened()) {
                    *byte = digit as i8;
                }
            }
            Encoding::Shorts => cast_slice_mut(words)[first..][..groups.len()].copy_from_slice(groups),
        }
    }

    /// The inverse of `load`.
    #[inline(always)]
    pub fn store<L: Lanes>(&mut self, plane: usize, at: usize, [low, high]: [L; 2]) {
        let width = 2 * L::COUNT;
        match self.encoding {
            Encoding::Trits => {
                let plus = L::zeroed().sub(low).negative_lanes() | L::zeroed().sub(high).negative_lanes() << L::COUNT;
                let minus = low.negative_lanes() | high.negative_lanes() << L::COUNT;
                let others = !(((1 << width) - 1) << (at % 64));
                for (layer, bits) in [(2 * plane, plus), (2 * plane + 1, minus)] {
                    let word = &mut self.words[layer * self.stride + at / 64];
                    *word = *word & others | bits << (at % 64);
                }
            }
            Encoding::Bytes => {
                let mut shorts = [0; 16];
                L::store_integers([low, high], &mut shorts);
                let bytes: &mut [i8] = &mut cast_slice_mut(self.words)[8 * plane * self.stride + at..][..width];
                for i in 0..width {
                    bytes[i] = shorts[i] as i8;
                }
            }
            Encoding::Shorts => {
                L::store_integers([low, high], &mut cast_slice_mut(self.words)[4 * plane * self.stride + at..])
            }
        }
    }
}
