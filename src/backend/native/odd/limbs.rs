//! Residues of a large prime as two limbs of about √p: x ≡ a + b·s, where s² ≡ −D.
//!
//! So F_p is a quotient of Z[√−D], whose products a complex transform computes with no padding.

use super::super::lanes::Lanes;

/// Below this prime the limbs are hardly smaller than the residues.
const MIN_PRIME: u64 = 128;

#[derive(Clone, Debug)]
pub(super) struct Limbs {
    /// D.
    pub norm: i64,
    /// s, with |s| < p/2.
    pub root: f64,
    /// A reduced basis of the pairs (a, b) that are zero mod p.
    basis: [[f64; 2]; 2],
    /// The coordinates of (1, 0) in that basis. Rounding those of (x, 0) gives a near point (Babai).
    pub coordinates: [f64; 2],
}

impl Limbs {
    pub fn new(p: u64) -> Option<Self> {
        if p < MIN_PRIME {
            return None;
        }
        let (norm, root) = (1..=p / 2).map(|s| ((p - s * s % p) as i64, s as i64)).min()?;
        let inner = |x: [i64; 2], y: [i64; 2]| x[0] * y[0] + norm * x[1] * y[1];
        let mut short = [-root, 1];
        let mut long = [p as i64, 0];
        loop {
            let multiple = (inner(short, long) as f64 / inner(short, short) as f64).round() as i64;
            long = [long[0] - multiple * short[0], long[1] - multiple * short[1]];
            if inner(long, long) >= inner(short, short) {
                break;
            }
            (short, long) = (long, short);
        }
        let determinant = (short[0] * long[1] - short[1] * long[0]) as f64;
        Some(Self {
            norm,
            root: root as f64,
            basis: [short, long].map(|vector| vector.map(|x| x as f64)),
            coordinates: [long[1] as f64 / determinant, -short[1] as f64 / determinant],
        })
    }

    /// The limbs a and b of the residues x.
    #[inline(always)]
    pub fn split<L: Lanes>(&self, x: L) -> [L; 2] {
        let [mut a, mut b] = [x, L::zeroed()];
        for (&coordinate, vector) in self.coordinates.iter().zip(&self.basis) {
            let multiple = x.mul(L::splat(coordinate)).round();
            (a, b) = (a.sub_product(multiple, L::splat(vector[0])), b.sub_product(multiple, L::splat(vector[1])));
        }
        [a, b]
    }

    /// A bound on limb 0 or 1: each rounded coordinate is off by a half, and by far less than would reach an integer.
    pub fn bound(&self, limb: usize) -> f64 {
        ((self.basis[0][limb].abs() + self.basis[1][limb].abs()) / 2.0).ceil()
    }
}
