//! Sums of shifted scalar multiples, and quotients by sparse series, on packed bits and tile by tile.
//!
//! A scalar is a sum of powers of the generator, and each of those is a shift inside the slots. So a sum is an exclusive
//! or of shifted copies, which is reduced by the field's modulus once.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::super::shifts::{Piece, Tile};
use super::bits::Bits;
use super::slots::Slots;
use crate::backend::runs::fill_by_runs;
use crate::tuning::COMBINATION_WORDS;

/// For each row the first `len` words of the sum of its pieces, or fewer if the others are zero. They are not normalized.
pub(super) fn sums(cpu: Cpu, slots: Slots, rows: &[Vec<Piece<1>>], len: usize, threads: usize) -> Vec<Bits> {
    let mut sums = Vec::with_capacity(rows.len());
    for row in rows {
        let end = row.iter().map(|piece| piece.layers[0].len() + piece.shift.div_ceil(64)).max().unwrap_or(0);
        // A slot may take two words.
        sums.push(Bits::dirty(end.next_multiple_of(2).min(len)));
    }
    let lists = sums.iter_mut().map(Bits::words_mut).collect();
    let terms = rows.iter().map(Vec::len).sum();
    fill_by_runs(threads, lists, COMBINATION_WORDS, terms, &|first, sums| {
        run_lanes(cpu, Sums { slots, rows, first, sums })
    });
    sums
}

/// Sets `words` to the x with x = a + Σ x·(the monomial of each shift). The shifts increase, and the first is at least two words.
pub(super) fn divide(cpu: Cpu, slots: Slots, a: &[u64], shifts: &[usize], words: &mut [u64]) {
    run_lanes(cpu, Quotient { slots, dividend: a, words, shifts });
}

/// The sums of the rows, from word `first` on.
struct Sums<'a, 'b> {
    slots: Slots,
    rows: &'a [Vec<Piece<'a, 1>>],
    first: usize,
    sums: &'a mut [&'b mut [u64]],
}

impl LaneKernel for Sums<'_, '_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let longest = self.sums.iter().map(|sum| sum.len()).max().unwrap_or(0);
        for start in (0..longest).step_by(COMBINATION_WORDS) {
            for (sum, row) in self.sums.iter_mut().zip(self.rows).filter(|(sum, _)| start < sum.len()) {
                let end = sum.len().min(start + COMBINATION_WORDS);
                let mut tile = Tile::new([&mut sum[start..end]], self.first + start);
                let mut leaves_its_slots = false;
                for &piece in row {
                    tile.add::<L>(piece);
                    leaves_its_slots |= piece.shift.trailing_zeros() < self.slots.log;
                }
                tile.finish();
                if leaves_its_slots {
                    self.slots.reduce(&mut sum[start..end]);
                }
            }
        }
    }
}

struct Quotient<'a> {
    slots: Slots,
    dividend: &'a [u64],
    words: &'a mut [u64],
    shifts: &'a [usize],
}

impl LaneKernel for Quotient<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let step = (self.shifts[0] / 128 * 2).min(COMBINATION_WORDS);
        for start in (0..self.words.len()).step_by(step) {
            let (known, rest) = self.words.split_at_mut(start);
            let len = rest.len().min(step);
            let mut tile = Tile::new([&mut rest[..len]], start);
            for index in 0..=self.shifts.len() {
                tile.add::<L>(match index.checked_sub(1) {
                    None => Piece { layers: [self.dividend], shift: 0 },
                    Some(term) => Piece { layers: [known], shift: self.shifts[term] },
                });
            }
            tile.finish();
            self.slots.reduce(&mut rest[..len]);
        }
    }
}
