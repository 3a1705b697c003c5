//! The worst-case error of a dot product, which decides how many products may share a transform.
//!
//! `docs/exactness.md` has the proof. The gains here are for one coefficient of each factor.

use super::embedding::Embedding;
use super::pointwise::PRODUCTS_PER_GROUP;
use num_complex::Complex64;
use std::f64::consts::SQRT_2;

/// Rounding is right below 1/2. The rest covers terms of second order, and the rounding of the bound itself.
const ALLOWED_ERROR: f64 = 0.49;

/// More products would let the terms of second order pass that margin.
const MAX_CAPACITY: f64 = 4096.0;

/// Up to this many planes, the exact maximum over all signs is affordable.
const MAX_PLANES_FOR_SIGNS: usize = 6;

/// The unit roundoff.
const EPSILON: f64 = f64::EPSILON / 2.0;

/// The relative error of a weight λ^j or λ^(−j) and of the product by it, in units of ε.
const WEIGHT_ERROR: f64 = 12.0;

/// How series are laid over a transform: as polynomials in λ·u modulo u^period + 1, where λ^period = 2^(−bits).
#[derive(Clone, Copy, Debug)]
pub(super) struct Folding {
    /// The most coefficients of a factor.
    pub block_len: usize,
    /// The coefficients of a product that are recovered.
    pub span: usize,
    /// Twice the length of the complex transform.
    pub period: usize,
    pub bits: u32,
}

impl Folding {
    /// The most pairs of terms that meet in a coefficient from u^period on.
    pub fn overlap(self) -> usize {
        self.block_len.min((2 * self.block_len - 1).saturating_sub(self.period))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    planes: usize,
    /// The maximum, over planes and digits x, of Σ |weight|·|σ(x)|² over the components σ.
    pub gain: f64,
    /// The bound with |σ(x)| replaced by the sum of the absolute values of its terms.
    loose_gain: f64,
    /// A bound on the coordinates of a product of two coefficients.
    pub height: f64,
    /// How far the embedding, in exact arithmetic, is from multiplying as R does.
    defect: f64,
}

impl Bound {
    pub fn new(embedding: &Embedding, modulus: &[i64], p: u64) -> Self {
        let n = embedding.planes;
        // Inside the loops, the compiler would round limbs that may not exist, and valgrind would report that unused result.
        let digit_bounds = match &embedding.limbs {
            Some(limbs) => [limbs.bound(0), limbs.bound(1)],
            None => [(p / 2) as f64; 2],
        };
        let digit_bound = |j: usize| digit_bounds[j % 2];
        let mut components = embedding.components();
        for (images, _) in &mut components {
            for (j, image) in images.iter_mut().enumerate() {
                *image *= digit_bound(j);
            }
        }
        let products = products_of_basis(embedding, modulus);
        let mut bound = Self { planes: n, gain: 0.0, loose_gain: 0.0, height: 0.0, defect: 0.0 };
        for plane in 0..n {
            let weighted = |size: &dyn Fn(&[Complex64]) -> f64| -> f64 {
                components.iter().map(|(images, weights)| weights[plane].norm() * size(images)).sum()
            };
            let index_pairs = || (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
            let gain = if n <= MAX_PLANES_FOR_SIGNS {
                // A convex function is greatest at a corner of the box of digits.
                let corner = |signs: usize, images: &[Complex64]| -> Complex64 {
                    images.iter().enumerate().map(|(j, &x)| if signs >> j & 1 == 1 { -x } else { x }).sum()
                };
                (0..1 << (n - 1)).map(|signs| weighted(&|images| corner(signs, images).norm_sqr())).fold(0.0, f64::max)
            } else {
                index_pairs().map(|(i, j)| weighted(&|images| (images[i] * images[j].conj()).re).abs()).sum()
            };
            let exact = |i: usize, j: usize| products[i * n + j][plane] * digit_bound(i) * digit_bound(j);
            let defect = index_pairs().map(|(i, j)| {
                let computed: f64 = components.iter().map(|(x, weights)| (weights[plane] * x[i] * x[j]).re).sum();
                (computed - exact(i, j)).abs()
            });
            let loose_gain = weighted(&|images| images.iter().map(|x| x.norm()).sum::<f64>().powi(2));
            let defect = defect.sum::<f64>() + (n + 10) as f64 * EPSILON * loose_gain;
            let height = index_pairs().map(|(i, j)| exact(i, j).abs()).sum::<f64>().min(gain + defect);
            bound.height = bound.height.max(height);
            bound.gain = bound.gain.max(gain);
            bound.loose_gain = bound.loose_gain.max(loose_gain);
            bound.defect = bound.defect.max(defect);
        }
        bound
    }

    /// The most pairs of blocks whose sum is recovered exactly. It may be zero.
    pub fn capacity(&self, folding: Folding) -> usize {
        let Folding { block_len, span, period, bits } = folding;
        let damping = 0.5f64.powi(bits as i32);
        let decay = f64::from(bits) / period as f64;
        let folds = if folding.overlap() == 0 { 1.0 } else { 1.0 / (1.0 - damping) };
        // Σ λ^(2j) over a folded factor, and then the λ^(−j) of the last coefficient that is recovered.
        let energy = folds * folds * (block_len.min(period) as f64).min(1.0 / (1.0 - (-2.0 * decay).exp2()));
        let amplified = energy * (decay * (span - 1) as f64).exp2();

        // The step of odd radix counts as that many levels.
        let twos = (period / 2).trailing_zeros();
        let levels = f64::from(twos) + if period.is_power_of_two() { 0.0 } else { ((period / 2) >> twos) as f64 };
        let transforms = 3.0 * levels * (5.0 + 5f64.sqrt());
        let group = SQRT_2 * (2 * PRODUCTS_PER_GROUP + 2) as f64;
        let n = self.planes as f64;
        let slots = block_len.div_ceil(period) as f64;
        let packing = 2.0 * (n + 1.0 + slots + WEIGHT_ERROR) * (self.gain * self.loose_gain).sqrt();
        let unpacking = (n + 5.0 + WEIGHT_ERROR) * self.gain;
        let rounding = EPSILON * (self.gain * (transforms + group) + packing + unpacking) + self.defect;

        // The error of `count` pairs is count·(fixed + count·growing).
        let fixed = amplified * rounding + self.height * folding.overlap() as f64 * damping * folds;
        let growing = amplified * EPSILON * self.gain * SQRT_2 / PRODUCTS_PER_GROUP as f64;
        let count = 2.0 * ALLOWED_ERROR / (fixed + (fixed * fixed + 4.0 * growing * ALLOWED_ERROR).sqrt());
        count.clamp(0.0, MAX_CAPACITY) as usize
    }
}

/// The coordinates of e_i·e_j in R, at index i·planes + j. They are small integers, so the floats are exact.
fn products_of_basis(embedding: &Embedding, modulus: &[i64]) -> Vec<Vec<f64>> {
    let n = embedding.planes;
    let degree = modulus.len() - 1;
    let times_root = |x: &Vec<f64>| {
        Some((0..degree).map(|i| if i > 0 { x[i - 1] } else { 0.0 } - x[degree - 1] * modulus[i] as f64).collect())
    };
    let one = (0..degree).map(|i| f64::from(i == 0)).collect();
    let powers: Vec<Vec<f64>> = std::iter::successors(Some(one), times_root).take(2 * degree).collect();
    let product = |i: usize, j: usize| match &embedding.limbs {
        None => powers[i + j].clone(),
        Some(limbs) => {
            let factor = [[1.0, 0.0], [0.0, 1.0], [-limbs.norm as f64, 0.0]][i % 2 + j % 2];
            powers[i / 2 + j / 2].iter().flat_map(|x| factor.map(|y| x * y)).collect()
        }
    };
    (0..n * n).map(|index| product(index / n, index % n)).collect()
}
