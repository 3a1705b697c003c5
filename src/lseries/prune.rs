//! Removes the entries, rows and columns that the determinant cannot see at its precision.
//!
//! A term of det(1 − T·A) is a product over disjoint cycles. So an entry matters only if some cycle through it has
//! a total valuation below the precision.

use crate::charpoly::Matrix;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::series::SeriesRing;

/// The last of the `entries` must be zero.
pub(super) fn pruned<R: SeriesRing>(
    ring: &R,
    n: usize,
    mut entries: Vec<R::Element>,
    indices: Vec<u32>,
    monitor: &Monitor,
) -> Result<Matrix<R::Element>> {
    let precision = ring.precision() as i32;
    let valuations: Vec<i32> = entries.iter().map(|entry| ring.valuation(entry) as i32).collect();
    // Floyd and Warshall's shortest paths, of one step or more.
    let mut paths: Vec<i32> = indices.iter().map(|&index| valuations[index as usize]).collect();
    let mut through = vec![0; n];
    for k in 0..n {
        monitor.check()?;
        through.copy_from_slice(&paths[k * n..][..n]);
        for row in paths.chunks_exact_mut(n).filter(|row| row[k] < precision) {
            let first = row[k];
            row.iter_mut().zip(&through).for_each(|(path, second)| *path = (*path).min(first + second));
        }
    }
    let kept: Vec<usize> = (0..n).filter(|&i| paths[i * n + i] < precision).collect();
    let zero = entries.len() as u32 - 1;
    let visible = |i: usize, j: usize| {
        let index = indices[i * n + j];
        if valuations[index as usize] + if i == j { 0 } else { paths[j * n + i] } < precision { index } else { zero }
    };
    let indices: Vec<u32> =
        kept.iter().flat_map(|&i| kept.iter().map(move |&j| (i, j))).map(|(i, j)| visible(i, j)).collect();
    let mut used = vec![false; entries.len()];
    indices.iter().for_each(|&index| used[index as usize] = true);
    entries.iter_mut().zip(used).filter(|(_, used)| !used).for_each(|(entry, _)| *entry = ring.zero());
    Ok(Matrix::shared(kept.len(), entries, indices))
}
