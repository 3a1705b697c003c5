//! The plain twin of every ring: lists of coefficients, and schoolbook products.

use tmotive::{Field, SeriesRing, Term};

pub struct PlainRing<F>(pub F, pub usize);

impl<F: Field> SeriesRing for PlainRing<F> {
    type Field = F;
    type Element = Vec<F::Element>;
    type Prepared = Vec<F::Element>;

    fn field(&self) -> &F {
        &self.0
    }

    fn precision(&self) -> usize {
        self.1
    }

    fn series(&self, coefficients: &[F::Element]) -> Self::Element {
        let kept = &coefficients[..coefficients.len().min(self.1)];
        kept[..kept.iter().rposition(|c| !self.0.is_zero(c)).map_or(0, |last| last + 1)].to_vec()
    }

    fn coefficients(&self, a: &Self::Element) -> Vec<F::Element> {
        a.clone()
    }

    fn prepare(&self, a: &Self::Element) -> Self::Prepared {
        a.clone()
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> Self::Element {
        let mut sum = vec![self.0.zero(); self.1];
        for (a, b) in terms {
            for (i, factor) in a.iter().enumerate().filter(|(_, factor)| !self.0.is_zero(factor)) {
                self.0.add_multiple(&mut sum[i..], b, factor);
            }
        }
        self.series(&sum)
    }
}
