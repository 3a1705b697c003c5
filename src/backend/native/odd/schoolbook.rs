//! Single products of very short series over F_p, where a transform would not repay its setting up.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::packing::Modulus;
use super::planes::Planes;
use crate::tuning::SCHOOLBOOK_TERMS;

/// Two of the widest vectors, which is the padding that lets any window be loaded.
const PADDING: usize = 16;

/// The first `len` ≤ `SCHOOLBOOK_TERMS` terms of the product. Each sum is below 2^37, so exact.
pub(super) fn product(cpu: Cpu, p: u64, a: &Planes, b: &Planes, len: usize) -> Planes {
    let mut product = Planes::dirty(1, len);
    run_lanes(cpu, Product { p, factors: [a.residues(), b.residues()], len, product: product.residues_mut() });
    product.normalized(1)
}

struct Product<'a> {
    p: u64,
    factors: [&'a [i16]; 2],
    len: usize,
    product: &'a mut [i16],
}

impl LaneKernel for Product<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (width, modulus) = (2 * L::COUNT, Modulus::<L>::new(self.p));
        let mut floats = [[0.0; PADDING + SCHOOLBOOK_TERMS]; 2];
        for (floats, residues) in floats.iter_mut().zip(self.factors) {
            let lines = floats[PADDING..].as_chunks_mut::<16>().0.iter_mut().zip(residues.as_chunks::<16>().0);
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
