//! Dirichlet characters of F_q[θ].

use crate::error::{Result, refuse};
use crate::field::{Binomials, Field, FiniteField, dense, digits_of};
use crate::limits::{self, MAX_ENTRY_COEFFICIENTS};
use crate::poly::{self, Poly};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// The character χ(𝔭) = Π 𝔭(ζ)^k, over some pairs of a root ζ and an exponent k. Every Dirichlet character with values
/// in a finite field is one of these. It vanishes at the prime of each root, also where k is 0.
///
/// With [`Options::character`](crate::Options::character), T^d becomes χ(𝔭)·T^d in each local factor.
///
/// ```
/// use tmotive::{Character, FiniteField, Motive, Options, Place};
/// let f2 = FiniteField::new(2)?;
/// let f4 = f2.coefficient_field(&[1, 1, 1])?;
/// let options = Options::new().character(Character::parse(&f4, "w:1")?);
/// let series = Motive::parse(&f2, "dual(carlitz)")?.lseries_with(&Place::infinity(&f4)?, 3, &options)?;
/// assert_eq!(series.to_string(), "1 + (u + (w + 1)*u^2 + O(u^3))*T");
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Character {
    field: FiniteField,
    factors: Vec<(u64, u64)>,
}

impl Character {
    /// From the codes of the roots in `field`, which is F_q or a [field of coefficients](FiniteField::coefficient_field),
    /// and their exponents.
    ///
    /// # Errors
    /// If there is no pair, a root is not in the field, or the digits of the exponents in base q add up past 2^22.
    pub fn new(field: &FiniteField, factors: &[(u64, BigInt)]) -> Result<Self> {
        field.constants().check_constant_field()?;
        if factors.is_empty() {
            refuse!(InvalidArgument, "a character needs at least one pair ROOT:K");
        }
        let units = BigInt::from(field.order() - 1);
        let mut reduced = Vec::with_capacity(factors.len());
        for (root, exponent) in factors {
            field.checked_polynomial(&[*root])?;
            reduced.push((*root, (exponent - 1u8).mod_floor(&units).to_u64().expect("a remainder is small") + 1));
        }
        let character = Self { field: field.clone(), factors: reduced };
        let degree: f64 = character.linear_factors().map(|(_, exponent)| exponent as f64).sum();
        limits::check("the sum of the digits of the character's exponents", degree, MAX_ENTRY_COEFFICIENTS)?;
        Ok(character)
    }

    /// The field of its values.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The codes of the roots, and their exponents. Those are from 1 to the number of units of the field.
    pub fn factors(&self) -> &[(u64, u64)] {
        &self.factors
    }

    /// The conjugates ζ^(q^j) of each root, with the digits k_j of its exponent.
    fn linear_factors(&self) -> impl Iterator<Item = (u64, u64)> {
        let q = self.field.constants().order();
        let count = self.field.degree() / self.field.constants().degree();
        self.factors.iter().flat_map(move |&(root, exponent)| {
            let conjugates = std::iter::successors(Some(root), move |x| Some(self.field.pow(x, q)));
            conjugates.zip(digits_of(exponent, q)).take(count)
        })
    }

    /// Π (ζ^(q^j) − θ)^(k_j), whose norm at each prime 𝔭 is χ(𝔭).
    pub(crate) fn polynomial(&self) -> Poly {
        let field = &self.field;
        let mut product = vec![1];
        for (root, exponent) in self.linear_factors() {
            let monic = Binomials::of(field).linear_power(field, &field.neg(&root), exponent as usize);
            product = poly::mul(field, &product, &poly::scale(field, &monic, &field.pow(&field.neg(&1), exponent)));
        }
        product
    }

    /// χ at a monic prime.
    pub(crate) fn at(&self, prime: &[u64]) -> u64 {
        let field = &self.field;
        let mut value = 1;
        for (root, exponent) in &self.factors {
            value = field.mul(&value, &field.pow(&dense::evaluate(field, prime, root), *exponent));
        }
        value
    }
}
