//! Series in odd characteristic, multiplied by a complex floating-point transform that is provably exact.

mod bound;
mod codes;
mod combination;
mod embedding;
mod encoding;
mod fft;
mod layout;
mod limbs;
mod packing;
mod planes;
mod pointwise;
mod residues;
mod ring;
mod scalars;
mod schoolbook;
mod short_modulus;
mod sums;
mod tables;
#[cfg(test)]
mod tests;
mod transform;
mod twiddles;

pub(super) use planes::Planes;
pub(super) use ring::OddRing;
pub(super) use scalars::Multiplicand;
