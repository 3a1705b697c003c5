//! The cost model: how long a backend takes for the operations of a ring.

use super::Backend;
use super::native::TinyRings;
use crate::tuning::{
    BINARY_PRICES, BRIEF_JOB_PRECISION, BRIEF_JOB_TERMS, FLINT_PRICES, NEW_FIELD_NANOSECONDS, ODD_PRICES,
    POLYNOMIAL_PRICES, Price, TABULATED_NANOSECONDS, TINY_PRICES, UNTABULATED_NANOSECONDS,
    UNTABULATED_SCALAR_NANOSECONDS,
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
    /// The calls of `prepare` and of `dot`.
    pub transforms: f64,
    /// The small steps beside those, which take about as long as an allocation does.
    pub bookkeeping: f64,
    /// The operations on single elements of the field.
    pub scalars: f64,
}

impl Work {
    /// About the operations in the field. They depend on no backend, so they may decide a result.
    pub fn operations(self) -> f64 {
        let series = self.multiples / 8.0 + self.combinations / 2.0 + self.terms + 5.0 * self.transforms;
        series * (self.precision + 16) as f64
    }
}

/// What is ready of the arithmetic in a residue field.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Readiness {
    /// It is F_q, or has tables.
    Tabulated,
    /// It has no tables, and its rings have been set up.
    Used,
    /// It has no tables, and no ring over it has been made.
    New,
    /// Its elements have no codes.
    Large,
}

/// A backend over a field of this characteristic and degree.
#[derive(Clone, Copy)]
pub(crate) struct Speed {
    pub backend: Backend,
    pub characteristic: u64,
    pub degree: usize,
    pub readiness: Readiness,
    /// The highest precision of the job, and the most terms in its dot products. They decide its rings.
    pub sizes: [usize; 2],
}

/// Whether a job of these sizes ends before the native rings over a field without tables would be set up.
pub(crate) fn is_brief(precision: usize, dot_terms: usize) -> bool {
    precision <= BRIEF_JOB_PRECISION && dot_terms <= BRIEF_JOB_TERMS
}

impl Speed {
    pub fn for_sizes(self, precision: usize, dot_terms: usize) -> Self {
        Self { sizes: [precision, dot_terms], ..self }
    }

    /// Whether the job takes its digits as polynomials over F_q.
    fn takes_polynomials(self) -> bool {
        let is_brief = self.backend == Backend::Native && is_brief(self.sizes[0], self.sizes[1]);
        self.readiness == Readiness::Large || (self.readiness != Readiness::Tabulated && is_brief)
    }

    /// The time to make the job's first ring.
    pub fn setup_nanoseconds(self) -> f64 {
        let is_needed = self.readiness == Readiness::New && !self.takes_polynomials();
        if is_needed { NEW_FIELD_NANOSECONDS * (self.degree as f64).powi(3) } else { 0.0 }
    }

    /// The time on one thread.
    pub fn nanoseconds(self, work: Work) -> f64 {
        let degree = self.degree as f64;
        // A residue above 127 takes two limbs in a transform, and a double in a combination.
        let limbs = if self.characteristic > 127 { 2.0 } else { 1.0 };
        let (prices, width) = match self.backend {
            Backend::Flint => (FLINT_PRICES, 2.0 * degree - 1.0),
            Backend::Native if self.takes_polynomials() => (POLYNOMIAL_PRICES, degree),
            Backend::Native if TinyRings::suit(self.characteristic, self.degree, self.sizes[0], self.sizes[1]) => {
                (TINY_PRICES, 0.0)
            }
            Backend::Native if self.characteristic == 2 => {
                (BINARY_PRICES, (2 * self.degree - 1).next_power_of_two() as f64)
            }
            Backend::Native => (ODD_PRICES, degree * limbs),
        };
        let digits = work.precision as f64 * width;
        let past_caches = if digits > 1e4 { (digits / 1e4).log10() } else { 0.0 };
        let price = |price: Price| {
            price.call + price.plane * (degree - 1.0) + price.digit * digits * (1.0 + price.growth * past_caches)
        };
        let is_tabulated = self.readiness == Readiness::Tabulated;
        let scalar = degree * if is_tabulated { TABULATED_NANOSECONDS } else { UNTABULATED_NANOSECONDS };
        let action =
            if is_tabulated || self.takes_polynomials() { 0.0 } else { degree * UNTABULATED_SCALAR_NANOSECONDS };
        work.multiples * (limbs * price(prices.multiple) + action)
            + work.combinations * price(prices.combination)
            + work.terms * price(prices.term)
            + work.transforms * price(prices.transform)
            + work.bookkeeping * prices.bookkeeping
            + work.scalars * scalar
    }
}
