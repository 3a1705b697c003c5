//! How long the operations of a ring take, and so which layout is the faster for a matrix over it.

use crate::budgets::series_operations;
use crate::dense::{TILE, Task};
use crate::field::{Field, FiniteField, SMALL_PRIMES};
use crate::limits::MAX_DIMENSION;
use crate::tuning::{
    BERKOWITZ_TERMS, BERKOWITZ_TRANSFORMS, BINARY_PRICES, BLOCK_PLANES, FLINT_PLANE_PRODUCT, FLINT_PRICES,
    HESSENBERG_BOOKKEEPING, HESSENBERG_TERMS, HESSENBERG_TRANSFORMS, KRYLOV_DIMENSION, LONG_DIGIT_PRICES, ODD_PRICES,
    PLANE_PRICES, POLYNOMIAL_PRICES, Price, TABULATED_NANOSECONDS, TERNARY_PRICES, TINY_PRICES, UNCACHED_DIMENSION,
    UNTABULATED_NANOSECONDS, UNTABULATED_SCALAR_NANOSECONDS, WIDE_PRICES,
};

/// The operations of a job, on series of one length.
#[derive(Clone, Copy, Default)]
pub(crate) struct Work {
    pub precision: usize,
    /// The terms of linear combinations, where a scalar outside the prime field counts as many as the field's degree.
    pub multiples: f64,
    /// The linear combinations themselves.
    pub combinations: f64,
    /// The terms of dot products.
    pub terms: f64,
    /// Those of them whose factors have left the caches, short as they may be.
    pub misses: f64,
    /// The calls of `prepare` and of `dot`.
    pub transforms: f64,
    /// The small steps beside those, which take about as long as an allocation does.
    pub bookkeeping: f64,
    /// The operations on single elements of the field.
    pub scalars: f64,
    pub in_planes: PlaneWork,
}

/// The operations on a matrix in planes.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlaneWork {
    /// The products of two series.
    pub terms: f64,
    /// The entries of the matrix that are read from the memory for them.
    pub loads: f64,
    /// The entries of vectors that are packed or reduced.
    pub entries: f64,
    /// The products of a matrix by vectors.
    pub calls: f64,
}

impl Work {
    /// About the operations in the field, whatever the backend. A multiple counts as an eighth of a term, and a sum as half of one.
    pub fn operations(self) -> f64 {
        let terms = self.multiples / 8.0 + self.combinations / 2.0 + self.terms + self.in_planes.terms / 2.0;
        series_operations(terms, self.transforms, self.precision)
    }

    /// The work on dot products. Valuations spare a part of the terms, which the constants take into account.
    fn in_lists(task: Task, n: f64, precision: usize) -> Self {
        let of_hessenberg = |share_of_terms: f64, share_of_entries: f64| Self {
            precision,
            terms: share_of_terms * HESSENBERG_TERMS * n.powi(3),
            // Each column also takes an inversion.
            transforms: share_of_entries * HESSENBERG_TRANSFORMS * n * n + 8.0 * n,
            bookkeeping: share_of_entries * HESSENBERG_BOOKKEEPING * n * n,
            ..Self::default()
        };
        let work = match task {
            Task::Hessenberg => of_hessenberg(1.0, 1.0),
            Task::Elimination => of_hessenberg(1.0 / 3.0, 0.5),
            Task::Berkowitz => Self {
                precision,
                terms: BERKOWITZ_TERMS * n.powi(4),
                transforms: BERKOWITZ_TRANSFORMS * n.powi(3) + 2.0 * n * n,
                ..Self::default()
            },
        };
        Self { misses: work.terms * (n / UNCACHED_DIMENSION).min(1.0), ..work }
    }

    /// The work in planes. A product takes whole tiles of rows, which adds half a tile to each on average.
    fn in_planes(task: Task, n: f64, precision: usize) -> Self {
        let rows = (n + 32.0).max(64.0);
        let square = n * n;
        let (terms, loads, entries, calls) = match task {
            Task::Hessenberg if precision == 1 && n >= KRYLOV_DIMENSION as f64 => {
                (1.5 * square * rows, 0.0, 12.0 * n * rows, 8.0 * n)
            }
            Task::Hessenberg => (square * (rows + 32.0), square * rows, 10.0 * n * rows, n * (6.0 + n / 64.0)),
            Task::Elimination => (square * (rows + 64.0) / 3.0, 0.0, 7.0 * n * rows, 5.0 * n),
            Task::Berkowitz => (square * n * rows / 4.0, 0.0, square * rows / 2.0, square / 2.0),
        };
        // Berkowitz's algorithm multiplies its polynomials by dot products, and the others invert each pivot.
        let (dot_terms, transforms) =
            if task == Task::Berkowitz { (square * n / 6.0, 2.0 * square) } else { (0.0, 8.0 * n) };
        Self {
            precision,
            terms: dot_terms,
            transforms,
            in_planes: PlaneWork { terms, loads, entries, calls },
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RingKind {
    Flint,
    /// Digits that are polynomials over F_q.
    Polynomials,
    /// Those over a field that has no codes.
    LongDigits,
    /// Series in 128-bit words.
    Tiny,
    /// With the time of its integer dot products, over that of AVX-512 with VNNI.
    Native(f64),
}

/// Rings of one kind, over a field of this characteristic and degree.
#[derive(Clone, Copy)]
pub(crate) struct Pricing {
    pub kind: RingKind,
    pub characteristic: u64,
    pub degree: usize,
    pub is_tabulated: bool,
}

impl Pricing {
    pub fn of(kind: RingKind, field: &FiniteField) -> Self {
        let is_tabulated = field.degree() == 1 || field.is_tabulated();
        Self { kind, characteristic: field.characteristic(), degree: field.degree(), is_tabulated }
    }

    /// Whether the rings have planes, and a matrix of this dimension is faster in them.
    pub fn prefers_planes(self, task: Task, dimension: f64, precision: usize) -> bool {
        // No call in planes is as quick as all the work on so small a matrix.
        dimension > 8.0
            && matches!(self.kind, RingKind::Native(_) | RingKind::Flint)
            && self.nanoseconds(Work::in_planes(task, dimension, precision))
                < self.nanoseconds(Work::in_lists(task, dimension, precision))
    }

    /// The work of a task in the faster layout.
    pub fn work(self, task: Task, dimension: f64, precision: usize) -> Work {
        match self.prefers_planes(task, dimension, precision) {
            true => Work::in_planes(task, dimension, precision),
            false => Work::in_lists(task, dimension, precision),
        }
    }

    /// The work of a determinant of polynomials by a pencil, if that is faster than elimination at this precision. `degree` is the
    /// sum of the degrees of the rows.
    pub fn pencil_if_faster(self, dimension: f64, degree: f64, precision: usize) -> Option<Work> {
        if degree > MAX_DIMENSION as f64 || !self.prefers_planes(Task::Hessenberg, degree, 1) {
            return None;
        }
        let mut work = Work::in_planes(Task::Hessenberg, degree, 1);
        let of_echelon = Work::in_planes(Task::Elimination, dimension, 1).in_planes;
        // The echelon form and the substitution each go through all coefficients of the matrix.
        let passes = 2.0 * (1.0 + degree / dimension);
        work.in_planes.terms += passes * of_echelon.terms;
        work.in_planes.entries += passes * of_echelon.entries;
        work.in_planes.calls += of_echelon.calls;
        (self.nanoseconds(work) < self.nanoseconds(self.work(Task::Elimination, dimension, precision))).then_some(work)
    }

    /// The bytes of the matrices of a task in planes, and of the vectors beside them.
    pub fn bytes_in_planes(self, task: Task, dimension: usize, precision: usize) -> f64 {
        let rows = dimension.saturating_add(TILE - 1) as f64;
        let tile = TILE as f64;
        // A triangle takes its diagonal tiles whole. The basis X keeps two more copies of those.
        let triangle = (rows + tile) / 2.0;
        let (columns, vectors) = match task {
            Task::Hessenberg if precision == 1 && dimension >= KRYLOV_DIMENSION => {
                (rows + 2.0 * (triangle + tile), 2.0 * rows.sqrt() + tile)
            }
            Task::Hessenberg => (rows + 2.0 * (triangle + tile), 8.0),
            Task::Berkowitz => (rows, 3.0),
            Task::Elimination => (triangle + 2.0 * tile, 8.0 + (BLOCK_PLANES / precision) as f64),
        };
        (self.degree * precision) as f64 * rows * (columns * self.residue_bytes() + vectors * size_of::<u64>() as f64)
    }

    /// The bytes of a residue in a matrix in planes.
    fn residue_bytes(self) -> f64 {
        match self.characteristic {
            _ if self.kind == RingKind::Flint => 8.0,
            2 => 0.125,
            3..128 => 1.0,
            p => 2.0 * f64::from((p.ilog2() + 1).div_ceil(16)),
        }
    }

    /// The time on one thread.
    pub fn nanoseconds(self, work: Work) -> f64 {
        let degree = self.degree as f64;
        // A residue above 127 takes two limbs in a transform, and a double in a combination.
        let limbs = if self.characteristic > 127 { 2.0 } else { 1.0 };
        let (prices, width) = match self.kind {
            RingKind::Flint => (FLINT_PRICES, 2.0 * degree - 1.0),
            RingKind::Polynomials => (POLYNOMIAL_PRICES, degree),
            RingKind::LongDigits => (LONG_DIGIT_PRICES, degree),
            RingKind::Tiny => (TINY_PRICES, 0.0),
            RingKind::Native(_) if self.characteristic == 2 => {
                (BINARY_PRICES, (2 * self.degree - 1).next_power_of_two() as f64)
            }
            RingKind::Native(_) if self.characteristic >= SMALL_PRIMES => (WIDE_PRICES, degree * limbs),
            RingKind::Native(_) if self.characteristic == 3 => (TERNARY_PRICES, degree),
            RingKind::Native(_) => (ODD_PRICES, degree * limbs),
        };
        let digits = work.precision as f64 * width;
        let past_caches = if digits > 1e4 { (digits / 1e4).log10() } else { 0.0 };
        let price = |price: Price| {
            price.call + price.plane * (degree - 1.0) + price.digit * digits * (1.0 + price.growth * past_caches)
        };
        let scalar = degree * if self.is_tabulated { TABULATED_NANOSECONDS } else { UNTABULATED_NANOSECONDS };
        let has_no_action = self.is_tabulated || matches!(self.kind, RingKind::Polynomials | RingKind::LongDigits);
        let action = if has_no_action { 0.0 } else { degree * UNTABULATED_SCALAR_NANOSECONDS };
        work.multiples * (limbs * price(prices.multiple) + action)
            + work.combinations * price(prices.combination)
            + work.terms * price(prices.term)
            + work.misses * prices.miss
            + work.transforms * price(prices.transform)
            + work.bookkeeping * prices.bookkeeping
            + work.scalars * scalar
            + self.nanoseconds_in_planes(work.in_planes, work.precision)
    }

    fn nanoseconds_in_planes(self, work: PlaneWork, precision: usize) -> f64 {
        if work.calls == 0.0 {
            return 0.0;
        }
        let degree = self.degree as f64;
        let planes = degree * precision as f64;
        let bytes = self.residue_bytes();
        // From 2^12 on, a residue of a vector is cut into bytes, and each meets the whole of a residue of the matrix.
        let limbs =
            if self.characteristic < 1 << 12 { 1.0 } else { f64::from((self.characteristic.ilog2() + 1).div_ceil(8)) };
        let of_product = match self.kind {
            RingKind::Native(slowness) => slowness * PLANE_PRICES.product * bytes * limbs,
            _ => FLINT_PLANE_PRODUCT,
        };
        let pairs = planes * (planes + degree) / 2.0;
        (work.terms * pairs * of_product).max(work.loads * planes * bytes * PLANE_PRICES.load)
            + work.entries * planes * (2.0 - 1.0 / degree) * limbs * PLANE_PRICES.residue
            + work.calls * (PLANE_PRICES.call + pairs * limbs * PLANE_PRICES.pair)
    }
}
