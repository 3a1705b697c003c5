//! Lanes for AVX2, FMA and PCLMULQDQ, with or without VPCLMULQDQ.

use super::macros::{arithmetic, intrinsics};
use super::{Bitwise, IntegerKernel, Integers, LaneKernel, Lanes, WordKernel, Words, pclmul};
use bytemuck::{Pod, Zeroable, cast};
use std::arch::x86_64::*;

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_lanes(kernel: impl LaneKernel) {
    kernel.run::<Doubles>();
}

#[target_feature(enable = "avx2,pclmulqdq")]
pub(super) fn run_words(kernel: impl WordKernel) {
    kernel.run::<EightWords<false>>();
}

#[target_feature(enable = "avx2,pclmulqdq,vpclmulqdq")]
pub(super) fn run_words_with_wide_products(kernel: impl WordKernel) {
    kernel.run::<EightWords<true>>();
}

#[target_feature(enable = "avx2")]
pub(super) fn run_integers(kernel: impl IntegerKernel) {
    kernel.run::<Sums<false>>();
}

#[target_feature(enable = "avx2,avxvnni")]
pub(super) fn run_integers_with_dot_products(kernel: impl IntegerKernel) {
    kernel.run::<Sums<true>>();
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Doubles(__m256d);

impl Bitwise for Doubles {
    intrinsics! {
        fn and(self, other: Self) -> Self { cast(_mm256_and_si256(cast(self), cast(other))) }
        fn or(self, other: Self) -> Self { cast(_mm256_or_si256(cast(self), cast(other))) }
        fn xor(self, other: Self) -> Self { cast(_mm256_xor_si256(cast(self), cast(other))) }
        fn shifted_up(self, lower: Self, bits: u32) -> Self {
            let up = _mm256_sllv_epi64(cast(self), _mm256_set1_epi64x(bits.into()));
            cast(_mm256_or_si256(up, _mm256_srlv_epi64(cast(lower), _mm256_set1_epi64x((64 - bits).into()))))
        }
    }
}

impl Lanes for Doubles {
    const COUNT: usize = 4;

    arithmetic!(
        _mm256_set1_pd,
        _mm256_add_pd,
        _mm256_sub_pd,
        _mm256_mul_pd,
        _mm256_fmadd_pd,
        _mm256_fnmadd_pd,
        _mm256_round_pd
    );
    intrinsics! {
        fn load_integers(values: &[i16]) -> Self {
            Self(_mm256_cvtepi32_pd(_mm_cvtepi16_epi32(_mm_loadu_si64(values[..4].as_ptr().cast()))))
        }
        fn store_integers(pair: [Self; 2], values: &mut [i16]) {
            let integers = _mm_packs_epi32(_mm256_cvtpd_epi32(pair[0].0), _mm256_cvtpd_epi32(pair[1].0));
            _mm_storeu_si128(values[..8].as_mut_ptr().cast(), integers);
        }
        fn add_short_multiple(self, terms: Self, factor: i16) -> Self {
            cast(_mm256_add_epi16(cast(self), _mm256_mullo_epi16(cast(terms), _mm256_set1_epi16(factor))))
        }
        fn add_short_products(self, a: Self, b: Self) -> Self {
            cast(_mm256_add_epi16(cast(self), _mm256_mullo_epi16(cast(a), cast(b))))
        }
        fn short_remainders(self, p: Self, reciprocal: Self) -> Self {
            let quotient = _mm256_mulhi_epu16(cast(self), cast(reciprocal));
            let remainder = _mm256_sub_epi16(cast(self), _mm256_mullo_epi16(quotient, cast(p)));
            cast(_mm256_min_epu16(remainder, _mm256_sub_epi16(remainder, cast(p))))
        }
        fn widened(bytes: &[i8]) -> Self { cast(_mm256_cvtepi8_epi16(_mm_loadu_si128(bytes[..16].as_ptr().cast()))) }
        fn negative_lanes(self) -> u64 { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, _mm256_setzero_pd())) as u64 }
        fn split(a: Self, b: Self, level: usize) -> (Self, Self) {
            if level == 0 {
                (Self(_mm256_permute2f128_pd::<0x20>(a.0, b.0)), Self(_mm256_permute2f128_pd::<0x31>(a.0, b.0)))
            } else {
                (Self(_mm256_unpacklo_pd(a.0, b.0)), Self(_mm256_unpackhi_pd(a.0, b.0)))
            }
        }
    }

    #[inline(always)]
    fn join(a: Self, b: Self, level: usize) -> (Self, Self) {
        Self::split(a, b, level)
    }
}

/// With `WIDE_PRODUCTS`, one instruction makes two carry-less products.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct EightWords<const WIDE_PRODUCTS: bool>([__m256i; 2]);

impl<const WIDE_PRODUCTS: bool> Words for EightWords<WIDE_PRODUCTS> {
    const SUMS_IN_REGISTERS: usize = 2;

    intrinsics! {
        fn splat(word: u64) -> Self { Self([_mm256_set1_epi64x(word as i64); 2]) }
        fn xor(self, other: Self) -> Self {
            Self([_mm256_xor_si256(self.0[0], other.0[0]), _mm256_xor_si256(self.0[1], other.0[1])])
        }
        fn shl(self, bits: u32) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            Self([_mm256_sll_epi64(self.0[0], bits), _mm256_sll_epi64(self.0[1], bits)])
        }
        fn shr(self, bits: u32) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            Self([_mm256_srl_epi64(self.0[0], bits), _mm256_srl_epi64(self.0[1], bits)])
        }
        fn products(self, other: Self) -> [Self; 2] {
            if !WIDE_PRODUCTS {
                return cast(cast::<_, pclmul::EightWords>(self).products(cast(other)));
            }
            let mut even = self;
            let mut odd = self;
            for i in 0..2 {
                even.0[i] = _mm256_clmulepi64_epi128::<0x00>(self.0[i], other.0[i]);
                odd.0[i] = _mm256_clmulepi64_epi128::<0x11>(self.0[i], other.0[i]);
            }
            [even, odd]
        }
        fn halves(products: [Self; 2]) -> [Self; 2] {
            let [Self(even), Self(odd)] = products;
            [
                Self([_mm256_unpacklo_epi64(even[0], odd[0]), _mm256_unpacklo_epi64(even[1], odd[1])]),
                Self([_mm256_unpackhi_epi64(even[0], odd[0]), _mm256_unpackhi_epi64(even[1], odd[1])]),
            ]
        }
    }

    #[inline(always)]
    fn product(a: u64, b: u64) -> u128 {
        pclmul::EightWords::product(a, b)
    }
}

/// With `DOT_PRODUCTS`, one instruction of VNNI multiplies and adds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Sums<const DOT_PRODUCTS: bool>(__m256i);

impl<const DOT_PRODUCTS: bool> Integers for Sums<DOT_PRODUCTS> {
    const COUNT: usize = 8;

    intrinsics! {
        fn splat(word: u32) -> Self { Self(_mm256_set1_epi32(word as i32)) }
        fn add_bit_products(self, a: Self, b: Self) -> Self { Self(_mm256_xor_si256(self.0, _mm256_and_si256(a.0, b.0))) }
        fn add_byte_products(self, a: Self, b: Self) -> Self {
            if DOT_PRODUCTS {
                return Self(_mm256_dpbusd_avx_epi32(self.0, a.0, b.0));
            }
            // A sum of two products is at most 2·127², so it does not saturate.
            self.add_halves(Self(_mm256_maddubs_epi16(a.0, b.0)))
        }
        fn add_byte_products_to_halves(self, a: Self, b: Self) -> Self { Self(_mm256_add_epi16(self.0, _mm256_maddubs_epi16(a.0, b.0))) }
        fn add_short_products(self, a: Self, b: Self) -> Self {
            if DOT_PRODUCTS {
                return Self(_mm256_dpwssd_avx_epi32(self.0, a.0, b.0));
            }
            Self(_mm256_add_epi32(self.0, _mm256_madd_epi16(a.0, b.0)))
        }
    }
}
