//! The complex transform of C[u]/(u^M − i), its inverse (times M), and pointwise products.
//!
//! A value meets one butterfly a level, with one rounded product and one rounded sum. `bound` relies on that.

use super::super::blocks::Pair;
use super::super::buffer::Line;
use super::super::lanes::Lanes;
use crate::tuning::TRANSFORM_CHUNK_VECTORS;
use bytemuck::{cast_slice, cast_slice_mut};

/// The real parts and the imaginary parts of `L::COUNT` consecutive values.
pub(super) type Complex<L> = [L; 2];

/// Pointwise products are summed in groups of this size before they meet the running sum.
pub(super) const PRODUCTS_PER_GROUP: usize = 4;

#[inline(always)]
fn add<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[0].add(b[0]), a[1].add(b[1])]
}

#[inline(always)]
fn sub<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[0].sub(b[0]), a[1].sub(b[1])]
}

#[inline(always)]
fn mul<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[0].mul(b[0]).sub_product(a[1], b[1]), a[0].mul(b[1]).add_product(a[1], b[0])]
}

#[inline(always)]
fn butterfly<L: Lanes, const INVERSE: bool>(a: Complex<L>, b: Complex<L>, w: Complex<L>) -> (Complex<L>, Complex<L>) {
    if INVERSE {
        let d = sub(a, b);
        (add(a, b), [d[0].mul(w[0]).add_product(d[1], w[1]), d[1].mul(w[0]).sub_product(d[0], w[1])])
    } else {
        let product = mul(b, w);
        (add(a, product), sub(a, product))
    }
}

#[derive(Clone, Copy)]
struct Tree<'a, L: Lanes>(&'a [L::Scalar], &'a [L::Scalar]);

impl<L: Lanes> Tree<'_, L> {
    #[inline(always)]
    fn at(self, node: usize) -> Complex<L> {
        [L::splat(self.0[node]), L::splat(self.1[node])]
    }

    #[inline(always)]
    fn family(self, node: usize) -> [Complex<L>; 3] {
        [self.at(node), self.at(2 * node), self.at(2 * node + 1)]
    }

    /// One level inside the vectors of the sibling nodes `node` and `node + 1`, if the lanes have that many.
    #[inline(always)]
    fn lane_level<const INVERSE: bool>(self, pair: &mut [Complex<L>; 2], node: usize, level: usize) {
        if 2 << level > L::COUNT {
            return;
        }
        let w = [L::repeat(&self.0[node << level..], 2 << level), L::repeat(&self.1[node << level..], 2 << level)];
        let [a, b] = *pair;
        if INVERSE {
            let (a, b) = butterfly::<L, true>(a, b, w);
            let (re, im) = (L::unzip(a[0], b[0]), L::unzip(a[1], b[1]));
            *pair = [[re.0, im.0], [re.1, im.1]];
        } else {
            let (re, im) = (L::zip(a[0], b[0]), L::zip(a[1], b[1]));
            *pair = butterfly::<L, false>([re.0, im.0], [re.1, im.1], w).into();
        }
    }

    /// All the levels inside the vectors. The pairs alternate, so that one hides the latency of the other.
    #[inline(always)]
    fn lane_levels<const INVERSE: bool, const PAIRS: usize>(self, pairs: &mut [[Complex<L>; 2]; PAIRS], node: usize) {
        macro_rules! levels {
            ($($level:literal)+) => {$(
                for (i, pair) in pairs.iter_mut().enumerate() {
                    self.lane_level::<INVERSE>(pair, node + 2 * i, if INVERSE { 3 - $level } else { $level });
                }
            )+};
        }
        levels!(0 1 2 3);
    }
}

#[inline(always)]
fn two_levels<L: Lanes, const INVERSE: bool>(x: [Complex<L>; 4], w: [Complex<L>; 3]) -> [Complex<L>; 4] {
    let [mut a, mut b, mut c, mut d] = x;
    if !INVERSE {
        ((a, c), (b, d)) = (butterfly::<L, false>(a, c, w[0]), butterfly::<L, false>(b, d, w[0]));
    }
    ((a, b), (c, d)) = (butterfly::<L, INVERSE>(a, b, w[1]), butterfly::<L, INVERSE>(c, d, w[2]));
    if INVERSE {
        ((a, c), (b, d)) = (butterfly::<L, true>(a, c, w[0]), butterfly::<L, true>(b, d, w[0]));
    }
    [a, b, c, d]
}

#[inline(always)]
fn radix_2<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], w: Complex<L>) {
    let (low, high) = data.split_at_mut(data.len() / 2);
    for (a, b) in low.iter_mut().zip(high) {
        (*a, *b) = butterfly::<L, INVERSE>(*a, *b, w);
    }
}

#[inline(always)]
fn radix_4<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], w: [Complex<L>; 3]) {
    let quarter = data.len() / 4;
    let (a, rest) = data.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, rest) = rest.split_at_mut(quarter);
    let d = &mut rest[..quarter];
    for i in 0..quarter {
        [a[i], b[i], c[i], d[i]] = two_levels::<L, INVERSE>([a[i], b[i], c[i], d[i]], w);
    }
}

/// Evaluates a + b·x + c·x² at x = −i, −iω and −iω².
#[inline(always)]
fn radix_3<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>]) {
    let third = data.len() / 3;
    let (a, rest) = data.split_at_mut(third);
    let (b, rest) = rest.split_at_mut(third);
    let c = &mut rest[..third];
    let (half, sine) = (L::constant(0.5), L::constant(0.75f64.sqrt()));
    for i in 0..third {
        if INVERSE {
            let (sum, difference) = (add(b[i], c[i]), sub(b[i], c[i]));
            let base = [sum[0].mul(half).sub(a[i][0]), sum[1].mul(half).sub(a[i][1])];
            a[i] = add(a[i], sum);
            b[i] = [base[1].add_product(sine, difference[0]), difference[1].mul(sine).sub(base[0])];
            c[i] = [base[0].add_product(sine, difference[1]), base[1].sub_product(sine, difference[0])];
        } else {
            let sum = [b[i][1].sub(c[i][0]), L::zeroed().sub(b[i][0]).sub(c[i][1])];
            let difference = [b[i][1].add(c[i][0]), c[i][1].sub(b[i][0])];
            let base = [a[i][0].sub_product(half, sum[0]), a[i][1].sub_product(half, sum[1])];
            a[i] = add(a[i], sum);
            b[i] = [base[0].sub_product(sine, difference[1]), base[1].add_product(sine, difference[0])];
            c[i] = [base[0].add_product(sine, difference[1]), base[1].sub_product(sine, difference[0])];
        }
    }
}

/// The last two levels of vectors and those inside them, for the nodes from `first_node` on.
#[inline(always)]
fn leaves<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], tree: Tree<L>, first_node: usize) {
    for (i, four) in data.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let node = first_node + i;
        let [a, b, c, d] = if INVERSE { *four } else { two_levels::<L, false>(*four, tree.family(node)) };
        let mut pairs = [[a, b], [c, d]];
        tree.lane_levels::<INVERSE, 2>(&mut pairs, 4 * node);
        let [[a, b], [c, d]] = pairs;
        *four = if INVERSE { two_levels::<L, true>([a, b, c, d], tree.family(node)) } else { [a, b, c, d] };
    }
}

/// Depth first: a chunk is finished while it is in the cache, and a larger node is done beside its first
/// chunk, or in the inverse its last.
#[inline(always)]
fn binary_tree<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], tree: Tree<L>) {
    let len = data.len();
    let top_log = len.ilog2() & !1;
    let chunk_log = top_log.min(TRANSFORM_CHUNK_VECTORS.ilog2());
    if !INVERSE && len > 1 << top_log {
        radix_2::<L, false>(data, tree.at(1));
    }
    if let [a, b] = data {
        let mut pairs = [[*a, *b]];
        tree.lane_levels::<INVERSE, 1>(&mut pairs, 2);
        [[*a, *b]] = pairs;
    } else {
        for chunk in 0..len >> chunk_log {
            let (start, end) = (chunk << chunk_log, (chunk + 1) << chunk_log);
            if INVERSE {
                leaves::<L, true>(&mut data[start..end], tree, (len + start) / 4);
            }
            for step in 1..top_log / 2 {
                let log = if INVERSE { 2 * step + 2 } else { top_log + 2 - 2 * step };
                let mask = (1 << log) - 1;
                let round_up = if INVERSE { 0 } else { mask };
                for node in (start + round_up) >> log..(end + round_up) >> log {
                    radix_4::<L, INVERSE>(&mut data[node << log..(node + 1) << log], tree.family((len >> log) + node));
                }
            }
            if !INVERSE {
                leaves::<L, false>(&mut data[start..end], tree, (len + start) / 4);
            }
        }
    }
    if INVERSE && len > 1 << top_log {
        radix_2::<L, true>(data, tree.at(1));
    }
}

/// Transforms 2^k or 3·2^k vectors in place, k ≥ 1. The order of the values depends on the lanes.
#[inline(always)]
pub(super) fn transform<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], twiddles: &[u64]) {
    let size = 1 << data.len().trailing_zeros();
    if !INVERSE && size < data.len() {
        radix_3::<L, false>(data);
    }
    let mut tables: &[L::Scalar] = cast_slice(twiddles);
    let mut start = 0;
    while start < data.len() {
        let (re, rest) = tables.split_at(size * L::COUNT);
        let (im, rest) = rest.split_at(size * L::COUNT);
        binary_tree::<L, INVERSE>(&mut data[start..start + size], Tree(re, im));
        (tables, start) = (rest, start + size);
    }
    if INVERSE && size < data.len() {
        radix_3::<L, true>(data);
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
            let (a, b) = (a[i], b[i]);
            re = re.add_product(a[0], b[0]).sub_product(a[1], b[1]);
            im = im.add_product(a[0], b[1]).add_product(a[1], b[0]);
        }
        *sum = if first { [re, im] } else { add(*sum, [re, im]) };
    }
}

#[inline(always)]
pub(super) fn pointwise<L: Lanes>(sum: &mut [Line], pairs: &[Pair], offset: usize) {
    for (i, group) in pairs.chunks(PRODUCTS_PER_GROUP).enumerate() {
        match group.len() {
            1 => add_group::<L, 1>(sum, group, offset, i == 0),
            2 => add_group::<L, 2>(sum, group, offset, i == 0),
            3 => add_group::<L, 3>(sum, group, offset, i == 0),
            _ => add_group::<L, PRODUCTS_PER_GROUP>(sum, group, offset, i == 0),
        }
    }
}
