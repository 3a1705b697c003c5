//! The loops that need the lanes: sums of products, and their reduction modulo p.

#![expect(clippy::needless_range_loop, reason = "loops over indices with constant bounds keep the sums in registers")]

use super::packing::{Slots, Words};
use crate::backend::native::lanes::{IntegerKernel, Integers, LaneKernel, Lanes};
use crate::dense::TILE;
use crate::tuning::VECTORS_PER_PASS;
use std::ops::Range;

// An enum cannot be a generic constant, but its numbers can.
const BITS: u8 = Slots::Bits as u8;
const BYTES: u8 = Slots::Bytes as u8;
const SMALL_BYTES: u8 = Slots::SmallBytes as u8;

/// Some groups of one layer of a tile, with the position of the words that each sum multiplies them by.
pub(super) struct Run<'a> {
    pub matrix: &'a [Words],
    pub factors: [usize; VECTORS_PER_PASS],
}

/// Sets each of up to `VECTORS_PER_PASS` sums to its products in all the runs. Those have at most `Packing::room` groups in
/// all, and `Packing::longest_run` each.
pub(super) struct Sums<'a> {
    pub slots: Slots,
    /// The sums of the other rows may be left out.
    pub rows: Range<usize>,
    pub runs: &'a [Run<'a>],
    pub factors: &'a [u32],
    pub sums: &'a mut [Words],
}

impl IntegerKernel for Sums<'_> {
    #[inline(always)]
    fn run<I: Integers>(self) {
        match self.slots {
            Slots::Bits => self.of_slots::<I, BITS>(),
            Slots::Bytes => self.of_slots::<I, BYTES>(),
            Slots::SmallBytes => self.of_slots::<I, SMALL_BYTES>(),
            Slots::Shorts => self.of_slots::<I, { Slots::Shorts as u8 }>(),
        }
    }
}

impl Sums<'_> {
    /// The sums take half of the registers: 16 of those with 512 bits, and 8 of any others.
    #[inline(always)]
    fn of_slots<I: Integers, const SLOTS: u8>(self) {
        match self.sums.len() {
            1 if const { I::COUNT == 16 } => self.in_registers::<I, SLOTS, 4, 1>(),
            1 => self.in_registers::<I, SLOTS, 8, 1>(),
            2 => self.in_registers::<I, SLOTS, 4, 2>(),
            _ if const { I::COUNT == 16 } => self.in_registers::<I, SLOTS, 4, VECTORS_PER_PASS>(),
            _ => self.in_registers::<I, SLOTS, 2, VECTORS_PER_PASS>(),
        }
    }

    /// Whether one of the rows is in these vectors.
    #[inline(always)]
    fn is_wanted<I: Integers>(&self, vectors: Range<usize>) -> bool {
        vectors.start * I::COUNT < self.rows.end && self.rows.start < vectors.end * I::COUNT
    }

    /// It takes `ROWS` vectors of rows at a time.
    #[inline(always)]
    fn in_registers<I: Integers, const SLOTS: u8, const ROWS: usize, const SUMS: usize>(self) {
        if SLOTS == SMALL_BYTES {
            return self.in_halves::<I, ROWS, SUMS>();
        }
        for first in (0..TILE / I::COUNT).step_by(ROWS) {
            if !self.is_wanted::<I>(first..first + ROWS) {
                continue;
            }
            let mut sums = [[I::zeroed(); ROWS]; SUMS];
            for run in self.runs {
                run.add_to::<I, SLOTS, ROWS, SUMS>(&mut sums, self.factors, first);
            }
            for index in 0..SUMS {
                if let Some(target) = self.sums.get_mut(index) {
                    target.as_vectors_mut()[first..first + ROWS].copy_from_slice(&sums[index]);
                }
            }
        }
    }

    /// The halves have room for one run only, and are added to the whole lanes after each.
    #[inline(always)]
    fn in_halves<I: Integers, const ROWS: usize, const SUMS: usize>(self) {
        let mut totals = [Words([0; TILE]); SUMS];
        for run in self.runs {
            for first in (0..TILE / I::COUNT).step_by(ROWS) {
                if !self.is_wanted::<I>(first..first + ROWS) {
                    continue;
                }
                let mut halves = [[I::zeroed(); ROWS]; SUMS];
                run.add_to::<I, SMALL_BYTES, ROWS, SUMS>(&mut halves, self.factors, first);
                for index in 0..SUMS {
                    let lanes: &mut [I] = &mut totals[index].as_vectors_mut()[first..first + ROWS];
                    for row in 0..ROWS {
                        lanes[row] = lanes[row].add_halves(halves[index][row]);
                    }
                }
            }
        }
        self.sums.copy_from_slice(&totals[..self.sums.len()]);
    }
}

impl Run<'_> {
    /// Adds the products in the vectors of rows from `first` on.
    #[inline(always)]
    fn add_to<I: Integers, const SLOTS: u8, const ROWS: usize, const SUMS: usize>(
        &self,
        sums: &mut [[I; ROWS]; SUMS],
        words: &[u32],
        first: usize,
    ) {
        let len = self.matrix.len();
        let mut factors = [&words[self.factors[0]..][..len]; SUMS];
        for index in 1..SUMS {
            factors[index] = &words[self.factors[index]..][..len];
        }
        for group in 0..len {
            let entries: &[I] = &self.matrix[group].as_vectors()[first..first + ROWS];
            for index in 0..SUMS {
                let factor = I::splat(factors[index][group]);
                for row in 0..ROWS {
                    sums[index][row] = match SLOTS {
                        BITS => sums[index][row].add_bit_products(entries[row], factor),
                        BYTES => sums[index][row].add_byte_products(entries[row], factor),
                        SMALL_BYTES => sums[index][row].add_byte_products_to_halves(entries[row], factor),
                        _ => sums[index][row].add_short_products(entries[row], factor),
                    };
                }
            }
        }
    }
}

/// A constant w modulo p, with what Shoup's product by it needs.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    value: u64,
    /// ⌊w·2^32/p⌋.
    quotient: u64,
    /// −w·2^31 modulo p.
    offset: u64,
}

impl Weight {
    /// 256^exponent.
    pub fn new(p: u64, exponent: usize) -> Self {
        let shifted = |x: u64, bits: usize| ((u128::from(x) << bits) % u128::from(p)) as u64;
        let value = (0..exponent).fold(1, |power, _| shifted(power, 8));
        Self { value, quotient: ((u128::from(value) << 32) / u128::from(p)) as u64, offset: p - shifted(value, 31) }
    }
}

/// Adds weight·sum to each residue, modulo p. For bits, a sum stands for its parity.
pub(super) struct Reduction<'a> {
    pub p: u64,
    pub weight: Weight,
    pub sums: &'a [u32],
    pub residues: &'a mut [u64],
}

impl LaneKernel for Reduction<'_> {
    /// With x = sum + 2^31, which is from 0 to 2^32 − 1, the number x·w − ⌊x·quotient/2^32⌋·p is from 0 to 2p − 1. With the offset
    /// and the residue that makes less than 4p, which fits since p < 2^62.
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { p, weight, sums, residues } = self;
        if p == 2 {
            for (residue, &sum) in residues.iter_mut().zip(sums) {
                let by_pairs = sum ^ sum >> 1;
                let by_nibbles = (by_pairs ^ by_pairs >> 2) & 0x1111_1111;
                *residue ^= u64::from(by_nibbles.wrapping_mul(0x1111_1111) >> 28 & 1);
            }
        } else if p < 1 << 30 {
            let p = p as u32;
            for (residue, &sum) in residues.iter_mut().zip(sums) {
                let x = sum ^ 1 << 31;
                let quotient = ((u64::from(x) * u64::from(weight.quotient as u32)) >> 32) as u32;
                let product = x.wrapping_mul(weight.value as u32).wrapping_sub(quotient.wrapping_mul(p));
                let below_four = product + weight.offset as u32 + *residue as u32;
                let below_two = below_four.min(below_four.wrapping_sub(2 * p));
                *residue = below_two.min(below_two.wrapping_sub(p)).into();
            }
        } else {
            for (residue, &sum) in residues.iter_mut().zip(sums) {
                let x = u64::from(sum ^ 1 << 31);
                let quotient = (x * u64::from(weight.quotient as u32)) >> 32;
                let product = x.wrapping_mul(weight.value).wrapping_sub(quotient.wrapping_mul(p));
                let below_four = product + weight.offset + *residue;
                let below_two = below_four.min(below_four.wrapping_sub(2 * p));
                *residue = below_two.min(below_two.wrapping_sub(p));
            }
        }
    }
}
