//! Local factors: det(1 − T^d·𝔭(t)^(−h)·Φ(α^(q^(d−1)))···Φ(α)), for a root α of 𝔭.

use super::frobenius::{frobenius_determinant, frobenius_size};
use crate::character::Character;
use crate::completion::Place;
use crate::error::Result;
use crate::field::{Binomials, FiniteField, dense, same_field};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::motive::{Motive, Summand, magnitude};
use crate::options::Options;
use crate::poly::{self, ExtensionField, Poly, Polynomial, PolynomialInT, RationalFunction};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// The local factor P_𝔭(T) at a prime 𝔭 of degree d: a polynomial in T^d over F_q(t), or over the field of a character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalFactor {
    pub(crate) prime: Polynomial,
    pub(crate) as_given: bool,
    pub(crate) character: Option<Character>,
    pub(crate) coefficients: Vec<RationalFunction>,
}

impl LocalFactor {
    /// The value at T = x, by Horner's rule.
    ///
    /// # Errors
    /// If x is over another field, or the value is past the limit on exact results.
    pub fn evaluate(&self, x: &RationalFunction) -> Result<RationalFunction> {
        let field = self.character.as_ref().map_or(self.prime.field(), Character::field);
        if x.numerator().field() == self.prime.field() {
            let [numerator, denominator] = [x.numerator(), x.denominator()].map(|part| poly::copy(part.coefficients()));
            return RationalFunction::from_coprime(field, numerator, denominator)
                .substituted_in(&self.coefficients, self.degree());
        }
        x.substituted_in(&self.coefficients, self.degree())
    }

    /// The monic prime 𝔭.
    pub fn prime(&self) -> &Polynomial {
        &self.prime
    }

    /// Its degree d.
    pub fn degree(&self) -> usize {
        self.prime.coefficients().len() - 1
    }

    /// The coefficients of T^0, T^d, T^2d, …, up to the last that is not zero.
    pub fn coefficients(&self) -> &[RationalFunction] {
        &self.coefficients
    }
}

impl Motive {
    /// The local factor of the maximal model at a prime, good or bad.
    ///
    /// For a prime of degree d it costs O(log d) products of matrices over F_𝔭\[t\], and O(r²·d³) operations for
    /// the Frobenius.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Polynomial};
    /// let f2 = FiniteField::new(2)?;
    /// let factor = Motive::parse(&f2, "drinfeld(theta, 0, 1)")?.local_factor(&Polynomial::parse(&f2, "t^2+t+1")?)?;
    /// assert_eq!(factor.to_string(), "1 + T^2 + (t^2 + t + 1)*T^4");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polynomial is not irreducible or is over another field, or the result is past a limit.
    pub fn local_factor(&self, prime: &Polynomial) -> Result<LocalFactor> {
        self.local_factor_with(prime, &Options::default())
    }

    /// [`local_factor`](Self::local_factor), with the model, character, memory limit, progress callback and cancel token of
    /// `options`. With a character χ, T^d becomes χ(𝔭)·T^d. The prime stays one of F_q\[t\].
    ///
    /// # Errors
    /// As [`local_factor`](Self::local_factor), or if the job is cancelled or has a Goss exponent.
    pub fn local_factor_with(&self, prime: &Polynomial, options: &Options) -> Result<LocalFactor> {
        same_field(&self.field, prime.field())?;
        if let Some(character) = &options.character {
            same_field(&self.field, character.field().constants())?;
        }
        self.check_local_factor(prime.coefficients().len().saturating_sub(1))?;
        options.metered(|| self.local_factor_in(&ExtensionField::new(prime)?, options))
    }

    /// A bound for the degree in t of a local factor at a prime of this degree.
    pub(crate) fn height_of_local_factor(&self, degree: usize) -> f64 {
        degree as f64 * self.summands().map(|summand| summand.rank() as f64 * height(summand)).sum::<f64>()
    }

    /// Refuses a local factor at a prime of this degree that is past the limit on sizes.
    pub(crate) fn check_local_factor(&self, degree: usize) -> Result<()> {
        let size = self.height_of_local_factor(degree) * self.rank() as f64;
        limits::check("the size of the local factor", size, MAX_COEFFICIENTS)
    }

    pub(crate) fn local_factor_in(&self, residue: &ExtensionField, options: &Options) -> Result<LocalFactor> {
        options.refuse_goss("a local factor over F_q(t)")?;
        let field = &self.field;
        let prime = residue.prime();
        self.check_local_factor(prime.len() - 1)?;
        let small = |twist: BigInt| twist.to_u64().expect("the size was checked");
        // In the variable T^d/𝔭^pole, the factor of every summand has its coefficients in F_q[t].
        let pole = self.summands().map(|summand| &summand.twist).fold(&BigInt::ZERO, Ord::max).clone();
        let mut product = PolynomialInT::one();
        for summand in self.summands() {
            let determinant = local_determinant(summand, residue, options)?;
            product = product.times(field, determinant.rescaled(field, prime, small(&pole - &summand.twist)));
        }
        let pole = small(pole) as usize;
        let values = options.character.as_ref().map_or(field, Character::field);
        if let Some(character) = &options.character {
            product = product.rescaled(values, &poly::trimmed(values, vec![character.at(prime)]), 1).trimmed();
        }
        let coefficients =
            product.iter().enumerate().map(|(n, c)| over_prime_power(values, c, prime, n * pole)).collect();
        Ok(LocalFactor {
            prime: Polynomial::from_trimmed(field, prime.clone()),
            as_given: options.as_given,
            character: options.character.clone(),
            coefficients,
        })
    }

    /// The local factor of an effective motive as a polynomial in T, which is what L_v has beside L_∞.
    pub(crate) fn omitted_factor(&self, place: &Place, options: &Options) -> Result<PolynomialInT<Poly>> {
        if place.prime().is_none() {
            return Ok(PolynomialInT::one());
        }
        let prime = place.omitted_prime();
        let factor = self.local_factor_in(&ExtensionField::of_prime(self.field(), prime.to_vec()), options)?;
        let numerators: PolynomialInT<Poly> =
            factor.coefficients.iter().map(|c| poly::copy(c.numerator().coefficients())).collect();
        Ok(numerators.inflated(place.root_degree()))
    }

    /// Whether the Frobenius of each summand at the place is within the limits, by the degrees of its matrix.
    pub(crate) fn has_frobenius_within_limits(&self, place: &Place) -> bool {
        let is_within =
            |summand: &Summand| frobenius_size(summand.rank(), summand.degrees().t, place.root_degree()).is_ok();
        place.prime().is_none() || self.summands().all(is_within)
    }

    /// Whether t − θ divides τ, so that each local factor is 1 modulo its prime.
    pub(crate) fn has_trivial_residues(&self) -> bool {
        self.summands().all(|summand| summand.twist.is_negative())
    }

    /// Whether P_v(1) = 0 is possible.
    pub(crate) fn may_have_vanishing_local_factor(&self) -> bool {
        self.summands().any(Summand::may_have_vanishing_local_factor)
    }

    /// The order of vanishing of the local factor at T = 1, for a twist of any size.
    pub(crate) fn local_order(&self, residue: &ExtensionField, options: &Options) -> Result<usize> {
        let mut total = 0;
        for summand in self.summands() {
            total += summand.local_order(residue, options)?;
        }
        Ok(total)
    }
}

/// A bound for the degree in t of τ, with its pole.
fn height(summand: &Summand) -> f64 {
    magnitude(&summand.twist) + summand.degrees().t as f64
}

impl Summand {
    /// Whether P_v(1) = 0 is possible. It is not if the local factors are all 1 modulo v, or all 1 modulo 1/t, as those of a
    /// t-module are.
    pub(crate) fn may_have_vanishing_local_factor(&self) -> bool {
        !self.is_of_t_module && (BigInt::ZERO..=self.degrees().t.into()).contains(&self.twist)
    }

    /// The order of vanishing of the local factor at T = 1, with the model and the character of the options.
    pub(crate) fn local_order(&self, residue: &ExtensionField, options: &Options) -> Result<usize> {
        if !self.may_have_vanishing_local_factor() {
            return Ok(0);
        }
        let mut determinant = local_determinant(self, residue, options)?;
        let mut field = residue.base();
        if let Some(character) = &options.character {
            field = character.field();
            determinant =
                determinant.rescaled(field, &poly::trimmed(field, vec![character.at(residue.prime())]), 1).trimmed();
        }
        Ok(order_at_one(field, residue, &determinant, &self.twist))
    }
}

/// det(1 − T·Frobenius) without the twist, for the model that `options` asks for.
fn local_determinant(summand: &Summand, residue: &ExtensionField, options: &Options) -> Result<PolynomialInT<Poly>> {
    let monitor = &options.monitor;
    let matrix = if options.as_given || summand.is_of_t_module {
        summand.given_model()?.matrix
    } else {
        summand.local_model(residue, monitor)?.matrix
    };
    let determinant = frobenius_determinant(residue, &matrix, monitor)?;
    Ok(if summand.is_of_t_module { determinant.trimmed() } else { determinant })
}

/// numerator/prime^exponent, in lowest terms.
fn over_prime_power(field: &FiniteField, numerator: &[u64], prime: &[u64], exponent: usize) -> RationalFunction {
    if numerator.is_empty() || exponent == 0 {
        return RationalFunction::from_coprime(field, poly::copy(numerator), vec![1]);
    }
    let (valuation, _) = poly::remove_factor(field, numerator, prime);
    let cancelled = valuation.min(exponent);
    let numerator = poly::quotient(field, numerator, &poly::pow(field, prime, cancelled as u64));
    RationalFunction::from_coprime(field, numerator, poly::pow(field, prime, (exponent - cancelled) as u64))
}

/// The order at T = 1 of Σ c_n·𝔭^(−twist·n)·T^(d·n), where the c_n are the coefficients of `determinant` and the twist
/// is not negative.
fn order_at_one(
    field: &FiniteField,
    residue: &ExtensionField,
    determinant: &PolynomialInT<Poly>,
    twist: &BigInt,
) -> usize {
    let longest = determinant.iter().map(Vec::len).max().unwrap_or(0);
    let Some(size) = twist.to_u64().filter(|&size| size < longest as u64) else {
        // The terms have different degrees in t, so they cannot cancel.
        return 0;
    };
    let top = determinant.len() as u64 - 1;
    let mut terms = Vec::new();
    for (c, n) in determinant.iter().zip(0..) {
        // The twist is cleared by the factor 𝔭^(twist·top).
        terms.push(poly::mul(field, c, &poly::pow(field, residue.prime(), size * (top - n))));
    }
    let degree = residue.modulus().degree() as u64;
    let binomials = Binomials::of(field);
    let mut order = 0;
    loop {
        let mut derivative = Vec::new();
        for (term, n) in terms.iter().zip(0..) {
            derivative = dense::add_multiple(field, &derivative, term, &binomials.get(n * degree, order as u64));
        }
        if !derivative.is_empty() {
            return order;
        }
        order += 1;
    }
}
