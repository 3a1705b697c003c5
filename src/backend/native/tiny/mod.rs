//! Series of at most eight terms over a small field of odd characteristic, which need no buffer and no transform.
//!
//! A plane is one 128-bit integer with 16 bits for each residue, so the wrapping product of two is their product
//! mod u^8, as long as no slot overflows.

#[cfg(test)]
mod tests;

use super::odd::Lifting;
use crate::field::{Field, FiniteField};
use crate::series::{SeriesRing, Term};
use bytemuck::cast;
use std::sync::Arc;
use wide::u16x8;

const SLOTS: usize = 8;
const MAX_PLANES: usize = 4;
/// Up to this prime, a slot holds a residue and at least two products of series.
const MAX_PRIME: u64 = 31;

/// Residues from 0 to p − 1, which are zero past the precision and the degree of the field.
type Planes = [u128; MAX_PLANES];

pub(crate) struct TinyRing {
    field: FiniteField,
    precision: usize,
    lifting: Arc<Lifting>,
    p: u16,
    /// ⌊2^16/p⌋.
    reciprocal: u16,
    /// α^k in the powers below it.
    top_power: [u16; MAX_PLANES],
    /// The terms of a dot product between two reductions.
    room: usize,
}

impl TinyRing {
    /// `None` if the field or the precision is too large.
    pub fn new(field: &FiniteField, precision: usize) -> Option<Self> {
        let (p, degree) = (field.characteristic(), field.degree());
        if p == 2 || p > MAX_PRIME || degree > MAX_PLANES || precision > SLOTS {
            return None;
        }
        let lifting = Lifting::of(field);
        let below = &lifting.presentation.modulus[..degree];
        let top_power = std::array::from_fn(|i| below.get(i).map_or(0, |c| (-c).rem_euclid(p as i64) as u16));
        let room = (usize::from(u16::MAX) - p as usize) / (degree * SLOTS * (p as usize - 1).pow(2));
        let reciprocal = (0x10000 / p) as u16;
        Some(Self { field: field.clone(), precision, lifting, p: p as u16, reciprocal, top_power, room })
    }

    #[inline]
    fn reduced(&self, plane: u128) -> u128 {
        let (slots, p) = (cast::<_, u16x8>(plane), u16x8::splat(self.p));
        // The quotient is right or one too low. In the first case the subtraction wraps, and the minimum undoes it.
        let remainders = slots - slots.mul_keep_high(u16x8::splat(self.reciprocal)) * p;
        cast(remainders.min(remainders - p))
    }

    #[inline]
    fn dot_of_degree<const K: usize>(&self, terms: &[Term<'_, Self>]) -> Planes {
        let (mut sums, mut rest) = ([0u128; 2 * MAX_PLANES - 1], terms);
        while let Some(group @ [_, ..]) = rest.split_off(..self.room.min(rest.len())) {
            for (a, b) in group {
                for i in 0..K {
                    for j in 0..K {
                        sums[i + j] = sums[i + j].wrapping_add(a[i].wrapping_mul(b[j]));
                    }
                }
            }
            sums[..2 * K - 1].iter_mut().for_each(|sum| *sum = self.reduced(*sum));
        }
        for top in (K..2 * K - 1).rev() {
            let high = self.reduced(sums[top]);
            (0..K).for_each(|i| sums[top - K + i] += high * u128::from(self.top_power[i]));
        }
        std::array::from_fn(|i| if i < K { self.reduced(sums[i]) & below(self.precision) } else { 0 })
    }
}

/// The mask of the first `len` slots.
#[inline]
fn below(len: usize) -> u128 {
    !u128::MAX.unbounded_shl(bits(len))
}

#[inline]
fn bits(slots: usize) -> u32 {
    slots.min(SLOTS) as u32 * u16::BITS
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
        let mut planes = [0; MAX_PLANES];
        for &code in coefficients.iter().take(self.precision).rev() {
            let mut rest = self.lifting.presentation.power_code(code) as u32;
            let (top, lower) = planes[..self.field.degree()].split_last_mut().expect("the degree is positive");
            for plane in lower {
                *plane = *plane << u16::BITS | u128::from(rest % u32::from(self.p));
                rest /= u32::from(self.p);
            }
            *top = *top << u16::BITS | u128::from(rest);
        }
        planes
    }

    fn coefficients(&self, a: &Planes) -> Vec<u64> {
        let len = (u128::BITS - (a[0] | a[1] | a[2] | a[3]).leading_zeros()).div_ceil(u16::BITS) as usize;
        let planes: [[u16; SLOTS]; MAX_PLANES] = a.map(|plane| std::array::from_fn(|n| (plane >> bits(n)) as u16));
        let power_code =
            |n: usize| planes.iter().rfold(0, |code, plane| code * u64::from(self.p) + u64::from(plane[n]));
        (0..len).map(|n| self.lifting.presentation.code(power_code(n))).collect()
    }

    #[inline]
    fn prepare(&self, a: &Planes) -> Planes {
        *a
    }

    #[inline]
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
        self.precision.min(((a[0] | a[1] | a[2] | a[3]).trailing_zeros() / u16::BITS) as usize)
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
        a.map(|plane| plane.unbounded_shl(bits(shift)) & below(self.precision))
    }

    #[inline]
    fn shift_down(&self, a: Planes, shift: usize) -> Planes {
        a.map(|plane| plane.unbounded_shr(bits(shift)))
    }

    #[inline]
    fn truncated(&self, a: &Planes, len: usize) -> Planes {
        a.map(|plane| plane & below(len))
    }

    fn element_bytes(&self) -> usize {
        size_of::<Planes>()
    }
}
