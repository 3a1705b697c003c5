//! The ring.
//!
//! A plane is one 128-bit integer with a slot of 16 or 8 bits for each residue. The wrapping product of two is
//! their product mod u^8 or u^16, as long as no slot overflows.

use crate::field::presentation::Presentation;
use crate::field::{Field, FiniteField};
use crate::series::{Combination, SeriesRing, Term};
use bytemuck::cast;
use smallvec::SmallVec;
use std::sync::Arc;
use wide::u16x8;

pub(super) const MAX_PLANES: usize = 4;

/// Residues from 0 to p − 1, which are zero past the precision and the degree of the field.
pub(super) type Planes = [u128; MAX_PLANES];

pub(crate) struct TinyRing {
    field: FiniteField,
    precision: usize,
    presentation: Arc<Presentation>,
    slot_bits: u32,
    /// The slots below the precision.
    mask: u128,
    p: u16,
    /// ⌊2^16/p⌋.
    reciprocal: u16,
    /// α^k in the powers below it.
    top_power: [u16; MAX_PLANES],
    /// The terms of a dot product between two reductions.
    room: usize,
}

impl TinyRing {
    fn slot_bits(precision: usize) -> u32 {
        if precision <= 8 { 16 } else { 8 }
    }

    /// The terms of a dot product that a slot has room for, beside a residue. With room for one, it also has room for
    /// the reduction by the modulus, and for a negation.
    fn room_of(p: u64, degree: usize, precision: usize) -> u64 {
        (1u64 << Self::slot_bits(precision)).saturating_sub(p) / ((degree * precision) as u64 * (p - 1).pow(2))
    }

    /// Whether the field of order p^degree and the precision are small enough.
    pub fn exists(p: u64, degree: usize, precision: usize) -> bool {
        p < 1 << 8 && degree <= MAX_PLANES && precision <= 16 && Self::room_of(p, degree, precision) > 0
    }

    /// `None` unless it `exists`.
    pub fn new(field: &FiniteField, precision: usize) -> Option<Self> {
        let p = field.characteristic();
        let degree = field.degree();
        if !Self::exists(p, degree, precision) {
            return None;
        }
        let slot_bits = Self::slot_bits(precision);
        let room = Self::room_of(p, degree, precision);
        let presentation = Presentation::sparse(field);
        let below = &presentation.modulus[..degree];
        Some(Self {
            field: field.clone(),
            precision,
            slot_bits,
            mask: u128::MAX >> (u128::BITS - precision as u32 * slot_bits),
            p: p as u16,
            reciprocal: (0x10000 / p) as u16,
            top_power: std::array::from_fn(|i| below.get(i).map_or(0, |c| (-c).rem_euclid(p as i64) as u16)),
            room: room as usize,
            presentation,
        })
    }

    #[inline]
    pub(super) fn room(&self) -> usize {
        self.room
    }

    pub(super) fn fits_in_64_bits(&self) -> bool {
        self.mask >> 64 == 0
    }

    /// Adds each list times its residue modulo p.
    pub fn add_multiples(&self, sums: &mut [Planes], multiples: &[(u64, &[Planes])]) {
        // A slot of such a multiple is no larger than one of a product.
        for group in multiples.chunks(self.room) {
            for plane in 0..self.field.degree() {
                for &(residue, terms) in group {
                    for (sum, term) in sums.iter_mut().zip(terms) {
                        sum[plane] += u128::from(residue) * term[plane];
                    }
                }
                for sum in sums.iter_mut() {
                    sum[plane] = self.reduced(sum[plane]);
                }
            }
        }
    }

    #[inline]
    fn bits(&self, slots: usize) -> u32 {
        slots.min(self.precision) as u32 * self.slot_bits
    }

    /// The exponents increase.
    #[inline]
    fn with_terms(&self, terms: impl Iterator<Item = (usize, u64)>) -> Planes {
        let mut planes = [0; MAX_PLANES];
        let p = u32::from(self.p);
        for (exponent, code) in terms.take_while(|term| term.0 < self.precision) {
            let mut rest = self.presentation.power_code(code) as u32;
            let slot = 1 << self.bits(exponent);
            for plane in &mut planes {
                if rest < p {
                    *plane |= slot * u128::from(rest);
                    break;
                }
                (*plane, rest) = (*plane | (slot * u128::from(rest % p)), rest / p);
            }
        }
        planes
    }

    #[inline]
    pub(super) fn reduced(&self, plane: u128) -> u128 {
        let slots = cast::<_, u16x8>(plane);
        let p = u16x8::splat(self.p);
        let reduced = |slots: u16x8| {
            // The quotient is right or one too low. In the first case the subtraction wraps, and the minimum undoes it.
            let remainders = slots - slots.mul_keep_high(u16x8::splat(self.reciprocal)) * p;
            remainders.min(remainders - p)
        };
        cast(match self.slot_bits {
            16 => reduced(slots),
            _ => reduced(slots & u16x8::splat(0xff)) | reduced(slots >> 8u32) << 8u32,
        })
    }

    #[inline]
    fn dot_of_degree<const K: usize>(&self, terms: &[Term<'_, Self>]) -> Planes {
        let mut sums = [0u128; 2 * MAX_PLANES - 1];
        let mut rest = terms;
        while let Some(group @ [_, ..]) = rest.split_off(..self.room.min(rest.len())) {
            for (a, b) in group {
                for i in 0..K {
                    for j in 0..K {
                        sums[i + j] = sums[i + j].wrapping_add(a[i].wrapping_mul(b[j]));
                    }
                }
            }
            for sum in sums[..2 * K - 1].iter_mut() {
                *sum = self.reduced(*sum);
            }
        }
        self.modulo_field::<K>(sums)
    }

    /// The series with these 2·K − 1 planes of residues, over a field of degree K.
    #[inline(always)]
    pub(super) fn modulo_field<const K: usize>(&self, mut sums: [u128; 2 * MAX_PLANES - 1]) -> Planes {
        for top in (K..2 * K - 1).rev() {
            let high = if top == 2 * K - 2 { sums[top] } else { self.reduced(sums[top]) };
            for i in 0..K {
                sums[top - K + i] += high * u128::from(self.top_power[i]);
            }
        }
        let reduced = |i: usize| if K == 1 { sums[i] } else { self.reduced(sums[i]) };
        std::array::from_fn(|i| if i < K { reduced(i) & self.mask } else { 0 })
    }
}

impl SeriesRing for TinyRing {
    type Field = FiniteField;
    type Element = Planes;
    type Prepared = Planes;

    fn field(&self) -> &FiniteField {
        &self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[u64]) -> Planes {
        self.with_terms(coefficients.iter().copied().enumerate())
    }

    fn sparse_series(&self, terms: &[(usize, u64)]) -> Planes {
        self.with_terms(terms.iter().copied())
    }

    fn coefficients(&self, a: &Planes) -> Vec<u64> {
        let len = (u128::BITS - (a[0] | a[1] | a[2] | a[3]).leading_zeros()).div_ceil(self.slot_bits) as usize;
        let residue = |plane: u128, n: usize| (plane >> self.bits(n)) as u64 & ((1 << self.slot_bits) - 1);
        let planes = &a[..self.field.degree()];
        let power_code = |n: usize| planes.iter().rfold(0, |code, &plane| code * u64::from(self.p) + residue(plane, n));
        (0..len).map(|n| self.presentation.code(power_code(n))).collect()
    }

    #[inline]
    fn prepare(&self, a: &Planes) -> Planes {
        *a
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> Planes {
        match self.field.degree() {
            1 => self.dot_of_degree::<1>(terms),
            2 => self.dot_of_degree::<2>(terms),
            3 => self.dot_of_degree::<3>(terms),
            _ => self.dot_of_degree::<MAX_PLANES>(terms),
        }
    }

    #[inline]
    fn zero(&self) -> Planes {
        [0; MAX_PLANES]
    }

    #[inline]
    fn one(&self) -> Planes {
        [1, 0, 0, 0]
    }

    #[inline]
    fn valuation(&self, a: &Planes) -> usize {
        self.precision.min(((a[0] | a[1] | a[2] | a[3]).trailing_zeros() / self.slot_bits) as usize)
    }

    #[inline]
    fn add(&self, a: &Planes, b: &Planes) -> Planes {
        std::array::from_fn(|i| self.reduced(a[i] + b[i]))
    }

    #[inline]
    fn neg(&self, a: &Planes) -> Planes {
        a.map(|plane| self.reduced(plane * u128::from(self.p - 1)))
    }

    #[inline]
    fn shift_up(&self, a: Planes, shift: usize) -> Planes {
        a.map(|plane| plane.unbounded_shl(self.bits(shift)) & self.mask)
    }

    #[inline]
    fn shift_down(&self, a: Planes, shift: usize) -> Planes {
        a.map(|plane| plane.unbounded_shr(self.bits(shift)))
    }

    #[inline]
    fn truncated(&self, a: &Planes, len: usize) -> Planes {
        a.map(|plane| plane & !u128::MAX.unbounded_shl(self.bits(len)))
    }

    fn combinations(&self, rows: &[Combination<'_, Self>]) -> Vec<Planes> {
        let mut sums = Vec::with_capacity(rows.len());
        for row in rows {
            let monomials: SmallVec<[_; 8]> =
                row.iter().map(|term| self.sparse_series(&[(term.shift, term.scalar)])).collect();
            let terms: SmallVec<[_; 8]> =
                monomials.iter().zip(row).map(|(monomial, term)| (monomial, term.series)).collect();
            sums.push(self.dot(&terms));
        }
        sums
    }

    fn element_bytes(&self) -> usize {
        size_of::<Planes>()
    }
}
