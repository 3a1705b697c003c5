//! Sums of pointwise products of complex spectra.

use super::super::lanes::{LaneKernel, Lanes};
use super::fft::{Complex, add, mul};
use crate::backend::blocks::Pair;
use crate::backend::storage::Line;
use bytemuck::{cast_slice, cast_slice_mut};

/// Products are summed in groups of this size before they meet the running sum. `bound` relies on that.
pub(super) const PRODUCTS_PER_GROUP: usize = 4;

/// Sets `sum` to the sum of the pairs' products, from line `offset` of each spectrum on.
pub(super) struct Pointwise<'a> {
    pub sum: &'a mut [Line],
    pub pairs: &'a [Pair<'a>],
    pub offset: usize,
}

impl LaneKernel for Pointwise<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        for (i, group) in self.pairs.chunks(PRODUCTS_PER_GROUP).enumerate() {
            match group.len() {
                1 => add_group::<L, 1>(self.sum, group, self.offset, i == 0),
                2 => add_group::<L, 2>(self.sum, group, self.offset, i == 0),
                3 => add_group::<L, 3>(self.sum, group, self.offset, i == 0),
                _ => add_group::<L, PRODUCTS_PER_GROUP>(self.sum, group, self.offset, i == 0),
            }
        }
    }
}

#[inline(always)]
fn add_group<L: Lanes, const SIZE: usize>(sum: &mut [Line], pairs: &[Pair], offset: usize, first: bool) {
    let lines = offset..offset + sum.len();
    let sum: &mut [Complex<L>] = cast_slice_mut(sum);
    let mut factors: [[&[Complex<L>]; 2]; SIZE] = [[&[]; 2]; SIZE];
    for (factor, (a, b)) in factors.iter_mut().zip(&pairs[..SIZE]) {
        *factor = [&cast_slice(&a[lines.clone()])[..sum.len()], &cast_slice(&b[lines.clone()])[..sum.len()]];
    }
    for (i, sum) in sum.iter_mut().enumerate() {
        let [mut re, mut im] = mul(factors[0][0][i], factors[0][1][i]);
        for [a, b] in &factors[1..] {
            let a = a[i];
            let b = b[i];
            re = re.add_product(a[0], b[0]).sub_product(a[1], b[1]);
            im = im.add_product(a[0], b[1]).add_product(a[1], b[0]);
        }
        *sum = if first { [re, im] } else { add(*sum, [re, im]) };
    }
}
