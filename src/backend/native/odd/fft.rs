//! The complex transform of C[u]/(u^H − i), and its inverse times H.
//!
//! A value meets one butterfly a level, with one rounded product and one rounded sum. `bound` relies on that.

use super::super::lanes::Lanes;
use super::twiddles::{Twiddles, quarter_turns};
use crate::tuning::TRANSFORM_CHUNK_VECTORS;
use bytemuck::cast_slice;

/// The real parts and the imaginary parts of `L::COUNT` consecutive values.
pub(super) type Complex<L> = [L; 2];

#[inline(always)]
pub(super) fn add<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[0].add(b[0]), a[1].add(b[1])]
}

#[inline(always)]
fn sub<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[0].sub(b[0]), a[1].sub(b[1])]
}

/// a + i·b and a − i·b.
#[inline(always)]
fn add_sub_turned<L: Lanes>(a: Complex<L>, b: Complex<L>) -> (Complex<L>, Complex<L>) {
    ([a[0].sub(b[1]), a[1].add(b[0])], [a[0].add(b[1]), a[1].sub(b[0])])
}

#[inline(always)]
pub(super) fn mul<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[0].mul(b[0]).sub_product(a[1], b[1]), a[0].mul(b[1]).add_product(a[1], b[0])]
}

#[inline(always)]
fn mul_conjugate<L: Lanes>(a: Complex<L>, w: Complex<L>) -> Complex<L> {
    [a[0].mul(w[0]).add_product(a[1], w[1]), a[1].mul(w[0]).sub_product(a[0], w[1])]
}

/// a·i^turns.
#[inline(always)]
fn turned<L: Lanes>(a: Complex<L>, turns: usize) -> Complex<L> {
    let negated = sub([L::zeroed(); 2], a);
    match turns % 4 {
        0 => a,
        1 => [negated[1], a[0]],
        2 => negated,
        _ => [a[1], negated[0]],
    }
}

#[inline(always)]
fn splat<L: Lanes>(w: [f64; 2]) -> Complex<L> {
    [L::splat(w[0]), L::splat(w[1])]
}

#[inline(always)]
fn butterfly<L: Lanes, const INVERSE: bool>(a: Complex<L>, b: Complex<L>, w: Complex<L>) -> (Complex<L>, Complex<L>) {
    if INVERSE {
        (add(a, b), mul_conjugate(sub(a, b), w))
    } else {
        let product = mul(b, w);
        (add(a, product), sub(a, product))
    }
}

/// One level inside two vectors, if the lanes have that many. `roots` has one entry a level.
#[inline(always)]
fn lane_level<L: Lanes, const INVERSE: bool>(pair: &mut [Complex<L>; 2], roots: &[Complex<L>], level: usize) {
    if 2 << level > L::COUNT {
        return;
    }
    let [a, b] = *pair;
    if INVERSE {
        let (a, b) = butterfly::<L, true>(a, b, roots[level]);
        let re = L::join(a[0], b[0], level);
        let im = L::join(a[1], b[1], level);
        *pair = [[re.0, im.0], [re.1, im.1]];
    } else {
        let re = L::split(a[0], b[0], level);
        let im = L::split(a[1], b[1], level);
        *pair = butterfly::<L, false>([re.0, im.0], [re.1, im.1], roots[level]).into();
    }
}

/// All the levels inside the vectors. The pairs alternate, so that one hides the latency of the other.
#[inline(always)]
fn lane_levels<L: Lanes, const INVERSE: bool, const PAIRS: usize>(
    pairs: &mut [[Complex<L>; 2]; PAIRS],
    roots: &[Complex<L>],
) {
    macro_rules! levels {
        ($($level:literal)+) => {$(
            for (i, pair) in pairs.iter_mut().enumerate() {
                let roots = &roots[i * L::COUNT.ilog2() as usize..];
                lane_level::<L, INVERSE>(pair, roots, if INVERSE { 2 - $level } else { $level });
            }
        )+};
    }
    levels!(0 1 2);
}

#[inline(always)]
fn two_levels<L: Lanes, const INVERSE: bool>(x: [Complex<L>; 4], w: [Complex<L>; 2]) -> [Complex<L>; 4] {
    let [mut a, mut b, mut c, mut d] = x;
    if INVERSE {
        (a, b) = butterfly::<L, true>(a, b, w[1]);
        (c, d) = (add(c, d), mul_conjugate([c[1].sub(d[1]), d[0].sub(c[0])], w[1]));
    }
    ((a, c), (b, d)) = (butterfly::<L, INVERSE>(a, c, w[0]), butterfly::<L, INVERSE>(b, d, w[0]));
    if !INVERSE {
        ((a, b), (c, d)) = (butterfly::<L, false>(a, b, w[1]), add_sub_turned(c, mul(d, w[1])));
    }
    [a, b, c, d]
}

/// One level of the nodes that have 2^log vectors.
#[inline(always)]
fn radix_2<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], twiddles: &Twiddles, log: u32) {
    let count = data.len() >> log;
    for (index, family) in twiddles.nodes[count..2 * count].iter().enumerate() {
        let (low, high) = data[index << log..][..1 << log].split_at_mut(1 << log >> 1);
        let w = splat(family[0]);
        for (a, b) in low.iter_mut().zip(high) {
            (*a, *b) = butterfly::<L, INVERSE>(*a, *b, w);
        }
    }
}

#[inline(always)]
fn radix_4<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], family: &[[f64; 2]; 2]) {
    let quarter = data.len() / 4;
    let w = [splat(family[0]), splat(family[1])];
    let (a, rest) = data.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, rest) = rest.split_at_mut(quarter);
    let d = &mut rest[..quarter];
    for i in 0..quarter {
        [a[i], b[i], c[i], d[i]] = two_levels::<L, INVERSE>([a[i], b[i], c[i], d[i]], w);
    }
}

/// The first step: a polynomial of degree below R, at the R-th roots of i.
#[inline(always)]
fn odd_radix<L: Lanes, const R: usize, const INVERSE: bool>(data: &mut [Complex<L>], twiddles: &Twiddles) {
    let part = data.len() / R;
    let mut parts: [&mut [Complex<L>]; R] = std::array::from_fn(|_| Default::default());
    for (target, source) in parts.iter_mut().zip(data.chunks_exact_mut(part)) {
        *target = source;
    }
    #[expect(clippy::needless_range_loop, reason = "i indexes inside each of the parts")]
    for i in 0..part {
        let mut x = [[L::zeroed(); 2]; R];
        for j in 0..R {
            x[j] = turned(parts[j][i], if INVERSE { 0 } else { quarter_turns(R) * j });
        }
        let mut y = [x[0]; R];
        for j in 1..R / 2 + 1 {
            (x[j], x[R - j]) = (add(x[j], x[R - j]), sub(x[j], x[R - j]));
            y[0] = add(y[0], x[j]);
        }
        for k in 1..R / 2 + 1 {
            let mut even = x[0];
            let mut odd = x[0];
            for j in 1..R / 2 + 1 {
                let [cos, sin] = splat::<L>(twiddles.circle[j * k % R]);
                for side in 0..2 {
                    even[side] = even[side].add_product(x[j][side], cos);
                    odd[side] =
                        if j == 1 { x[R - j][side].mul(sin) } else { odd[side].add_product(x[R - j][side], sin) };
                }
            }
            let (plus, minus) = add_sub_turned(even, odd);
            (y[k], y[R - k]) = if INVERSE { (minus, plus) } else { (plus, minus) };
        }
        for j in 0..R {
            parts[j][i] = turned(y[j], if INVERSE { 3 * quarter_turns(R) * j } else { 0 });
        }
    }
}

/// The last two levels of vectors and those inside them, for the vectors from `start` on out of `len`.
#[inline(always)]
fn leaves<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], twiddles: &Twiddles, start: usize, len: usize) {
    let levels = L::COUNT.ilog2() as usize;
    let roots = cast_slice::<_, Complex<L>>(&twiddles.lanes)[start / 2 * levels..].chunks_exact(2 * levels);
    let families = &twiddles.nodes[(len + start) / 4..];
    for ((four, family), roots) in data.as_chunks_mut::<4>().0.iter_mut().zip(families).zip(roots) {
        let w = [splat(family[0]), splat(family[1])];
        let [a, b, c, d] = if INVERSE { *four } else { two_levels::<L, false>(*four, w) };
        let mut pairs = [[a, b], [c, d]];
        lane_levels::<L, INVERSE, 2>(&mut pairs, roots);
        let [[a, b], [c, d]] = pairs;
        *four = if INVERSE { two_levels::<L, true>([a, b, c, d], w) } else { [a, b, c, d] };
    }
}

/// All levels from the nodes of 2^top_log vectors down, for an even `top_log`. Depth first: a chunk is finished
/// while it is in the cache, and a larger node is done beside its first chunk, or in the inverse its last.
#[inline(always)]
fn lower_levels<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], twiddles: &Twiddles, top_log: u32) {
    let len = data.len();
    if top_log == 0 {
        let roots = cast_slice::<_, Complex<L>>(&twiddles.lanes).chunks_exact(L::COUNT.ilog2() as usize);
        for (pair, roots) in data.as_chunks_mut::<2>().0.iter_mut().zip(roots) {
            lane_levels::<L, INVERSE, 1>(std::array::from_mut(pair), roots);
        }
        return;
    }
    let mut start = 0;
    while start < len {
        let end = len.min(start + TRANSFORM_CHUNK_VECTORS);
        if INVERSE {
            leaves::<L, true>(&mut data[start..end], twiddles, start, len);
        }
        for step in 1..top_log / 2 {
            let log = if INVERSE { 2 * step + 2 } else { top_log + 2 - 2 * step };
            let round_up = if INVERSE { 0 } else { (1 << log) - 1 };
            for node in (start + round_up) >> log..(end + round_up) >> log {
                radix_4::<L, INVERSE>(&mut data[node << log..(node + 1) << log], &twiddles.nodes[(len >> log) + node]);
            }
        }
        if !INVERSE {
            leaves::<L, false>(&mut data[start..end], twiddles, start, len);
        }
        start = end;
    }
}

/// Transforms R·2^k vectors in place, k ≥ 1. The order of the values depends on the lanes.
#[inline(always)]
pub(super) fn transform<L: Lanes, const INVERSE: bool>(data: &mut [Complex<L>], twiddles: &Twiddles) {
    let log = data.len().trailing_zeros();
    if INVERSE {
        lower_levels::<L, true>(data, twiddles, log & !1);
        if log % 2 == 1 {
            radix_2::<L, true>(data, twiddles, log);
        }
    }
    match data.len() >> log {
        1 => {}
        3 => odd_radix::<L, 3, INVERSE>(data, twiddles),
        5 => odd_radix::<L, 5, INVERSE>(data, twiddles),
        _ => odd_radix::<L, 7, INVERSE>(data, twiddles),
    }
    if !INVERSE {
        if log % 2 == 1 {
            radix_2::<L, false>(data, twiddles, log);
        }
        lower_levels::<L, false>(data, twiddles, log & !1);
    }
}
