//! Lanes for every target, through `wide`.

use super::{Bitwise, IntegerKernel, Integers, LaneKernel, Lanes, WordKernel, Words};
use bytemuck::cast;
use std::array::from_fn;
use wide::{f64x2, i16x8, i32x4, u16x8, u64x2, u64x8};

#[inline(never)]
pub(super) fn run_lanes(kernel: impl LaneKernel) {
    kernel.run::<f64x2>();
}

#[inline(never)]
pub(super) fn run_words(kernel: impl WordKernel) {
    kernel.run::<u64x8>();
}

#[inline(never)]
pub(super) fn run_integers(kernel: impl IntegerKernel) {
    kernel.run::<i32x4>();
}

/// After a sum with this, a double has no fraction, and its integer stands in the low bits of the mantissa.
const NO_FRACTION: f64 = 1.5 / f64::EPSILON;

impl Bitwise for f64x2 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }
    #[inline(always)]
    fn shifted_up(self, lower: Self, bits: u32) -> Self {
        cast(cast::<_, u64x2>(self) << bits | cast::<_, u64x2>(lower) >> 1 >> (63 - bits))
    }
}

impl Lanes for f64x2 {
    const COUNT: usize = 2;

    #[inline(always)]
    fn splat(x: f64) -> Self {
        f64x2::splat(x)
    }
    #[inline(always)]
    fn load_integers(values: &[i16]) -> Self {
        Self::from_array([values[0].into(), values[1].into()])
    }
    #[inline(always)]
    fn store_integers(pair: [Self; 2], values: &mut [i16]) {
        let shifted = pair.map(|vector| (vector + NO_FRACTION).to_array().map(|lane| lane.to_bits() as i16));
        values[..4].copy_from_slice(shifted.as_flattened());
    }
    #[inline(always)]
    fn add_short_multiple(self, terms: Self, factor: i16) -> Self {
        cast(cast::<_, i16x8>(self) + cast::<_, i16x8>(terms) * i16x8::splat(factor))
    }
    #[inline(always)]
    fn add_short_products(self, a: Self, b: Self) -> Self {
        cast(cast::<_, u16x8>(self) + cast::<_, u16x8>(a) * cast::<_, u16x8>(b))
    }
    #[inline(always)]
    fn short_remainders(self, p: Self, reciprocal: Self) -> Self {
        let [sums, p, reciprocal]: [u16x8; 3] = cast([self, p, reciprocal]);
        let remainder = sums - sums.mul_keep_high(reciprocal) * p;
        cast(remainder.min(remainder - p))
    }
    #[inline(always)]
    fn widened(bytes: &[i8]) -> Self {
        let bytes = &bytes[..8];
        cast(from_fn::<_, 8, _>(|i| i16::from(bytes[i])))
    }
    #[inline(always)]
    fn negative_lanes(self) -> u64 {
        self.simd_lt(Self::ZERO).to_bitmask().into()
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self + other
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self - other
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self * other
    }
    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        a.mul_add(b, self)
    }
    #[inline(always)]
    fn sub_product(self, a: Self, b: Self) -> Self {
        a.mul_neg_add(b, self)
    }
    #[inline(always)]
    fn round(self) -> Self {
        (self + NO_FRACTION) - NO_FRACTION
    }
    #[inline(always)]
    fn split(a: Self, b: Self, _level: usize) -> (Self, Self) {
        let a = a.to_array();
        let b = b.to_array();
        (Self::from_array([a[0], b[0]]), Self::from_array([a[1], b[1]]))
    }
    #[inline(always)]
    fn join(a: Self, b: Self, level: usize) -> (Self, Self) {
        Self::split(a, b, level)
    }
}

impl Words for u64x8 {
    const SUMS_IN_REGISTERS: usize = 1;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        u64x8::splat(word)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }
    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        self << bits
    }
    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        self >> bits
    }
    fn products(self, other: Self) -> [Self; 2] {
        let a = self.to_array();
        let b = other.to_array();
        let products: [u128; 8] = from_fn(|i| <Self as Words>::product(a[i], b[i]));
        [0, 64].map(|shift| Self::from_array(products.map(|product| (product >> shift) as u64)))
    }
    #[inline(always)]
    fn halves(products: [Self; 2]) -> [Self; 2] {
        products
    }

    /// Integer products of every fifth bit: at most 13 terms meet, so their carries stay in the four-bit gaps.
    fn product(a: u64, b: u64) -> u128 {
        const EVERY_FIFTH: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
        let comb = |word: u64| -> [u128; 5] { from_fn(|i| u128::from(word & (EVERY_FIFTH << i) as u64)) };
        let a = comb(a);
        let b = comb(b);
        (0..5)
            .fold(0, |result, k| result | (0..5).fold(0, |sum, i| sum ^ (a[i] * b[(k + 5 - i) % 5])) & EVERY_FIFTH << k)
    }
}

impl Integers for i32x4 {
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat(word: u32) -> Self {
        i32x4::splat(word as i32)
    }
    #[inline(always)]
    fn add_bit_products(self, a: Self, b: Self) -> Self {
        self ^ (a & b)
    }
    #[inline(always)]
    fn add_byte_products(self, a: Self, b: Self) -> Self {
        // A sum of two products is at most 2·127², which fits in a half.
        self.add_halves(i32x4::ZERO.add_byte_products_to_halves(a, b))
    }
    #[inline(always)]
    fn add_byte_products_to_halves(self, a: Self, b: Self) -> Self {
        let [sums, x, y]: [u16x8; 3] = cast([self, a, b]);
        let even = u16x8::splat(0xff);
        cast(sums + (x & even) * (y & even) + (x >> 8u32) * (y >> 8u32))
    }
    #[inline(always)]
    fn add_short_products(self, a: Self, b: Self) -> Self {
        self + cast::<_, i16x8>(a).dot(cast(b))
    }
}
