//! The cost model: how long a backend takes for the operations of a ring.

use super::Backend;
use crate::tuning::{BINARY_PRICES, FLINT_PRICES, ODD_PRICES, Price};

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
}

impl Work {
    /// About the operations in the field. They depend on no backend, so they may decide a result.
    pub fn operations(self) -> f64 {
        let series = self.multiples / 8.0 + self.combinations / 2.0 + self.terms + 5.0 * self.transforms;
        series * (self.precision + 16) as f64
    }
}

/// A backend over a field of this characteristic and degree.
#[derive(Clone, Copy)]
pub(crate) struct Speed {
    pub backend: Backend,
    pub characteristic: u64,
    pub degree: usize,
}

impl Speed {
    /// The time on one thread.
    pub fn nanoseconds(self, work: Work) -> f64 {
        let degree = self.degree as f64;
        // A residue above 127 takes two limbs in a transform, and a double in a combination.
        let limbs = if self.characteristic > 127 { 2.0 } else { 1.0 };
        let (prices, width) = match self.backend {
            Backend::Flint => (FLINT_PRICES, 2.0 * degree - 1.0),
            Backend::Native if self.characteristic == 2 => {
                (BINARY_PRICES, (2 * self.degree - 1).next_power_of_two() as f64)
            }
            Backend::Native => (ODD_PRICES, degree * limbs),
        };
        let digits = work.precision as f64 * width;
        let price =
            |price: Price| price.call + price.digit * digits * (1.0 + price.growth * (digits / 1e4).max(1.0).log10());
        work.multiples * limbs * price(prices.multiple)
            + work.combinations * price(prices.combination)
            + work.terms * price(prices.term)
            + work.transforms * price(prices.transform)
    }
}
