//! One tile of a sum of shifted planes times residues, with delayed reduction.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::super::shifts::{self, Tile, add_digits};
use super::encoding::{Encoding, GROUP_TERMS, LINE_WORDS};
use super::planes::Planes;
use super::short_modulus::{ShortModulus, narrow_room};
use crate::backend::buffer::Buffer;
use crate::backend::rounding::Rounding;
use crate::tuning::{COMBINATION_TILE, TERNARY_WORDS};
use bytemuck::{Pod, bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};
use std::ops::Range;

/// The products that are added in one pass over a tile.
const GROUP: usize = 4;

/// The digits in some words of a plane, times a residue that is not zero, from position `start` of the sum on.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    /// A plane of one layer has it twice.
    pub layers: [&'a [u64]; 2],
    pub start: usize,
    pub factor: i16,
}

/// What sums the tiles on one thread.
pub(super) struct Summer {
    cpu: Cpu,
    p: u64,
    encoding: Encoding,
    /// For the sums before they are reduced.
    scratch: Buffer,
    _rounding: Option<Rounding>,
}

impl Summer {
    /// The words that a layer of a tile may have.
    pub fn tile_words(encoding: Encoding) -> usize {
        if encoding == Encoding::Trits { TERNARY_WORDS } else { encoding.words(COMBINATION_TILE) }
    }

    pub fn new(cpu: Cpu, p: u64) -> Self {
        let encoding = Encoding::of(p);
        let words = match encoding {
            Encoding::Trits => 0,
            Encoding::Bytes => COMBINATION_TILE / 4,
            Encoding::Shorts => COMBINATION_TILE,
        };
        let _rounding = (encoding == Encoding::Shorts).then(Rounding::to_nearest);
        Self { cpu, p, encoding, scratch: Buffer::dirty(words / LINE_WORDS), _rounding }
    }

    /// Sets the layers of a tile to the sum of the pieces, from word `start` of that sum on.
    pub fn set(&mut self, tile: &mut [&mut [u64]], start: usize, pieces: &[Piece]) {
        let Self { cpu, p, .. } = *self;
        let first = self.encoding.terms(start);
        match tile {
            [plus, minus] => run_lanes(cpu, Ternary { tile: Tile::new([plus, minus], start), pieces }),
            _ if self.encoding == Encoding::Bytes => {
                let accumulator = Narrow { modulus: ShortModulus::new(p), room: narrow_room(p) };
                let sums = cast_slice_mut(&mut self.scratch);
                run_lanes(cpu, Accumulated { accumulator, sums, digits: cast_slice_mut(tile[0]), first, pieces });
            }
            _ => {
                let accumulator = Wide { p: p as f64, reciprocal: 1.0 / p as f64 };
                let sums = cast_slice_mut(&mut self.scratch);
                run_lanes(cpu, Accumulated { accumulator, sums, digits: cast_slice_mut(tile[0]), first, pieces });
            }
        }
    }
}

struct Ternary<'a, 'b> {
    tile: Tile<'a, 2>,
    pieces: &'b [Piece<'b>],
}

impl LaneKernel for Ternary<'_, '_> {
    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        for &Piece { layers: [plus, minus], start, factor } in self.pieces {
            let layers = if factor > 0 { [plus, minus] } else { [minus, plus] };
            self.tile.add::<L>(shifts::Piece { layers, shift: start });
        }
        self.tile.finish();
    }
}

/// Sums of products of balanced residues.
trait Accumulator: Copy {
    type Digit: Pod;
    type Sum: Pod + Default;

    /// The products that may be added to a residue. It is at least twice `GROUP`.
    fn room(self) -> usize;
    fn add_product(sum: Self::Sum, digit: Self::Digit, factor: i16) -> Self::Sum;
    fn reduce(self, sum: Self::Sum) -> Self::Digit;

    /// sums += factor·digits.
    #[inline(always)]
    fn add_multiple<L: Lanes>(sums: &mut [Self::Sum; GROUP_TERMS], digits: &[Self::Digit], factor: i16) {
        for i in 0..GROUP_TERMS {
            sums[i] = Self::add_product(sums[i], digits[i], factor);
        }
    }
}

/// In 16 bits, which hold a residue and at least eight products of two bytes.
#[derive(Clone, Copy)]
struct Narrow {
    modulus: ShortModulus,
    room: usize,
}

impl Accumulator for Narrow {
    type Digit = i8;
    type Sum = i16;

    #[inline(always)]
    fn room(self) -> usize {
        self.room
    }

    #[inline(always)]
    fn add_product(sum: i16, digit: i8, factor: i16) -> i16 {
        sum.wrapping_add(factor.wrapping_mul(digit.into()))
    }

    #[inline(always)]
    fn reduce(self, sum: i16) -> i8 {
        self.modulus.reduce(sum) as i8
    }

    /// In lanes, since the compiler would spread one vector over many chunks for AVX2, and gather it word by word.
    #[inline(always)]
    fn add_multiple<L: Lanes>(sums: &mut [i16; GROUP_TERMS], digits: &[i8], factor: i16) {
        let width = size_of::<L>() / size_of::<i16>();
        for vector in 0..GROUP_TERMS / width {
            let target = cast_slice_mut(&mut sums[vector * width..][..width]);
            let terms = L::widened(&digits[vector * width..]);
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
    type Digit = i16;
    type Sum = f64;

    #[inline(always)]
    fn room(self) -> usize {
        1 << 19
    }

    #[inline(always)]
    fn add_product(sum: f64, digit: i16, factor: i16) -> f64 {
        sum + f64::from(i32::from(digit) * i32::from(factor))
    }

    #[inline(always)]
    fn reduce(self, sum: f64) -> i16 {
        // After a sum with this, a double has no fraction, and its integer stands in the low bits of the mantissa.
        const NO_FRACTION: f64 = 1.5 / f64::EPSILON;
        let quotient = (sum * self.reciprocal + NO_FRACTION) - NO_FRACTION;
        (sum - quotient * self.p + NO_FRACTION).to_bits() as i16
    }
}

/// Sets `digits`, which stand for the positions from `first` on, to the sum of the pieces there.
struct Accumulated<'a, A: Accumulator> {
    accumulator: A,
    sums: &'a mut [A::Sum],
    digits: &'a mut [A::Digit],
    first: usize,
    pieces: &'a [Piece<'a>],
}

impl<A: Accumulator> LaneKernel for Accumulated<'_, A> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let sums = &mut self.sums[..self.digits.len()];
        accumulate::<L, A>(self.accumulator, sums, self.first..self.first + self.digits.len(), self.pieces);
        for (digit, &sum) in self.digits.iter_mut().zip(&*sums) {
            *digit = self.accumulator.reduce(sum);
        }
    }
}

/// Sets `sums`, which stand for the positions in `window`, to the sum of the pieces there, up to multiples of p.
#[inline(always)]
fn accumulate<L: Lanes, A: Accumulator>(accumulator: A, sums: &mut [A::Sum], window: Range<usize>, pieces: &[Piece]) {
    let mut group: [(&[A::Digit], i16); GROUP] = [(&[], 0); GROUP];
    let mut grouped = 0;
    let mut unreduced = 0;
    // The sums are not cleared if a group is the first to reach them.
    let mut is_dirty = true;
    for piece in pieces {
        let digits: &[A::Digit] = cast_slice(piece.layers[0]);
        let start = piece.start.max(window.start);
        let end = (piece.start + digits.len()).min(window.end);
        if start >= end {
            continue;
        }
        // The room is more than a group, so the sums have been written.
        if unreduced == accumulator.room() {
            for sum in sums.iter_mut() {
                *sum = A::add_product(A::Sum::default(), accumulator.reduce(*sum), 1);
            }
            unreduced = grouped;
        }
        unreduced += 1;
        let digits = &digits[start - piece.start..end - piece.start];
        if digits.len() < sums.len() {
            if std::mem::take(&mut is_dirty) {
                sums.fill(A::Sum::default());
            }
            let part = &mut sums[start - window.start..end - window.start];
            add_group::<L, A, 1>(part, &[(digits, piece.factor)], false);
            continue;
        }
        group[grouped] = (digits, piece.factor);
        grouped += 1;
        if grouped == GROUP {
            add_group::<L, A, GROUP>(sums, &group, std::mem::take(&mut is_dirty));
            grouped = 0;
        }
    }
    match grouped {
        0 if is_dirty => sums.fill(A::Sum::default()),
        0 => {}
        1 => add_group::<L, A, 1>(sums, &group, is_dirty),
        2 => add_group::<L, A, 2>(sums, &group, is_dirty),
        _ => add_group::<L, A, 3>(sums, &group, is_dirty),
    }
}

/// Adds the group to the sums, or sets them to it if they are dirty.
#[inline(always)]
fn add_group<L: Lanes, A: Accumulator, const SIZE: usize>(
    sums: &mut [A::Sum],
    group: &[(&[A::Digit], i16)],
    is_dirty: bool,
) {
    let len = sums.len();
    let mut sources: [&[A::Digit]; SIZE] = [&[]; SIZE];
    let mut factors = [0; SIZE];
    for j in 0..SIZE {
        sources[j] = &group[j].0[..len];
        factors[j] = group[j].1;
    }
    // Whole vectors first, since the compiler would leave a long remainder to scalar code.
    let (chunks, rest) = sums.as_chunks_mut::<GROUP_TERMS>();
    for (index, chunk) in chunks.iter_mut().enumerate() {
        let mut updated = if is_dirty { [A::Sum::default(); GROUP_TERMS] } else { *chunk };
        for j in 0..SIZE {
            A::add_multiple::<L>(&mut updated, &sources[j][GROUP_TERMS * index..][..GROUP_TERMS], factors[j]);
        }
        *chunk = updated;
    }
    if is_dirty && !rest.is_empty() {
        rest.fill(A::Sum::default());
    }
    for j in 0..SIZE {
        for (sum, &digit) in rest.iter_mut().zip(&sources[j][GROUP_TERMS * chunks.len()..]) {
            *sum = A::add_product(*sum, digit, factors[j]);
        }
    }
}

/// Sets `sum`, which has room for both terms, to a + sign·b.
pub(super) struct SumOfTwo<'a> {
    pub sum: &'a mut Planes,
    pub terms: [&'a Planes; 2],
    pub sign: i16,
    pub p: u64,
}

impl LaneKernel for SumOfTwo<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { terms: [a, b], sign, p, .. } = self;
        let encoding = Encoding::of(p);
        let mut layers = self.sum.layers_mut().enumerate();
        while let Some((index, sum)) = layers.next() {
            if encoding == Encoding::Trits {
                let (_, minus) = layers.next().expect("a plane has two layers");
                let swap = usize::from(sign < 0);
                let of_b = [b.layer(index + swap), b.layer(index + 1 - swap)];
                add_trits::<L>([sum, minus], [a.layer(index), a.layer(index + 1)], of_b);
            } else if encoding == Encoding::Bytes {
                for (group, sum) in cast_slice_mut::<_, [i8; GROUP_TERMS]>(sum).iter_mut().enumerate() {
                    let x = *cast_slice(a.layer(index)).get(group).unwrap_or(&[0i8; GROUP_TERMS]);
                    let y = *cast_slice(b.layer(index)).get(group).unwrap_or(&[0i8; GROUP_TERMS]);
                    for i in 0..GROUP_TERMS {
                        sum[i] = add_residues(x[i].into(), i16::from(y[i]) * sign, p) as i8;
                    }
                }
            } else {
                for (group, sum) in cast_slice_mut::<_, [i16; GROUP_TERMS]>(sum).iter_mut().enumerate() {
                    let x = *cast_slice(a.layer(index)).get(group).unwrap_or(&[0; GROUP_TERMS]);
                    let y = *cast_slice(b.layer(index)).get(group).unwrap_or(&[0; GROUP_TERMS]);
                    for i in 0..GROUP_TERMS {
                        sum[i] = add_residues(x[i], y[i] * sign, p);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_trits<L: Lanes>([plus, minus]: [&mut [u64]; 2], a: [&[u64]; 2], b: [&[u64]; 2]) {
    let common = a[0].len().min(b[0].len()).min(plus.len());
    let whole = common / L::WORDS * L::WORDS;
    for at in (0..whole).step_by(L::WORDS) {
        let x = [L::load_words(&a[0][at..]), L::load_words(&a[1][at..])];
        let sum = add_digits(x, [L::load_words(&b[0][at..]), L::load_words(&b[1][at..])]);
        sum[0].store_words(&mut plus[at..]);
        sum[1].store_words(&mut minus[at..]);
    }
    for at in whole..common {
        [plus[at], minus[at]] = add_digits([a[0][at], a[1][at]], [b[0][at], b[1][at]]);
    }
    if common < plus.len() {
        let longer = if a[0].len() > b[0].len() { a } else { b };
        for (sum, term) in [(plus, longer[0]), (minus, longer[1])] {
            let len = sum.len();
            sum[common..].copy_from_slice(&term[common..len]);
        }
    }
}

#[inline(always)]
fn add_residues(a: i16, b: i16, p: u64) -> i16 {
    // The sum may wrap, and the correction wraps back. The saturated sum still compares rightly with p/2.
    let saturated = a.saturating_add(b);
    let half = (p / 2) as i16;
    let above = if saturated > half { p as i16 } else { 0 };
    let below = if saturated < -half { p as i16 } else { 0 };
    a.wrapping_add(b).wrapping_sub(above).wrapping_add(below)
}
