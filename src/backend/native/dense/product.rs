//! The product of a packed matrix by vectors.
//!
//! Each **sum** belongs to one vector, one plane α^j·u^c of its product and one weight 256^w. It is the sum over the layers
//! (α^i·u^a, limb l) of the matrix, each times the layer (α^(j−i)·u^(c−a), limb w − 2l) of the vector. A few sums are taken in one
//! pass over a tile, and groups in which either side is known to be zero are skipped.

use super::kernels::{Reduction, Run, Sums, Weight};
use super::packing::{Packing, Words};
use super::tile::{Tile, hull};
use crate::backend::native::Cpu;
use crate::backend::native::lanes::{LaneKernel, Lanes, run_integers, run_lanes};
use crate::dense::{Product, Shape, Strip, TILE, Vector};
use crate::tuning::VECTORS_PER_PASS;
use smallvec::SmallVec;
use std::ops::Range;

pub(super) struct Tiles {
    pub cpu: Cpu,
    pub shape: Shape,
    pub packing: Packing,
    /// 256^w for each w.
    pub weights: Vec<Weight>,
    pub tiles: Vec<Tile>,
}

/// Packed vectors, with the matrix that they are to multiply.
pub(super) struct Factors<'a> {
    matrix: &'a Tiles,
    /// The groups of the tiles that hold the columns.
    groups: Range<usize>,
    /// A layer of zeros, and then the layers of each vector.
    words: Vec<u32>,
    /// Groups outside which all of them are zero.
    support: Range<usize>,
    /// Powers of u outside which all of them are zero.
    powers: Range<usize>,
    /// Neighbours among them need nearly the same layers of the matrix.
    sums: SmallVec<[Sum; VECTORS_PER_PASS]>,
}

#[derive(Clone, Copy)]
struct Sum {
    vector: usize,
    /// c.
    power: usize,
    /// j.
    coordinate: usize,
    /// w.
    weight: usize,
}

impl<'a> Factors<'a> {
    pub fn new(matrix: &'a Tiles, columns: Range<usize>, vectors: &[Vector]) -> Self {
        let Tiles { shape, packing, .. } = matrix;
        let groups =
            packing.group(columns.start - columns.start % TILE)..packing.group(columns.end.next_multiple_of(TILE));
        let layers = 1 + vectors.len() * shape.planes() * packing.of_vector.count;
        let mut sums =
            SmallVec::with_capacity(vectors.len() * shape.precision * shape.product_degree() * packing.weights());
        for coordinate in 0..shape.product_degree() {
            for power in 0..shape.precision {
                for vector in 0..vectors.len() {
                    sums.extend((0..packing.weights()).map(|weight| Sum { vector, power, coordinate, weight }));
                }
            }
        }
        let words = vec![0; layers * groups.len()];
        let mut factors = Self { matrix, groups, words, support: 0..0, powers: 0..0, sums };
        run_lanes(matrix.cpu, Pack { factors: &mut factors, columns, vectors });
        factors
    }

    /// Where the layer starts that a sum takes beside this coordinate and limb of the matrix at u^0, if there is one.
    fn start_for(&self, sum: &Sum, coordinate: usize, limb: usize) -> Option<usize> {
        let Tiles { shape, packing, .. } = self.matrix;
        let own_coordinate = sum.coordinate.checked_sub(coordinate).filter(|&own| own < shape.degree)?;
        let own_limb = sum.weight.checked_sub(2 * limb).filter(|&own| own < packing.of_vector.count)?;
        let plane = (sum.vector * shape.precision + sum.power) * shape.degree + own_coordinate;
        Some((1 + plane * packing.of_vector.count + own_limb) * self.groups.len())
    }

    /// Lists the runs that hold all the products of these sums with one coordinate and limb of the matrix.
    fn push_runs<'t>(&self, tile: &'t Tile, sums: &[Sum], coordinate: usize, limb: usize, runs: &mut Vec<Run<'t>>) {
        let Tiles { shape, packing, .. } = self.matrix;
        // For each sum, where its layer starts at u^0 of the matrix, and how many powers of u it meets.
        let mut starts = [0; VECTORS_PER_PASS];
        let mut counts = [0; VECTORS_PER_PASS];
        let mut powers = 0..0;
        for (index, sum) in sums.iter().enumerate() {
            if let Some(start) = self.start_for(sum, coordinate, limb) {
                starts[index] = start;
                counts[index] = (sum.power + 1).saturating_sub(self.powers.start);
                powers = hull(&powers, &((sum.power + 1).saturating_sub(self.powers.end)..counts[index]));
            }
        }
        let stride = shape.degree * packing.of_vector.count * self.groups.len();
        for power in powers {
            let layer = (power * shape.degree + coordinate) * packing.of_matrix.count + limb;
            let of_matrix = tile.support(layer);
            let mut start = of_matrix.start.max(self.support.start);
            let end = of_matrix.end.min(self.support.end);
            while start < end {
                let mut factors = [start - self.groups.start; VECTORS_PER_PASS];
                for index in 0..VECTORS_PER_PASS {
                    factors[index] += if power < counts[index] { starts[index] - power * stride } else { 0 };
                }
                let len = packing.longest_run.min(end - start);
                runs.push(Run { matrix: tile.words(layer, start..start + len), factors });
                start += len;
            }
        }
    }

    /// Adds the products in these runs to the targets of the sums.
    fn add_runs(&self, runs: &[Run], sums: &[Sum], rows: &Range<usize>, targets: &mut [&mut [Strip]]) {
        let Tiles { cpu, shape, packing, weights, .. } = self.matrix;
        let mut totals = [Words([0; TILE]); VECTORS_PER_PASS];
        run_integers(
            *cpu,
            Sums {
                slots: packing.slots,
                rows: rows.clone(),
                runs,
                factors: &self.words,
                sums: &mut totals[..sums.len()],
            },
        );
        for (sum, total) in sums.iter().zip(&totals) {
            let strip = &mut targets[sum.vector][sum.power * shape.product_degree() + sum.coordinate];
            let residues = &mut strip[rows.clone()];
            run_lanes(
                *cpu,
                Reduction { p: shape.p, weight: weights[sum.weight], sums: &total.0[rows.clone()], residues },
            );
        }
    }
}

impl Product for Factors<'_> {
    fn add_to(&self, tile: usize, rows: Range<usize>, targets: &mut [&mut [Strip]]) {
        let Tiles { shape, packing, tiles, .. } = self.matrix;
        let mut runs = Vec::with_capacity(shape.planes() * packing.of_matrix.count);
        // The pass that is not full has the lowest powers of u, and so the fewest products.
        for sums in self.sums.rchunks(VECTORS_PER_PASS) {
            runs.clear();
            for coordinate in sums[0].coordinate.saturating_sub(shape.degree - 1)
                ..shape.degree.min(sums[sums.len() - 1].coordinate + 1)
            {
                for limb in 0..packing.of_matrix.count {
                    self.push_runs(&tiles[tile], sums, coordinate, limb, &mut runs);
                }
            }
            // The lanes are emptied whenever they have no room for the next run.
            let mut first = 0;
            let mut groups = 0;
            for (index, run) in runs.iter().enumerate() {
                if groups + run.matrix.len() > packing.room {
                    self.add_runs(&runs[first..index], sums, &rows, targets);
                    first = index;
                    groups = 0;
                }
                groups += run.matrix.len();
            }
            if groups > 0 {
                self.add_runs(&runs[first..], sums, &rows, targets);
            }
        }
    }
}

struct Pack<'a, 'm> {
    factors: &'a mut Factors<'m>,
    columns: Range<usize>,
    vectors: &'a [Vector],
}

impl LaneKernel for Pack<'_, '_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Factors { matrix, groups, words, support, powers, .. } = self.factors;
        let packing = matrix.packing;
        let mut masked;
        for (tile, rows) in Vector::tiles_of(self.columns) {
            let first = packing.group(tile * TILE);
            let used = first + packing.group(rows.start)..first + packing.group(rows.end - 1) + 1;
            let mut layer = 1;
            for vector in self.vectors {
                for (plane, mut strip) in vector.tile(tile).iter().enumerate() {
                    let power = plane / matrix.shape.degree;
                    if rows.len() < TILE {
                        masked = [0; TILE];
                        masked[rows.clone()].copy_from_slice(&strip[rows.clone()]);
                        strip = &masked;
                    }
                    for limb in 0..packing.of_vector.count {
                        let packed = &mut words[layer * groups.len() + first - groups.start..][..packing.group(TILE)];
                        packing.pack(packing.of_vector, limb, strip, packed);
                        if packed.iter().any(|&word| word != 0) {
                            *support = hull(support, &used);
                            *powers = hull(powers, &(power..power + 1));
                        }
                        layer += 1;
                    }
                }
            }
        }
    }
}
