//! The pattern of a matrix, and its pruning: the removal of what det(1 − T·A) mod u^N does not depend on.
//!
//! Read A as a graph with an edge from i to j, as long as the valuation of A_ij. A term of the determinant is a product
//! over disjoint cycles. So an entry matters only if some cycle through it is shorter than N.

use super::graph::cyclic_components;
use super::matrix::Matrix;
use crate::error::Result;
use crate::resources::monitor::Monitor;
use crate::resources::{memory, threads};
use crate::tuning::CONTRACTED_DIMENSION;
use std::sync::Arc;

/// A square matrix by rows, as indices into a list of entries.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pattern {
    pub dimension: usize,
    pub indices: Vec<u32>,
}

/// A pattern whose indices are positions in the list of those that occur in it. Zero has the position after the last.
pub(crate) struct Numbered {
    pub dimension: usize,
    pub positions: Arc<Vec<u32>>,
    pub occurring: Vec<usize>,
}

impl Numbered {
    /// The matrix with this pattern. `entry` is called once for each index that occurs.
    pub fn matrix<E>(&self, zero: E, entry: impl FnMut(usize) -> E) -> Matrix<E> {
        let entries = self.occurring.iter().copied().map(entry).chain([zero]).collect();
        Matrix::shared(self.dimension, entries, self.positions.clone())
    }
}

impl Pattern {
    /// The index of an entry that is zero.
    pub const ZERO: u32 = u32::MAX;

    /// Removes the entries that lie on no cycle shorter than `precision`, and the rows and columns that have no other.
    /// There is a valuation for each index, or a lower bound. It costs at most n³ additions.
    pub fn pruned(&self, valuations: &[usize], precision: usize, monitor: &Monitor) -> Result<Self> {
        let n = self.dimension;
        // A precision is at most 2^30, so the sum of two lengths fits.
        let limit = precision as u32;
        let length =
            |index: u32| if index == Self::ZERO { limit } else { valuations[index as usize].min(precision) as u32 };
        let (classes, count) = self.classes(length);
        let mut edges = memory::filled(limit, count * count);
        for (row, &class) in self.indices.chunks(n.max(1)).zip(&classes) {
            let from_class = &mut edges[class * count..][..count];
            for (&index, &other) in row.iter().zip(&classes) {
                // A store for each entry would make it wait for the one before, which has the same class as a rule.
                if length(index) < from_class[other] {
                    from_class[other] = length(index);
                }
            }
        }
        let paths = shortest_paths(edges, count, limit, monitor)?;
        let path = |i: usize, j: usize| paths[classes[i] * count + classes[j]];
        let kept: Vec<usize> = (0..n).filter(|&i| path(i, i) < limit).collect();
        let mut indices = memory::filled(0, kept.len().pow(2));
        threads::map_rows(&mut indices, kept.len(), &|row, targets| {
            let i = kept[row];
            for (target, &j) in targets.iter_mut().zip(&kept) {
                let index = self.indices[i * n + j];
                let way_back = if i == j { 0 } else { path(j, i) };
                *target = if length(index) + way_back < limit { index } else { Self::ZERO };
            }
        })?;
        Ok(Self { dimension: kept.len(), indices })
    }

    /// A class for each row, and the number of classes. Within a class there are paths of length zero in both directions, so
    /// it counts as one vertex. A wide matrix has few classes, and a small one is not worth the search.
    fn classes(&self, length: impl Fn(u32) -> u32) -> (Vec<usize>, usize) {
        let n = self.dimension;
        if n < CONTRACTED_DIMENSION {
            return ((0..n).collect(), n);
        }
        let length = &length;
        let successors = |i: usize| (0..n).filter(move |&j| length(self.indices[i * n + j]) == 0);
        let components = cyclic_components(n, successors);
        let mut classes = vec![None; n];
        for (class, rows) in components.iter().enumerate() {
            for &row in rows {
                classes[row] = Some(class);
            }
        }
        let mut count = components.len();
        for class in classes.iter_mut().filter(|class| class.is_none()) {
            *class = Some(count);
            count += 1;
        }
        (classes.into_iter().flatten().collect(), count)
    }

    /// Numbers the indices that occur, in their order. `scratch` has `ZERO` at each index, and is left so.
    pub fn numbered(mut self, scratch: &mut [u32]) -> Result<Numbered> {
        let mut occurring = Vec::new();
        for &index in &self.indices {
            if let Some(position @ &mut Self::ZERO) = scratch.get_mut(index as usize) {
                *position = 0;
                occurring.push(index as usize);
            }
        }
        occurring.sort_unstable();
        for (position, &index) in occurring.iter().enumerate() {
            scratch[index] = position as u32;
        }
        threads::map_rows(&mut self.indices, self.dimension, &|_, row| {
            for index in row {
                *index = scratch.get(*index as usize).copied().unwrap_or(occurring.len() as u32);
            }
        })?;
        for &index in &occurring {
            scratch[index] = Self::ZERO;
        }
        Ok(Numbered { dimension: self.dimension, positions: Arc::new(self.indices), occurring })
    }

    /// The matrix with this pattern. Each index is below `count`, and `entry` is called once for each that occurs.
    pub fn matrix<E>(self, count: usize, zero: E, entry: impl FnMut(usize) -> E) -> Result<Matrix<E>> {
        Ok(self.numbered(&mut vec![Self::ZERO; count])?.matrix(zero, entry))
    }
}

/// Floyd and Warshall's shortest paths of one edge or more, as far as they are below `limit`.
fn shortest_paths(mut paths: Vec<u32>, n: usize, limit: u32, monitor: &Monitor) -> Result<Vec<u32>> {
    let mut from_middle = Vec::with_capacity(n);
    for middle in 0..n {
        monitor.check()?;
        let onward = &paths[middle * n..][..n];
        let Some(start) = onward.iter().position(|&path| path < limit) else { continue };
        let end = onward.iter().rposition(|&path| path < limit).unwrap_or(start) + 1;
        from_middle.clear();
        from_middle.extend_from_slice(&onward[start..end]);
        for row in paths.chunks_exact_mut(n).filter(|row| row[middle] < limit) {
            let to_middle = row[middle];
            for (path, rest) in row[start..].iter_mut().zip(&from_middle) {
                // Both are below 2^31, and the baseline instructions have a signed comparison only.
                *path = (*path as i32).min((to_middle + rest) as i32) as u32;
            }
        }
    }
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::axioms::PlainRing;
    use crate::charpoly::berkowitz;
    use crate::{FiniteField, SeriesRing};
    use proptest::prelude::*;

    /// Whether some walk from `from` to `to`, with at most `edges` edges, is shorter than `limit`.
    fn has_walk(lengths: &[usize], n: usize, from: usize, to: usize, edges: usize, limit: usize) -> bool {
        let through = |next: usize| {
            let length = lengths[from * n + next];
            length < limit && has_walk(lengths, n, next, to, edges - 1, limit - length)
        };
        from == to || (edges > 0 && (0..n).any(through))
    }

    proptest! {
        #![proptest_config(crate::seeded::config(300))]

        #[test]
        fn pruning_keeps_the_short_cycles_and_the_determinant(
            n in 0..6usize,
            lengths in prop::collection::vec(prop_oneof![1 => Just(0), 4 => 0..9usize], 25),
            precision in 1..8usize,
        ) {
            let whole = Pattern { dimension: n, indices: (0..(n * n) as u32).collect() };
            let pruned = whole.pruned(&lengths, precision, &Monitor::default()).unwrap();
            for (index, &length) in lengths[..n * n].iter().enumerate() {
                let matters = length < precision && has_walk(&lengths, n, index % n, index / n, n, precision - length);
                prop_assert_eq!(pruned.indices.contains(&(index as u32)), matters);
            }
            let ring = PlainRing::new(FiniteField::new(101).unwrap(), precision);
            let entry = |index: usize| ring.shift_up(ring.series(&[index as u64 + 1, 7, index as u64]), lengths[index]);
            let mut determinant = berkowitz(&ring, &pruned.matrix(n * n, ring.zero(), entry).unwrap());
            determinant.resize(n + 1, ring.zero());
            prop_assert_eq!(determinant, berkowitz(&ring, &whole.matrix(n * n, ring.zero(), entry).unwrap()));
        }
    }
}
