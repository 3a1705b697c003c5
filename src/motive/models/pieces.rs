//! A summand as a product of simpler L-series: those of the diagonal blocks of its model, each in its own maximal model.

use super::triangular::diagonal_blocks;
use crate::budgets::MAX_TESTED_SIZE;
use crate::error::{ErrorKind, Result, within_limits};
use crate::motive::definition::PlacedSummand;
use crate::motive::{Motive, Summand};
use crate::poly::{Bivariate, Poly, PolyMatrix};
use crate::resources::monitor::Monitor;
use num_bigint::BigInt;
use std::sync::Arc;

/// Motives of one summand each, whose L-series **as given** multiply to that of another, up to some local factors.
pub(crate) struct Pieces {
    pub motives: Vec<Motive>,
    /// The primes at which the local factors may differ.
    pub primes: Vec<Poly>,
}

impl Summand {
    /// The pieces of this summand's maximal model, or of its matrix as given.
    pub fn pieces(self: &Arc<Self>, as_given: bool, monitor: &Monitor) -> Result<Pieces> {
        let mut pieces = Pieces { motives: Vec::new(), primes: Vec::new() };
        let matrix = if as_given || self.is_of_t_module {
            self.given_model()?.matrix
        } else {
            pieces.primes.extend(self.non_maximal_primes(monitor)?.iter().map(|at| at.prime().clone()));
            self.first_model(monitor)?.matrix.clone()
        };
        self.add_pieces(diagonal_blocks(&self.field, matrix), &self.twist, &mut pieces, monitor)?;
        pieces.primes.sort();
        pieces.primes.dedup();
        Ok(pieces)
    }

    fn add_pieces(
        self: &Arc<Self>,
        blocks: Vec<PolyMatrix>,
        twist: &BigInt,
        pieces: &mut Pieces,
        monitor: &Monitor,
    ) -> Result<()> {
        for block in blocks.into_iter().filter(|block| !block.entries().all(Bivariate::is_zero)) {
            let mut of_block = Self::new(&self.field, block, vec![1], twist.clone())?;
            of_block.is_of_t_module = self.is_of_t_module && !is_small_motive(&of_block)?;
            // As a rule the only block is this summand, whose models are then not found again.
            let is_same = of_block == **self && of_block.is_of_t_module == self.is_of_t_module;
            let mut summand = if is_same { self.clone() } else { Arc::new(of_block) };
            if !summand.is_of_t_module && !summand.is_given_maximal(monitor)? {
                pieces.primes.extend(summand.primes_where_not_maximal(monitor)?);
                let model = summand.compact_maximal_model(monitor)?.unwrap_or(summand.first_model(monitor)?);
                let mut smaller = diagonal_blocks(&self.field, model.matrix.clone());
                if smaller.len() > 1 {
                    self.add_pieces(smaller, &summand.twist, pieces, monitor)?;
                    continue;
                }
                summand = Arc::new(Self::new(&self.field, smaller.remove(0), vec![1], summand.twist.clone())?);
            }
            let part = PlacedSummand { positions: (0..summand.rank()).collect(), summand };
            pieces.motives.push(Motive::assemble(&self.field, vec![part])?);
        }
        Ok(())
    }
}

/// Whether a block of a t-module is the matrix of a motive. It then has a maximal model, whose bound may be sharper.
fn is_small_motive(block: &Summand) -> Result<bool> {
    if block.size() > MAX_TESTED_SIZE {
        return Ok(false);
    }
    match block.validate() {
        Err(error) if error.kind() == ErrorKind::NotAMotive => Ok(false),
        outcome => Ok(within_limits(outcome)?.is_some()),
    }
}
