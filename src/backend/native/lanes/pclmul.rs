//! Words for SSE2 and PCLMULQDQ. The doubles of such a CPU are the portable ones.

use super::macros::{four, intrinsics};
use super::{WordKernel, Words};
use bytemuck::{Pod, Zeroable, cast};
use std::arch::x86_64::*;

#[target_feature(enable = "pclmulqdq")]
pub(super) fn run_words(kernel: impl WordKernel) {
    kernel.run::<EightWords>();
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct EightWords([__m128i; 4]);

impl Words for EightWords {
    const SUMS_IN_REGISTERS: usize = 1;

    intrinsics! {
        fn splat(word: u64) -> Self { Self([_mm_set1_epi64x(word as i64); 4]) }
        fn xor(self, other: Self) -> Self { Self(four!(i => _mm_xor_si128(self.0[i], other.0[i]))) }
        fn shl(self, bits: u32) -> Self { Self(four!(i => _mm_sll_epi64(self.0[i], _mm_cvtsi32_si128(bits as i32)))) }
        fn shr(self, bits: u32) -> Self { Self(four!(i => _mm_srl_epi64(self.0[i], _mm_cvtsi32_si128(bits as i32)))) }
        fn products(self, other: Self) -> [Self; 2] {
            [
                Self(four!(i => _mm_clmulepi64_si128::<0x00>(self.0[i], other.0[i]))),
                Self(four!(i => _mm_clmulepi64_si128::<0x11>(self.0[i], other.0[i]))),
            ]
        }
        fn halves(products: [Self; 2]) -> [Self; 2] {
            let [Self(even), Self(odd)] = products;
            [Self(four!(i => _mm_unpacklo_epi64(even[i], odd[i]))), Self(four!(i => _mm_unpackhi_epi64(even[i], odd[i])))]
        }
        fn product(a: u64, b: u64) -> u128 {
            cast(_mm_clmulepi64_si128::<0x00>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64)))
        }
    }
}
