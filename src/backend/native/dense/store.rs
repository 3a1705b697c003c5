//! The packed matrix, and the changes to its entries.

use super::kernels::Weight;
use super::packing::Packing;
use super::product::{Factors, Tiles};
use super::tile::{Tile, hull};
use crate::backend::native::Cpu;
use crate::backend::native::lanes::{LaneKernel, Lanes, run_lanes};
use crate::dense::{Form, Product, Shape, Store, TILE, Vector};
use std::ops::Range;

pub(in crate::backend::native) struct Packed(Tiles);

impl Packed {
    pub fn new(cpu: Cpu, shape: Shape, form: Form, dimension: usize) -> Self {
        let packing = Packing::new(shape.p, cpu);
        let layers = shape.planes() * packing.of_matrix.count;
        let mut tiles = Vec::new();
        for tile in 0..dimension.div_ceil(TILE) {
            let columns = form.columns(tile, dimension);
            tiles.push(Tile::new(layers, packing.group(columns.start)..packing.group(columns.end)));
        }
        let weights = (0..packing.weights()).map(|exponent| Weight::new(shape.p, exponent)).collect();
        Self(Tiles { cpu, shape, packing, weights, tiles })
    }

    fn layers(&self) -> usize {
        self.0.shape.planes() * self.0.packing.of_matrix.count
    }
}

impl Store for Packed {
    fn row(&self, row: usize, columns: Range<usize>, vector: &mut Vector) {
        let packing = self.0.packing;
        let tile = &self.0.tiles[row / TILE];
        for (index, within) in Vector::tiles_of(columns) {
            let groups = packing.group(index * TILE)..packing.group((index + 1) * TILE);
            for (plane, strip) in vector.tile_mut(index).iter_mut().enumerate() {
                let mut balanced = [0; TILE];
                for limb in 0..packing.of_matrix.count {
                    let words = tile.words(plane * packing.of_matrix.count + limb, groups.clone());
                    packing.add_limbs(words.iter().map(|words| words.0[row % TILE]), limb, &mut balanced);
                }
                for (residue, &number) in strip[within.clone()].iter_mut().zip(&balanced[within.clone()]) {
                    *residue = (number + (number >> 63 & packing.p as i64)) as u64;
                }
            }
        }
    }

    fn set_row(&mut self, row: usize, columns: Range<usize>, vector: &Vector) {
        let packing = self.0.packing;
        let tile = &mut self.0.tiles[row / TILE];
        for (index, within) in Vector::tiles_of(columns) {
            let first = packing.group(index * TILE);
            let groups = first + packing.group(within.start)..first + packing.group(within.end - 1) + 1;
            let mut masks = [0; TILE / 2];
            for column in within.clone() {
                masks[packing.group(column)] |= packing.mask() << packing.shift(column);
            }
            let mut packed = [0; TILE / 2];
            for (plane, strip) in vector.tile(index).iter().enumerate() {
                for limb in 0..packing.of_matrix.count {
                    let layer = plane * packing.of_matrix.count + limb;
                    packing.pack(packing.of_matrix, limb, strip, &mut packed[..packing.group(TILE)]);
                    let mut any = 0;
                    for (words, group) in tile.words_mut(layer, groups.clone()).iter_mut().zip(groups.start - first..) {
                        let word = &mut words.0[row % TILE];
                        *word = *word & !masks[group] | packed[group] & masks[group];
                        any |= *word;
                    }
                    if any != 0 {
                        tile.include(layer, groups.clone());
                    }
                }
            }
        }
    }

    fn set_column(&mut self, column: usize, rows: Range<usize>, vector: &Vector) {
        run_lanes(self.0.cpu, SetColumn { matrix: &mut self.0, column, rows, vector });
    }

    fn swap_rows(&mut self, i: usize, j: usize, columns: usize) {
        if columns == 0 {
            return;
        }
        let layers = self.layers();
        let end = self.0.packing.group(columns - 1) + 1;
        let swapped = |support: Range<usize>| support.start.min(end)..support.end.min(end);
        let Ok([upper, lower]) = self.0.tiles.get_disjoint_mut([i / TILE, j / TILE]) else {
            let tile = &mut self.0.tiles[i / TILE];
            for layer in 0..layers {
                for words in tile.words_mut(layer, swapped(tile.support(layer))) {
                    words.0.swap(i % TILE, j % TILE);
                }
            }
            return;
        };
        for layer in 0..layers {
            let groups = swapped(hull(&upper.support(layer), &lower.support(layer)));
            for (a, b) in upper.words_mut(layer, groups.clone()).iter_mut().zip(lower.words_mut(layer, groups.clone()))
            {
                std::mem::swap(&mut a.0[i % TILE], &mut b.0[j % TILE]);
            }
            upper.include(layer, groups.clone());
            lower.include(layer, groups);
        }
    }

    fn swap_columns(&mut self, i: usize, j: usize) {
        let layers = self.layers();
        let packing = &self.0.packing;
        let [of_i, of_j] = [i, j].map(|column| packing.group(column)..packing.group(column) + 1);
        let [at_i, at_j] = [i, j].map(|column| packing.shift(column));
        for tile in &mut self.0.tiles {
            for layer in 0..layers {
                if !tile.support(layer).contains(&of_i.start) && !tile.support(layer).contains(&of_j.start) {
                    continue;
                }
                let mut differences = tile.words(layer, of_i.clone())[0].0;
                for (difference, word) in differences.iter_mut().zip(&tile.words(layer, of_j.clone())[0].0) {
                    *difference = (*difference >> at_i ^ word >> at_j) & packing.mask();
                }
                for (groups, shift) in [(&of_i, at_i), (&of_j, at_j)] {
                    for (word, difference) in tile.words_mut(layer, groups.clone())[0].0.iter_mut().zip(&differences) {
                        *word ^= difference << shift;
                    }
                    tile.include(layer, groups.clone());
                }
            }
        }
    }

    fn times(&self, columns: Range<usize>, vectors: &[Vector]) -> Box<dyn Product + '_> {
        Box::new(Factors::new(&self.0, columns, vectors))
    }
}

struct SetColumn<'a> {
    matrix: &'a mut Tiles,
    column: usize,
    rows: Range<usize>,
    vector: &'a Vector,
}

impl LaneKernel for SetColumn<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let packing = self.matrix.packing;
        let group = packing.group(self.column);
        let shift = packing.shift(self.column);
        let others = !(packing.mask() << shift);
        for (index, rows) in Vector::tiles_of(self.rows) {
            let tile = &mut self.matrix.tiles[index];
            for (plane, strip) in self.vector.tile(index).iter().enumerate() {
                for limb in 0..packing.of_matrix.count {
                    let layer = plane * packing.of_matrix.count + limb;
                    let words = &mut tile.words_mut(layer, group..group + 1)[0].0[rows.clone()];
                    let mut any = 0;
                    for (word, &residue) in words.iter_mut().zip(&strip[rows.clone()]) {
                        *word = *word & others | packing.slot(residue, limb) << shift;
                        any |= *word;
                    }
                    if any != 0 {
                        tile.include(layer, group..group + 1);
                    }
                }
            }
        }
    }
}
