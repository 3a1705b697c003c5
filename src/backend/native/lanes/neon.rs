//! Lanes for NEON and PMULL.

use super::macros::{four, intrinsics};
use super::{Bitwise, IntegerKernel, Integers, LaneKernel, Lanes, WordKernel, Words};
use bytemuck::{Pod, Zeroable, cast};
use std::arch::aarch64::*;

#[target_feature(enable = "neon")]
#[inline(never)]
pub(super) fn run_lanes(kernel: impl LaneKernel) {
    kernel.run::<Doubles>();
}

/// Rust's feature `aes` includes PMULL.
#[target_feature(enable = "neon,aes")]
#[inline(never)]
pub(super) fn run_words(kernel: impl WordKernel) {
    kernel.run::<EightWords>();
}

#[target_feature(enable = "neon")]
#[inline(never)]
pub(super) fn run_integers(kernel: impl IntegerKernel) {
    kernel.run::<Sums<false>>();
}

#[target_feature(enable = "neon,dotprod")]
#[inline(never)]
pub(super) fn run_integers_with_dot_products(kernel: impl IntegerKernel) {
    kernel.run::<Sums<true>>();
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Doubles(float64x2_t);

impl Bitwise for Doubles {
    intrinsics! {
        fn and(self, other: Self) -> Self { cast(vandq_u64(cast(self), cast(other))) }
        fn or(self, other: Self) -> Self { cast(vorrq_u64(cast(self), cast(other))) }
        fn xor(self, other: Self) -> Self { cast(veorq_u64(cast(self), cast(other))) }
        fn shifted_up(self, lower: Self, bits: u32) -> Self {
            let up = vshlq_u64(cast(self), vdupq_n_s64(bits.into()));
            cast(vorrq_u64(up, vshlq_u64(cast(lower), vdupq_n_s64(i64::from(bits) - 64))))
        }
    }
}

impl Lanes for Doubles {
    const COUNT: usize = 2;

    intrinsics! {
        fn splat(x: f64) -> Self { Self(vdupq_n_f64(x)) }
        fn add(self, other: Self) -> Self { Self(vaddq_f64(self.0, other.0)) }
        fn sub(self, other: Self) -> Self { Self(vsubq_f64(self.0, other.0)) }
        fn mul(self, other: Self) -> Self { Self(vmulq_f64(self.0, other.0)) }
        fn add_product(self, a: Self, b: Self) -> Self { Self(vfmaq_f64(self.0, a.0, b.0)) }
        fn sub_product(self, a: Self, b: Self) -> Self { Self(vfmsq_f64(self.0, a.0, b.0)) }
        fn round(self) -> Self { Self(vrndnq_f64(self.0)) }
        fn load_integers(values: &[i16]) -> Self {
            let shorts: int16x4_t = cast([values[0], values[1], 0, 0]);
            Self(vcvtq_f64_s64(vmovl_s32(vget_low_s32(vmovl_s16(shorts)))))
        }
        fn store_integers(pair: [Self; 2], values: &mut [i16]) {
            let integers = vmovn_high_s64(vmovn_s64(vcvtq_s64_f64(pair[0].0)), vcvtq_s64_f64(pair[1].0));
            vst1_s16(values[..4].as_mut_ptr(), vmovn_s32(integers));
        }
        fn add_short_multiple(self, terms: Self, factor: i16) -> Self { cast(vmlaq_n_s16(cast(self), cast(terms), factor)) }
        fn add_short_products(self, a: Self, b: Self) -> Self { cast(vmlaq_u16(cast(self), cast(a), cast(b))) }
        fn short_remainders(self, p: Self, reciprocal: Self) -> Self {
            let low = vmull_u16(vget_low_u16(cast(self)), vget_low_u16(cast(reciprocal)));
            let quotient = vuzp2q_u16(cast(low), cast(vmull_high_u16(cast(self), cast(reciprocal))));
            let remainder = vmlsq_u16(cast(self), quotient, cast(p));
            cast(vminq_u16(remainder, vsubq_u16(remainder, cast(p))))
        }
        fn widened(bytes: &[i8]) -> Self { cast(vmovl_s8(vld1_s8(bytes[..8].as_ptr()))) }
        fn negative_lanes(self) -> u64 { vaddvq_u64(vandq_u64(vcltzq_f64(self.0), cast([1u64, 2]))) }
        fn split(a: Self, b: Self, _level: usize) -> (Self, Self) { (Self(vzip1q_f64(a.0, b.0)), Self(vzip2q_f64(a.0, b.0))) }
    }

    #[inline(always)]
    fn join(a: Self, b: Self, level: usize) -> (Self, Self) {
        Self::split(a, b, level)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct EightWords([uint64x2_t; 4]);

impl Words for EightWords {
    const SUMS_IN_REGISTERS: usize = 2;

    intrinsics! {
        fn splat(word: u64) -> Self { Self([vdupq_n_u64(word); 4]) }
        fn xor(self, other: Self) -> Self { Self(four!(i => veorq_u64(self.0[i], other.0[i]))) }
        fn shl(self, bits: u32) -> Self { Self(four!(i => vshlq_u64(self.0[i], vdupq_n_s64(i64::from(bits))))) }
        fn shr(self, bits: u32) -> Self { Self(four!(i => vshlq_u64(self.0[i], vdupq_n_s64(-i64::from(bits))))) }
        fn products(self, other: Self) -> [Self; 2] {
            [Self(four!(i => low_product(self.0[i], other.0[i]))), Self(four!(i => high_product(self.0[i], other.0[i])))]
        }
        fn halves(products: [Self; 2]) -> [Self; 2] {
            let [Self(even), Self(odd)] = products;
            [Self(four!(i => vzip1q_u64(even[i], odd[i]))), Self(four!(i => vzip2q_u64(even[i], odd[i])))]
        }
        fn product(a: u64, b: u64) -> u128 { cast(low_product(vdupq_n_u64(a), vdupq_n_u64(b))) }
    }
}

/// The intrinsics for PMULL are inlined only into a function that itself has their feature.
#[target_feature(enable = "neon,aes")]
#[inline]
fn low_product(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
    cast(vmull_p64(vgetq_lane_u64::<0>(a), vgetq_lane_u64::<0>(b)))
}

#[target_feature(enable = "neon,aes")]
#[inline]
fn high_product(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
    cast(vmull_high_p64(cast(a), cast(b)))
}

/// With `DOT_PRODUCTS`, one instruction multiplies and adds bytes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Sums<const DOT_PRODUCTS: bool>(uint32x4_t);

impl<const DOT_PRODUCTS: bool> Integers for Sums<DOT_PRODUCTS> {
    const COUNT: usize = 4;

    intrinsics! {
        fn splat(word: u32) -> Self { Self(vdupq_n_u32(word)) }
        fn add_bit_products(self, a: Self, b: Self) -> Self { Self(veorq_u32(self.0, vandq_u32(a.0, b.0))) }
        fn add_byte_products(self, a: Self, b: Self) -> Self {
            if DOT_PRODUCTS {
                return Self(byte_dot_products(self.0, a.0, b.0));
            }
            // A sum of two products is at most 2·127², which fits in a short.
            Self(vpadalq_u16(self.0, cast(Self::zeroed().add_byte_products_to_halves(a, b))))
        }
        fn add_byte_products_to_halves(self, a: Self, b: Self) -> Self {
            let low = vmull_u8(vget_low_u8(cast(a)), vget_low_u8(cast(b)));
            cast(vaddq_u16(cast(self), vpaddq_u16(low, vmull_high_u8(cast(a), cast(b)))))
        }
        fn add_short_products(self, a: Self, b: Self) -> Self {
            let low = vmull_s16(vget_low_s16(cast(a)), vget_low_s16(cast(b)));
            Self(vaddq_u32(self.0, cast(vpaddq_s32(low, vmull_high_s16(cast(a), cast(b))))))
        }
    }
}

/// Stable Rust has no intrinsic for UDOT.
#[target_feature(enable = "neon,dotprod")]
#[inline]
fn byte_dot_products(mut sums: uint32x4_t, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
    // SAFETY: the function enables the instruction, which touches only these registers.
    unsafe {
        std::arch::asm!(
            "udot {sums:v}.4s, {a:v}.16b, {b:v}.16b",
            sums = inout(vreg) sums,
            a = in(vreg) a,
            b = in(vreg) b,
            options(pure, nomem, nostack, preserves_flags)
        );
    }
    sums
}
