//! The tables of a transform, and the bound on those that are kept for later jobs.

use super::super::cpu::Cpu;
use super::bound::Folding;
use super::packing::Weights;
use super::twiddles::Twiddles;
use crate::resources::cache::Cache;
use crate::tuning::{KEPT_TABLE_BYTES, SHORT_PERIOD};
use std::sync::Arc;

pub(super) struct Tables {
    pub twiddles: Arc<Twiddles>,
    /// The weights of the forward and of the inverse transform.
    pub weights: [Weights; 2],
}

/// All that tables depend on.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    lanes: usize,
    period: usize,
    bits: u32,
}

impl Tables {
    /// Whether they are so small that a layout may hold them for as long as its field lives.
    pub fn are_short(folding: Folding) -> bool {
        folding.period <= SHORT_PERIOD
    }

    pub fn of(cpu: Cpu, folding: Folding) -> Arc<Self> {
        /// Long tables do not push short ones out, since those would then be held twice.
        static KEPT: [Cache<Key, Arc<Tables>>; 2] = [Cache::new(KEPT_TABLE_BYTES), Cache::new(KEPT_TABLE_BYTES / 8)];
        let kept = &KEPT[usize::from(Self::are_short(folding))];
        let lanes = cpu.lanes();
        let len = folding.period / 2;
        let bytes = Twiddles::bytes(cpu, len) + len / lanes * size_of::<f64>();
        kept.get_or_build(Key { lanes, period: folding.period, bits: folding.bits }, bytes, |_| {
            let of_same_length = kept.find(|key| key.lanes == lanes && key.period == folding.period);
            let twiddles =
                of_same_length.map_or_else(|| Arc::new(Twiddles::new(cpu, len)), |other| other.twiddles.clone());
            Arc::new(Self { twiddles, weights: Weights::both(folding, lanes) })
        })
    }
}
