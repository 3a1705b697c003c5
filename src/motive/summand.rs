//! One direct summand of a motive, in normal form, and the models that are computed from it once.

use super::entry::{CommonFactor, Entry};
use super::models::model::{AtInfinitePrime, FirstModel, Model};
use super::models::non_maximal::{GlobalModel, NonMaximalPrime, cached};
use super::split_determinant::{SplitDeterminant, delta, zero_determinant};
use super::twist::checked_twist;
use crate::budgets::TOLERATED_SWELL;
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::limits::MAX_COEFFICIENTS;
use crate::options::Options;
use crate::poly::{self, Bivariate, Degrees, ExtensionField, Poly, PolyMatrix};
use crate::resources::cache::OnceBox;
use crate::resources::memory::within_memory;
use crate::resources::monitor::Monitor;
use num_bigint::BigInt;

/// τ = (t − θ)^(−twist)·numerator/denominator(θ), in lowest terms: no factor t − θ is common to the entries.
#[derive(Debug)]
pub(crate) struct Summand {
    pub field: FiniteField,
    pub twist: BigInt,
    /// Such a summand is always taken as given, and its matrix may be singular.
    pub is_of_t_module: bool,
    pub(super) numerator: PolyMatrix,
    /// Monic.
    pub(super) denominator: Poly,
    /// The monic Δ of the numerator. A construction that knows it sets it.
    pub(super) discriminant: OnceBox<Poly>,
    /// A polynomial away from whose primes the matrix is known to be maximal. A restriction of scalars sets it.
    pub(super) maximal_away_from: OnceBox<Poly>,
    first_model: OnceBox<FirstModel>,
    non_maximal_primes: OnceBox<Vec<NonMaximalPrime>>,
    global_model: OnceBox<GlobalModel>,
    /// Whether the global model is found within the swell that an L-series tolerates.
    is_compact: OnceBox<bool>,
    pub(super) at_infinite_prime: OnceBox<AtInfinitePrime>,
}

/// A model that is maximal at one prime.
pub(super) struct LocalModel {
    /// It is right modulo the prime, at least.
    pub matrix: PolyMatrix,
    /// The exponent of the prime in its discriminant.
    pub multiplicity: usize,
}

impl Summand {
    pub(super) fn from_entries(field: &FiniteField, rows: &[Vec<Entry>]) -> Result<Self> {
        let common = CommonFactor::of(field, rows.iter().flatten())?;
        common.check_quotients(rows.len(), rows.iter().flatten())?;
        let numerator = PolyMatrix::from_fn(rows.len(), |i, j| common.quotient(field, &rows[i][j]));
        Self::new(field, numerator, common.denominator, -common.power)
    }

    /// Brings the summand to lowest terms. The denominator must be monic.
    pub(super) fn new(
        field: &FiniteField,
        mut numerator: PolyMatrix,
        mut denominator: Poly,
        twist: BigInt,
    ) -> Result<Self> {
        let mut order = usize::MAX;
        for entry in numerator.entries() {
            order = order.min(entry.order_at_theta(field));
            if order == 0 {
                break;
            }
        }
        if order == usize::MAX {
            return Err(zero_determinant());
        }
        if order > 0 {
            numerator = numerator.map(|entry| entry.clone().without_t_minus_theta(field, order));
        }
        let common = Bivariate::content(field, &denominator, numerator.entries());
        if common.len() > 1 {
            numerator = numerator.map(|entry| entry.divided_by(field, &common));
            denominator = poly::quotient(field, &denominator, &common);
        }
        Ok(Self {
            field: field.clone(),
            twist: checked_twist(twist - order)?,
            is_of_t_module: false,
            numerator,
            denominator,
            discriminant: OnceBox::new(),
            maximal_away_from: OnceBox::new(),
            first_model: OnceBox::new(),
            non_maximal_primes: OnceBox::new(),
            global_model: OnceBox::new(),
            is_compact: OnceBox::new(),
            at_infinite_prime: OnceBox::new(),
        })
    }

    pub fn rank(&self) -> usize {
        self.numerator.rank()
    }

    /// The highest degrees of the numerator and the denominator.
    pub fn degrees(&self) -> Degrees {
        self.numerator.degrees().max(Degrees { t: 0, theta: self.denominator.len() - 1 })
    }

    /// The number of coefficients, when written densely.
    pub fn size(&self) -> f64 {
        self.rank().pow(2) as f64 * self.degrees().size()
    }

    /// The matrix of τ.
    pub(super) fn entries(&self) -> Vec<Vec<Entry>> {
        self.entries_with_power(&-&self.twist)
    }

    /// The matrix of τ, with this power of t − θ in the place of −twist.
    pub fn entries_with_power(&self, power: &BigInt) -> Vec<Vec<Entry>> {
        let entry = |x: &Bivariate| Entry::new(&self.field, x.clone(), &self.denominator, power.clone());
        self.numerator.rows().map(|row| row.iter().map(entry).collect()).collect()
    }

    /// Refuses a matrix whose determinant is not Δ(θ)·(t − θ)^m.
    pub(super) fn validate(&self) -> Result<()> {
        let split = SplitDeterminant::of_matrix(&self.field, &self.numerator, &Monitor::of_thread())?;
        self.discriminant.get_or_init(|| Box::new(poly::monic(&self.field, &split.delta)));
        Ok(())
    }

    pub(super) fn numerator_discriminant(&self, monitor: &Monitor) -> Result<&Poly> {
        cached(&self.discriminant, || {
            let delta = delta(&self.field, &self.numerator, monitor)?;
            if delta.is_empty() { Err(zero_determinant()) } else { Ok(poly::monic(&self.field, &delta)) }
        })
    }

    /// The model in the given basis, if that is one.
    pub fn given_model(&self) -> Result<Model> {
        self.given_matrix().cloned().map(Model::new)
    }

    fn given_matrix(&self) -> Result<&PolyMatrix> {
        if self.denominator.len() > 1 {
            refuse!(
                InvalidArgument,
                "a model as given needs entries that are polynomial in theta, and this one has theta in a denominator"
            );
        }
        Ok(&self.numerator)
    }

    /// The matrix of the model whose own series is the L-series, unless that is too large.
    pub fn matrix_without_correction(&self, options: &Options) -> Result<Option<&PolyMatrix>> {
        let monitor = &options.monitor;
        if options.as_given || self.is_of_t_module {
            return self.given_matrix().map(Some);
        }
        if self.non_maximal_primes(monitor)?.is_empty() {
            return Ok(Some(&self.first_model(monitor)?.matrix));
        }
        // The series itself needs no such model, and gives the same answers.
        Ok(within_memory(|| self.compact_maximal_model(monitor))?.flatten().map(|model| &model.matrix))
    }

    pub(super) fn first(&self, monitor: &Monitor) -> Result<&FirstModel> {
        if self.is_of_t_module {
            refuse!(NotAMotive, "taelman(...) stands for an L-series and is no motive, so it has no model");
        }
        cached(&self.first_model, || {
            FirstModel::new(&self.field, &self.numerator, &self.denominator, self.numerator_discriminant(monitor)?)
        })
    }

    /// The model that only has its denominators cleared.
    pub fn first_model(&self, monitor: &Monitor) -> Result<&Model> {
        Ok(&self.first(monitor)?.model)
    }

    /// The primes at which the first model is not maximal.
    pub fn non_maximal_primes(&self, monitor: &Monitor) -> Result<&[NonMaximalPrime]> {
        let all = || match self.maximal_away_from.get() {
            Some(constant) if constant.len() == 1 => Ok(Vec::new()),
            _ => NonMaximalPrime::all(&self.field, self.first(monitor)?, &|prime| self.is_in_doubt(prime), monitor),
        };
        Ok(cached(&self.non_maximal_primes, all)?)
    }

    /// Whether the first model may fail to be maximal at this prime, for all that its construction knows.
    fn is_in_doubt(&self, prime: &[u64]) -> bool {
        self.maximal_away_from.get().is_none_or(|multiple| poly::remainder(&self.field, multiple, prime).is_empty())
    }

    /// A model that is maximal at this prime. Nothing is factored.
    pub(super) fn local_model(&self, residue: &ExtensionField, monitor: &Monitor) -> Result<LocalModel> {
        if self.first_model.get().is_none()
            && let Some(model) = self.local_model_as_given(residue, monitor)?
        {
            return Ok(model);
        }
        let first = self.first(monitor)?;
        let (multiplicity, _) = poly::remove_factor(&self.field, &first.discriminant, residue.prime());
        let tested;
        let non_maximal = match self.non_maximal_primes.get() {
            Some(all) => all.iter().find(|known| known.prime() == residue.prime()),
            None if !self.is_in_doubt(residue.prime()) => None,
            None => {
                tested = NonMaximalPrime::test(first, residue.clone(), multiplicity, monitor)?;
                tested.as_ref()
            }
        };
        Ok(match non_maximal {
            Some(at) => {
                LocalModel { matrix: at.maximal.clone(), multiplicity: multiplicity - at.excess_multiplicity() }
            }
            None => LocalModel { matrix: first.model.matrix.clone(), multiplicity },
        })
    }

    /// The matrix itself modulo a prime at which it is integral and maximal, if it has a denominator. A first model would
    /// clear that with a (q − 1)-th power, which a large q puts out of reach.
    fn local_model_as_given(&self, residue: &ExtensionField, monitor: &Monitor) -> Result<Option<LocalModel>> {
        if self.denominator.len() == 1 {
            return Ok(None);
        }
        let Some(matrix) = self.given_modulo(residue) else { return Ok(None) };
        let (multiplicity, _) =
            poly::remove_factor(&self.field, self.numerator_discriminant(monitor)?, residue.prime());
        Ok(((multiplicity as u64) < self.field.order() - 1).then_some(LocalModel { matrix, multiplicity }))
    }

    /// The matrix itself modulo a prime, unless that divides the denominator.
    pub(super) fn given_modulo(&self, residue: &ExtensionField) -> Option<PolyMatrix> {
        let inverse = residue.inverse(&residue.modulus().reduce(&self.denominator))?;
        Some(self.numerator.map(|entry| residue.reduce(&entry.multiplied_by(&self.field, &inverse))))
    }

    fn find_global(&self, max_size: f64, monitor: &Monitor) -> Result<GlobalModel> {
        GlobalModel::new(&self.field, self.first_model(monitor)?, self.non_maximal_primes(monitor)?, max_size, monitor)
    }

    pub(super) fn global(&self, monitor: &Monitor) -> Result<&GlobalModel> {
        cached(&self.global_model, || self.find_global(MAX_COEFFICIENTS as f64, monitor))
    }

    /// The maximal model, however large.
    pub fn maximal_model(&self, monitor: &Monitor) -> Result<&Model> {
        Ok(&self.global(monitor)?.model)
    }

    /// The maximal model, unless it swells too much to compete with the first one. The answer does not depend on
    /// what was asked before.
    pub fn compact_maximal_model(&self, monitor: &Monitor) -> Result<Option<&Model>> {
        let is_compact = cached(&self.is_compact, || {
            let tolerated = (TOLERATED_SWELL * self.first_model(monitor)?.matrix.size()).min(MAX_COEFFICIENTS as f64);
            match self.find_global(tolerated, monitor) {
                Err(error) if error.is_past_limit() => Ok(false),
                Err(error) => Err(error),
                Ok(global) => {
                    self.global_model.get_or_init(|| Box::new(global));
                    Ok(true)
                }
            }
        })?;
        if *is_compact { self.maximal_model(monitor).map(Some) } else { Ok(None) }
    }

    /// Whether the matrix as given is the maximal model.
    pub(super) fn is_given_maximal(&self, monitor: &Monitor) -> Result<bool> {
        let first = self.first(monitor)?;
        let is_first = first.scalar_numerator.len() == 1 && first.scalar_denominator.len() == 1;
        Ok(is_first && self.non_maximal_primes(monitor)?.is_empty())
    }

    /// The primes at which the matrix is not the maximal model. Some of those that divide its denominator are left out.
    pub(super) fn primes_where_not_maximal(&self, monitor: &Monitor) -> Result<Vec<Poly>> {
        let of_scalar =
            poly::factor::primes_dividing(&self.field, &self.first(monitor)?.scalar_denominator, 1, monitor)?;
        let others = self.non_maximal_primes(monitor)?.iter().map(|at| at.prime().clone());
        Ok(of_scalar.into_iter().map(|(prime, _)| prime).chain(others).collect())
    }

    /// The discriminant of the maximal model, which needs no global basis.
    pub(super) fn minimal_discriminant(&self, monitor: &Monitor) -> Result<Poly> {
        let mut discriminant = self.first(monitor)?.discriminant.clone();
        for at in self.non_maximal_primes(monitor)? {
            let excess = poly::pow(&self.field, at.prime(), at.excess_multiplicity() as u64);
            discriminant = poly::quotient(&self.field, &discriminant, &excess);
        }
        Ok(discriminant)
    }
}

impl PartialEq for Summand {
    fn eq(&self, other: &Self) -> bool {
        self.twist == other.twist && self.denominator == other.denominator && self.numerator == other.numerator
    }
}

impl Eq for Summand {}
