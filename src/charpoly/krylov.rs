//! The relations between Krylov vectors over a field, in blocks.
//!
//! Each generator e gives a **chain** e, A·e, A²·e, …. The chains take turns, and one ends where it falls into the span of all vectors
//! before it. That is a relation Σ f_i(A)·e_i = 0. Once all chains have ended, their span is stable under A, and the determinant of
//! the relations is the characteristic polynomial on it. Hessenberg's reduction multiplies by one vector at a time, and waits for the
//! memory. Here the products are by as many vectors as there are chains.

use super::echelon::Echelon;
use super::layout::{Layout, Planes};
use crate::dense::{Form, Rectangle, Store, Vector};
use crate::error::Result;
use crate::series::SeriesRing;
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::slice;

pub(crate) struct Krylov<'l, 'a, R: SeriesRing> {
    layout: &'l Planes<'a, R>,
    stage: &'static str,
    square: Box<dyn Store>,
    basis: Echelon<'l, R, Planes<'a, R>>,
    /// Each column of the basis, as a combination of the Krylov vectors that have given a column.
    combinations: Box<dyn Store>,
    /// For each generator so far, the columns that its chain has given.
    chains: Vec<Vec<usize>>,
    rng: ChaCha8Rng,
}

/// For each generator so far, the codes of the coefficients of its polynomial f_i. That of the chain that has ended is monic. Each
/// other has a lower degree than the length of its chain.
pub(crate) type Relation = Vec<Vec<u64>>;

impl<'l, 'a, R: SeriesRing> Krylov<'l, 'a, R> {
    /// The precision of the layout is 1.
    pub fn new(layout: &'l Planes<'a, R>, stage: &'static str) -> Self {
        Self {
            layout,
            stage,
            square: layout.square(),
            basis: Echelon::new(layout),
            combinations: layout.ring().zero_matrix(Form::Upper, layout.dimension()),
            chains: Vec::new(),
            rng: ChaCha8Rng::seed_from_u64(0),
        }
    }

    /// The dimension of the space that the chains so far leave over.
    pub fn missing(&self) -> usize {
        self.layout.dimension() - self.basis.len()
    }

    /// Any generators give a true result. Random ones give few chains, and of nearly equal lengths.
    pub fn random_generator(&mut self) -> Vector {
        let mut vector = self.layout.zero_vector(self.layout.dimension());
        let p = self.layout.ring().shape.p;
        for residue in vector.tiles_mut().flatten().flatten() {
            *residue = self.rng.random_range(0..p);
        }
        vector
    }

    /// Follows the chains of these generators to their ends, and gives their relations in the same order.
    pub fn close(&mut self, generators: Vec<Vector>) -> Result<Vec<Relation>> {
        let layout = self.layout;
        let first_chain = self.chains.len();
        let mut relations = vec![None; generators.len()];
        self.chains.resize(first_chain + generators.len(), Vec::new());
        let mut open: Vec<usize> = (first_chain..self.chains.len()).collect();
        let mut heads = generators;
        let mut turns = 1;
        while !open.is_empty() {
            layout.multiplier().monitor.report(self.stage, self.basis.len(), layout.dimension())?;
            // Few chains take several turns for one block. All that a chain gives after its end is in the span too.
            let mut block = Vec::with_capacity(turns * open.len());
            for _ in 0..turns {
                block.extend(heads.iter().map(|head| head.permuted(&self.basis.order)));
                heads = self.images(&heads);
            }
            let known = self.basis.len();
            let is_new: Vec<bool> = self.basis.insert(&mut block)?.iter().map(Option::is_some).collect();
            let combinations = self.combinations_of(&block, &is_new, known);
            let mut column = known;
            for (index, combination) in combinations.iter().enumerate() {
                let chain = open[index % open.len()];
                if is_new[index] {
                    self.chains[chain].push(column);
                    column += 1;
                } else if relations[chain - first_chain].is_none() {
                    relations[chain - first_chain] = Some(self.relation(chain, combination));
                }
            }
            let still_open = open.into_iter().zip(heads).filter(|(chain, _)| relations[chain - first_chain].is_none());
            (open, heads) = still_open.unzip();
            turns = (2 * turns).min(layout.block_width() / open.len().max(1)).max(1);
        }
        Ok(relations.into_iter().flatten().collect())
    }

    fn images(&self, vectors: &[Vector]) -> Vec<Vector> {
        let n = self.layout.dimension();
        let mut images = vec![self.layout.zero_vector(n); vectors.len()];
        self.layout.ring().add_products(&*self.square, Rectangle { rows: 0..n, columns: 0..n }, vectors, &mut images);
        images
    }

    /// X·h for the coefficients h of each vector of a block, as a combination of Krylov vectors. A new column is its own Krylov vector
    /// plus that, and is recorded. The basis had `known` columns before the block.
    fn combinations_of(&mut self, block: &[Vector], is_new: &[bool], known: usize) -> Vec<Vector> {
        let ring = self.layout.ring();
        let mut combinations = vec![ring.zero_vector(self.layout.dimension()); block.len()];
        ring.add_products(
            &*self.combinations,
            Rectangle { rows: 0..known, columns: 0..known },
            block,
            &mut combinations,
        );
        let mut len = known;
        for (index, combination) in combinations.iter_mut().enumerate() {
            let recent = Rectangle { rows: 0..len, columns: known..len };
            ring.add_products(&*self.combinations, recent, &block[index..=index], slice::from_mut(combination));
            if is_new[index] {
                combination.set_entry(len, &[1]);
                self.combinations.set_column(len, 0..len + 1, combination);
                len += 1;
            }
        }
        combinations
    }

    /// The relation which says that the next vector of a chain, plus this combination, is zero.
    fn relation(&self, chain: usize, combination: &Vector) -> Relation {
        let code = |&column: &usize| self.layout.ring().codes(&combination.entry(column))[0];
        let mut relation: Relation = self.chains.iter().map(|columns| columns.iter().map(code).collect()).collect();
        relation[chain].push(1);
        relation
    }
}
