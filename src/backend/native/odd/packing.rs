//! From planes of residues to the inputs of the transforms, and from their outputs back.
//!
//! The coefficient of u^j is weighted by λ^j, and the series is folded modulo u^(2H) + 1. Its two halves then
//! make low + i·high, modulo u^H − i. In a product, each fold lies 2^bits times below the one before, so rounding
//! takes them off one by one.

use super::super::lanes::Lanes;
use super::bound::Folding;
use super::embedding::{Embedding, MAX_PLANES};
use super::fft::Complex;
use super::residues::Residues;

/// The powers of λ or of 1/λ, as products of a fine, a coarse and a half's factor.
pub(super) struct Weights {
    /// For the lanes of two vectors.
    fine: [f64; 16],
    /// For each two vectors of a half.
    coarse: Vec<f64>,
    /// The power H.
    half: f64,
    /// Minus the power 2H, which is exact.
    fold: f64,
}

impl Weights {
    /// The weights of `pack` and those of `unpack`, which also divide by H.
    pub fn both(folding: Folding, lanes: usize) -> [Self; 2] {
        let period = folding.period as i64;
        let len = folding.period / 2;
        [(-1, 1.0), (1, len as f64)].map(|(sign, divisor)| {
            // Only the fraction of the exponent is rounded, so a power is within 3·2^−53.
            let power = |j: usize| {
                let exponent = sign * i64::from(folding.bits) * j as i64;
                (exponent.rem_euclid(period) as f64 / period as f64).exp2()
                    * 2f64.powi(exponent.div_euclid(period) as i32)
            };
            let coarse = (0..len).step_by(2 * lanes).map(|j| power(j) / divisor).collect();
            Self { fine: std::array::from_fn(power), coarse, half: power(len), fold: -power(2 * len) }
        })
    }

    #[inline(always)]
    fn of_group<L: Lanes>(&self, coarse: f64) -> [L; 2] {
        [L::load(&self.fine).mul(L::splat(coarse)), L::load(&self.fine[L::COUNT..]).mul(L::splat(coarse))]
    }
}

/// `len` terms of a series from u^start on. All numbers are multiples of two vectors.
pub(super) struct Window<Words> {
    pub residues: Residues<Words>,
    pub start: usize,
    pub len: usize,
}

/// Calls `function` with the shape of the embedding as constants if it is a common one, which unrolls its loops.
macro_rules! with_shape {
    ($embedding:expr, $function:ident::<$lanes:ty>($($argument:expr),+)) => {
        match ($embedding.planes, $embedding.pairs, $embedding.limbs.is_some()) {
            (1, 0, false) => $function::<$lanes, 1>(Shape { planes: 1, pairs: 0, limbs: false }, $($argument),+),
            (2, 1, false) => $function::<$lanes, 2>(Shape { planes: 2, pairs: 1, limbs: false }, $($argument),+),
            (2, 1, true) => $function::<$lanes, 2>(Shape { planes: 2, pairs: 1, limbs: true }, $($argument),+),
            (4, 2, false) => $function::<$lanes, 4>(Shape { planes: 4, pairs: 2, limbs: false }, $($argument),+),
            (4, pairs, false) => $function::<$lanes, 4>(Shape { planes: 4, pairs, limbs: false }, $($argument),+),
            (planes, pairs, limbs) => $function::<$lanes, MAX_PLANES>(Shape { planes, pairs, limbs }, $($argument),+),
        }
    };
}

#[derive(Clone, Copy)]
struct Shape {
    planes: usize,
    pairs: usize,
    limbs: bool,
}

/// A row of an n×n matrix times two vectors for each column. For n = 1 the matrix is 1.
#[inline(always)]
fn apply_row<L: Lanes>(matrix: &[f64], row: usize, values: &[[L; 2]]) -> [L; 2] {
    let n = values.len();
    if n == 1 {
        return values[0];
    }
    let row = &matrix[row * n..][..n];
    let mut sum = times(values[0], [L::splat(row[0]); 2]);
    for j in 1..n {
        sum = [sum[0].add_product(values[j][0], L::splat(row[j])), sum[1].add_product(values[j][1], L::splat(row[j]))];
    }
    sum
}

#[inline(always)]
fn times<L: Lanes>(a: [L; 2], b: [L; 2]) -> [L; 2] {
    [a[0].mul(b[0]), a[1].mul(b[1])]
}

/// Writes the image of a block under each embedding.
#[inline(always)]
pub(super) fn pack<L: Lanes>(
    embedding: &Embedding,
    weights: &Weights,
    source: Window<&[u64]>,
    images: &mut [[Complex<L>; 2]],
) {
    with_shape!(embedding, pack_shape::<L>(embedding, weights, source, images));
}

#[inline(always)]
fn pack_shape<L: Lanes, const ROOM: usize>(
    shape: Shape,
    embedding: &Embedding,
    weights: &Weights,
    source: Window<&[u64]>,
    images: &mut [[Complex<L>; 2]],
) {
    let n = shape.planes;
    let width = 2 * L::COUNT;
    let groups = weights.coarse.len();
    let matrix = &embedding.forward[..n * n];
    let images = &mut images[..n * groups];
    let limbs = embedding.limbs.as_ref().filter(|_| shape.limbs);
    let fold = L::splat(weights.fold);
    let mut low = [[L::zeroed(); 2]; ROOM];
    let mut high = [[L::zeroed(); 2]; ROOM];
    let low = &mut low[..n];
    let high = &mut high[..n];
    for (group, &coarse) in weights.coarse.iter().enumerate() {
        let weight = weights.of_group::<L>(coarse);
        for half in 0..2 {
            let digits = if half == 0 { &mut *low } else { &mut *high };
            digits.fill([L::zeroed(); 2]);
            let mut factor = if half == 0 { weight } else { times(weight, [L::splat(weights.half); 2]) };
            let mut at = (half * groups + group) * width;
            while at < source.len {
                for plane in 0..if shape.limbs { n / 2 } else { n } {
                    let residues = source.residues.load::<L>(plane, source.start + at);
                    for (side, &x) in residues.iter().enumerate() {
                        if let Some(limbs) = limbs {
                            let [a, b] = limbs.split(x);
                            digits[2 * plane][side] = digits[2 * plane][side].add_product(a, factor[side]);
                            digits[2 * plane + 1][side] = digits[2 * plane + 1][side].add_product(b, factor[side]);
                        } else {
                            digits[plane][side] = digits[plane][side].add_product(x, factor[side]);
                        }
                    }
                }
                (factor, at) = (times(factor, [fold; 2]), at + 2 * groups * width);
            }
        }
        for pair in 0..shape.pairs {
            let row = 2 * pair;
            let a = apply_row(matrix, row, low);
            let b = apply_row(matrix, row + 1, low);
            let c = apply_row(matrix, row, high);
            let d = apply_row(matrix, row + 1, high);
            for side in 0..2 {
                images[row * groups + group][side] = [a[side].sub(d[side]), c[side].add(b[side])];
                images[(row + 1) * groups + group][side] = [a[side].add(d[side]), c[side].sub(b[side])];
            }
        }
        for row in 2 * shape.pairs..n {
            let re = apply_row(matrix, row, low);
            let im = apply_row(matrix, row, high);
            images[row * groups + group] = [[re[0], im[0]], [re[1], im[1]]];
        }
    }
}

/// Adds the products whose images, times H, are given. Past its first `known` terms the target counts as zero, whatever it holds.
#[inline(always)]
pub(super) fn unpack<L: Lanes>(
    embedding: &Embedding,
    weights: &Weights,
    p: u64,
    images: &[[Complex<L>; 2]],
    target: Window<&mut [u64]>,
    known: usize,
) {
    with_shape!(embedding, unpack_shape::<L>(embedding, weights, p, images, target, known));
}

#[inline(always)]
fn unpack_shape<L: Lanes, const ROOM: usize>(
    shape: Shape,
    embedding: &Embedding,
    weights: &Weights,
    p: u64,
    images: &[[Complex<L>; 2]],
    mut target: Window<&mut [u64]>,
    known: usize,
) {
    let n = shape.planes;
    let width = 2 * L::COUNT;
    let groups = weights.coarse.len();
    let matrix = &embedding.backward[..n * n];
    let images = &images[..n * groups];
    let limbs = embedding.limbs.as_ref().filter(|_| shape.limbs);
    let fold = L::splat(weights.fold);
    let modulus = Modulus::<L>::new(p);
    let mut parts = [[L::zeroed(); 2]; ROOM];
    let mut values = [[L::zeroed(); 2]; ROOM];
    let parts = &mut parts[..n];
    let values = &mut values[..n];
    for (group, &coarse) in weights.coarse.iter().enumerate() {
        let weight = weights.of_group::<L>(coarse);
        for half in 0..2 {
            let mut at = (half * groups + group) * width;
            if at >= target.len {
                break;
            }
            for side in 0..2 {
                // These are twice the parts of a pair's first embedding, which the matrix takes into account.
                for pair in 0..shape.pairs {
                    let x = images[2 * pair * groups + group][side];
                    let y = images[(2 * pair + 1) * groups + group][side];
                    (parts[2 * pair][side], parts[2 * pair + 1][side]) =
                        if half == 0 { (x[0].add(y[0]), x[1].sub(y[1])) } else { (x[1].add(y[1]), y[0].sub(x[0])) };
                }
                for row in 2 * shape.pairs..n {
                    parts[row][side] = images[row * groups + group][side][half];
                }
            }
            let factor = if half == 0 { weight } else { times(weight, [L::splat(weights.half); 2]) };
            for (row, value) in values.iter_mut().enumerate() {
                *value = times(apply_row(matrix, row, parts), factor);
            }
            while at < target.len {
                for plane in 0..if shape.limbs { n / 2 } else { n } {
                    let mut residues = [L::zeroed(); 2];
                    if at < known {
                        residues = target.residues.shared().load(plane, target.start + at);
                    }
                    for (side, residue) in residues.iter_mut().enumerate() {
                        let term = if let Some(limbs) = limbs {
                            let high = modulus.reduce(take_integer(&mut values[2 * plane + 1][side], fold));
                            take_integer(&mut values[2 * plane][side], fold).add_product(high, L::splat(limbs.root))
                        } else {
                            take_integer(&mut values[plane][side], fold)
                        };
                        *residue = modulus.reduce(term.add(*residue));
                    }
                    target.residues.store(plane, target.start + at, residues);
                }
                at += 2 * groups * width;
            }
        }
    }
}

/// The nearest integer. What remains, times `fold`, is the next fold. Both steps are exact.
#[inline(always)]
fn take_integer<L: Lanes>(value: &mut L, fold: L) -> L {
    let integer = value.round();
    *value = value.sub(integer).mul(fold);
    integer
}

#[derive(Clone, Copy)]
pub(super) struct Modulus<L> {
    p: L,
    reciprocal: L,
}

impl<L: Lanes> Modulus<L> {
    #[inline(always)]
    pub fn new(p: u64) -> Self {
        Self { p: L::splat(p as f64), reciprocal: L::splat(1.0 / p as f64) }
    }

    /// The balanced residue of integers below 2^51. A quotient by the odd p is never within rounding of a tie.
    #[inline(always)]
    pub fn reduce(self, x: L) -> L {
        x.sub_product(x.mul(self.reciprocal).round(), self.p)
    }
}
