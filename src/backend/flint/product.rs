//! Dot products over an extension, as dot products over F_p that are reduced and unpacked once.

use super::field::FlintField;
use super::kernels::{add_unreduced, reduce};
use super::part::{self, Part};
use super::series::FlintSeries;
use super::sys::{Nmod, enter};
use super::transform::KeptTransform;
use crate::backend::blocks::{self, Spectrum};
use crate::field::Field;
use crate::tuning::{FLINT_KARATSUBA_DEGREE, FLINT_PACKED_LIMBS, FLINT_TRANSFORM_LIMBS};

/// How series of one length are laid out for FLINT.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scheme {
    nmod: Nmod,
    degree: usize,
    len: usize,
    /// 2k − 1 for Kronecker's substitution. With 1, the parts are the planes and their sums by twos (Karatsuba).
    stride: usize,
    form: Form,
}

/// What is kept of each part.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// An `nmod` vector.
    Vector,
    /// An integer, whose slots of `bits` bits have room for `terms` products.
    Packed {
        bits: usize,
        terms: usize,
    },
    Spectrum(KeptTransform),
}

/// The parts of a series. One of the lists is empty.
#[derive(Default)]
pub(super) struct Parts {
    words: Vec<Part>,
    spectra: Vec<Spectrum>,
}

/// The terms of a dot product.
type Row<'a> = [(&'a Parts, &'a Parts)];

impl Scheme {
    pub fn new(field: &FlintField, len: usize, terms: usize) -> Self {
        let nmod = field.nmod;
        let degree = field.degree();
        let scheme = |stride: usize| Self { nmod, degree, len, stride, form: Form::new(nmod, len, stride, terms) };
        // Karatsuba has k(k + 1)/2 parts: as few as Kronecker for k = 2, and better while products are superlinear.
        if degree <= 2 || (degree <= FLINT_KARATSUBA_DEGREE && len > 16) {
            let karatsuba = scheme(1);
            if degree <= 2 || matches!(karatsuba.form, Form::Packed { .. }) {
                return karatsuba;
            }
        }
        scheme(2 * degree - 1)
    }

    fn plane_pairs(self) -> impl Iterator<Item = (usize, usize)> {
        (0..if self.stride == 1 { self.degree } else { 1 }).flat_map(|j| (0..=j).map(move |i| (i, j)))
    }

    /// The terms of a part.
    fn part_len(self) -> usize {
        self.len * self.stride
    }

    pub fn bytes(self) -> usize {
        let part = match self.form {
            Form::Vector => 8 * self.part_len(),
            Form::Packed { bits, .. } => self.part_len() * bits / 8,
            // A buffer is up to an eighth longer than was asked.
            Form::Spectrum(transform) => blocks::spectrum_bytes(&transform, 0..self.part_len()) / 8 * 9,
        };
        self.plane_pairs().count() * (part + 64)
    }

    /// The parts of the terms below u^len of a·u^valuation/u^(a's valuation).
    pub fn split(self, a: &FlintSeries, valuation: usize) -> Parts {
        let count = a.len().min(self.len.saturating_sub(valuation));
        let mut parts = Parts::default();
        for (i, j) in self.plane_pairs() {
            let mut words;
            if self.stride == 1 {
                words = a.plane(i)[..count].to_vec();
                self.nmod.add_multiple(&mut words, a.plane(j), u64::from(i != j));
            } else {
                words = vec![0; count * self.stride];
                for plane in 0..self.degree {
                    for (slots, c) in words.chunks_exact_mut(self.stride).zip(a.plane(plane)) {
                        slots[plane] = *c;
                    }
                }
            }
            let part = Part::trimmed(valuation * self.stride, words);
            match self.form {
                Form::Vector => parts.words.push(part),
                Form::Packed { bits, .. } => parts.words.push(part.packed(bits)),
                Form::Spectrum(transform) => parts.spectra.push(blocks::prepare(&transform, &part, 0..self.part_len())),
            }
        }
        parts
    }

    fn part_dot(self, terms: &Row, index: usize) -> Vec<u64> {
        let len = self.part_len();
        match self.form {
            Form::Vector => part::dot(self.nmod, words(terms, index), len),
            Form::Packed { bits, terms: room } => {
                let (first, rest) = terms.split_at(terms.len().min(room));
                let mut sum = part::packed_dot(self.nmod, words(first, index), len, bits);
                for group in rest.chunks(room) {
                    self.nmod.add_multiple(&mut sum, &part::packed_dot(self.nmod, words(group, index), len, bits), 1);
                }
                sum
            }
            Form::Spectrum(transform) => blocks::dot(&transform, spectra(terms, index), len).words,
        }
    }

    pub fn dot(self, terms: &Row, field: &FlintField) -> FlintSeries {
        self.assemble((0..self.plane_pairs().count()).map(|index| self.part_dot(terms, index)), field)
    }

    /// Several dot products, which find the spectra that they share in the cache.
    pub fn dots(self, rows: &[Vec<(&Parts, &Parts)>], field: &FlintField) -> Vec<FlintSeries> {
        let Form::Spectrum(transform) = self.form else {
            return rows.iter().map(|terms| self.dot(terms, field)).collect();
        };
        let mut sums = vec![Vec::new(); rows.len()];
        for index in 0..self.plane_pairs().count() {
            let parts = blocks::dots(&transform, rows.iter().map(|terms| spectra(terms, index)), self.part_len());
            for (row, part) in sums.iter_mut().zip(parts) {
                row.push(part.words);
            }
        }
        sums.into_iter().map(|row| self.assemble(row.into_iter(), field)).collect()
    }

    /// The series whose parts have these sums of products.
    fn assemble(self, mut sums: impl Iterator<Item = Vec<u64>>, field: &FlintField) -> FlintSeries {
        let p = self.nmod.p;
        let degree = self.degree;
        let len = self.len;
        if degree == 1 {
            return FlintSeries::new(0, sums.next().expect("there is one part"), field);
        }
        // A plane takes fewer than 3k multiples of residues before it is reduced.
        let _rounding = enter();
        let mut wide = vec![0; (2 * degree - 1) * len];
        for ((i, j), sum) in self.plane_pairs().zip(sums) {
            if self.stride > 1 {
                for (plane, row) in wide.chunks_mut(len).enumerate() {
                    for (target, c) in row.iter_mut().zip(sum[plane..].iter().step_by(self.stride)) {
                        *target = *c;
                    }
                }
            } else {
                // a_i·b_j + a_j·b_i = (a_i + a_j)(b_i + b_j) − a_i·b_i − a_j·b_j.
                add_unreduced(&mut wide[(i + j) * len..], &sum, 1);
                for other in (0..degree).filter(|&other| i == j && other != i) {
                    add_unreduced(&mut wide[(i + other) * len..], &sum, p - 1);
                }
            }
        }
        for top in (degree..2 * degree - 1).rev() {
            let (low, high) = wide.split_at_mut(top * len);
            reduce(&mut high[..len], p);
            for (i, c) in field.modulus[..degree].iter().enumerate().filter(|(_, c)| **c != 0) {
                add_unreduced(&mut low[(top - degree + i) * len..], &high[..len], p - c);
            }
        }
        wide.truncate(degree * len);
        reduce(&mut wide, p);
        FlintSeries::new(0, wide, field)
    }
}

impl Form {
    fn new(nmod: Nmod, len: usize, stride: usize, terms: usize) -> Self {
        // A single product gains nothing from a prepared form, and FLINT chooses well for it.
        if terms == 1 {
            return Self::Vector;
        }
        let largest = (terms * len * stride.div_ceil(2)) as u128 * u128::from(nmod.p - 1).pow(2);
        let bits = largest.ilog2() as usize + 1;
        let limbs = len * stride * bits / 64;
        if limbs > FLINT_TRANSFORM_LIMBS
            && let Some(transform) = KeptTransform::cheapest(nmod.p, len * stride, terms)
        {
            return Self::Spectrum(transform);
        }
        let packed = limbs <= FLINT_PACKED_LIMBS || !nmod.wants_fft_small(len * stride);
        if packed { Self::Packed { bits, terms } } else { Self::Vector }
    }
}

fn words<'a>(terms: &'a Row, index: usize) -> impl Iterator<Item = (&'a Part, &'a Part)> {
    terms.iter().map(move |(a, b)| (&a.words[index], &b.words[index]))
}

fn spectra<'a>(terms: &'a Row, index: usize) -> impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone {
    terms.iter().map(move |(a, b)| (&a.spectra[index], &b.spectra[index]))
}
