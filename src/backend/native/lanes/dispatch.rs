//! Picks the vectors for a whole kernel.

#[cfg(target_arch = "aarch64")]
use super::neon;
use super::{IntegerKernel, LaneKernel, WordKernel, portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512, pclmul};
use crate::backend::native::cpu::Cpu;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use crate::backend::native::cpu::InstructionSet;

#[inline]
pub(in crate::backend::native) fn run_lanes(cpu: Cpu, kernel: impl LaneKernel) {
    match cpu.set() {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a `Cpu` of this set proves that the CPU has the features that the function enables.
        InstructionSet::Avx512 => unsafe { avx512::run_lanes(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: as above.
        InstructionSet::Avx2 => unsafe { avx2::run_lanes(kernel) },
        #[cfg(target_arch = "aarch64")]
        // SAFETY: as above.
        InstructionSet::Neon => unsafe { neon::run_lanes(kernel) },
        _ => portable::run_lanes(kernel),
    }
}

#[inline]
pub(in crate::backend::native) fn run_words(cpu: Cpu, kernel: impl WordKernel) {
    match cpu.set() {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX-512 and PCLMULQDQ, and the guard proves VPCLMULQDQ.
        InstructionSet::Avx512 if is_x86_feature_detected!("vpclmulqdq") => unsafe { avx512::run_words(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX2 and PCLMULQDQ, and the guard proves VPCLMULQDQ.
        InstructionSet::Avx2 if is_x86_feature_detected!("vpclmulqdq") => unsafe {
            avx2::run_words_with_wide_products(kernel)
        },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: both sets include AVX2 and PCLMULQDQ.
        InstructionSet::Avx512 | InstructionSet::Avx2 => unsafe { avx2::run_words(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves PCLMULQDQ.
        InstructionSet::Pclmul => unsafe { pclmul::run_words(kernel) },
        #[cfg(target_arch = "aarch64")]
        // SAFETY: the `Cpu` proves NEON and PMULL.
        InstructionSet::Neon => unsafe { neon::run_words(kernel) },
        _ => portable::run_words(kernel),
    }
}

#[inline]
pub(in crate::backend::native) fn run_integers(cpu: Cpu, kernel: impl IntegerKernel) {
    match (cpu.set(), cpu.has_dot_products()) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX-512 and its VNNI.
        (InstructionSet::Avx512, true) => unsafe { avx512::run_integers_with_dot_products(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX-512.
        (InstructionSet::Avx512, false) => unsafe { avx512::run_integers(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX2 and AVX-VNNI.
        (InstructionSet::Avx2, true) => unsafe { avx2::run_integers_with_dot_products(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX2.
        (InstructionSet::Avx2, false) => unsafe { avx2::run_integers(kernel) },
        #[cfg(target_arch = "aarch64")]
        // SAFETY: the `Cpu` proves NEON and its dot products.
        (InstructionSet::Neon, true) => unsafe { neon::run_integers_with_dot_products(kernel) },
        #[cfg(target_arch = "aarch64")]
        // SAFETY: the `Cpu` proves NEON.
        (InstructionSet::Neon, false) => unsafe { neon::run_integers(kernel) },
        _ => portable::run_integers(kernel),
    }
}
