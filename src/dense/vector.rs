//! A vector of series, as planes of residues.

use crate::resources::memory;
use std::ops::Range;

/// The rows in a **tile**. Vectors and matrices are cut into tiles, and a thread takes whole ones.
pub(crate) const TILE: usize = 64;

/// The residues of one plane in one tile, each from 0 to p − 1.
pub(crate) type Strip = [u64; TILE];

/// An **entry** is the list of its residues, one for each plane.
#[derive(Debug, PartialEq)]
pub(crate) struct Vector {
    planes: usize,
    /// By tile, and then by plane.
    strips: Vec<Strip>,
}

impl Clone for Vector {
    fn clone(&self) -> Self {
        Self { planes: self.planes, strips: memory::collected(self.strips.iter().copied()) }
    }
}

impl Vector {
    pub fn zero(len: usize, planes: usize) -> Self {
        let count = len.div_ceil(TILE) * planes;
        Self { planes, strips: memory::filled([0; TILE], count) }
    }

    /// The tiles that hold some of these rows, each with those rows counted from its first.
    pub fn tiles_of(rows: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let tiles = if rows.is_empty() { 0..0 } else { rows.start / TILE..rows.end.div_ceil(TILE) };
        tiles.map(move |tile| (tile, rows.start.saturating_sub(tile * TILE)..TILE.min(rows.end - tile * TILE)))
    }

    #[inline(always)]
    pub fn tile(&self, tile: usize) -> &[Strip] {
        &self.strips[tile * self.planes..][..self.planes]
    }

    #[inline(always)]
    pub fn tile_mut(&mut self, tile: usize) -> &mut [Strip] {
        &mut self.strips[tile * self.planes..][..self.planes]
    }

    pub fn tiles_mut(&mut self) -> impl Iterator<Item = &mut [Strip]> {
        self.strips.chunks_mut(self.planes)
    }

    pub fn entry(&self, row: usize) -> Vec<u64> {
        self.tile(row / TILE).iter().map(|strip| strip[row % TILE]).collect()
    }

    #[inline]
    pub fn set_entry(&mut self, row: usize, entry: &[u64]) {
        for (strip, &residue) in self.tile_mut(row / TILE).iter_mut().zip(entry) {
            strip[row % TILE] = residue;
        }
    }

    /// Sets each of the first `len` rows to the entry with its index, in a table that has one entry after the other.
    pub fn gather(&mut self, table: &[u64], len: usize, index_of: impl Fn(usize) -> usize) {
        let planes = self.planes;
        for (first, tile) in (0..).step_by(TILE).zip(self.tiles_mut()) {
            for (plane, strip) in tile.iter_mut().enumerate() {
                for (residue, row) in strip.iter_mut().zip(first..len) {
                    *residue = table[index_of(row) * planes + plane];
                }
            }
        }
    }

    pub fn swap(&mut self, i: usize, j: usize) {
        let at_i = self.entry(i);
        self.set_entry(i, &self.entry(j));
        self.set_entry(j, &at_i);
    }

    /// The vector whose row i is row `order[i]` of this one, or zero if that is past its last tile.
    pub fn permuted(&self, order: &[usize]) -> Self {
        let mut permuted = Self::zero(order.len(), self.planes);
        for (rows, tile) in order.chunks(TILE).zip(permuted.tiles_mut()) {
            for (plane, strip) in tile.iter_mut().enumerate() {
                for (residue, row) in strip.iter_mut().zip(rows) {
                    *residue = self.strips.get(row / TILE * self.planes + plane).map_or(0, |strip| strip[row % TILE]);
                }
            }
        }
        permuted
    }

    pub fn clear(&mut self, rows: Range<usize>) {
        for (tile, rows) in Self::tiles_of(rows) {
            for strip in self.tile_mut(tile) {
                strip[rows.clone()].fill(0);
            }
        }
    }

    /// The first plane that is not zero in all these rows, and the first of them in which it is not.
    pub fn first_residue(&self, rows: Range<usize>) -> Option<(usize, usize)> {
        for plane in 0..self.planes {
            for (tile, rows) in Self::tiles_of(rows.clone()) {
                if let Some(offset) = self.tile(tile)[plane][rows.clone()].iter().position(|&residue| residue != 0) {
                    return Some((plane, tile * TILE + rows.start + offset));
                }
            }
        }
        None
    }

    /// In these rows, moves each residue to the plane that is `planes` lower.
    pub fn lower(&mut self, rows: Range<usize>, planes: usize) {
        for (tile, rows) in Self::tiles_of(rows).filter(|_| planes > 0) {
            let strips = self.tile_mut(tile);
            for plane in 0..strips.len() {
                let source = strips.get(plane + planes).copied().unwrap_or([0; TILE]);
                strips[plane][rows.clone()].copy_from_slice(&source[rows.clone()]);
            }
        }
    }

    /// In this row, moves each residue to the plane that is `planes` higher.
    pub fn raise(&mut self, row: usize, planes: usize) {
        let strips = self.tile_mut(row / TILE);
        for plane in (0..strips.len()).rev() {
            strips[plane][row % TILE] = plane.checked_sub(planes).map_or(0, |source| strips[source][row % TILE]);
        }
    }

    /// Moves each of the first `len` entries one row on, and leaves zero in the first row.
    pub fn insert_zero(&mut self, len: usize) {
        for index in (0..(len + 1).div_ceil(TILE) * self.planes).rev() {
            let carried = index.checked_sub(self.planes).map_or(0, |earlier| self.strips[earlier][TILE - 1]);
            self.strips[index].copy_within(..TILE - 1, 1);
            self.strips[index][0] = carried;
        }
    }
}
