//! Dot products over an extension, as dot products over F_p that are reduced and unpacked once.

use super::field::FlintField;
use super::series::FlintSeries;
use super::sys::{self, Nmod};
use crate::field::Field;
use crate::tuning::{FLINT_KARATSUBA_DEGREE, FLINT_PACKED_LIMBS};

/// How series of one length are laid out for FLINT.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scheme {
    nmod: Nmod,
    degree: usize,
    len: usize,
    /// 2k − 1 for Kronecker's substitution. With 1, the parts are the planes and their sums by twos (Karatsuba).
    stride: usize,
    /// The slot of a coefficient, if the parts are packed into integers and not left as `nmod` vectors.
    bits: Option<usize>,
    /// The terms that a slot has room for.
    terms: usize,
}

/// The words of a polynomial or of an integer, from word `offset` on.
pub(super) struct Part {
    offset: usize,
    words: Vec<u64>,
}

impl Scheme {
    pub fn new(field: &FlintField, len: usize, terms: usize) -> Self {
        let nmod = field.nmod;
        let degree = field.degree();
        let scheme = |stride: usize| {
            let largest = (terms * len * stride.div_ceil(2)) as u128 * u128::from(nmod.p - 1).pow(2);
            let bits = largest.ilog2() as usize + 1;
            // A single product gains nothing from staying packed, and FLINT chooses well for it.
            let packed =
                terms > 1 && (len * stride * bits / 64 <= FLINT_PACKED_LIMBS || !nmod.wants_fft_small(len * stride));
            Self { nmod, degree, len, stride, bits: packed.then_some(bits), terms }
        };
        // Karatsuba has k(k + 1)/2 parts: as few as Kronecker for k = 2, and better while products are superlinear.
        let karatsuba = degree <= 2 || (degree <= FLINT_KARATSUBA_DEGREE && scheme(1).bits.is_some() && len > 16);
        scheme(if karatsuba { 1 } else { 2 * degree - 1 })
    }

    fn plane_pairs(self) -> impl Iterator<Item = (usize, usize)> {
        (0..if self.stride == 1 { self.degree } else { 1 }).flat_map(|j| (0..=j).map(move |i| (i, j)))
    }

    pub fn bytes(self) -> usize {
        self.plane_pairs().count() * (self.len * self.stride * self.bits.unwrap_or(64) / 8 + 64)
    }

    /// The parts of the terms below u^len of a·u^valuation/u^(a's valuation).
    pub fn split(self, a: &FlintSeries, valuation: usize) -> Vec<Part> {
        let count = a.len().min(self.len.saturating_sub(valuation));
        let part = |(i, j): (usize, usize)| {
            let lead = if self.bits.is_some() { valuation.min(self.len) * self.stride } else { 0 };
            let mut words = vec![0; lead + count * self.stride];
            if self.stride == 1 {
                words[lead..].copy_from_slice(&a.plane(i)[..count]);
                self.nmod.add_multiple(&mut words[lead..], a.plane(j), u64::from(i != j));
            } else {
                for plane in 0..self.degree {
                    for (word, c) in words[lead..].iter_mut().skip(plane).step_by(self.stride).zip(a.plane(plane)) {
                        *word = *c;
                    }
                }
            }
            let mut words = if let Some(bits) = self.bits { sys::pack(&words, bits) } else { words };
            words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
            let zeros = words.iter().take_while(|&&word| word == 0).count();
            words.drain(..zeros);
            Part { offset: zeros + if self.bits.is_some() { 0 } else { valuation * self.stride }, words }
        };
        self.plane_pairs().map(part).collect()
    }

    fn part_dot(self, terms: &[(&[Part], &[Part])], index: usize) -> Vec<u64> {
        let len = self.len * self.stride;
        let mut scratch = Vec::new();
        let offset_of = |&(a, b): &(&'_ [Part], &'_ [Part])| a[index].offset + b[index].offset;
        let mut sum: Vec<u64> = Vec::new();
        let mut add = |offset: usize, residues: &mut Vec<u64>| {
            if sum.is_empty() && offset == 0 {
                std::mem::swap(&mut sum, residues);
                sum.resize(len, 0);
            } else {
                sum.resize(len, 0);
                self.nmod.add_multiple(&mut sum[offset..], residues, 1);
            }
        };
        if let Some(bits) = self.bits {
            let _rounding = sys::enter();
            let used = (len * bits).div_ceil(64);
            for group in terms.chunks(self.terms) {
                let mut limbs = vec![0; used + 2];
                for term in group.iter().filter(|term| offset_of(term) < used) {
                    sys::add_product(
                        &mut limbs[offset_of(term)..used],
                        &term.0[index].words,
                        &term.1[index].words,
                        &mut scratch,
                    );
                }
                add(0, &mut self.nmod.unpack(&limbs, len, bits));
            }
        } else {
            for term in terms.iter().filter(|term| offset_of(term) < len) {
                self.nmod.mul_low(&mut scratch, &term.0[index].words, &term.1[index].words, len - offset_of(term));
                add(offset_of(term), &mut scratch);
            }
        }
        sum.resize(len, 0);
        sum
    }

    pub fn dot(self, terms: &[(&[Part], &[Part])], field: &FlintField) -> FlintSeries {
        let nmod = self.nmod;
        let degree = self.degree;
        let len = self.len;
        if degree == 1 {
            return FlintSeries::new(0, self.part_dot(terms, 0), field);
        }
        let mut wide = vec![0; (2 * degree - 1) * len];
        for (index, (i, j)) in self.plane_pairs().enumerate() {
            let sum = self.part_dot(terms, index);
            if self.stride > 1 {
                for (plane, row) in wide.chunks_mut(len).enumerate() {
                    for (target, c) in row.iter_mut().zip(sum[plane..].iter().step_by(self.stride)) {
                        *target = *c;
                    }
                }
            } else {
                // a_i·b_j + a_j·b_i = (a_i + a_j)(b_i + b_j) − a_i·b_i − a_j·b_j.
                nmod.add_multiple(&mut wide[(i + j) * len..], &sum, 1);
                for other in (0..degree).filter(|&other| i == j && other != i) {
                    nmod.add_multiple(&mut wide[(i + other) * len..], &sum, nmod.p - 1);
                }
            }
        }
        for top in (degree..2 * degree - 1).rev() {
            let (low, high) = wide.split_at_mut(top * len);
            for (i, c) in field.modulus[..degree].iter().enumerate() {
                nmod.add_multiple(&mut low[(top - degree + i) * len..], &high[..len], (nmod.p - c) % nmod.p);
            }
        }
        wide.truncate(degree * len);
        FlintSeries::new(0, wide, field)
    }
}
