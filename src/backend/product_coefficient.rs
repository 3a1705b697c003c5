//! Single coefficients of a product of two polynomials over a ring of series.

use crate::series::{Coefficient, SeriesRing};
use std::ops::Range;

/// The sum of a_(top − e)·b_e over the e in `degrees`, for polynomials a and b.
#[derive(Clone)]
pub(crate) struct ProductCoefficient {
    pub top: usize,
    pub degrees: Range<usize>,
}

impl ProductCoefficient {
    /// The coefficients of a that take part.
    pub fn indices(&self) -> Range<usize> {
        self.top + 1 - self.degrees.end..self.top + 1 - self.degrees.start
    }
}

/// Gives coefficients of the product of a fixed a by b = Σ b_s·u^s, where each b_s is a polynomial over the field.
pub(crate) type ShortProducts<'a, R> =
    Box<dyn Fn(&[Vec<Coefficient<R>>], &[ProductCoefficient]) -> Vec<<R as SeriesRing>::Element> + Sync + 'a>;
