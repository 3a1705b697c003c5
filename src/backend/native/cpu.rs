//! The instruction sets, and the token that proves that the CPU has one.

use crate::error::{Result, refuse};

/// The instructions that the native backend's kernels use. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// What the build's target has (SSE2 or NEON by default), through the crate `wide`.
    Portable,
    /// AVX2, FMA and PCLMULQDQ, and VPCLMULQDQ where the CPU has it.
    Avx2,
    /// The instructions of `Avx2`, with AVX-512 (F, BW, DQ and VL).
    Avx512,
    /// SSE2 and PCLMULQDQ, for x86 without AVX2.
    Pclmul,
    /// NEON and PMULL, on 64-bit ARM.
    Neon,
}

crate::names::named!(
    InstructionSet,
    "instruction set",
    Portable = "portable",
    Avx2 = "avx2",
    Avx512 = "avx512",
    Pclmul = "pclmul",
    Neon = "neon"
);

impl InstructionSet {
    /// The sets that this CPU has, from the slowest to the fastest.
    pub fn available() -> &'static [Self] {
        match Self::best() {
            Self::Portable => &[Self::Portable],
            Self::Pclmul => &[Self::Portable, Self::Pclmul],
            Self::Avx2 => &[Self::Portable, Self::Pclmul, Self::Avx2],
            Self::Avx512 => &[Self::Portable, Self::Pclmul, Self::Avx2, Self::Avx512],
            Self::Neon => &[Self::Portable, Self::Neon],
        }
    }

    /// The fastest set that this CPU has, which is the default.
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("fma") && has!("pclmulqdq") {
                let wide = has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl");
                return if wide { Self::Avx512 } else { Self::Avx2 };
            }
            if has!("pclmulqdq") {
                return Self::Pclmul;
            }
        }
        #[cfg(target_arch = "aarch64")]
        if std::arch::is_aarch64_feature_detected!("neon") && std::arch::is_aarch64_feature_detected!("aes") {
            return Self::Neon;
        }
        Self::Portable
    }
}

/// An instruction set that this CPU has. The field is private, so no other can be named.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu(InstructionSet);

impl Cpu {
    pub fn new(set: InstructionSet) -> Result<Self> {
        if !InstructionSet::available().contains(&set) {
            refuse!(
                Unavailable,
                "this CPU does not have {set}: its best instruction set is {}",
                InstructionSet::best()
            );
        }
        Ok(Self(set))
    }

    pub fn best() -> Self {
        Self(InstructionSet::best())
    }

    pub fn set(self) -> InstructionSet {
        self.0
    }

    /// The doubles in a vector.
    pub fn lanes(self) -> usize {
        match self.0 {
            InstructionSet::Portable | InstructionSet::Pclmul | InstructionSet::Neon => 2,
            InstructionSet::Avx2 => 4,
            InstructionSet::Avx512 => 8,
        }
    }

    /// The table for vectors of this width, among those for 2, 4 and 8 doubles.
    pub fn of_width<T>(self, [narrow, middle, wide]: &[T; 3]) -> &T {
        match self.lanes() {
            2 => narrow,
            4 => middle,
            _ => wide,
        }
    }
}
