//! Single products of very short series over F_p, where a transform would not repay its setting up.

use super::super::cpu::Cpu;
use super::super::lanes::{Float, FloatKernel, Lanes, Scalar, run_floats};
use super::planes::Planes;
use crate::tuning::SCHOOLBOOK_TERMS;

/// The most lanes of doubles, which is the padding that lets any window be loaded.
const PADDING: usize = 8;

/// The first `len` ≤ `SCHOOLBOOK_TERMS` terms of the product of the unit parts. Each sum is below 2^37, so exact.
pub(super) fn unit_product(cpu: Cpu, p: u64, a: &Planes, b: &Planes, len: usize) -> Planes {
    let [a, b] = [a, b].map(|series| &series.starting_at(series.support().start).0[..series.support().len().min(len)]);
    let mut product = Planes::zeros(1, 0..len.next_multiple_of(PADDING));
    run_floats(cpu, Float::Double, Product { p, a, b, product: product.starting_at_mut(0).0 });
    product.normalized(0..len)
}

struct Product<'a> {
    p: u64,
    a: &'a [i16],
    b: &'a [i16],
    product: &'a mut [i16],
}

impl FloatKernel for Product<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let mut factors = [[L::Scalar::nearest(0.0); SCHOOLBOOK_TERMS + 2 * PADDING]; 2];
        for (floats, residues) in factors.iter_mut().zip([self.a, self.b]) {
            for (float, &residue) in floats[PADDING..].iter_mut().zip(residues) {
                *float = L::Scalar::nearest(residue.into());
            }
        }
        let (p, reciprocal) = (L::constant(self.p as f64), L::constant(1.0 / self.p as f64));
        for (index, residues) in self.product.chunks_exact_mut(L::COUNT).enumerate() {
            let start = index * L::COUNT;
            // Two sums, so that one hides the latency of the other.
            let mut sums = [L::zeroed(); 2];
            for j in (0..self.b.len().min(start + L::COUNT)).step_by(2) {
                for (k, sum) in sums.iter_mut().enumerate() {
                    let window = L::repeat(&factors[0][PADDING + start - j - k..], L::COUNT);
                    *sum = sum.add_product(window, L::splat(factors[1][PADDING + j + k]));
                }
            }
            let sum = sums[0].add(sums[1]);
            sum.sub_product(sum.mul(reciprocal).round(), p).store_integers(residues);
        }
    }
}
