//! The maximal model of a motive, its discriminant and its places of bad reduction.

use super::{Block, Entry, Motive, same_field, split};
use crate::error::Result;
use crate::limits::MAX_COEFFICIENTS;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::poly::{self, ExtensionField, Polynomial, bivariate, factor};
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
        self.basis.get(row)?.get(column).map(|entry| (entry.numerator.as_slice(), entry.denominator()))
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

    /// [`maximal_model`](Self::maximal_model), with the progress callback and the cancel token of `options`.
    ///
    /// # Errors
    /// As that, or if the job is cancelled.
    pub fn maximal_model_with(&self, options: &Options) -> Result<MaximalModel> {
        let (field, monitor) = (&self.field, &options.monitor);
        let (mut summands, mut bases) = (Vec::new(), Vec::new());
        for summand in self.summands.iter() {
            let (first, global) =
                (summand.block.first(monitor)?, summand.block.globalize(MAX_COEFFICIENTS as f64, monitor)?);
            let block = Block::new(field, global.model.matrix.clone(), vec![1], summand.block.twist.clone())?;
            summands.extend(split(field, block.entries(), &summand.positions)?);
            let denominator = poly::mul(field, &global.denominator, &first.down);
            let entry = |x: &bivariate::Bivariate| {
                Entry::new(field, bivariate::scale(field, x, &first.up), &denominator, BigInt::ZERO)
            };
            bases.push(global.basis.iter().map(|row| row.iter().map(entry).collect()).collect());
        }
        let discriminant = self.monitored_discriminant(monitor)?;
        let bad_places = primes_of(&discriminant, monitor)?;
        Ok(MaximalModel {
            motive: Self::assemble(field, summands)?,
            basis: self.arrange(bases.into_iter()),
            discriminant,
            bad_places,
        })
    }

    /// The discriminant of the maximal model, a monic polynomial in θ. It only needs local models.
    ///
    /// # Errors
    /// If a polynomial to factor is past its limit.
    pub fn discriminant(&self) -> Result<Polynomial> {
        self.monitored_discriminant(&Monitor::of_thread())
    }

    /// The primes of the [discriminant](Self::discriminant), by degree and then as lists of codes.
    ///
    /// # Errors
    /// As that.
    pub fn bad_places(&self) -> Result<Vec<Polynomial>> {
        primes_of(&self.discriminant()?, &Monitor::of_thread())
    }

    /// Whether the prime does not divide the discriminant. Nothing is factored.
    ///
    /// # Errors
    /// If the polynomial is not irreducible, or is over another field.
    pub fn has_good_reduction(&self, prime: &Polynomial) -> Result<bool> {
        same_field(&self.field, prime.field())?;
        let residue = ExtensionField::new(prime)?;
        self.blocks()
            .try_fold(true, |good, block| Ok(good && block.local_model(&residue, &Monitor::of_thread())?.1 == 0))
    }

    fn monitored_discriminant(&self, monitor: &Monitor) -> Result<Polynomial> {
        let times = |product: poly::Poly, block: &Block| {
            block.minimal_discriminant(monitor).map(|part| poly::mul(&self.field, &product, &part))
        };
        Ok(Polynomial::from_trimmed(&self.field, self.blocks().try_fold(vec![1], times)?))
    }
}

fn primes_of(discriminant: &Polynomial, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let factors = factor::primes_dividing(discriminant.field(), discriminant.coefficients(), 1, monitor)?;
    Ok(factors.into_iter().map(|(prime, _)| Polynomial::from_trimmed(discriminant.field(), prime)).collect())
}
