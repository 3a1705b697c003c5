//! Products modulo a fixed polynomial of moderate degree over a small prime field, by the schoolbook on integer dot products.
//!
//! A residue field of degree 100 multiplies in a few hundred instructions this way, where transforms would take three products.

use super::cpu::Cpu;
use super::lanes::{IntegerKernel, Integers, run_integers};
use crate::field::{Field, FiniteField};
use crate::tuning::SCHOOLBOOK_MODULUS_DEGREE;
use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

/// The sums that stay in registers are this many vectors.
const VECTORS: usize = 4;
/// A multiple of the sums in those vectors, for every kind of lanes.
const WINDOW: usize = 16 * VECTORS;
const MAX_LEN: usize = SCHOOLBOOK_MODULUS_DEGREE.next_multiple_of(WINDOW);

/// A **pair** is two residues in the halves of a word.
#[derive(Clone, Debug)]
pub(crate) struct SmallModulus {
    cpu: Cpu,
    p: u32,
    degree: usize,
    /// For each even i below the degree d, the coefficients of x^(d+i) and of x^(d+i+1) modulo the polynomial, as pairs. Each row
    /// is whole windows.
    powers: Vec<u32>,
}

impl SmallModulus {
    /// `None` unless the field is prime, the polynomial is monic, and 2d products of residues fit in a lane.
    pub fn new(field: &FiniteField, polynomial: &[u64], cpu: Cpu) -> Option<Self> {
        let degree = polynomial.len() - 1;
        let p = field.order();
        let fits = p < 1 << 15 && (2 * degree as u64 + 2) * p * p < 1 << 31;
        if field.degree() > 1 || degree > SCHOOLBOOK_MODULUS_DEGREE || polynomial[degree] != 1 || !fits {
            return None;
        }
        let stride = degree.next_multiple_of(WINDOW);
        let mut powers = vec![0; degree.div_ceil(2) * stride];
        let mut power = vec![0; degree];
        power[degree - 1] = 1;
        for i in 0..degree {
            let top = power.pop()?;
            power.insert(0, 0);
            field.add_multiple(&mut power, polynomial, &field.neg(&top));
            for (pair, &residue) in powers[i / 2 * stride..].iter_mut().zip(&power) {
                *pair |= (residue as u32) << (16 * (i % 2));
            }
        }
        Some(Self { cpu, p: p as u32, degree, powers })
    }

    /// a·b modulo the polynomial, for factors of a lower degree than it.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.result(a, Some(b))
    }

    /// The remainder of a polynomial with at most twice the degree in terms.
    pub fn reduce(&self, a: &[u64]) -> Vec<u64> {
        self.result(a, None)
    }

    fn result(&self, a: &[u64], b: Option<&[u64]>) -> Vec<u64> {
        let mut result = Vec::with_capacity(self.degree);
        run_integers(self.cpu, Product { modulus: self, a, b, result: &mut result });
        result.truncate(result.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
        result
    }
}

struct Product<'a> {
    modulus: &'a SmallModulus,
    a: &'a [u64],
    b: Option<&'a [u64]>,
    result: &'a mut Vec<u64>,
}

impl IntegerKernel for Product<'_> {
    #[inline(always)]
    fn run<I: Integers>(self) {
        let SmallModulus { p, degree, ref powers, .. } = *self.modulus;
        let mut sums = [0u32; 2 * MAX_LEN + 2];
        match self.b {
            Some(b) => multiply::<I>(self.a, b, &mut sums),
            None => {
                for (sum, &residue) in sums.iter_mut().zip(self.a) {
                    *sum = residue as u32;
                }
            }
        }
        let mut high = [0; MAX_LEN / 2];
        for (pair, [even, odd]) in high.iter_mut().zip(&sums[degree..].as_chunks().0[..degree.div_ceil(2)]) {
            *pair = residue(*even, p) | residue(*odd, p) << 16;
        }
        let stride = degree.next_multiple_of(WINDOW);
        for first in (0..degree).step_by(VECTORS * I::COUNT) {
            let mut window = load::<I>(&sums[first..]);
            for (&pair, row) in high.iter().zip(powers.chunks_exact(stride)) {
                add_products(&mut window, &row[first..], pair);
            }
            store(window, &mut sums[first..]);
        }
        self.result.resize(degree, 0);
        for (code, &sum) in self.result.iter_mut().zip(&sums) {
            *code = residue(sum, p).into();
        }
    }
}

/// Sets the sums to the coefficients of a·b. That of x^n is the sum of a_i·b_(n−i) + a_(i+1)·b_(n−i−1) over the even i.
#[inline(always)]
fn multiply<I: Integers>(a: &[u64], b: &[u64], sums: &mut [u32]) {
    let mut of_a = [0; MAX_LEN + 2];
    for (short, &residue) in of_a.iter_mut().zip(a) {
        *short = residue as u32;
    }
    // The pair (b_j, b_(j−1)) stands at WINDOW + j, with zeros on both sides.
    let mut of_b = [0; MAX_LEN + 2 * WINDOW + 2];
    for (pair, &residue) in of_b[WINDOW..].iter_mut().zip(b) {
        *pair = residue as u32;
    }
    for (pair, &residue) in of_b[WINDOW + 1..].iter_mut().zip(b) {
        *pair |= (residue as u32) << 16;
    }
    let width = VECTORS * I::COUNT;
    for first in (0..a.len() + b.len()).step_by(width) {
        let mut window = [I::zeroed(); VECTORS];
        let mut i = first.saturating_sub(b.len()).next_multiple_of(2);
        while i < a.len().min(first + width) {
            add_products(&mut window, &of_b[WINDOW + first - i..], of_a[i] | of_a[i + 1] << 16);
            i += 2;
        }
        store(window, &mut sums[first..]);
    }
}

#[inline(always)]
fn add_products<I: Integers>(window: &mut [I; VECTORS], pairs: &[u32], factor: u32) {
    let pairs = load::<I>(pairs);
    for index in 0..VECTORS {
        window[index] = window[index].add_short_products(pairs[index], I::splat(factor));
    }
}

#[inline(always)]
fn load<I: Integers>(words: &[u32]) -> [I; VECTORS] {
    pod_read_unaligned(cast_slice(&words[..VECTORS * I::COUNT]))
}

#[inline(always)]
fn store<I: Integers>(window: [I; VECTORS], words: &mut [u32]) {
    cast_slice_mut(&mut words[..VECTORS * I::COUNT]).copy_from_slice(bytemuck::bytes_of(&window));
}

/// The quotient by ⌊(2^32 − 1)/p⌋ is right or one too low, for a sum below 2^31.
#[inline(always)]
fn residue(sum: u32, p: u32) -> u32 {
    let rest = sum - ((u64::from(sum) * u64::from(u32::MAX / p)) >> 32) as u32 * p;
    rest.min(rest.wrapping_sub(p))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::dense;
    use chacha20::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    /// The largest prime of each degree is the last one that fits.
    #[test]
    fn products_are_those_of_the_schoolbook() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for (p, degree) in [(2, 100), (3, 1), (3, 33), (5, 64), (7, 65), (7937, 16), (2039, SCHOOLBOOK_MODULUS_DEGREE)]
        {
            let field = FiniteField::new(p).unwrap();
            let mut random = |len: usize| (0..len).map(|_| rng.random_range(0..p)).collect::<Vec<_>>();
            let polynomial = [random(degree), vec![1]].concat();
            let factors = [vec![p - 1; degree], random(degree), random(degree / 2 + 1), vec![1], Vec::new()];
            for cpu in Cpu::all() {
                let modulus = SmallModulus::new(&field, &polynomial, cpu).unwrap();
                for (a, b) in factors.iter().flat_map(|a| factors.iter().map(move |b| (a, b))) {
                    let remainder = |x| dense::remainder(&field, dense::trimmed(&field, x), &polynomial);
                    assert_eq!(modulus.mul(a, b), remainder(dense::mul(&field, a, b)), "{p}, {degree}, {cpu:?}");
                    assert_eq!(modulus.reduce(&[&a[..], b].concat()), remainder([&a[..], b].concat()));
                }
            }
        }
        assert!(SmallModulus::new(&FiniteField::new(7949).unwrap(), &[1; 17], Cpu::best()).is_none());
    }
}
