//! What a job runs with: its rings, and the memory, the threads and the monitor of its options.

use super::footprint::{Footprint, Sizes};
use crate::backend::native::{Cpu, NativeRings, TinyRings};
use crate::backend::{Arena, Backend, Readiness, RingFamily, RingKind, RingTask, Speed};
use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::field::Field;
use crate::options::Options;
use crate::poly::TruncatedRings;
use crate::resources::memory;
use crate::series::{Multiplier, Resources};
use crate::tuning::{ARENA_BATCH_BYTES, ARENA_JOB_BYTES, PREPARED_SHARE};

/// What a task asks of its rings.
#[derive(Clone, Copy)]
pub(crate) struct RingRequest<'a> {
    /// The rings are over its residue field.
    pub place: &'a Place,
    /// The highest precision.
    pub precision: usize,
    /// The most terms in a dot product.
    pub dot_terms: usize,
}

/// Where the rings of a job come from.
pub(crate) trait RingSource: Copy + Sync {
    fn run<T: RingTask>(self, request: RingRequest, options: &Options, task: T) -> Result<T::Output>;
}

/// The rings of the backend that the options name.
#[derive(Clone, Copy)]
pub(crate) struct OfBackend;

impl RingSource for OfBackend {
    fn run<T: RingTask>(self, request: RingRequest, options: &Options, task: T) -> Result<T::Output> {
        let RingRequest { place, precision, dot_terms } = request;
        let field = place.residue_field();
        let is_large = place.codes_per_digit() > 1;
        // The tiny rings run on any instructions, but those that were named must exist.
        let cpu = || options.instruction_set.map_or(Ok(Cpu::best()), Cpu::new);
        let speed = Speed { takes_tiny_rings: T::TAKES_TINY_RINGS, ..speed_of(place, options) };
        match speed.for_sizes(precision, dot_terms).kind() {
            RingKind::Tiny if T::TAKES_TINY_RINGS => cpu().and_then(|_| task.run(&TinyRings { field })),
            RingKind::Native(_) | RingKind::Tiny => task.run(&NativeRings { field, cpu: cpu()? }),
            RingKind::Polynomials | RingKind::LongDigits => {
                let extension = place.extension().expect("a field without tables is an extension");
                task.run(&TruncatedRings { field: extension, coded: (!is_large).then_some(field) })
            }
            RingKind::Flint if is_large => refuse!(
                Unavailable,
                "the backend {} takes places with q^d below 2^63 only: use the native one",
                Backend::Flint
            ),
            #[cfg(feature = "flint")]
            RingKind::Flint => task.run(&crate::backend::flint::FlintRings { field }),
            #[cfg(not(feature = "flint"))]
            RingKind::Flint => refuse!(
                Unavailable,
                "this build has no FLINT backend: run scripts/build-flint in a checkout, which builds with \
                 `--features flint` (see docs/flint.md)"
            ),
        }
    }
}

/// The backend and the residue field, which decide the rings of a job and what their operations cost.
pub(crate) fn speed_of(place: &Place, options: &Options) -> Speed {
    let readiness = match place {
        place if !place.lacks_tables() => Readiness::Tabulated,
        place if place.codes_per_digit() > 1 => Readiness::Large,
        place if place.residue_field().has_memo() => Readiness::Used,
        _ => Readiness::New,
    };
    Speed {
        backend: options.backend,
        instruction_set: options.instruction_set,
        characteristic: place.field().characteristic(),
        degree: place.field().degree() * place.degree(),
        readiness,
        sizes: [usize::MAX; 2],
        takes_tiny_rings: true,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a, S = OfBackend> {
    pub source: S,
    pub options: &'a Options,
}

impl<'a> Context<'a> {
    pub fn of(options: &'a Options) -> Self {
        Self { source: OfBackend, options }
    }
}

/// Work on long series.
pub(crate) type OnSeries<'a, R, T> = dyn Fn(&Multiplier<R>) -> Result<T> + Sync + 'a;

impl<S: RingSource> Context<'_, S> {
    pub fn with_rings<T: RingTask>(self, request: RingRequest, task: T) -> Result<T::Output> {
        self.source.run(request, self.options, task)
    }

    /// The bytes of a series in the ring that the request would get.
    pub fn sizes(self, request: RingRequest) -> Result<Sizes> {
        struct Measure<'a>(RingRequest<'a>);
        impl RingTask for Measure<'_> {
            type Output = Sizes;

            fn run<F: RingFamily>(self, rings: &F) -> Result<Sizes> {
                Ok(Sizes::of(rings, &rings.ring(self.0.precision, self.0.dot_terms)?))
            }
        }
        self.with_rings(request, Measure(request))
    }

    /// Runs work in a ring, on all the threads if it `is_worth_sharing`, and with operands prepared as far as the meter shows room.
    /// If that lacks memory, it runs again on one thread and keeps none prepared.
    pub fn multiply<F: RingFamily, T: Send>(
        self,
        rings: &F,
        mut ring: F::Ring,
        footprint: Footprint,
        is_worth_sharing: bool,
        work: &OnSeries<F::Ring, T>,
    ) -> Result<T> {
        let options = self.options;
        let mut attempt = |threads, budget| {
            rings.share(&mut ring, threads);
            let resources = Resources { threads, budget, monitor: &options.monitor };
            options.in_pool(threads, || work(&Multiplier::new(&ring, resources)))
        };
        let threads = if is_worth_sharing { options.thread_count()? } else { 1 };
        if threads == 1 && footprint.prepared == 0.0 {
            let _arena = arena(footprint);
            return attempt(1, None);
        }
        let fast = memory::within_memory(|| {
            let _arena = arena(footprint);
            attempt(threads, self.budget(footprint))
        })?;
        fast.map_or_else(|| attempt(1, Some(0)), Ok)
    }

    /// The bytes for operands that stay prepared, or `None` if they are too few to be worth counting.
    pub fn budget(self, footprint: Footprint) -> Option<usize> {
        let useful = if self.options.max_memory.is_some() { footprint.prepared } else { footprint.worth_preparing() };
        let room = memory::room(footprint.needed + footprint.prepared / PREPARED_SHARE);
        let all_fit = useful == footprint.prepared && room >= footprint.needed + footprint.prepared / PREPARED_SHARE;
        (!all_fit).then_some(useful.min(PREPARED_SHARE * room) as usize)
    }
}

/// The arena, if the job is large and the memory ample. It maps buffers before they are needed, some batches of each length.
fn arena(footprint: Footprint) -> Option<Arena> {
    let ample = 1.25 * (footprint.needed + footprint.worth_preparing()) + (4 * ARENA_BATCH_BYTES) as f64;
    (footprint.needed + footprint.prepared >= ARENA_JOB_BYTES && memory::room(ample) >= ample).then(Arena::open)
}
