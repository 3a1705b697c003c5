//! det(1 − T·A) for a small matrix over a tiny ring, by Berkowitz's algorithm on lists of bare words.

use super::ring::{MAX_PLANES, Planes, TinyRing};
use crate::field::Field;
use crate::series::SeriesRing;
use num_traits::{AsPrimitive, WrappingAdd, WrappingMul};

/// The rows of a matrix are the bits of a word.
const MAX_DIMENSION: usize = 32;

/// The word of a plane. A ring whose slots fit in 64 bits takes a third of the products.
trait Word: Copy + Default + Into<u128> + WrappingAdd + WrappingMul + 'static {
    fn of_plane(plane: u128) -> Self;
}

impl<W: Copy + Default + Into<u128> + WrappingAdd + WrappingMul + 'static> Word for W
where
    u128: AsPrimitive<W>,
{
    #[inline(always)]
    fn of_plane(plane: u128) -> Self {
        plane.as_()
    }
}

impl TinyRing {
    /// Whether `determinant` takes this dimension over this ring.
    pub fn has_determinant(&self, dimension: usize) -> bool {
        dimension <= MAX_DIMENSION && self.field().degree() <= 2
    }

    /// The coefficients of det(1 − T·A), up to the dimension. The position of each entry of A in `entries` is given, by rows.
    pub fn determinant(&self, dimension: usize, entries: &[Planes], positions: &[u32]) -> Vec<Planes> {
        let rows = rows_that_matter(dimension, entries, positions);
        let mut determinant = match (self.field().degree(), self.fits_in_64_bits()) {
            (1, true) => self.by_berkowitz::<u64, 1>(dimension, entries, positions, &rows),
            (1, false) => self.by_berkowitz::<u128, 1>(dimension, entries, positions, &rows),
            (_, true) => self.by_berkowitz::<u64, 2>(dimension, entries, positions, &rows),
            (_, false) => self.by_berkowitz::<u128, 2>(dimension, entries, positions, &rows),
        };
        determinant.resize(dimension + 1, self.zero());
        determinant
    }

    /// With a leading block M bordered by a row R, a column C and a corner a, the determinant is that of M times
    /// 1 − a·T − Σ R·M^i·C·T^(i+2), up to its degree.
    fn by_berkowitz<W: Word, const K: usize>(
        &self,
        dimension: usize,
        entries: &[Planes],
        positions: &[u32],
        rows: &[usize],
    ) -> Vec<Planes> {
        let n = rows.len();
        let in_words = |planes: &Planes| -> [W; K] { std::array::from_fn(|i| W::of_plane(planes[i])) };
        let in_planes =
            |words: &[W; K]| -> Planes { std::array::from_fn(|i| words.get(i).map_or(0, |&word| word.into())) };
        let mut words = Vec::with_capacity(n * n + 4 * (n + 1));
        for i in rows {
            words.extend(rows.iter().map(|j| in_words(&entries[positions[i * dimension + j] as usize])));
        }
        words.resize(n * n + 4 * (n + 1), [W::default(); K]);
        let (matrix, lists) = words.split_at_mut(n * n);
        let mut lists = lists.chunks_exact_mut(n + 1);
        let [mut vector, mut next, factor, determinant] =
            std::array::from_fn(|_| lists.next().expect("there are four"));
        let minus_one = [in_words(&self.neg(&self.one()))];
        determinant[0] = in_words(&self.one());
        for k in 0..n {
            // The factor is held from its top degree down, so that a coefficient of its product is a dot product.
            factor[k + 1] = determinant[0];
            // Its rows before k are −M^i·C, and row k is −a or −R·M^(i−1)·C.
            for row in 0..=k {
                vector[row] = self.dot_of_words(&matrix[row * n + k..], &minus_one);
            }
            factor[k] = vector[k];
            for power in 0..k {
                // The last power meets only the row R.
                for row in if power + 1 == k { k } else { 0 }..=k {
                    next[row] = self.dot_of_words(&matrix[row * n..], &vector[..k]);
                }
                std::mem::swap(&mut vector, &mut next);
                factor[k - 1 - power] = vector[k];
            }
            for degree in (1..=k + 1).rev() {
                determinant[degree] = self.dot_of_words(determinant, &factor[k + 1 - degree..=k + 1]);
            }
        }
        let mut coefficients = Vec::with_capacity(dimension + 1);
        coefficients.extend(determinant.iter().map(in_planes));
        coefficients
    }

    /// Σ a_i·b_i, over the length of `b`.
    #[inline(always)]
    fn dot_of_words<W: Word, const K: usize>(&self, a: &[[W; K]], b: &[[W; K]]) -> [W; K] {
        let mut sums = [0; 2 * MAX_PLANES - 1];
        let mut start = 0;
        while start < b.len() {
            let end = b.len().min(start + self.room());
            let mut words = sums.map(W::of_plane);
            for (a, b) in a[start..end].iter().zip(&b[start..end]) {
                for i in 0..K {
                    for j in 0..K {
                        words[i + j] = words[i + j].wrapping_add(&a[i].wrapping_mul(&b[j]));
                    }
                }
            }
            for i in 0..2 * K - 1 {
                sums[i] = self.reduced(words[i].into());
            }
            start = end;
        }
        let planes = self.modulo_field::<K>(sums);
        std::array::from_fn(|i| W::of_plane(planes[i]))
    }
}

/// The indices that are left when those with a zero row or a zero column are taken out, one after the other.
fn rows_that_matter(dimension: usize, entries: &[Planes], positions: &[u32]) -> Vec<usize> {
    let mut successors = [0u32; MAX_DIMENSION];
    for (successors, row) in successors.iter_mut().zip(positions.chunks_exact(dimension.max(1))) {
        for (j, &position) in row.iter().enumerate() {
            let entry = &entries[position as usize];
            *successors |= u32::from(entry[0] | entry[1] != 0) << j;
        }
    }
    let mut kept = u32::MAX;
    loop {
        let mut with_row = 0;
        let mut with_column = 0;
        for i in (0..dimension).filter(|i| kept >> i & 1 == 1) {
            with_row |= u32::from(successors[i] & kept != 0) << i;
            with_column |= successors[i];
        }
        if kept == with_row & with_column {
            let mut rows = Vec::with_capacity(dimension);
            rows.extend((0..dimension).filter(|i| kept >> i & 1 == 1));
            return rows;
        }
        kept = with_row & with_column;
    }
}
