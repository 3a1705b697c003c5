//! The pattern of a matrix, and its pruning: the removal of what det(1 − T·A) mod u^N does not depend on.
//!
//! Read A as a graph with an edge from i to j, as long as the valuation of A_ij. A term of the determinant is a product
//! over disjoint cycles. So an entry matters only if some cycle through it is shorter than N.

use super::Matrix;
use crate::error::Result;
use crate::resources::monitor::Monitor;

/// A square matrix by rows, as indices into a list of entries.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pattern {
    pub dimension: usize,
    pub indices: Vec<u32>,
}

impl Pattern {
    /// The index of an entry that is zero.
    pub const ZERO: u32 = u32::MAX;

    /// Removes the entries that lie on no cycle shorter than `precision`, and the rows and columns that have no other.
    /// `valuation` is asked for each index, and may give a lower bound. It costs at most n³ additions.
    pub fn pruned(&self, valuation: impl Fn(usize) -> usize, precision: usize, monitor: &Monitor) -> Result<Self> {
        let n = self.dimension;
        // A precision is at most 2^30, so the sum of two lengths fits.
        let limit = precision as u32;
        let mut edges = Vec::with_capacity(n * n);
        for &index in &self.indices {
            edges.push(if index == Self::ZERO { limit } else { valuation(index as usize).min(precision) as u32 });
        }
        let paths = shortest_paths(edges.clone(), n, limit, monitor)?;
        let kept: Vec<usize> = (0..n).filter(|&i| paths[i * n + i] < limit).collect();
        let mut indices = Vec::with_capacity(kept.len().pow(2));
        for &i in &kept {
            for &j in &kept {
                let way_back = if i == j { 0 } else { paths[j * n + i] };
                let matters = edges[i * n + j] + way_back < limit;
                indices.push(if matters { self.indices[i * n + j] } else { Self::ZERO });
            }
        }
        Ok(Self { dimension: kept.len(), indices })
    }

    /// Numbers the indices that occur from 0 on, and returns the old ones in their new order. They are below `count`.
    pub fn renumber(&mut self, count: usize) -> Vec<usize> {
        let mut new_indices = vec![Self::ZERO; count];
        for &index in self.indices.iter().filter(|&&index| index != Self::ZERO) {
            new_indices[index as usize] = 0;
        }
        let occurring: Vec<usize> = (0..count).filter(|&index| new_indices[index] == 0).collect();
        for (new, &old) in occurring.iter().enumerate() {
            new_indices[old] = new as u32;
        }
        for index in self.indices.iter_mut().filter(|index| **index != Self::ZERO) {
            *index = new_indices[*index as usize];
        }
        occurring
    }

    /// The matrix with this pattern. Each index is below `count`, and `entry` is called once for each that occurs.
    pub fn matrix<E>(mut self, count: usize, zero: E, entry: impl FnMut(usize) -> E) -> Matrix<E> {
        let entries: Vec<E> = self.renumber(count).into_iter().map(entry).chain([zero]).collect();
        for index in &mut self.indices {
            *index = (*index).min(entries.len() as u32 - 1);
        }
        Matrix::shared(self.dimension, entries, self.indices)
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
            lengths in prop::collection::vec(0..9usize, 25),
            precision in 1..8usize,
        ) {
            let whole = Pattern { dimension: n, indices: (0..(n * n) as u32).collect() };
            let pruned = whole.pruned(|index| lengths[index], precision, &Monitor::default()).unwrap();
            for (index, &length) in lengths[..n * n].iter().enumerate() {
                let matters = length < precision && has_walk(&lengths, n, index % n, index / n, n, precision - length);
                prop_assert_eq!(pruned.indices.contains(&(index as u32)), matters);
            }
            let ring = PlainRing::new(FiniteField::new(101).unwrap(), precision);
            let entry = |index: usize| ring.shift_up(ring.series(&[index as u64 + 1, 7, index as u64]), lengths[index]);
            let mut determinant = berkowitz(&ring, &pruned.matrix(n * n, ring.zero(), entry));
            determinant.resize(n + 1, ring.zero());
            prop_assert_eq!(determinant, berkowitz(&ring, &whole.matrix(n * n, ring.zero(), entry)));
        }
    }
}
