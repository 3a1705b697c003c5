//! Arithmetic modulo a fixed polynomial.

use super::univariate::{div_rem_by_inverse, reversed};
use super::{Poly, add, inverse_series, mul, remainder};
use crate::backend::native::{Cpu, Factor, NativeRing, NativeSeries, SmallModulus};
use crate::field::{FiniteField, power};
use crate::resources::cache::OnceBox;
use crate::series::{Multiple, SeriesRing};
use crate::tuning::{COMPOSITION_TABLE, FAST_DIVISION_TERMS, TABULATED_MODULUS_DEGREE};

#[derive(Clone, Debug)]
pub(crate) struct Modulus {
    pub field: FiniteField,
    pub polynomial: Poly,
    /// The inverse of the reversed polynomial, if it is long enough for this to pay.
    inverse: Option<Poly>,
    /// It is made at the first product, since a list of places holds many moduli that take none.
    small: OnceBox<Option<SmallModulus>>,
}

impl Modulus {
    pub fn new(field: &FiniteField, polynomial: Poly) -> Self {
        let inverse = (polynomial.len() >= FAST_DIVISION_TERMS)
            .then(|| inverse_series(field, &reversed(&polynomial), polynomial.len()));
        Self { field: field.clone(), polynomial, inverse, small: OnceBox::new() }
    }

    /// Its products by the schoolbook, if it has them.
    pub(super) fn small(&self) -> Option<&SmallModulus> {
        if self.degree() < TABULATED_MODULUS_DEGREE {
            return None;
        }
        self.small.get_or_init(|| Box::new(SmallModulus::new(&self.field, &self.polynomial, Cpu::best()))).as_ref()
    }

    pub fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }

    pub fn reduce(&self, a: &[u64]) -> Poly {
        if (self.degree() + 8..=2 * self.degree()).contains(&a.len()) {
            if let Some(small) = self.small() {
                return small.summation().sum(a, &[]);
            }
            if let Some(inverse) = &self.inverse {
                return div_rem_by_inverse(&self.field, a, &self.polynomial, inverse).1;
            }
        }
        remainder(&self.field, a, &self.polynomial)
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Poly {
        let is_reduced = a.len().max(b.len()) <= self.degree() && self.polynomial[self.degree()] == 1;
        if is_reduced && let Some(small) = self.small() {
            return small.summation().sum(&[], &[(&Factor::Codes(a), b)]);
        }
        if is_reduced && self.degree() < FAST_DIVISION_TERMS {
            return self.field.mul_modulo(a, b, &self.polynomial);
        }
        self.reduce(&mul(&self.field, a, b))
    }

    pub fn pow(&self, a: &[u64], exponent: u64) -> Poly {
        power(vec![1], &self.reduce(a), exponent, |x, y| self.mul(x, y))
    }

    /// a^q.
    pub fn frobenius(&self, a: &[u64]) -> Poly {
        self.pow(a, self.field.order())
    }
}

/// Substitutes one residue into many polynomials, by Brent and Kung's baby steps and giant steps.
pub(crate) struct Composer<'a> {
    modulus: &'a Modulus,
    /// The powers of the argument, as series that no product is taken of. Their linear combinations are most of the work.
    ring: NativeRing,
    baby_steps: Vec<NativeSeries>,
    giant_step: Poly,
}

impl<'a> Composer<'a> {
    /// `uses` is about the number of substitutions that will follow.
    pub fn new(modulus: &'a Modulus, argument: &[u64], uses: usize) -> Self {
        let degree = modulus.degree();
        let count = (degree * uses).isqrt().min(COMPOSITION_TABLE / degree).clamp(1, degree);
        let ring = NativeRing::tuned(&modulus.field, degree, Cpu::best(), 1);
        let mut baby_steps = Vec::new();
        let mut giant_step = vec![1];
        for _ in 0..count {
            let next = modulus.mul(&giant_step, argument);
            baby_steps.push(ring.series(&std::mem::replace(&mut giant_step, next)));
        }
        Self { modulus, ring, baby_steps, giant_step }
    }

    pub fn apply(&self, a: &[u64]) -> Poly {
        let mut rows = Vec::new();
        for chunk in a.chunks(self.baby_steps.len()) {
            rows.push(chunk.iter().zip(&self.baby_steps).map(|(&code, power)| Multiple::new(code, 0, power)).collect());
        }
        let mut sum = Vec::new();
        for part in self.ring.combinations(&rows).iter().rev() {
            sum = add(&self.modulus.field, &self.modulus.mul(&sum, &self.giant_step), &self.ring.coefficients(part));
        }
        sum
    }
}
