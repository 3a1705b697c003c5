//! Series over an extension of any degree, through which local factors reach the generic determinants.

use super::{ExtensionField, Poly, kronecker, trimmed};
use crate::series::{SeriesRing, Term};

pub(crate) struct TruncatedRing<'a> {
    pub field: &'a ExtensionField,
    pub precision: usize,
}

impl SeriesRing for TruncatedRing<'_> {
    type Field = ExtensionField;
    type Element = Vec<Poly>;
    type Prepared = Vec<Poly>;

    fn field(&self) -> &ExtensionField {
        self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[Poly]) -> Vec<Poly> {
        trimmed(self.field, coefficients[..coefficients.len().min(self.precision)].to_vec())
    }

    fn coefficients(&self, a: &Vec<Poly>) -> Vec<Poly> {
        a.clone()
    }

    fn prepare(&self, a: &Vec<Poly>) -> Vec<Poly> {
        a.clone()
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> Vec<Poly> {
        let base = self.field.base();
        let mut sum = Vec::new();
        for (a, b) in terms {
            sum = kronecker::add_multiple(base, &sum, &kronecker::mul_low(base, a, b, self.precision), 1);
        }
        kronecker::trimmed(sum.iter().map(|c| self.field.modulus().reduce(c)).collect())
    }

    fn valuation(&self, a: &Vec<Poly>) -> usize {
        a.iter().position(|c| !c.is_empty()).unwrap_or(self.precision)
    }

    fn add(&self, a: &Vec<Poly>, b: &Vec<Poly>) -> Vec<Poly> {
        kronecker::add_multiple(self.field.base(), a, b, 1)
    }
}
