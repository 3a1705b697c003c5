//! The product of a packed matrix by vectors.
//!
//! Each **sum** belongs to one vector, one plane α^j·u^c of its product and one weight 256^w. It is the sum over the layers
//! (α^i·u^a, limb l) of the matrix, each times the layer (α^(j−i)·u^(c−a), limb w − 2l) of the vector. A few sums are taken in one
//! pass over a tile, and groups in which either side is known to be zero are skipped.

use super::kernels::{Reduction, Run, Sums, Weight, pack};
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
    /// For each of those layers, groups outside which it is zero.
    supports: Vec<Range<usize>>,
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
        let mut factors =
            Self { matrix, words: vec![0; layers * groups.len()], supports: vec![0..0; layers], groups, sums };
        run_lanes(matrix.cpu, Pack { factors: &mut factors, columns, vectors });
        factors
    }

    /// The layer that a sum takes beside this power of u, coordinate and limb of the matrix.
    #[inline(always)]
    fn layer_for(&self, sum: &Sum, [power, coordinate, limb]: [usize; 3]) -> usize {
        let Tiles { shape, packing, .. } = self.matrix;
        let own_coordinate = sum.coordinate.wrapping_sub(coordinate);
        let own_limb = sum.weight.wrapping_sub(2 * limb);
        if power > sum.power || own_coordinate >= shape.degree || own_limb >= packing.of_vector.count {
            return 0;
        }
        let plane = (sum.vector * shape.precision + sum.power - power) * shape.degree + own_coordinate;
        1 + plane * packing.of_vector.count + own_limb
    }

    /// Calls `take` on lists of runs that together hold all the products of these sums. A lane has room for each list.
    #[inline(always)]
    fn for_each_batch<'s>(
        &'s self,
        tile: &'s Tile,
        sums: &[Sum],
        runs: &mut Vec<Run<'s>>,
        mut take: impl FnMut(&[Run]),
    ) {
        let Tiles { shape, packing, .. } = self.matrix;
        let highest_power = sums.iter().map(|sum| sum.power).max().unwrap_or(0);
        let coordinates =
            sums[0].coordinate.saturating_sub(shape.degree - 1)..shape.degree.min(sums[sums.len() - 1].coordinate + 1);
        let mut room = packing.room;
        for power in 0..=highest_power {
            for coordinate in coordinates.clone() {
                for limb in 0..packing.of_matrix.count {
                    let layer = (power * shape.degree + coordinate) * packing.of_matrix.count + limb;
                    let of_matrix = tile.support(layer);
                    if of_matrix.is_empty() {
                        continue;
                    }
                    let mut layers = [0; VECTORS_PER_PASS];
                    let mut of_vectors = 0..0;
                    for (own, sum) in layers.iter_mut().zip(sums) {
                        *own = self.layer_for(sum, [power, coordinate, limb]);
                        of_vectors = hull(&of_vectors, &self.supports[*own]);
                    }
                    let mut groups = of_matrix.start.max(of_vectors.start)..of_matrix.end.min(of_vectors.end);
                    while !groups.is_empty() {
                        let len = groups.len().min(room);
                        let offset = groups.start - self.groups.start;
                        let factors = layers.map(|own| &self.words[own * self.groups.len() + offset..]);
                        runs.push(Run { matrix: tile.words(layer, groups.start..groups.start + len), factors });
                        groups.start += len;
                        room -= len;
                        if room == 0 {
                            take(runs);
                            runs.clear();
                            room = packing.room;
                        }
                    }
                }
            }
        }
        if !runs.is_empty() {
            take(runs);
            runs.clear();
        }
    }
}

impl Product for Factors<'_> {
    fn add_to(&self, tile: usize, rows: Range<usize>, targets: &mut [&mut [Strip]]) {
        let Tiles { cpu, shape, packing, weights, tiles } = self.matrix;
        let mut runs = Vec::new();
        let mut totals = [Words([0; TILE]); VECTORS_PER_PASS];
        // The pass that is not full has the lowest powers of u, and so the fewest products.
        for sums in self.sums.rchunks(VECTORS_PER_PASS) {
            self.for_each_batch(&tiles[tile], sums, &mut runs, |runs| {
                run_integers(*cpu, Sums { slots: packing.slots, runs, sums: &mut totals[..sums.len()] });
                for (sum, total) in sums.iter().zip(&totals) {
                    let strip = &mut targets[sum.vector][sum.power * shape.product_degree() + sum.coordinate];
                    let residues = &mut strip[rows.clone()];
                    let weight = weights[sum.weight];
                    run_lanes(*cpu, Reduction { p: shape.p, weight, sums: &total.0[rows.clone()], residues });
                }
            });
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
        let Factors { matrix, groups, words, supports, .. } = self.factors;
        let packing = matrix.packing;
        let mut masked;
        for (tile, rows) in Vector::tiles_of(self.columns) {
            let first = packing.group(tile * TILE);
            let used = first + packing.group(rows.start)..first + packing.group(rows.end - 1) + 1;
            let mut layer = 1;
            for vector in self.vectors {
                for mut strip in vector.tile(tile) {
                    if rows.len() < TILE {
                        masked = [0; TILE];
                        masked[rows.clone()].copy_from_slice(&strip[rows.clone()]);
                        strip = &masked;
                    }
                    for limb in 0..packing.of_vector.count {
                        let packed = &mut words[layer * groups.len() + first - groups.start..][..packing.group(TILE)];
                        pack(&packing, limb, strip, packed);
                        if packed.iter().any(|&word| word != 0) {
                            supports[layer] = hull(&supports[layer], &used);
                        }
                        layer += 1;
                    }
                }
            }
        }
    }
}
