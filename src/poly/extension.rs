//! Extensions of F_q of any degree.

use super::{Bivariate, Modulus, Poly, Polynomial, factor, inverse_mod, kronecker, monic, trimmed};
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField, digits_of};
use crate::limits::{self, MAX_PRIME_DEGREE};
use std::sync::Arc;

/// F_q\[a\]/(v), for an irreducible v of any degree up to [`MAX_PRIME_DEGREE`].
///
/// An element is its list of codes in F_q, constant term first and without trailing zeros. A product is
/// quasilinear in the degree, and an inverse quadratic.
///
/// ```
/// use tmotive::{ExtensionField, Field, FiniteField, Polynomial};
/// let field = ExtensionField::new(&Polynomial::parse(&FiniteField::new(2)?, "t^127 + t + 1")?)?;
/// assert_eq!(field.pow(&vec![0, 1], 127), [1, 1]);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExtensionField(Arc<Modulus>);

impl ExtensionField {
    /// The field that `modulus` defines. Testing its irreducibility is about quadratic in its degree.
    ///
    /// # Errors
    /// If the modulus is constant, reducible or of too high a degree.
    pub fn new(modulus: &Polynomial) -> Result<Self> {
        let field = modulus.field();
        let codes = modulus.coefficients();
        limits::check("the degree of the prime", codes.len() as f64 - 1.0, MAX_PRIME_DEGREE)?;
        if !factor::is_irreducible(field, codes) {
            let fault = if codes.len() <= 1 { "constant" } else { "reducible" };
            refuse!(InvalidPlace, "the polynomial is {fault} over {field}, and an irreducible one is needed");
        }
        Ok(Self::of_prime(field, monic(field, codes)))
    }

    pub(crate) fn of_prime(field: &FiniteField, prime: Poly) -> Self {
        Self(Arc::new(Modulus::new(field, prime)))
    }

    pub(crate) fn modulus(&self) -> &Modulus {
        &self.0
    }

    /// F_q.
    pub(crate) fn base(&self) -> &FiniteField {
        &self.0.field
    }

    /// The monic v.
    pub(crate) fn prime(&self) -> &Poly {
        &self.0.polynomial
    }

    /// sum += scalar·term, for a scalar in F_q.
    fn add_scaled(&self, sum: &mut Poly, term: &[u64], scalar: u64) {
        sum.resize(sum.len().max(term.len()), 0);
        self.base().add_multiple(sum, term, &scalar);
        *sum = trimmed(self.base(), std::mem::take(sum));
    }

    /// The terms of a·b below x^len, for polynomials over this field. It is quasilinear in their size.
    pub(crate) fn mul_low(&self, a: &[Poly], b: &[Poly], len: usize) -> Vec<Poly> {
        let product = kronecker::mul_low(self.base(), &a[..a.len().min(len)], &b[..b.len().min(len)], len);
        kronecker::trimmed(product.iter().map(|c| self.0.reduce(c)).collect())
    }

    /// The coordinates of the elements over F_q in one list, d for each.
    pub(crate) fn flattened(&self, elements: &[Poly]) -> Poly {
        kronecker::flattened(elements, self.0.degree())
    }

    /// The elements with these coordinates.
    pub(crate) fn unflattened(&self, coordinates: &[u64]) -> Vec<Poly> {
        kronecker::unflattened(self.base(), coordinates, self.0.degree())
    }

    /// The remainder modulo v(θ), whose coefficients are elements of this field.
    pub(crate) fn reduce(&self, a: &Bivariate) -> Bivariate {
        a.map(|coefficient| self.0.reduce(coefficient))
    }
}

impl Field for ExtensionField {
    type Element = Vec<u64>;

    fn characteristic(&self) -> u64 {
        self.0.field.characteristic()
    }

    fn degree(&self) -> usize {
        self.0.degree() * self.0.field.degree()
    }

    fn element(&self, digits: &[u64]) -> Poly {
        let base = &self.0.field;
        trimmed(base, digits.chunks(base.degree()).take(self.0.degree()).map(|chunk| base.element(chunk)).collect())
    }

    fn digits(&self, a: &Poly) -> Vec<u64> {
        (0..self.0.degree()).flat_map(|i| self.0.field.digits(a.get(i).unwrap_or(&0))).collect()
    }

    fn add(&self, a: &Poly, b: &Poly) -> Poly {
        super::add(&self.0.field, a, b)
    }

    fn neg(&self, a: &Poly) -> Poly {
        a.iter().map(|c| self.0.field.neg(c)).collect()
    }

    fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.0.mul(a, b)
    }

    fn inverse(&self, a: &Poly) -> Option<Poly> {
        inverse_mod(&self.0.field, a, &self.0.polynomial)
    }

    fn of_code(&self, code: u64) -> Poly {
        let q = self.base().order();
        digits_of(code, q).take(code.checked_ilog(q).map_or(0, |log| log as usize + 1)).collect()
    }

    fn zero(&self) -> Poly {
        Vec::new()
    }

    fn one(&self) -> Poly {
        vec![1]
    }

    fn is_zero(&self, a: &Poly) -> bool {
        a.is_empty()
    }

    fn sub(&self, a: &Poly, b: &Poly) -> Poly {
        super::sub(&self.0.field, a, b)
    }

    fn add_multiple(&self, target: &mut [Poly], source: &[Poly], factor: &Poly) {
        for (sum, term) in target.iter_mut().zip(source) {
            match (&factor[..], &term[..]) {
                ([], _) | (_, []) => {}
                ([scalar], other) | (other, [scalar]) => self.add_scaled(sum, other, *scalar),
                _ if sum.is_empty() => *sum = self.mul(term, factor),
                _ => self.add_scaled(sum, &self.mul(term, factor), 1),
            }
        }
    }
}
