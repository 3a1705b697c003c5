//! Lanes for AVX-512 and VPCLMULQDQ.

use super::macros::{arithmetic, intrinsics};
use super::{Bitwise, IntegerKernel, Integers, LaneKernel, Lanes, WordKernel, Words, pclmul};
use bytemuck::{Pod, Zeroable, cast};
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx2,fma")]
pub(super) fn run_lanes(kernel: impl LaneKernel) {
    kernel.run::<Doubles>();
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx2,pclmulqdq,vpclmulqdq")]
pub(super) fn run_words(kernel: impl WordKernel) {
    kernel.run::<EightWords>();
}

#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn run_integers(kernel: impl IntegerKernel) {
    kernel.run::<Sums<false>>();
}

#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
pub(super) fn run_integers_with_dot_products(kernel: impl IntegerKernel) {
    kernel.run::<Sums<true>>();
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Doubles(__m512d);

impl Bitwise for Doubles {
    intrinsics! {
        fn and(self, other: Self) -> Self { cast(_mm512_and_si512(cast(self), cast(other))) }
        fn or(self, other: Self) -> Self { cast(_mm512_or_si512(cast(self), cast(other))) }
        fn xor(self, other: Self) -> Self { cast(_mm512_xor_si512(cast(self), cast(other))) }
        fn shifted_up(self, lower: Self, bits: u32) -> Self {
            let up = _mm512_sllv_epi64(cast(self), _mm512_set1_epi64(bits.into()));
            cast(_mm512_or_si512(up, _mm512_srlv_epi64(cast(lower), _mm512_set1_epi64((64 - bits).into()))))
        }
    }
}

impl Lanes for Doubles {
    const COUNT: usize = 8;

    arithmetic!(
        _mm512_set1_pd,
        _mm512_add_pd,
        _mm512_sub_pd,
        _mm512_mul_pd,
        _mm512_fmadd_pd,
        _mm512_fnmadd_pd,
        _mm512_roundscale_pd
    );
    intrinsics! {
        fn load_integers(values: &[i16]) -> Self {
            Self(_mm512_cvtepi32_pd(_mm256_cvtepi16_epi32(_mm_loadu_si128(values[..8].as_ptr().cast()))))
        }
        fn store_integers(pair: [Self; 2], values: &mut [i16]) {
            _mm_storeu_si128(values[..8].as_mut_ptr().cast(), _mm256_cvtepi32_epi16(_mm512_cvtpd_epi32(pair[0].0)));
            _mm_storeu_si128(values[8..16].as_mut_ptr().cast(), _mm256_cvtepi32_epi16(_mm512_cvtpd_epi32(pair[1].0)));
        }
        fn add_short_multiple(self, terms: Self, factor: i16) -> Self {
            cast(_mm512_add_epi16(cast(self), _mm512_mullo_epi16(cast(terms), _mm512_set1_epi16(factor))))
        }
        fn add_short_products(self, a: Self, b: Self) -> Self {
            cast(_mm512_add_epi16(cast(self), _mm512_mullo_epi16(cast(a), cast(b))))
        }
        fn short_remainders(self, p: Self, reciprocal: Self) -> Self {
            let quotient = _mm512_mulhi_epu16(cast(self), cast(reciprocal));
            let remainder = _mm512_sub_epi16(cast(self), _mm512_mullo_epi16(quotient, cast(p)));
            cast(_mm512_min_epu16(remainder, _mm512_sub_epi16(remainder, cast(p))))
        }
        fn widened(bytes: &[i8]) -> Self { cast(_mm512_cvtepi8_epi16(_mm256_loadu_si256(bytes[..32].as_ptr().cast()))) }
        fn negative_lanes(self) -> u64 { _mm512_cmplt_pd_mask(self.0, _mm512_setzero_pd()).into() }
        fn of_bits(bits: u64) -> Self { Self(_mm512_maskz_mov_pd(bits as u8, _mm512_set1_pd(1.0))) }
        fn split(a: Self, b: Self, _level: usize) -> (Self, Self) {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
            (Self(_mm512_permutex2var_pd(a.0, low, b.0)), Self(_mm512_permutex2var_pd(a.0, high, b.0)))
        }
        fn join(a: Self, b: Self, _level: usize) -> (Self, Self) {
            let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
            (Self(_mm512_permutex2var_pd(a.0, even, b.0)), Self(_mm512_permutex2var_pd(a.0, odd, b.0)))
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct EightWords(__m512i);

impl Words for EightWords {
    const SUMS_IN_REGISTERS: usize = 8;

    intrinsics! {
        fn splat(word: u64) -> Self { Self(_mm512_set1_epi64(word as i64)) }
        fn xor(self, other: Self) -> Self { Self(_mm512_xor_si512(self.0, other.0)) }
        fn shl(self, bits: u32) -> Self { Self(_mm512_sll_epi64(self.0, _mm_cvtsi32_si128(bits as i32))) }
        fn shr(self, bits: u32) -> Self { Self(_mm512_srl_epi64(self.0, _mm_cvtsi32_si128(bits as i32))) }
        fn products(self, other: Self) -> [Self; 2] {
            [Self(_mm512_clmulepi64_epi128::<0x00>(self.0, other.0)), Self(_mm512_clmulepi64_epi128::<0x11>(self.0, other.0))]
        }
        fn halves(products: [Self; 2]) -> [Self; 2] {
            let [Self(even), Self(odd)] = products;
            [Self(_mm512_unpacklo_epi64(even, odd)), Self(_mm512_unpackhi_epi64(even, odd))]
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
struct Sums<const DOT_PRODUCTS: bool>(__m512i);

impl<const DOT_PRODUCTS: bool> Integers for Sums<DOT_PRODUCTS> {
    const COUNT: usize = 16;

    intrinsics! {
        fn splat(word: u32) -> Self { Self(_mm512_set1_epi32(word as i32)) }
        fn add_bit_products(self, a: Self, b: Self) -> Self { Self(_mm512_xor_si512(self.0, _mm512_and_si512(a.0, b.0))) }
        fn add_byte_products(self, a: Self, b: Self) -> Self {
            if DOT_PRODUCTS {
                return Self(_mm512_dpbusd_epi32(self.0, a.0, b.0));
            }
            // A sum of two products is at most 2·127², so it does not saturate.
            self.add_halves(Self(_mm512_maddubs_epi16(a.0, b.0)))
        }
        fn add_byte_products_to_halves(self, a: Self, b: Self) -> Self { Self(_mm512_add_epi16(self.0, _mm512_maddubs_epi16(a.0, b.0))) }
        fn add_short_products(self, a: Self, b: Self) -> Self {
            if DOT_PRODUCTS {
                return Self(_mm512_dpwssd_epi32(self.0, a.0, b.0));
            }
            Self(_mm512_add_epi32(self.0, _mm512_madd_epi16(a.0, b.0)))
        }
    }
}
