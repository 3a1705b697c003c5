//! Series in odd characteristic: one plane of 16-bit balanced residues for each coordinate over F_p.

use super::super::lanes::{LaneKernel, Lanes};
use crate::backend::buffer::Buffer;
use crate::backend::storage::LINE_BYTES;
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;
use wide::i16x8;

/// The residues in a cache line.
pub(super) const LINE_TERMS: usize = LINE_BYTES / size_of::<i16>();

#[derive(Clone, Default)]
pub(in crate::backend::native) struct Planes {
    /// The planes from u^0 on, `stride` apart. They are zero outside `support`.
    buffer: Buffer,
    /// Whole lines.
    stride: usize,
    /// The exponents from the first to the last term, or 0..0.
    support: Range<usize>,
}

impl Planes {
    /// Room for `len` terms, all of which are to be written before `normalized`.
    #[inline]
    pub fn dirty(count: usize, len: usize) -> Self {
        let lines = len.div_ceil(LINE_TERMS);
        Self { buffer: Buffer::dirty(count * lines), stride: lines * LINE_TERMS, support: 0..len }
    }

    /// Room for `len` terms, which may be changed before `normalized`.
    #[inline]
    pub fn zeros(count: usize, len: usize) -> Self {
        let mut zeros = Self::dirty(count, len);
        zeros.residues_mut().fill(0);
        zeros
    }

    #[inline]
    pub fn support(&self) -> Range<usize> {
        self.support.clone()
    }

    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline]
    pub fn residues(&self) -> &[i16] {
        cast_slice(&self.buffer)
    }

    #[inline]
    pub fn residues_mut(&mut self) -> &mut [i16] {
        cast_slice_mut(&mut self.buffer)
    }

    /// The terms of one plane, from u^0 to the end of the support.
    #[inline]
    pub fn plane(&self, index: usize) -> &[i16] {
        &self.residues()[index * self.stride..][..self.support.end]
    }

    /// Each of the `count` planes, from u^0 to the end of the support.
    #[inline]
    pub fn planes_mut(&mut self, count: usize) -> impl Iterator<Item = &mut [i16]> {
        let Self { stride, support: Range { end, .. }, .. } = *self;
        let mut rest = self.residues_mut();
        (0..count).map(move |_| &mut rest.split_off_mut(..stride).expect("the buffer has all planes")[..end])
    }

    /// Clears what lies past the room that was asked for, and finds the support.
    #[inline]
    pub fn normalized(mut self, count: usize) -> Self {
        const INDICES: [i16x8; 4] = {
            let mut indices = [0; LINE_TERMS];
            let mut i = 0;
            while i < LINE_TERMS {
                (indices[i], i) = (i as i16, i + 1);
            }
            bytemuck::must_cast(indices)
        };
        let lines = self.stride / LINE_TERMS;
        let kept = i16x8::splat((self.support.end % LINE_TERMS) as i16);
        let data: &mut [[i16x8; 4]] = cast_slice_mut(&mut self.buffer);
        for plane in 0..if self.support.end < self.stride { count } else { 0 } {
            let last = &mut data[(plane + 1) * lines - 1];
            *last = std::array::from_fn(|i| last[i] & INDICES[i].simd_lt(kept));
        }
        let terms_of = |line: usize| {
            let any = (1..count)
                .fold(data[line], |any, plane| std::array::from_fn(|i| any[i] | data[plane * lines + line][i]));
            let zeros = (0..4).fold(0, |zeros, i| zeros | any[i].simd_eq(i16x8::ZERO).to_bitmask() << (8 * i));
            (zeros != u32::MAX).then_some((line * LINE_TERMS, !zeros))
        };
        let Some(first) = (0..lines).find_map(terms_of) else { return Self::default() };
        let last = (first.0 / LINE_TERMS + 1..lines).rev().find_map(terms_of).unwrap_or(first);
        self.support = first.0 + first.1.trailing_zeros() as usize..last.0 + last.1.ilog2() as usize + 1;
        self
    }

    /// The terms in `window`, moved so that its start becomes `start`.
    pub fn moved(&self, count: usize, window: Range<usize>, start: usize) -> Self {
        let part = self.support.start.max(window.start)..self.support.end.min(window.end);
        if part.is_empty() {
            return Self::default();
        }
        let first = start + part.start - window.start;
        let mut copy = Self::dirty(count, first + part.len());
        let stride = copy.stride;
        for plane in 0..count {
            let (zeros, terms) = copy.residues_mut()[plane * stride..].split_at_mut(first);
            zeros.fill(0);
            terms[..part.len()].copy_from_slice(&self.plane(plane)[part.clone()]);
        }
        copy.normalized(count)
    }
}

impl PartialEq for Planes {
    fn eq(&self, other: &Self) -> bool {
        let count = self.residues().len().checked_div(self.stride).unwrap_or(0);
        self.support == other.support && (0..count).all(|plane| self.plane(plane) == other.plane(plane))
    }
}

impl std::fmt::Debug for Planes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list()
            .entries(self.residues().chunks(self.stride.max(1)).map(|plane| &plane[..self.support.end]))
            .finish()
    }
}

/// Sets `sum`, which has room for both, to a + sign·b mod p.
pub(super) struct Sum<'a> {
    pub sum: &'a mut Planes,
    pub terms: [&'a Planes; 2],
    pub sign: i16,
    pub count: usize,
    pub p: u64,
}

impl LaneKernel for Sum<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let lines = self.sum.stride / LINE_TERMS;
        let [a, b] = self.terms;
        let sums = self.sum.residues_mut().as_chunks_mut::<LINE_TERMS>().0;
        for plane in 0..self.count {
            let x = a.residues()[plane * a.stride..][..a.stride].as_chunks::<LINE_TERMS>().0;
            let y = b.residues()[plane * b.stride..][..b.stride].as_chunks::<LINE_TERMS>().0;
            for (line, sum) in sums[plane * lines..][..lines].iter_mut().enumerate() {
                let x = *x.get(line).unwrap_or(&[0; LINE_TERMS]);
                let y = *y.get(line).unwrap_or(&[0; LINE_TERMS]);
                for i in 0..LINE_TERMS {
                    sum[i] = add_residues(x[i], y[i] * self.sign, self.p);
                }
            }
        }
    }
}

#[inline(always)]
pub(super) fn add_residues(a: i16, b: i16, p: u64) -> i16 {
    // The sum may wrap, and the correction wraps back. The saturated sum still compares rightly with p/2.
    let saturated = a.saturating_add(b);
    let half = (p / 2) as i16;
    let above = if saturated > half { p as i16 } else { 0 };
    let below = if saturated < -half { p as i16 } else { 0 };
    a.wrapping_add(b).wrapping_sub(above).wrapping_add(below)
}

/// Reduction of 16-bit integers by a prime below 2^14.
#[derive(Clone, Copy)]
pub(super) struct ShortModulus {
    p: i16,
    /// The integer nearest to 2^16/p.
    reciprocal: i16,
}

impl ShortModulus {
    pub fn new(p: u64) -> Self {
        Self { p: p as i16, reciprocal: ((0x10000 + p as u32 / 2) / p as u32) as i16 }
    }

    /// The balanced residue.
    #[inline(always)]
    pub fn reduce(self, x: i16) -> i16 {
        // Before its floor is taken the quotient is within 1/4, so −p/4 ≤ remainder < 5p/4.
        let quotient = ((i32::from(x) * i32::from(self.reciprocal)) >> 16) as i16;
        let remainder = x.wrapping_sub(quotient.wrapping_mul(self.p));
        if remainder > self.p / 2 { remainder.wrapping_sub(self.p) } else { remainder }
    }
}
