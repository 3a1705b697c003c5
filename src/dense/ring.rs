//! The ring that the planes stand for, and products in it: the modulus of the field, and the threads.

use super::store::{Form, Product, Shape, Store};
use super::vector::{Strip, TILE, Vector};
use crate::field::presentation::Presentation;
use crate::field::{Field, FiniteField, digits_of, number_from};
use crate::resources::parallel;
use crate::tuning::PARALLEL_PLANE_PRODUCTS;
use std::ops::Range;
use std::sync::Arc;

/// Makes a matrix of zeros of this dimension.
type NewStore = Box<dyn Fn(Shape, Form, usize) -> Box<dyn Store> + Send + Sync>;

pub(crate) struct PlaneRing {
    pub shape: Shape,
    /// The threads of the current pool that share a large product.
    pub threads: usize,
    prime_field: FiniteField,
    presentation: Arc<Presentation>,
    new_store: NewStore,
}

/// The part of a matrix in these rows and columns.
pub(crate) struct Rectangle {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Rectangle {
    pub(super) fn size(&self) -> usize {
        self.rows.len() * self.columns.len()
    }
}

impl PlaneRing {
    pub fn new(field: &FiniteField, precision: usize, new_store: NewStore) -> Self {
        Self {
            shape: Shape { p: field.characteristic(), degree: field.degree(), precision },
            threads: 1,
            prime_field: field.prime_field().clone(),
            presentation: Presentation::sparse(field),
            new_store,
        }
    }

    pub fn zero_matrix(&self, form: Form, dimension: usize) -> Box<dyn Store> {
        (self.new_store)(self.shape, form, dimension)
    }

    pub fn zero_vector(&self, len: usize) -> Vector {
        Vector::zero(len, self.shape.planes())
    }

    /// Turns the codes of the digits of a series, which stand at the start of the slice, into its entry.
    #[inline]
    pub fn spread_codes(&self, entry: &mut [u64]) {
        let Shape { p, degree, precision } = self.shape;
        for n in (0..if degree > 1 { precision } else { 0 }).rev() {
            let power_code = self.presentation.power_code(entry[n]);
            for (residue, digit) in entry[n * degree..][..degree].iter_mut().zip(digits_of(power_code, p)) {
                *residue = digit;
            }
        }
    }

    /// The codes of the digits of an entry.
    pub fn codes(&self, entry: &[u64]) -> Vec<u64> {
        let code = |coordinates| self.presentation.code(number_from(coordinates, self.shape.p));
        entry.chunks(self.shape.degree).map(code).collect()
    }

    /// Adds an entry to that in this row of the vector.
    pub fn add_to_entry(&self, vector: &mut Vector, row: usize, entry: &[u64]) {
        let mut sum = vector.entry(row);
        self.prime_field.add_multiple(&mut sum, entry, &1);
        vector.set_entry(row, &sum);
    }

    /// Whether so many products of series are worth sharing between threads.
    pub fn is_worth_sharing(&self, terms: usize) -> bool {
        let each = self.shape.planes() * (self.shape.planes() + self.shape.degree) / 2;
        let per_byte = if self.shape.p == 2 { 8 } else { 1 };
        self.threads > 1 && terms.saturating_mul(each) / per_byte >= PARALLEL_PLANE_PRODUCTS
    }

    /// target\[rows\] += matrix\[rows, columns\]·vector\[columns\], for each vector and its target.
    pub fn add_products(&self, matrix: &dyn Store, rectangle: Rectangle, vectors: &[Vector], targets: &mut [Vector]) {
        self.add(&*matrix.times(rectangle.columns.clone(), vectors), rectangle, targets);
    }

    /// Adds the rows of the rectangle in each of its products to a target.
    pub(super) fn add(&self, product: &dyn Product, rectangle: Rectangle, targets: &mut [Vector]) {
        let tiles = Vector::tiles_of(rectangle.rows.clone());
        if rectangle.columns.is_empty() {
            return;
        }
        if rectangle.rows.len() <= TILE || !self.is_worth_sharing(rectangle.size() * targets.len()) {
            for (tile, rows) in tiles {
                let mut of_tile: smallvec::SmallVec<[_; 8]> =
                    targets.iter_mut().map(|target| target.tile_mut(tile)).collect();
                self.add_tile(product, tile, rows, &mut of_tile);
            }
            return;
        }
        let mut tasks: Vec<_> = tiles.map(|(tile, rows)| (tile, rows, Vec::new())).collect();
        for target in targets {
            for (task, strips) in tasks.iter_mut().zip(target.tiles_mut().skip(rectangle.rows.start / TILE)) {
                task.2.push(strips);
            }
        }
        parallel::map(true, tasks, &|(tile, rows, mut of_tile)| self.add_tile(product, tile, rows, &mut of_tile));
    }

    fn add_tile(&self, product: &dyn Product, tile: usize, rows: Range<usize>, targets: &mut [&mut [Strip]]) {
        let Shape { degree, precision, .. } = self.shape;
        if degree == 1 {
            return product.add_to(tile, rows, targets);
        }
        let product_degree = self.shape.product_degree();
        let mut sums = Vec::with_capacity(targets.len() * precision * product_degree);
        for digit in targets.iter().flat_map(|target| target.chunks(degree)) {
            sums.extend_from_slice(digit);
            sums.resize(sums.len() + degree - 1, [0; TILE]);
        }
        product.add_to(tile, rows, &mut sums.chunks_mut(precision * product_degree).collect::<Vec<_>>());
        let digits = targets.iter_mut().flat_map(|target| target.chunks_mut(degree));
        for (digit, sum) in digits.zip(sums.chunks_mut(product_degree)) {
            self.reduce_by_modulus(sum);
            digit.copy_from_slice(&sum[..degree]);
        }
    }

    /// From the top down, α^(e+n) = −Σ g_i·α^(i+n), where g is the modulus.
    fn reduce_by_modulus(&self, powers: &mut [Strip]) {
        let Shape { p, degree, .. } = self.shape;
        for top in (degree..powers.len()).rev() {
            let (lower, higher) = powers.split_at_mut(top);
            for (strip, coefficient) in lower[top - degree..].iter_mut().zip(&self.presentation.modulus) {
                self.prime_field.add_multiple(strip, &higher[0], &((-coefficient).rem_euclid(p as i64) as u64));
            }
        }
    }
}
