//! Products modulo a fixed polynomial of moderate degree over a small prime field, by the schoolbook on integer dot products.
//!
//! A residue field of degree 100 multiplies in a few hundred instructions this way, where transforms would take three products.

use super::cpu::Cpu;
use super::lanes::{IntegerKernel, Integers, run_integers};
use crate::field::{Field, FiniteField};
use crate::tuning::{MATRIX_OF_FACTOR_USES, SCHOOLBOOK_MODULUS_DEGREE, SHORT_FACTOR_TERMS};
use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

/// The sums that stay in registers are this many vectors.
const VECTORS: usize = 4;
/// A multiple of the sums in those vectors, for every kind of lanes.
const WINDOW: usize = 16 * VECTORS;
const MAX_LEN: usize = SCHOOLBOOK_MODULUS_DEGREE.next_multiple_of(WINDOW);

#[derive(Clone, Debug)]
pub(crate) struct SmallModulus {
    cpu: Cpu,
    p: u32,
    /// d.
    degree: usize,
    /// The products of two polynomials that a lane has room for, beside a residue and the reduction.
    room: usize,
    /// x^d modulo the polynomial.
    top_power: Vec<u32>,
    /// The matrix of x^d, which reduces a product.
    reduction: Vec<u32>,
}

/// A polynomial of a degree below d, ready to multiply others.
pub(crate) enum Factor<'a> {
    Codes(&'a [u64]),
    /// For each even i below d, the coefficients of its products by x^i and by x^(i+1), modulo the polynomial. They are **pairs** in the
    /// halves of words, and each row is whole windows.
    Matrix(Vec<u32>),
}

/// Sums of products modulo the polynomial.
pub(crate) struct Summation<'a> {
    modulus: &'a SmallModulus,
    /// They are zero between two sums.
    sums: [u32; 2 * MAX_LEN + 2],
}

impl SmallModulus {
    /// `None` unless the field is prime, the polynomial is monic, and 2d + 2 products of residues fit in a lane.
    pub fn new(field: &FiniteField, polynomial: &[u64], cpu: Cpu) -> Option<Self> {
        let degree = polynomial.len() - 1;
        let p = field.order();
        if field.degree() > 1 || p >= 1 << 15 || degree > SCHOOLBOOK_MODULUS_DEGREE || polynomial[degree] != 1 {
            return None;
        }
        let room = (((1 << 31) / (p * p)) as usize).saturating_sub(degree + 2) / degree;
        let codes: Vec<u64> = polynomial[..degree].iter().map(|c| field.neg(c)).collect();
        let top_power = codes.iter().map(|&code| code as u32).collect();
        let modulus = Self { cpu, p: p as u32, degree, room, top_power, reduction: Vec::new() };
        (room > 0).then(|| Self { reduction: modulus.matrix_of(&codes), ..modulus })
    }

    /// The factor in the form that is the fastest for so many products.
    pub fn factor<'a>(&self, codes: &'a [u64], uses: usize) -> Factor<'a> {
        let is_worth_it = codes.len() > SHORT_FACTOR_TERMS && uses >= MATRIX_OF_FACTOR_USES;
        if is_worth_it { Factor::Matrix(self.matrix_of(codes)) } else { Factor::Codes(codes) }
    }

    fn matrix_of(&self, codes: &[u64]) -> Vec<u32> {
        let mut matrix = vec![0; self.degree.div_ceil(2) * self.degree.next_multiple_of(WINDOW)];
        run_integers(self.cpu, Multiples { modulus: self, codes, matrix: &mut matrix });
        matrix
    }

    pub fn summation(&self) -> Summation<'_> {
        Summation { modulus: self, sums: [0; _] }
    }
}

impl Summation<'_> {
    /// start + Σ factor·codes over the terms, modulo the polynomial. `start` has at most 2d terms, and all else at most d.
    pub fn sum(&mut self, start: &[u64], terms: &[(&Factor, &[u64])]) -> Vec<u64> {
        let (now, later) = terms.split_at(terms.len().min(self.modulus.room));
        let mut result = Vec::new();
        run_integers(
            self.modulus.cpu,
            Sum { modulus: self.modulus, sums: &mut self.sums, start, terms: now, result: &mut result },
        );
        for group in later.chunks(self.modulus.room) {
            result = self.sum(&result, group);
        }
        result
    }
}

struct Multiples<'a> {
    modulus: &'a SmallModulus,
    codes: &'a [u64],
    matrix: &'a mut [u32],
}

impl IntegerKernel for Multiples<'_> {
    #[inline(always)]
    fn run<I: Integers>(self) {
        let SmallModulus { p, degree, ref top_power, .. } = *self.modulus;
        // The product by x^i starts at the position d − i, so that a product by x moves nothing.
        let mut line = [0u32; 2 * MAX_LEN];
        for (residue, &code) in line[degree..].iter_mut().zip(self.codes) {
            *residue = code as u32;
        }
        for i in 0..degree {
            let row = &mut self.matrix[i / 2 * degree.next_multiple_of(WINDOW)..];
            let multiple = &line[degree - i..][..degree];
            for (pair, &sum) in row.iter_mut().zip(multiple) {
                *pair |= residue(sum, p) << (16 * (i % 2));
            }
            // A sum takes at most d of these products, so it is reduced only where it is read.
            let top = residue(multiple[degree - 1], p);
            for (sum, &c) in line[degree - i - 1..].iter_mut().zip(top_power) {
                *sum += top * c;
            }
        }
    }
}

struct Sum<'a> {
    modulus: &'a SmallModulus,
    sums: &'a mut [u32],
    start: &'a [u64],
    terms: &'a [(&'a Factor<'a>, &'a [u64])],
    result: &'a mut Vec<u64>,
}

impl IntegerKernel for Sum<'_> {
    #[inline(always)]
    fn run<I: Integers>(self) {
        let SmallModulus { p, degree, ref reduction, .. } = *self.modulus;
        let sums = self.sums;
        let mut len = self.start.len();
        add_multiple(sums, self.start, 1);
        let mut pairs = [0; MAX_LEN / 2];
        for &(factor, codes) in self.terms.iter().filter(|term| !term.1.is_empty()) {
            match factor {
                Factor::Matrix(matrix) => {
                    for (pair, group) in pairs.iter_mut().zip(codes.as_chunks::<2>().0) {
                        *pair = group[0] as u32 | (group[1] as u32) << 16;
                    }
                    if codes.len() % 2 == 1 {
                        pairs[codes.len() / 2] = codes[codes.len() - 1] as u32;
                    }
                    add_image::<I>(sums, matrix, &pairs[..codes.len().div_ceil(2)], degree);
                    len = len.max(degree);
                }
                Factor::Codes(own) => {
                    let (short, long) = if own.len() <= codes.len() { (*own, codes) } else { (codes, *own) };
                    add_product::<I>(sums, short, long);
                    len = len.max(own.len() + codes.len() - 1);
                }
            }
        }
        let high = &mut pairs[..len.saturating_sub(degree).div_ceil(2)];
        for (pair, [even, odd]) in high.iter_mut().zip(sums[degree..].as_chunks().0) {
            *pair = residue(*even, p) | residue(*odd, p) << 16;
        }
        add_image::<I>(sums, reduction, high, degree);
        *self.result = vec![0; len.min(degree)];
        for (code, &sum) in self.result.iter_mut().zip(&*sums) {
            *code = residue(sum, p).into();
        }
        self.result.truncate(self.result.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
        sums[..len].fill(0);
    }
}

#[inline(always)]
fn add_multiple(sums: &mut [u32], codes: &[u64], factor: u32) {
    for (sum, &code) in sums.iter_mut().zip(codes) {
        *sum += code as u32 * factor;
    }
}

/// Adds the image under a matrix of the polynomial with these pairs of coefficients.
#[inline(always)]
fn add_image<I: Integers>(sums: &mut [u32], matrix: &[u32], pairs: &[u32], degree: usize) {
    let stride = degree.next_multiple_of(WINDOW);
    for first in (0..if pairs.is_empty() { 0 } else { degree }).step_by(VECTORS * I::COUNT) {
        let mut window = load::<I>(&sums[first..]);
        for (index, &pair) in pairs.iter().enumerate() {
            add_products(&mut window, &matrix[index * stride + first..], pair);
        }
        store(window, &mut sums[first..]);
    }
}

/// Adds the coefficients of a·b. That of x^n is the sum of a_i·b_(n−i) + a_(i+1)·b_(n−i−1) over the even i.
#[inline(always)]
fn add_product<I: Integers>(sums: &mut [u32], a: &[u64], b: &[u64]) {
    if a.len() <= SHORT_FACTOR_TERMS {
        for (i, &code) in a.iter().enumerate() {
            if code != 0 {
                add_multiple(&mut sums[i..], b, code as u32);
            }
        }
        return;
    }
    // The pair (b_j, b_(j−1)) stands at WINDOW + j, with zeros on both sides.
    let mut of_b = [0; MAX_LEN + 2 * WINDOW + 2];
    add_multiple(&mut of_b[WINDOW..], b, 1);
    add_multiple(&mut of_b[WINDOW + 1..], b, 1 << 16);
    let width = VECTORS * I::COUNT;
    for first in (0..a.len() + b.len()).step_by(width) {
        let mut window = load::<I>(&sums[first..]);
        let mut i = first.saturating_sub(b.len()).next_multiple_of(2);
        while i < a.len().min(first + width) {
            let pair = a[i] | a.get(i + 1).copied().unwrap_or(0) << 16;
            add_products(&mut window, &of_b[WINDOW + first - i..], pair as u32);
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
                let mut summation = modulus.summation();
                let remainder = |x| dense::remainder(&field, dense::trimmed(&field, x), &polynomial);
                for (a, b) in factors.iter().flat_map(|a| factors.iter().map(move |b| (a, b))) {
                    let start = [&factors[0][..], b].concat();
                    let expected = remainder(dense::add_multiple(&field, &start, &dense::mul(&field, a, b), &(3 % p)));
                    for factor in [modulus.factor(a, 1), Factor::Matrix(modulus.matrix_of(a))] {
                        assert_eq!(summation.sum(&start, &[(&factor, &b[..]); 3]), expected, "{p}, {degree}, {cpu:?}");
                    }
                }
            }
        }
        assert!(SmallModulus::new(&FiniteField::new(7949).unwrap(), &[1; 17], Cpu::best()).is_none());
    }
}
