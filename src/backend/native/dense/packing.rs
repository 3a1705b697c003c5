//! How residues modulo p stand in words, and how many products a lane has room for.

use crate::backend::native::Cpu;
use crate::backend::native::lanes::BYTE_PRIMES;
use crate::dense::{Strip, TILE};
use crate::tuning::SUMS_IN_HALVES_PRIMES;
use bytemuck::{Pod, Zeroable};

/// One word for each row of a tile.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Words(pub [u32; TILE]);

impl Words {
    #[inline(always)]
    pub fn as_vectors<I: Pod>(&self) -> &[I] {
        bytemuck::must_cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    pub fn as_vectors_mut<I: Pod>(&mut self) -> &mut [I] {
        bytemuck::must_cast_slice_mut(std::slice::from_mut(self))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slots {
    /// For p = 2.
    Bits,
    /// For p < 128, with residues from 0 to p − 1.
    Bytes,
    /// The same bytes for a small p, on a CPU without dot products. Their products are summed in the halves of a lane, which
    /// saves one multiplication in two.
    SmallBytes,
    /// For any p, with the signed limbs of residues between −p/2 and p/2.
    Shorts,
}

/// A residue as Σ limb_i·2^(bits·i). Each limb but the last is from −2^(bits−1) to 2^(bits−1) − 1.
#[derive(Clone, Copy)]
pub(super) struct Limbs {
    pub count: usize,
    bits: u32,
    /// The sum of 2^(bits−1)·2^(bits·i) over all limbs but the last.
    bias: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Packing {
    pub p: u64,
    pub slots: Slots,
    /// The limbs of the matrix. If there are several, they have 16 bits.
    pub of_matrix: Limbs,
    /// The limbs of a vector. If there are several, they have 8 bits.
    pub of_vector: Limbs,
    /// The groups whose products a signed lane has room for.
    pub room: usize,
    /// The groups that are summed in one go. For small bytes, they are those that a signed half of a lane has room for.
    pub longest_run: usize,
}

/// Below this prime, a product of two residues is less than 2^22 in size, as that of a short and a byte is.
const ONE_LIMB_PRIMES: u64 = 1 << 12;

impl Limbs {
    /// The fewest limbs of this width for numbers up to `size`, if the last may reach `last`.
    fn new(size: i64, bits: u32, last: i64) -> Self {
        let mut limbs = Self { count: 1, bits, bias: 0 };
        while (size + limbs.bias) >> (bits * (limbs.count as u32 - 1)) > last {
            limbs.bias += 1 << (bits * limbs.count as u32 - 1);
            limbs.count += 1;
        }
        limbs
    }

    /// Limb number `index` of the residue.
    #[inline(always)]
    pub fn limb(self, p: u64, residue: u64, index: usize) -> i64 {
        let balanced = residue as i64 - if residue > p / 2 { p as i64 } else { 0 };
        let from_limb = (balanced + self.bias) >> (self.bits * index as u32);
        if index + 1 == self.count { from_limb } else { (from_limb & ((1 << self.bits) - 1)) - (1 << (self.bits - 1)) }
    }
}

impl Packing {
    pub fn new(p: u64, cpu: Cpu) -> Self {
        let half = (p / 2) as i64;
        let of_matrix = Limbs::new(half, 16, i16::MAX.into());
        let of_vector = if p < ONE_LIMB_PRIMES { of_matrix } else { Limbs::new(half, 8, 128) };
        let in_halves = p < SUMS_IN_HALVES_PRIMES && !cpu.has_dot_products();
        // The last number bounds what a group adds to a lane. Bits are added modulo 2, which needs no room.
        let (slots, of_group) = match p {
            2 => (Slots::Bits, 1),
            3..BYTE_PRIMES => (if in_halves { Slots::SmallBytes } else { Slots::Bytes }, 4 * (p as i64 - 1).pow(2)),
            BYTE_PRIMES..ONE_LIMB_PRIMES => (Slots::Shorts, 2 * half * half),
            _ => (Slots::Shorts, 2 * half.min(1 << 15) * 128),
        };
        let room = i64::from(i32::MAX) / of_group;
        let longest_run = if slots == Slots::SmallBytes { i64::from(i16::MAX) / (of_group / 2) } else { room };
        Self { p, slots, of_matrix, of_vector, room: room as usize, longest_run: longest_run as usize }
    }

    #[inline(always)]
    pub fn slot_bits(&self) -> usize {
        match self.slots {
            Slots::Bits => 1,
            Slots::Bytes | Slots::SmallBytes => 8,
            Slots::Shorts => 16,
        }
    }

    /// The group that holds a column.
    #[inline(always)]
    pub fn group(&self, column: usize) -> usize {
        column * self.slot_bits() / 32
    }

    /// The position of a column's slot in a word.
    #[inline(always)]
    pub fn shift(&self, column: usize) -> usize {
        column * self.slot_bits() % 32
    }

    /// The bits of a slot at the position 0.
    #[inline(always)]
    pub fn mask(&self) -> u32 {
        (1 << self.slot_bits()) - 1
    }

    /// The slot of the matrix that holds this limb of a residue.
    #[inline(always)]
    pub fn slot(&self, residue: u64, limb: usize) -> u32 {
        match self.slots {
            Slots::Shorts => u32::from(self.of_matrix.limb(self.p, residue, limb) as u16),
            _ => residue as u32,
        }
    }

    /// Packs one of these limbs of a strip, so that its rows stand where the columns of a tile do.
    #[inline(always)]
    pub fn pack(&self, limbs: Limbs, limb: usize, residues: &Strip, words: &mut [u32]) {
        match self.slots {
            Slots::Bits => {
                let mut bits = 0;
                for (row, residue) in residues.iter().enumerate() {
                    bits |= residue << row;
                }
                words.copy_from_slice(&[bits as u32, (bits >> 32) as u32]);
            }
            Slots::Bytes | Slots::SmallBytes => {
                let mut bytes = [0; TILE];
                for (byte, &residue) in bytes.iter_mut().zip(residues) {
                    *byte = residue as u8;
                }
                for (word, group) in words.iter_mut().zip(bytes.as_chunks().0) {
                    *word = u32::from_le_bytes(*group);
                }
            }
            Slots::Shorts => {
                for (word, group) in words.iter_mut().zip(residues.as_chunks::<2>().0) {
                    let low = limbs.limb(self.p, group[0], limb) as u16;
                    let high = limbs.limb(self.p, group[1], limb) as u16;
                    *word = u32::from(low) | u32::from(high) << 16;
                }
            }
        }
    }

    /// Adds the slots of the words of a row in one tile, as this limb of the matrix, to the numbers of their columns.
    #[inline(always)]
    pub fn add_limbs(&self, words: impl Iterator<Item = u32>, limb: usize, numbers: &mut [i64; TILE]) {
        match self.slots {
            Slots::Bits => {
                for (word, numbers) in words.zip(numbers.as_chunks_mut::<32>().0) {
                    *numbers = std::array::from_fn(|bit| i64::from(word >> bit & 1));
                }
            }
            Slots::Bytes | Slots::SmallBytes => {
                for (word, numbers) in words.zip(numbers.as_chunks_mut().0) {
                    *numbers = word.to_le_bytes().map(i64::from);
                }
            }
            Slots::Shorts => {
                for (word, [even, odd]) in words.zip(numbers.as_chunks_mut().0) {
                    *even += i64::from(word as i16) << (16 * limb);
                    *odd += i64::from((word >> 16) as i16) << (16 * limb);
                }
            }
        }
    }

    /// A product of limbs has the weight 256^w, for a w below this.
    pub fn weights(&self) -> usize {
        2 * (self.of_matrix.count - 1) + self.of_vector.count
    }
}
