//! Series in odd characteristic: one plane of balanced residues for each coordinate over F_p, in as few bits as p allows.

use super::super::shifts;
use super::encoding::{Encoding, GROUP_TERMS, LINE_WORDS};
use super::residues::Residues;
use crate::backend::buffer::Buffer;
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

#[derive(Clone, Default)]
pub(in crate::backend::native) struct Planes {
    /// The layers of each plane from u^0 on, `stride` words apart. They are zero outside `support`.
    buffer: Buffer,
    stride: u32,
    layers: u8,
    encoding: Encoding,
    /// The exponents from the first to the last term, or 0..0.
    support: Range<usize>,
}

impl Planes {
    /// Room for `len` terms in `count` planes, all of which are to be written before `normalized`.
    #[inline]
    pub(super) fn dirty(encoding: Encoding, count: usize, len: usize) -> Self {
        let stride = encoding.words(len);
        let layers = count * encoding.layers();
        let buffer = Buffer::dirty((layers * stride).div_ceil(LINE_WORDS));
        Self { buffer, stride: stride as u32, layers: layers as u8, encoding, support: 0..len }
    }

    /// Room for `len` terms, which may be changed before `normalized`.
    #[inline]
    pub(super) fn zeros(encoding: Encoding, count: usize, len: usize) -> Self {
        let mut zeros = Self::dirty(encoding, count, len);
        cast_slice_mut::<_, u64>(&mut zeros.buffer).fill(0);
        zeros
    }

    #[inline]
    pub fn support(&self) -> Range<usize> {
        self.support.clone()
    }

    /// All the words of a layer. Zero has none.
    #[inline(always)]
    pub(super) fn layer(&self, index: usize) -> &[u64] {
        let stride = self.stride as usize;
        &cast_slice(&self.buffer)[index * stride..][..stride]
    }

    #[inline(always)]
    pub(super) fn layers_mut(&mut self) -> impl Iterator<Item = &mut [u64]> {
        let stride = self.stride as usize;
        let mut rest = cast_slice_mut(&mut self.buffer);
        (0..self.layers).map(move |_| rest.split_off_mut(..stride).expect("the buffer has all layers"))
    }

    #[inline(always)]
    pub(super) fn residues(&self) -> Residues<&[u64]> {
        Residues { words: cast_slice(&self.buffer), stride: self.stride as usize, encoding: self.encoding }
    }

    #[inline(always)]
    pub(super) fn residues_mut(&mut self) -> Residues<&mut [u64]> {
        Residues { words: cast_slice_mut(&mut self.buffer), stride: self.stride as usize, encoding: self.encoding }
    }

    /// Sets the terms in `window` to zero.
    #[inline]
    pub(super) fn clear(&mut self, window: Range<usize>) {
        if window.is_empty() {
            return;
        }
        let start = window.start << self.encoding.log_bits();
        let last = (window.end << self.encoding.log_bits()) - 1;
        let below = self.encoding.in_order((1 << (start % 64)) - 1);
        let above = self.encoding.in_order(!1 << (last % 64));
        for layer in self.layers_mut() {
            match &mut layer[start / 64..=last / 64] {
                [first, inner @ .., last] => {
                    *first &= below;
                    inner.fill(0);
                    *last &= above;
                }
                only => only[0] &= below | above,
            }
        }
    }

    /// Clears what lies past the room that was asked for, and finds the support.
    #[inline]
    pub(super) fn normalized(mut self) -> Self {
        let stride = self.stride as usize;
        self.clear(self.support.end..self.encoding.terms(stride));
        // The positions of the first bit that is set in any layer, and after the last.
        let mut start = 64 * stride;
        let mut end = 0;
        for layer in (0..self.layers.into()).map(|index| self.layer(index)) {
            let low = &layer[..start.div_ceil(64)];
            let zeros = LINE_WORDS * low.as_chunks().0.iter().take_while(|line| is_zero(line)).count();
            if let Some(first) = (zeros..low.len()).find(|&i| low[i] != 0) {
                start = start.min(64 * first + self.encoding.in_order(low[first]).trailing_zeros() as usize);
            }
            let high = end.max(start) / 64..stride;
            let zeros =
                LINE_WORDS * layer[high.clone()].as_rchunks().1.iter().rev().take_while(|line| is_zero(line)).count();
            if let Some(last) = (high.start..stride - zeros).rfind(|&i| layer[i] != 0) {
                end = end.max(64 * last + self.encoding.in_order(layer[last]).ilog2() as usize + 1);
            }
        }
        if end == 0 {
            return Self::default();
        }
        self.support = start >> self.encoding.log_bits()..((end - 1) >> self.encoding.log_bits()) + 1;
        self
    }

    /// The terms in `window`, moved so that its start becomes `start`. One of the two starts is 0.
    pub(super) fn moved(&self, window: Range<usize>, start: usize) -> Self {
        let end = self.support.end.min(window.end);
        if end <= self.support.start.max(window.start) {
            return Self::default();
        }
        let count = usize::from(self.layers) / self.encoding.layers();
        let mut copy = Self::dirty(self.encoding, count, start + end - window.start);
        for (index, layer) in copy.layers_mut().enumerate() {
            if self.encoding == Encoding::Trits {
                shifts::copy(layer, self.layer(index), start as isize - window.start as isize);
                continue;
            }
            let width = self.encoding.bits() / 8;
            let terms: &[u8] = &cast_slice(self.layer(index))[width * window.start..width * end];
            let (zeros, target) = cast_slice_mut(layer).split_at_mut(width * start);
            zeros.fill(0);
            target[..terms.len()].copy_from_slice(terms);
        }
        copy.normalized()
    }

    /// The words of a layer up to the end of the support.
    #[inline]
    pub(super) fn terms_of(&self, index: usize) -> &[u64] {
        &self.layer(index)[..(self.support.end * self.encoding.bits()).div_ceil(64)]
    }
}

#[inline(always)]
fn is_zero(line: &[u64; LINE_WORDS]) -> bool {
    line.iter().fold(0, |any, word| any | word) == 0
}

impl PartialEq for Planes {
    fn eq(&self, other: &Self) -> bool {
        self.support == other.support && (0..self.layers.into()).all(|i| self.terms_of(i) == other.terms_of(i))
    }
}

impl std::fmt::Debug for Planes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let planes = (0..usize::from(self.layers) / self.encoding.layers()).map(|plane| {
            let mut groups = vec![[0; GROUP_TERMS]; self.support.end.div_ceil(GROUP_TERMS)];
            self.residues().read(plane, 0, &mut groups);
            groups.as_flattened()[..self.support.end].to_vec()
        });
        f.debug_list().entries(planes).finish()
    }
}
