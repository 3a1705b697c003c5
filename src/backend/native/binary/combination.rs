//! Sums of shifted scalar multiples, and quotients by sparse series, on packed bits and tile by tile.
//!
//! A scalar is a sum of powers of the generator, and each of those is a shift inside the slots. So a sum is an exclusive
//! or of shifted copies, which is reduced by the field's modulus once.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::super::shifts::{Piece, Tile};
use super::bits::WordVec;
use super::slots::Slots;
use crate::backend::runs::fill_by_runs;
use crate::tuning::COMBINATION_WORDS;

/// For each row the first `len` words of the sum of its pieces, or fewer if the others are zero.
pub(super) fn sums(cpu: Cpu, slots: Slots, rows: &[Vec<Piece<1>>], len: usize, threads: usize) -> Vec<WordVec> {
    let mut sums = Vec::with_capacity(rows.len());
    for row in rows {
        let end = row.iter().map(|piece| piece.layers[0].len() + piece.shift.div_ceil(64)).max().unwrap_or(0);
        // A slot may take two words.
        sums.push(WordVec::from_elem(0, end.next_multiple_of(2).min(len)));
    }
    let lists = sums.iter_mut().map(WordVec::as_mut_slice).collect();
    let terms = rows.iter().map(Vec::len).sum();
    fill_by_runs(threads, lists, COMBINATION_WORDS, terms, &|first, sums| {
        run_lanes(cpu, Sums { slots, rows, first, sums })
    });
    sums
}

/// Solves x = a + Σ x·(the monomial of each shift) in place. The shifts increase, and the first is at least two words.
pub(super) fn divide(cpu: Cpu, slots: Slots, words: &mut [u64], shifts: &[usize]) {
    run_lanes(cpu, Quotient { slots, words, shifts });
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
                let tile = &mut sum[start..end];
                let mut leaves_its_slots = false;
                for &piece in row {
                    Tile::of_words([&mut *tile], self.first + start).add::<L>(piece);
                    leaves_its_slots |= piece.shift.trailing_zeros() < self.slots.log;
                }
                if leaves_its_slots {
                    self.slots.reduce(tile);
                }
            }
        }
    }
}

struct Quotient<'a> {
    slots: Slots,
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
            for &shift in self.shifts {
                Tile::of_words([&mut rest[..len]], start).add::<L>(Piece { layers: [known], shift });
            }
            self.slots.reduce(&mut rest[..len]);
        }
    }
}
