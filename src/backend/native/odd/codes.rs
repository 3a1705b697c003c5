//! From planes of residues to packed codes, and from lists of codes to planes.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::encoding::{Encoding, GROUP_TERMS};
use super::planes::Planes;
use crate::field::presentation::Presentation;

/// The codes that are converted together. It is a multiple of the codes in a byte.
const TILE: usize = 1024;

/// Sets `codes` in the support of a series with `count` planes to its digits, as numbers in base p.
pub(super) fn write_power_codes(p: u64, count: usize, a: &Planes, codes: &mut [u64]) {
    let support = a.support();
    let mut group = [[0; GROUP_TERMS]];
    for (codes, index) in codes[..support.end].chunks_mut(GROUP_TERMS).zip(0..).skip(support.start / GROUP_TERMS) {
        let mut weight = 1;
        for plane in 0..count {
            a.residues().read(plane, index, &mut group);
            for (code, &digit) in codes.iter_mut().zip(&group[0]) {
                let residue = u64::from((digit as u16).wrapping_add((digit >> 15) as u16 & p as u16));
                *code = if plane == 0 { residue } else { *code + weight * residue };
            }
            weight *= p;
        }
    }
}

/// The codes of the support of a series with `count` planes, in `width` bits each. They must be below 2^16.
pub(super) fn pack(cpu: Cpu, p: u64, count: usize, presentation: &Presentation, a: &Planes, width: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity((a.support().len() * width).div_ceil(8));
    run_lanes(cpu, Pack { p: p as u16, count, presentation, series: a, width, bytes: &mut bytes });
    bytes
}

struct Pack<'a> {
    p: u16,
    count: usize,
    presentation: &'a Presentation,
    series: &'a Planes,
    width: usize,
    bytes: &'a mut Vec<u8>,
}

impl LaneKernel for Pack<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let support = self.series.support();
        let mut codes = [0u16; TILE];
        let mut packed = [0u8; 2 * TILE];
        let mut groups = [[0; GROUP_TERMS]; TILE / GROUP_TERMS + 1];
        for start in support.clone().step_by(TILE) {
            let len = TILE.min(support.end - start);
            codes.fill(0);
            for plane in (0..self.count).rev() {
                self.series.residues().read(plane, start / GROUP_TERMS, &mut groups);
                for (code, &digit) in codes.iter_mut().zip(&groups.as_flattened()[start % GROUP_TERMS..]) {
                    let residue = (digit as u16).wrapping_add(if digit < 0 { self.p } else { 0 });
                    *code = *code * self.p + residue;
                }
            }
            if self.count > 1 {
                for code in &mut codes[..len] {
                    *code = self.presentation.code((*code).into()) as u16;
                }
            }
            match self.width {
                2 => squeeze::<4>(&codes, &mut packed),
                4 => squeeze::<2>(&codes, &mut packed),
                8 => squeeze::<1>(&codes, &mut packed),
                _ => {
                    for (pair, code) in packed.as_chunks_mut::<2>().0.iter_mut().zip(codes) {
                        *pair = code.to_le_bytes();
                    }
                }
            }
            self.bytes.extend_from_slice(&packed[..(len * self.width).div_ceil(8)]);
        }
    }
}

/// Puts `PER_BYTE` codes into each byte.
#[inline(always)]
fn squeeze<const PER_BYTE: usize>(codes: &[u16; TILE], packed: &mut [u8; 2 * TILE]) {
    for (byte, group) in packed.iter_mut().zip(codes.as_chunks::<PER_BYTE>().0) {
        let mut bits = 0;
        for (i, code) in group.iter().enumerate() {
            bits |= code << (i * 8 / PER_BYTE);
        }
        *byte = bits as u8;
    }
}

/// The series over F_p with these codes, unless one is not below p.
pub(super) fn unpack(cpu: Cpu, p: u64, codes: &[u64]) -> Option<Planes> {
    let mut series = Planes::dirty(Encoding::of(p), 1, codes.len());
    let mut is_reduced = false;
    run_lanes(cpu, Unpack { p, codes, series: &mut series, is_reduced: &mut is_reduced });
    is_reduced.then(|| series.normalized())
}

struct Unpack<'a> {
    p: u64,
    codes: &'a [u64],
    series: &'a mut Planes,
    is_reduced: &'a mut bool,
}

impl LaneKernel for Unpack<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let p = self.p as u16;
        // Its top bit is set by a code that has that bit, or is above p − 1.
        let mut excess = 0;
        let mut groups = [[0; GROUP_TERMS]; 4];
        for (codes, first) in self.codes.chunks(4 * GROUP_TERMS).zip((0..).step_by(4)) {
            for (residue, &code) in groups.as_flattened_mut().iter_mut().zip(codes) {
                excess |= code | (self.p - 1).wrapping_sub(code);
                *residue = (code as u16).wrapping_sub(if code as u16 > p / 2 { p } else { 0 }) as i16;
            }
            self.series.residues_mut().write(0, first, &groups[..codes.len().div_ceil(GROUP_TERMS)]);
        }
        *self.is_reduced = excess >> 63 == 0;
    }
}
