//! Anderson t-motives over F_q(θ): their constructions, maximal models and local factors.

mod block;
mod constructions;
mod entry;
mod euler;
mod lattice;
mod local_factor;
mod maximal;
mod model;
mod powers;
mod reduction;

pub(crate) use block::{Block, Model};
pub(crate) use constructions::same_field;
pub(crate) use entry::{Entry, magnitude};
pub use local_factor::LocalFactor;
pub(crate) use maximal::Repair;
pub use model::MaximalModel;

use crate::error::{Result, refuse};
use crate::field::FiniteField;
use crate::limits::{self, MAX_DIMENSION};
use crate::poly::bivariate;
use num_traits::Signed;
use std::sync::Arc;

/// An Anderson t-motive over F_q(θ), with a basis: τ = (t − θ)^(−h)·Φ, where row i of Φ is the image of e_i.
///
/// A `Motive` is valid by construction and immutable. Clones are cheap and share what has been computed, such
/// as the maximal model. Two motives are equal when their matrices are, which is stronger than isomorphism.
///
/// ```
/// use tmotive::{FiniteField, Motive, Place};
/// let f3 = FiniteField::new(3)?;
/// let motive = Motive::carlitz(&f3)?.tensor_power(-2)?;
/// assert_eq!(motive, Motive::parse(&f3, "dual(carlitz)^2")?);
/// let series = motive.lseries(&Place::parse(&f3, "t")?, 100)?;
/// let valuations: Vec<_> = series.coefficients().iter().map(|a| a.valuation()).collect();
/// assert_eq!(valuations, [0, 0, 4, 20, 72]);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Motive {
    field: FiniteField,
    /// The direct summands that the zeros of the matrix show, in the order of their first basis vectors.
    summands: Arc<[Summand]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Summand {
    /// The positions of the block's basis vectors in the motive's basis, in increasing order.
    positions: Vec<usize>,
    block: Arc<Block>,
}

impl Motive {
    /// The motive whose Φ has Σ `rows[i][j][k][l]`·t^k·θ^l in row i and column j, with h = 0.
    ///
    /// Use [`twist`](Self::twist) for another h and [`divided_by`](Self::divided_by) for a denominator. The cost
    /// is that of the determinant.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive};
    /// let f3 = FiniteField::new(3)?;
    /// let t_minus_theta = vec![vec![0, 2], vec![1]];
    /// assert_eq!(Motive::from_coefficients(&f3, &[vec![t_minus_theta]])?, Motive::carlitz(&f3)?);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a code is not below q, the matrix is not square or is too large, or det Φ is not Δ(θ)·(t − θ)^m.
    pub fn from_coefficients(field: &FiniteField, rows: &[Vec<Vec<Vec<u64>>>]) -> Result<Self> {
        let entry = |codes: &Vec<Vec<u64>>| {
            let coefficients: Result<_> = codes.iter().map(|c| field.checked_polynomial(c)).collect();
            Ok(Entry::polynomial(bivariate::trimmed(coefficients?)))
        };
        Self::from_entries(field, rows.iter().map(|row| row.iter().map(entry).collect()).collect::<Result<_>>()?)
    }

    pub(crate) fn from_entries(field: &FiniteField, rows: Vec<Vec<Entry>>) -> Result<Self> {
        field.check_constant_field()?;
        let rank = rows.len();
        if rank == 0 {
            refuse!(NotAMotive, "the matrix has no rows");
        }
        if let Some(i) = rows.iter().position(|row| row.len() != rank) {
            refuse!(
                NotAMotive,
                "the matrix is not square: it has {rank} rows, and row {} has {} entries",
                i + 1,
                rows[i].len()
            );
        }
        check_rank(rank as f64)?;
        let motive = Self::assemble(field, split(field, rows, &(0..rank).collect::<Vec<_>>())?)?;
        motive.blocks().try_for_each(Block::validate)?;
        Ok(motive)
    }

    fn assemble(field: &FiniteField, mut summands: Vec<Summand>) -> Result<Self> {
        let coefficients: f64 = summands.iter().map(|summand| summand.block.size()).sum();
        limits::check("the number of coefficients", coefficients, limits::MAX_COEFFICIENTS)?;
        summands.sort_by_key(|summand| summand.positions[0]);
        Ok(Self { field: field.clone(), summands: summands.into() })
    }

    /// The field F_q.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The number of basis vectors.
    pub fn rank(&self) -> usize {
        self.summands.iter().map(|summand| summand.positions.len()).sum()
    }

    /// Whether τ has no pole at t = θ. The L-series is then a polynomial.
    pub fn is_effective(&self) -> bool {
        self.blocks().all(|block| !block.twist.is_positive())
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = &Block> + Clone {
        self.summands.iter().map(|summand| &*summand.block)
    }

    /// Whether each summand has consecutive basis vectors, so that the motive is their sum as it stands.
    pub(crate) fn is_block_diagonal(&self) -> bool {
        self.summands.iter().flat_map(|summand| &summand.positions).copied().eq(0..self.rank())
    }

    /// The matrix of τ.
    pub(crate) fn entries(&self) -> Vec<Vec<Entry>> {
        self.arrange(self.blocks().map(Block::entries))
    }

    /// Puts one matrix for each summand at that summand's positions.
    fn arrange(&self, matrices: impl Iterator<Item = Vec<Vec<Entry>>>) -> Vec<Vec<Entry>> {
        let mut rows = vec![vec![Entry::zero(); self.rank()]; self.rank()];
        for (summand, matrix) in self.summands.iter().zip(matrices) {
            for (&i, row) in summand.positions.iter().zip(matrix) {
                summand.positions.iter().zip(row).for_each(|(&j, entry)| rows[i][j] = entry);
            }
        }
        rows
    }
}

fn check_rank(rank: f64) -> Result<()> {
    limits::check("the rank", rank, MAX_DIMENSION)
}

/// The connected components of the matrix, whose row i stands at `positions[i]`.
fn split(field: &FiniteField, mut rows: Vec<Vec<Entry>>, positions: &[usize]) -> Result<Vec<Summand>> {
    let (mut seen, mut summands) = (vec![false; rows.len()], Vec::new());
    for start in 0..rows.len() {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let (mut members, mut visited) = (vec![start], 0);
        while let Some(&i) = members.get(visited) {
            for (j, seen) in seen.iter_mut().enumerate() {
                let apart = rows[i][j].is_zero() && rows[j][i].is_zero();
                if !*seen && !apart {
                    *seen = true;
                    members.push(j);
                }
            }
            visited += 1;
        }
        members.sort_by_key(|&i| positions[i]);
        let mut row = |i: usize| members.iter().map(|&j| std::mem::replace(&mut rows[i][j], Entry::zero())).collect();
        let block = Block::from_entries(field, members.iter().map(|&i| row(i)).collect())?;
        summands.push(Summand { positions: members.iter().map(|&i| positions[i]).collect(), block: Arc::new(block) });
    }
    Ok(summands)
}
