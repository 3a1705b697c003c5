//! The additive transform over F_(2^64) in Cantor's basis, for long polynomials over F_2.
//!
//! A polynomial is cut into 32-bit pieces, whose products fit a field element, so the transform is exact for any
//! number of terms. With s_0 = x and s_(i+1) = s_i² + s_i, level i divides by s_i, which has few terms, and then
//! reduces modulo s_i − w and s_i − w − 1 with one product. After three levels the eight parts become the lanes.

use super::super::cpu::Cpu;
use super::super::lanes::{WordKernel, Words, prefetch, run_words};
use super::bits::{Bits, WordVec};
use super::slots::Slots;
use crate::backend::blocks::{Pair, Transform};
use crate::backend::buffer::Buffer;
use crate::backend::storage::Line;
use crate::tuning::{ADDITIVE_BLOCKS, PREFETCH_LINES};
use bytemuck::{cast, cast_slice, cast_slice_mut};
use smallvec::smallvec;
use std::ops::Range;

/// β_1, β_2, …, with β_0 = 1 and β_i² + β_i = β_(i−1) modulo x^64 + x^4 + x^3 + x + 1.
const CANTOR_BASIS: [u64; 32] = cantor_basis();

const fn cantor_basis() -> [u64; 32] {
    // An echelon form of the linear map x ↦ x² + x, as (image, preimage) by leading bit.
    let mut echelon = [(0u64, 0u64); 64];
    let mut bit = 1;
    let mut square = 1u64;
    while bit < 64 {
        square = (square << 1) ^ ((square >> 63) * 0x1b);
        square = (square << 1) ^ ((square >> 63) * 0x1b);
        let (image, preimage) = eliminate(&echelon, square ^ 1 << bit, 1 << bit);
        echelon[image.ilog2() as usize] = (image, preimage);
        bit += 1;
    }
    let mut basis = [0; 32];
    let mut previous = 1;
    let mut i = 0;
    while i < basis.len() {
        previous = eliminate(&echelon, previous, 0).1;
        basis[i] = previous;
        i += 1;
    }
    basis
}

const fn eliminate(echelon: &[(u64, u64); 64], mut image: u64, mut preimage: u64) -> (u64, u64) {
    while image != 0 && echelon[image.ilog2() as usize].0 != 0 {
        let row = echelon[image.ilog2() as usize];
        (image, preimage) = (image ^ row.0, preimage ^ row.1);
    }
    (image, preimage)
}

/// The w of a node, which is linear in the bits of its index and the same at every level.
#[inline(always)]
fn twiddle(mut node: usize) -> u64 {
    let mut sum = 0;
    while node != 0 {
        sum ^= CANTOR_BASIS[node.trailing_zeros() as usize];
        node &= node - 1;
    }
    sum
}

/// The twiddle of node i + 1 differs from that of node i by the entry at i's number of trailing ones.
const TWIDDLE_STEPS: [u64; 32] = {
    let mut steps = CANTOR_BASIS;
    let mut i = 1;
    while i < steps.len() {
        steps[i] ^= steps[i - 1];
        i += 1;
    }
    steps
};

/// low + x^64·high modulo x^64 + g, where g = x^4 + x^3 + x + 1 = (x + 1)·(x^3 + 1).
///
/// A product has degree at most 126, so `high` has at most 63 bits. Of g·high, only x^4·high and x^3·high pass x^64,
/// by (high >> 60) + (high >> 61). That excess has three bits, so g times it does not pass again. The result is
/// therefore low + g·(high + excess) mod x^64, and the two factors of g are applied one after the other.
#[inline(always)]
fn reduce<W: Words>(products: [W; 2]) -> W {
    let [low, high] = W::halves(products);
    let folded = high.xor(high.shr(61)).xor(high.shr(60));
    let doubled = folded.xor(folded.shl(1));
    low.xor(doubled).xor(doubled.shl(3))
}

trait Addend: Copy {
    fn plus(self, other: Self) -> Self;
}

impl Addend for u64 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self ^ other
    }
}

impl<W: Words> Addend for [W; 1] {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        [self[0].xor(other[0])]
    }
}

/// Turns 2^(level+1) coefficients into their remainder and quotient by s_level = Σ binom(level, j)·x^(2^j).
#[inline(always)]
fn divide<T: Addend, const INVERSE: bool>(node: &mut [T], level: u32) {
    let quarter = 1 << level >> 1;
    for step in 0..2 {
        let part = if INVERSE { step } else { 1 - step };
        let (targets, sources) = node.split_at_mut((2 + part) * quarter);
        let mut j = level;
        while j != 0 {
            j = (j - 1) & level;
            for (target, source) in targets[part * quarter + (1 << j)..][..quarter].iter_mut().zip(&sources[..quarter])
            {
                *target = target.plus(*source);
            }
        }
    }
}

#[inline(always)]
fn butterflies<W: Words, const INVERSE: bool>(node: &mut [W], w: W) {
    let (low, high) = node.split_at_mut(node.len() / 2);
    for (a, b) in low.iter_mut().zip(high) {
        let quotient = if INVERSE { b.xor(*a) } else { *b };
        *a = a.xor(reduce(quotient.products(w)));
        *b = if INVERSE { quotient } else { quotient.xor(*a) };
    }
}

/// The level at `depth` 0, 1 or 2, on the coefficients in their own order.
#[inline(always)]
fn top_level<W: Words, const INVERSE: bool>(data: &mut [W], depth: u32) {
    let level = data.len().ilog2() + 2 - depth;
    for (index, node) in data.chunks_exact_mut(data.len() >> depth).enumerate() {
        if !INVERSE {
            divide::<u64, false>(cast_slice_mut(node), level);
        }
        butterflies::<W, INVERSE>(node, W::splat(twiddle(index)));
        if INVERSE {
            divide::<u64, true>(cast_slice_mut(node), level);
        }
    }
}

#[inline(always)]
fn lane_level<W: Words, const INVERSE: bool>(data: &mut [W], level: u32) {
    let nodes = data.len() >> (level + 1);
    let mut first = [0; 8];
    for (lane, w) in first.iter_mut().enumerate() {
        *w = twiddle(lane * nodes);
    }
    let mut w: W = cast(first);
    for (index, node) in data.chunks_exact_mut(2 << level).enumerate() {
        if !INVERSE {
            divide::<[W; 1], false>(cast_slice_mut(node), level);
        }
        butterflies::<W, INVERSE>(node, w);
        if INVERSE {
            divide::<[W; 1], true>(cast_slice_mut(node), level);
        }
        w = w.xor(W::splat(TWIDDLE_STEPS[index.trailing_ones() as usize % 32]));
    }
}

#[inline(always)]
fn lane_levels<W: Words, const INVERSE: bool>(data: &mut [W]) {
    let count = data.len().ilog2();
    for step in 0..count {
        // The lowest levels have loops so short that they must be unrolled.
        match if INVERSE { step } else { count - 1 - step } {
            0 => lane_level::<W, INVERSE>(data, 0),
            1 => lane_level::<W, INVERSE>(data, 1),
            2 => lane_level::<W, INVERSE>(data, 2),
            3 => lane_level::<W, INVERSE>(data, 3),
            level => lane_level::<W, INVERSE>(data, level),
        }
    }
}

/// Moves eight consecutive parts into the eight lanes, or back.
#[inline(always)]
fn transpose<const INVERSE: bool>(parts: &mut [Line], lanes: &mut [Line]) {
    let squares = parts.len() / 8;
    for (index, square) in lanes.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        for part in 0..8 {
            for (word, line) in parts[part * squares + index].0.iter_mut().zip(square.iter_mut()) {
                if INVERSE {
                    *word = line.0[part];
                } else {
                    line.0[part] = *word;
                }
            }
        }
    }
}

struct Forward<'a> {
    block: &'a [u64],
    scratch: &'a mut [Line],
    spectrum: &'a mut [Line],
}

impl WordKernel for Forward<'_> {
    #[inline(always)]
    fn run<W: Words>(self) {
        // The upper half of the input is zero, so the first level only copies.
        let half = self.scratch.len() / 2;
        let (pieces, padding) =
            cast_slice_mut::<Line, [u64; 2]>(&mut self.scratch[..half]).split_at_mut(self.block.len());
        for (pair, word) in pieces.iter_mut().zip(self.block) {
            *pair = [word & 0xffff_ffff, word >> 32];
        }
        padding.fill([0; 2]);
        self.scratch.copy_within(..half, half);
        for depth in 1..3 {
            top_level::<W, false>(cast_slice_mut(self.scratch), depth);
        }
        transpose::<false>(self.scratch, self.spectrum);
        lane_levels::<W, false>(cast_slice_mut(self.spectrum));
    }
}

struct Inverse<'a> {
    spectrum: &'a mut [Line],
    scratch: &'a mut [Line],
    sum: &'a mut [u64],
}

impl WordKernel for Inverse<'_> {
    #[inline(always)]
    fn run<W: Words>(self) {
        lane_levels::<W, true>(cast_slice_mut(self.spectrum));
        transpose::<true>(self.scratch, self.spectrum);
        for depth in (0..3).rev() {
            top_level::<W, true>(cast_slice_mut(self.scratch), depth);
        }
        let mut carry = 0;
        for (word, [even, odd]) in self.sum.iter_mut().zip(cast_slice::<Line, [u64; 2]>(self.scratch)) {
            *word ^= even ^ odd << 32 ^ carry;
            carry = odd >> 32;
        }
    }
}

struct Pointwise<'a> {
    sum: &'a mut [Line],
    pairs: &'a [Pair<'a>],
    offset: usize,
}

impl WordKernel for Pointwise<'_> {
    #[inline(always)]
    fn run<W: Words>(self) {
        let count = W::SUMS_IN_REGISTERS;
        for (index, lines) in cast_slice_mut::<Line, W>(self.sum).chunks_exact_mut(count).enumerate() {
            let start = self.offset + count * index;
            let mut sums = [[W::zeroed(); 2]; 8];
            for (a, b) in self.pairs {
                for line in start + PREFETCH_LINES..start + PREFETCH_LINES + count.min(PREFETCH_LINES) {
                    prefetch(a, line);
                    prefetch(b, line);
                }
                let a: &[W] = cast_slice(&a[start..start + count]);
                let b: &[W] = cast_slice(&b[start..start + count]);
                for i in 0..count {
                    let products = a[i].products(b[i]);
                    sums[i] = [sums[i][0].xor(products[0]), sums[i][1].xor(products[1])];
                }
            }
            for i in 0..count {
                lines[i] = reduce(sums[i]);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct AdditiveTransform {
    cpu: Cpu,
    slots: Slots,
    /// A power of two, at least 8. A block has two words for each line of its spectrum.
    lines: usize,
}

impl AdditiveTransform {
    pub fn new(cpu: Cpu, slots: Slots, words: usize) -> Self {
        Self { cpu, slots, lines: words.div_ceil(2 * ADDITIVE_BLOCKS).next_power_of_two().max(8) }
    }
}

impl Transform for AdditiveTransform {
    type Series = Bits;
    type Sum = WordVec;

    fn block_len(&self) -> usize {
        (128 * self.lines) >> self.slots.log
    }

    fn lines(&self) -> usize {
        self.lines
    }

    fn capacity(&self) -> usize {
        usize::MAX
    }

    fn support(&self, series: &Bits) -> Range<usize> {
        self.slots.support(series)
    }

    fn forward(&self, series: &Bits, window: Range<usize>, spectrum: &mut [Line]) {
        let block = series.window(window.start << self.slots.log..window.end << self.slots.log);
        run_words(self.cpu, Forward { block: block.words(), scratch: &mut Buffer::dirty(self.lines), spectrum });
    }

    fn pointwise(&self, sum: &mut [Line], pairs: &[Pair], offset: usize) {
        run_words(self.cpu, Pointwise { sum, pairs, offset });
    }

    fn start(&self, len: usize) -> WordVec {
        smallvec![0; self.slots.words(len)]
    }

    fn add_inverse(&self, spectrum: &mut [Line], sum: &mut WordVec, block: usize) {
        let sum = &mut sum[block * 2 * self.lines..];
        run_words(self.cpu, Inverse { spectrum, scratch: &mut Buffer::dirty(self.lines), sum });
    }

    fn finish(&self, sum: WordVec, precision: usize) -> Bits {
        self.slots.reduced(sum, precision)
    }
}
