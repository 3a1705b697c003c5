//! Splits a large trace matrix into strongly connected components, before any series exists.
//!
//! In a suitable order the matrix is block triangular, so its determinant is the product of those of the components.
//! Only bounds on the exponents of u in each entry are used, which follow from the digits of E and the terms of Φ.

use super::nucleus::Nucleus;
use crate::charpoly::{Numbered, Pattern, cyclic_components};
use crate::error::Result;
use crate::limits::{self, MAX_DIMENSION, MAX_SPARSE_ENTRIES};
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::LocalEntry;
use crate::resources::monitor::Monitor;
use crate::resources::{memory, threads};
use std::ops::Range;

/// A diagonal block of the trace matrix.
pub(super) struct Component {
    /// Index (i·r + j)·count + x stands for the coefficient of the x-th of the `count` entry exponents, in ρ·Φ_ij.
    pub pattern: Numbered,
    /// The precision that its determinant needs. Below the working precision, that is the whole polynomial in u.
    pub precision: usize,
    /// The most digits in an entry.
    pub entry_len: usize,
}

/// An entry that may be other than zero, in the rows of some i.
struct Edge {
    theta_exponent: usize,
    j: usize,
    index: u32,
}

/// The entries of the trace matrix, by the range of their exponents of u.
struct Supports<'a> {
    nucleus: &'a Nucleus,
    by_index: Vec<Range<u32>>,
    /// For each i, by increasing power of θ.
    edges: Vec<Vec<Edge>>,
}

/// The least and the greatest exponent of u.
#[derive(Default)]
struct Extremes {
    valuation: usize,
    degree: usize,
}

/// The components that the determinant depends on, each pruned.
pub(super) fn split(problem: &Problem, nucleus: &Nucleus, monitor: &Monitor) -> Result<Vec<Component>> {
    let precision = problem.working.digits;
    let supports = Supports::new(problem, nucleus, monitor)?;
    let entries: usize = (0..nucleus.dimension()).map(|row| supports.edges_of(row).len()).sum();
    limits::check("the number of entries in the trace matrix", entries as f64, MAX_SPARSE_ENTRIES)?;
    let parts = cyclic_components(nucleus.dimension(), |row| supports.row(row).map(|(column, _)| column));
    let largest = parts.iter().map(Vec::len).max().unwrap_or(0);
    limits::check("the dimension of a component of the trace matrix", largest as f64, MAX_DIMENSION)?;
    let dense_entries: usize = parts.iter().map(|rows| rows.len().pow(2)).sum();
    limits::check("the number of entries in the trace matrix", dense_entries as f64, MAX_SPARSE_ENTRIES)?;

    let mut components = Vec::new();
    let mut positions = vec![None; nucleus.dimension()];
    let mut scratch = memory::filled(Pattern::ZERO, supports.by_index.len());
    let valuations = memory::collected(supports.by_index.iter().map(|support| support.start as usize));
    for mut rows in parts {
        monitor.check()?;
        if problem.place.prime().is_some() {
            // The reduction starts from the powers of θ with the least valuations, which leaves the most terms to skip.
            rows.reverse();
        }
        let mut pattern = supports.pattern(&rows, &mut positions)?;
        let mut sums = supports.sums_of_row_maxima(&mut pattern)?;
        // Each entry lies on a cycle, and no cycle is longer than this.
        if sums.valuation >= precision {
            pattern = pattern.pruned(&valuations, precision, monitor)?;
            sums = supports.sums_of_row_maxima(&mut pattern)?;
        }
        if pattern.dimension > 0 {
            let pattern = pattern.numbered(&mut scratch)?;
            let entry_len = pattern.occurring.iter().map(|&index| supports.by_index[index].end).max().unwrap_or(0);
            components.push(Component {
                pattern,
                precision: precision.min(sums.degree + 1),
                entry_len: entry_len as usize,
            });
        }
    }
    Ok(components)
}

/// For each power of θ in the entry, the range of the exponents of u that go with it.
fn supports_by_theta(entry: &LocalEntry, starts_at_zero: bool) -> Vec<(usize, Range<usize>)> {
    let mut supports = Vec::new();
    for theta_exponent in 0..entry.by_power.iter().map(Vec::len).max().unwrap_or(0) {
        let has_term = |in_theta: &Vec<u64>| in_theta.get(theta_exponent).is_some_and(|&code| code != 0);
        if let Some(last) = entry.by_power.iter().rposition(has_term) {
            let first = if starts_at_zero { 0 } else { entry.by_power.iter().position(has_term).unwrap_or(last) };
            supports.push((theta_exponent, first..last + 1));
        }
    }
    supports
}

impl<'a> Supports<'a> {
    fn new(problem: &Problem, nucleus: &'a Nucleus, monitor: &Monitor) -> Result<Self> {
        let rank = nucleus.rank;
        let precision = problem.working.digits;
        let exponents = nucleus.entry_exponents();
        limits::check(
            "the number of entries in the trace matrix",
            (rank * rank * exponents.len()) as f64,
            MAX_SPARSE_ENTRIES,
        )?;
        let mut of_rho: Vec<_> = nucleus.rho_exponents().into_iter().map(|m| (m, nucleus.rho.support(m))).collect();
        of_rho.retain(|(_, support)| !support.is_empty());
        let mut by_index = memory::filled(0..0, rank * rank * exponents.len());
        for (entry, supports) in problem.model.matrix.entries().zip(by_index.chunks_mut(exponents.len())) {
            let entry = LocalEntry::new(problem.place, problem.model.degrees.t, entry);
            for (phi_exponent, in_phi) in supports_by_theta(&entry, problem.place.root_degree() > 1) {
                monitor.check()?;
                for (rho_exponent, in_rho) in &of_rho {
                    let Ok(position) = exponents.binary_search(&(phi_exponent + rho_exponent)) else { continue };
                    let product = in_phi.start + in_rho.start..precision.min(in_phi.end + in_rho.end - 1);
                    extend(&mut supports[position], product);
                }
            }
        }
        let mut edges: Vec<Vec<Edge>> = (0..rank).map(|_| Vec::new()).collect();
        for (position, &theta_exponent) in exponents.iter().enumerate() {
            for entry in 0..rank * rank {
                let index = entry * exponents.len() + position;
                if !by_index[index].is_empty() {
                    memory::reserve(&mut edges[entry / rank], 1);
                    edges[entry / rank].push(Edge { theta_exponent, j: entry % rank, index: index as u32 });
                }
            }
        }
        Ok(Self { nucleus, by_index, edges })
    }

    /// Row k·r + i has the powers of θ from the top exponent of k down by less than K.
    fn edges_of(&self, row: usize) -> &[Edge] {
        let edges = &self.edges[row % self.nucleus.rank];
        let top = self.nucleus.top_exponent(row / self.nucleus.rank);
        let start = edges.partition_point(|edge| edge.theta_exponent + self.nucleus.len <= top);
        &edges[start..edges.partition_point(|edge| edge.theta_exponent <= top)]
    }

    /// The columns and the indices of the entries of a row.
    fn row(&self, row: usize) -> impl Iterator<Item = (usize, u32)> {
        let rank = self.nucleus.rank;
        let top = self.nucleus.top_exponent(row / rank);
        self.edges_of(row).iter().map(move |edge| ((top - edge.theta_exponent) * rank + edge.j, edge.index))
    }

    /// The submatrix on these rows and columns. `positions` has `None` for each row of the whole matrix, and is left so.
    fn pattern(&self, rows: &[usize], positions: &mut [Option<u32>]) -> Result<Pattern> {
        for (position, &row) in rows.iter().enumerate() {
            positions[row] = Some(position as u32);
        }
        let mut indices = memory::filled(0, rows.len().pow(2));
        threads::map_rows(&mut indices, rows.len(), &|i, targets| {
            targets.fill(Pattern::ZERO);
            for (column, index) in self.row(rows[i]) {
                if let Some(position) = positions[column] {
                    targets[position as usize] = index;
                }
            }
        })?;
        for &row in rows {
            positions[row] = None;
        }
        Ok(Pattern { dimension: rows.len(), indices })
    }

    fn sums_of_row_maxima(&self, pattern: &mut Pattern) -> Result<Extremes> {
        let maxima = threads::map_rows(&mut pattern.indices, pattern.dimension, &|_, row| {
            let mut maximum = Extremes::default();
            for support in row.iter().filter_map(|&index| self.by_index.get(index as usize)) {
                maximum.valuation = maximum.valuation.max(support.start as usize);
                maximum.degree = maximum.degree.max(support.end as usize - 1);
            }
            maximum
        })?;
        Ok(Extremes {
            valuation: maxima.iter().map(|maximum| maximum.valuation).sum(),
            degree: maxima.iter().map(|maximum| maximum.degree).sum(),
        })
    }
}

fn extend(support: &mut Range<u32>, more: Range<usize>) {
    if more.is_empty() {
        return;
    }
    let start = if support.start == support.end { more.start as u32 } else { support.start.min(more.start as u32) };
    *support = start..support.end.max(more.end as u32);
}
