//! Series in odd characteristic: one plane of 16-bit balanced residues for each coordinate over F_p.

use std::ops::Range;
use wide::i16x16;

#[derive(Clone, Debug, Default)]
pub(in crate::backend::native) struct Planes {
    /// The planes, `stride` apart. Only the part from `first` on that `support` counts is meaningful.
    data: Vec<i16>,
    stride: usize,
    first: usize,
    /// The exponents from the first to the last term, or 0..0. So shifts move no data.
    support: Range<usize>,
}

impl Planes {
    /// Zeros on `support`, to be filled through `planes_mut` and then `normalized`.
    pub fn zeros(count: usize, support: Range<usize>) -> Self {
        Self { data: vec![0; count * support.len()], stride: support.len(), first: 0, support }
    }

    pub fn support(&self) -> Range<usize> {
        self.support.clone()
    }

    /// The planes from the coefficient of u^exponent on, and their distance.
    pub fn starting_at(&self, exponent: usize) -> (&[i16], usize) {
        (&self.data[self.first + exponent - self.support.start..], self.stride)
    }

    pub fn starting_at_mut(&mut self, exponent: usize) -> (&mut [i16], usize) {
        (&mut self.data[self.first + exponent - self.support.start..], self.stride)
    }

    pub fn planes(&self) -> impl Iterator<Item = &[i16]> {
        self.data.chunks_exact(self.stride.max(1)).map(|plane| &plane[self.first..][..self.support.len()])
    }

    pub fn planes_mut(&mut self) -> impl Iterator<Item = &mut [i16]> {
        self.data.chunks_exact_mut(self.stride.max(1)).map(|plane| &mut plane[self.first..][..self.support.len()])
    }

    /// The terms in `window`, with the support cut to the terms that are not zero.
    pub fn normalized(mut self, window: Range<usize>) -> Self {
        let window = self.clip(&window);
        if window.is_empty() {
            return Self::default();
        }
        self.first += window.start - self.support.start;
        self.support = window;
        let (mut start, mut end) = (self.support.len(), 0);
        for plane in self.planes() {
            start = leading_zeros(&plane[..start]);
            end = plane.len() - trailing_zeros(&plane[end..]);
        }
        if start >= end {
            return Self::default();
        }
        self.first += start;
        self.support = self.support.start + start..self.support.start + end;
        self
    }

    pub fn clip(&self, window: &Range<usize>) -> Range<usize> {
        self.support.start.max(window.start)..self.support.end.min(window.end)
    }

    /// The same terms, with the first one at u^valuation.
    pub fn moved_to(mut self, valuation: usize) -> Self {
        if !self.support.is_empty() {
            self.support = valuation..valuation + self.support.len();
        }
        self
    }

    /// A copy of the terms in `window`, in storage that covers `room`.
    pub fn copy(&self, count: usize, window: &Range<usize>, room: Range<usize>) -> Self {
        let mut copy = Self::zeros(count, room.clone());
        let part = self.clip(window);
        if !part.is_empty() {
            for (target, source) in copy.planes_mut().zip(self.planes()) {
                target[part.start - room.start..][..part.len()]
                    .copy_from_slice(&source[part.start - self.support.start..][..part.len()]);
            }
        }
        copy
    }

    /// self + sign·other, over `count` planes mod p.
    pub fn add(&self, other: &Self, sign: i16, count: usize, p: u64) -> Self {
        let room = match (self.support(), other.support()) {
            (_, b) if b.is_empty() => return self.clone(),
            (a, b) if a.is_empty() => b,
            (a, b) => a.start.min(b.start)..a.end.max(b.end),
        };
        let mut sum = self.copy(count, &room, room.clone());
        for (target, source) in sum.planes_mut().zip(other.planes()) {
            add_residues(&mut target[other.support.start - room.start..][..source.len()], source, sign, p);
        }
        sum.normalized(room)
    }
}

impl PartialEq for Planes {
    fn eq(&self, other: &Self) -> bool {
        self.support == other.support && self.planes().eq(other.planes())
    }
}

fn is_zero(chunk: &[i16; 16]) -> bool {
    chunk.iter().fold(0, |any, digit| any | digit) == 0
}

fn leading_zeros(plane: &[i16]) -> usize {
    let skipped = 16 * plane.as_chunks().0.iter().take_while(|chunk| is_zero(chunk)).count();
    skipped + plane[skipped..].iter().take_while(|&&digit| digit == 0).count()
}

fn trailing_zeros(plane: &[i16]) -> usize {
    let skipped = 16 * plane.as_rchunks().1.iter().rev().take_while(|chunk| is_zero(chunk)).count();
    skipped + plane[..plane.len() - skipped].iter().rev().take_while(|&&digit| digit == 0).count()
}

fn add_residues(target: &mut [i16], source: &[i16], sign: i16, p: u64) {
    let (half, modulus) = (i16x16::splat((p / 2) as i16), i16x16::splat(p as i16));
    let add = |a: [i16; 16], b: [i16; 16]| {
        let (a, b) = (i16x16::from_array(a), i16x16::from_array(b) * i16x16::splat(sign));
        // The sum may wrap, and the correction wraps back. The saturated sum still compares rightly with p/2.
        let saturated = a.saturating_add(b);
        (a + b - (saturated.simd_gt(half) & modulus) + (saturated.simd_lt(-half) & modulus)).to_array()
    };
    let ((targets, target_rest), (sources, source_rest)) = (target.as_chunks_mut(), source.as_chunks());
    targets.iter_mut().zip(sources).for_each(|(a, b)| *a = add(*a, *b));
    let padded = |rest: &[i16]| std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
    let rest = add(padded(target_rest), padded(source_rest));
    target_rest.copy_from_slice(&rest[..source_rest.len()]);
}
