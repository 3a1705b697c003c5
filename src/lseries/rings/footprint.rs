//! The memory of a job, and what it may do with the rest.

use crate::backend::Arena;
use crate::charpoly::Algorithm;
use crate::error::Result;
use crate::options::Options;
use crate::resources::memory;
use crate::series::{Resources, SeriesRing, working_set};
use crate::tuning::{
    ARENA_BATCH_BYTES, ARENA_JOB_BYTES, LARGE_JOB_BYTES, LIKELY_SHARE_OF_NEEDED, LIKELY_SHARE_OF_PREPARED,
    PREPARED_BYTES,
};

/// The bytes that one series of a ring takes at most.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub plain: f64,
    pub prepared: f64,
}

/// What stands beside a series in a list of operands.
const HEADER_BYTES: usize = 64;

/// The tables of a transform and its scratch take about as much as so many prepared series.
const TABLES: f64 = 2.0;

impl Sizes {
    pub fn of(ring: &impl SeriesRing) -> Self {
        Self { plain: Self::plain(ring), prepared: ring.prepared_bytes(None) as f64 }
    }

    /// The bytes of a series that is not prepared. To find the others, a ring has to choose its transform.
    pub fn plain(ring: &impl SeriesRing) -> f64 {
        (ring.element_bytes() + HEADER_BYTES) as f64
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Footprint {
    /// The bytes without which the job cannot run.
    pub needed: f64,
    /// The further bytes that would keep every operand prepared.
    pub prepared: f64,
}

impl Footprint {
    /// The footprint of det(1 − T·A) in this dimension, beside its `entries`, of which so many are distinct.
    pub fn of_determinant(sizes: Sizes, algorithm: Algorithm, dimension: usize, entries: f64, threads: usize) -> Self {
        let n = dimension as f64;
        // Hessenberg holds half a matrix for X, half a matrix of leading minors, and a few columns. Berkowitz holds less.
        // FLINT's own algorithm copies the matrix, into a form that is several times as large.
        let series = if algorithm == Algorithm::GrMatCharpoly { 5.0 * n * n } else { n * n } + 3.0 * n;
        let being_multiplied = working_set(dimension, threads) as f64 * sizes.prepared;
        let tables = TABLES * sizes.prepared;
        Self { needed: series * sizes.plain + being_multiplied + tables, prepared: (entries + series) * sizes.prepared }
    }

    /// The footprint of a product or a quotient of polynomials in T with so many terms in all.
    pub fn of_product(sizes: Sizes, terms: usize, threads: usize) -> Self {
        let being_multiplied = (working_set(0, threads) as f64 + TABLES) * sizes.prepared;
        Self { needed: 2.0 * terms as f64 * sizes.plain + being_multiplied, prepared: terms as f64 * sizes.prepared }
    }

    /// The footprint of two stages, of which one frees its memory before the other starts.
    pub fn or(self, other: Self) -> Self {
        Self { needed: self.needed.max(other.needed), prepared: self.prepared.max(other.prepared) }
    }

    /// The footprint of a job that also holds these bytes throughout.
    pub fn beside(self, bytes: f64) -> Self {
        Self { needed: self.needed + bytes, ..self }
    }

    /// About the most bytes that the job holds at one time. It refuses as `budget` does.
    pub fn likely_peak(self, max_memory: Option<u64>) -> Result<f64> {
        let budget = self.budget(max_memory)?.map_or(f64::INFINITY, |bytes| bytes as f64);
        Ok(LIKELY_SHARE_OF_NEEDED * self.needed + budget.min(LIKELY_SHARE_OF_PREPARED * self.prepared))
    }

    /// The arena, if the job is large and the memory ample. It holds some buffers that the job does not need.
    pub fn arena(self, max_memory: Option<u64>) -> Option<Arena> {
        let all = self.needed + self.prepared;
        if all < ARENA_JOB_BYTES {
            return None;
        }
        let held = self.budget(max_memory).ok()?.map_or(all, |prepared| self.needed + prepared as f64);
        let with_arena = 1.25 * held + (4 * ARENA_BATCH_BYTES) as f64;
        memory::spare(with_arena, 0.0, max_memory).is_ok().then(Arena::open)
    }

    /// The bytes for prepared operands, or `None` if all of them fit. It refuses if the needed ones do not.
    pub fn budget(self, max_memory: Option<u64>) -> Result<Option<usize>> {
        let mut spare = memory::spare(self.needed, self.needed + self.prepared, max_memory)?;
        if max_memory.is_none() {
            spare = spare.min(PREPARED_BYTES.max(self.prepared - LARGE_JOB_BYTES));
        }
        Ok((spare < self.prepared).then_some(spare as usize))
    }
}

/// The threads and the budget of a job that has this footprint on so many threads. Each thread has its own scratch, so a
/// job that lacks the memory for all runs on one, as does one that is not `worth_sharing`.
pub(crate) fn resources<'a>(
    options: &'a Options,
    worth_sharing: bool,
    footprint: &dyn Fn(usize) -> Result<Footprint>,
) -> Result<Resources<'a>> {
    let on = |threads| -> Result<Resources> {
        Ok(Resources { threads, budget: footprint(threads)?.budget(options.max_memory)?, monitor: &options.monitor })
    };
    let alone = on(1)?;
    match if worth_sharing { options.thread_count()? } else { 1 } {
        1 => Ok(alone),
        threads => Ok(on(threads).unwrap_or(alone)),
    }
}
