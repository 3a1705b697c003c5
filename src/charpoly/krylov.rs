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
use crate::resources::parallel;
use crate::series::SeriesRing;
use crate::tuning::BLOCK_PLANES;
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::slice;

pub(crate) struct Krylov<'l, 'a, R: SeriesRing> {
    layout: &'l Planes<'a, R>,
    stage: &'static str,
    square: Box<dyn Store>,
    span: Span<'l, 'a, R>,
    /// For each generator so far, the columns that its chain has given.
    chains: Vec<Vec<usize>>,
    rng: ChaCha8Rng,
}

/// The span of the Krylov vectors so far.
struct Span<'l, 'a, R: SeriesRing> {
    layout: &'l Planes<'a, R>,
    basis: Echelon<'l, R, Planes<'a, R>>,
    /// Each column of the basis, as a combination of the Krylov vectors that have given a column.
    combinations: Box<dyn Store>,
}

/// For each generator so far, the codes of the coefficients of its polynomial f_i. That of the chain that has ended is monic. Each
/// other has a lower degree than the length of its chain.
pub(crate) type Relation = Vec<Vec<u64>>;

impl<'l, 'a, R: SeriesRing> Krylov<'l, 'a, R> {
    /// The precision of the layout is 1.
    pub fn new(layout: &'l Planes<'a, R>, stage: &'static str) -> Self {
        let is_shared = layout.is_worth_sharing(layout.dimension().pow(2));
        let (square, span) = parallel::join(is_shared, || layout.square(), || Span::new(layout));
        Self { layout, stage, square, span, chains: Vec::new(), rng: ChaCha8Rng::seed_from_u64(0) }
    }

    /// The dimension of the space that the chains so far leave over.
    pub fn missing(&self) -> usize {
        self.layout.dimension() - self.span.basis.len()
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
        let square = &*self.square;
        let first_chain = self.chains.len();
        let mut relations = vec![None; generators.len()];
        self.chains.resize(first_chain + generators.len(), Vec::new());
        let mut open: Vec<usize> = (first_chain..self.chains.len()).collect();
        let mut heads = generators;
        let mut turns = 1;
        while !open.is_empty() {
            layout.multiplier().monitor.report(self.stage, self.span.basis.len(), layout.dimension())?;
            // Few chains take several turns for one block. All that a chain gives after its end is in the span too.
            let mut block = Vec::new();
            for _ in 1..turns {
                let next = images(layout, square, &heads);
                block.extend(std::mem::replace(&mut heads, next));
            }
            let mut column = self.span.basis.len();
            // The next heads do not depend on the basis, so they fill the gaps that its sequential steps leave.
            let is_shared = layout.is_worth_sharing(layout.dimension().pow(2));
            let insert = || self.span.insert(block.iter().chain(&heads));
            let (inserted, next) = parallel::join(is_shared, insert, || images(layout, square, &heads));
            heads = next;
            for (index, (is_new, combination)) in inserted?.iter().enumerate() {
                let chain = open[index % open.len()];
                if *is_new {
                    self.chains[chain].push(column);
                    column += 1;
                } else if relations[chain - first_chain].is_none() {
                    relations[chain - first_chain] = Some(self.relation(chain, combination));
                }
            }
            let still_open = open.into_iter().zip(heads).filter(|(chain, _)| relations[chain - first_chain].is_none());
            (open, heads) = still_open.unzip();
            turns = (2 * turns).min(BLOCK_PLANES / layout.ring().shape.planes() / open.len().max(1)).max(1);
        }
        Ok(relations.into_iter().flatten().collect())
    }

    /// The relation which says that the next vector of a chain, plus this combination, is zero.
    fn relation(&self, chain: usize, combination: &Vector) -> Relation {
        let code = |&column: &usize| self.layout.ring().codes(&combination.entry(column))[0];
        let mut relation: Relation = self.chains.iter().map(|columns| columns.iter().map(code).collect()).collect();
        relation[chain].push(1);
        relation
    }
}

fn images<R: SeriesRing>(layout: &Planes<R>, square: &dyn Store, vectors: &[Vector]) -> Vec<Vector> {
    let n = layout.dimension();
    let mut images = vec![layout.zero_vector(n); vectors.len()];
    layout.ring().add_products(square, Rectangle { rows: 0..n, columns: 0..n }, vectors, &mut images);
    images
}

impl<'l, 'a, R: SeriesRing> Span<'l, 'a, R> {
    fn new(layout: &'l Planes<'a, R>) -> Self {
        let combinations = layout.ring().zero_matrix(Form::Upper, layout.dimension());
        Self { layout, basis: Echelon::new(layout), combinations }
    }

    /// For each Krylov vector in turn, whether it has given a column, and the combination that has reduced it.
    fn insert<'v>(&mut self, vectors: impl Iterator<Item = &'v Vector>) -> Result<Vec<(bool, Vector)>> {
        let mut block: Vec<Vector> = vectors.map(|vector| vector.permuted(&self.basis.order)).collect();
        let known = self.basis.len();
        let is_new: Vec<bool> = self.basis.insert(&mut block)?.iter().map(Option::is_some).collect();
        let combinations = self.combinations_of(&block, &is_new, known);
        Ok(is_new.into_iter().zip(combinations).collect())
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
}
