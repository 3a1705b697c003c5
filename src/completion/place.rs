//! Places of F_q(t), and their completions.

use crate::error::{Result, refuse};
use crate::field::{Binomials, Field, FiniteField, same_field};
use crate::limits::{self, MAX_PRIME_DEGREE};
use crate::poly::{self, ExtensionField, Poly, Polynomial, factor};
use crate::resources::cache::OnceBox;
use crate::resources::memory;
use crate::series::PackedCodes;
use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Infinity or a prime v of F_q\[t\], with its completion F_v((u)).
///
/// At infinity F_v = F_q and u = 1/t. At a prime, F_v = F_q\[a\]/(v) and u = t − a. A place is **large** if q^d ≥ 2^63. An
/// element of F_v then has no code of 64 bits, and is given by its d coordinates over F_q.
///
/// ```
/// use tmotive::{FiniteField, Place};
/// let place = Place::parse(&FiniteField::new(3)?, "2*t^2 + 2")?;
/// assert_eq!((place.to_string(), place.residue_field().order()), ("t^2 + 1".into(), 9));
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place(Arc<Inner>);

struct Inner {
    field: FiniteField,
    prime: Option<Polynomial>,
    /// The prime of F_q[t] below it, if that is another.
    below: Option<Poly>,
    /// Whether its residue field gets tables, if that is small.
    with_tables: bool,
    /// They are made when they are first needed, which is never for most places of a scan.
    fields: OnceBox<Fields>,
    /// Its text, once it has been printed. A scan prints it for each motive.
    text: OnceBox<String>,
    /// The place at infinity over the same field, once a finite place has been asked for it.
    infinity: OnceBox<Place>,
}

struct Fields {
    /// The field of the codes in a series.
    coded: FiniteField,
    /// F_v as polynomials in a, if the degree is above 1.
    extension: Option<ExtensionField>,
}

impl std::fmt::Debug for Inner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Inner").field("field", &self.field).field("prime", &self.prime).finish_non_exhaustive()
    }
}

impl PartialEq for Inner {
    fn eq(&self, other: &Self) -> bool {
        self.field == other.field && self.prime == other.prime
    }
}

impl Eq for Inner {}

impl Hash for Inner {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.field, &self.prime).hash(state);
    }
}

impl Place {
    /// The place at infinity.
    ///
    /// # Errors
    /// If the field is not an F_q or F_q(w), as [`FiniteField::new`], `with_modulus` and `coefficient_field` give.
    pub fn infinity(field: &FiniteField) -> Result<Self> {
        field.constants().check_constant_field()?;
        Ok(Self::at_infinity(field))
    }

    fn at_infinity(field: &FiniteField) -> Self {
        Self(Arc::new(Inner {
            field: field.clone(),
            prime: None,
            below: None,
            with_tables: true,
            fields: OnceBox::new(),
            text: OnceBox::new(),
            infinity: OnceBox::new(),
        }))
    }

    /// The place of an irreducible polynomial, which need not be monic. Reuse it: it holds its field's tables.
    ///
    /// # Errors
    /// If the polynomial is constant or reducible, or its degree is above [`MAX_PRIME_DEGREE`].
    pub fn finite(prime: &Polynomial) -> Result<Self> {
        let field = prime.field();
        let codes = poly::monic(prime.field(), prime.coefficients());
        limits::check("the degree of the place", codes.len() as f64 - 1.0, MAX_PRIME_DEGREE)?;
        if !factor::is_irreducible(field, &codes) {
            if field.has_w() && codes.len() > 1 {
                refuse!(
                    InvalidPlace,
                    "with an extension, a place is a prime of F_q(w)[t], and this polynomial splits there: write one of its factors"
                );
            }
            let fault = if codes.len() <= 1 { "constant" } else { "reducible" };
            refuse!(
                InvalidPlace,
                "a place is `inf` or an irreducible polynomial, and this one is {fault} over {field}"
            );
        }
        let place = Self::of_prime(field, codes, true);
        // The tables belong to the input of a job, and not to the memory that it may use.
        place.fields();
        Ok(place)
    }

    /// The place of a monic prime. Tables for its field repay their cost only over many jobs.
    pub(crate) fn of_prime(field: &FiniteField, prime: Poly, with_tables: bool) -> Self {
        let below = field.has_w().then(|| product_of_conjugates(field, &prime));
        Self(Arc::new(Inner {
            field: field.clone(),
            prime: Some(Polynomial::from_trimmed(field, prime)),
            below,
            with_tables,
            fields: OnceBox::new(),
            text: OnceBox::new(),
            infinity: OnceBox::new(),
        }))
    }

    #[inline]
    fn fields(&self) -> &Fields {
        self.0.fields.get().unwrap_or_else(|| self.make_fields())
    }

    #[cold]
    fn make_fields(&self) -> &Fields {
        let field = self.field();
        let prime = self.prime().map(Polynomial::coefficients).filter(|prime| prime.len() > 2);
        self.0.fields.get_or_init(|| {
            let coded = prime.and_then(|prime| field.residue_field(prime, self.0.with_tables));
            let extension = prime.map(|prime| ExtensionField::of_prime(field, prime.to_vec()));
            Box::new(Fields { coded: coded.unwrap_or_else(|| field.clone()), extension })
        })
    }

    /// The place at infinity over the field of this one.
    pub(crate) fn infinity_of_field(&self) -> &Self {
        match self.prime() {
            None => self,
            Some(_) => self.0.infinity.get_or_init(|| Box::new(Self::at_infinity(self.field()))),
        }
    }

    /// Its text, which `print` gives if it is not yet known.
    pub(crate) fn text_by(&self, print: impl FnOnce() -> String) -> &str {
        self.0.text.get_or_init(|| Box::new(print()))
    }

    /// The field F_q, or the field of coefficients F_q(w).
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

    /// The field of the codes in a series: F_v, or F_q at a large place.
    pub fn residue_field(&self) -> &FiniteField {
        &self.fields().coded
    }

    /// How many of those codes make one digit of a series: 1, or the degree d at a large place.
    pub fn codes_per_digit(&self) -> usize {
        if self.fields().coded.order() == self.field().order() { self.degree() } else { 1 }
    }

    /// F_v as polynomials in a, if the degree is above 1.
    pub(crate) fn extension(&self) -> Option<&ExtensionField> {
        self.fields().extension.as_ref()
    }

    /// F_v, at a large place.
    pub(super) fn large_field(&self) -> Option<&ExtensionField> {
        self.extension().filter(|_| self.codes_per_digit() > 1)
    }

    /// Whether F_v is an extension of F_q whose products take more than a look into a table.
    pub(crate) fn lacks_tables(&self) -> bool {
        self.degree() > 1 && (self.codes_per_digit() > 1 || !self.fields().coded.is_tabulated())
    }

    /// The prime of F_q\[t\] whose factor an L-series at this place leaves out. At infinity it is empty.
    pub(crate) fn omitted_prime(&self) -> &[u64] {
        self.0.below.as_deref().unwrap_or_else(|| self.prime().map_or(&[], Polynomial::coefficients))
    }

    /// The q of F_q, also over a field of coefficients.
    pub(crate) fn q(&self) -> u64 {
        self.field().constants().order()
    }

    /// The d of the algorithms: the degree of the root a over F_q, and 1 at infinity.
    pub(crate) fn root_degree(&self) -> usize {
        self.omitted_prime().len().max(2) - 1
    }

    /// Whether `other` is F_v, with the same basis. Products by the generators z and a decide all the others.
    pub(crate) fn has_residue_field<F: Field>(&self, other: &F) -> bool {
        let own = self.residue_field();
        if self.codes_per_digit() > 1
            || own.characteristic() != other.characteristic()
            || own.degree() != other.degree()
        {
            return false;
        }
        let generators = [1, self.field().degree()].into_iter().filter(|&position| position < own.degree());
        generators
            .into_iter()
            .all(|i| (0..own.degree()).all(|j| product_of_basis(own, i, j) == product_of_basis(other, i, j)))
    }

    /// The bytes of a digit in a series.
    pub(crate) fn digit_bytes(&self) -> f64 {
        (self.codes_per_digit() * PackedCodes::width(self.residue_field().order())) as f64 / 8.0
    }

    /// The code of a, at a finite place.
    pub(crate) fn root(&self) -> Option<u64> {
        self.prime()
            .map(|v| if self.degree() == 1 { self.field().neg(&v.coefficients()[0]) } else { self.field().order() })
    }

    /// The codes of the digits of a polynomial in t; at infinity, times u^scale, which must be at least its degree.
    pub(crate) fn expand(&self, polynomial: &[u64], scale: usize) -> Poly {
        if let Some(field) = self.large_field() {
            let over_f_v: Vec<Poly> = polynomial.iter().map(|&code| field.of_code(code)).collect();
            let mul = |a: &[Poly], b: &[Poly]| Ok::<_, Infallible>(field.mul_low(a, b, usize::MAX));
            let Ok(digits) = poly::taylor_shift_by(field, &Binomials::of(self.field()), &over_f_v, &vec![0, 1], &mul);
            return field.flattened(&digits);
        }
        match self.root() {
            _ if polynomial.is_empty() => Vec::new(),
            Some(root) => poly::taylor_shift(self.residue_field(), polynomial, root),
            None => memory::collected((0..scale + 1).rev().map(|i| polynomial.get(i).copied().unwrap_or(0))),
        }
    }

    /// Refuses any field but that of this place and its F_q.
    pub(crate) fn check_scalars(&self, field: &FiniteField) -> Result<()> {
        if field == self.field().constants() { Ok(()) } else { same_field(field, self.field()) }
    }

    pub(crate) fn check_same(&self, other: &Self) -> Result<()> {
        same_field(self.field(), other.field())?;
        if self != other {
            refuse!(InvalidArgument, "the arguments belong to different places");
        }
        Ok(())
    }
}

/// The product of the different conjugates of a prime of F_q(w)[t], which is a prime of F_q[t].
fn product_of_conjugates(field: &FiniteField, prime: &[u64]) -> Poly {
    let conjugate_of = |f: &[u64]| f.iter().map(|c| field.pow(c, field.constants().order())).collect::<Poly>();
    let mut product = prime.to_vec();
    let mut conjugate = conjugate_of(prime);
    while conjugate != prime {
        product = poly::mul(field, &product, &conjugate);
        conjugate = conjugate_of(&conjugate);
    }
    product
}

/// The coordinates of the product of two basis vectors over F_p.
fn product_of_basis<F: Field>(field: &F, i: usize, j: usize) -> Vec<u64> {
    let [a, b] = [i, j].map(|position| field.element(&[vec![0; position], vec![1]].concat()));
    field.digits(&field.mul(&a, &b))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With t = a + u, t² + 1 is (a² + 1) + 2a·u + u². At infinity u³·(t² + 2) is u + 2u³.
    #[test]
    fn a_polynomial_is_expanded_in_the_uniformizer() {
        let field = FiniteField::new(3).unwrap();
        let place = |prime: &[u64]| Place::of_prime(&field, prime.to_vec(), true);
        assert_eq!(place(&[1, 1]).expand(&[1, 0, 1], 0), [2, 1, 1]);
        assert_eq!(place(&[1, 0, 1]).expand(&[1, 0, 1], 0), [0, 6, 1]);
        assert_eq!(Place::infinity(&field).unwrap().expand(&[2, 0, 1], 3), [0, 1, 0, 2]);
    }
}
