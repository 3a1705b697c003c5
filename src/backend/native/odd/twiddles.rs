//! The roots of unity of the transform of C[u]/(u^M − i), built once for each M and float.
//!
//! The transform splits u^n − w² into u^(n/2) − w and u^(n/2) + w, down a binary tree whose nodes are numbered as
//! in a heap. For M = 3·2^k a first step gives three such trees, for the cube roots of i.

use super::super::lanes::{Float, Scalar};
use std::f64::consts::FRAC_PI_4;
use std::sync::OnceLock;

/// The longest block is 2^this.
pub(super) const MAX_LOG_LEN: u32 = 21;

/// For each tree, the real parts of its nodes' w and then their imaginary parts, as the bits of floats.
pub(super) fn twiddles(float: Float, len: usize) -> &'static [u64] {
    static TABLES: [[[OnceLock<Vec<u64>>; 2]; 2]; MAX_LOG_LEN as usize + 1] =
        [const { [const { [const { OnceLock::new() }; 2] }; 2] }; MAX_LOG_LEN as usize + 1];
    TABLES[len.ilog2() as usize][usize::from(!len.is_power_of_two())][float as usize].get_or_init(|| match float {
        Float::Single => table::<f32>(len),
        Float::Double => table::<f64>(len),
    })
}

fn table<S: Scalar>(len: usize) -> Vec<u64> {
    // The roots of the trees, in twelfths of a turn: i, or its cube roots −i, −iω and −iω².
    let roots: &[u64] = if len.is_power_of_two() { &[3] } else { &[9, 1, 5] };
    let size = len / roots.len();
    let mut bits = vec![0; 2 * len * size_of::<S>() / 8];
    for (root, tree) in roots.iter().zip(bytemuck::cast_slice_mut::<u64, S>(&mut bits).chunks_exact_mut(2 * size)) {
        for node in 1..size {
            let depth = node.ilog2();
            let path = ((node as u64).reverse_bits() >> (63 - depth)) >> 1;
            let (cos, sin) = unit_root(root + 12 * path, 24 << depth);
            (tree[node], tree[size + node]) = (S::nearest(cos), S::nearest(sin));
        }
    }
    bits
}

/// exp(2πi·numerator/denominator), within 4·2^−53: the angle is reduced exactly to at most π/4.
fn unit_root(numerator: u64, denominator: u64) -> (f64, f64) {
    let (octant, rest) = (8 * numerator / denominator, 8 * numerator % denominator);
    let rest = if octant % 2 == 0 { rest } else { denominator - rest };
    let (sin, cos) = (FRAC_PI_4 * (rest as f64 / denominator as f64)).sin_cos();
    let (x, y) = if octant % 2 == 0 { (cos, sin) } else { (sin, cos) };
    [(x, y), (-y, x), (-x, -y), (y, -x)][octant as usize / 2 % 4]
}
