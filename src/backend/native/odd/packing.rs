//! From planes of residues to the inputs of the transforms, and from their outputs back.
//!
//! Modulo u^M − i, a product low + high·u^M comes back as low + i·high.

use super::super::lanes::Lanes;
use super::embedding::{Embedding, MAX_PLANES};
use super::fft::Complex;

/// Calls `function` with the shape of the embedding as constants if it is a common one, which unrolls its loops.
macro_rules! with_shape {
    ($embedding:expr, $function:ident::<$lanes:ty>($($argument:expr),+)) => {
        match ($embedding.planes, $embedding.pairs, $embedding.limbs.is_some()) {
            (1, 0, false) => $function::<$lanes, 1>(Shape { planes: 1, pairs: 0, limbs: false }, $($argument),+),
            (2, 1, false) => $function::<$lanes, 2>(Shape { planes: 2, pairs: 1, limbs: false }, $($argument),+),
            (4, 2, false) => $function::<$lanes, 4>(Shape { planes: 4, pairs: 2, limbs: false }, $($argument),+),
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

#[inline(always)]
fn apply_row<L: Lanes>(row: &[L::Scalar], values: &[L]) -> L {
    let mut sum = values[0].mul(L::splat(row[0]));
    for j in 1..values.len() {
        sum = sum.add_product(values[j], L::splat(row[j]));
    }
    sum
}

/// Writes the image of a block under each embedding. The planes of `residues` are `stride` apart.
#[inline(always)]
pub(super) fn pack<L: Lanes>(embedding: &Embedding, residues: &[i16], stride: usize, images: &mut [Complex<L>]) {
    with_shape!(embedding, pack_shape::<L>(embedding, residues, stride, images));
}

#[inline(always)]
fn pack_shape<L: Lanes, const ROOM: usize>(
    shape: Shape,
    embedding: &Embedding,
    residues: &[i16],
    stride: usize,
    images: &mut [Complex<L>],
) {
    let n = shape.planes;
    let matrix = &embedding.forward_as::<L::Scalar>()[..n * n];
    let vectors = images.len() / n;
    let mut digits = [L::zeroed(); ROOM];
    let digits = &mut digits[..n];
    for v in 0..vectors {
        if let (true, Some(limbs)) = (shape.limbs, &embedding.limbs) {
            for (plane, pair) in digits.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let x = L::load_integers(&residues[plane * stride + v * L::COUNT..]);
                *pair = [x, L::zeroed()];
                for (coordinate, vector) in limbs.coordinates.iter().zip(&limbs.basis) {
                    let multiple = x.mul(L::constant(*coordinate)).round();
                    pair[0] = pair[0].sub_product(multiple, L::constant(vector[0]));
                    pair[1] = pair[1].sub_product(multiple, L::constant(vector[1]));
                }
            }
        } else {
            for (plane, digit) in digits.iter_mut().enumerate() {
                *digit = L::load_integers(&residues[plane * stride + v * L::COUNT..]);
            }
        }
        for pair in 0..shape.pairs {
            let row = 2 * pair;
            let (re, im) = (apply_row(&matrix[row * n..], digits), apply_row(&matrix[(row + 1) * n..], digits));
            images[row * vectors + v] = [re, im];
            images[(row + 1) * vectors + v] = [re, L::zeroed().sub(im)];
        }
        for row in 2 * shape.pairs..n {
            images[row * vectors + v] = [apply_row(&matrix[row * n..], digits), L::zeroed()];
        }
    }
}

/// The planes that a block of products is added to.
pub(super) struct Target<'a> {
    pub residues: &'a mut [i16],
    pub stride: usize,
    pub p: u64,
    /// 2, or 1 where the high half of the products lies past the precision.
    pub halves: usize,
}

/// Adds the products whose images, times the length of the block, are given.
#[inline(always)]
pub(super) fn unpack<L: Lanes>(embedding: &Embedding, images: &[Complex<L>], target: Target) {
    with_shape!(embedding, unpack_shape::<L>(embedding, images, target));
}

#[inline(always)]
fn unpack_shape<L: Lanes, const ROOM: usize>(
    shape: Shape,
    embedding: &Embedding,
    images: &[Complex<L>],
    target: Target,
) {
    let n = shape.planes;
    let matrix = &embedding.backward_as::<L::Scalar>()[..n * n];
    let vectors = images.len() / n;
    let scale = L::constant(1.0 / (vectors * L::COUNT) as f64);
    let (p, reciprocal) = (L::constant(target.p as f64), L::constant(1.0 / target.p as f64));
    let mut parts = [L::zeroed(); ROOM];
    let parts = &mut parts[..n];
    for half in 0..target.halves {
        for v in 0..vectors {
            // These are twice the parts of a pair's first embedding, which the matrix takes into account.
            for pair in 0..shape.pairs {
                let (x, y) = (images[2 * pair * vectors + v], images[(2 * pair + 1) * vectors + v]);
                (parts[2 * pair], parts[2 * pair + 1]) =
                    if half == 0 { (x[0].add(y[0]), x[1].sub(y[1])) } else { (x[1].add(y[1]), y[0].sub(x[0])) };
            }
            for row in 2 * shape.pairs..n {
                parts[row] = images[row * vectors + v][half & 1];
            }
            for plane in 0..if shape.limbs { n / 2 } else { n } {
                let row = if shape.limbs { 2 * plane } else { plane };
                let mut sum = apply_row(&matrix[row * n..], parts).mul(scale).round();
                if let (true, Some(limbs)) = (shape.limbs, &embedding.limbs) {
                    let high = apply_row(&matrix[(row + 1) * n..], parts).mul(scale).round();
                    sum = sum.add_product(high.sub_product(high.mul(reciprocal).round(), p), L::constant(limbs.root));
                }
                let residues = &mut target.residues[plane * target.stride + (half * vectors + v) * L::COUNT..];
                sum = sum.add(L::load_integers(residues));
                sum.sub_product(sum.mul(reciprocal).round(), p).store_integers(residues);
            }
        }
    }
}
