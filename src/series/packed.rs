//! Lists of codes in as few bits as their field allows.

use crate::resources::cache::OnceBox;
use crate::resources::memory::{self, Charge};
use crate::tuning::UNPACKED_CODES;

/// A list of codes. Lists with the same codes are equal, however they are stored.
#[derive(Clone, Debug)]
pub(crate) struct PackedCodes(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Words(Vec<u64>),
    Bits(Box<Bits>),
}

/// Code i is in the `width` bits from bit i·width on, least significant first.
#[derive(Debug)]
struct Bits {
    width: usize,
    len: usize,
    bytes: Vec<u8>,
    /// Made when a caller asks for a slice.
    words: OnceBox<Vec<u64>>,
    charge: Charge,
}

impl Bits {
    /// The codes, where each byte holds `PER_BYTE` of them.
    fn unpacked<const PER_BYTE: usize>(&self) -> Vec<u64> {
        let width = 8 / PER_BYTE;
        let codes_of = |&byte: &u8| -> [u64; PER_BYTE] {
            std::array::from_fn(|i| u64::from(byte) >> (i * width) & ((1 << width) - 1))
        };
        let mut codes =
            self.bytes[..self.len.div_ceil(PER_BYTE)].iter().map(codes_of).collect::<Vec<_>>().into_flattened();
        codes.truncate(self.len);
        codes
    }
}

impl Clone for Bits {
    fn clone(&self) -> Self {
        memory::claim::<u8>(self.bytes.len());
        Self { bytes: self.bytes.clone(), words: OnceBox::new(), charge: self.charge.clone(), ..*self }
    }
}

impl Default for PackedCodes {
    fn default() -> Self {
        Self(Storage::Words(Vec::new()))
    }
}

impl PackedCodes {
    /// The bits that a code below `order` takes: a power of two.
    pub fn width(order: u64) -> usize {
        ((order - 1).ilog2() as usize + 1).next_power_of_two()
    }

    /// The codes, which are below `order`.
    pub fn new(codes: Vec<u64>, order: u64) -> Self {
        let width = Self::width(order);
        if codes.len() <= UNPACKED_CODES || width == 64 {
            return Self(Storage::Words(codes));
        }
        let mut bytes = memory::with_capacity((codes.len() * width).next_multiple_of(64) / 8);
        for chunk in codes.chunks(64 / width) {
            let word = chunk.iter().rev().fold(0u64, |word, code| word << width | code);
            bytes.extend(word.to_le_bytes());
        }
        Self::from_bytes(bytes, width, codes.len())
    }

    /// The first `len` codes of this width. What follows them in the bytes is ignored.
    pub fn from_bytes(bytes: Vec<u8>, width: usize, len: usize) -> Self {
        let charge = Charge::of_heap(bytes.len());
        Self(Storage::Bits(Box::new(Bits { width, len, bytes, words: OnceBox::new(), charge })))
    }

    pub fn len(&self) -> usize {
        match &self.0 {
            Storage::Words(words) => words.len(),
            Storage::Bits(bits) => bits.len,
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> u64 {
        match &self.0 {
            Storage::Words(words) => words[index],
            Storage::Bits(bits) => {
                let position = index * bits.width;
                let bytes = &bits.bytes[position / 8..];
                match bits.width {
                    32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
                    16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
                    width => u64::from(bytes[0] >> (position % 8)) & ((1 << width) - 1),
                }
            }
        }
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + Clone + '_ {
        (0..self.len()).map(
            #[inline(always)]
            |index| self.get(index),
        )
    }

    pub fn to_vec(&self) -> Vec<u64> {
        memory::claim::<u64>(self.len());
        match &self.0 {
            Storage::Bits(bits) if bits.width == 8 => bits.unpacked::<1>(),
            Storage::Bits(bits) if bits.width == 1 => bits.unpacked::<8>(),
            Storage::Bits(bits) if bits.width == 2 => bits.unpacked::<4>(),
            Storage::Bits(bits) if bits.width == 4 => bits.unpacked::<2>(),
            _ => self.iter().collect(),
        }
    }

    /// The codes at eight bytes each. A packed list makes them once, and then holds them.
    pub fn as_slice(&self) -> &[u64] {
        match &self.0 {
            Storage::Words(words) => words,
            Storage::Bits(bits) => bits.words.get_or_init(|| Box::new(self.iter().collect())),
        }
    }

    /// Keeps the first `len` codes, and gives back the room of the others if they are most.
    pub fn truncate(&mut self, len: usize) {
        match &mut self.0 {
            Storage::Words(words) if words.capacity() > 2 * len + UNPACKED_CODES => {
                *words = words[..len.min(words.len())].to_vec();
            }
            Storage::Words(words) => words.truncate(len),
            Storage::Bits(bits) if bits.len > 2 * len => {
                let bytes = bits.bytes[..(len * bits.width).div_ceil(8)].to_vec();
                *self = Self::from_bytes(bytes, bits.width, len);
            }
            Storage::Bits(bits) => {
                bits.len = bits.len.min(len);
                bits.words = OnceBox::new();
            }
        }
    }
}

impl PartialEq for PackedCodes {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other.iter())
    }
}

impl Eq for PackedCodes {}

#[cfg(test)]
mod tests {
    use super::PackedCodes;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(200))]

        #[test]
        fn packing_keeps_every_code(order_bits in 1..64u32, raw in prop::collection::vec(any::<u64>(), 0..200), cut in 0..200usize) {
            let order = (1u64 << order_bits) + u64::from(order_bits % 2 == 0);
            let codes: Vec<u64> = raw.iter().map(|code| code % order).collect();
            let mut packed = PackedCodes::new(codes.clone(), order);
            prop_assert_eq!(packed.as_slice(), &codes[..]);
            prop_assert_eq!(&packed.to_vec(), &codes);
            packed.truncate(cut);
            prop_assert_eq!(packed.as_slice(), &codes[..cut.min(codes.len())]);
        }
    }
}
