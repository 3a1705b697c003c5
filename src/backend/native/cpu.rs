//! The instruction sets, and the token that proves that the CPU has one.

use crate::backend::prices::RingKind;
use crate::error::{Result, refuse};

/// The instructions that the native backend's kernels use. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// What the build's target has (SSE2 or NEON by default), through the crate `wide`.
    Portable,
    /// AVX2, FMA and PCLMULQDQ, and VPCLMULQDQ and VNNI where the CPU has them.
    Avx2,
    /// The instructions of `Avx2`, with AVX-512 (F, BW, DQ and VL).
    Avx512,
    /// SSE2 and PCLMULQDQ, for x86 without AVX2.
    Pclmul,
    /// NEON and PMULL on 64-bit ARM, and its dot products where the CPU has them.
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

/// An instruction set that this CPU has. The fields are private, so no other can be named.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu {
    set: InstructionSet,
    /// Whether it also has the integer dot products that go with the set.
    has_dot_products: bool,
}

impl Cpu {
    pub fn new(set: InstructionSet) -> Result<Self> {
        if !InstructionSet::available().contains(&set) {
            refuse!(
                Unavailable,
                "this CPU does not have {set}: its best instruction set is {}",
                InstructionSet::best()
            );
        }
        Ok(Self::with_available(set))
    }

    pub fn best() -> Self {
        Self::with_available(InstructionSet::best())
    }

    fn with_available(set: InstructionSet) -> Self {
        let has_dot_products = match set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => std::arch::is_x86_feature_detected!("avx512vnni"),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => std::arch::is_x86_feature_detected!("avxvnni"),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => std::arch::is_aarch64_feature_detected!("dotprod"),
            _ => false,
        };
        Self { set, has_dot_products }
    }

    /// Each set that this CPU has, with its dot products and without them.
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Self> {
        let each = InstructionSet::available().iter().map(|&set| Self::with_available(set));
        each.clone().chain(each.filter(|cpu| cpu.has_dot_products).map(|cpu| Self { has_dot_products: false, ..cpu }))
    }

    /// The native rings on this CPU, for their prices.
    pub fn ring_kind(self) -> RingKind {
        let of_width = 8.0 / self.lanes() as f64;
        RingKind::Native(if self.has_dot_products { of_width } else { 2.0 * of_width })
    }

    pub fn has_dot_products(self) -> bool {
        self.has_dot_products
    }

    pub fn set(self) -> InstructionSet {
        self.set
    }

    /// The doubles in a vector.
    pub fn lanes(self) -> usize {
        match self.set {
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
