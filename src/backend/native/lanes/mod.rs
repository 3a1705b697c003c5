//! The vector types that each kernel is written over once, and the dispatch that picks one for a whole kernel.
//!
//! The x86 types are private to this folder and are only named behind a [`Cpu`], which is why their methods
//! can be safe. A kernel and all that it calls must be `#[inline(always)]` and free of closures: only inlined
//! code is compiled with the instructions that the dispatch enables.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use super::cpu::Cpu;
#[cfg(target_arch = "x86_64")]
use super::cpu::InstructionSet;
use bytemuck::Pod;

/// A vector of doubles. Methods that take a slice panic if it is too short.
pub(super) trait Lanes: Pod {
    const COUNT: usize;

    fn splat(x: f64) -> Self;
    fn load_integers(values: &[i16]) -> Self;
    /// The lanes of both vectors must be integers that fit.
    fn store_integers(pair: [Self; 2], values: &mut [i16]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// self + a·b, rounded once or twice.
    fn add_product(self, a: Self, b: Self) -> Self;
    /// self − a·b, rounded once or twice.
    fn sub_product(self, a: Self, b: Self) -> Self;
    /// The nearest integer, for lanes below 2^51.
    fn round(self) -> Self;
    /// Sends the lower half of each list to the first vector, and its upper half to the same lanes of the second.
    /// At level 0 the lists are `a` and `b`, and at each later level they are the halves that the one before left.
    fn split(a: Self, b: Self, level: usize) -> (Self, Self);
    /// The inverse of `split`.
    fn join(a: Self, b: Self, level: usize) -> (Self, Self);
    /// self + factor·terms, with the bits of both vectors read as 16-bit integers that wrap.
    fn add_short_multiple(self, terms: Self, factor: i16) -> Self;

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::COUNT]))
    }
}

/// Eight polynomials over F_2 of degree below 64.
pub(super) trait Words: Pod {
    fn splat(word: u64) -> Self;
    fn xor(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;
    /// The eight carry-less products, in a layout of the implementation's choice that commutes with `xor`.
    fn products(self, other: Self) -> [Self; 2];
    /// The low and the high words of `products`.
    fn halves(products: [Self; 2]) -> [Self; 2];
    /// One carry-less product.
    fn product(a: u64, b: u64) -> u128;

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..8]))
    }
}

/// A kernel that ignores the lanes still has its loops vectorized with their instructions.
pub(super) trait LaneKernel {
    fn run<L: Lanes>(self);
}

pub(super) trait WordKernel {
    fn run<W: Words>(self);
}

#[inline]
pub(super) fn run_lanes(cpu: Cpu, kernel: impl LaneKernel) {
    match cpu.set() {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a `Cpu` of this set proves that the CPU has the features that the function enables.
        InstructionSet::Avx512 => unsafe { avx512::run_lanes(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: as above.
        InstructionSet::Avx2 => unsafe { avx2::run_lanes(kernel) },
        _ => portable::run_lanes(kernel),
    }
}

#[inline]
pub(super) fn run_words(cpu: Cpu, kernel: impl WordKernel) {
    match cpu.set() {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the `Cpu` proves AVX-512 and PCLMULQDQ, and the guard proves VPCLMULQDQ.
        InstructionSet::Avx512 if is_x86_feature_detected!("vpclmulqdq") => unsafe { avx512::run_words(kernel) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: both sets include AVX2 and PCLMULQDQ.
        InstructionSet::Avx512 | InstructionSet::Avx2 => unsafe { avx2::run_words(kernel) },
        _ => portable::run_words(kernel),
    }
}

/// Defines methods whose bodies are x86 intrinsics.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($(fn $name:ident($($parameters:tt)*) $(-> $result:ty)? $body:block)+) => {$(
        #[inline(always)]
        fn $name($($parameters)*) $(-> $result)? {
            // SAFETY: the type is only instantiated by a function that is called behind a `Cpu` with its
            // instructions. Pointers come from slices that were first cut to the length that is accessed.
            unsafe { $body }
        }
    )+};
}
#[cfg(target_arch = "x86_64")]
use intrinsics;

/// Defines the arithmetic of an x86 vector of floats from the names of its intrinsics.
#[cfg(target_arch = "x86_64")]
macro_rules! arithmetic {
    ($splat:ident, $add:ident, $sub:ident, $mul:ident, $fmadd:ident, $fnmadd:ident, $round:ident) => {
        intrinsics! {
            fn splat(x: f64) -> Self { Self($splat(x)) }
            fn add(self, other: Self) -> Self { Self($add(self.0, other.0)) }
            fn sub(self, other: Self) -> Self { Self($sub(self.0, other.0)) }
            fn mul(self, other: Self) -> Self { Self($mul(self.0, other.0)) }
            fn add_product(self, a: Self, b: Self) -> Self { Self($fmadd(a.0, b.0, self.0)) }
            fn sub_product(self, a: Self, b: Self) -> Self { Self($fnmadd(a.0, b.0, self.0)) }
            fn round(self) -> Self { Self($round::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(self.0)) }
        }
    };
}
#[cfg(target_arch = "x86_64")]
use arithmetic;
