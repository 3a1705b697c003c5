//! Single products of very short series over F_p, where a transform would not repay its setting up.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::encoding::{Encoding, GROUP_TERMS};
use super::packing::Modulus;
use super::planes::Planes;
use super::short_modulus::ShortModulus;
use crate::tuning::{NARROW_SCHOOLBOOK_TERMS, SCHOOLBOOK_TERMS};
use bytemuck::{cast_slice, pod_read_unaligned};

/// Two of the widest vectors, which is the padding that lets any window be loaded.
const PADDING: usize = 16;

/// The groups of the longest product.
const GROUPS: usize = NARROW_SCHOOLBOOK_TERMS / GROUP_TERMS;

/// Whether `product` is the way to `len` terms.
pub(super) fn takes(p: u64, len: usize) -> bool {
    len <= SCHOOLBOOK_TERMS || is_narrow(p, len)
}

fn is_narrow(p: u64, len: usize) -> bool {
    len <= NARROW_SCHOOLBOOK_TERMS && len as u64 * (p / 2).pow(2) <= i16::MAX as u64
}

/// The first `len` terms of the product.
pub(super) fn product(cpu: Cpu, p: u64, a: &Planes, b: &Planes, len: usize) -> Planes {
    let groups = len.div_ceil(GROUP_TERMS);
    let mut factors = [[[0; GROUP_TERMS]; 1 + GROUPS]; 2];
    a.residues().read(0, 0, &mut factors[0][1..=groups]);
    b.residues().read(0, 0, &mut factors[1][1..=groups]);
    let mut digits = [[0; GROUP_TERMS]; GROUPS];
    let product = Product { p, factors: &factors, len, product: digits.as_flattened_mut() };
    if is_narrow(p, len) {
        run_lanes(cpu, Narrow(product, b.support().end))
    } else {
        run_lanes(cpu, product)
    }
    let mut sum = Planes::dirty(Encoding::of(p), 1, len);
    sum.residues_mut().write(0, 0, &digits[..groups]);
    sum.normalized()
}

/// In doubles. Each sum is below 2^37, so exact.
struct Product<'a> {
    p: u64,
    /// Each after a group of zeros.
    factors: &'a [[[i16; GROUP_TERMS]; 1 + GROUPS]; 2],
    len: usize,
    product: &'a mut [i16],
}

impl LaneKernel for Product<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let width = 2 * L::COUNT;
        let modulus = Modulus::<L>::new(self.p);
        let mut floats = [[0.0; PADDING + SCHOOLBOOK_TERMS]; 2];
        for (floats, residues) in floats.iter_mut().zip(self.factors) {
            let lines = floats[PADDING..]
                .as_chunks_mut::<16>()
                .0
                .iter_mut()
                .zip(residues[1..].as_flattened().as_chunks::<16>().0);
            for (floats, residues) in lines.take(self.len.div_ceil(16)) {
                for i in 0..16 {
                    floats[i] = residues[i].into();
                }
            }
        }
        for (index, residues) in self.product.chunks_exact_mut(width).take(self.len.div_ceil(width)).enumerate() {
            let start = index * width;
            // Four sums, so that each hides the latency of the others.
            let mut sums = [[L::zeroed(); 2]; 2];
            let windows = floats[0][PADDING + 1 - width..PADDING + start + width].windows(width + 1).rev().step_by(2);
            for (window, pair) in windows.zip(floats[1][PADDING..].as_chunks::<2>().0) {
                for (k, sum) in sums.iter_mut().enumerate() {
                    sum[0] = sum[0].add_product(L::load(&window[1 - k..]), L::splat(pair[k]));
                    sum[1] = sum[1].add_product(L::load(&window[1 - k + L::COUNT..]), L::splat(pair[k]));
                }
            }
            let [even, odd] = sums;
            L::store_integers([modulus.reduce(even[0].add(odd[0])), modulus.reduce(even[1].add(odd[1]))], residues);
        }
    }
}

/// In 16-bit integers, with the end of the support of the second factor.
struct Narrow<'a>(Product<'a>, usize);

impl LaneKernel for Narrow<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Product { p, factors: [a, b], len, product } = self.0;
        let width = size_of::<L>() / size_of::<i16>();
        let modulus = ShortModulus::new(p);
        for (index, residues) in product.chunks_exact_mut(width).take(len.div_ceil(width)).enumerate() {
            let windows = a.as_flattened()[GROUP_TERMS + 1 - width..GROUP_TERMS + (index + 1) * width].windows(width);
            let mut sum = L::zeroed();
            for (window, &factor) in windows.rev().zip(&b[1..].as_flattened()[..len.min(self.1)]) {
                sum = sum.add_short_multiple(pod_read_unaligned(cast_slice(window)), factor);
            }
            for (residue, &sum) in residues.iter_mut().zip(cast_slice(&[sum])) {
                *residue = modulus.reduce(sum);
            }
        }
    }
}
