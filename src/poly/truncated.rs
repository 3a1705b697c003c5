//! Series over an extension of any degree, through which local factors reach the generic determinants.

use super::bivariate::{self, Bivariate};
use super::{ExtensionField, Poly, trimmed};
use crate::series::{SeriesRing, Term};

pub(crate) struct TruncatedRing<'a> {
    pub field: &'a ExtensionField,
    pub precision: usize,
}

impl SeriesRing for TruncatedRing<'_> {
    type Field = ExtensionField;
    type Element = Bivariate;
    type Prepared = Bivariate;

    fn field(&self) -> &ExtensionField {
        self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[Poly]) -> Bivariate {
        trimmed(self.field, coefficients[..coefficients.len().min(self.precision)].to_vec())
    }

    fn coefficients(&self, a: &Bivariate) -> Bivariate {
        a.clone()
    }

    fn prepare(&self, a: &Bivariate) -> Bivariate {
        a.clone()
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> Bivariate {
        let mut sum = bivariate::dot(&self.field.modulus().field, terms.iter().copied());
        sum.truncate(self.precision);
        self.field.reduce(&sum)
    }

    fn valuation(&self, a: &Bivariate) -> usize {
        a.iter().position(|c| !c.is_empty()).unwrap_or(self.precision)
    }

    fn add(&self, a: &Bivariate, b: &Bivariate) -> Bivariate {
        bivariate::add(&self.field.modulus().field, a, b)
    }
}
