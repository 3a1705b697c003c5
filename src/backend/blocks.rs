//! Products through a transform, block by block.
//!
//! A series is cut into a few blocks of equal length, and each is transformed alone. The product of blocks i
//! and j lands on blocks i + j and i + j + 1. Pairs that land past the precision are skipped and zero blocks are
//! not stored, so valuations and short operands save work, and the cost has no cliff at a power of two.

use super::buffer::Buffer;
use super::storage::{LINE_BYTES, Line};
use crate::tuning::{ROWS_PER_BATCH, TILE_LINES};
use smallvec::SmallVec;
use std::ops::Range;

/// The spectra of two blocks.
pub(super) type Pair<'a> = (&'a [Line], &'a [Line]);

pub(super) trait Transform {
    type Series;
    /// A series while products are added to it.
    type Sum;

    /// Coefficients in a block.
    fn block_len(&self) -> usize;
    /// Lines in a block's spectrum.
    fn lines(&self) -> usize;
    /// The most pairs whose sum the inverse transform recovers exactly.
    fn capacity(&self) -> usize;
    /// The exponents from the first to the last term of `series`.
    fn support(&self, series: &Self::Series) -> Range<usize>;
    /// Transforms the terms in `window`, which is at most a block long, divided by u^window.start.
    fn forward(&self, series: &Self::Series, window: Range<usize>, spectrum: &mut [Line]);
    /// Sets `sum` to the sum of the pairs' pointwise products, reading each spectrum from line `offset` on.
    fn pointwise(&self, sum: &mut [Line], pairs: &[Pair], offset: usize);
    /// Zero, with room for the terms below u^len.
    fn start(&self, len: usize) -> Self::Sum;
    /// Adds the inverse transform at `block` and, if there is room, the next one. Destroys the spectrum.
    fn add_inverse(&self, spectrum: &mut [Line], sum: &mut Self::Sum, block: usize);
    /// The terms below u^precision.
    fn finish(&self, sum: Self::Sum, precision: usize) -> Self::Series;
}

/// The transforms of the blocks of a series, from its first term to its last.
#[derive(Default)]
pub(super) struct Spectrum {
    buffer: Buffer,
    blocks: Range<usize>,
    valuation: usize,
}

fn blocks_of<T: Transform>(transform: &T, support: &Range<usize>) -> Range<usize> {
    match transform.block_len() {
        _ if support.is_empty() => 0..0,
        len if support.end <= len => 0..1,
        len => support.start / len..support.end.div_ceil(len),
    }
}

pub(super) fn spectrum_bytes<T: Transform>(transform: &T, support: Range<usize>) -> usize {
    blocks_of(transform, &support).len() * transform.lines() * LINE_BYTES
}

/// The spectrum of the terms in `window`, divided by u^window.start.
pub(super) fn prepare<T: Transform>(transform: &T, series: &T::Series, window: Range<usize>) -> Spectrum {
    let support = transform.support(series);
    let support = support.start.saturating_sub(window.start)..support.end.min(window.end).saturating_sub(window.start);
    let blocks = blocks_of(transform, &support);
    let mut buffer = Buffer::dirty(blocks.len() * transform.lines());
    for (index, block) in blocks.clone().enumerate() {
        let spectrum = &mut buffer[index * transform.lines()..][..transform.lines()];
        let start = window.start + block * transform.block_len();
        transform.forward(series, start..window.end.min(start + transform.block_len()), spectrum);
    }
    Spectrum { buffer, blocks, valuation: support.start }
}

/// The first `len` terms of (a/u^val a)·(b/u^val b).
pub(super) fn unit_product<T: Transform>(transform: &T, a: &T::Series, b: &T::Series, len: usize) -> T::Series {
    let unit_part = |series| {
        let valuation = transform.support(series).start;
        prepare(transform, series, valuation..valuation + len)
    };
    dot(transform, [(&unit_part(a), &unit_part(b))].into_iter(), len)
}

pub(super) fn dot<'a, T: Transform>(
    transform: &T,
    terms: impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone,
    precision: usize,
) -> T::Series {
    if precision <= transform.block_len() && transform.lines() <= 4 * TILE_LINES {
        return short_dot(transform, terms, precision);
    }
    let mut schedule = Schedule::default();
    let mut sums = [schedule.add_row(transform, terms, 0, precision)];
    schedule.run(transform, &mut sums, precision);
    let [sum] = sums;
    transform.finish(sum, precision)
}

/// With one block that stays in the cache, there is nothing to schedule.
#[inline]
fn short_dot<'a, T: Transform>(
    transform: &T,
    terms: impl Iterator<Item = (&'a Spectrum, &'a Spectrum)>,
    precision: usize,
) -> T::Series {
    let mut pairs = SmallVec::<[Pair; 64]>::new();
    for (a, b) in terms.filter(|(a, b)| !a.blocks.is_empty() && !b.blocks.is_empty()) {
        pairs.push((&a.buffer, &b.buffer));
    }
    let mut sum = transform.start(precision);
    let mut spectrum = Buffer::dirty(transform.lines());
    let mut rest = &pairs[..];
    while let Some(group @ [_, ..]) = rest.split_off(..rest.len().min(transform.capacity())) {
        transform.pointwise(&mut spectrum, group, 0);
        transform.add_inverse(&mut spectrum, &mut sum, 0);
    }
    transform.finish(sum, precision)
}

pub(super) fn dots<'a, T: Transform, Row>(
    transform: &T,
    rows: impl Iterator<Item = Row>,
    precision: usize,
) -> Vec<T::Series>
where
    Row: Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone,
{
    if transform.lines() <= TILE_LINES {
        return rows.map(|terms| dot(transform, terms, precision)).collect();
    }
    let mut rows = rows.peekable();
    let mut results = Vec::new();
    while rows.peek().is_some() {
        let mut schedule = Schedule::default();
        let batch = rows.by_ref().take(ROWS_PER_BATCH).enumerate();
        let mut sums: Vec<_> = batch.map(|(row, terms)| schedule.add_row(transform, terms, row, precision)).collect();
        schedule.run(transform, &mut sums, precision);
        results.extend(sums.into_iter().map(|sum| transform.finish(sum, precision)));
    }
    results
}

#[derive(Default)]
struct Schedule<'a> {
    pairs: SmallVec<[Pair<'a>; 64]>,
    tasks: SmallVec<[Task; 8]>,
}

/// Pairs that land on one block of one row, and share an inverse transform.
struct Task {
    row: usize,
    block: usize,
    pairs: Range<usize>,
}

impl<'a> Schedule<'a> {
    /// Lists the row's work, and returns the zero that its results will be added to.
    #[inline]
    fn add_row<T: Transform>(
        &mut self,
        transform: &T,
        terms: impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone,
        row: usize,
        precision: usize,
    ) -> T::Sum {
        let len = transform.block_len();
        let lines = transform.lines();
        let block_count = precision.div_ceil(len);
        let first_task = self.tasks.len();
        for block in 0..block_count {
            let mut start = self.pairs.len();
            for (a, b) in terms.clone() {
                let lowest = a.blocks.start.max((block + 1).saturating_sub(b.blocks.end));
                for i in lowest..a.blocks.end.min((block + 1).saturating_sub(b.blocks.start)) {
                    let j = block - i;
                    if a.valuation.max(i * len) + b.valuation.max(j * len) < precision {
                        let i = i - a.blocks.start;
                        let j = j - b.blocks.start;
                        self.pairs.push((&a.buffer[i * lines..][..lines], &b.buffer[j * lines..][..lines]));
                    }
                }
            }
            while start < self.pairs.len() {
                let end = self.pairs.len().min(start.saturating_add(transform.capacity()));
                self.tasks.push(Task { row, block, pairs: start..end });
                start = end;
            }
        }
        transform.start(self.tasks[first_task..].last().map_or(0, |last| precision.min((last.block + 2) * len)))
    }

    fn run<T: Transform>(&self, transform: &T, sums: &mut [T::Sum], precision: usize) {
        let lines = transform.lines();
        // Long spectra go tile by tile, so that the tasks find the factors that they share in the cache.
        let together = if lines <= TILE_LINES { 1 } else { sums.len() * precision.div_ceil(transform.block_len()) };
        for tasks in self.tasks.chunks(together) {
            let mut spectra: SmallVec<[Buffer; 8]> = tasks.iter().map(|_| Buffer::dirty(lines)).collect();
            for offset in (0..lines).step_by(TILE_LINES) {
                for (task, spectrum) in tasks.iter().zip(&mut spectra) {
                    let tile = &mut spectrum[offset..lines.min(offset + TILE_LINES)];
                    transform.pointwise(tile, &self.pairs[task.pairs.clone()], offset);
                }
            }
            for (task, spectrum) in tasks.iter().zip(&mut spectra) {
                transform.add_inverse(spectrum, &mut sums[task.row], task.block);
            }
        }
    }
}
