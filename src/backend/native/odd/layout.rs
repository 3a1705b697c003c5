//! The choice of float, limbs and block length: the cheapest that the error bound allows.

use super::super::cpu::Cpu;
use super::super::lanes::Float;
use super::bound::Bound;
use super::embedding::Embedding;
use super::limbs::Limbs;
use super::twiddles::{MAX_LOG_LEN, twiddles};
use crate::backend::presentation::{Presentation, small_irreducibles};
use crate::field::{Field, FiniteField};
use crate::tuning::{CYCLES_PER_CALL, CYCLES_PER_FETCH, CYCLES_PER_LEVEL, CYCLES_PER_PLANE, CYCLES_PER_PRODUCT};
use std::sync::{Arc, OnceLock};

/// Lengths up to 2^32 fall into classes a quarter of an octave wide, which share a layout.
const LENGTH_CLASSES: usize = 4 * 33;

/// What a field of odd characteristic needs for its transforms, built once.
pub(super) struct Lifting {
    pub presentation: Presentation,
    /// Without limbs and, for a large prime, with them.
    pub embeddings: Vec<(Embedding, Bound)>,
    /// The layouts of single products, by instruction set and class of length.
    layouts: [OnceLock<Box<[OnceLock<Layout>]>>; 3],
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub float: Float,
    /// An index into `Lifting::embeddings`.
    pub embedding: usize,
    pub block_len: usize,
    pub capacity: usize,
    pub twiddles: &'static [u64],
}

impl Lifting {
    pub fn of(field: &FiniteField) -> Arc<Self> {
        field.memo(|| Self::new(field))
    }

    fn new(field: &FiniteField) -> Self {
        let p = field.characteristic();
        let embed = |modulus: &[i64], limbs| {
            let embedding = Embedding::new(modulus, limbs)?;
            let bound = Bound::new(&embedding, modulus, p);
            Some((embedding, bound))
        };
        // The bound costs the fourth power of the degree, so large fields compare fewer moduli.
        let compared = (128 / field.degree()).min(4 * field.degree() - 3);
        let candidates = small_irreducibles(field).filter_map(|modulus| Some((embed(&modulus, None)?, modulus)));
        let (plain, modulus) = candidates
            .filter(|((_, bound), _)| bound.capacity(Float::Double, 64) > 0)
            .take(compared)
            .min_by(|((_, a), _), ((_, b), _)| a.gain.total_cmp(&b.gain))
            .expect("some small modulus has distinct complex roots");
        let split = Limbs::new(p).and_then(|limbs| embed(&modulus, Some(limbs)));
        let embeddings = [plain].into_iter().chain(split).collect();
        Self { presentation: Presentation::new(field, modulus), embeddings, layouts: Default::default() }
    }

    /// The layout for one product of which `len` terms are wanted.
    pub fn product_layout(&self, cpu: Cpu, len: usize) -> &Layout {
        let shift = len.max(8).saturating_sub(1).ilog2() - 2;
        let quarters = ((len.max(8) - 1) >> shift) + 1;
        let layouts = self.layouts[cpu.set() as usize].get_or_init(|| vec![OnceLock::new(); LENGTH_CLASSES].into());
        layouts[4 * shift as usize + quarters - 5].get_or_init(|| self.layout(cpu, quarters << shift, 1))
    }

    /// The layout for dot products of about `terms` terms at precision `len`.
    pub fn layout(&self, cpu: Cpu, len: usize, terms: usize) -> Layout {
        let mut best = (f64::INFINITY, Float::Double, 0, 0, 0);
        for (index, (embedding, bound)) in self.embeddings.iter().enumerate() {
            // Limbs are split and joined in double precision only.
            for &float in &[Float::Double, Float::Single][..if embedding.limbs.is_some() { 1 } else { 2 }] {
                let lanes = cpu.vector_bytes() / float.bytes();
                let descending = (1..=MAX_LOG_LEN).rev().flat_map(|log| [1 << log, 3 << (log - 1) >> 1]);
                let lengths = descending.filter(|&block_len: &usize| {
                    block_len.is_multiple_of(2 * lanes) && block_len < (2 * len).max(2 * lanes + 1)
                });
                let feasible = lengths.map(|m| (m, bound.capacity(float, m))).filter(|&(_, capacity)| capacity > 0);
                for (block_len, capacity) in feasible.take(8) {
                    let cost = cycles(embedding.planes, lanes, block_len, len.div_ceil(block_len), terms, capacity);
                    if cost < best.0 {
                        best = (cost, float, index, block_len, capacity);
                    }
                }
            }
        }
        let (_, float, embedding, block_len, capacity) = best;
        Layout { float, embedding, block_len, capacity, twiddles: twiddles(float, block_len) }
    }
}

/// The cost of one dot product, with the transforms that an algorithm spends on its factors.
fn cycles(planes: usize, lanes: usize, block_len: usize, blocks: usize, terms: usize, capacity: usize) -> f64 {
    let vectors = (planes * block_len / lanes) as f64;
    let levels = f64::from(block_len.trailing_zeros() + if block_len.is_power_of_two() { 0 } else { 2 });
    let transform = vectors * (levels * CYCLES_PER_LEVEL + (planes + 2) as f64 * CYCLES_PER_PLANE) + CYCLES_PER_CALL;
    let (blocks, terms) = (blocks as f64, terms as f64);
    let pairs = terms * blocks * (blocks + 1.0) / 2.0;
    let inverses =
        if terms * blocks <= capacity as f64 { blocks } else { blocks.max(pairs / capacity as f64 + blocks / 2.0) };
    // The factors of a single product are often half as long as the result, which one block cannot use.
    let forwards = if terms == 1.0 { (1.5 * blocks).ceil() } else { 1.5 * blocks };
    (forwards + inverses) * transform + vectors * (pairs * CYCLES_PER_PRODUCT + terms * blocks * CYCLES_PER_FETCH)
}
