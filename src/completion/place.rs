//! Places of F_q(t), and their completions.

use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField, same_field};
use crate::poly::{self, Poly, Polynomial, factor};
use crate::series::PackedCodes;
use std::sync::Arc;

/// Infinity or a prime v of F_q\[t\], with its completion F_v((u)).
///
/// At infinity F_v = F_q and u = 1/t. At a prime, F_v = F_q\[a\]/(v) and u = t − a.
///
/// ```
/// use tmotive::{FiniteField, Place};
/// let place = Place::parse(&FiniteField::new(3)?, "2*t^2 + 2")?;
/// assert_eq!((place.to_string(), place.residue_field().order()), ("t^2 + 1".into(), 9));
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place(Arc<Inner>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Inner {
    field: FiniteField,
    prime: Option<Polynomial>,
    residue: FiniteField,
}

impl Place {
    /// The place at infinity.
    ///
    /// # Errors
    /// If the field is not an F_q as [`FiniteField::new`] or `with_modulus` give.
    pub fn infinity(field: &FiniteField) -> Result<Self> {
        field.check_constant_field()?;
        Ok(Self(Arc::new(Inner { field: field.clone(), prime: None, residue: field.clone() })))
    }

    /// The place of an irreducible polynomial, which need not be monic. Reuse it: it holds its field's tables.
    ///
    /// # Errors
    /// If the polynomial is constant or reducible, or q^d is 2^63 or more.
    pub fn finite(prime: &Polynomial) -> Result<Self> {
        let field = prime.field();
        let codes = poly::monic(prime.field(), prime.coefficients());
        if codes.len() <= 64 && !factor::is_irreducible(field, &codes) {
            let fault = if codes.len() <= 1 { "constant" } else { "reducible" };
            refuse!(
                InvalidPlace,
                "a place is `inf` or an irreducible polynomial, and this one is {fault} over {field}"
            );
        }
        let residue = field.extension(&codes)?;
        Ok(Self(Arc::new(Inner { field: field.clone(), prime: Some(Polynomial::from_trimmed(field, codes)), residue })))
    }

    /// The field F_q.
    pub fn field(&self) -> &FiniteField {
        &self.0.field
    }

    /// The monic prime v, or `None` at infinity.
    pub fn prime(&self) -> Option<&Polynomial> {
        self.0.prime.as_ref()
    }

    /// The degree d, which is 1 at infinity.
    pub fn degree(&self) -> usize {
        self.prime().and_then(Polynomial::degree).unwrap_or(1)
    }

    /// The field F_v of the digits of a series.
    pub fn residue_field(&self) -> &FiniteField {
        &self.0.residue
    }

    /// The prime of F_q\[t\] whose factor an L-series at this place leaves out. At infinity it is empty.
    pub(crate) fn omitted_prime(&self) -> &[u64] {
        self.prime().map_or(&[], Polynomial::coefficients)
    }

    /// Whether `other` is F_v, with the same basis. Products by the generators z and a decide all the others.
    pub(crate) fn has_residue_field<F: Field>(&self, other: &F) -> bool {
        let own = self.residue_field();
        if own.characteristic() != other.characteristic() || own.degree() != other.degree() {
            return false;
        }
        let generators = [1, self.field().degree()].into_iter().filter(|&position| position < own.degree());
        generators
            .into_iter()
            .all(|i| (0..own.degree()).all(|j| product_of_basis(own, i, j) == product_of_basis(other, i, j)))
    }

    /// The bytes of a digit in a series.
    pub(crate) fn digit_bytes(&self) -> f64 {
        PackedCodes::width(self.residue_field().order()) as f64 / 8.0
    }

    /// The code of a, at a finite place.
    pub(crate) fn root(&self) -> Option<u64> {
        self.prime()
            .map(|v| if self.degree() == 1 { self.field().neg(&v.coefficients()[0]) } else { self.field().order() })
    }

    /// The digits of a polynomial in t; at infinity, times u^scale, which must be at least its degree.
    pub(crate) fn expand(&self, polynomial: &[u64], scale: usize) -> Poly {
        match self.root() {
            _ if polynomial.is_empty() => Vec::new(),
            Some(root) => poly::taylor_shift(self.residue_field(), polynomial, root),
            None => (0..=scale).rev().map(|i| polynomial.get(i).copied().unwrap_or(0)).collect(),
        }
    }

    pub(crate) fn check_same(&self, other: &Self) -> Result<()> {
        same_field(self.field(), other.field())?;
        if self != other {
            refuse!(InvalidArgument, "the arguments belong to different places");
        }
        Ok(())
    }
}

/// The coordinates of the product of two basis vectors over F_p.
fn product_of_basis<F: Field>(field: &F, i: usize, j: usize) -> Vec<u64> {
    let [a, b] = [i, j].map(|position| field.element(&[vec![0; position], vec![1]].concat()));
    field.digits(&field.mul(&a, &b))
}
