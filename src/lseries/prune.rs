//! Removes the entries, rows and columns that the determinant cannot see at its precision.
//!
//! A term of det(1 − T·A) is a product over disjoint cycles. So an entry matters only if some cycle through it has
//! a total valuation below the precision.

use crate::error::Result;
use crate::monitor::Monitor;

/// A square matrix by rows, as indices into a list of entries. The index just past that list stands for zero.
pub(super) struct Pattern {
    pub dimension: usize,
    pub indices: Vec<u32>,
}

impl Pattern {
    /// Keeps what is in sight, of the matrix and of its entries. A lower bound may serve as the `valuation`.
    pub fn prune<E>(
        &mut self,
        entries: &mut Vec<E>,
        valuation: impl Fn(&E) -> usize,
        precision: usize,
        monitor: &Monitor,
    ) -> Result<()> {
        let valuations: Vec<_> = entries.iter().map(valuation).chain([precision]).map(|v| v as i32).collect();
        let (n, precision, zero) = (self.dimension, precision as i32, entries.len());
        let steps = self.indices.iter().map(|&index| valuations[index as usize]).collect();
        let paths = shortest_paths(steps, n, precision, monitor)?;
        let kept: Vec<usize> = (0..n).filter(|&i| paths[i * n + i] < precision).collect();
        let (mut indices, mut used) = (Vec::with_capacity(kept.len().pow(2)), vec![false; zero + 1]);
        for &i in &kept {
            indices.extend(kept.iter().map(|&j| {
                let (index, back) = (self.indices[i * n + j] as usize, if i == j { 0 } else { paths[j * n + i] });
                let index = if valuations[index] + back < precision { index } else { zero };
                used[index] = true;
                index as u32
            }));
        }
        let renumbered: Vec<u32> =
            used.iter().scan(0, |next, &used| Some(std::mem::replace(next, *next + u32::from(used)))).collect();
        indices.iter_mut().for_each(|index| *index = renumbered[*index as usize]);
        let mut used = used.into_iter();
        entries.retain(|_| used.next() == Some(true));
        *self = Self { dimension: kept.len(), indices };
        Ok(())
    }
}

/// Floyd and Warshall's shortest paths of one step or more, as far as they are below `limit`.
fn shortest_paths(mut paths: Vec<i32>, n: usize, limit: i32, monitor: &Monitor) -> Result<Vec<i32>> {
    let mut through = Vec::with_capacity(n);
    for k in 0..n {
        monitor.check()?;
        let onward = &paths[k * n..][..n];
        let Some(start) = onward.iter().position(|&path| path < limit) else { continue };
        let end = onward.iter().rposition(|&path| path < limit).unwrap_or(start) + 1;
        through.clear();
        through.extend_from_slice(&onward[start..end]);
        for row in paths.chunks_exact_mut(n).filter(|row| row[k] < limit) {
            let first = row[k];
            row[start..].iter_mut().zip(&through).for_each(|(path, second)| *path = (*path).min(first + second));
        }
    }
    Ok(paths)
}
