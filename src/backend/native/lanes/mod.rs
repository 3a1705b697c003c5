//! The vector types that each kernel is written over once, and the dispatch that picks one for a whole kernel.
//!
//! The types of x86 and ARM are private to this folder and are only named behind a `Cpu`, which is why their methods
//! can be safe. A kernel and all that it calls must be `#[inline(always)]` and free of closures: only inlined
//! code is compiled with the instructions that the dispatch enables.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dispatch;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod macros;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod pclmul;
mod portable;
mod prefetch;
#[cfg(test)]
mod tests;
mod vectors;

pub(super) use dispatch::{run_integers, run_lanes, run_words};
pub(super) use prefetch::prefetch;
pub(super) use vectors::{BYTE_PRIMES, Bitwise, IntegerKernel, Integers, LaneKernel, Lanes, WordKernel, Words};
