//! The field as a quotient of an order R = Z[α]/(g), or R[√−D], and the embeddings of R into C.
//!
//! R has as many embeddings as it has planes, so a product over F_(p^k) takes k transforms, not the 2k − 1 of a
//! Kronecker substitution. F_9 = Z[i]/3 is the first example.

use super::limbs::Limbs;
use num_complex::Complex64;

/// 3^40 is past 2^63.
pub(super) const MAX_PLANES: usize = 40;

#[derive(Debug)]
pub(super) struct Embedding {
    /// The rank of R. With limbs, the basis is α^0, α^0·√−D, α^1, ….
    pub planes: usize,
    /// The pairs of conjugate embeddings. They come first, then the real ones.
    pub pairs: usize,
    pub limbs: Option<Limbs>,
    /// By rows: the real and imaginary part of one embedding of each pair, then the real embeddings.
    pub forward: Vec<f64>,
    /// The inverse of `forward`, with the columns of the pairs halved.
    pub backward: Vec<f64>,
}

impl Embedding {
    /// Roots need only be near: `bound` measures what the matrices really do.
    pub fn new(modulus: &[i64], limbs: Option<Limbs>) -> Option<Self> {
        let roots = roots(modulus);
        let powers = |root: &Complex64| (0..roots.len()).map(|i| root.powu(i as u32)).collect::<Vec<_>>();
        let (complex, real): (Vec<Vec<Complex64>>, Vec<_>) = match &limbs {
            Some(limbs) => {
                let unit = Complex64::new(0.0, (limbs.norm as f64).sqrt());
                (
                    roots.iter().map(|root| powers(root).into_iter().flat_map(|x| [x, x * unit]).collect()).collect(),
                    vec![],
                )
            }
            None => (
                roots.iter().filter(|root| root.im > 1e-7).map(powers).collect(),
                roots.iter().filter(|root| root.im.abs() <= 1e-7).map(powers).collect(),
            ),
        };
        let planes = roots.len() * if limbs.is_some() { 2 } else { 1 };
        let mut forward = Vec::new();
        for images in &complex {
            forward.extend(images.iter().map(|x| x.re).chain(images.iter().map(|x| x.im)));
        }
        forward.extend(real.iter().flatten().map(|x| x.re));
        if planes > MAX_PLANES || forward.len() != planes * planes {
            return None;
        }
        let pairs = complex.len();
        let mut backward = inverse(&forward, planes);
        for x in backward.chunks_mut(planes).flat_map(|row| &mut row[..2 * pairs]) {
            *x /= 2.0;
        }
        backward.iter().all(|x| x.is_finite()).then_some(Self { planes, pairs, limbs, forward, backward })
    }

    /// For one embedding of each pair and for each real one: the images of the basis, and the weights with which
    /// each plane is recovered as the sum of Re(weight·value).
    pub fn components(&self) -> Vec<(Vec<Complex64>, Vec<Complex64>)> {
        let n = self.planes;
        let component = |row: usize| {
            let paired = row < 2 * self.pairs;
            let at = |matrix: &[f64], index: usize, step: usize| {
                Complex64::new(matrix[index], if paired { matrix[index + step] } else { 0.0 })
            };
            let images = (0..n).map(|j| at(&self.forward, row * n + j, n)).collect();
            let doubled = if paired { 2.0 } else { 1.0 };
            (images, (0..n).map(|plane| doubled * at(&self.backward, plane * n + row, 1).conj()).collect())
        };
        (0..2 * self.pairs).step_by(2).chain(2 * self.pairs..n).map(component).collect()
    }
}

/// The complex roots, by the Weierstrass–Durand–Kerner iteration.
fn roots(monic: &[i64]) -> Vec<Complex64> {
    let degree = monic.len() - 1;
    let start = |i: usize| Complex64::from_polar(1.1, 0.4 + std::f64::consts::TAU * i as f64 / degree as f64);
    let mut roots: Vec<_> = (0..degree).map(start).collect();
    for _ in 0..500 {
        let mut largest_step = 0f64;
        for i in 0..degree {
            let value = monic.iter().rev().fold(Complex64::ZERO, |sum, &c| sum * roots[i] + c as f64);
            let step = value / (0..degree).filter(|&j| j != i).map(|j| roots[i] - roots[j]).product::<Complex64>();
            roots[i] -= step;
            largest_step = largest_step.max(step.norm());
        }
        if largest_step < 1e-14 {
            break;
        }
    }
    roots
}

fn inverse(matrix: &[f64], n: usize) -> Vec<f64> {
    let augmented = |(i, row): (usize, &[f64])| row.iter().copied().chain((0..n).map(|j| f64::from(i == j))).collect();
    let mut rows: Vec<Vec<f64>> = matrix.chunks(n).enumerate().map(augmented).collect();
    for column in 0..n {
        let largest = (column..n).max_by(|&i, &j| rows[i][column].abs().total_cmp(&rows[j][column].abs()));
        rows.swap(column, largest.unwrap_or(column));
        let pivot: Vec<f64> = rows[column].iter().map(|x| x / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            for (x, y) in row.iter_mut().zip(&pivot) {
                *x -= factor * y;
            }
        }
        rows[column] = pivot;
    }
    rows.iter().flat_map(|row| &row[n..]).copied().collect()
}
