//! The choice of limbs, blocks, transform length and damping: the cheapest that the error bound allows.

use super::super::cpu::Cpu;
use super::bound::{Bound, Folding};
use super::embedding::Embedding;
use super::limbs::Limbs;
use super::tables::Tables;
use super::twiddles::{MAX_LOG_LEN, RADICES};
use crate::backend::rounding::Rounding;
use crate::field::presentation::{Presentation, small_irreducibles};
use crate::field::{Field, FiniteField};
use crate::resources::cache::{Cache, OnceBox};
use crate::tuning::{CYCLES_PER_CALL, CYCLES_PER_DIGIT, CYCLES_PER_LEVEL, CYCLES_PER_PRODUCT, KEPT_LAYOUTS};
use std::sync::Arc;

/// Lengths up to 2^32 fall into classes a sixteenth of an octave wide, whose single products share a layout.
const LENGTH_CLASSES: usize = 16 * 26;

/// A double has no room for more folds than this.
const MAX_FOLDS: usize = 6;

type LayoutsByLength = Vec<OnceBox<Layout>>;

/// What a field of odd characteristic needs for its transforms, built once.
pub(super) struct Lifting {
    pub presentation: Presentation,
    /// Without limbs and, for a large prime, with them.
    pub(super) embeddings: Vec<(Embedding, Bound)>,
    /// The layouts of single products, by instruction set and class of length.
    products: [OnceBox<LayoutsByLength>; 3],
    /// The layouts of dot products, by lanes, length and terms.
    dots: Cache<[usize; 3], Arc<Layout>>,
}

pub(super) struct Layout {
    /// An index into `Lifting::embeddings`.
    pub embedding: usize,
    pub folding: Folding,
    pub capacity: usize,
    /// Its tables, once they are used and if they are short.
    pub short_tables: OnceBox<Arc<Tables>>,
}

impl Layout {
    pub fn new(embedding: usize, folding: Folding, capacity: usize) -> Self {
        Self { embedding, folding, capacity, short_tables: OnceBox::new() }
    }
}

impl Lifting {
    pub fn of(field: &FiniteField) -> Arc<Self> {
        field.memo(|| Self::new(field))
    }

    fn new(field: &FiniteField) -> Self {
        let _rounding = Rounding::to_nearest();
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
            .filter(|((_, bound), _)| bound.capacity(Folding { block_len: 64, span: 128, period: 128, bits: 0 }) > 0)
            .take(compared)
            .min_by(|((_, a), _), ((_, b), _)| a.gain.total_cmp(&b.gain))
            .expect("some small modulus has distinct complex roots");
        let split = Limbs::new(p).and_then(|limbs| embed(&modulus, Some(limbs)));
        let embeddings = [plain].into_iter().chain(split).collect();
        let presentation = Presentation::new(field, modulus);
        Self { presentation, embeddings, products: Default::default(), dots: Cache::new(KEPT_LAYOUTS) }
    }

    /// The layout for one product of which `len` terms are wanted.
    pub(super) fn product_layout(&self, cpu: Cpu, len: usize) -> &Layout {
        let shift = ((len - 1) | 128).ilog2() as usize - 4;
        let sixteenths = ((len - 1) >> shift) + 1;
        let layouts = cpu.of_width(&self.products);
        let layouts = layouts.get_or_init(|| Box::new((0..LENGTH_CLASSES).map(|_| OnceBox::new()).collect()));
        layouts[16 * (shift - 3) + sixteenths - 1].get_or_init(|| Box::new(self.choose(cpu, sixteenths << shift, 1)))
    }

    /// The layout for dot products of about `terms` terms at precision `len`.
    pub(super) fn dot_layout(&self, cpu: Cpu, len: usize, terms: usize) -> Arc<Layout> {
        let key = [cpu.lanes(), len.next_multiple_of(2 * cpu.lanes()), terms];
        self.dots.get_or_build(key, 1, |_| Arc::new(self.choose(cpu, len, terms)))
    }

    fn choose(&self, cpu: Cpu, len: usize, terms: usize) -> Layout {
        let _rounding = Rounding::to_nearest();
        let (embedding, folding, capacity) = self.cheapest(cpu.lanes(), len, terms);
        Layout::new(embedding, folding, capacity)
    }

    /// The embedding, the folding and its capacity.
    pub(super) fn cheapest(&self, lanes: usize, len: usize, terms: usize) -> (usize, Folding, usize) {
        let mut best = (f64::INFINITY, None);
        for blocks in (0..usize::BITS).map(|log| 1 << log) {
            let block_len = len.div_ceil(blocks).next_multiple_of(2 * lanes);
            let before = best.0;
            let span = if blocks == 1 { block_len } else { 2 * block_len };
            for (index, (embedding, bound)) in self.embeddings.iter().enumerate() {
                for (folding, capacity) in foldings(bound, lanes, block_len, span) {
                    let cost = cycles(embedding.planes, lanes, folding, len.div_ceil(block_len), terms, capacity);
                    if cost < best.0 {
                        best = (cost, Some((index, folding, capacity)));
                    }
                }
            }
            // More blocks only serve to raise the capacity.
            if let Some(choice) = best.1.filter(|choice| best.0 == before || (blocks == 1 && choice.2 >= terms)) {
                return choice;
            }
        }
        unreachable!("the modulus was chosen to allow blocks of 64 terms")
    }
}

/// For each period that can recover `span` terms, the damping with the largest capacity.
pub(super) fn foldings(
    bound: &Bound,
    lanes: usize,
    block_len: usize,
    span: usize,
) -> impl Iterator<Item = (Folding, usize)> {
    let lens = ((2 * lanes).ilog2()..=MAX_LOG_LEN).flat_map(|log| RADICES.map(|radix| radix << log));
    let lens = lens.filter(move |&len| len.ilog2() <= MAX_LOG_LEN && len < 2 * block_len);
    lens.filter(move |len| 2 * len * MAX_FOLDS >= span).filter_map(move |len| {
        let plain = Folding { block_len, span, period: 2 * len, bits: 0 };
        // With fewer bits, the next fold alone can pass a half.
        let least = (2.0 * bound.height * plain.overlap() as f64).log2().max(0.0).ceil() as u32;
        let damped = (least..least + if plain.overlap() == 0 { 1 } else { 14 }).map(|bits| Folding { bits, ..plain });
        damped.map(|folding| (folding, bound.capacity(folding))).filter(|pair| pair.1 > 0).max_by_key(|pair| pair.1)
    })
}

/// The cost of one dot product, with the transforms that an algorithm spends on its factors.
fn cycles(planes: usize, lanes: usize, folding: Folding, blocks: usize, terms: usize, capacity: usize) -> f64 {
    let vectors = (planes * folding.period / 2 / lanes) as f64;
    let levels = (folding.period as f64).log2() + if folding.period.is_power_of_two() { 0.0 } else { 0.5 };
    let packing = (planes * folding.span / lanes) as f64 * CYCLES_PER_DIGIT + vectors * planes as f64;
    let transform = vectors * levels * CYCLES_PER_LEVEL + packing + CYCLES_PER_CALL;
    let (blocks, pairs) = (blocks as f64, (terms * blocks * (blocks + 1) / 2) as f64);
    // The terms of the dot products are taken to spread evenly from none to twice `terms`.
    let (forwards, inverses) = match terms {
        1 => (2.0 * blocks, blocks.max(pairs / capacity as f64)),
        _ => (1.5 * blocks, blocks.max(pairs / capacity as f64 + blocks / 2.0)),
    };
    (forwards + inverses) * transform + vectors * pairs * CYCLES_PER_PRODUCT
}
