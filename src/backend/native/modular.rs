//! Products modulo a fixed polynomial of moderate degree over F_q for a small p, by the schoolbook on integer dot products.
//!
//! A residue field of degree 100 multiplies in a few hundred instructions this way, where transforms would take three products.
//! For q = p^e the kernels see a polynomial as its **coordinates** over F_p, which are the e digits of one code after the other. A product
//! by a fixed factor is linear in those.

use super::cpu::Cpu;
use super::lanes::{BYTE_PRIMES, IntegerKernel, Integers, run_integers};
use crate::field::{Field, FiniteField};
use crate::tuning::{MATRIX_OF_FACTOR_USES, SCHOOLBOOK_BASE_DEGREE, SCHOOLBOOK_MODULUS_DEGREE, SHORT_FACTOR_TERMS};
use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

/// The sums that stay in registers are this many vectors.
const VECTORS: usize = 4;
/// A multiple of the sums in those vectors, for every kind of lanes.
const WINDOW: usize = 16 * VECTORS;
const MAX_LEN: usize = SCHOOLBOOK_MODULUS_DEGREE.next_multiple_of(WINDOW);

#[derive(Clone, Debug)]
pub(crate) struct SmallModulus {
    cpu: Cpu,
    field: FiniteField,
    p: u32,
    /// d·e, the coordinates of a residue.
    dimension: usize,
    /// The products of two polynomials that a lane has room for, beside a residue and the reduction.
    room: usize,
    /// For each digit, the coordinates of its unit times x^d, modulo the polynomial.
    top_powers: Vec<Vec<u32>>,
    /// The matrix of x^d, which reduces a product.
    reduction: Vec<u32>,
}

/// A polynomial of a degree below d, ready to multiply others.
pub(crate) enum Factor<'a> {
    Codes(&'a [u64]),
    /// The coordinates of its products by the basis vectors, modulo the polynomial. A row is for as many neighbouring basis vectors as a word
    /// has **slots**, and is whole windows.
    Matrix(Vec<u32>),
}

/// Sums of products modulo the polynomial.
pub(crate) struct Summation<'a> {
    modulus: &'a SmallModulus,
    /// They are zero between two sums.
    sums: [u32; 2 * MAX_LEN + 2],
}

impl SmallModulus {
    /// `None` unless e and d·e are small, the polynomial is monic, and 2d·e + 2 products of residues fit in a lane.
    pub fn new(field: &FiniteField, polynomial: &[u64], cpu: Cpu) -> Option<Self> {
        let degree = polynomial.len() - 1;
        let dimension = degree * field.degree();
        let p = field.characteristic();
        let is_small = field.degree() <= SCHOOLBOOK_BASE_DEGREE && dimension <= SCHOOLBOOK_MODULUS_DEGREE;
        if !is_small || p >= 1 << 15 || field.order() >= 1 << 31 || polynomial[degree] != 1 {
            return None;
        }
        let room = (((1 << 31) / (p * p)) as usize).saturating_sub(dimension + 2) / dimension;
        let top_power: Vec<u64> = polynomial[..degree].iter().map(|c| field.neg(c)).collect();
        let top_powers = times_each_unit(field, &top_power);
        let modulus =
            Self { cpu, field: field.clone(), p: p as u32, dimension, room, top_powers, reduction: Vec::new() };
        (room > 0).then(|| Self { reduction: modulus.matrix_of(&top_power), ..modulus })
    }

    /// The factor in the form that is the fastest for so many products.
    pub fn factor<'a>(&self, codes: &'a [u64], uses: usize) -> Factor<'a> {
        let is_worth_it = codes.len() > SHORT_FACTOR_TERMS && uses >= MATRIX_OF_FACTOR_USES;
        if is_worth_it { Factor::Matrix(self.matrix_of(codes)) } else { Factor::Codes(codes) }
    }

    fn matrix_of(&self, codes: &[u64]) -> Vec<u32> {
        let mut matrix = vec![0; self.dimension.div_ceil(self.slots()) * self.dimension.next_multiple_of(WINDOW)];
        for (digit, coordinates) in times_each_unit(&self.field, codes).iter().enumerate() {
            run_integers(self.cpu, Multiples { modulus: self, digit, coordinates, matrix: &mut matrix });
        }
        matrix
    }

    /// A word holds four residues as bytes, or two as shorts.
    #[inline(always)]
    fn slots(&self) -> usize {
        if u64::from(self.p) < BYTE_PRIMES { 4 } else { 2 }
    }

    pub fn summation(&self) -> Summation<'_> {
        Summation { modulus: self, sums: [0; _] }
    }
}

fn coordinates(field: &FiniteField, codes: &[u64]) -> Vec<u64> {
    let p = field.characteristic() as u32;
    let e = field.degree();
    let mut digits = vec![0; codes.len() * e];
    for (of_code, &code) in digits.chunks_exact_mut(e).zip(codes) {
        let mut rest = code as u32;
        for digit in &mut of_code[..e - 1] {
            *digit = (rest % p).into();
            rest /= p;
        }
        of_code[e - 1] = rest.into();
    }
    digits
}

fn codes_with(field: &FiniteField, coordinates: &[u64]) -> Vec<u64> {
    let e = field.degree();
    let mut codes = vec![0; coordinates.len().div_ceil(e)];
    for digit in 0..e.min(coordinates.len()) {
        let unit = field.characteristic().pow(digit as u32);
        for (code, residue) in codes.iter_mut().zip(coordinates[digit..].iter().step_by(e)) {
            *code += unit * residue;
        }
    }
    codes
}

/// The coordinates of the products of a polynomial by the elements with the codes 1, p, …, p^(e−1).
fn times_each_unit(field: &FiniteField, codes: &[u64]) -> Vec<Vec<u32>> {
    let mut products = Vec::with_capacity(field.degree());
    for digit in 0..field.degree() as u32 {
        let mut product = vec![0; codes.len()];
        field.add_multiple(&mut product, codes, &field.characteristic().pow(digit));
        products.push(coordinates(field, &product).into_iter().map(|residue| residue as u32).collect());
    }
    products
}

impl Summation<'_> {
    /// start + Σ factor·codes over the terms, modulo the polynomial. `start` has at most 2d terms, and all else at most d.
    pub fn sum(&mut self, start: &[u64], terms: &[(&Factor, &[u64])]) -> Vec<u64> {
        let field = &self.modulus.field;
        if field.degree() == 1 {
            return self.sum_of_coordinates(start, terms);
        }
        // Only a matrix can multiply coordinates, so the other products are taken over F_q.
        let mut plain = start.to_vec();
        let mut linear = Vec::with_capacity(terms.len());
        for &(factor, codes) in terms {
            match factor {
                Factor::Codes(own) => {
                    plain.resize(plain.len().max((own.len() + codes.len()).saturating_sub(1)), 0);
                    for (i, code) in own.iter().enumerate().filter(|(_, code)| **code != 0) {
                        field.add_multiple(&mut plain[i..], codes, code);
                    }
                }
                Factor::Matrix(_) => linear.push((factor, coordinates(field, codes))),
            }
        }
        let borrowed: Vec<_> = linear.iter().map(|(factor, digits)| (*factor, &digits[..])).collect();
        codes_with(field, &self.sum_of_coordinates(&coordinates(field, &plain), &borrowed))
    }

    fn sum_of_coordinates(&mut self, start: &[u64], terms: &[(&Factor, &[u64])]) -> Vec<u64> {
        let (now, later) = terms.split_at(terms.len().min(self.modulus.room));
        let mut result = Vec::new();
        run_integers(
            self.modulus.cpu,
            Sum { modulus: self.modulus, sums: &mut self.sums, start, terms: now, result: &mut result },
        );
        for group in later.chunks(self.modulus.room) {
            result = self.sum_of_coordinates(&result, group);
        }
        result
    }
}

/// Fills in the rows digit, digit + e, … of a matrix, which are the products of the first of them by 1, x, ….
struct Multiples<'a> {
    modulus: &'a SmallModulus,
    digit: usize,
    coordinates: &'a [u32],
    matrix: &'a mut [u32],
}

impl IntegerKernel for Multiples<'_> {
    #[inline(always)]
    fn run<I: Integers>(self) {
        let SmallModulus { p, dimension, ref top_powers, .. } = *self.modulus;
        let e = top_powers.len();
        let slots = self.modulus.slots();
        // The product by x^i starts at the position (d − i)·e, so that a product by x moves nothing.
        let mut line = [0u32; 2 * MAX_LEN];
        line[dimension..][..self.coordinates.len()].copy_from_slice(self.coordinates);
        for shift in (0..dimension).step_by(e) {
            let index = shift + self.digit;
            let row = &mut self.matrix[index / slots * dimension.next_multiple_of(WINDOW)..];
            for (word, &sum) in row.iter_mut().zip(&line[dimension - shift..][..dimension]) {
                *word |= residue(sum, p) << (32 / slots * (index % slots));
            }
            // A sum takes at most d·e of these products, so it is reduced only where it is read.
            let (lower, tops) = line[dimension - shift - e..].split_at_mut(dimension);
            for (top_power, &top) in top_powers.iter().zip(&*tops) {
                let factor = residue(top, p);
                for (sum, &c) in lower.iter_mut().zip(top_power) {
                    *sum += factor * c;
                }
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
        let SmallModulus { p, dimension, ref reduction, .. } = *self.modulus;
        let sums = self.sums;
        let mut len = self.start.len();
        add_multiple(sums, self.start, 1);
        let mut words = [0; MAX_LEN / 2];
        for &(factor, codes) in self.terms.iter().filter(|term| !term.1.is_empty()) {
            match factor {
                Factor::Matrix(matrix) => {
                    let packed = pack(self.modulus, codes.iter().map(|&code| code as u32), &mut words);
                    add_image::<I>(self.modulus, sums, matrix, packed);
                    len = len.max(dimension);
                }
                Factor::Codes(own) => {
                    let (short, long) = if own.len() <= codes.len() { (*own, codes) } else { (codes, *own) };
                    add_product::<I>(sums, short, long);
                    len = len.max(own.len() + codes.len() - 1);
                }
            }
        }
        if len > dimension {
            let high = pack(self.modulus, sums[dimension..len].iter().map(|&sum| residue(sum, p)), &mut words);
            add_image::<I>(self.modulus, sums, reduction, high);
        }
        for sum in &mut sums[..len.min(dimension)] {
            *sum = residue(*sum, p);
        }
        let kept = sums[..len.min(dimension)].iter().rposition(|&c| c != 0).map_or(0, |last| last + 1);
        *self.result = sums[..kept].iter().map(|&c| c.into()).collect();
        sums[..len].fill(0);
    }
}

#[inline(always)]
fn add_multiple(sums: &mut [u32], codes: &[u64], factor: u32) {
    for (sum, &code) in sums.iter_mut().zip(codes) {
        *sum += code as u32 * factor;
    }
}

/// Puts the residues in the slots of the first words, which it returns in little-endian order.
#[inline(always)]
fn pack<'a>(modulus: &SmallModulus, residues: impl ExactSizeIterator<Item = u32>, words: &'a mut [u32]) -> &'a [u32] {
    let used = &mut words[..residues.len().div_ceil(modulus.slots())];
    used[used.len() - 1] = 0;
    if modulus.slots() == 4 {
        for (slot, residue) in cast_slice_mut(used).iter_mut().zip(residues) {
            *slot = residue as u8;
        }
    } else {
        for (slot, residue) in cast_slice_mut(used).iter_mut().zip(residues) {
            *slot = (residue as u16).to_le();
        }
    }
    used
}

/// Adds the image under a matrix of the polynomial with these packed coordinates.
#[inline(always)]
fn add_image<I: Integers>(modulus: &SmallModulus, sums: &mut [u32], matrix: &[u32], packed: &[u32]) {
    let stride = modulus.dimension.next_multiple_of(WINDOW);
    for first in (0..modulus.dimension).step_by(VECTORS * I::COUNT) {
        let mut window = load::<I>(&sums[first..]);
        for (index, &word) in packed.iter().enumerate() {
            add_products(&mut window, modulus.slots(), &matrix[index * stride + first..], u32::from_le(word));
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
            add_products(&mut window, 2, &of_b[WINDOW + first - i..], pair as u32);
            i += 2;
        }
        store(window, &mut sums[first..]);
    }
}

#[inline(always)]
fn add_products<I: Integers>(window: &mut [I; VECTORS], slots: usize, words: &[u32], factor: u32) {
    let vectors = load::<I>(words);
    for index in 0..VECTORS {
        window[index] = match slots {
            4 => window[index].add_byte_products(vectors[index], I::splat(factor)),
            _ => window[index].add_short_products(vectors[index], I::splat(factor)),
        };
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
        let primes = [
            (2, 100),
            (3, 1),
            (3, 33),
            (5, 64),
            (7, 65),
            (127, 67),
            (131, 67),
            (7937, 16),
            (2039, SCHOOLBOOK_MODULUS_DEGREE),
        ];
        let powers = [(4, SCHOOLBOOK_MODULUS_DEGREE / 2), (8, 21), (9, 1), (27, 85), (81, 17), (7937 * 7937, 8)];
        for (q, degree) in primes.into_iter().chain(powers) {
            let field = FiniteField::new(q).unwrap();
            let three = 3 % field.characteristic();
            let mut random = |len: usize| (0..len).map(|_| rng.random_range(0..q)).collect::<Vec<_>>();
            let polynomial = [random(degree), vec![1]].concat();
            let factors = [vec![q - 1; degree], random(degree), random(degree / 2 + 1), vec![1], Vec::new()];
            for cpu in Cpu::all() {
                let modulus = SmallModulus::new(&field, &polynomial, cpu).unwrap();
                let mut summation = modulus.summation();
                let remainder = |x| dense::remainder(&field, dense::trimmed(&field, x), &polynomial);
                for (a, b) in factors.iter().flat_map(|a| factors.iter().map(move |b| (a, b))) {
                    let start = [&factors[0][..], b].concat();
                    let expected = remainder(dense::add_multiple(&field, &start, &dense::mul(&field, a, b), &three));
                    for factor in [modulus.factor(a, 1), Factor::Matrix(modulus.matrix_of(a))] {
                        assert_eq!(summation.sum(&start, &[(&factor, &b[..]); 3]), expected, "{q}, {degree}, {cpu:?}");
                    }
                }
            }
        }
        assert!(SmallModulus::new(&FiniteField::new(7949).unwrap(), &[1; 17], Cpu::best()).is_none());
    }
}
