//! About the memory that a job will take. That is for its estimate, and for refusing at once what clearly cannot fit. The
//! limit itself is kept by the meter.

use crate::backend::{Pricing, RingFamily};
use crate::charpoly::Algorithm;
use crate::dense::Task;
use crate::series::SeriesRing;
use crate::tuning::{LARGE_JOB_BYTES, PREPARED_BYTES};

/// The bytes that one series of a ring takes at most.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    precision: usize,
    pub plain: f64,
    pub prepared: f64,
    /// As a list of its digits.
    pub listed: f64,
}

/// The bytes that stand beside a series in a list of operands.
const HEADER_BYTES: f64 = 64.0;

/// The prepared series that any product holds: two factors, their product, and about two for the tables of the transform.
const IN_PRODUCT: f64 = 5.0;

impl Sizes {
    pub fn of<F: RingFamily>(rings: &F, ring: &F::Ring) -> Self {
        Self {
            precision: ring.precision(),
            plain: ring.element_bytes() as f64 + HEADER_BYTES,
            prepared: ring.prepared_bytes(None) as f64,
            listed: ring.precision() as f64 * rings.unpacked_bytes(),
        }
    }

    /// About the sizes at a lower precision.
    pub fn at(self, precision: usize) -> Self {
        let share = precision as f64 / self.precision as f64;
        let plain = HEADER_BYTES + share * (self.plain - HEADER_BYTES);
        Self { precision, plain, prepared: share * self.prepared, listed: share * self.listed }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Footprint {
    /// The bytes without which the job cannot run.
    pub needed: f64,
    /// The further bytes that would keep every operand prepared, at its full length.
    pub prepared: f64,
}

impl Footprint {
    /// The footprint of products between `plain` series, of which `prepared` are operands at one time.
    pub fn of_products(sizes: Sizes, plain: f64, prepared: f64) -> Self {
        Self { needed: plain * sizes.plain + IN_PRODUCT * sizes.prepared, prepared: prepared * sizes.prepared }
    }

    /// The footprint of det(1 − T·A) in this dimension, with the number of its distinct `entries`.
    pub fn of_determinant(
        sizes: Sizes,
        pricing: Pricing,
        algorithm: Algorithm,
        dimension: usize,
        entries: f64,
    ) -> Self {
        let square = (dimension as f64).powi(2);
        match algorithm {
            Algorithm::Hessenberg => Self::of_task(sizes, pricing, Task::Hessenberg, dimension, entries),
            Algorithm::Berkowitz => Self::of_task(sizes, pricing, Task::Berkowitz, dimension, entries),
            // FLINT's own algorithms copy the matrix: into series that are about five times as large, or twice into words.
            Algorithm::GrMatCharpoly => Self::of_products(sizes, entries + 5.0 * square, 0.0),
            Algorithm::NmodMatCharpoly => Self::of_products(sizes, entries, 0.0).beside(16.0 * square),
        }
    }

    /// The footprint of a task on such a matrix, in the layout that is the faster for it.
    pub fn of_task(sizes: Sizes, pricing: Pricing, task: Task, dimension: usize, entries: f64) -> Self {
        let n = dimension as f64;
        if pricing.prefers_planes(task, n, sizes.precision) {
            return Self::of_products(sizes, entries, 0.0).beside(pricing.bytes_in_planes(
                task,
                dimension,
                sizes.precision,
            ));
        }
        // Hessenberg holds half a matrix for X and half a matrix of leading minors, and two columns are always prepared. An
        // elimination holds only X, and Berkowitz holds less.
        let series = entries + n * n * if task == Task::Elimination { 0.5 } else { 1.0 };
        Self::of_products(sizes, series, series).beside(2.0 * n * sizes.prepared)
    }

    /// The footprint of two stages, of which one frees its memory before the other starts.
    pub fn or(self, other: Self) -> Self {
        Self { needed: self.needed.max(other.needed), prepared: self.prepared.max(other.prepared) }
    }

    /// The footprint of a job that also holds these bytes throughout.
    pub fn beside(self, bytes: f64) -> Self {
        Self { needed: self.needed + bytes, ..self }
    }

    /// The bytes of prepared operands that make a job faster.
    pub fn worth_preparing(self) -> f64 {
        self.prepared.min(PREPARED_BYTES.max(self.prepared - LARGE_JOB_BYTES))
    }
}
