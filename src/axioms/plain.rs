//! The plain twin of every ring: lists of coefficients, and schoolbook products.

use crate::field::Field;
use crate::series::{SeriesRing, Term};

/// k\[u\]/u^N over any field, with the six required methods alone. A product costs N² operations.
#[derive(Clone, Debug)]
pub struct PlainRing<F> {
    field: F,
    precision: usize,
}

impl<F> PlainRing<F> {
    /// The ring of this precision, which must be at least 1.
    pub fn new(field: F, precision: usize) -> Self {
        Self { field, precision }
    }
}

impl<F: Field> SeriesRing for PlainRing<F> {
    type Field = F;
    type Element = Vec<F::Element>;
    type Prepared = Vec<F::Element>;

    fn field(&self) -> &F {
        &self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[F::Element]) -> Self::Element {
        let kept = &coefficients[..coefficients.len().min(self.precision)];
        kept[..kept.iter().rposition(|c| !self.field.is_zero(c)).map_or(0, |last| last + 1)].to_vec()
    }

    fn coefficients(&self, a: &Self::Element) -> Vec<F::Element> {
        a.clone()
    }

    fn prepare(&self, a: &Self::Element) -> Self::Prepared {
        a.clone()
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> Self::Element {
        let mut sum = vec![self.field.zero(); self.precision];
        for (a, b) in terms {
            for (i, factor) in a.iter().enumerate().filter(|(_, factor)| !self.field.is_zero(factor)) {
                self.field.add_multiple(&mut sum[i..], b, factor);
            }
        }
        self.series(&sum)
    }
}
