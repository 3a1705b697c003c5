//! The maximal model of a motive, its discriminant and its places of bad reduction.

use crate::error::Result;
use crate::field::same_field;
use crate::motive::definition::split;
use crate::motive::{Entry, Motive, Summand};
use crate::options::Options;
use crate::poly::{self, Bivariate, ExtensionField, Polynomial, factor};
use crate::resources::monitor::Monitor;
use num_bigint::BigInt;

/// The maximal model of a motive, from [`Motive::maximal_model`].
#[derive(Clone, Debug)]
pub struct MaximalModel {
    pub(crate) motive: Motive,
    pub(crate) basis: Vec<Vec<Entry>>,
    pub(crate) discriminant: Polynomial,
    pub(crate) bad_places: Vec<Polynomial>,
}

impl MaximalModel {
    /// The motive in a basis of its maximal model.
    pub fn motive(&self) -> &Motive {
        &self.motive
    }

    /// The monic Δ(θ) of the maximal model.
    pub fn discriminant(&self) -> &Polynomial {
        &self.discriminant
    }

    /// The primes of the discriminant, by degree and then as lists of codes.
    pub fn bad_places(&self) -> &[Polynomial] {
        &self.bad_places
    }

    /// An entry of the matrix P of the new basis e' = P·e, so that τ' = σ(P)·τ·P⁻¹: its numerator, with the
    /// coefficient of t^k·θ^l at `[k][l]`, and its denominator in θ. `None` outside the matrix.
    pub fn basis_entry(&self, row: usize, column: usize) -> Option<(&[Vec<u64>], &[u64])> {
        self.basis.get(row)?.get(column).map(|entry| (entry.numerator.coefficients(), entry.denominator()))
    }
}

impl Motive {
    /// The maximal model, with its basis, discriminant and bad places.
    ///
    /// It factors the discriminant, and reduces rows at each prime whose (q − 1)-th power divides it. The degrees
    /// can swell, so L-series and local factors do not depend on it.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive};
    /// let model = Motive::parse(&FiniteField::new(3)?, "[[theta^3]]")?.maximal_model()?;
    /// assert_eq!(model.motive().to_string(), "[[theta]]");
    /// assert_eq!(model.discriminant().coefficients(), [0, 1]);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model or the polynomial to factor is past a limit.
    pub fn maximal_model(&self) -> Result<MaximalModel> {
        self.maximal_model_with(&Options::default())
    }

    /// [`maximal_model`](Self::maximal_model), with the memory limit, the progress callback and the cancel token of `options`.
    ///
    /// # Errors
    /// As [`maximal_model`](Self::maximal_model), or if the job is cancelled.
    pub fn maximal_model_with(&self, options: &Options) -> Result<MaximalModel> {
        options.metered(|| self.monitored_maximal_model(&options.monitor))
    }

    fn monitored_maximal_model(&self, monitor: &Monitor) -> Result<MaximalModel> {
        let field = &self.field;
        let mut parts = Vec::new();
        for part in self.parts.iter() {
            let matrix = part.summand.maximal_model(monitor)?.matrix.clone();
            let maximal = Summand::new(field, matrix, vec![1], part.summand.twist.clone())?;
            parts.extend(split(field, maximal.entries(), &part.positions)?);
        }
        let bases: Vec<_> = self.summands().map(|summand| maximal_basis(summand, monitor)).collect::<Result<_>>()?;
        let discriminant = self.monitored_discriminant(monitor)?;
        let bad_places = primes_of(&discriminant, monitor)?;
        Ok(MaximalModel { motive: Self::assemble(field, parts)?, basis: self.arrange(bases), discriminant, bad_places })
    }

    /// The discriminant of the maximal model, a monic polynomial in θ. It only needs local models.
    ///
    /// # Errors
    /// If a polynomial to factor is past its limit.
    pub fn discriminant(&self) -> Result<Polynomial> {
        self.discriminant_with(&Options::of_thread())
    }

    /// [`discriminant`](Self::discriminant), with options.
    ///
    /// # Errors
    /// As [`discriminant`](Self::discriminant), or if the job is cancelled or passes its limit on memory.
    pub fn discriminant_with(&self, options: &Options) -> Result<Polynomial> {
        options.metered(|| self.monitored_discriminant(&options.monitor))
    }

    /// The primes of the [discriminant](Self::discriminant), by degree and then as lists of codes.
    ///
    /// # Errors
    /// As [`discriminant`](Self::discriminant).
    pub fn bad_places(&self) -> Result<Vec<Polynomial>> {
        self.bad_places_with(&Options::of_thread())
    }

    /// [`bad_places`](Self::bad_places), with options.
    ///
    /// # Errors
    /// As [`bad_places`](Self::bad_places), or if the job is cancelled or passes its limit on memory.
    pub fn bad_places_with(&self, options: &Options) -> Result<Vec<Polynomial>> {
        options.metered(|| primes_of(&self.monitored_discriminant(&options.monitor)?, &options.monitor))
    }

    /// Whether the prime does not divide the discriminant. Nothing is factored.
    ///
    /// # Errors
    /// If the polynomial is not irreducible, or is over another field.
    pub fn has_good_reduction(&self, prime: &Polynomial) -> Result<bool> {
        self.has_good_reduction_with(prime, &Options::of_thread())
    }

    /// [`has_good_reduction`](Self::has_good_reduction), with options.
    ///
    /// # Errors
    /// As [`has_good_reduction`](Self::has_good_reduction), or if the job is cancelled or passes its limit on memory.
    pub fn has_good_reduction_with(&self, prime: &Polynomial, options: &Options) -> Result<bool> {
        same_field(&self.field, prime.field())?;
        options.metered(|| {
            let residue = ExtensionField::new(prime)?;
            for summand in self.summands() {
                if summand.local_model(&residue, &options.monitor)?.multiplicity > 0 {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    fn monitored_discriminant(&self, monitor: &Monitor) -> Result<Polynomial> {
        let mut product = vec![1];
        for summand in self.summands() {
            product = poly::mul(&self.field, &product, &summand.minimal_discriminant(monitor)?);
        }
        Ok(Polynomial::from_trimmed(&self.field, product))
    }
}

/// The basis of the maximal model in terms of the given one: its basis over the first model, times that one's scalar.
pub(in crate::motive) fn maximal_basis(summand: &Summand, monitor: &Monitor) -> Result<Vec<Vec<Entry>>> {
    let field = &summand.field;
    let first = summand.first(monitor)?;
    let basis = &summand.global(monitor)?.basis;
    let denominator = poly::mul(field, &basis.denominator, &first.scalar_denominator);
    let entry =
        |x: &Bivariate| Entry::new(field, x.multiplied_by(field, &first.scalar_numerator), &denominator, BigInt::ZERO);
    Ok(basis.numerator.rows().map(|row| row.iter().map(entry).collect()).collect())
}

fn primes_of(discriminant: &Polynomial, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let factors = factor::primes_dividing(discriminant.field(), discriminant.coefficients(), 1, monitor)?;
    Ok(factors.into_iter().map(|(prime, _)| Polynomial::from_trimmed(discriminant.field(), prime)).collect())
}
