//! Thresholds and prices. They decide the time and the memory of a job, and never its result: see `budgets.rs` for the constants
//! that do. `cargo bench --bench thresholds` measures some crossovers, and `--bench choice` shows how well the prices choose.

/// In characteristic 2, series of at most this many words are multiplied one word at a time.
pub(crate) const SCALAR_CARRYLESS_WORDS: usize = 4;
/// In characteristic 2, dot products use the additive transform from this many words on.
pub(crate) const ADDITIVE_DOT_WORDS: usize = 48;
/// A single product, which does not share its transforms, uses the additive transform from this many words on.
pub(crate) const ADDITIVE_PRODUCT_WORDS: usize = 640;
/// The most blocks that the additive transform cuts a series into; it cuts more than half as many.
pub(crate) const ADDITIVE_BLOCKS: usize = 4;

/// Over an odd prime field, a single product of at most this many terms is by the schoolbook. A multiple of 16.
pub(crate) const SCHOOLBOOK_TERMS: usize = 48;
/// Where the prime is so small that the sums fit in 16 bits, the schoolbook takes this many terms. It is a multiple of 32.
pub(crate) const NARROW_SCHOOLBOOK_TERMS: usize = 192;
/// In a characteristic above 2^16, series of at most this many terms are multiplied by the schoolbook.
pub(crate) const WIDE_SCHOOLBOOK_TERMS: usize = 48;
/// The native rings take milliseconds to set up a field without tables. So a brief job takes its digits as polynomials
/// over F_q. A job is brief up to this precision.
pub(crate) const BRIEF_JOB_PRECISION: usize = 64;
/// A brief job has at most this many terms in a dot product.
pub(crate) const BRIEF_JOB_TERMS: usize = 4;
/// Over a field of degree 3 or 4, or in characteristic 2, series in 128-bit words lose to the others in matrices above this dimension.
pub(crate) const TINY_DIMENSION: usize = 32;

/// The length of dot product that a ring is tuned for unless it is told another.
pub(crate) const TYPICAL_TERMS: usize = 16;
/// A field remembers the layouts of this many rings.
pub(crate) const KEPT_LAYOUTS: usize = 32;
/// The bytes of the tables of long transforms that are kept for later jobs.
pub(crate) const KEPT_TABLE_BYTES: usize = 64 << 20;
/// A field holds the tables of its transforms up to this period.
pub(crate) const SHORT_PERIOD: usize = 1 << 12;
/// This many terms of an inverse come from the quadratic recurrence, which is faster than so short products.
pub(crate) const QUADRATIC_INVERSE_TERMS: usize = 12;
/// A result of at most this many digits is not packed.
pub(crate) const UNPACKED_CODES: usize = 32;
/// A scan holds a residue field for each of its places, so only those up to this order get tables.
pub(crate) const TABULATED_RESIDUE_ORDER: u64 = 1 << 12;
/// The fields whose tables are kept for later jobs.
pub(crate) const CACHED_FIELDS: usize = 64;

/// From this many values of the lowest digit on, ρ takes a Taylor shift in place of a product for each.
/// The unit tests lower it, since ρ's plain twin is too slow at that size.
pub(crate) const TAYLOR_SHIFT_TERMS: usize = if cfg!(test) { 12 } else { 512 };
/// Up to this degree of a prime, the Frobenius is multiplied out one conjugate at a time.
pub(crate) const STEPWISE_DEGREE: usize = 3;
/// Up to this rank Berkowitz is faster for a local factor, since it multiplies polynomials and not full series.
pub(crate) const LOCAL_BERKOWITZ_RANK: usize = 12;

/// The trace matrix is built without transforms if a coefficient of Φ has at most this many digits over F_p.
pub(crate) const SCALAR_PRODUCT_DIGITS: usize = 16;
/// That takes a table for each element of the field, so the field must be this small.
pub(crate) const SCALAR_FIELD_ORDER: u64 = 2401;
/// It also lists all the digits of an entry, outside the memory budget. Up to this degree in θ that is 2 MiB at most.
pub(crate) const SCALAR_THETA_DEGREE: usize = 1024;
/// Past that degree it is built by linear combinations, if an entry takes at most this many multiples of coefficients of ρ.
pub(crate) const SCALAR_RHO_MULTIPLES: usize = 16;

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
/// A sum of carry-less products asks for its factors this many lines ahead.
pub(crate) const PREFETCH_LINES: usize = 4;
/// Dot products that go through the tiles together.
pub(crate) const ROWS_PER_BATCH: usize = 8;
/// The sums of one batch may take this many bytes.
pub(crate) const BATCH_BYTES: usize = 32 << 20;
/// Operands that the budget has no room for are prepared for this many terms at a time.
pub(crate) const UNPREPARED_TERMS: usize = 4;
/// The bytes of freed buffers that a thread keeps for its next job.
pub(crate) const POOL_BYTES: usize = 24 << 20;
/// It keeps this many of a job's large buffers, in at most four times those bytes.
pub(crate) const POOL_BUFFERS: usize = 12;
/// All threads together keep at most these bytes of freed buffers, beside `POOL_STEP_BYTES` each.
pub(crate) const ALL_POOLS_BYTES: usize = 128 << 20;
/// A thread takes its part of those bytes in steps of this size.
pub(crate) const POOL_STEP_BYTES: usize = 1 << 20;
/// Buffers of this size are mapped, and ask for huge pages.
pub(crate) const MAPPED_BYTES: usize = 2 << 20;

/// A job opens the arena if it is likely to hold this many bytes.
pub(crate) const ARENA_JOB_BYTES: f64 = (12 << 20) as f64;
/// The arena deals in buffers of at least this size.
pub(crate) const ARENA_BUFFER_BYTES: usize = 32 << 10;
/// The arena maps at most this many bytes of buffers at a time.
pub(crate) const ARENA_BATCH_BYTES: usize = 32 << 20;
/// Within that, it maps this many times the buffers of one length that it has mapped before.
pub(crate) const ARENA_GROWTH: usize = 8;
/// With more than these bytes idle, it frees as much of them as each new buffer takes.
pub(crate) const ARENA_IDLE_BYTES: usize = 4 << 20;

/// An operand stays prepared only while its job holds less than this share of its limit. The rest is for what must be held.
pub(crate) const PREPARED_SHARE: f64 = 0.7;
/// Fresh pages cost more than they save, so by default the prepared operands of a job take only this many bytes.
pub(crate) const PREPARED_BYTES: f64 = 1.35 * (1u64 << 30) as f64;
/// They take more as the estimate for all of them, which is about three times too high, passes this.
pub(crate) const LARGE_JOB_BYTES: f64 = (8u64 << 30) as f64;
/// The bytes for each code of an L-polynomial that is a product: in characteristic 2, and otherwise for each of up to four bits of a code.
pub(crate) const POLYNOMIAL_PRODUCT_BYTES: [f64; 2] = [12.0, 24.0];
/// The nanoseconds of that product and of its local factor, for each of those bytes.
pub(crate) const NANOSECONDS_PER_PRODUCT_BYTE: f64 = 2.0;
/// The nanoseconds for a byte that a job gets from the system. A trial does not show them, since it reuses its buffers.
pub(crate) const FRESH_BYTE_NANOSECONDS: f64 = 0.7;
/// A job holds about this share of the bytes that it may need.
pub(crate) const LIKELY_SHARE_OF_NEEDED: f64 = 0.85;
/// A job holds about this share of the bytes that all its prepared operands would take.
pub(crate) const LIKELY_SHARE_OF_PREPARED: f64 = 0.3;
/// A batch of dot products is shared between threads when its factors take this many bytes.
pub(crate) const PARALLEL_BYTES: usize = 1 << 18;
/// Up to this dimension, Berkowitz's algorithm multiplies short series without a multiplier.
pub(crate) const DIRECT_DIMENSION: usize = 32;
/// A series is short for that purpose if it takes at most this many bytes.
pub(crate) const DIRECT_BYTES: usize = 512;
/// An elimination in lists reduces several columns side by side, if it has this many for each.
pub(crate) const COLUMNS_PER_THREAD: usize = 8;
/// From this dimension on, Hessenberg's triangular solve works in panels of two batches of rows.
pub(crate) const PANEL_DIMENSION: usize = 64;
/// It does from a quarter of that on, if a prepared column takes this many bytes and so leaves the cache.
pub(crate) const PANEL_BYTES: usize = 1 << 20;

/// From this dimension on, pruning first joins the rows between which there are paths of valuation zero. The unit tests lower it,
/// since its plain twin is too slow at that size.
pub(crate) const CONTRACTED_DIMENSION: usize = if cfg!(test) { 4 } else { 48 };
/// Threads share a pass over the pattern of a matrix from this many entries on.
pub(crate) const PARALLEL_ENTRIES: usize = if cfg!(test) { 16 } else { 1 << 18 };
/// A pass over a tile of a matrix in planes takes this many sums at once. Its kernels are written for 4.
pub(crate) const VECTORS_PER_PASS: usize = 4;
/// Below this, a CPU without dot products sums the products of bytes in 16 bits. Above, it would have to empty those too often.
pub(crate) const SUMS_IN_HALVES_PRIMES: u64 = 32;
/// The vectors of a block of an elimination in planes have about this many planes in all.
pub(crate) const BLOCK_PLANES: usize = 32;
/// A product in planes is shared between threads from this many products of bytes on.
pub(crate) const PARALLEL_PLANE_PRODUCTS: usize = if cfg!(test) { 1 << 9 } else { 1 << 16 };
/// At precision 1, a characteristic polynomial in planes comes from blocks of Krylov vectors from this dimension on.
pub(crate) const KRYLOV_DIMENSION: usize = 256;

/// Polynomials over F_q are multiplied by the native backend when both have this many terms.
pub(crate) const FAST_PRODUCT_TERMS: usize = 24;
/// Division goes through Newton's inverse when quotient and divisor have this many terms.
pub(crate) const FAST_DIVISION_TERMS: usize = 64;
/// A modulus in a small characteristic has a table for products by the schoolbook from this degree on.
pub(crate) const TABULATED_MODULUS_DEGREE: usize = 16;
/// It has one up to this degree over F_p.
pub(crate) const SCHOOLBOOK_MODULUS_DEGREE: usize = 256;
/// That is for an F_q of at most this degree e, since a matrix over F_p has e² entries for each one over F_q.
pub(crate) const SCHOOLBOOK_BASE_DEGREE: usize = 4;
/// Modulo such a polynomial, a factor with at most this many terms is applied one term at a time.
pub(crate) const SHORT_FACTOR_TERMS: usize = 4;
/// A longer factor is turned into its matrix if it takes part in this many products.
pub(crate) const MATRIX_OF_FACTOR_USES: usize = 8;
/// Series whose digits are polynomials keep transforms for dot products if they have this many codes, once spread out for a product.
pub(crate) const TRANSFORMED_CODES: usize = 32;
/// The half-gcd takes over from Euclid's algorithm at this degree.
pub(crate) const HALF_GCD_DEGREE: usize = 512;

/// Bareiss's elimination of a dense matrix takes about this many nanoseconds for each r³ and each coefficient of the determinant.
pub(crate) const BAREISS_NANOSECONDS: f64 = 1.5;
/// Below this time it is not compared with other ways, which would first have to make their fields and rings.
pub(crate) const LEAST_BAREISS_NANOSECONDS: f64 = 1e6;
/// The nanoseconds for a coefficient of a polynomial that is evaluated in an extension, without tables and with them.
pub(crate) const EVALUATION_NANOSECONDS: [f64; 2] = [300.0, 1.0];
/// From this rank on, a model is first tested for being maximal with a constant in the place of t.
pub(crate) const QUICK_TEST_RANK: usize = 4;
/// That test gives up after so many passes.
pub(crate) const QUICK_PASSES: usize = 4;
/// A matrix over a function field is inverted by its minors if the cube of its rank is at most this times the degree of the field.
pub(crate) const MINORS_PER_DEGREE: usize = 32;
/// From this rank on, an adjugate is found with t − θ as the variable in the place of t.
pub(crate) const SHEARED_RANK: usize = 4;
/// That is done up to this degree in t, since the change of variable is quadratic in it.
pub(crate) const SHEARED_DEGREE: usize = 64;

/// A series that a multizeta value prepares or multiplies takes about this share of the time of a product of two numbers.
pub(crate) const PREPARED_PRODUCT_SHARE: f64 = 0.18;

/// An approximant basis of at most this order is found one power at a time.
pub(crate) const STEPWISE_ORDER: usize = 192;
/// A basis for many series is found one power at a time up to this order for each of them.
pub(crate) const STEPWISE_ORDER_PER_SERIES: usize = 12;
/// The fewest terms in a piece of a series that a basis of approximants multiplies.
pub(crate) const SHORTEST_PIECE: usize = 64;

/// The most coefficients in the table of baby steps of a modular composition.
pub(crate) const COMPOSITION_TABLE: usize = 1 << 24;

/// The batches of a scan grow until they take this long, so that threads seldom wait and a killed scan loses little.
pub(crate) const SCAN_BATCH_TIME: std::time::Duration = std::time::Duration::from_millis(250);
/// The most pairs of a motive and a place in a batch.
pub(crate) const SCAN_BATCH_REPORTS: usize = 1 << 13;
/// The most places of one motive that a thread takes between two reports of progress.
pub(crate) const SCAN_PLACES_PER_STEP: usize = 128;
/// The parts of one motive that each thread takes before they all wait for each other.
pub(crate) const SCAN_PARTS_PER_STEP: usize = 16;
/// The bits in the digits with which a scan first tries a place. A value is zero by chance once in 2 to this power.
pub(crate) const SCAN_TRIAL_BITS: usize = 4;
/// The most bytes of input in a batch.
pub(crate) const SCAN_BATCH_BYTES: usize = 4 << 20;

/// Short writes through a formatter are slow, so about these bytes of a series are gathered.
pub(crate) const TEXT_CHUNK_BYTES: usize = 128 << 10;
/// Each thread writes at most about these bytes of a long series at a time.
pub(crate) const PARALLEL_TEXT_BYTES: usize = 1 << 20;
/// A series is printed from the texts of all the elements of its field, if they are at most this many and no more than its digits.
pub(crate) const TABULATED_TEXTS: u64 = 1 << 14;

/// The words in each of the two layers of a tile of a linear combination in characteristic 3.
pub(crate) const TERNARY_WORDS: usize = 256;
/// The digits in a tile of a linear combination, in a characteristic above 3.
pub(crate) const COMBINATION_TILE: usize = 2048;
/// A thread takes a run of tiles if the terms of the combinations have at least this many bytes in it.
pub(crate) const RUN_BYTES: usize = 256 << 10;
/// From this many words on, a sum in characteristic 2 takes a buffer of the pool.
pub(crate) const POOLED_WORDS: usize = 512;
/// The words in a tile of a linear combination in characteristic 2. It is even.
pub(crate) const COMBINATION_WORDS: usize = 512;
/// Up to this prime, a quotient by a trinomial goes through its p-th powers, and above it through an inverse.
pub(crate) const FROBENIUS_DIVISION_PRIME: u64 = 5;
/// The recurrence divides by a power in at most this many sparse quotients. Past that it inverts the power.
pub(crate) const SPARSE_QUOTIENTS: u64 = 12;
/// Up to this size, the determinant over series in T is expanded by minors. Above it, it is found by elimination.
pub(crate) const MINORS_SIZE: usize = 3;
/// At T = 1, a determinant up to this size is found from all the minors of its first rows. That spares the inverses of the pivots.
pub(crate) const ALL_MINORS_SIZE: usize = 5;
/// The transforms of a dot product cost as much as this many multiples in a linear combination.
pub(crate) const MULTIPLES_PER_DOT: usize = 80;
/// Writing a long linear combination costs as much as this many of its multiples.
pub(crate) const MULTIPLES_PER_SUM: f64 = 3.0;
/// The last steps of a value are first taken on unit states, if that is this many times faster than on the long series.
pub(crate) const BORDER_GAIN: f64 = 3.0;
/// Each term of a dot product costs as much as this many multiples.
pub(crate) const MULTIPLES_PER_DOT_TERM: usize = 12;
/// A factor of up to this many multiples is applied without transforms, if the memory has no room for them.
pub(crate) const MULTIPLES_WITHOUT_ROOM: usize = 4096;
/// The steps of the recurrence share their columns between threads when a series takes this many bytes.
pub(crate) const PARALLEL_COLUMN_BYTES: usize = 1 << 12;

/// The digits in a tile of a linear combination on FLINT.
#[cfg(feature = "flint")]
pub(crate) const FLINT_TILE: usize = 1024;
/// FLINT's routines on vectors repay their calls from this length on.
#[cfg(feature = "flint")]
pub(crate) const FLINT_MIN_STRIDE: usize = 16;
/// `nmod_mat_addmul` packs its second factor from more than this many columns on. Fewer are faster one by one, as dot products.
#[cfg(feature = "flint")]
pub(crate) const FLINT_NARROW_PRODUCT: usize = 10;
/// FLINT keeps a transform of a series that would take more than this many limbs as an integer.
#[cfg(feature = "flint")]
pub(crate) const FLINT_TRANSFORM_LIMBS: usize = 12;
/// The numbers of blocks that it may cut the series into.
#[cfg(feature = "flint")]
pub(crate) const FLINT_TRANSFORM_BLOCKS: [usize; 5] = [1, 2, 4, 8, 16];
/// A level of FLINT's transform costs this many pointwise products for each point.
#[cfg(feature = "flint")]
pub(crate) const FLINT_LEVEL_COST: f64 = 0.6;
/// The conversion of one digit for that transform costs this many pointwise products of one point.
#[cfg(feature = "flint")]
pub(crate) const FLINT_CONVERSION_COST: f64 = 4.0;
/// Without a kept transform, its dot products stay packed up to this many limbs. Past it, `fft_small` is faster on polynomials.
#[cfg(feature = "flint")]
pub(crate) const FLINT_PACKED_LIMBS: usize = 160;
/// Up to this degree, FLINT multiplies short series over an extension plane by plane.
#[cfg(feature = "flint")]
pub(crate) const FLINT_KARATSUBA_DEGREE: usize = 4;

/// The nanoseconds of one operation on series: `call`, `plane` for each coordinate of the field over F_p after the first,
/// and `digit` for each digit over F_p. Past 10^4 digits the series
/// leave the caches, and each further factor of ten adds `growth` times the price of a digit.
#[derive(Clone, Copy)]
pub(crate) struct Price {
    pub call: f64,
    pub plane: f64,
    pub digit: f64,
    pub growth: f64,
}

/// The prices of the operations that `backend::Work` counts. `cargo bench --bench choice` shows how well they choose. They
/// are half of the times on the machine of PERFORMANCE.md, which is a slow one.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    pub multiple: Price,
    pub combination: Price,
    pub term: Price,
    pub transform: Price,
    pub bookkeeping: f64,
    /// What a term adds if its factors have left the caches.
    pub miss: f64,
}

/// For the characteristic 3, whose linear combinations work on bits.
pub(crate) const TERNARY_PRICES: Prices = Prices {
    multiple: Price { digit: 0.005, ..ODD_PRICES.multiple },
    combination: Price { digit: 0.007, ..ODD_PRICES.combination },
    ..ODD_PRICES
};

pub(crate) const ODD_PRICES: Prices = Prices {
    multiple: Price { call: 8.0, plane: 24.0, digit: 0.014, growth: 0.3 },
    combination: Price { call: 60.0, plane: 0.0, digit: 0.05, growth: 1.0 },
    term: Price { call: 4.0, plane: 12.0, digit: 0.15, growth: 1.5 },
    transform: Price { call: 60.0, plane: 4.0, digit: 1.0, growth: 1.5 },
    bookkeeping: 35.0,
    miss: 30.0,
};

/// For a characteristic above 2^16.
pub(crate) const WIDE_PRICES: Prices = Prices {
    multiple: Price { call: 20.0, plane: 24.0, digit: 0.7, growth: 0.0 },
    combination: Price { call: 60.0, plane: 0.0, digit: 0.5, growth: 0.0 },
    term: Price { call: 40.0, plane: 12.0, digit: 8.0, growth: 0.5 },
    transform: Price { call: 60.0, plane: 4.0, digit: 12.0, growth: 1.0 },
    bookkeeping: 35.0,
    miss: 30.0,
};

pub(crate) const BINARY_PRICES: Prices = Prices {
    multiple: Price { call: 9.0, plane: 0.0, digit: 0.004, growth: 0.3 },
    combination: Price { call: 64.0, plane: 0.0, digit: 0.005, growth: 1.0 },
    term: Price { call: 1.2, plane: 0.0, digit: 0.015, growth: 0.3 },
    transform: Price { call: 22.0, plane: 1.0, digit: 0.28, growth: 0.3 },
    bookkeeping: 24.0,
    miss: 6.0,
};

/// For series in 128-bit words.
pub(crate) const TINY_PRICES: Prices = Prices {
    multiple: Price { call: 9.0, plane: 1.0, digit: 0.0, growth: 0.0 },
    combination: Price { call: 8.0, plane: 0.0, digit: 0.0, growth: 0.0 },
    term: Price { call: 1.3, plane: 0.5, digit: 0.0, growth: 0.0 },
    transform: Price { call: 4.0, plane: 20.0, digit: 0.0, growth: 0.0 },
    bookkeeping: 24.0,
    miss: 6.0,
};

/// For series whose digits are polynomials over F_q.
pub(crate) const POLYNOMIAL_PRICES: Prices = Prices {
    multiple: Price { call: 29.0, plane: 0.0, digit: 0.2, growth: 0.0 },
    combination: Price { call: 95.0, plane: 0.0, digit: 2.9, growth: 0.0 },
    term: Price { call: 400.0, plane: 0.0, digit: 14.0, growth: 0.0 },
    transform: Price { call: 50.0, plane: 0.0, digit: 1.0, growth: 0.0 },
    bookkeeping: 48.0,
    miss: 30.0,
};

/// For those series over a field without codes, whose dot products keep their transforms and whose digits are long.
pub(crate) const LONG_DIGIT_PRICES: Prices = Prices {
    multiple: Price { call: 2.0, plane: 0.0, digit: 0.002, growth: 0.0 },
    combination: Price { call: 95.0, plane: 0.0, digit: 0.3, growth: 0.0 },
    term: Price { call: 10.0, plane: 0.0, digit: 0.4, growth: 1.0 },
    transform: Price { call: 200.0, plane: 0.0, digit: 5.0, growth: 0.5 },
    bookkeeping: 48.0,
    miss: 30.0,
};

pub(crate) const FLINT_PRICES: Prices = Prices {
    multiple: Price { call: 40.0, plane: 0.0, digit: 0.11, growth: 0.5 },
    combination: Price { call: 150.0, plane: 0.0, digit: 0.6, growth: 1.0 },
    term: Price { call: 25.0, plane: 0.0, digit: 0.45, growth: 1.0 },
    transform: Price { call: 200.0, plane: 0.0, digit: 3.2, growth: 0.8 },
    bookkeeping: 25.0,
    miss: 30.0,
};

/// The nanoseconds of the operations on matrices in planes, on the same scale.
pub(crate) struct PlanePrices {
    /// A product of two bytes, with AVX-512 and VNNI.
    pub product: f64,
    /// A byte of a matrix that has left the second-level cache.
    pub load: f64,
    /// A residue of a vector that is packed or reduced.
    pub residue: f64,
    /// A product of a matrix by vectors.
    pub call: f64,
    /// What that call adds for each pair of planes.
    pub pair: f64,
}

pub(crate) const PLANE_PRICES: PlanePrices =
    PlanePrices { product: 0.0027, load: 0.015, residue: 0.2, call: 200.0, pair: 4.0 };
/// A product of two residues in FLINT's dense matrices.
pub(crate) const FLINT_PLANE_PRODUCT: f64 = 0.15;

/// A trace matrix is not compared with the recurrence if it takes less than this for each coefficient of Φ. The
/// comparison would cost more than it can save.
pub(crate) const UNRIVALLED_NANOSECONDS: f64 = 500.0;
/// A job that takes less than `PARALLEL_NANOSECONDS` is not estimated for its memory, where these bytes are little beside its limit.
pub(crate) const BRIEF_JOB_BYTES: usize = 2 << 20;
/// An L-series that takes less than this runs on one thread.
pub(crate) const PARALLEL_NANOSECONDS: f64 = 2e6;
/// The recurrence at T = 1 is planned from this precision on, and sooner at a higher rank or a place of higher degree.
pub(crate) const AT_ONE_DIGITS: usize = 1 << 10;
/// A value is planned as a determinant at any precision, if the degrees alone give its trace matrix this dimension, or if its
/// place has this degree and its rank is above 1.
pub(crate) const AT_ONE_DIMENSION: usize = 12;
/// The order that this precision shows tells how many coefficients in powers of T − 1 are needed.
pub(crate) const TRIAL_PRECISION: usize = 16;
/// A plan that may give up is taken if it is this many times as fast as one that cannot.
pub(crate) const HOPEFUL_GAIN: f64 = 1.2;
/// The recurrence at T = 1 may count on a value D(1) of so low a valuation that chance gives a higher one once in 2 to this power.
pub(crate) const HOPED_BITS: f64 = 10.0;
/// On a trace matrix of dimension n, Hessenberg's algorithm takes about this times n³ terms of dot products.
pub(crate) const HESSENBERG_TERMS: f64 = 0.5;
/// Hessenberg's algorithm takes about this times n² transforms.
pub(crate) const HESSENBERG_TRANSFORMS: f64 = 4.7;
/// Hessenberg's algorithm takes about this times n² small steps.
pub(crate) const HESSENBERG_BOOKKEEPING: f64 = 8.0;
/// The share of the terms whose factors have left the caches grows with the dimension of a matrix, and is all of them from here on.
pub(crate) const UNCACHED_DIMENSION: f64 = 300.0;
/// The small steps that any trace matrix takes.
pub(crate) const MATRIX_BOOKKEEPING: f64 = 130.0;
/// The small steps for a digit of ρ: at infinity or a place of degree 1, and at another for each coordinate over F_p.
pub(crate) const RHO_BOOKKEEPING: [f64; 2] = [0.6, 8.0];
/// The small steps in a step of the recurrence on one column.
pub(crate) const STEP_BOOKKEEPING: f64 = 50.0;
/// The small steps for an entry of a conjugate of Φ for P_v, or for a coefficient of F for A_0.
pub(crate) const SHORT_FACTOR_BOOKKEEPING: f64 = 25.0;
/// Berkowitz's algorithm takes about this times n⁴ terms of dot products.
pub(crate) const BERKOWITZ_TERMS: f64 = 0.15;
/// Berkowitz's algorithm takes about this times n³ transforms.
pub(crate) const BERKOWITZ_TRANSFORMS: f64 = 0.36;
/// The multiples that build an entry of the trace matrix, at infinity or a place of degree 1.
pub(crate) const ENTRY_MULTIPLES: f64 = 1.7;
/// The multiples that build an entry at a place of a higher degree.
pub(crate) const ENTRY_MULTIPLES_IN_EXTENSION: f64 = 5.0;
/// The nanoseconds of an operation in F_v with tables, for each of its digits over F_p.
pub(crate) const TABULATED_NANOSECONDS: f64 = 1.0;
/// The nanoseconds of an operation in F_v without tables, for each of those digits.
pub(crate) const UNTABULATED_NANOSECONDS: f64 = 60.0;
/// The further nanoseconds of a multiple in a linear combination without tables, for each of those digits.
pub(crate) const UNTABULATED_SCALAR_NANOSECONDS: f64 = 10.0;
/// The nanoseconds of the first ring over a field without tables, divided by the cube of its degree over F_p.
pub(crate) const NEW_FIELD_NANOSECONDS: f64 = 2e3;
/// The most terms of a polynomial by which a quotient is found digit by digit. With more it is a product with its inverse.
/// The second number is for long series in characteristic 3, whose sums cost little beside their transforms.
pub(crate) const SPARSE_DIVISOR_TERMS: [usize; 2] = [8, 128];
/// A series is long for that purpose from this precision on.
pub(crate) const TERNARY_DIVISOR_PRECISION: usize = 1 << 15;
/// Where the recurrence is named, it is run at T = 1 whenever that takes less than this. So small jobs can compare the two.
pub(crate) const NAMED_AT_ONE_NANOSECONDS: f64 = 1e7;
/// What a digit of an L-series costs to pack, and to unpack and add up for a value.
pub(crate) const SUMMED_DIGIT_NANOSECONDS: f64 = 6.0;
/// The recurrence at T = 1 holds far less than the whole series. So it is chosen even if it takes this many times as long.
pub(crate) const MEMORY_ALLOWANCE: f64 = 1.25;
/// A scan keeps these bytes of plans for the shapes of small motives, each at one place and precision.
pub(crate) const SHAPE_PLANS_BYTES: usize = 4 << 20;
/// It makes one such plan whenever this many have been missed.
pub(crate) const MISSES_PER_SHAPE_PLAN: usize = 8;
/// They are for the places whose residue fields have at most this order, since those are few.
pub(crate) const SHAPE_FIELD_ORDER: u64 = 49;
/// The matrix Φ of a shape has at most this many coefficients.
pub(crate) const SHAPE_SIZE: f64 = 400.0;
/// Its trace matrix has at most this dimension. The determinant costs its fourth power.
pub(crate) const SHAPE_DIMENSION: usize = 24;
/// The digits with which a scan tries a shape again, if its first ones leave the order open.
pub(crate) const SHAPE_SECOND_DIGITS: usize = 8;
/// The residue fields that stand side by side in characteristic 2 or 3, where each takes a bit of a vector.
pub(crate) const BITWISE_PLACES: usize = 1024;
/// Those in any other characteristic, where each takes 16 bits.
pub(crate) const SHORTWISE_PLACES: usize = 256;
/// Up to this q, those fields take a q-th power by spreading its coefficients.
pub(crate) const SPREAD_FROBENIUS_ORDER: u64 = 7;
/// Primes are sieved by those whose residue fields have at most this order, and by all of degree 1.
pub(crate) const SIEVED_ORDER: u64 = 1024;
/// What the sieve leaves is tested side by side up to this degree over F_p, in characteristic 2 or 3 and in any other. Above it, a
/// test that stops at the first factor is faster.
pub(crate) const SIDE_BY_SIDE_TEST_DEGREES: [usize; 2] = [128, 24];
/// L-series are taken modulo their places up to this degree over F_p, since a product there is quadratic in it.
pub(crate) const MODULO_PLACE_DEGREE: usize = 256;
/// Few places fill few lanes. So the determinant modulo the place may have at most this size for each of them.
pub(crate) const MODULO_PLACE_DIMENSION_PER_PLACE: usize = 4;
/// A scan takes an L-series modulo its place by a determinant of at most this size, whose cost grows as its fourth power.
pub(crate) const MODULO_PLACE_DIMENSION: usize = 32;
/// Up to this dimension, the matrix of a class module takes its chains one vector at a time.
pub(crate) const PLAIN_CHAIN_DIMENSION: usize = 32;
/// From so many digits, over all units and all entries of a t-module's matrices, threads share the logarithms of a regulator.
pub(crate) const PARALLEL_LOGARITHM_DIGITS: f64 = 3e4;
/// If the precision makes that matrix at most this many times larger, Taelman's value is its determinant, and no series is planned.
pub(crate) const LITTLE_GROWTH: f64 = 1.125;
