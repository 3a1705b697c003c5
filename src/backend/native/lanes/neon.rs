//! Lanes for NEON and PMULL.

use super::macros::{four, intrinsics};
use super::{LaneKernel, Lanes, WordKernel, Words};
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

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Doubles(float64x2_t);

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
