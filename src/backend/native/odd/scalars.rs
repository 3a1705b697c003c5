//! Products of a polynomial over the series by polynomials whose coefficients have only a few terms in u.
//!
//! Over a small field they are sums of shifted planes times residues, which stay in 16 bits and need no transform.

use super::super::lanes::{BYTE_PRIMES, LaneKernel, Lanes, run_lanes};
use super::OddRing;
use super::encoding::GROUP_TERMS;
use super::planes::Planes;
use super::residues::Residues;
use super::short_modulus::{ShortModulus, narrow_room};
use crate::backend::ProductCoefficient;
use crate::backend::buffer::Buffer;
use crate::field::{Field, FiniteField, digits_of};
use crate::tuning::{SCALAR_FIELD_ORDER, SCALAR_PRODUCT_DIGITS};
use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};
use std::ops::Range;
use std::sync::Arc;

/// For each code, the matrix of the product by it: the balanced residues by target plane, then by source plane.
struct Matrices(Vec<i16>);

impl Matrices {
    fn new(field: &FiniteField, ring: &OddRing) -> Self {
        let presentation = &ring.lifting.presentation;
        let n = ring.planes;
        let mut matrices = vec![0; field.order() as usize * n * n];
        for (matrix, code) in matrices.chunks_exact_mut(n * n).zip(0..) {
            for source in 0..n {
                let image = field.mul(&code, &presentation.code(ring.p.pow(source as u32)));
                for (target, digit) in digits_of(presentation.power_code(image), ring.p).take(n).enumerate() {
                    matrix[target * n + source] = ring.balanced(digit);
                }
            }
        }
        Self(matrices)
    }
}

/// The polynomial over the series.
pub(in crate::backend::native) struct Multiplicand<'a> {
    ring: &'a OddRing,
    matrices: Arc<Matrices>,
    modulus: ShortModulus,
    /// The products of residues that may be added to a residue.
    room: usize,
    /// The planes of all its coefficients in 16 bits, `stride` apart. Each starts with a group of zeros, for the shifts to read.
    planes: Buffer,
    stride: usize,
    supports: Vec<Range<usize>>,
    /// The most terms in u of the other factor.
    short_len: usize,
}

/// A residue, and how far before the end of the top coefficient of a sum the terms that it multiplies start.
type ShiftedResidue = (usize, i16);

impl<'a> Multiplicand<'a> {
    /// `None` where transforms are faster.
    pub fn new(field: &FiniteField, ring: &'a OddRing, coefficients: &[&Planes], short_len: usize) -> Option<Self> {
        const { assert!(SCALAR_PRODUCT_DIGITS <= GROUP_TERMS) };
        if ring.p >= BYTE_PRIMES
            || field.order() > SCALAR_FIELD_ORDER
            || ring.planes * short_len > SCALAR_PRODUCT_DIGITS
        {
            return None;
        }
        let supports: Vec<_> = coefficients.iter().map(|series| series.support()).collect();
        let end = supports.iter().map(|support| support.end + short_len).max().unwrap_or(0).min(ring.precision);
        let stride = GROUP_TERMS + end.next_multiple_of(GROUP_TERMS);
        let mut planes = Buffer::dirty(coefficients.len() * ring.planes * stride / GROUP_TERMS);
        for (index, groups) in cast_slice_mut(&mut planes).chunks_exact_mut(stride / GROUP_TERMS).enumerate() {
            groups[0] = [0; GROUP_TERMS];
            coefficients[index / ring.planes].residues().read(index % ring.planes, 0, &mut groups[1..]);
        }
        let matrices = field.memo(|| Matrices::new(field, ring));
        let modulus = ShortModulus::new(ring.p);
        let room = narrow_room(ring.p);
        Some(Self { ring, matrices, modulus, room, planes, stride, supports, short_len })
    }

    /// Coefficients of the product by Σ factor\[s\]·u^s, where each factor\[s\] is a polynomial of codes.
    pub fn times(&self, factor: &[Vec<u64>], requests: &[ProductCoefficient]) -> impl Iterator<Item = Planes> {
        let n = self.ring.planes;
        let len = factor.iter().map(Vec::len).max().unwrap_or(0);
        let mut multiples = vec![(0, 0); n * n * len * factor.len()];
        let mut count = 0;
        // The first multiple for each target plane and degree.
        let mut starts = Vec::with_capacity(n * len + 1);
        for target in 0..n {
            for degree in 0..len {
                starts.push(count);
                for (shift, row) in factor.iter().enumerate() {
                    let code = row.get(degree).map_or(0, |&code| code as usize);
                    for (source, &residue) in self.matrices.0[(code * n + target) * n..][..n].iter().enumerate() {
                        multiples[count] = (((degree + 1) * n - source) * self.stride - GROUP_TERMS + shift, residue);
                        count += usize::from(residue != 0);
                    }
                }
            }
        }
        starts.push(count);
        requests.iter().map(move |request| {
            let degrees = request.degrees.start.min(len)..request.degrees.end.min(len);
            let of_plane =
                |plane: usize| &multiples[starts[plane * len + degrees.start]..starts[plane * len + degrees.end]];
            self.coefficient(request, of_plane)
        })
    }

    fn coefficient<'m>(
        &self,
        request: &ProductCoefficient,
        multiples: impl Fn(usize) -> &'m [ShiftedResidue],
    ) -> Planes {
        let OddRing { cpu, planes, precision, .. } = *self.ring;
        let supports = self.supports[request.indices()].iter().filter(|support| !support.is_empty());
        let (start, end) = supports.fold((precision, 0), |(start, end), s| (start.min(s.start), end.max(s.end)));
        if end == 0 || (0..planes).all(|plane| multiples(plane).is_empty()) {
            return Planes::default();
        }
        let len = precision.min(end + self.short_len - 1);
        let mut sum = self.ring.dirty(len);
        let first = start / (2 * GROUP_TERMS) * 2;
        sum.clear(0..first * GROUP_TERMS);
        for plane in 0..planes {
            run_lanes(
                cpu,
                SumOfShifts {
                    target: sum.residues_mut(),
                    plane,
                    groups: first..len.div_ceil(GROUP_TERMS),
                    source: cast_slice(&self.planes),
                    origin: (request.top + 1) * planes * self.stride + first * GROUP_TERMS,
                    multiples: multiples(plane),
                    modulus: self.modulus,
                    room: self.room,
                },
            );
        }
        sum.normalized()
    }
}

/// Sets some groups of a plane, from an even one on, to the sum of the multiples mod p.
struct SumOfShifts<'a> {
    target: Residues<&'a mut [u64]>,
    plane: usize,
    groups: Range<usize>,
    source: &'a [i16],
    origin: usize,
    multiples: &'a [ShiftedResidue],
    modulus: ShortModulus,
    room: usize,
}

impl LaneKernel for SumOfShifts<'_> {
    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        let mut digits = [[0; GROUP_TERMS]; 4];
        for first in self.groups.clone().step_by(4) {
            let groups = &mut digits[..4.min(self.groups.end - first)];
            let rest = self.fill::<L, 4>(groups.as_flattened_mut());
            self.fill::<L, 1>(rest);
            self.target.write(self.plane, first, groups);
        }
    }
}

impl SumOfShifts<'_> {
    /// Does as many of the next digits as make whole chunks, and gives back the rest.
    #[inline(always)]
    fn fill<'d, L: Lanes, const VECTORS: usize>(&mut self, mut digits: &'d mut [i16]) -> &'d mut [i16] {
        let width = size_of::<[L; VECTORS]>() / size_of::<i16>();
        while let Some(chunk) = digits.split_off_mut(..width) {
            chunk.fill(0);
            let mut multiples = self.multiples;
            while let Some(group @ [_, ..]) = multiples.split_off(..self.room.min(multiples.len())) {
                let mut sums: [L; VECTORS] = pod_read_unaligned(cast_slice(chunk));
                for &(back, residue) in group {
                    let terms: [L; VECTORS] =
                        pod_read_unaligned(cast_slice(&self.source[self.origin - back..][..width]));
                    for i in 0..VECTORS {
                        sums[i] = sums[i].add_short_multiple(terms[i], residue);
                    }
                }
                for (target, &sum) in chunk.iter_mut().zip(cast_slice(&sums)) {
                    *target = self.modulus.reduce(sum);
                }
            }
            self.origin += width;
        }
        digits
    }
}
