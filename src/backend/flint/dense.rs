//! Matrices of planes as FLINT's `nmod_mat`s, for the seam of `dense/`.

use super::sys::{Nmod, Window};
use crate::dense::{Form, Product, Shape, Store, Strip, TILE, Vector};
use crate::resources::memory;
use std::ops::Range;

pub(super) struct Matrices {
    nmod: Nmod,
    shape: Shape,
    tiles: Vec<Tile>,
}

/// One `nmod_mat` for each plane of a tile of rows.
struct Tile {
    /// The columns that it keeps.
    columns: Range<usize>,
    /// By plane, then by row, then by column.
    residues: Vec<u64>,
    /// Whether each plane may be other than zero.
    is_used: Vec<bool>,
}

impl Tile {
    fn index(&self, plane: usize, row: usize, column: usize) -> usize {
        (plane * TILE + row % TILE) * self.columns.len() + column - self.columns.start
    }

    fn set(&mut self, plane: usize, row: usize, column: usize, residue: u64) {
        let index = self.index(plane, row, column);
        self.residues[index] = residue;
        self.is_used[plane] |= residue != 0;
    }
}

impl Matrices {
    pub fn new(nmod: Nmod, shape: Shape, form: Form, dimension: usize) -> Self {
        let mut tiles = Vec::new();
        for tile in 0..dimension.div_ceil(TILE) {
            let columns = form.columns(tile, dimension);
            let len = shape.planes() * TILE * columns.len();
            tiles.push(Tile { columns, residues: memory::filled(0, len), is_used: vec![false; shape.planes()] });
        }
        Self { nmod, shape, tiles }
    }

    fn get(&self, plane: usize, row: usize, column: usize) -> u64 {
        let tile = &self.tiles[row / TILE];
        tile.residues[tile.index(plane, row, column)]
    }

    fn swap(&mut self, plane: usize, [i, j]: [usize; 2], [k, l]: [usize; 2]) {
        let at_ij = self.get(plane, i, j);
        let at_kl = self.get(plane, k, l);
        self.tiles[i / TILE].set(plane, i, j, at_kl);
        self.tiles[k / TILE].set(plane, k, l, at_ij);
    }
}

impl Store for Matrices {
    fn row(&self, row: usize, columns: Range<usize>, vector: &mut Vector) {
        for column in columns {
            for (plane, strip) in vector.tile_mut(column / TILE).iter_mut().enumerate() {
                strip[column % TILE] = self.get(plane, row, column);
            }
        }
    }

    fn set_row(&mut self, row: usize, columns: Range<usize>, vector: &Vector) {
        for column in columns {
            for (plane, strip) in vector.tile(column / TILE).iter().enumerate() {
                self.tiles[row / TILE].set(plane, row, column, strip[column % TILE]);
            }
        }
    }

    fn set_column(&mut self, column: usize, rows: Range<usize>, vector: &Vector) {
        for (tile, rows) in Vector::tiles_of(rows) {
            for (plane, strip) in vector.tile(tile).iter().enumerate() {
                for row in rows.clone() {
                    self.tiles[tile].set(plane, row, column, strip[row]);
                }
            }
        }
    }

    fn swap_rows(&mut self, i: usize, j: usize, columns: usize) {
        for plane in 0..self.shape.planes() {
            for column in 0..columns {
                self.swap(plane, [i, column], [j, column]);
            }
        }
    }

    fn swap_columns(&mut self, i: usize, j: usize) {
        for plane in 0..self.shape.planes() {
            for row in 0..self.tiles.len() * TILE {
                self.swap(plane, [row, i], [row, j]);
            }
        }
    }

    fn times(&self, columns: Range<usize>, vectors: &[Vector]) -> Box<dyn Product + '_> {
        let Shape { degree, precision, .. } = self.shape;
        let width = precision * vectors.len();
        memory::claim::<u64>(degree * columns.len() * width);
        let mut factors = vec![vec![0; columns.len() * width]; degree];
        for (index, vector) in vectors.iter().enumerate() {
            for (position, row) in columns.clone().enumerate() {
                for (plane, strip) in vector.tile(row / TILE).iter().enumerate() {
                    factors[plane % degree][position * width + plane / degree * vectors.len() + index] =
                        strip[row % TILE];
                }
            }
        }
        Box::new(Factors { matrices: self, columns, count: vectors.len(), factors })
    }
}

/// For each power of α, the planes of all vectors as the columns of one `nmod_mat`: by the power of u, and then by vector.
struct Factors<'a> {
    matrices: &'a Matrices,
    columns: Range<usize>,
    count: usize,
    factors: Vec<Vec<u64>>,
}

impl Product for Factors<'_> {
    fn add_to(&self, tile: usize, rows: Range<usize>, targets: &mut [&mut [Strip]]) {
        let Matrices { nmod, shape, tiles } = self.matrices;
        let tile = &tiles[tile];
        let columns = self.columns.start.max(tile.columns.start)..self.columns.end.min(tile.columns.end);
        if columns.is_empty() {
            return;
        }
        let width = shape.precision * self.count;
        let mut sums = vec![vec![0; rows.len() * width]; shape.product_degree()];
        for plane in (0..shape.planes()).filter(|&plane| tile.is_used[plane]) {
            let matrix = Window {
                residues: &tile.residues[tile.index(plane, rows.start, columns.start)..],
                stride: tile.columns.len(),
            };
            // The plane of u^n meets the lowest N − n powers in the vectors.
            let skipped = plane / shape.degree * self.count;
            for (factor, sum) in self.factors.iter().zip(&mut sums[plane % shape.degree..]) {
                nmod.add_matrix_product(
                    Window { residues: &mut sum[skipped..], stride: width },
                    matrix,
                    Window { residues: &factor[(columns.start - self.columns.start) * width..], stride: width },
                    [rows.len(), columns.len(), width - skipped],
                );
            }
        }
        for (index, target) in targets.iter_mut().enumerate() {
            for (plane, strip) in target.iter_mut().enumerate() {
                let first = plane / shape.product_degree() * self.count + index;
                let of_plane = sums[plane % shape.product_degree()][first..].iter().step_by(width);
                for (residue, sum) in strip[rows.clone()].iter_mut().zip(of_plane) {
                    *residue = nmod.add(*residue, *sum);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Matrices, Nmod};
    use crate::dense::tests::{check_extreme_sums, check_store};

    #[test]
    fn flint_matrices_agree_with_the_schoolbook() {
        for p in [2, 3, 101, 65521] {
            let new_store = |shape, form, n| Box::new(Matrices::new(Nmod::new(p), shape, form, n)) as _;
            check_store(p, &new_store);
            check_extreme_sums(p, &[p - 1, p / 2], 1000, &new_store);
            check_extreme_sums(p, &[p - 1], 20_000, &new_store);
        }
    }
}
