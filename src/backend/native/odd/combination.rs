//! Sums of shifted scalar multiples, and quotients by sparse series, tile by tile and with delayed reduction.
//!
//! A scalar acts on the planes by a matrix over F_p, so each plane of a sum is a sum of shifted planes times residues.

use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::OddRing;
use super::planes::{Planes, ShortModulus};
use crate::backend::rounding::Rounding;
use crate::backend::runs::{Lists, fill_by_runs};
use crate::field::{Field, FiniteField, digits_of};
use crate::series::Multiple;
use crate::tuning::COMBINATION_TILE;
use bytemuck::{bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};
use smallvec::SmallVec;
use std::ops::Range;

/// Up to this prime, 16 bits hold a residue and at least eight products of two.
pub(super) const MAX_NARROW_PRIME: u64 = 127;

/// The products that are added in one pass over a tile.
const GROUP: usize = 4;
/// The sums that stay in registers meanwhile: a whole number of vectors on every instruction set.
const CHUNK: usize = 32;

/// The digits of a plane, times a residue, from position `start` of the sum on.
#[derive(Clone, Copy)]
struct Piece<'a> {
    digits: &'a [i16],
    start: usize,
    factor: i16,
}

/// An entry of the matrix of a scalar.
struct Action {
    target: usize,
    source: usize,
    factor: i16,
}

/// Sums of products of balanced residues.
trait Accumulator: Copy {
    type Sum: Copy + Default;

    /// The products that may be added to a residue. It is at least twice `GROUP`.
    fn room(self) -> usize;
    fn add_product(sum: Self::Sum, a: i16, b: i16) -> Self::Sum;
    fn reduce(self, sum: Self::Sum) -> i16;

    /// sums += factor·digits.
    #[inline(always)]
    fn add_multiple<L: Lanes>(sums: &mut [Self::Sum; CHUNK], digits: &[i16], factor: i16) {
        for i in 0..CHUNK {
            sums[i] = Self::add_product(sums[i], digits[i], factor);
        }
    }
}

#[derive(Clone, Copy)]
struct Narrow {
    modulus: ShortModulus,
    room: usize,
}

impl Accumulator for Narrow {
    type Sum = i16;

    #[inline(always)]
    fn room(self) -> usize {
        self.room
    }

    #[inline(always)]
    fn add_product(sum: i16, a: i16, b: i16) -> i16 {
        sum.wrapping_add(a.wrapping_mul(b))
    }

    #[inline(always)]
    fn reduce(self, sum: i16) -> i16 {
        self.modulus.reduce(sum)
    }

    /// In lanes, since the compiler would spread one vector over many chunks for AVX2, and gather it word by word.
    #[inline(always)]
    fn add_multiple<L: Lanes>(sums: &mut [i16; CHUNK], digits: &[i16], factor: i16) {
        let width = size_of::<L>() / size_of::<i16>();
        for vector in 0..CHUNK / width {
            let target = cast_slice_mut(&mut sums[vector * width..][..width]);
            let terms = pod_read_unaligned(cast_slice(&digits[vector * width..][..width]));
            target.copy_from_slice(bytes_of(&pod_read_unaligned::<L>(target).add_short_multiple(terms, factor)));
        }
    }
}

/// In doubles. A product is at most 2^30, so 2^19 of them stay below 2^50, where the quotient by the odd p rounds rightly.
#[derive(Clone, Copy)]
struct Wide {
    p: f64,
    reciprocal: f64,
}

impl Accumulator for Wide {
    type Sum = f64;

    #[inline(always)]
    fn room(self) -> usize {
        1 << 19
    }

    #[inline(always)]
    fn add_product(sum: f64, a: i16, b: i16) -> f64 {
        sum + f64::from(i32::from(a) * i32::from(b))
    }

    #[inline(always)]
    fn reduce(self, sum: f64) -> i16 {
        // After a sum with this, a double has no fraction, and its integer stands in the low bits of the mantissa.
        const NO_FRACTION: f64 = 1.5 / f64::EPSILON;
        let quotient = (sum * self.reciprocal + NO_FRACTION) - NO_FRACTION;
        (sum - quotient * self.p + NO_FRACTION).to_bits() as i16
    }
}

/// Runs a kernel that is generic over its accumulator, with the one for the ring's prime.
macro_rules! with_accumulator {
    ($ring:expr, $accumulator:ident => $kernel:expr) => {
        if $ring.p <= MAX_NARROW_PRIME {
            let $accumulator = Narrow { modulus: ShortModulus::new($ring.p), room: narrow_room($ring.p) };
            run_lanes($ring.cpu, $kernel);
        } else {
            let _rounding = Rounding::to_nearest();
            let $accumulator = Wide { p: $ring.p as f64, reciprocal: 1.0 / $ring.p as f64 };
            run_lanes($ring.cpu, $kernel);
        }
    };
}

/// The products of balanced residues that may be added to one in 16 bits.
pub(super) fn narrow_room(p: u64) -> usize {
    ((i16::MAX as u64 - p / 2) / (p / 2).pow(2)) as usize
}

impl OddRing {
    /// The entries of the matrix of a scalar that are not zero.
    fn actions(&self, field: &FiniteField, scalar: u64) -> SmallVec<[Action; 4]> {
        let mut actions = SmallVec::new();
        let presentation = &self.lifting.presentation;
        for source in 0..if scalar == 0 { 0 } else { self.planes } {
            if scalar < self.p {
                actions.push(Action { target: source, source, factor: self.balanced(scalar) });
                continue;
            }
            let image = field.mul(&scalar, &presentation.code(self.p.pow(source as u32)));
            for (target, digit) in digits_of(presentation.power_code(image), self.p).take(self.planes).enumerate() {
                actions.extend((digit != 0).then(|| Action { target, source, factor: self.balanced(digit) }));
            }
        }
        actions
    }

    pub fn combinations<'a>(
        &self,
        field: &FiniteField,
        rows: impl Iterator<Item = impl Iterator<Item = Multiple<'a, u64, Planes>>>,
        threads: usize,
    ) -> Vec<Planes> {
        let mut sums = Vec::new();
        // For each sum and each of its planes.
        let mut pieces: Vec<Vec<Piece>> = Vec::new();
        for row in rows {
            let first = pieces.len();
            pieces.resize_with(first + self.planes, || Vec::with_capacity(row.size_hint().0));
            let mut end = 0;
            for term in row {
                let support = term.series.support();
                let start = support.start.saturating_add(term.shift);
                if support.is_empty() || start >= self.precision {
                    continue;
                }
                end = end.max(start + support.len());
                for Action { target, source, factor } in self.actions(field, term.scalar) {
                    pieces[first + target].push(Piece {
                        digits: &term.series.plane(source)[support.start..],
                        start,
                        factor,
                    });
                }
            }
            sums.push(Planes::dirty(self.planes, end.min(self.precision)));
        }
        let planes: Lists<_> = sums.iter_mut().flat_map(|sum| sum.planes_mut(self.planes)).collect();
        fill_by_runs(threads, planes, COMBINATION_TILE, pieces.iter().map(Vec::len).sum(), &|start, sums| {
            with_accumulator!(self, accumulator => Sums { accumulator, start, sums, pieces: &pieces });
        });
        sums.into_iter().map(|sum| sum.normalized(self.planes)).collect()
    }

    /// a/(1 + Σ c·u^n) over the terms (n, c). It is fast if the least n is a good part of a tile.
    pub fn sparse_quotient(&self, field: &FiniteField, a: &Planes, terms: &[(usize, u64)]) -> Planes {
        let mut actions = Vec::new();
        for (exponent, c) in terms {
            actions.extend(self.actions(field, field.neg(c)).into_iter().map(|action| (*exponent, action)));
        }
        let mut quotient = Planes::dirty(self.planes, self.precision);
        let step = terms[0].0.min(COMBINATION_TILE);
        with_accumulator!(self, accumulator => {
            Quotient { accumulator, count: self.planes, dividend: a, actions: &actions, step, quotient: &mut quotient }
        });
        quotient.normalized(self.planes)
    }
}

/// Sets `sums`, which stand for the positions in `window`, to the sum of the pieces there, up to multiples of p.
#[inline(always)]
fn accumulate<L: Lanes, A: Accumulator>(accumulator: A, sums: &mut [A::Sum], window: Range<usize>, pieces: &[Piece]) {
    sums.fill(A::Sum::default());
    let mut group: [(&[i16], i16); GROUP] = [(&[], 0); GROUP];
    let mut grouped = 0;
    let mut unreduced = 0;
    for piece in pieces {
        let start = piece.start.max(window.start);
        let end = (piece.start + piece.digits.len()).min(window.end);
        if start >= end {
            continue;
        }
        if unreduced == accumulator.room() {
            for sum in sums.iter_mut() {
                *sum = A::add_product(A::Sum::default(), accumulator.reduce(*sum), 1);
            }
            unreduced = grouped;
        }
        unreduced += 1;
        let digits = &piece.digits[start - piece.start..end - piece.start];
        if digits.len() < sums.len() {
            add_group::<L, A, 1>(&mut sums[start - window.start..end - window.start], &[(digits, piece.factor)]);
            continue;
        }
        group[grouped] = (digits, piece.factor);
        grouped += 1;
        if grouped == GROUP {
            add_group::<L, A, GROUP>(sums, &group);
            grouped = 0;
        }
    }
    match grouped {
        0 => {}
        1 => add_group::<L, A, 1>(sums, &group),
        2 => add_group::<L, A, 2>(sums, &group),
        _ => add_group::<L, A, 3>(sums, &group),
    }
}

#[inline(always)]
fn add_group<L: Lanes, A: Accumulator, const SIZE: usize>(sums: &mut [A::Sum], group: &[(&[i16], i16)]) {
    let len = sums.len();
    let mut sources: [&[i16]; SIZE] = [&[]; SIZE];
    let mut factors = [0; SIZE];
    for j in 0..SIZE {
        sources[j] = &group[j].0[..len];
        factors[j] = group[j].1;
    }
    // Whole vectors first, since the compiler would leave a long remainder to scalar code.
    let (chunks, rest) = sums.as_chunks_mut::<CHUNK>();
    for (index, chunk) in chunks.iter_mut().enumerate() {
        let mut updated = *chunk;
        for j in 0..SIZE {
            A::add_multiple::<L>(&mut updated, &sources[j][CHUNK * index..][..CHUNK], factors[j]);
        }
        *chunk = updated;
    }
    for j in 0..SIZE {
        for (sum, &digit) in rest.iter_mut().zip(&sources[j][CHUNK * chunks.len()..]) {
            *sum = A::add_product(*sum, digit, factors[j]);
        }
    }
}

#[inline(always)]
fn store<A: Accumulator>(accumulator: A, sums: &[A::Sum], digits: &mut [i16]) {
    for (digit, &sum) in digits.iter_mut().zip(sums) {
        *digit = accumulator.reduce(sum);
    }
}

/// The planes of some sums, from position `start` on.
struct Sums<'a, 'b, A> {
    accumulator: A,
    start: usize,
    sums: &'a mut [&'b mut [i16]],
    pieces: &'a [Vec<Piece<'a>>],
}

impl<A: Accumulator> LaneKernel for Sums<'_, '_, A> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let longest = self.sums.iter().map(|sum| sum.len()).max().unwrap_or(0);
        let mut tile = vec![A::Sum::default(); longest.min(COMBINATION_TILE)];
        for offset in (0..longest).step_by(COMBINATION_TILE) {
            for (sum, pieces) in self.sums.iter_mut().zip(self.pieces).filter(|(sum, _)| offset < sum.len()) {
                let len = COMBINATION_TILE.min(sum.len() - offset);
                let start = self.start + offset;
                accumulate::<L, A>(self.accumulator, &mut tile[..len], start..start + len, pieces);
                store(self.accumulator, &tile[..len], &mut sum[offset..]);
            }
        }
    }
}

/// x = a + Σ action·u^exponent·x, in windows that are no longer than the least exponent.
struct Quotient<'a, A> {
    accumulator: A,
    count: usize,
    dividend: &'a Planes,
    actions: &'a [(usize, Action)],
    step: usize,
    quotient: &'a mut Planes,
}

impl<A: Accumulator> LaneKernel for Quotient<'_, A> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let len = self.quotient.support().end;
        let mut tile = vec![A::Sum::default(); self.step];
        for start in (0..len).step_by(self.step) {
            let window = start..len.min(start + self.step);
            for plane in 0..self.count {
                let mut pieces = SmallVec::<[Piece; 8]>::new();
                pieces.push(Piece { digits: self.dividend.plane(plane), start: 0, factor: 1 });
                for (exponent, action) in self.actions.iter().filter(|(_, action)| action.target == plane) {
                    let known = &self.quotient.plane(action.source)[..start];
                    pieces.push(Piece { digits: known, start: *exponent, factor: action.factor });
                }
                accumulate::<L, A>(self.accumulator, &mut tile[..window.len()], window.clone(), &pieces);
                drop(pieces);
                let offset = plane * self.quotient.stride() + start;
                store(self.accumulator, &tile[..window.len()], &mut self.quotient.residues_mut()[offset..]);
            }
        }
    }
}
