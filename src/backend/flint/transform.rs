//! Dot products over F_p on kept transforms of `fft_small`, which works modulo a prime P of 50 bits.
//!
//! Residues are lifted to [−h, h], with h = ⌊p/2⌋. In a sum of T products of blocks of M terms, a coefficient is then
//! at most T·M·h² in size, and it is recovered as long as that is below P/2. `docs/exactness.md` has the proof.

use super::kernels::Fft;
use super::part::Part;
use crate::backend::blocks::{Pair, Transform};
use crate::backend::storage::Line;
use crate::tuning::{FLINT_CONVERSION_COST, FLINT_LEVEL_COST, FLINT_TRANSFORM_BLOCKS};
use std::ops::Range;

/// The largest T·M·h² with one digit in a point. It is below 0.46·P.
const SINGLE_BOUND: u64 = 500_000_000_000_000;
/// The bound for two digits in a point, in base B = 2^17. It is below B/2, and half of it times (B + 1)² is below
/// `SINGLE_BOUND`.
const PAIRED_BOUND: u64 = 58_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct KeptTransform {
    fft: Fft,
    /// Even, so that blocks start at whole points.
    block_len: usize,
    capacity: usize,
}

impl KeptTransform {
    /// `None` without `fft_small`, or if not even one product is sure to be recovered.
    fn new(p: u64, block_len: usize, paired: bool) -> Option<Self> {
        let bound = if paired { PAIRED_BOUND } else { SINGLE_BOUND };
        let capacity = (bound / (p / 2).pow(2)) as usize / block_len;
        if capacity == 0 {
            return None;
        }
        Some(Self { fft: Fft::new(p, block_len, paired)?, block_len, capacity })
    }

    /// The cheapest layout for dot products of about `terms` terms at precision `len`.
    pub fn cheapest(p: u64, len: usize, terms: usize) -> Option<Self> {
        let mut layouts = Vec::new();
        for blocks in FLINT_TRANSFORM_BLOCKS {
            for paired in [false, true] {
                layouts.extend(Self::new(p, len.div_ceil(blocks).next_multiple_of(2), paired));
            }
        }
        layouts.into_iter().min_by(|a, b| a.cost(len, terms).total_cmp(&b.cost(len, terms)))
    }

    /// The cost of one dot product with its share of forward transforms, in pointwise products of one point.
    fn cost(self, len: usize, terms: usize) -> f64 {
        let points = self.fft.points() as f64;
        let blocks = len.div_ceil(self.block_len) as f64;
        let pairs = terms as f64 * blocks * (blocks + 1.0) / 2.0 / 2.0;
        let transforms = 1.5 * blocks + blocks.max(pairs / self.capacity as f64 + blocks / 2.0);
        transforms * (points * points.log2() * FLINT_LEVEL_COST + self.block_len as f64 * FLINT_CONVERSION_COST)
            + pairs * points
    }
}

impl Transform for KeptTransform {
    type Series = Part;
    type Sum = Vec<u64>;

    fn block_len(&self) -> usize {
        self.block_len
    }

    fn lines(&self) -> usize {
        self.fft.lines()
    }

    fn capacity(&self) -> usize {
        self.capacity
    }

    fn support(&self, series: &Part) -> Range<usize> {
        series.offset..series.offset + series.words.len()
    }

    fn forward(&self, series: &Part, window: Range<usize>, spectrum: &mut [Line]) {
        let support = self.support(series);
        let start = support.start.max(window.start);
        let end = support.end.min(window.end);
        self.fft.forward(&series.words[start - series.offset..end - series.offset], start - window.start, spectrum);
    }

    fn pointwise(&self, sum: &mut [Line], pairs: &[Pair], offset: usize) {
        self.fft.pointwise(sum, pairs, offset);
    }

    fn start(&self, len: usize) -> Vec<u64> {
        vec![0; len.next_multiple_of(2)]
    }

    fn add_inverse(&self, spectrum: &mut [Line], sum: &mut Vec<u64>, block: usize) {
        let end = sum.len().min((block + 2) * self.block_len);
        self.fft.add_inverse(spectrum, &mut sum[block * self.block_len..end]);
    }

    fn finish(&self, mut sum: Vec<u64>, precision: usize) -> Part {
        sum.resize(precision, 0);
        Part { offset: 0, words: sum }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::blocks;
    use crate::backend::flint::has_fft_small;

    /// (±h·Σ x^n)·(h·Σ x^n) has the coefficients ±h²·(n + 1), and the last of them is the largest that the bound allows.
    #[test]
    fn sums_are_exact_at_full_capacity_and_past_it() {
        let paired = [(2, 5000, true), (3, 1160, true), (3, 58_000, true), (5, 290, true), (23, 478, true)];
        let single = [(65521, 16, false), (65521, 4600, false), (65521, 465_000, false)];
        for (p, len, paired) in paired.into_iter().chain(single) {
            let Some(transform) = KeptTransform::new(p, len, paired) else {
                assert!(!has_fft_small());
                continue;
            };
            let h = p / 2;
            let spectrum = |digit| blocks::prepare(&transform, &Part { offset: 0, words: vec![digit; len] }, 0..len);
            let right = spectrum(h);
            for digit in [h, p - h] {
                let left = spectrum(digit);
                for terms in [transform.capacity, transform.capacity + 1] {
                    let sum = blocks::dot(&transform, std::iter::repeat_n((&left, &right), terms), len);
                    let step = terms as u64 * digit * h % p;
                    assert!(sum.words.into_iter().eq((1..=len as u64).map(|n| n * step % p)), "p = {p}, {len} digits");
                }
            }
        }
    }
}
