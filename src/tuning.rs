//! Every threshold that only affects speed. `cargo bench --bench thresholds` measures the crossovers.

/// In characteristic 2, series of at most this many words are multiplied one word at a time.
pub(crate) const SCALAR_CARRYLESS_WORDS: usize = 4;
/// In characteristic 2, dot products use the additive transform from this many words on.
pub(crate) const ADDITIVE_DOT_WORDS: usize = 48;
/// The same for a single product, which does not share its transforms.
pub(crate) const ADDITIVE_PRODUCT_WORDS: usize = 640;
/// The most blocks that the additive transform cuts a series into; it cuts more than half as many.
pub(crate) const ADDITIVE_BLOCKS: usize = 4;

/// Over an odd prime field, a single product of at most this many terms is by the schoolbook. A multiple of 16.
pub(crate) const SCHOOLBOOK_TERMS: usize = 48;
/// The same where the prime is so small that the sums fit in 16 bits. A multiple of 32.
pub(crate) const NARROW_SCHOOLBOOK_TERMS: usize = 192;
/// Over a field of degree 3 or 4, series in 128-bit words lose to transforms in matrices above this dimension.
pub(crate) const TINY_DIMENSION: usize = 32;

/// The trace matrix is built without transforms if a coefficient of Φ has at most this many digits over F_p.
pub(crate) const SCALAR_PRODUCT_DIGITS: usize = 16;
/// That takes a table for each element of the field, so the field must be this small.
pub(crate) const SCALAR_FIELD_ORDER: u64 = 2401;
/// It also lists all the digits of an entry, outside the memory budget. Up to this degree in θ that is 2 MiB at most.
pub(crate) const SCALAR_THETA_DEGREE: usize = 1024;

/// The cost model of the complex transform, in cycles for one complex vector: a level of butterflies.
pub(crate) const CYCLES_PER_LEVEL: f64 = 1.6;
/// A pointwise product whose factors are in the second-level cache.
pub(crate) const CYCLES_PER_PRODUCT: f64 = 6.0;
/// Packing or unpacking a vector of digits.
pub(crate) const CYCLES_PER_DIGIT: f64 = 2.5;
/// The fixed cost of one transform.
pub(crate) const CYCLES_PER_CALL: f64 = 150.0;

/// Vectors in the part of a transform that is finished while it is in the first-level cache. A power of 4.
pub(crate) const TRANSFORM_CHUNK_VECTORS: usize = 64;
/// Cache lines in one tile of frequencies of a dot product.
pub(crate) const TILE_LINES: usize = 64;
/// Dot products that go through the tiles together.
pub(crate) const ROWS_PER_BATCH: usize = 8;
/// The bytes of freed buffers that a thread keeps for its next job.
pub(crate) const POOL_BYTES: usize = 24 << 20;
/// It keeps this many of a job's large buffers, in at most four times those bytes.
pub(crate) const POOL_BUFFERS: usize = 12;
/// Buffers of this size are mapped, and ask for huge pages.
pub(crate) const MAPPED_BYTES: usize = 2 << 20;

/// An L-series below this many operations in F_p, as its plan estimates them, runs on one thread.
pub(crate) const PARALLEL_COST: f64 = 3e7;
/// Fresh pages cost more than they save, so by default the prepared operands of a job take only this many bytes.
pub(crate) const PREPARED_BYTES: f64 = 1.35 * (1u64 << 30) as f64;
/// They take more as the estimate for all of them, which is about three times too high, passes this.
pub(crate) const LARGE_JOB_BYTES: f64 = (8u64 << 30) as f64;
/// A batch of dot products is shared between threads when its factors take this many bytes.
pub(crate) const PARALLEL_BYTES: usize = 1 << 18;
/// From this dimension on, Hessenberg's triangular solve works in panels of two batches of rows.
pub(crate) const PANEL_DIMENSION: usize = 64;
/// It does from a quarter of that on, if a prepared column takes this many bytes and so leaves the cache.
pub(crate) const PANEL_BYTES: usize = 1 << 20;

/// Polynomials over F_q are multiplied by the native backend when both have this many terms.
pub(crate) const FAST_PRODUCT_TERMS: usize = 24;
/// Division goes through Newton's inverse when quotient and divisor have this many terms.
pub(crate) const FAST_DIVISION_TERMS: usize = 64;
/// The half-gcd takes over from Euclid's algorithm at this degree.
pub(crate) const HALF_GCD_DEGREE: usize = 512;

/// FLINT's dot products stay packed in integers up to this many limbs. Past it, `fft_small` is faster on polynomials.
#[cfg(feature = "flint")]
pub(crate) const FLINT_PACKED_LIMBS: usize = 160;
/// Up to this degree, FLINT multiplies short series over an extension plane by plane.
#[cfg(feature = "flint")]
pub(crate) const FLINT_KARATSUBA_DEGREE: usize = 4;
