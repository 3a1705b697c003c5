//! Fields of fewer than 2^63 elements, whose elements are integer codes.

use super::conway::conway_polynomial;
use super::integers::as_prime_power;
use super::prime::{Prime, SMALL_PRIMES, wide_mul_add};
use super::tables::Tables;
use super::tower::Tower;
use super::{Field, dense, digits_of};
use crate::error::{Remedy, Result, refuse};
use crate::limits::{self, MAX_Q, MAX_RESIDUE_ORDER};
use crate::resources::cache::Cache;
use crate::resources::memory;
use crate::tuning::{CACHED_FIELDS, TABULATED_RESIDUE_ORDER};
use std::any::{Any, TypeId};
use std::sync::Arc;

/// The tables hold codes in 16 bits.
const MAX_TABULATED: u64 = 1 << 16;

/// F_q = F_p\[z\]/(modulus) for q ≤ 2^62, or an [extension](Self::extension) of it with fewer than 2^63 elements.
///
/// An element is its **code**: Σ c_ij·z^i·a^j is the integer Σ c_ij·p^(i + e·j), where q = p^e. A subfield's
/// codes therefore keep their meaning. Clones are cheap, and share their tables.
///
/// ```
/// use tmotive::{Field, FiniteField};
/// let f4 = FiniteField::new(4)?;
/// assert_eq!(f4.modulus(), [1, 1, 1]);
/// let f16 = f4.extension(&[2, 1, 1])?; // a² + a + z
/// assert_eq!(f16.mul(&4, &4), 6); // a² = a + z
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone)]
pub struct FiniteField(Arc<Inner>);

struct Inner {
    key: Key,
    order: u64,
    degree: usize,
    arithmetic: Arithmetic,
    memo: Cache<TypeId, Arc<dyn Any + Send + Sync>>,
}

/// The characteristic, and the moduli from the prime field up.
type Key = (u64, Vec<Vec<u64>>);

enum Arithmetic {
    Prime(Prime),
    /// Modulo a prime that is not small.
    WidePrime(u64),
    Tables(Tables, Tower<FiniteField>),
    Tower(Tower<FiniteField>),
}

impl FiniteField {
    /// F_q with Conway's polynomial, as in SageMath and Magma. The first call for a q searches for it, which can take
    /// seconds, and up to q = 2^16 builds tables of size O(q).
    ///
    /// # Errors
    /// If q is no prime power, is above [`MAX_Q`], or Conway's polynomial is out of reach. That needs q > 2^16 and a
    /// large subfield; [`with_modulus`](Self::with_modulus) then works.
    pub fn new(q: u64) -> Result<Self> {
        struct Conway(Cache<u32, Option<Vec<u64>>>);
        let (prime_field, degree) = Self::prime_field_and_degree(q)?;
        if degree == 1 {
            return Ok(prime_field);
        }
        let known = prime_field.memo(|| Conway(Cache::new(usize::MAX)));
        let Some(modulus) = known.0.get_or_build(degree, 1, |_| conway_polynomial(&prime_field, degree)) else {
            refuse!(
                InvalidField[Remedy::Modulus],
                "Conway's polynomial for F_{q} is out of reach: give an irreducible polynomial of degree {degree} over {prime_field} as the modulus"
            );
        };
        Ok(prime_field.adjoin(modulus, MAX_TABULATED))
    }

    /// F_q = F_p\[z\]/(modulus). The coefficients come constant term first, and the modulus is made monic.
    ///
    /// # Errors
    /// If q is no prime power or is above [`MAX_Q`], or if the modulus is reducible or does not have degree log_p q.
    pub fn with_modulus(q: u64, modulus: &[u64]) -> Result<Self> {
        let (prime_field, degree) = Self::prime_field_and_degree(q)?;
        let modulus = dense::monic(&prime_field, &prime_field.checked_polynomial(modulus)?);
        if modulus.len() != degree as usize + 1 {
            refuse!(InvalidField, "the modulus of F_{q} must have degree {degree} over F_{}", prime_field.order());
        }
        prime_field.adjoin_checked(modulus, MAX_TABULATED)
    }

    /// The field self\[a\]/(modulus), or `self` for a modulus of degree 1. Cubic in the degree.
    ///
    /// # Errors
    /// If the modulus is constant or reducible, or the field would have 2^63 elements or more.
    /// [`ExtensionField`](crate::ExtensionField) has no such limit.
    pub fn extension(&self, modulus: &[u64]) -> Result<Self> {
        let modulus = dense::monic(self, &self.checked_polynomial(modulus)?);
        let degree = modulus.len().saturating_sub(1);
        if !self.extension_has_codes(degree) {
            refuse!(
                TooLarge,
                "the residue field would have {}^{degree} elements, and must have fewer than 2^63",
                self.order()
            );
        }
        self.adjoin_checked(modulus, TABULATED_RESIDUE_ORDER)
    }

    /// The field of coefficients F_q(w) = F_q\[w\]/(modulus), for the values of a [`Character`](crate::Character). Places and
    /// polynomials may be over it, and print its generator as w. A motive stays over F_q.
    ///
    /// # Errors
    /// As [`extension`](Self::extension), or if the degree is 1.
    pub fn coefficient_field(&self, modulus: &[u64]) -> Result<Self> {
        self.check_constant_field()?;
        let plain = self.extension(modulus)?;
        if plain == *self {
            refuse!(InvalidField, "an extension of degree 1 is F_q itself: leave it out, and write the roots in F_q");
        }
        // Its key has a level for z even over a prime field, which tells w from z.
        let key = (self.characteristic(), vec![self.modulus().to_vec(), plain.modulus().to_vec()]);
        let tower = Tower { base: self.clone(), base_order: self.order(), modulus: plain.modulus().to_vec() };
        Ok(Self::cached(key, plain.order(), plain.degree(), || match plain.is_tabulated() {
            true => Arithmetic::Tables(Tables::new(&tower, plain.order()), tower),
            false => Arithmetic::Tower(tower),
        }))
    }

    /// F_q, if this is a field of coefficients F_q(w), and otherwise this field.
    pub(crate) fn constants(&self) -> &Self {
        match &self.0.arithmetic {
            Arithmetic::Tables(_, tower) | Arithmetic::Tower(tower) if self.0.key.1.len() == 2 => &tower.base,
            _ => self,
        }
    }

    /// Whether this is a field of coefficients F_q(w).
    pub(crate) fn has_w(&self) -> bool {
        self.0.key.1.len() == 2
    }

    fn extension_has_codes(&self, degree: usize) -> bool {
        let order = u32::try_from(degree).ok().and_then(|degree| self.order().checked_pow(degree));
        order.is_some_and(|order| order <= MAX_RESIDUE_ORDER)
    }

    /// The extension by a monic prime, unless it is too large. Tables repay their cost only over many jobs.
    pub(crate) fn residue_field(&self, prime: &[u64], with_tables: bool) -> Option<Self> {
        let max_tabulated = if with_tables { TABULATED_RESIDUE_ORDER } else { 0 };
        self.extension_has_codes(prime.len() - 1).then(|| self.adjoin(prime.to_vec(), max_tabulated))
    }

    /// The number of elements.
    pub fn order(&self) -> u64 {
        self.0.order
    }

    /// The monic polynomial that defines this field over the one it was built on. For F_p it is z.
    pub fn modulus(&self) -> &[u64] {
        self.0.key.1.last().map_or(&[0, 1], Vec::as_slice)
    }

    /// F_p and the e with q = p^e.
    pub(crate) fn prime_field_and_degree(q: u64) -> Result<(Self, u32)> {
        if q > MAX_Q {
            return Err(limits::exceeded("q", q as f64, MAX_Q as usize));
        }
        let Some((p, degree)) = as_prime_power(q) else {
            refuse!(InvalidField, "q = {q} is not a prime power, so there is no field F_{q}");
        };
        let arithmetic = || if p < SMALL_PRIMES { Arithmetic::Prime(Prime::new(p)) } else { Arithmetic::WidePrime(p) };
        Ok((Self::cached((p, Vec::new()), p, 1, arithmetic), degree))
    }

    fn adjoin_checked(&self, modulus: Vec<u64>, max_tabulated: u64) -> Result<Self> {
        if !dense::is_irreducible(self, &modulus) {
            refuse!(InvalidField, "the modulus is not irreducible over F_{}", self.order());
        }
        Ok(self.adjoin(modulus, max_tabulated))
    }

    fn adjoin(&self, modulus: Vec<u64>, max_tabulated: u64) -> Self {
        let degree = modulus.len() - 1;
        if degree == 1 {
            return self.clone();
        }
        let mut key = self.0.key.clone();
        key.1.push(modulus.clone());
        let order = self.order().pow(degree as u32);
        let degree = self.degree() * degree;
        let tower = Tower { base: self.clone(), base_order: self.order(), modulus };
        match max_tabulated {
            // Such a field serves one job, and would only push others out of the cache.
            0 => Self::from_parts(key, order, degree, Arithmetic::Tower(tower)),
            _ if order > max_tabulated => Self::cached(key, order, degree, || Arithmetic::Tower(tower)),
            _ => Self::cached(key, order, degree, || Arithmetic::Tables(Tables::new(&tower, order), tower)),
        }
    }

    fn from_parts(key: Key, order: u64, degree: usize, arithmetic: Arithmetic) -> Self {
        Self(Arc::new(Inner { key, order, degree, arithmetic, memo: Cache::new(usize::MAX) }))
    }

    fn cached(key: Key, order: u64, degree: usize, build: impl FnOnce() -> Arithmetic) -> Self {
        static FIELDS: Cache<Key, FiniteField> = Cache::new(CACHED_FIELDS);
        FIELDS.get_or_build(key, 1, |key| Self::from_parts(key.clone(), order, degree, build()))
    }

    /// The codes as a trimmed polynomial, after checking that they belong to this field.
    pub(crate) fn checked_polynomial(&self, codes: &[u64]) -> Result<Vec<u64>> {
        self.check_codes(codes)?;
        memory::claim::<u64>(codes.len());
        Ok(dense::trimmed(self, codes.to_vec()))
    }

    /// Refuses a number that is not the code of an element.
    #[inline]
    pub(crate) fn check_codes(&self, codes: &[u64]) -> Result<()> {
        if let Some(code) = codes.iter().find(|&&code| code >= self.order()) {
            refuse!(InvalidArgument, "{code} is not the code of an element of F_{}", self.order());
        }
        Ok(())
    }

    /// Refuses a field that cannot be the F_q of a motive, whose text and JSON know one generator only.
    pub(crate) fn check_constant_field(&self) -> Result<()> {
        if self.0.key.1.len() > 1 {
            refuse!(InvalidField, "F_q must be given over its prime field, not as an extension of an extension");
        }
        if self.order() > MAX_Q {
            return Err(limits::exceeded("q", self.order() as f64, MAX_Q as usize));
        }
        Ok(())
    }

    pub(crate) fn prime_field(&self) -> &Self {
        match &self.0.arithmetic {
            Arithmetic::Prime(_) | Arithmetic::WidePrime(_) => self,
            Arithmetic::Tables(_, tower) | Arithmetic::Tower(tower) => tower.base.prime_field(),
        }
    }

    pub(crate) fn is_tabulated(&self) -> bool {
        matches!(self.0.arithmetic, Arithmetic::Tables(..))
    }

    /// The field's one value of type `T`, built on first use. It must not hold the field, or neither is freed.
    pub(crate) fn memo<T: Any + Send + Sync>(&self, build: impl FnOnce() -> T) -> Arc<T> {
        let value = self.0.memo.get_or_build(TypeId::of::<T>(), 1, |_| Arc::new(build()));
        value.downcast().expect("the key is the type of the value")
    }

    /// Whether any such value has been built.
    pub(crate) fn has_memo(&self) -> bool {
        self.0.memo.find(|_| true).is_some()
    }

    /// a·b modulo a monic polynomial, by the schoolbook and in one list. Both factors have lower degrees than it.
    pub(crate) fn mul_modulo(&self, a: &[u64], b: &[u64], modulus: &[u64]) -> Vec<u64> {
        let degree = modulus.len() - 1;
        let mut product = vec![0; (a.len() + b.len()).saturating_sub(1)];
        match self.0.arithmetic {
            // A coefficient gets at most 2·degree terms below p², so it is reduced only when it is read.
            Arithmetic::Prime(prime) if 2 * degree as u64 * self.order().pow(2) < 1 << 32 => {
                let add = |target: &mut [u64], source: &[u64], factor: u64| {
                    update(target, source, |sum, term| sum + u64::from(term as u32) * u64::from(factor as u32));
                };
                for (i, &factor) in a.iter().enumerate() {
                    add(&mut product[i..], b, factor);
                }
                for i in (degree..product.len()).rev() {
                    let factor = prime.neg(prime.reduce(product[i] as u32));
                    add(&mut product[i - degree..i], modulus, factor);
                }
                for sum in product.iter_mut().take(degree) {
                    *sum = prime.reduce(*sum as u32);
                }
            }
            _ => {
                for (i, factor) in a.iter().enumerate() {
                    self.add_multiple(&mut product[i..], b, factor);
                }
                for i in (degree..product.len()).rev() {
                    let factor = self.neg(&product[i]);
                    self.add_multiple(&mut product[i - degree..i], modulus, &factor);
                }
            }
        }
        product.truncate(degree);
        dense::trimmed(self, product)
    }
}

impl Field for FiniteField {
    type Element = u64;

    #[inline]
    fn characteristic(&self) -> u64 {
        self.0.key.0
    }

    #[inline]
    fn degree(&self) -> usize {
        self.0.degree
    }

    fn element(&self, digits: &[u64]) -> u64 {
        let p = self.characteristic();
        digits.iter().take(self.degree()).rev().fold(0, |code, digit| code * p + digit % p)
    }

    fn digits(&self, a: &u64) -> Vec<u64> {
        digits_of(*a, self.characteristic()).take(self.degree()).collect()
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        match &self.0.arithmetic {
            Arithmetic::Prime(prime) => prime.add(*a, *b),
            Arithmetic::WidePrime(p) => (a + b).min((a + b).wrapping_sub(*p)),
            Arithmetic::Tables(tables, _) => tables.add(*a, *b),
            Arithmetic::Tower(_) if self.characteristic() == 2 => a ^ b,
            Arithmetic::Tower(tower) => tower.add_multiple(*a, *b, 1),
        }
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        let minus_one = self.characteristic() - 1;
        match &self.0.arithmetic {
            _ if minus_one == 1 => *a,
            Arithmetic::Prime(prime) => prime.neg(*a),
            Arithmetic::WidePrime(p) => {
                if *a == 0 {
                    0
                } else {
                    p - a
                }
            }
            Arithmetic::Tables(tables, _) => tables.mul(*a, minus_one),
            Arithmetic::Tower(tower) => tower.add_multiple(0, *a, minus_one),
        }
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        match &self.0.arithmetic {
            Arithmetic::Prime(prime) => prime.mul_add(*a, *b, 0),
            Arithmetic::WidePrime(p) => wide_mul_add(*a, *b, 0, *p),
            Arithmetic::Tables(tables, _) => tables.mul(*a, *b),
            Arithmetic::Tower(_) if *a.min(b) <= 1 => a * b,
            Arithmetic::Tower(tower) => tower.mul(*a.max(b), *a.min(b)),
        }
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        match &self.0.arithmetic {
            _ if *a <= 1 => (*a == 1).then_some(1),
            Arithmetic::Tables(tables, _) => Some(tables.inverse_of_unit(*a)),
            _ => Some(self.pow(a, self.order() - 2)),
        }
    }

    #[inline]
    fn of_code(&self, code: u64) -> u64 {
        code
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn add_multiple(&self, target: &mut [u64], source: &[u64], factor: &u64) {
        match &self.0.arithmetic {
            _ if *factor == 0 => {}
            _ if *factor == 1 && self.characteristic() == 2 => update(target, source, |sum, term| sum ^ term),
            &Arithmetic::Prime(prime) if *factor == 1 => update(target, source, |sum, term| prime.add(sum, term)),
            &Arithmetic::Prime(prime) if *factor + 1 == self.order() => {
                update(target, source, |sum, term| prime.sub(sum, term))
            }
            &Arithmetic::Prime(prime) => update(target, source, |sum, term| prime.mul_add(term, *factor, sum)),
            &Arithmetic::WidePrime(p) => update(target, source, |sum, term| wide_mul_add(term, *factor, sum, p)),
            Arithmetic::Tables(tables, _) => tables.add_multiple(target, source, *factor),
            Arithmetic::Tower(_) => update(target, source, |sum, term| self.add(&sum, &self.mul(&term, factor))),
        }
    }
}

#[inline]
fn update(target: &mut [u64], source: &[u64], step: impl Fn(u64, u64) -> u64) {
    for (sum, &term) in target.iter_mut().zip(source) {
        *sum = step(*sum, term);
    }
}

/// Fields are equal when their codes mean the same.
impl PartialEq for FiniteField {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.key == other.0.key
    }
}

impl Eq for FiniteField {}

impl std::hash::Hash for FiniteField {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.key.hash(state);
    }
}

impl std::fmt::Debug for FiniteField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FiniteField").field("order", &self.order()).field("moduli", &self.0.key.1).finish()
    }
}

impl std::fmt::Display for FiniteField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "F_{}", self.order())
    }
}

/// Refuses arguments over different fields.
pub(crate) fn same_field(a: &FiniteField, b: &FiniteField) -> Result<()> {
    if a != b {
        let detail = if a.order() == b.order() { " with different moduli" } else { "" };
        refuse!(InvalidArgument, "the arguments are over different fields: {a} and {b}{detail}");
    }
    Ok(())
}
